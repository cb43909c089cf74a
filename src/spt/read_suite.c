// Reads a suite's outline: its headers, its fixture, and the names and fragments of its tests.
#include <ctype.h>

#include "spt/reader.h"

enum { WIDEST_MARKER = 4 };

static Span span_of(const Scanner *scanner, uint32_t start, uint32_t end) {
    return (Span){scanner->source->id, start, end};
}

static uint32_t run_length(const Scanner *scanner, uint32_t offset) {
    const char *bytes = scanner->source->bytes + offset;
    return (uint32_t)strspn(bytes, bytes[0] == '[' ? "[" : "]");
}

typedef struct FragmentReader {
    Scanner *scanner;
    uint32_t width; // of a marker
    uint32_t piece_start;
    IndexVector open_selections;
    Fragment fragment;
} FragmentReader;

// Ends the current piece at a marker, and returns where the next one starts.
static uint32_t pass_marker(FragmentReader *reader, uint32_t offset) {
    VECTOR_PUSH(reader->scanner->context->arena, &reader->fragment.pieces,
                span_of(reader->scanner, reader->piece_start, offset));
    return reader->piece_start = offset + reader->width;
}

// fragment = open (text | open text close)* close
// In a longer run of brackets, those that are left over belong to the text, outside any selection.
Fragment spt_read_fragment(Scanner *scanner) {
    Arena *arena = scanner->context->arena;
    if (!spt_sees_fragment(scanner)) {
        scanner_expected(scanner, "a fragment between `[[` and `]]`");
        return (Fragment){0};
    }
    uint32_t opening = scanner->offset;
    uint32_t width =
        run_length(scanner, opening) < WIDEST_MARKER ? run_length(scanner, opening) : WIDEST_MARKER;
    FragmentReader reader = {.scanner = scanner, .width = width, .piece_start = opening + width};
    Fragment *fragment = &reader.fragment;
    for (uint32_t at = reader.piece_start; at < scanner->source->length;) {
        char byte = scanner->source->bytes[at];
        uint32_t run = byte == '[' || byte == ']' ? run_length(scanner, at) : 1;
        if (run < width) {
            at += run;
        } else if (byte == '[') {
            at = pass_marker(&reader, at + run - width);
            VECTOR_PUSH(arena, &reader.open_selections, fragment->selections.count);
            VECTOR_PUSH(arena, &fragment->selections, span_of(scanner, at, at));
        } else if (reader.open_selections.count) {
            fragment->selections.items[VECTOR_POP(&reader.open_selections)].end = at;
            at = pass_marker(&reader, at);
        } else {
            fragment->span = span_of(scanner, opening + width, at + run - width);
            scanner_advance(scanner, pass_marker(&reader, fragment->span.end) - opening);
            return *fragment;
        }
    }
    scanner_error(scanner, span_of(scanner, opening, opening + width),
                  "this fragment is never closed by `%.*s`", (int)width, "]]]]");
    return (Fragment){0};
}

// Takes a keyword, and the rest of its line up to a fragment. Comments mean nothing there.
static Span read_description(Scanner *scanner) {
    const char *bytes = scanner->source->bytes;
    Span keyword = scanner_here(scanner);
    uint32_t start = keyword.end + (uint32_t)strspn(bytes + keyword.end, " \t");
    uint32_t end = start;
    while (bytes[end] && bytes[end] != '\n' && strncmp(bytes + end, "[[", 2) != 0)
        end++;
    while (end > start && isspace((unsigned char)bytes[end - 1]))
        end--;
    scanner_advance(scanner, end - keyword.start);
    return start < end ? span_of(scanner, start, end) : keyword;
}

// test = "test" description fragment expectation*
static void read_test(Scanner *scanner, Suite *suite) {
    Context *context = scanner->context;
    Test test = {.span = read_description(scanner)};
    test.name = text_to_string(context->arena, context_text_of(context, test.span));
    test.fragment = spt_read_fragment(scanner);
    while (!scanner->failed && spt_read_expectation(scanner, &test))
        continue;
    VECTOR_PUSH(context->arena, &suite->tests, test);
}

