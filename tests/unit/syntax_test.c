// Each grammar in tests/fixtures/syntax states its own cases in comments:
//   //> a line of input
//   //= the term that the input gives
//   //! a part of the messages that refuse the input or, when no input comes before it, the grammar
// Each term is also printed, and must parse back. Every fixture runs twice, the second time from the cache.
#include <ftw.h>
#include <glob.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/file.h"
#include "syntax/print.h"
#include "term/aterm.h"

typedef struct Trial {
    Context *context;
    const Syntax *syntax;
    const char *name; // of what is being tried
    const Term *term;
    const char *messages;
    Status status;
    unsigned checks;
    unsigned failures;
} Trial;

typedef struct Job {
    void (*run)(Trial *);
    Trial trial;
} Job;

static char cache_folder[] = "/tmp/denota-syntax-XXXXXX";

static void expect(Trial *trial, bool holds, const char *wanted, const char *found) {
    trial->checks++;
    trial->failures += !holds;
    if (!holds)
        (void)fprintf(stderr, "%s\n  wanted: %s\n  found:  %.2000s\n", trial->name, wanted, found);
}

static void take_messages(Trial *trial) {
    char *bytes = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&bytes, &length);
    context_print_diagnostics(trial->context, stream);
    (void)fclose(stream);
    trial->messages = text_to_string(trial->context->arena, (Text){bytes, length});
    free(bytes);
    trial->status = trial->context->status;
    trial->context->status = STATUS_OK;
}

static void load_source(Trial *trial, const Source *source, const char *start) {
    Context *context = trial->context;
    SearchPath path = {0};
    VECTOR_PUSH(context->arena, &path, "languages/tiger");
    trial->name = source->path;
    trial->syntax = syntax_load(context, context->arena, source, &path,
                                start ? context_symbol(context, start) : NULL, NO_SPAN);
    take_messages(trial);
}

static const Source *load(Trial *trial, const char *fixture, const char *start) {
    const char *path = string_format(trial->context->arena, "tests/fixtures/syntax/%s", fixture);
    const Source *source = file_load_source(trial->context, path, STATUS_UNREADABLE, NO_SPAN);
    load_source(trial, source, start);
    return source;
}

static void parse(Trial *trial, Text input) {
    Context *context = trial->context;
    if (!trial->syntax)
        return;
    trial->term =
        syntax_parse(context, context->arena, trial->syntax, context_add_source(context, "input", input));
    take_messages(trial);
}

// Whether every subterm is an occurrence of its own that lies within its parent.
static bool is_well_placed(Context *context, const Term *term, Map *indices) {
    if (!term->index || map_entry(context->arena, indices, term->index)->number++)
        return false;
    for (uint32_t i = 0; i < term->count; i++) {
        Span child = term->children[i]->span;
        if (child.start < term->span.start || child.end > term->span.end ||
            !is_well_placed(context, term->children[i], indices))
            return false;
    }
    return true;
}

static void expect_term(Trial *trial, const char *wanted) {
    Buffer found = {.arena = trial->context->arena};
    if (trial->term) {
        aterm_print(trial->context, &found, trial->term);
        expect(trial, is_well_placed(trial->context, trial->term, &(Map){0}), "a place for each subterm",
               wanted);
    }
    buffer_add_string(&found, trial->messages);
    expect(trial, !strcmp(buffer_string(&found), wanted), wanted, buffer_string(&found));
}

static const char *printed(const Trial *trial, const Term *term, PrintStyle style) {
    Buffer text = {.arena = trial->context->arena};
    return syntax_print(trial->context, &text, trial->syntax, term, style) ? buffer_string(&text)
                                                                           : "(no tree)";
}

static void expect_round_trip(Trial *trial, const char *wanted) {
    for (PrintStyle style = PRINT_ONE_LINE; trial->term && style <= PRINT_LAID_OUT; style++) {
        parse(trial, text_of(printed(trial, trial->term, style)));
        expect_term(trial, wanted);
    }
}

static void expect_message(Trial *trial, Status status, const char *wanted) {
    expect(trial, trial->status == status && strstr(trial->messages, wanted), wanted, trial->messages);
}

static void run_fixture(Trial *trial, const char *fixture) {
    Arena *arena = trial->context->arena;
    char *rest = text_to_string(arena, text_of(load(trial, fixture, NULL)->bytes));
    Buffer input = {.arena = arena};
    Status refusal = STATUS_DEFINITION;
    unsigned checks_before = trial->checks;
    trial->term = NULL;
    for (char *line; (line = strsep(&rest, "\n"));) {
        if (strncmp(line, "//", 2) != 0 || !line[2])
            continue;
        const char *text = line + 3 + (line[3] == ' ');
        if (line[2] == '>') {
            buffer_printf(&input, "%s\n", text);
            continue;
        }
        if (input.length) {
            parse(trial, (Text){input.bytes, input.length - 1});
            input.length = 0;
            refusal = STATUS_REFUSED;
        }
        if (line[2] == '=') {
            expect_term(trial, text);
            expect_round_trip(trial, text);
        } else if (line[2] == '!') {
            expect_message(trial, refusal, text);
        }
    }
    expect(trial, trial->checks > checks_before, "a case", "none");
}

