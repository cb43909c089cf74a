// What `check`, `build` and `run` do with a program.
#include "language/pipeline.h"

#include "base/file.h"
#include "language/program.h"
#include "language/soundness.h"
#include "term/placeholder.h"

static void check_program(Context *context, const LanguageChoice *choice, const char *path) {
    Program program;
    context->placeholders.count = 0;
    if (program_open(&program, context, choice, path))
        program_advance(&program, STAGE_SCOPES);
    FOR_EACH (placeholder, &context->placeholders)
        report_warning(context, (*placeholder)->span, "the program is incomplete: `%s` is a placeholder",
                       placeholder_name(context, *placeholder));
}

void pipeline_check(Context *context, const LanguageChoice *choice, const char *path) {
    if (folder_exists(path) || (!strcmp(basename(path), MANIFEST_FILE) && file_exists(path))) {
        LanguageChoice whole = {.name = path, .start = choice->start, .includes = choice->includes};
        const Language *language = language_choose(context, &whole, path);
        if (language)
            soundness_check_all(context, language, NULL);
    } else if (definition_notation(path) != NOTATION_NONE && file_exists(path) && !choice->grammar) {
        const Language *language =
            choice->name ? language_choose(context, choice, path) : language_around(context, choice, path);
        bool is_lone_mela =
            language && definition_notation(path) == NOTATION_MELA && !language->manifest.grammar.text;
        if (language && !is_lone_mela && !(choice->name && manifest_claims(&language->manifest, path)))
            soundness_check_all(context, language, path);
        else if (language)
            check_program(context, choice, path);
    } else {
        check_program(context, choice, path);
    }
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
        program_build(&program, output);
}

int pipeline_run(Context *context, const LanguageChoice *choice, const char *path, EngineKind engine,
                 const RuntimeOptions *options) {
    Program program;
    int status;
    return program_open(&program, context, choice, path) && program_run(&program, engine, options, &status)
               ? status
               : (int)context->status;
}
