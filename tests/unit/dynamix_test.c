// Each case is a definition and a program. The result is run on the reference machine, or is a diagnostic.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/file.h"
#include "dynamix/dynamix.h"
#include "roger/reference.h"
#include "roger/text.h"
#include "rules/rules.h"
#include "syntax/syntax.h"
#include "term/aterm.h"

typedef struct Case {
    const char *name;
    const char *module;  // all but its header
    const char *tree;    // the program, as an ATerm
    const char *program; // or in Tiger, for the sake of its scope graph and types
    const char *prints;
    const char *emits; // part of the Roger
    const char *says;  // part of the first diagnostic, or of the fault
    const char *at;    // the text that the first diagnostic points at
    const char *about; // the text that the last note points at
    int status;
} Case;

enum { MOST_OUTPUT = 4096, LONG = 20000 };

typedef struct Outcome {
    const Case *test;
    int status;
    char printed[MOST_OUTPUT];
    char said[MOST_OUTPUT];
    const char *roger;
    const char *at;
    const char *about;
} Outcome;

static void read_back(FILE *file, char *contents) {
    rewind(file);
    contents[fread(contents, 1, MOST_OUTPUT - 1, file)] = '\0';
    fclose(file);
}

static void run(Context *context, const RogerProgram *program, Outcome *outcome) {
    Buffer roger = {.arena = context->arena};
    roger_print(context, &roger, program);
    outcome->roger = buffer_string(&roger);
    FILE *output = tmpfile();
    RuntimeOptions options = runtime_default_options();
    options.output = fileno(output);
    options.errors = tmpfile();
    outcome->status = reference_run(context, program, &options);
    read_back(output, outcome->printed);
    read_back(options.errors, outcome->said);
}

static void record_diagnostics(Context *context, Outcome *outcome) {
    outcome->status = (int)context->status;
    if (!context->diagnostics.count)
        return;
    const Diagnostic *first = context->diagnostics.items;
    (void)snprintf(outcome->said, MOST_OUTPUT, "%s", first->message);
    outcome->at = text_to_string(context->arena, context_text_of(context, first->span));
    outcome->about =
        text_to_string(context->arena, context_text_of(context, VECTOR_LAST(&context->diagnostics).span));
}

static const Source *load(Context *context, const char *path) {
    return file_load_source(context, path, STATUS_UNREADABLE, NO_SPAN);
}

static Term *read_program(Context *context, const Case *test, const SearchPath *path, Analysis **analysis) {
    Arena *arena = context->arena;
    if (!test->program)
        return aterm_read(context, arena,
                          context_add_source(context, "tree", text_of(test->tree ? test->tree : "Main()")));
    Syntax *syntax = syntax_load(context, arena, load(context, "languages/tiger/syntax/tiger.sdf3"), path,
                                 context_symbol(context, "Program"), NO_SPAN);
    RuleSet *statics =
        rules_load(context, arena, load(context, "languages/tiger/statics/tiger.rules"), path, NULL);
    const Source *source = context_add_source(context, "program", text_of(test->program));
    Term *tree = syntax && statics ? syntax_parse(context, arena, syntax, source) : NULL;
    *analysis = tree ? rules_analyse(context, arena, statics, tree) : NULL;
    return *analysis ? tree : NULL;
}

static void attempt(Context *context, void *data) {
    Outcome *outcome = data;
    Arena *arena = context->arena;
    SearchPath path = {0};
    VECTOR_PUSH(arena, &path, "library");
    VECTOR_PUSH(arena, &path, "languages/tiger");
    const char *text = string_format(arena, "module test\n%s", outcome->test->module);
    const Source *source = context_add_source(context, "tests/fixtures/dynamix/test.dnx", text_of(text));
    Dynamix *dynamix = dynamix_load(context, arena, source, &path);
    Analysis *analysis = NULL;
    Term *tree = dynamix ? read_program(context, outcome->test, &path, &analysis) : NULL;
    RogerProgram *program = tree ? dynamix_compile(context, arena, dynamix, tree, analysis, false) : NULL;
    // What compiles here has no fault for the checker to find either.
    if (program)
        assert_true(dynamix_check(context, dynamix, &(DynamixSetting){.is_semantics = true}, false));
    if (program && !context->diagnostics.count)
        run(context, program, outcome);
    else
        record_diagnostics(context, outcome);
}

