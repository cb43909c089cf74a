// A hints file is a row of declarations, each of which opens a line with its keyword. Classes may be used
// before they are declared, so the phrases are parsed after all else is read.
#include "crosscheck/hints.h"

#include <ctype.h>

#include "base/file.h"
#include "base/scanner.h"
#include "syntax/quotation.h"
#include "syntax/sample.h"

enum { USUAL_SIZE = 60, LARGEST_NUMBER = 10000 };

typedef struct Phrase {
    Category *category;
    Form *form;
    Span text;
} Phrase;

typedef struct Reader {
    Scanner scanner;
    Hints *hints;
    Catalogue *catalogue;
    const Manifest *manifest;
    VECTOR(Phrase) phrases;
    VECTOR(Phrase) classes; // each with the place of its name
} Reader;

static Arena *arena_of(const Reader *reader) {
    return reader->catalogue->context->arena;
}

static bool on_same_line(const Reader *reader) {
    return !scanner_at_end(&reader->scanner) && !scanner_at_line_start(&reader->scanner);
}

static void report_unknown(Reader *reader, Span span, const char *what, const Suggestion *suggestion) {
    if (suggestion->best)
        scanner_error(&reader->scanner, span, "there is no %s `%s`; did you mean `%s`?", what,
                      suggestion->wanted, suggestion->best);
    else
        scanner_error(&reader->scanner, span, "there is no %s `%s`", what, suggestion->wanted);
}

// NULL after an error.
static Category *find_category(Reader *reader, const Symbol *name, Span span) {
    Category *category = map_get(&reader->catalogue->by_name, map_key(name));
    if (category)
        return category;
    Suggestion suggestion = {.wanted = name->string};
    FOR_EACH (other, &reader->catalogue->categories)
        if ((*other)->name)
            suggestion_offer(&suggestion, (*other)->name->string);
    report_unknown(reader, span, "sort or class", &suggestion);
    return NULL;
}

static const Symbol *read_name(Reader *reader, const char *what, Span *span) {
    *span = scanner_here(&reader->scanner);
    const Symbol *name = scanner_name(&reader->scanner);
    if (!name)
        scanner_expected(&reader->scanner, what);
    *span = scanner_since(&reader->scanner, span->start);
    return name;
}

static int64_t read_number(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    Span span = scanner_here(scanner);
    int64_t number = 0;
    if (!scanner_integer(scanner, &number))
        scanner_expected(scanner, "a number");
    else if (number < 0 || number > LARGEST_NUMBER)
        scanner_error(scanner, span, "this number must be from 0 to %d", LARGEST_NUMBER);
    return number;
}

// target = SORT | NAME ":" SORT
static Category *read_target(Reader *reader, CategoryKind kind) {
    Span span;
    const Symbol *name = read_name(reader, "a sort, or a name for a class", &span);
    bool is_class = scanner_accept(&reader->scanner, ":");
    Span sort_span = span;
    const Symbol *sort_name = is_class ? read_name(reader, "a sort", &sort_span) : name;
    Category *sort = sort_name ? find_category(reader, sort_name, sort_span) : NULL;
    if (sort && (sort->kind != kind || (is_class && sort->sort)))
        scanner_error(&reader->scanner, sort_span, "expected a %s sort",
                      kind == CATEGORY_TOKEN ? "lexical" : "context-free");
    if (is_class && map_get(&reader->catalogue->by_name, map_key(name)))
        scanner_error(&reader->scanner, span, "there is already a sort or class `%s`", name->string);
    if (reader->scanner.failed)
        return NULL;
    if (!is_class)
        return sort;
    Category *class = catalogue_add_class(reader->catalogue, name, sort);
    VECTOR_PUSH(arena_of(reader), &reader->classes, (Phrase){class, NULL, span});
    return class;
}

// word = STRING | any characters up to a space
static const Symbol *read_word(Reader *reader, Span *span) {
    Scanner *scanner = &reader->scanner;
    uint32_t start = scanner->offset;
    const Symbol *word = scanner_string(scanner);
    if (!word) {
        const char *rest = scanner->source->bytes + scanner->offset;
        word = context_intern(scanner->context, (Text){rest, strcspn(rest, " \t\n")});
        scanner_advance(scanner, word->length + !word->length);
    }
    *span = scanner_since(scanner, start);
    return word;
}

