// A file's extension tells its notation. A style of semantics is a notation that can compile programs.
#include "language/definition.h"

#include "base/cache.h"
#include "base/file.h"
#include "base/hash.h"
#include "dynamix/dynamix.h"
#include "rules/survey.h"

// What a semantics is checked against. Each is NULL if the language lacks it.
typedef struct Parts {
    const Syntax *syntax;
    const RuleSet *statics;
} Parts;

// Only `check` warns, so that the programs of an unfinished language run undisturbed.
typedef enum Scrutiny { CHECK_BEFORE_USE, CHECK_SEMANTICS, CHECK_MODULE } Scrutiny;

typedef struct Notation {
    const char *extension;
    void *(*load)(Context *context, const Language *language, const Source *root);
    RogerProgram *(*compile)(Context *context, const Language *language, const void *loaded, Term *tree,
                             const Analysis *analysis);
    // Whether it fits the other parts, and has no fault of its own that loading does not find.
    bool (*check)(Context *context, const void *loaded, const Parts *parts, Scrutiny scrutiny);
} Notation;

static void *load_grammar(Context *context, const Language *language, const Source *root) {
    const Setting *start = &language->manifest.start;
    return syntax_load(context, context->arena, root, &language->search_path,
                       start->text ? context_symbol(context, start->text) : NULL, start->span);
}

static void *load_rules(Context *context, const Language *language, const Source *root) {
    return rules_load(context, context->arena, root, &language->search_path);
}

static void *load_dynamix(Context *context, const Language *language, const Source *root) {
    return dynamix_load(context, context->arena, root, &language->search_path);
}

static RogerProgram *compile_dynamix(Context *context, const Language *language, const void *loaded,
                                     Term *tree, const Analysis *analysis) {
    return dynamix_compile(context, context->arena, loaded, tree, analysis, language->check_frames);
}

static bool check_dynamix(Context *context, const void *loaded, const Parts *parts, Scrutiny scrutiny) {
    DynamixSetting setting = {.grammar = parts->syntax ? syntax_signature(parts->syntax) : NULL,
                              .prelude = context_symbol(context, "WithPrelude"),
                              .is_semantics = scrutiny != CHECK_MODULE};
    if (parts->statics)
        setting.built_by_statics = rules_built_constructors(context, context->arena, parts->statics);
    return dynamix_check(context, loaded, &setting, scrutiny != CHECK_BEFORE_USE);
}

enum { NOTATION_GRAMMAR, NOTATION_RULES, NOTATION_DYNAMIX };
static const Notation NOTATIONS[] = {
    [NOTATION_GRAMMAR] = {".sdf3", load_grammar, NULL, NULL},
    [NOTATION_RULES] = {".rules", load_rules, NULL, NULL},
    [NOTATION_DYNAMIX] = {".dnx", load_dynamix, compile_dynamix, check_dynamix},
};

static const Notation *notation_of(const char *path) {
    for (size_t i = 0; i < COUNT_OF(NOTATIONS); i++)
        if (!strcmp(path_extension(path), NOTATIONS[i].extension))
            return &NOTATIONS[i];
    return NULL;
}

// A missing file is the definition's fault if the manifest names it, and otherwise the user's.
static void *load(Context *context, const Language *language, const Notation *notation, Setting root) {
    Status blame = root.span.source ? STATUS_DEFINITION : STATUS_UNREADABLE;
    const Source *source = file_load_source(context, root.text, blame, root.span);
    return source ? notation->load(context, language, source) : NULL;
}

static const Notation *style_of(Context *context, const Semantics *semantics) {
    const Notation *style = notation_of(semantics->root.text);
    if (style && style->compile)
        return style;
    report_error(context, STATUS_DEFINITION, semantics->root.span,
                 "a semantics must be a Dynamix module, a %s file", NOTATIONS[NOTATION_DYNAMIX].extension);
    return NULL;
}

Syntax *definition_syntax(Context *context, const Language *language) {
    return load(context, language, &NOTATIONS[NOTATION_GRAMMAR], language->manifest.grammar);
}