static void fixtures(Trial *trial) {
    glob_t found;
    if (glob("tests/fixtures/syntax/*.sdf3", 0, NULL, &found))
        return;
    for (size_t i = 0; i < 2 * found.gl_pathc; i++)
        run_fixture(trial, basename(found.gl_pathv[i / 2]));
    globfree(&found);
}

static void expect_text(Trial *trial, const Term *term, const char *wanted) {
    const char *found = text_to_string(trial->context->arena, context_text_of(trial->context, term->span));
    expect(trial, !strcmp(found, wanted), wanted, found);
}

static void spans_leave_out_layout(Trial *trial) {
    load(trial, "priorities.sdf3", NULL);
    parse(trial, text_of("  ( a +\tb )  *  - c \n"));
    expect_text(trial, trial->term, "( a +\tb )  *  - c");
    expect_text(trial, trial->term->children[0], "a +\tb");
    expect_text(trial, trial->term->children[1]->children[0]->children[0], "c");
    load(trial, "many-optionals.sdf3", NULL);
    parse(trial, text_of("  C  D  "));
    expect_text(trial, trial->term, "C  D");
}

static void any_sort_can_start(Trial *trial) {
    load(trial, "longest-match.sdf3", "Case");
    parse(trial, text_of(" 1 : a "));
    expect_term(trial, "Case(\"1\",V(\"a\"))");
    load(trial, "longest-match.sdf3", "Cases");
    expect_message(trial, STATUS_DEFINITION, "start symbol `Cases`; did you mean `Case`?");
}

static void load_text(Trial *trial, const char *sections) {
    const char *text =
        string_format(trial->context->arena, "module m context-free start-symbols S %s", sections);
    load_source(trial,
                context_add_source(trial->context,
                                   string_format(trial->context->arena, "%s/m.sdf3", cache_folder),
                                   text_of(text)),
                NULL);
}

static void an_edited_import_is_noticed(Trial *trial) {
    Arena *arena = trial->context->arena;
    const char *path = path_join(arena, cache_folder, "part.sdf3");
    for (int version = 0; version < 2; version++) {
        file_write_atomically(
            arena, path,
            text_of(string_format(arena, "module part context-free syntax S.V%d = <v>", version)));
        const char *root = "module root imports part context-free start-symbols S";
        load_source(
            trial,
            context_add_source(trial->context, path_join(arena, cache_folder, "root.sdf3"), text_of(root)),
            NULL);
        parse(trial, text_of("v"));
        expect_term(trial, version ? "V1()" : "V0()");
    }
}

static void a_warning_is_given_every_time(Trial *trial) {
    for (int run = 0; run < 2; run++) {
        load_text(trial, "context-free syntax S.S = <s> {prefor}");
        expect_message(trial, STATUS_OK,
                       "warning: the attribute `prefor` has no effect; did you mean `prefer`?");
        load_text(trial, "lexical syntax S = \"ab\"+ {longest-match}");
        expect_message(trial, STATUS_OK, "warning: `longest-match` has no effect here");
        load_text(trial, "context-free syntax S.S = Row? Row Row.More = Row+ \"x\"");
        expect_message(trial, STATUS_OK, "1:74: warning: `Row` matches no text");
        load_text(trial, "context-free syntax S.X = <x> S.A = <<S>+<S>> S.M = <<S>*<S>> context-free "
                         "priorities S.A > S.M, S.M > S.A");
        expect_message(trial, STATUS_OK, "warning: the priorities put S.A both above and below S.M");
        load_text(trial, "lexical syntax S = [ \\t]");
        expect_message(trial, STATUS_OK, "warning: a bare space in a class is ignored");
    }
}

static void parse_repeated(Trial *trial, const char *before, const char *middle, const char *after,
                           int count) {
    Buffer input = {.arena = trial->context->arena};
    for (int i = 0; i <= 2 * count; i++)
        buffer_add_string(&input, i < count ? before : i == count ? middle : after);
    parse(trial, buffer_text(&input));
}

// The parser refuses more than linear work, so these also show that it needs none.
static void large_inputs(Trial *trial) {
    static const char *const SHAPES[][3] = {{"", "1", "+1"},
                                            {"(", "1", ")"},
                                            {"a[", "1", "]"},
                                            {"if a then 1 else ", "1", "+1"},
                                            {"if a then ", "1", " else 2"},
                                            {"a := -", "1", ""}};
    load(trial, "bundled-tiger.sdf3", NULL);
    for (size_t i = 0; i < COUNT_OF(SHAPES); i++) {
        parse_repeated(trial, SHAPES[i][0], SHAPES[i][1], SHAPES[i][2], 50000);
        expect(trial, trial->term, SHAPES[i][0], trial->messages);
    }
    parse_repeated(trial, "/* ", "", "", 40000);
    expect_message(trial, STATUS_REFUSED, "1:1: error: this comment is not closed");
    load(trial, "equal-readings.sdf3", NULL);
    parse_repeated(trial, "(", "a", ")", 5000);
    expect_term(trial, "V(\"a\")");
    load(trial, "ambiguity.sdf3", NULL);
    parse_repeated(trial, "", "1", " + 1", 5000);
    expect_message(trial, STATUS_REFUSED, "`(1 + 1) + 1`");
}