static void assert_contains(const char *whole, const char *part) {
    if (part && !strstr(whole, part))
        fail_msg("expected `%s` in:\n%s", part, whole);
}

static void check(const Case *test) {
    Context *context = context_create();
    Outcome outcome = {.test = test, .roger = "", .at = "", .about = ""};
    assert_true(context_run(context, attempt, &outcome));
    if (outcome.status != test->status)
        fail_msg("status %d, not %d: %s", outcome.status, test->status, outcome.said);
    assert_string_equal(outcome.printed, test->prints ? test->prints : "");
    assert_contains(outcome.roger, test->emits);
    assert_contains(outcome.said, test->says);
    if (test->at)
        assert_string_equal(outcome.at, test->at);
    if (test->about)
        assert_string_equal(outcome.about, test->about);
    context_destroy(context);
}

#define MAIN(body) "rules eval(program) = " body "; exit(int(0))\n"
#define SAY "say(n) = write-int(int(n)); return(int(n))\n"
#define CALCULATOR "imports calculator\n"
#define TIGER "imports dynamics/tiger\n"
#define BROKEN .status = STATUS_DEFINITION

// Rules about the parameters a, b and c of a Tiger function.
#define WITH_PARAMETERS(body)                                                                           \
    "rules eval(Mod(Let([FunDecs([ProcDec(_, [FArg(a, _), FArg(b, _), FArg(c, _)], _)])], _))) = " body \
    "; exit(int(0))\n"                                                                                  \
    "slot(name) = show(resolve(name, \"Var\"))\n"                                                       \
    "show([index]) = write-int(int(index))\n",                                                          \
        .program = "let function f(a: int, b: int, c: int) = () in end"

static const Case CASES[] = {
#include "dynamix_cases.def"
};

static void check_case(void **state) {
    check(*state);
}

static void check_repeated(const char *start, const char *opening, const char *middle, const char *closing,
                           const char *end, const char *prints) {
    char *tree = test_malloc(LONG * (strlen(opening) + strlen(closing)) + MOST_OUTPUT);
    char *next = stpcpy(tree, start);
    for (int i = 0; i < LONG; i++)
        next = stpcpy(next, opening);
    next = stpcpy(next, middle);
    for (int i = 0; i < LONG; i++)
        next = stpcpy(next, closing);
    stpcpy(next, end);
    check(&(Case){.module = CALCULATOR, .tree = tree, .prints = prints});
    test_free(tree);
}

static void long_lists_and_deep_trees(void **state) {
    (void)state;
    check_repeated("Main(Do([", "Called(Num(1)),", "Num(7)", "", "]))", "7");
    check_repeated("Main(", "Add(Num(1),", "Num(0)", ")", ")", "20000");
    check_repeated("Main(", "Div(Num(1),", "Called(Num(1))", ")", ")", "1");
    check_repeated("Main(", "Zero(Num(0),", "Num(5)", ",Num(6))", ")", "5");
}

// Paths of every length, to several slots, read and written.
static void long_paths(void **state) {
    (void)state;
    enum { DEPTH = 100 };
    char program[4 * MOST_OUTPUT] = "let function one(): int = 1 function two(): int = 2 var sum := 0";
    char *next = program + strlen(program);
    for (int i = 1; i <= DEPTH; i++)
        next += sprintf(next, " var v%d := (sum := sum + two() * %d - one(); %d)", i, i, i);
    next = stpcpy(next, " in sum");
    for (int i = 1; i <= DEPTH; i++)
        next += sprintf(next, " + v%d", i);
    stpcpy(next, " end");
    check(&(Case){.module = TIGER, .program = program, .prints = "15050"});
}

int main(void) {
    struct CMUnitTest tests[COUNT_OF(CASES) + 2] = {cmocka_unit_test(long_lists_and_deep_trees),
                                                    cmocka_unit_test(long_paths)};
    for (size_t i = 0; i < COUNT_OF(CASES); i++)
        tests[i + 2] = (struct CMUnitTest){CASES[i].name, check_case, .initial_state = (void *)&CASES[i]};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
