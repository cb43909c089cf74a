// `generate`: what a language must be to become a C project, and the parts that go into it.
#include <limits.h>
#include <stdlib.h>

#include "generate/project.h"
#include "language/program.h"

static bool refuse(Context *context, Span span, const char *reason, const char *remedy) {
    report_error(context, STATUS_USAGE, span, "cannot generate an interpreter: %s", reason);
    report_note(context, NO_SPAN, "%s", remedy);
    return false;
}

static const char *alternative(Arena *arena, const Language *language) {
    FOR_EACH (semantics, &language->manifest.semantics)
        if (semantics->chain.items[0].kind == LINK_MELA)
            return string_format(arena, "try --semantics %s", semantics->name.text);
    return link_compiles(&VECTOR_LAST(&language->semantics->chain))
               ? "`denota build PROGRAM` makes a stand-alone executable of one program"
               : "`denota run PROGRAM` runs its programs";
}

static bool can_generate(Context *context, const Language *language) {
    const Manifest *manifest = &language->manifest;
    const Semantics *semantics = language->semantics;
    if (!semantics)
        return refuse(context, NO_SPAN, "the language has no semantics",
                      "its manifest needs a line such as `semantics main = semantics.mela`");
    if (VECTOR_LAST(&semantics->chain).kind != LINK_MELA)
        return refuse(context, semantics->name.span,
                      string_format(context->arena, "the semantics `%s` is not MELA", semantics->name.text),
                      alternative(context->arena, language));
    const struct {
        Setting setting;
        const char *name;
    } stages[] = {
        {manifest->desugar, "a desugaring"},
        {manifest->statics, "statics"},
        {manifest->preludes.count ? manifest->preludes.items[0] : (Setting){0}, "a prelude"},
        {semantics->chain.count > 1 ? semantics->chain.items[0].target : (Setting){0}, "a translation"}};
    for (size_t i = 0; i < COUNT_OF(stages); i++)
        if (stages[i].setting.text)
            return refuse(
                context, stages[i].setting.span,
                string_format(context->arena, "a C project cannot carry %s", stages[i].name),
                "write this stage in MELA too, or make an executable of each program with `denota build`");
    return true;
}

static const char *name_of(Arena *arena, const Manifest *manifest) {
    char path[PATH_MAX];
    return manifest->name.text
               ? manifest->name.text
               : text_to_string(arena, text_of(realpath(manifest->folder, path) ? basename(path) : ""));
}

void pipeline_generate(Context *context, const LanguageChoice *choice, const char *name, const char *folder,
                       Buffer *advice) {
    LanguageChoice named = *choice;
    named.name = name;
    const Language *language = language_choose(context, &named, name);
    const Syntax *syntax =
        language && can_generate(context, language) ? definition_syntax(context, language) : NULL;
    if (!syntax)
        return;
    Project project = {name_of(context->arena, &language->manifest),
                       syntax_tables(syntax, false),
                       syntax_tables(syntax, true),
                       program_interpreter(context, language),
                       language->installation.library,
                       language->installation.headers};
    if (!context->error_count)
        project_write(context, &project, folder, advice);
}
