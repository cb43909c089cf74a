// The pipeline is the function `program_advance`: a plain list of stages, each of which may be the last.
#include "language/program.h"

#include "base/file.h"
#include "language/prelude.h"
#include "native/emit.h"
#include "roger/text.h"

bool program_open(Program *program, Context *context, const LanguageChoice *choice, const char *path) {
    *program = (Program){.context = context, .c.arena = context->arena};
    // A missing file is the first thing to say, but standard input is not waited for in vain.
    bool is_piped = !strcmp(path, "-");
    if (is_piped && !(program->language = language_choose(context, choice, path)))
        return false;
    program->source = file_load_source(context, path, STATUS_UNREADABLE, NO_SPAN);
    if (program->source && !is_piped)
        program->language = language_choose(context, choice, path);
    return program->source && program->language;
}

static bool parse(Program *program) {
    Context *context = program->context;
    const Syntax *syntax = definition_syntax(context, program->language);
    program->tree = syntax ? syntax_parse(context, context->arena, syntax, program->source) : NULL;
    return program->tree;
}

static bool analyse(Program *program) {
    Context *context = program->context;
    program->tree = prelude_attach(context, program->language, program->tree);
    if (!program->tree || !program->language->manifest.statics.text)
        return program->tree;
    const RuleSet *rules = definition_statics(context, program->language);
    program->analysis = rules ? rules_analyse(context, context->arena, rules, program->tree) : NULL;
    return program->analysis;
}

static bool run_front_end(Program *program, Stage goal) {
    Context *context = program->context;
    if (program->language->is_roger) {
        program->roger =
            roger_read(context, context->arena, program->source, &program->language->search_path);
        return program->roger;
    }
    if (!parse(program) || (goal >= STAGE_SCOPES && !analyse(program)))
        return false;
    if (goal < STAGE_ROGER)
        return true;
    program->roger = definition_compile(context, program->language, program->tree, program->analysis);
    return program->roger;
}

static bool can_optimise(const Program *program) {
    const RogerNode *debug = roger_find_debug(program->roger);
    if (debug)
        report_error(program->context, STATUS_REFUSED, debug->span,
                     "only the reference machine has the state that this draws; use `denota run`");
    return !debug;
}

bool program_advance(Program *program, Stage goal) {
    Context *context = program->context;
    if (!program->roger && !run_front_end(program, goal))
        return false;
    if (goal <= STAGE_ROGER)
        return true;
    if (!can_optimise(program))
        return false;
    program->optimised = optimise(context, context->arena, program->roger);
    if (goal == STAGE_BYTECODE)
        program->bytecode = bytecode_compile(context, context->arena, program->optimised);
    if (goal == STAGE_C)
        native_emit(context, &program->c, program->optimised);
    return true;
}
