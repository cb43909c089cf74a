// Reads what a test expects. What SPT can say but Denota cannot check is read too, and given an obstacle, so
// that the rest of its suite still runs.
#include <inttypes.h>

#include "spt/reader.h"
#include "term/aterm.h"

typedef struct Reader {
    Scanner *scanner;
    Arena *arena;
    const Test *test;
    Expectation *expectation;
} Reader;

static const Symbol *expect_name(const Reader *reader, const char *what) {
    const Symbol *name = scanner_name(reader->scanner);
    if (!name)
        scanner_expected(reader->scanner, what);
    return name;
}

static const Symbol *expect_string(const Reader *reader) {
    const Symbol *string = scanner_string(reader->scanner);
    if (!string)
        scanner_expected(reader->scanner, "a string");
    return string;
}

static uint32_t selection_numbered(const Reader *reader, int64_t number) {
    uint32_t count = reader->test->fragment.selections.count;
    if (number < 1 || number > count)
        reader->expectation->obstacle = string_format(
            reader->arena, "there is no selection #%" PRId64 ", since the fragment has %u", number, count);
    return (uint32_t)number - 1;
}

// selection = "#" integer
static uint32_t read_selection(const Reader *reader) {
    int64_t number = 1;
    if (scanner_expect(reader->scanner, "#") && !scanner_integer(reader->scanner, &number))
        scanner_expected(reader->scanner, "the number of a selection");
    return selection_numbered(reader, number);
}

static void add_selection(const Reader *reader) {
    VECTOR_PUSH(reader->arena, &reader->expectation->selections, read_selection(reader));
}

static Term *read_term(const Reader *reader) {
    bool is_annotated = false;
    Term *term = aterm_read_pattern(reader->scanner, reader->arena, &is_annotated);
    if (is_annotated)
        reader->expectation->obstacle = "Denota's terms have no annotations";
    return term;
}

// result = language? fragment | "!ATerm"? term | "file" path
static void read_result(const Reader *reader) {
    Scanner *scanner = reader->scanner;
    Expectation *expectation = reader->expectation;
    Scanner ahead = *scanner;
    const Symbol *name = scanner_name(&ahead);
    if (ahead.failed || spt_sees_fragment(&ahead)) {
        *scanner = ahead;
        Fragment fragment = spt_read_fragment(scanner);
        expectation->fragment = arena_copy(reader->arena, &fragment, sizeof fragment);
        expectation->language = name;
    } else if (scanner_accept(scanner, "file")) {
        scanner_advance(scanner, (uint32_t)strcspn(scanner->source->bytes + scanner->offset, " \t\n"));
        expectation->obstacle = "a result cannot come from a file; write the term here";
    } else {
        if (scanner_accept(scanner, "!"))
            scanner_expect(scanner, "ATerm");
        if (scanner_sees(scanner, "test"))
            scanner_expected(scanner, "a term or a fragment");
        expectation->term = read_term(reader);
    }
}

// "parse" ("succeeds" | "fails" | "ambiguous" | "to" result)
static void read_parse(const Reader *reader) {
    Scanner *scanner = reader->scanner;
    if (scanner_accept(scanner, "fails"))
        reader->expectation->kind = EXPECT_SYNTAX_ERROR;
    else if (scanner_accept(scanner, "ambiguous"))
        reader->expectation->kind = EXPECT_AMBIGUITY;
    else if (scanner_accept(scanner, "to"))
        read_result(reader);
    else if (!scanner_accept(scanner, "succeeds"))
        scanner_expected(scanner, "`succeeds`, `fails`, `ambiguous` or `to`");
}

// "analysis" ("succeeds" | "fails")
static void read_analysis(const Reader *reader) {
    if (scanner_accept(reader->scanner, "fails"))
        reader->expectation->comparison = ALLOWS_MORE;
    else if (!scanner_accept(reader->scanner, "succeeds"))
        scanner_expected(reader->scanner, "`succeeds` or `fails`");
}

// "resolve" (selection ("to" selection)?)?
static void read_resolve(const Reader *reader) {
    Expectation *expectation = reader->expectation;
    if (scanner_sees(reader->scanner, "#")) {
        add_selection(reader);
        if (scanner_accept(reader->scanner, "to"))
            add_selection(reader);
    } else if (reader->test->fragment.selections.count == 1) {
        VECTOR_PUSH(reader->arena, &expectation->selections, 0);
    } else {
        expectation->obstacle = "say which selection, as in `resolve #2 to #1`";
    }
}

static bool has_wildcard(Context *context, const Term *term) {
    context_guard_depth(context, term->span);
    for (uint32_t i = 0; i < term->count; i++)
        if (has_wildcard(context, term->children[i]))
            return true;
    return term->kind == TERM_VARIABLE;
}

// arguments = "(" "|"? (argument ("," argument)*)? ")"    argument = selection | term
static void read_arguments(const Reader *reader) {
    Scanner *scanner = reader->scanner;
    if (!scanner_accept(scanner, "("))
        return;
    scanner_accept(scanner, "|");
    if (scanner_accept(scanner, ")"))
        return;
    do {
        Argument argument = scanner_sees(scanner, "#") ? (Argument){.selection = read_selection(reader)}
                                                       : (Argument){.term = read_term(reader)};
        if (argument.term && has_wildcard(scanner->context, argument.term))
            reader->expectation->obstacle = "an argument cannot hold `_`";
        VECTOR_PUSH(reader->arena, &reader->expectation->arguments, argument);
    } while (scanner_accept(scanner, ","));
    scanner_expect(scanner, ")");
}