static void expect_printed(Trial *trial, const char *aterm, PrintStyle style, const char *wanted) {
    Context *context = trial->context;
    const Term *term =
        aterm_read(context, context->arena, context_add_source(context, "term", text_of(aterm)));
    const char *found = printed(trial, term, style);
    expect(trial, !strcmp(found, wanted) && !context->diagnostics.count, wanted, found);
}

static void printing_brackets_only_where_needed(Trial *trial) {
    static const char *const CASES[][2] = {{"M(A(N(1),N(2)),N(3))", "(1 + 2) * 3"},
                                           {"A(A(N(1),M(N(2),N(3))),N(4))", "1 + 2 * 3 + 4"},
                                           {"A(N(1),A(N(2),N(3)))", "1 + (2 + 3)"},
                                           {"A(N(1),I(N(2),N(3)))", "1 + if 2 then 3"},
                                           {"A(A(N(1),I(N(2),N(3))),N(4))", "1 + (if 2 then 3) + 4"},
                                           {"U(U(N(1)))", "- -1"},
                                           {"J(J(N(1),N(2)),N(3))", "(1 ^ 2) ^ 3"},
                                           {"[N(1),U(N(2))]", "1, -2"},
                                           {"N(\"x#1\")", "x#1"},
                                           {"A(N(1))", "(no tree)"},
                                           {"U(Other())", "(no tree)"},
                                           {"[1,2]", "(no tree)"},
                                           {"\"1\"", "(no tree)"}};
    load_text(trial,
              "context-free syntax S.N = NUMBER S.A = <<S> + <S>> {left} S.M = <<S> * <S>> {left} "
              "S.U = <-<S>> S.I = <if <S> then <S>> S.J = <<S> ^ <S>> S = <(<S>)> {bracket} "
              "context-free priorities S.U > S.M > S.A > S.I lexical syntax NUMBER = [0-9]+ LAYOUT = [\\ ]");
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        expect_printed(trial, CASES[i][0], PRINT_ONE_LINE, CASES[i][1]);
}

static void printing_follows_the_templates(Trial *trial) {
    static const char PROGRAM[] = "let\n"
                                  "  var a := t { x = 1, y = f() }\n"
                                  "  function f() : int =\n"
                                  "    let\n"
                                  "    in\n"
                                  "      (a.x; 2)\n"
                                  "    end\n"
                                  "in\n"
                                  "  b[1] := -1;\n"
                                  "  f()\n"
                                  "end";
    load(trial, "bundled-tiger.sdf3", NULL);
    parse(trial, text_of(PROGRAM));
    const char *found = printed(trial, trial->term, PRINT_LAID_OUT);
    expect(trial, !strcmp(found, PROGRAM), PROGRAM, found);
    expect_printed(trial, "Let([],[Break(),Break()])", PRINT_ONE_LINE, "let in break; break end");
    expect_printed(trial, "[FArg(\"a\",\"b\"),FArg(\"c\",\"d\")]", PRINT_ONE_LINE, "a : b, c : d");
    expect_printed(trial, "Times(Plus(Int(1),Int(2)),Int(3))", PRINT_ONE_LINE, "(1 + 2) * 3");
}

static void run_job(Context *context, void *data) {
    Job *job = data;
    job->trial.context = context;
    job->run(&job->trial);
}

static void check(void **state) {
    Job *job = *state;
    Context *context = context_create();
    bool finished = context_run(context, run_job, job);
    context_print_diagnostics(context, stderr);
    context_destroy(context);
    assert_true(finished);
    assert_int_not_equal(job->trial.checks, 0);
    assert_int_equal(job->trial.failures, 0);
}

static int make_cache(void **state) {
    (void)state;
    return !mkdtemp(cache_folder) || setenv("XDG_CACHE_HOME", cache_folder, 1);
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place) {
    (void)file;
    (void)kind;
    (void)place;
    return remove(path);
}

static int remove_cache(void **state) {
    (void)state;
    return nftw(cache_folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

#define JOB(function)                          \
    {                                          \
#function, check, NULL, NULL, &(Job) { \
            .run = function                    \
        }                                      \
    }

int main(void) {
    const struct CMUnitTest tests[] = {JOB(fixtures),
                                       JOB(spans_leave_out_layout),
                                       JOB(any_sort_can_start),
                                       JOB(an_edited_import_is_noticed),
                                       JOB(a_warning_is_given_every_time),
                                       JOB(printing_brackets_only_where_needed),
                                       JOB(printing_follows_the_templates),
                                       JOB(large_inputs)};
    return cmocka_run_group_tests(tests, make_cache, remove_cache);
}
