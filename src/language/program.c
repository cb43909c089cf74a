// The pipeline is the function `program_advance`: a plain list of stages, each of which may be the last.
#include "language/program.h"

#include "action/compile.h"
#include "action/perform.h"
#include "base/file.h"
#include "language/prelude.h"
#include "language/soundness.h"
#include "mela/evaluate.h"
#include "mela/lower.h"
#include "mela/signature.h"
#include "native/emit.h"
#include "native/toolchain.h"
#include "roger/fuel.h"
#include "roger/reference.h"
#include "roger/text.h"
#include "rules/run.h"
#include "term/encode.h"
#include "term/place.h"
#include "term/placeholder.h"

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
    if (syntax && !program->tree)
        program->tree = syntax_parse(context, context->arena, syntax, program->source);
    return syntax && program->tree;
}

static bool translate(Program *program, Setting root) {
    const RuleSet *rules = definition_rules(program->context, program->language, root);
    program->tree = rules ? rules_translate(program->context, rules, program->tree, program->analysis) : NULL;
    return program->tree;
}

static void prepare_for_statics(Program *program) {
    Context *context = program->context;
    program->tree = term_settle_apart(context, context->arena, program->tree, program->tree->span);
}

bool program_desugar(Program *program) {
    Setting desugar = program->language->manifest.desugar;
    program->tree = placeholders_admit(program->context, program->tree);
    program->tree = prelude_attach(program->context, program->language, program->tree);
    if (program->tree && desugar.text && translate(program, desugar))
        prepare_for_statics(program);
    return program->tree;
}

// A translation may have turned a placeholder that declares names into one that does not.
static Analysis *run_statics(const Program *program, const RuleSet *rules) {
    Context *context = program->context;
    ReportMark mark = report_mark(context);
    for (Term *tree = program->tree; tree; tree = placeholder_absorb_error(context, tree, mark)) {
        Analysis *analysis = rules_analyse(context, context->arena, rules, tree);
        if (analysis || !program->is_translated)
            return analysis;
    }
    return NULL;
}

static bool analyse(Program *program) {
    Context *context = program->context;
    Setting statics = program->language->manifest.statics;
    if (program->is_analysed)
        return true;
    if (!parse(program) || !program_desugar(program))
        return false;
    if (statics.text) {
        const RuleSet *rules = definition_rules(context, program->language, statics);
        program->analysis = rules ? run_statics(program, rules) : NULL;
        program->tree = program->analysis ? analysis_program(program->analysis) : NULL;
    }
    return program->is_analysed = program->tree;
}

static bool is_sound(const Program *program) {
    return soundness_check_before_use(program->context, program->language, program->language->semantics);
}

bool program_translate(Program *program, const ChainLink *until) {
    const Semantics *semantics = program->language->semantics;
    if (!analyse(program) || !soundness_load(program->context, program->language, semantics))
        return false;
    const ChainLink *chain = semantics->chain.items;
    if (chain[0].kind != LINK_DYNAMIX && !is_sound(program))
        return false;
    for (; &chain[program->links_done] != until && program->links_done + 1 < semantics->chain.count;
         program->links_done++)
        if (!translate(program, chain[program->links_done].target))
            return false;
    return true;
}

const ChainLink *program_reach_last_link(Program *program) {
    Context *context = program->context;
    while (program_translate(program, NULL)) {
        const ChainLink *last = &VECTOR_LAST(&program->language->semantics->chain);
        if (last->kind != LINK_LANGUAGE)
            return last;
        prepare_for_statics(program);
        *program = (Program){
            context,       program->source,       definition_target(context, program->language, last->target),
            program->tree, .is_translated = true, .c = program->c};
    }
    return NULL;
}

bool program_reach_constructs(Program *program, AsdfProgram *constructs) {
    const ChainLink *last = program_reach_last_link(program);
    const Asdf *asdf = last ? definition_constructs(program->context, program->language, last->target) : NULL;
    // A program can be at fault only if it is written in the constructs themselves.
    bool is_direct = definition_notation(program->language->manifest.grammar.text) == NOTATION_CONSTRUCTS &&
                     !program->links_done;
    return asdf &&
           asdf_admit(constructs, asdf, program->tree, is_direct ? STATUS_REFUSED : STATUS_DEFINITION);
}