RuleSet *definition_statics(Context *context, const Language *language) {
    return load(context, language, &NOTATIONS[NOTATION_RULES], language->manifest.statics);
}

// Both parts, or neither if one is broken: constructors would seem to be missing.
static Parts load_parts(Context *context, const Language *language) {
    uint32_t errors_before = context->error_count;
    Parts parts = {language->manifest.grammar.text ? definition_syntax(context, language) : NULL,
                   language->manifest.statics.text ? definition_statics(context, language) : NULL};
    return context->error_count == errors_before ? parts : (Parts){0};
}

// Of every module that has been read, each once, and of the part that the manifest gives it.
static uint64_t definition_hash(Context *context, const Language *language) {
    const Manifest *manifest = &language->manifest;
    const Setting settings[] = {manifest->grammar, manifest->start, manifest->statics,
                                language->semantics->root};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        hash = hash_bytes(hash, settings[i].text ? settings[i].text : "",
                          settings[i].text ? strlen(settings[i].text) : 0);
    Map seen = {0};
    FOR_EACH (entry, &context->sources) {
        const Source *source = *entry;
        uint64_t contents = notation_of(source->path) ? hash_bytes(0, source->bytes, source->length) : 0;
        if (contents && !map_entry(context->arena, &seen, contents)->number++)
            hash = hash_mix(hash, contents);
    }
    return hash;
}

// The program's earlier stages have loaded these parts too, and said what there is to say about them.
static Parts load_parts_again(Context *context, const Language *language) {
    uint32_t diagnostic_count = context->diagnostics.count;
    uint32_t error_count = context->error_count;
    struct Coverage *coverage = context->coverage;
    context->coverage = NULL;
    Parts parts = load_parts(context, language);
    context->coverage = coverage;
    if (context->error_count == error_count)
        context->diagnostics.count = diagnostic_count;
    return parts;
}

static bool check_before_use(Context *context, const Language *language, const Notation *style,
                             const void *loaded) {
    static const char CACHE_KIND[] = "checked";
    uint64_t key = definition_hash(context, language);
    if (cache_load(context->arena, CACHE_KIND, key, &(Text){0}))
        return true;
    Parts parts = load_parts_again(context, language);
    if (!style->check(context, loaded, &parts, CHECK_BEFORE_USE))
        return false;
    cache_store(context->arena, CACHE_KIND, key, text_of(""));
    return true;
}

RogerProgram *definition_compile(Context *context, const Language *language, Term *tree,
                                 const Analysis *analysis) {
    if (!language->semantics) {
        report_error(context, STATUS_DEFINITION, language->manifest.name.span,
                     "this language cannot run programs: its manifest has no line `semantics NAME = FILE`");
        return NULL;
    }
    const Notation *style = style_of(context, language->semantics);
    const void *loaded = style ? load(context, language, style, language->semantics->root) : NULL;
    if (!loaded)
        return NULL;
    // Compiling comes first, since only it can show a fault together with the term that meets it.
    RogerProgram *program = style->compile(context, language, loaded, tree, analysis);
    return check_before_use(context, language, style, loaded) ? program : NULL;
}

bool definition_is_module(const char *path) {
    return notation_of(path);
}

static bool was_read(const Context *context, const char *path) {
    FOR_EACH (source, &context->sources)
        if (file_is_same((*source)->path, path))
            return true;
    return false;
}

void definition_check(Context *context, const Language *language, const char *module) {
    const Manifest *manifest = &language->manifest;
    Parts parts = load_parts(context, language);
    FOR_EACH (semantics, &manifest->semantics) {
        const Notation *style = style_of(context, semantics);
        const void *loaded = style ? load(context, language, style, semantics->root) : NULL;
        if (loaded)
            style->check(context, loaded, &parts, CHECK_SEMANTICS);
    }
    if (module && !was_read(context, module)) {
        Language apart = *language;
        if (manifest->start.span.source)
            apart.manifest.start = (Setting){0};
        const Notation *notation = notation_of(module);
        const void *loaded = load(context, &apart, notation, (Setting){module, NO_SPAN});
        if (loaded && notation->check)
            notation->check(context, loaded, &parts, CHECK_MODULE);
    }
}
