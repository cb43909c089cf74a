// A manifest is one setting a line, in any order: a key, then words. A word with spaces takes double quotes.
#include "language/manifest.h"

#include "base/file.h"
#include "base/scanner.h"

static bool at_line_end(const Scanner *scanner) {
    return scanner_at_end(scanner) || scanner_at_line_start(scanner);
}

// word = STRING | any characters up to a space
static Setting read_word(Scanner *scanner, const char *what) {
    uint32_t start = scanner->offset;
    if (at_line_end(scanner)) {
        scanner_error(scanner, scanner_since(scanner, scanner->previous_end), "expected %s on this line",
                      what);
        return (Setting){"", NO_SPAN};
    }
    const Symbol *word = scanner_string(scanner);
    if (!word) {
        const char *rest = scanner->source->bytes + scanner->offset;
        word = context_intern(scanner->context, (Text){rest, strcspn(rest, " \t\n=,")});
        if (!word->length)
            scanner_expected(scanner, what);
        scanner_advance(scanner, word->length);
    }
    return (Setting){word->string, scanner_since(scanner, start)};
}

static Setting read_file_name(Scanner *scanner, const Manifest *manifest) {
    Setting file = read_word(scanner, "a file name");
    return (Setting){path_join(scanner->context->arena, manifest->folder, file.text), file.span};
}

static void set_once(Scanner *scanner, Setting *setting, Setting value, Span key) {
    if (setting->text)
        scanner_error(scanner, key, "this is already set, on line %u",
                      source_position(scanner->source, setting->span.start).line);
    *setting = value;
}

// extensions = (word ","?)+
static void read_extensions(Scanner *scanner, Manifest *manifest) {
    do {
        Setting extension = read_word(scanner, "an extension, such as .txt");
        if (extension.text[0] != '.' || !extension.text[1])
            scanner_error(scanner, extension.span, "an extension is a dot and a name, such as .txt");
        VECTOR_PUSH(scanner->context->arena, &manifest->extensions, extension.text);
        scanner_accept(scanner, ",");
    } while (!at_line_end(scanner));
}

// prelude-names = (word ","?)+
static void read_prelude_names(Scanner *scanner, Manifest *manifest) {
    do {
        VECTOR_PUSH(scanner->context->arena, &manifest->prelude_names, read_word(scanner, "a constructor"));
        scanner_accept(scanner, ",");
    } while (!at_line_end(scanner));
}

// prelude = (word ","?)+
static void read_prelude(Scanner *scanner, Manifest *manifest) {
    do {
        VECTOR_PUSH(scanner->context->arena, &manifest->preludes, read_file_name(scanner, manifest));
        scanner_accept(scanner, ",");
    } while (!at_line_end(scanner));
}

static bool accept_on_line(Scanner *scanner, const char *word) {
    return !at_line_end(scanner) && (unsigned char)scanner_peek(scanner, (uint32_t)strlen(word)) <= ' ' &&
           scanner_accept(scanner, word);
}

// link = "language" word | "perform" word | word ("as" word)?
static ChainLink read_link(Scanner *scanner, const Manifest *manifest) {
    if (accept_on_line(scanner, "language"))
        return (ChainLink){LINK_LANGUAGE, .target = read_word(scanner, "a language's name or folder")};
    bool is_performed = accept_on_line(scanner, "perform");
    ChainLink link = {LINK_RULES, .target = read_file_name(scanner, manifest)};
    const char *extension = path_extension(link.target.text);
    if (!strcasecmp(extension, ".asdf"))
        link.kind = is_performed ? LINK_PERFORM : LINK_ACTIONS;
    else if (is_performed)
        scanner_error(scanner, link.target.span, "only the actions of an .asdf file can be performed");
    else if (!strcasecmp(extension, ".dnx"))
        link.kind = LINK_DYNAMIX;
    else if (!strcasecmp(extension, ".mela"))
        link.kind = LINK_MELA;
    else if (strcasecmp(extension, ".rules") != 0)
        scanner_error(scanner, link.target.span,
                      "a semantics is a .rules, a .dnx, an .asdf or a .mela file, or `language NAME`");
    if (accept_on_line(scanner, "as"))
        link.stage = read_word(scanner, "a name for this translation's result");
    return link;
}

// semantics = word "=" link ("->" link)*
static void read_semantics(Scanner *scanner, Manifest *manifest) {
    Semantics semantics = {.name = read_word(scanner, "a name for the semantics")};
    if (!scanner_accept(scanner, "="))
        scanner_error(scanner, semantics.name.span, "expected `semantics NAME = FILE`");
    for (bool is_last = false; !is_last;) {
        ChainLink link = read_link(scanner, manifest);
        VECTOR_PUSH(scanner->context->arena, &semantics.chain, link);
        is_last = !accept_on_line(scanner, "->");
        if (!is_last && link.kind != LINK_RULES)
            scanner_error(scanner, link.target.span, "this runs the program, so nothing can follow it");
        if (is_last && link.stage.text)
            scanner_error(scanner, link.stage.span,
                          "the last link runs the program, so it has no result to name");
    }
    FOR_EACH (earlier, &manifest->semantics)
        if (!strcmp(earlier->name.text, semantics.name.text))
            scanner_error(scanner, semantics.name.span, "there is already a semantics of this name");
    VECTOR_PUSH(scanner->context->arena, &manifest->semantics, semantics);
}