static const ActionProgram *action_of(Program *program) {
    AsdfProgram constructs;
    return program_reach_constructs(program, &constructs) ? asdf_action(&constructs) : NULL;
}

const MelaProgram *program_mela(Program *program) {
    Context *context = program->context;
    const Language *language = program->language;
    if (language->is_mela) {
        if (!program->mela)
            program->mela = mela_load(context, program->source, &language->search_path, STATUS_REFUSED);
        return program->mela;
    }
    FOR_EACH (semantics, &language->manifest.semantics) {
        const ChainLink *chosen = &VECTOR_LAST(&language->semantics->chain);
        const ChainLink *last = chosen->kind == LINK_MELA ? chosen : &VECTOR_LAST(&semantics->chain);
        if (last->kind == LINK_MELA)
            return definition_mela(context, language, last->target);
    }
    report_error(context, STATUS_USAGE, NO_SPAN, "no semantics of this language ends in a .mela file");
    return NULL;
}

static const MelaFunction *main_of(Program *program) {
    const MelaProgram *mela = program_mela(program);
    const MelaFunction *entry = mela ? mela_find_function(mela, "main") : NULL;
    if (entry && !entry->parameters.count)
        return entry;
    if (mela)
        report_error(program->context, STATUS_REFUSED,
                     entry ? entry->span : (Span){program->source->id, 0, 0},
                     "to run by itself, a MELA file needs a function `main ()` with no parameters");
    return NULL;
}

static RogerProgram *interpreter_of(Context *context, const Language *language, Setting root,
                                    const Text *encoded) {
    const MelaProgram *mela = definition_mela(context, language, root);
    const MelaFunction *entry = mela ? mela_semantic_entry(context, mela, root.span) : NULL;
    return entry ? mela_lower_interpreter(context, mela, entry, encoded) : NULL;
}

RogerProgram *program_interpreter(Context *context, const Language *language) {
    const Semantics *semantics = language->semantics;
    if (!soundness_load(context, language, semantics))
        return NULL;
    const ChainLink *link = semantics->chain.items;
    if (link->kind != LINK_MELA)
        report_error(context, STATUS_USAGE, semantics->name.span,
                     "only a semantics that is one .mela file gives an interpreter");
    return link->kind == LINK_MELA && soundness_check_before_use(context, language, semantics)
               ? interpreter_of(context, language, link->target, NULL)
               : NULL;
}

static RogerProgram *interpreter_with_tree(const Program *program, Setting root) {
    Context *context = program->context;
    Buffer encoded = {.arena = context->arena};
    term_encode(context, &encoded,
                program->source ? program->source : context_source_of(context, program->tree->span),
                program->tree);
    Text text = buffer_text(&encoded);
    return interpreter_of(context, program->language, root, &text);
}

