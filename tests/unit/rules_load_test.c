// What is said of a `.rules` module that is wrong.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "support/rules_harness.h"

// What follows it is on line 2.
#define START "labels P namespace Var via P* start judgement Exp ok\n"

static void malformed_text(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT, {START "f(x) = \"abc", "", "r2:8 this string is never closed\n"},
        {START "f(x) = \"a{x\"", "", "r2:10 this hole is never closed; write \\{ for a brace\n"},
        {START "f(x) = \"a\\q\"", "", "r2:10 unknown escape; write \\\\ for a backslash\n"},
        {START "f(x) = `", "", "r2:8 this character has no meaning here\n"},
        {START "f(x) = [x", "", "r2:10 expected `]`, but the file ends here\n"},
        {START "f(x) = INT", "",
         "r2:8 write `INT()` for a constructor; a variable starts with a small letter\n"},
        {START "rule\nx ok", "", "r3:1 expected the rule's name, but found `x`\n"},
        {START "rule R x ok --- x < 1", "",
         "r2:17 a conclusion is a declared judgement, or an equation `f(...) = ...`\n"},
        {"imports absent", "", "r1:21 cannot find module `absent`: there is no absent.rules in .\n"});
}

static void malformed_declarations(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT,
        {START "judgement Type ok", "",
         "r2:11 there is already a judgement of this form\nr1:59 note: it is declared here\n"},
        {START "judgement Type <= Type", "", "r2:11 there is already a built-in judgement of this form\n"},
        {START "judgement Scope Exp", "", "r2:17 two positions need a word or a symbol between them\n"},
        {START "judgement A + B", "",
         "r2:13 `+` already has a meaning in this place; choose another word or symbol\n"},
        {START "judgement env |- exp", "",
         "r2:11 a judgement needs a position, named by a capitalised sort, and a word or a symbol\n"},
        {START "judgement A : out B attach B to C", "", "r2:33 the judgement has no position `C`\n"},
        {"\nstart judgement A : B", "", "r2:17 a start judgement has one input: the program\n"},
        {START "namespace Var", "",
         "r2:11 there is already a namespace `Var`\nr1:32 note: it is declared here\n"},
        {START "namespace T via P preferring P < $, $ < P", "", "r2:37 this makes the label order cyclic\n"},
        {START "namespace T via P preferring P < Q", "", "r2:34 the path pattern has no label `Q`\n"},
        {START "context c = x", "", "r2:13 a context starts as a constant, without variables or calls\n"},
        {"judgement Exp ok", "A()", "r1:1 these rules have no `start judgement` to check a program with\n"});
}

static void unknown_names(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT, {START "rule R x okk", "", "r2:10 no judgement has this form; did you mean `ok`?\n"},
        {START "judgement S |- E : T\nrule R s |- e => t", "",
         "r3:15 no judgement has this form: expected `:` here\n"},
        {START "judgement S |- E : T\nrule R s |- e\nrule Q x ok", "",
         "r3:13 no judgement has this form: expected `:` after this\n"},
        {START "judgement subtype(A, B)\nrule R subtipe(x, x) --- x ok", "",
         "r3:8 unknown judgement `subtipe`; did you mean `subtype`?\n"},
        {START "f(x) = lenght(x)", "", "r2:8 unknown function `lenght`; did you mean `length`?\n"},
        {START "rule R new s -Q-> x --- x ok", "", "r2:15 undeclared label `Q`\n"},
        {START "rule R declare Vars x in x --- x ok", "",
         "r2:16 undeclared namespace `Vars`; did you mean `Var`?\n"},
        {START "context loop = 0 rule R with lop = 1: x ok --- x ok", "",
         "r2:30 undeclared context `lop`; did you mean `loop`?\n"});
}

static void arities(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT,
        {START "f(x) = f(x, x)\ng(x) = min(x)", "",
         "r2:8 `f` takes 1 argument, but here it has 2\nr3:8 `min` takes 2 arguments, but here it has 1\n"},
        {START "f(x) = 1\nf(x, y) = 2", "", "r3:1 `f` takes 1 argument, but here it has 2\n"},
        {START "show(x, y) = x", "", "r2:1 `show` takes 1 argument, but here it has 2\n"});
}

static void variables_get_values_before_they_are_used(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT,
        {START "f(body) = [bdy, bdy]", "", "r2:12 unbound variable `bdy`; did you mean `body`?\n"},
        {START "rule R y ok  y = x --- x ok", "", "r2:8 unbound variable `y`\n"},
        {START "rule R y = z --- x ok", "", "r2:12 unbound variable `z`\n"},
        {START "rule R y = x else error \"{y}\" --- x ok", "", "r2:27 unbound variable `y`\n"},
        {START "rule R for y in x: y ok  y ok --- x ok", "", "r2:26 unbound variable `y`\n"},
        {START "rule R not y = x  y ok --- x ok", "", "r2:19 unbound variable `y`\n"},
        {START "rule R _ ok --- x ok", "", "r2:8 `_` has no value to give here; `fresh` makes an unknown\n"},
        {START "rule R new x --- x ok", "", "r2:12 `x` already has a value\n"},
        {START "f(n + 1) = 0", "",
         "r2:3 a pattern cannot compute; bind a variable here, and test it in a premise\n"});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(malformed_text),
        cmocka_unit_test(malformed_declarations),
        cmocka_unit_test(unknown_names),
        cmocka_unit_test(arities),
        cmocka_unit_test(variables_get_values_before_they_are_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
