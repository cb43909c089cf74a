// A file's extension tells its notation. A style of semantics is a notation that can compile programs.
#include "language/definition.h"

#include "base/file.h"
#include "dynamix/dynamix.h"

typedef struct Notation {
    const char *extension;
    void *(*load)(Context *context, const Language *language, const Source *root);
    RogerProgram *(*compile)(Context *context, const void *loaded, Term *tree, const Analysis *analysis);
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

static RogerProgram *compile_dynamix(Context *context, const void *loaded, Term *tree,
                                     const Analysis *analysis) {
    return dynamix_compile(context, context->arena, loaded, tree, analysis);
}

enum { NOTATION_GRAMMAR, NOTATION_RULES, NOTATION_DYNAMIX };
static const Notation NOTATIONS[] = {
    [NOTATION_GRAMMAR] = {".sdf3", load_grammar, NULL},
    [NOTATION_RULES] = {".rules", load_rules, NULL},
    [NOTATION_DYNAMIX] = {".dnx", load_dynamix, compile_dynamix},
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

RogerProgram *definition_compile(Context *context, const Language *language, Term *tree,
                                 const Analysis *analysis) {
    if (!language->semantics) {
        report_error(context, STATUS_DEFINITION, language->manifest.name.span,
                     "this language cannot run programs: its manifest has no line `semantics NAME = FILE`");
        return NULL;
    }
    const Notation *style = style_of(context, language->semantics);
    const void *loaded = style ? load(context, language, style, language->semantics->root) : NULL;
    return loaded ? style->compile(context, loaded, tree, analysis) : NULL;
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
    if (manifest->grammar.text)
        definition_syntax(context, language);
    if (manifest->statics.text)
        definition_statics(context, language);
    FOR_EACH (semantics, &manifest->semantics) {
        const Notation *style = style_of(context, semantics);
        if (style)
            load(context, language, style, semantics->root);
    }
    if (module && !was_read(context, module)) {
        Language apart = *language;
        if (manifest->start.span.source)
            apart.manifest.start = (Setting){0};
        load(context, &apart, notation_of(module), (Setting){module, NO_SPAN});
    }
}