static bool compile(Program *program) {
    Context *context = program->context;
    if (program->language->is_roger) {
        program->roger =
            roger_read(context, context->arena, program->source, &program->language->search_path);
        return program->roger;
    }
    if (program->language->is_mela) {
        const MelaFunction *entry = main_of(program);
        program->roger = entry ? mela_lower(context, program->mela, entry) : NULL;
        return program->roger;
    }
    const ChainLink *last = program_reach_last_link(program);
    if (last && !link_compiles(last))
        report_error(context, STATUS_USAGE, NO_SPAN,
                     "the semantics `%s` is %s, so it compiles to nothing; try `denota run`, "
                     "or another --semantics",
                     program->language->semantics->name.text,
                     last->kind == LINK_RULES ? "run by its rules" : "performed");
    if (!last || !link_compiles(last))
        return false;
    if (last->kind == LINK_MELA) {
        program->roger = interpreter_with_tree(program, last->target);
        return program->roger;
    }
    if (last->kind == LINK_ACTIONS) {
        const ActionProgram *action = action_of(program);
        program->roger = action ? action_compile(context, context->arena, action) : NULL;
        return program->roger;
    }
    // Compiling comes before the checks, since only it can show a fault together with the term that meets it.
    program->roger =
        dynamix_compile(context, context->arena, definition_dynamix(context, program->language, last->target),
                        program->tree, program->analysis, program->language->check_frames);
    return is_sound(program) && program->roger;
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
    if (goal < STAGE_ROGER && program->language->is_mela)
        return program_mela(program);
    if (goal < STAGE_ROGER && !program->language->is_roger)
        return goal == STAGE_TREE     ? parse(program)
               : goal == STAGE_SCOPES ? analyse(program)
                                      : program_translate(program, NULL);
    if (!program->roger && !compile(program))
        return false;
    if (goal <= STAGE_ROGER)
        return true;
    if (!can_optimise(program))
        return false;
    program->optimised = optimise(context, context->arena, program->roger);
    if (goal == STAGE_BYTECODE)
        program->bytecode = bytecode_compile(context, context->arena, program->optimised);
    if (goal == STAGE_C)
        native_emit(context, &program->c, program->optimised, "main");
    return true;
}

static Toolchain toolchain_of(const Program *program) {
    const Installation *installation = &program->language->installation;
    return (Toolchain){program->context, installation->headers, installation->runtime};
}

void program_build(const Program *program, const char *output) {
    toolchain_build(toolchain_of(program), (Text){program->c.bytes, program->c.length}, output);
}

// A fault is the run's, like one of any other engine, and not the context's.
static int run_by_rules(const Program *program, const ChainLink *link, EngineKind engine,
                        const RuntimeOptions *options) {
    Context *context = program->context;
    context_print_diagnostics(context, options->errors);
    ReportMark mark = report_mark(context);
    context->status = STATUS_OK;
    int status = rules_run(context, definition_rules(context, program->language, link->target), program->tree,
                           program->analysis, options, engine == ENGINE_REFERENCE);
    context_print_diagnostics(context, options->errors);
    report_forget_since(context, mark);
    return status;
}

static bool perform(Program *program, const RuntimeOptions *options, int *status) {
    const ActionProgram *action = action_of(program);
    if (!action)
        return false;
    context_print_diagnostics(program->context, options->errors);
    *status = action_perform(program->context, action, options);
    return true;
}

static bool evaluate(Program *program, const RuntimeOptions *options, int *status) {
    const MelaFunction *entry = main_of(program);
    if (!entry)
        return false;
    context_print_diagnostics(program->context, options->errors);
    *status = mela_evaluate(program->context, entry, options);
    return true;
}

bool program_run(Program *program, EngineKind engine, const RuntimeOptions *options, int *status) {
    static const Stage GOALS[] = {
        [ENGINE_VM] = STAGE_BYTECODE, [ENGINE_REFERENCE] = STAGE_ROGER, [ENGINE_NATIVE] = STAGE_C};
    Context *context = program->context;
    if (program->language->is_mela && engine == ENGINE_REFERENCE)
        return evaluate(program, options, status);
    bool is_built_in = language_is_built_in(program->language);
    const ChainLink *last = is_built_in ? NULL : program_reach_last_link(program);
    if (last && last->kind == LINK_RULES) {
        *status = run_by_rules(program, last, engine, options);
        return true;
    }
    if (last && last->kind == LINK_PERFORM)
        return perform(program, options, status);
    if ((!last && !is_built_in) || !compile(program))
        return false;
    program->roger = roger_with_fuel(context, program->roger, options->fuel);
    if (roger_find_debug(program->roger))
        engine = ENGINE_REFERENCE;
    program_advance(program, GOALS[engine]);
    context_print_diagnostics(context, options->errors);
    if (engine == ENGINE_NATIVE) {
        toolchain_execute(toolchain_of(program), buffer_text(&program->c), options);
        return false;
    }
    *status = engine == ENGINE_VM ? vm_run(context, program->bytecode, options)
                                  : reference_run(context, program->roger, options);
    return true;
}