// "tokens" target word+
static void read_tokens(Reader *reader) {
    Category *category = read_target(reader, CATEGORY_TOKEN);
    if (category && !on_same_line(reader))
        scanner_expected(&reader->scanner, "some tokens on the same line");
    while (category && on_same_line(reader)) {
        Span span;
        const Symbol *word = read_word(reader, &span);
        if (!syntax_is_token(reader->catalogue->syntax, category->element, word))
            scanner_error(&reader->scanner, span, "this is no %s", category->element->key->string);
        VECTOR_PUSH(arena_of(reader), &category->pool, word);
    }
}

static void weigh_production(Reader *reader, uint32_t weight) {
    Span span;
    Suggestion suggestion = {.wanted = read_word(reader, &span)->string};
    bool is_found = false;
    FOR_EACH (category, &reader->catalogue->categories)
        FOR_EACH (form, &(*category)->forms) {
            const Production *production = (*form)->production;
            const char *name = production ? grammar_production_name(arena_of(reader), production) : "";
            suggestion_offer(&suggestion, name);
            if (!strcmp(name, suggestion.wanted)) {
                (*form)->weight = weight;
                is_found = true;
            }
        }
    if (!is_found)
        report_unknown(reader, span, "production", &suggestion);
}

// "weight" NUMBER production+
static void read_weight(Reader *reader) {
    uint32_t weight = (uint32_t)read_number(reader);
    do
        weigh_production(reader, weight);
    while (on_same_line(reader));
}

// "avoid" (production | STRING)+
static void read_avoided(Reader *reader) {
    do {
        const Symbol *token = scanner_string(&reader->scanner);
        if (token)
            map_entry(arena_of(reader), &reader->catalogue->avoided_tokens, map_key(token));
        else
            weigh_production(reader, 0);
    } while (on_same_line(reader));
}

// "input" STRING+
static void read_inputs(Reader *reader) {
    do {
        const Symbol *input = scanner_string(&reader->scanner);
        if (!input)
            scanner_expected(&reader->scanner, "a string");
        VECTOR_PUSH(arena_of(reader), &reader->hints->inputs, input);
    } while (on_same_line(reader));
}

// ("for" NAME)?
static const char *read_semantics(Reader *reader) {
    if (!on_same_line(reader) || !scanner_accept(&reader->scanner, "for"))
        return NULL;
    Span span;
    Suggestion suggestion = {.wanted = read_word(reader, &span)->string};
    FOR_EACH (semantics, &reader->manifest->semantics) {
        if (!strcmp(semantics->name.text, suggestion.wanted))
            return suggestion.wanted;
        suggestion_offer(&suggestion, semantics->name.text);
    }
    report_unknown(reader, span, "semantics", &suggestion);
    return NULL;
}

// alternatives = ("for" NAME)? (NUMBER? "[|" text "|]")+
static void read_alternatives(Reader *reader, Category *category) {
    Scanner *scanner = &reader->scanner;
    const char *semantics = read_semantics(reader);
    do {
        Form *form = ARENA_NEW(arena_of(reader), Form);
        *form = (Form){.is_hinted = true, .semantics = semantics, .weight = 1};
        if (isdigit((unsigned char)scanner_peek(scanner, 0)))
            form->weight = (uint32_t)read_number(reader);
        const char *start = scanner->source->bytes + scanner->offset;
        const char *end = scanner_sees(scanner, "[|") ? strstr(start + 2, "|]") : NULL;
        if (!scanner_sees(scanner, "[|"))
            scanner_expected(scanner, "a phrase between `[|` and `|]`");
        else if (!end)
            scanner_error(scanner, scanner_here(scanner), "this phrase is never closed");
        if (scanner->failed)
            return;
        Span text = {scanner->source->id, scanner->offset + 2, scanner->offset + (uint32_t)(end - start)};
        scanner_advance(scanner, text.end + 2 - scanner->offset);
        VECTOR_PUSH(arena_of(reader), &reader->phrases, (Phrase){category, form, text});
        VECTOR_PUSH(arena_of(reader), &category->forms, form);
    } while (scanner_sees(scanner, "[|") || isdigit((unsigned char)scanner_peek(scanner, 0)));
}

// "phrases" target alternatives
static void read_phrases(Reader *reader) {
    Category *category = read_target(reader, CATEGORY_CHOICE);
    if (category)
        read_alternatives(reader, category);
}

