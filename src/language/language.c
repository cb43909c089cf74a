#include "language/language.h"

#include <dirent.h>
#include <stdlib.h>

#include "base/file.h"

#define ROGER_NAME "roger"
#define ROGER_EXTENSION ".rgr"
#define MELA_NAME "mela"

typedef VECTOR(const char *) Names;

static Names bundled_names(Arena *arena, const Installation *installation) {
    Names names = {0};
    struct dirent **entries = NULL;
    int count = scandir(installation->languages, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = text_to_string(arena, text_of(entries[i]->d_name));
        free(entries[i]);
        if (name[0] != '.' && manifest_exists(arena, path_join(arena, installation->languages, name)))
            VECTOR_PUSH(arena, &names, name);
    }
    free(entries);
    return names;
}

// "did you mean ...?", or else all that there is to choose from.
static const char *offer(Arena *arena, const char *wanted, const Names *names) {
    Suggestion suggestion = {.wanted = wanted};
    Buffer all = {.arena = arena};
    FOR_EACH (name, names) {
        suggestion_offer(&suggestion, *name);
        buffer_printf(&all, "%s%s", all.length ? ", " : "choose from ", *name);
    }
    if (suggestion.best)
        return string_format(arena, "did you mean `%s`?", suggestion.best);
    return all.length ? buffer_string(&all) : "there is none";
}

static bool read_manifest(Context *context, Language *language, const char *folder) {
    const Manifest *manifest = manifest_read(context, folder);
    if (manifest)
        language->manifest = *manifest;
    return manifest;
}

static bool find_by_name(Context *context, Language *language, const char *name) {
    Arena *arena = context->arena;
    const char *bundled = path_join(arena, language->installation.languages, name);
    bool is_path = strchr(name, '/') || name[0] == '.';
    if (manifest_exists(arena, name))
        return read_manifest(context, language, name);
    if (!strcmp(basename(name), MANIFEST_FILE) && file_exists(name))
        return read_manifest(context, language, path_folder(arena, name));
    if (!is_path && manifest_exists(arena, bundled))
        return read_manifest(context, language, bundled);
    language->is_roger = !strcmp(name, ROGER_NAME);
    language->is_mela = !strcmp(name, MELA_NAME);
    if (language_is_built_in(language))
        return true;
    if (folder_exists(name)) {
        report_error(context, STATUS_DEFINITION, NO_SPAN, "%s is no language: it has no " MANIFEST_FILE,
                     name);
    } else if (is_path) {
        report_error(context, STATUS_UNREADABLE, NO_SPAN,
                     "cannot read the language %s: there is no such folder", name);
    } else {
        Names names = bundled_names(arena, &language->installation);
        VECTOR_PUSH(arena, &names, MELA_NAME);
        VECTOR_PUSH(arena, &names, ROGER_NAME);
        report_error(context, STATUS_USAGE, NO_SPAN, "`%s` is neither a bundled language nor a folder; %s",
                     name, offer(arena, name, &names));
    }
    return false;
}

static bool find_by_extension(Context *context, Language *language, const char *path) {
    Arena *arena = context->arena;
    language->is_roger = !strcasecmp(path_extension(path), ROGER_EXTENSION);
    language->is_mela = !strcasecmp(path_extension(path), "." MELA_NAME);
    if (language_is_built_in(language))
        return true;
    Names names = bundled_names(arena, &language->installation);
    ReportMark mark = report_mark(context);
    FOR_EACH (name, &names)
        if (read_manifest(context, language, path_join(arena, language->installation.languages, *name)) &&
            manifest_claims(&language->manifest, path)) {
            // Another language's broken manifest is nothing to this program.
            report_forget_since(context, mark);
            return true;
        }
    report_error(context, STATUS_USAGE, NO_SPAN,
                 "cannot tell the language of %s; name it with -l NAME or -l FOLDER",
                 strcmp(path, "-") ? path : "standard input");
    if (!names.count)
        report_note(context, NO_SPAN, "there are no languages in %s; set DENOTA_HOME to Denota's folder",
                    language->installation.languages);
    return false;
}

static bool choose_semantics(Context *context, Language *language, const char *wanted) {
    Names names = {0};
    wanted = wanted ? wanted : language->manifest.default_semantics.text;
    FOR_EACH (semantics, &language->manifest.semantics) {
        if (!wanted || !strcmp(wanted, semantics->name.text)) {
            language->semantics = semantics;
            return true;
        }
        VECTOR_PUSH(context->arena, &names, semantics->name.text);
    }
    if (wanted)
        report_error(context, STATUS_USAGE, NO_SPAN, "this language has no semantics `%s`; %s", wanted,
                     offer(context->arena, wanted, &names));
    return !wanted;
}

static Language *new_language(Context *context) {
    Language *language = ARENA_NEW(context->arena, Language);
    language->installation = installation_find(context->arena);
    language->parts = ARENA_NEW(context->arena, Map);
    return language;
}

static Language *apply_choice(Context *context, Language *language, const LanguageChoice *choice) {
    language->check_frames = choice->check_frames;
    if (choice->start)
        language->manifest.start = (Setting){choice->start, NO_SPAN};
    if (language->manifest.folder)
        VECTOR_PUSH(context->arena, &language->search_path, language->manifest.folder);
    FOR_EACH (folder, &choice->includes)
        VECTOR_PUSH(context->arena, &language->search_path, *folder);
    VECTOR_PUSH(context->arena, &language->search_path, language->installation.library);
    return choose_semantics(context, language, choice->semantics) ? language : NULL;
}

Language *language_choose(Context *context, const LanguageChoice *choice, const char *program_path) {
    Language *language = new_language(context);
    if (choice->grammar)
        language->manifest = (Manifest){.name.text = choice->grammar, .grammar.text = choice->grammar};
    else if (choice->name ? !find_by_name(context, language, choice->name)
                          : !find_by_extension(context, language, program_path))
        return NULL;
    return apply_choice(context, language, choice);
}

Language *language_named_by(Context *context, const Language *namer, Setting name) {
    Arena *arena = context->arena;
    Language *language = new_language(context);
    const char *own = namer->manifest.folder ? namer->manifest.folder : ".";
    const char *parents[] = {own, path_join(arena, own, ".."), language->installation.languages};
    for (size_t i = 0; i < COUNT_OF(parents); i++) {
        const char *folder = path_join(arena, parents[i], name.text);
        if (manifest_exists(arena, folder))
            return read_manifest(context, language, folder)
                       ? apply_choice(context, language,
                                      &(LanguageChoice){.check_frames = namer->check_frames})
                       : NULL;
    }
    Names names = bundled_names(arena, &language->installation);
    report_error(context, STATUS_DEFINITION, name.span,
                 "`%s` is neither a bundled language nor a folder in or beside this one; %s", name.text,
                 offer(arena, name.text, &names));
    return NULL;
}

Language *language_around(Context *context, const LanguageChoice *choice, const char *definition_path) {
    Arena *arena = context->arena;
    Language *language = new_language(context);
    const char *folder = path_folder(arena, definition_path);
    while (!manifest_exists(arena, folder)) {
        // The path stays relative where it can, for the sake of messages.
        const char *parent = path_join(arena, folder, "..");
        if (!folder_exists(parent) || file_is_same(parent, folder))
            return apply_choice(context, language, choice);
        folder = file_is_same(parent, path_folder(arena, folder)) ? path_folder(arena, folder) : parent;
    }
    return read_manifest(context, language, folder) ? apply_choice(context, language, choice) : NULL;
}
