// What each command does with a program.
#include "language/pipeline.h"

#include "base/file.h"
#include "language/definition.h"
#include "language/program.h"
#include "native/toolchain.h"
#include "roger/fuel.h"
#include "roger/reference.h"
#include "roger/text.h"
#include "term/aterm.h"
#include "vm/vm.h"

const StageInfo STAGES[STAGE_COUNT] = {
    [STAGE_TREE] = {"tree", "the syntax tree, as an ATerm"},
    [STAGE_SCOPES] = {"scopes", "the scope graph"},
    [STAGE_ROGER] = {"roger", "the Frame VM code that the semantics gives"},
    [STAGE_OPTIMISED] = {"optimised", "that code after the optimiser"},
    [STAGE_BYTECODE] = {"bytecode", "what `run` runs"},
    [STAGE_C] = {"c", "what `build` compiles"},
};

void pipeline_check(Context *context, const LanguageChoice *choice, const char *path) {
    Program program;
    if (folder_exists(path) || (!strcmp(basename(path), MANIFEST_FILE) && file_exists(path))) {
        LanguageChoice whole = {.name = path, .start = choice->start, .includes = choice->includes};
        const Language *language = language_choose(context, &whole, path);
        if (language)
            definition_check(context, language, NULL);
    } else if (definition_is_module(path) && file_exists(path) && !choice->grammar) {
        const Language *language =
            choice->name ? language_choose(context, choice, path) : language_around(context, choice, path);
        if (language && !(choice->name && manifest_claims(&language->manifest, path)))
            definition_check(context, language, path);
        else if (language && program_open(&program, context, choice, path))
            program_advance(&program, STAGE_SCOPES);
    } else if (program_open(&program, context, choice, path)) {
        program_advance(&program, STAGE_SCOPES);
    }
}

static bool has_stage(const Program *program, Stage stage) {
    const Language *language = program->language;
    if (language->is_roger && stage < STAGE_ROGER)
        report_error(program->context, STATUS_USAGE, NO_SPAN,
                     "a Roger program has no %s; try `denota emit roger`", STAGES[stage].name);
    else if (stage == STAGE_SCOPES && !language->manifest.statics.text)
        report_error(program->context, STATUS_USAGE, NO_SPAN,
                     "this language has no statics, and so no scopes");
    else
        return true;
    return false;
}

void pipeline_emit(Context *context, const LanguageChoice *choice, const char *path, Stage stage,
                   Buffer *out) {
    Program program;
    if (!program_open(&program, context, choice, path) || !has_stage(&program, stage) ||
        !program_advance(&program, stage))
        return;
    switch (stage) {
    case STAGE_TREE: aterm_print(context, out, program.tree); break;
    case STAGE_SCOPES: analysis_print(context, out, program.analysis); break;
    case STAGE_ROGER: roger_print(context, out, program.roger); break;
    case STAGE_OPTIMISED: ir_print(out, program.optimised); break;
    case STAGE_BYTECODE: bytecode_print(out, program.bytecode); break;
    default: buffer_add(out, buffer_text(&program.c)); break;
    }
    if (out->length && out->bytes[out->length - 1] != '\n')
        buffer_add_byte(out, '\n');
}

static Toolchain toolchain_of(const Program *program) {
    const Installation *installation = &program->language->installation;
    return (Toolchain){program->context, installation->headers, installation->runtime};
}

static bool spares_sources(Context *context, const char *output) {
    FOR_EACH (source, &context->sources)
        if (file_is_same((*source)->path, output)) {
            report_error(context, STATUS_USAGE, NO_SPAN, "the executable would replace the source file %s",
                         output);
            return false;
        }
    return true;
}

void pipeline_build(Context *context, const LanguageChoice *choice, const char *path, const char *output) {
    Program program;
    if (program_open(&program, context, choice, path) && program_advance(&program, STAGE_C) &&
        spares_sources(context, output))
        toolchain_build(toolchain_of(&program), buffer_text(&program.c), output);
}

int pipeline_run(Context *context, const LanguageChoice *choice, const char *path, EngineKind engine,
                 const RuntimeOptions *options) {
    static const Stage GOALS[] = {
        [ENGINE_VM] = STAGE_BYTECODE, [ENGINE_REFERENCE] = STAGE_ROGER, [ENGINE_NATIVE] = STAGE_C};
    Program program;
    if (!program_open(&program, context, choice, path) || !program_advance(&program, STAGE_ROGER))
        return context->status;
    program.roger = roger_with_fuel(context, program.roger, options->fuel);
    if (roger_find_debug(program.roger))
        engine = ENGINE_REFERENCE;
    program_advance(&program, GOALS[engine]);
    context_print_diagnostics(context, options->errors);
    if (engine == ENGINE_REFERENCE)
        return reference_run(context, program.roger, options);
    if (engine == ENGINE_VM)
        return vm_run(context, program.bytecode, options);
    toolchain_execute(toolchain_of(&program), buffer_text(&program.c), options);
    return context->status;
}