// "programs" alternatives
static void read_programs(Reader *reader) {
    Catalogue *catalogue = reader->catalogue;
    Hints *hints = reader->hints;
    if (!hints->programs) {
        hints->programs =
            catalogue_add_class(catalogue, context_symbol(catalogue->context, "programs"), catalogue->start);
        VECTOR_PUSH(arena_of(reader), &reader->classes,
                    (Phrase){hints->programs, NULL, scanner_here(&reader->scanner)});
    }
    read_alternatives(reader, hints->programs);
}

static void read_size(Reader *reader) {
    reader->hints->size = read_number(reader);
}

static void read_changes(Reader *reader) {
    reader->hints->changes = read_number(reader);
}

static void read_declaration(Reader *reader) {
    static const struct {
        const char *keyword;
        void (*read)(Reader *);
    } DECLARATIONS[] = {{"programs", read_programs}, {"phrases", read_phrases}, {"tokens", read_tokens},
                        {"weight", read_weight},     {"avoid", read_avoided},   {"input", read_inputs},
                        {"size", read_size},         {"changes", read_changes}};
    for (size_t i = 0; i < COUNT_OF(DECLARATIONS); i++)
        if (scanner_accept(&reader->scanner, DECLARATIONS[i].keyword)) {
            DECLARATIONS[i].read(reader);
            return;
        }
    scanner_expected(&reader->scanner, "programs, phrases, tokens, weight, avoid, input, size or changes");
}

// hole = "$" NAME "..."?
static void add_hole(Reader *reader, Form *form, Quotation *quotation, uint32_t start) {
    Scanner scanner = reader->scanner;
    const char *bytes = scanner.source->bytes;
    uint32_t end = start + 1;
    while (isalnum((unsigned char)bytes[end]) || bytes[end] == '_' ||
           (bytes[end] == '-' && isalpha((unsigned char)bytes[end + 1])))
        end++;
    const Symbol *name = context_intern(scanner.context, (Text){bytes + start + 1, end - start - 1});
    bool is_run = !strncmp(bytes + end, "...", 3);
    Span span = {quotation->span.source, start, end + 3 * is_run};
    Category *category = find_category(reader, name, span);
    if (category && !category->element)
        scanner_error(&reader->scanner, span, "a phrase cannot hold a whole program");
    else if (category)
        VECTOR_PUSH(arena_of(reader), &quotation->holes,
                    (Hole){is_run ? HOLE_RUN : HOLE_TREE, span, category->element->key,
                           catalogue_add_slot(reader->catalogue, form, category, is_run)});
}

static bool parse_phrase(Reader *reader, const Phrase *phrase) {
    const Catalogue *catalogue = reader->catalogue;
    const Element *sort = phrase->category->element;
    Quotation quotation = {
        phrase->text, (sort ? sort : catalogue->grammar->start_symbols.items[0])->key, {0}};
    const char *bytes = reader->scanner.source->bytes;
    for (uint32_t at = phrase->text.start; at < phrase->text.end; at++)
        if (bytes[at] == '$' && isalpha((unsigned char)bytes[at + 1]))
            add_hole(reader, phrase->form, &quotation, at);
    if (!reader->scanner.failed)
        phrase->form->pattern =
            syntax_parse_quotation(catalogue->context, arena_of(reader), catalogue->syntax, &quotation);
    return phrase->form->pattern;
}

bool hints_read(Hints *hints, Catalogue *catalogue, const Manifest *manifest, Words words) {
    Context *context = catalogue->context;
    *hints = (Hints){.size = USUAL_SIZE, .changes = -1};
    Reader reader = {.hints = hints, .catalogue = catalogue, .manifest = manifest};
    if (manifest->hints.text) {
        const Source *source =
            file_load_source(context, manifest->hints.text, STATUS_DEFINITION, manifest->hints.span);
        if (!source)
            return false;
        reader.scanner = scanner_start(context, source, STATUS_DEFINITION, "-");
        while (!scanner_at_end(&reader.scanner))
            read_declaration(&reader);
    }
    bool is_sound = !reader.scanner.failed;
    FOR_EACH (phrase, &reader.phrases)
        is_sound &= parse_phrase(&reader, phrase);
    if (!is_sound)
        return false;
    catalogue_finish(catalogue, words);
    FOR_EACH (class, &reader.classes)
        if (class->category->height == NO_HEIGHT)
            scanner_error(&reader.scanner, class->text,
                          "no phrase of `%s` can ever be finished: each needs another without end",
                          class->category->name->string);
    return !reader.scanner.failed;
}
