// Scope graphs: resolution, and what later stages see of it.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "support/rules_harness.h"

#define MODULES "tests/fixtures/rules/modules.rules"
// The premises are on line 3.
#define RULE(premises) "labels P I namespace V via P* start judgement Exp ok\nrule R\n" premises " --- x ok"
// The scopes a -P-> b -I-> c -P-> d, and a -I-> e, each declare `x` with their own name.
#define FINDS(policy, outcome)                                                                          \
    {                                                                                                   \
        RULE("new d  new c -P-> d  new b -I-> c  new e  new a -P-> b -I-> e"                            \
             "  for (s, n) in [(a, \"a\"), (b, \"b\"), (c, \"c\"), (d, \"d\"), (e, \"e\")]: declare V " \
             "\"x\" : n in s"                                                                           \
             "  resolve V \"x\" : found from a via " policy "\n error \"{found}\""),                    \
            "A()", "p1:1 " outcome "\n"                                                                 \
    }

static void paths_and_orders(void **state) {
    (void)state;
    ASSERT_RULES_CASES(PROGRAM_AT_FAULT, FINDS("()", "a"), FINDS("P*", "a"), FINDS("P+", "b"),
                       FINDS("P I", "c"), FINDS("P? I P", "d"), FINDS("I I", "unknown name `x`"),
                       FINDS("P|I", "the name `x` is ambiguous"), FINDS("P|I preferring I < P", "e"),
                       FINDS("P P+|I", "e"), FINDS("P* preferring P < $", "b"),
                       FINDS("(P|I)* preferring P < I < $", "d"));
}

static void imports(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT,
        {MODULES, "[Def(\"x\",1),Module(\"a\",[Import(\"b\"),Use(\"x\",2)]),Module(\"b\",[Def(\"x\",2)])]",
         ""},
        {MODULES,
         "[Module(\"a\",[Import(\"b\"),Use(\"x\",1)]),Module(\"b\",[Import(\"a\"),Import(\"b\")]),Def(\"x\","
         "1)]",
         ""},
        {MODULES,
         "[Module(\"a\",[Import(\"b\"),Import(\"c\"),Use(\"x\",1)]),Module(\"b\",[Import(\"c\")]),Module("
         "\"c\",[Def(\"x\",1)])]",
         ""},
        {MODULES,
         "[Module(\"a\",[Import(\"a\"),Def(\"size\",1),\nUse(\"sise\",1)]),Def(\"sine\",1),Module(\"b\",[Def("
         "\"sis\",1)])]",
         "p2:5 unknown variable `sise`; did you mean `size`?\n"},
        {MODULES,
         "[Module(\"a\",[Import(\"b\"),Import(\"c\"),\nUse(\"x\",1)]),Module(\"b\",[\nDef(\"x\",1)]),Module("
         "\"c\",[\nDef(\"x\",2)])]",
         "p2:5 the variable `x` is ambiguous\np3:5 note: it could be this one\np4:5 note: or this one\n"});
}

static void errors_do_not_cascade(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT,
        {MODULES, "[Module(\"a\",[Import(\"absent\"),Use(\"x\",1)])]", "p1:21 unknown module `absent`\n"},
        {MODULES, "[Def(\"x\",1),\nDef(\"x\",2),Use(\"x\",2)]",
         "p2:5 the variable `x` is declared twice\np1:6 note: it was first declared here\n"});
}

#define TOO_EARLY(query, latecomer)                                                                       \
    "r" query " this query was answered before its scopes were complete\n"                                \
    "r" latecomer " note: this premise ran later, and changes the answer; make it run first\np1:1 note: " \
    "while checking this\n"

static void a_query_that_came_too_early_is_blamed(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT,
        {RULE("new s\nresolve V x from s\ndeclare V x in s"), "\"x\"", TOO_EARLY("4:1", "5:1")},
        {RULE("new p  new s -P-> p  declare V x in p\nresolve V x from s\ndeclare V x in s"), "\"x\"",
         TOO_EARLY("4:1", "5:1")},
        {RULE("new p  new s  declare V x in p\nnot resolve V x from s\ns -P-> p"), "\"x\"",
         TOO_EARLY("4:5", "5:1")},
        {RULE("new p  new q  new s -P-> p  declare V x in p  declare V x in q\nresolve V x from s\ns -P-> q"),
         "\"x\"", TOO_EARLY("4:1", "5:1")},
        {RULE("new s\nmembers V of s -> ds\ndeclare V x in s"), "\"x\"", TOO_EARLY("4:1", "5:1")},
        {RULE("new p  new s -P-> p  declare V x in s  resolve V x from s  declare V x in p  declare V \"y\" "
              "in s"),
         "\"x\"", ""});
}

static void queries_of_rules_that_were_given_up(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT,
        {RULE("new s  y = f(s, x)\ndeclare V x in s") "\nf(s, x) = 1 where resolve V x from s\nf(_, _) = 2",
         "\"x\"", TOO_EARLY("5:19", "4:1")},
        {RULE("new s  not { declare V x in s  resolve V x from s  1 = 2 }  declare V x in s"), "\"x\"", ""});
}

// `deep` is a hundred scopes below `middle`, and that a hundred below `top`: far enough for shortcuts.
#define CHAIN(premises)                                                             \
    RULE("new top  middle = below(top, 100)  deep = below(middle, 100)\n" premises) \
    "\nbelow(s, 0) = s\nbelow(s, n) = below(t, n - 1) where new t -P-> s"

static void print_graph(Context *context, Buffer *out, const Analysis *analysis, Term *program) {
    (void)program;
    analysis_print(context, out, analysis);
}

static void print_path_length(Context *context, Buffer *out, const Analysis *analysis, Term *program) {
    Resolution resolution = {0};
    Term *name = term_at(context->arena, term_string(context->arena, context_symbol(context, "y")), program);
    analysis_resolve(analysis, context->arena, name, context_symbol(context, "V"), &resolution);
    buffer_printf(out, "%u", resolution.length);
}

static void shortcuts_follow_changes(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        ((RulesSetup){.inspect = print_path_length}),
        {CHAIN("declare V \"y\" in top  resolve V \"y\"@x from deep"), "A()", "200"},
        {CHAIN("declare V \"y\" in top  declare V \"y\" in middle  resolve V \"y\"@x from deep"), "A()",
         "100"},
        {CHAIN("not resolve V \"z\" from deep  declare V \"y\" in middle  resolve V \"y\"@x from deep"),
         "A()", "100"},
        {CHAIN("not resolve V \"z\" from deep  new side  middle -P-> side  declare V \"y\" in side  resolve "
               "V \"y\"@x from deep"),
         "A()", "101"});
}

static void the_graph_as_text(void **state) {
    (void)state;
    ASSERT_RULES_CASES(((RulesSetup){.inspect = print_graph}),
                       {RULE("[a, b, c] = x  new p  new s -P-> p  declare V b : T(s) in p  declare V a in p  "
                             "resolve V c from s"),
                        "[\"a\",\"b\",\n\"b\"]",
                        "scope #0 at 1:1\n  declares V a at 1:2\n  declares V b at 1:6 : T(#1)\nscope #1 at "
                        "1:1 -P-> #0\nreference V b at 2:1 from #1 via P to #0\n"});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_and_orders),
        cmocka_unit_test(imports),
        cmocka_unit_test(errors_do_not_cascade),
        cmocka_unit_test(a_query_that_came_too_early_is_blamed),
        cmocka_unit_test(queries_of_rules_that_were_given_up),
        cmocka_unit_test(shortcuts_follow_changes),
        cmocka_unit_test(the_graph_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
