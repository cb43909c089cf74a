#include "term/aterm.h"

#include "term/finite_map.h"
#include "term/integer.h"

static void print(Context *context, Buffer *out, const Term *term, size_t stop_at);

static void print_list(Context *context, Buffer *out, const Term *list, size_t stop_at) {
    buffer_add_byte(out, '[');
    for (bool first = true; list->kind == TERM_CONS && out->length <= stop_at; first = false) {
        if (!first)
            buffer_add_byte(out, ',');
        print(context, out, list->children[0], stop_at);
        list = term_resolve(list->children[1]);
    }
    if (list->kind != TERM_NIL) {
        buffer_add_byte(out, '|');
        print(context, out, list, stop_at);
    }
    buffer_add_byte(out, ']');
}

static void print_map(Context *context, Buffer *out, const Term *map, size_t stop_at) {
    TermVector entries = finite_map_entries(context, out->arena, map);
    buffer_add_byte(out, '{');
    for (uint32_t i = 0; i < entries.count && out->length <= stop_at; i++) {
        buffer_add_string(out, i ? "," : "");
        print(context, out, entries.items[i]->children[ENTRY_KEY], stop_at);
        buffer_add_string(out, "|->");
        print(context, out, entries.items[i]->children[ENTRY_VALUE], stop_at);
    }
    buffer_add_byte(out, '}');
}

static void print(Context *context, Buffer *out, const Term *term, size_t stop_at) {
    if (out->length > stop_at)
        return;
    context_guard_depth(context, term->span);
    term = term_resolve(term);
    switch (term->kind) {
    case TERM_INTEGER:
    case TERM_BIG: integer_print(out, term); return;
    case TERM_MAP: print_map(context, out, term, stop_at); return;
    case TERM_STRING: buffer_add_quoted(out, symbol_text(term->symbol)); return;
    case TERM_VARIABLE: buffer_add_byte(out, '?'); return;
    case TERM_OPAQUE: term->opaque->class->print(context, out, term->opaque); return;
    case TERM_NIL:
    case TERM_CONS: print_list(context, out, term, stop_at); return;
    case TERM_APPLICATION: buffer_add(out, symbol_text(term->symbol)); break;
    case TERM_TUPLE: break;
    }
    buffer_add_byte(out, '(');
    for (uint32_t i = 0; i < term->count; i++) {
        if (i)
            buffer_add_byte(out, ',');
        print(context, out, term->children[i], stop_at);
    }
    buffer_add_byte(out, ')');
}

void aterm_print(Context *context, Buffer *out, const Term *term) {
    print(context, out, term, SIZE_MAX);
}

const char *aterm_abbreviate(Context *context, const Term *term, size_t most) {
    Buffer out = {.arena = context->arena};
    print(context, &out, term, most);
    if (out.length > most) {
        for (out.length = most; out.length && (out.bytes[out.length] & 0xC0) == 0x80;)
            out.length--;
        buffer_add_string(&out, "...");
    }
    return buffer_string(&out);
}

typedef struct Reader {
    Scanner *scanner;
    Arena *arena;
    bool is_pattern;
    bool has_annotations;
} Reader;

static Term *read_term(Reader *reader);

// terms = (term ("," term)*)? close
static TermVector read_terms(Reader *reader, const char *close) {
    Scanner *scanner = reader->scanner;
    TermVector terms = {0};
    if (scanner_accept(scanner, close))
        return terms;
    do
        VECTOR_PUSH(reader->arena, &terms, read_term(reader));
    while (scanner_accept(scanner, ","));
    scanner_expect(scanner, close);
    return terms;
}

// term = integer | string | "[" terms "]" | "(" terms ")" | name ("(" terms ")")?
static Term *read_term(Reader *reader) {
    Scanner *scanner = reader->scanner;
    Arena *arena = reader->arena;
    context_guard_depth(scanner->context, scanner_here(scanner));
    uint32_t start = scanner->offset;
    int64_t integer = 0;
    const Symbol *symbol = scanner_string(scanner);
    Term *term;
    if (symbol) {
        term = term_string(arena, symbol);
    } else if (scanner_integer(scanner, &integer)) {
        term = term_integer(arena, integer);
    } else if (reader->is_pattern && scanner_accept(scanner, "_")) {
        term = term_new(arena, TERM_VARIABLE, 0);
    } else if (scanner_accept(scanner, "[")) {
        TermVector elements = read_terms(reader, "]");
        term = term_list(arena, elements.items, elements.count, NULL);
    } else {
        symbol = scanner_name(scanner);
        TermVector children = {0};
        if (scanner_accept(scanner, "("))
            children = read_terms(reader, ")");
        else if (!symbol)
            scanner_expected(scanner, "a term");
        term = symbol ? term_application(arena, symbol, children.items, children.count)
                      : term_tuple(arena, children.items, children.count);
    }
    if (!reader->is_pattern)
        return term_locate(scanner->context, term, scanner_since(scanner, start));
    term->span = scanner_since(scanner, start);
    if (scanner_accept(scanner, "{"))
        reader->has_annotations |= read_terms(reader, "}").count != 0;
    return term;
}

Term *aterm_read_pattern(Scanner *scanner, Arena *arena, bool *has_annotations) {
    Reader reader = {.scanner = scanner, .arena = arena, .is_pattern = true};
    Term *term = read_term(&reader);
    *has_annotations = reader.has_annotations;
    return term;
}

Term *aterm_read(Context *context, Arena *arena, const Source *source) {
    Scanner scanner = scanner_start(context, source, STATUS_REFUSED, "-'");
    Term *term = read_term(&(Reader){.scanner = &scanner, .arena = arena});
    if (!scanner_at_end(&scanner))
        scanner_expected(&scanner, "the end of the file");
    return scanner.failed ? NULL : term;
}