// application = arguments? ("on" selection)? ("to" result | "fails" | "succeeds")?
static void read_application(const Reader *reader) {
    Scanner *scanner = reader->scanner;
    read_arguments(reader);
    if (scanner_accept(scanner, "on"))
        add_selection(reader);
    if (scanner_accept(scanner, "to"))
        read_result(reader);
    else if (!scanner_accept(scanner, "succeeds"))
        reader->expectation->must_fail = scanner_accept(scanner, "fails");
}

// "run" name application
static void read_run(const Reader *reader) {
    if (scanner_at_line_start(reader->scanner) && scanner_sees(reader->scanner, "test"))
        scanner_expected(reader->scanner, "the name of a strategy");
    reader->expectation->strategy = expect_name(reader, "the name of a strategy");
    read_application(reader);
}

// ("transform" | "build" | "refactor") (string | name) application
static void read_editor_action(const Reader *reader) {
    if (!scanner_string(reader->scanner))
        expect_name(reader, "the name of an action");
    read_application(reader);
    reader->expectation->obstacle = "a Denota language has no editor actions; use `run`";
}

// "has" "origin" "locations": the parser gives every term one, and nothing later changes the tree.
static void read_origins(const Reader *reader) {
    scanner_expect(reader->scanner, "origin");
    scanner_expect(reader->scanner, "locations");
}

static bool accept_severity(const Reader *reader) {
    static const char *const WORDS[][2] = {[SEVERITY_ERROR] = {"error", "errors"},
                                           [SEVERITY_WARNING] = {"warning", "warnings"},
                                           [SEVERITY_NOTE] = {"note", "notes"}};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (scanner_accept(reader->scanner, WORDS[i][0]) || scanner_accept(reader->scanner, WORDS[i][1])) {
            reader->expectation->severity = (Severity)i;
            return true;
        }
    return false;
}

// places = ("at" selection ("," selection)*)?
static void read_places(const Reader *reader) {
    if (scanner_accept(reader->scanner, "at"))
        do
            add_selection(reader);
        while (scanner_accept(reader->scanner, ","));
}

// ("<" | "<=" | "=" | ">=" | ">")? integer severity places
static bool read_count(const Reader *reader) {
    Scanner *scanner = reader->scanner;
    unsigned comparison = scanner_accept(scanner, "<")   ? ALLOWS_FEWER
                          : scanner_accept(scanner, ">") ? ALLOWS_MORE
                                                         : 0;
    comparison |= scanner_accept(scanner, "=") ? ALLOWS_EQUAL : 0;
    if (scanner_sees(scanner, "-") || !scanner_integer(scanner, &reader->expectation->count)) {
        if (comparison)
            scanner_expected(scanner, "a number of messages");
        return false;
    }
    reader->expectation->kind = EXPECT_MESSAGE_COUNT;
    reader->expectation->comparison = comparison ? comparison : ALLOWS_EQUAL;
    if (!accept_severity(reader))
        scanner_expected(scanner, "`errors`, `warnings` or `notes`");
    read_places(reader);
    return true;
}

// severity "like" string places | "/" text "/"
static bool read_wording(const Reader *reader) {
    Scanner *scanner = reader->scanner;
    Expectation *expectation = reader->expectation;
    if (scanner_sees(scanner, "/")) {
        const char *start = scanner->source->bytes + scanner->offset + 1;
        Text text = {start, strcspn(start, "/\n")};
        if (start[text.length] != '/')
            scanner_error(scanner, scanner_here(scanner), "this text is never closed by `/`");
        expectation->wording = context_intern(scanner->context, text);
        expectation->of_any_severity = true;
        scanner_advance(scanner, (uint32_t)text.length + 2);
    } else if (accept_severity(reader)) {
        scanner_expect(scanner, "like");
        expectation->wording = expect_string(reader);
        read_places(reader);
    } else {
        return false;
    }
    expectation->kind = EXPECT_MESSAGE_WORDING;
    return true;
}

static bool read_by_keyword(const Reader *reader) {
    static const struct {
        const char *word;
        ExpectationKind kind;
        void (*read_rest)(const Reader *);
    } KEYWORDS[] = {
        {"parse", EXPECT_PARSE, read_parse},          {"analysis", EXPECT_MESSAGE_COUNT, read_analysis},
        {"resolve", EXPECT_RESOLUTION, read_resolve}, {"run", EXPECT_RUN, read_run},
        {"has", EXPECT_PARSE, read_origins},          {"transform", EXPECT_RUN, read_editor_action},
        {"build", EXPECT_RUN, read_editor_action},    {"refactor", EXPECT_RUN, read_editor_action},
    };
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (scanner_accept(reader->scanner, KEYWORDS[i].word)) {
            reader->expectation->kind = KEYWORDS[i].kind;
            KEYWORDS[i].read_rest(reader);
            return true;
        }
    return false;
}

bool spt_read_expectation(Scanner *scanner, Test *test) {
    Expectation expectation = {.severity = SEVERITY_ERROR, .comparison = ALLOWS_EQUAL};
    Reader reader = {scanner, scanner->context->arena, test, &expectation};
    uint32_t start = scanner->offset;
    if (!read_by_keyword(&reader) && !read_count(&reader) && !read_wording(&reader))
        return false;
    expectation.span = scanner_since(scanner, start);
    VECTOR_PUSH(reader.arena, &test->expectations, expectation);
    return true;
}