static void report_unknown_key(Scanner *scanner) {
    static const char *const KEYS[] = {"language",      "extensions", "grammar", "start",
                                       "desugar",       "statics",    "prelude", "prelude-start",
                                       "prelude-names", "semantics",  "default", "hints"};
    Arena *arena = scanner->context->arena;
    Span span = scanner_here(scanner);
    Suggestion suggestion = {.wanted = text_to_string(arena, context_text_of(scanner->context, span))};
    Buffer all = {.arena = arena};
    for (size_t i = 0; i < COUNT_OF(KEYS); i++) {
        suggestion_offer(&suggestion, KEYS[i]);
        buffer_printf(&all, "%s%s", !i ? "" : i + 1 < COUNT_OF(KEYS) ? ", " : " or ", KEYS[i]);
    }
    if (suggestion.best)
        scanner_error(scanner, span, "unknown setting `%s`; did you mean `%s`?", suggestion.wanted,
                      suggestion.best);
    else
        scanner_expected(scanner, buffer_string(&all));
}

// setting = ("language" | "grammar" | "start" | "desugar" | "statics" | "prelude-start" | "default" |
// "hints") word
//         | "extensions" extensions | "prelude" prelude | "prelude-names" prelude-names | "semantics"
//         semantics
static void read_setting(Scanner *scanner, Manifest *manifest) {
    Span key = scanner_here(scanner);
    if (scanner_accept(scanner, "language"))
        set_once(scanner, &manifest->name, read_word(scanner, "the language's name"), key);
    else if (scanner_accept(scanner, "extensions"))
        read_extensions(scanner, manifest);
    else if (scanner_accept(scanner, "grammar"))
        set_once(scanner, &manifest->grammar, read_file_name(scanner, manifest), key);
    else if (scanner_accept(scanner, "start"))
        set_once(scanner, &manifest->start, read_word(scanner, "a sort"), key);
    else if (scanner_accept(scanner, "desugar"))
        set_once(scanner, &manifest->desugar, read_file_name(scanner, manifest), key);
    else if (scanner_accept(scanner, "hints"))
        set_once(scanner, &manifest->hints, read_file_name(scanner, manifest), key);
    else if (scanner_accept(scanner, "default"))
        set_once(scanner, &manifest->default_semantics, read_word(scanner, "the name of a semantics"), key);
    else if (scanner_accept(scanner, "statics"))
        set_once(scanner, &manifest->statics, read_file_name(scanner, manifest), key);
    else if (scanner_accept(scanner, "prelude-start"))
        set_once(scanner, &manifest->prelude_start, read_word(scanner, "a sort"), key);
    else if (scanner_accept(scanner, "prelude-names"))
        read_prelude_names(scanner, manifest);
    else if (scanner_accept(scanner, "prelude"))
        read_prelude(scanner, manifest);
    else if (scanner_accept(scanner, "semantics"))
        read_semantics(scanner, manifest);
    else
        report_unknown_key(scanner);
    if (!at_line_end(scanner))
        scanner_expected(scanner, "the end of the line");
}

bool manifest_exists(Arena *arena, const char *folder) {
    return file_exists(path_join(arena, folder, MANIFEST_FILE));
}

Manifest *manifest_read(Context *context, const char *folder) {
    const char *path = path_join(context->arena, folder, MANIFEST_FILE);
    const Source *source = file_load_source(context, path, STATUS_DEFINITION, NO_SPAN);
    if (!source)
        return NULL;
    Manifest *manifest = ARENA_NEW(context->arena, Manifest);
    manifest->folder = folder;
    Scanner scanner = scanner_start(context, source, STATUS_DEFINITION, "-");
    while (!scanner_at_end(&scanner))
        read_setting(&scanner, manifest);
    Span beginning = {source->id, 0, 0};
    if (!manifest->grammar.text)
        scanner_error(&scanner, beginning, "a manifest must name a grammar: add a line `grammar FILE.sdf3`");
    bool has_default = !manifest->default_semantics.text;
    FOR_EACH (semantics, &manifest->semantics)
        has_default = has_default || !strcmp(semantics->name.text, manifest->default_semantics.text);
    if (!has_default)
        scanner_error(&scanner, manifest->default_semantics.span, "there is no semantics of this name");
    if (!manifest->name.text)
        manifest->name = (Setting){folder, beginning};
    return scanner.failed ? NULL : manifest;
}

bool manifest_claims(const Manifest *manifest, const char *path) {
    size_t length = strlen(path);
    FOR_EACH (extension, &manifest->extensions)
        if (strlen(*extension) <= length && !strcasecmp(path + length - strlen(*extension), *extension))
            return true;
    return false;
}