// setup = "setup" description fragment
static void read_setup(Scanner *scanner, Suite *suite) {
    read_description(scanner);
    Fragment fragment = spt_read_fragment(scanner);
    if (fragment.selections.count)
        scanner_error(scanner, fragment.selections.items[0], "a setup block cannot have selections");
    VECTOR_PUSH(scanner->context->arena, &suite->setups, fragment.span);
}

static bool is_ellipsis(Text text) {
    const char *dots = text.bytes + strspn(text.bytes, " \t\n");
    return !strncmp(dots, "...", 3) && dots + 3 + strspn(dots + 3, " \t\n") == text.bytes + text.length;
}

// fixture = "fixture" open text open "..." close text close
static void read_fixture(Scanner *scanner, Suite *suite) {
    Span keyword = scanner_here(scanner);
    if (suite->before.source || suite->tests.count)
        scanner_error(scanner, keyword, "a suite has at most one fixture, before its tests");
    scanner_expect(scanner, "fixture");
    Fragment fragment = spt_read_fragment(scanner);
    if (fragment.selections.count != 1 ||
        !is_ellipsis(context_text_of(scanner->context, fragment.selections.items[0]))) {
        scanner_error(
            scanner, keyword,
            "a fixture needs one `[[...]]` for the tests to go in, with as many brackets as its own");
        return;
    }
    suite->before = fragment.pieces.items[0];
    suite->after = VECTOR_LAST(&fragment.pieces);
}

static void read_header_word(Scanner *scanner, Header *header, const char *what) {
    uint32_t start = scanner->offset;
    Text word = {scanner->source->bytes + start, strcspn(scanner->source->bytes + start, " \t\n")};
    for (size_t i = 0; i < word.length; i++)
        if (word.bytes[i] == '/' && (word.bytes[i + 1] == '/' || word.bytes[i + 1] == '*'))
            word.length = i;
    if (header->text)
        scanner_error(scanner, scanner_here(scanner), "the suite already has %s", what);
    else if (!word.length || scanner_sees(scanner, "language") ||
             (scanner_at_line_start(scanner) && scanner_sees(scanner, "test")))
        scanner_expected(scanner, what);
    scanner_advance(scanner, (uint32_t)word.length);
    *header = (Header){text_to_string(scanner->context->arena, word), scanner_since(scanner, start)};
}

// header = "module" word | "language" word | "start" "symbol" word
static bool read_header(Scanner *scanner, Suite *suite) {
    if (scanner_accept(scanner, "module"))
        read_header_word(scanner, &suite->module, "a name");
    else if (scanner_accept(scanner, "language"))
        read_header_word(scanner, &suite->language, "a language");
    else if (scanner_accept(scanner, "start") && scanner_expect(scanner, "symbol"))
        read_header_word(scanner, &suite->start, "a start symbol");
    else
        return false;
    return true;
}

static void report_stray_text(Scanner *scanner, const Suite *suite) {
    if (!suite->tests.count) {
        scanner_expected(scanner, "`module`, `language`, `start symbol`, `fixture` or `test`");
        return;
    }
    scanner_expected(scanner, "an expectation or `test`");
    const Test *last = &VECTOR_LAST(&suite->tests);
    Span inside = last->fragment.span;
    Text text = context_text_of(scanner->context, inside);
    if (!last->expectations.count && memchr(text.bytes, '[', text.length))
        report_note(scanner->context, span_of(scanner, inside.end, inside.end + 2),
                    "the fragment ends here; if these brackets belong to it, put more brackets around it");
}

// suite = header* fixture? (test | setup)*
Suite *suite_read(Context *context, const Source *source) {
    Suite *suite = ARENA_NEW(context->arena, Suite);
    suite->source = source;
    Scanner scanner = scanner_start(context, source, STATUS_REFUSED, "-'");
    scanner.keeps_unknown_escapes = true;
    while (read_header(&scanner, suite))
        continue;
    while (!scanner_at_end(&scanner)) {
        if (scanner_sees(&scanner, "test"))
            read_test(&scanner, suite);
        else if (scanner_sees(&scanner, "fixture"))
            read_fixture(&scanner, suite);
        else if (scanner_sees(&scanner, "setup"))
            read_setup(&scanner, suite);
        else
            report_stray_text(&scanner, suite);
    }
    return scanner.failed ? NULL : suite;
}
