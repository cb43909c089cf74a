#include "language/definition.h"

#include "base/file.h"

enum { LONGEST_CHAIN_OF_LANGUAGES = 16 };

typedef void *Loader(Context *context, const Language *language, const Source *root);

Notation definition_notation(const char *path) {
    static const char *const EXTENSIONS[] = {[NOTATION_GRAMMAR] = ".sdf3",
                                             [NOTATION_RULES] = ".rules",
                                             [NOTATION_DYNAMIX] = ".dnx",
                                             [NOTATION_CONSTRUCTS] = ASDF_EXTENSION,
                                             [NOTATION_MELA] = ".mela"};
    Notation notation = 0;
    while (notation < NOTATION_NONE && strcasecmp(path_extension(path), EXTENSIONS[notation]) != 0)
        notation++;
    return notation;
}

static uint64_t key_of(Context *context, const char *kind, const char *name) {
    return map_pair(context_symbol(context, kind)->id, context_symbol(context, name)->id);
}

// A missing file is the definition's fault if the manifest names it, and otherwise the user's.
static void *load(Context *context, const Language *language, Loader *loader, const char *kind,
                  Setting root) {
    uint64_t key = key_of(context, kind, root.text);
    const MapEntry *known = map_find(language->parts, key);
    if (known)
        return known->pointer;
    Status blame = root.span.source ? STATUS_DEFINITION : STATUS_UNREADABLE;
    const Source *source = file_load_source(context, root.text, blame, root.span);
    void *part = source ? loader(context, language, source) : NULL;
    map_put(context->arena, language->parts, key, part);
    return part;
}

static SearchPath search_path_of_constructs(Context *context, const Language *language) {
    SearchPath path = language->search_path;
    path.capacity = path.count;
    VECTOR_PUSH(context->arena, &path,
                path_join(context->arena, language->installation.library, "constructs"));
    return path;
}

static void *load_constructs(Context *context, const Language *language, const Source *root) {
    SearchPath path = search_path_of_constructs(context, language);
    return asdf_load(context, root, &path);
}

Asdf *definition_constructs(Context *context, const Language *language, Setting root) {
    return load(context, language, load_constructs, ASDF_EXTENSION, root);
}

static void *load_grammar(Context *context, const Language *language, const Source *root) {
    const Setting *start = &language->manifest.start;
    if (definition_notation(root->path) == NOTATION_CONSTRUCTS) {
        const Asdf *asdf = definition_constructs(context, language, language->manifest.grammar);
        root = asdf ? asdf_grammar_source(asdf) : NULL;
    }
    return root ? syntax_load(context, context->arena, root, &language->search_path,
                              start->text ? context_symbol(context, start->text) : NULL, start->span)
                : NULL;
}

Syntax *definition_syntax(Context *context, const Language *language) {
    const Manifest *manifest = &language->manifest;
    return load(context, language, load_grammar, manifest->start.text ? manifest->start.text : "",
                manifest->grammar);
}

static const Syntax *find_constructs(Context *context, const void *data, const Module *importer,
                                     const char *module, Span span) {
    Language language = *(const Language *)data;
    SearchPath path = search_path_of_constructs(context, &language);
    ModuleSet modules = {context, ASDF_EXTENSION, .search_path = &path};
    language.manifest.grammar = (Setting){module_locate(&modules, importer, module, span), span};
    language.manifest.start = (Setting){0};
    return language.manifest.grammar.text ? definition_syntax(context, &language) : NULL;
}

static const Syntax *find_grammar(Context *context, const void *data, const char *name, Span span) {
    const Language *language = name ? definition_target(context, data, (Setting){name, span}) : data;
    if (language && !language->manifest.grammar.text) {
        report_error(
            context, STATUS_DEFINITION, span,
            "these rules are in no language's folder; name a language with -l, or declare a `grammar`");
        return NULL;
    }
    return language ? definition_syntax(context, language) : NULL;
}

static void *load_rules(Context *context, const Language *language, const Source *root) {
    return rules_load(context, context->arena, root, &language->search_path,
                      &(GrammarFinder){find_grammar, find_constructs, language});
}

RuleSet *definition_rules(Context *context, const Language *language, Setting root) {
    return load(context, language, load_rules, ".rules", root);
}

static void *load_dynamix(Context *context, const Language *language, const Source *root) {
    return dynamix_load(context, context->arena, root, &language->search_path);
}

Dynamix *definition_dynamix(Context *context, const Language *language, Setting root) {
    return load(context, language, load_dynamix, ".dnx", root);
}

static void *load_mela(Context *context, const Language *language, const Source *root) {
    return (void *)mela_load(context, root, &language->search_path, STATUS_DEFINITION);
}

const MelaProgram *definition_mela(Context *context, const Language *language, Setting root) {
    return load(context, language, load_mela, ".mela", root);
}

const Language *definition_target(Context *context, const Language *language, Setting name) {
    uint64_t key = key_of(context, MANIFEST_FILE, name.text);
    if (!map_find(language->parts, key))
        map_put(context->arena, language->parts, key, language_named_by(context, language, name));
    return map_get(language->parts, key);
}

const ChainLink *definition_last_link(Context *context, const Language *language,
                                      const Semantics *semantics) {
    for (uint32_t length = 0; semantics; length++, semantics = language->semantics) {
        const ChainLink *last = &VECTOR_LAST(&semantics->chain);
        if (last->kind != LINK_LANGUAGE)
            return last;
        if (length == LONGEST_CHAIN_OF_LANGUAGES) {
            report_error(context, STATUS_DEFINITION, last->target.span,
                         "these languages translate to each other for ever");
            return NULL;
        }
        if (!(language = definition_target(context, language, last->target)))
            return NULL;
    }
    report_error(context, STATUS_DEFINITION, language->manifest.name.span,
                 "this language cannot run programs: its manifest has no line `semantics NAME = FILE`");
    return NULL;
}
