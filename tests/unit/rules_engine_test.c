// Running rules: choice, unification, waiting, built-ins, and what is said when they fail.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "support/rules_harness.h"
#include "term/aterm.h"

#define START "start judgement Exp ok\n"
// Reports the value of an expression.
#define VALUE_OF(expression, value) \
    { START "rule R error \"{" expression "}\" --- x ok", "A()", "p1:1 " value "\n" }
#define INFERENCE "tests/fixtures/rules/inference.rules"
#define OVERLOADING "tests/fixtures/rules/overloading.rules"

static void built_ins(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT,
        VALUE_OF("[1 + 2 * 3 - 4, -7 / 2, -7 % 2, min(1, 2), max(1, 2)]", "3, -3, -1, 1, 2"),
        VALUE_OF("(reverse([1] ++ [2, 3]), length([x]), nth([4, 5], 1), last([6, 7]))",
                 "([3, 2, 1], 1, 5, 7)"),
        VALUE_OF("[\"a\" ++ \"b\", length(\"abc\"), substring(\"abc\", 1, 2), integer(\"-12\") + 1]",
                 "ab, 3, bc, -11"),
        VALUE_OF("lookup(2, [(1, A()), (2, B([]))])", "B([])"),
        {START
         "rule R 1 < 2  2 <= 2  \"b\" > \"a\"  2 >= 2  1 != 2  2 in [1, 2]  not 2 < 2  not 3 in [] --- x ok",
         "A()", ""},
        {START "rule R n = integer(x) else error \"no number\" --- x ok", "\"92x\"", "p1:1 no number\n"},
        {START "rule R n = 1 / 0 --- x ok", "A()",
         "p1:1 `1 / 0` has no value\nr2:12 note: rule `R` requires it here\n"});
}

static void built_ins_on_trees(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT, VALUE_OF("outermost([\"A\", \"B\"], C(A(B()), [D(), B()]))", "A(B()), B()"),
        VALUE_OF("substitute(F(A(), [B(1), B(2)]), [A(), B(2)], [B(2), 3])", "F(B(2), [B(1), 3])"),
        {START "rule R error \"here\" at between(b, c) --- F(a, b, c) ok", "F(A(),B(),C())", "p1:7 here\n"});
}

// Reports the value of an expression after some premises.
#define VALUE_AFTER(premises, expression, value) \
    { START "rule R { " premises " } error \"{" expression "}\" --- x ok", "A()", "p1:1 " value "\n" }

static void levels_atoms_and_notes(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT,
        VALUE_AFTER("fresh a  t = atom()  fresh b, c", "(a, b, c, unknowns-since(t, F(c, a, b, c)))",
                    "('a, 'b, 'c, ['c, 'b])"),
        VALUE_AFTER("fresh a  t = atom()  fresh b, c  a = F(b)", "(b, c, unknowns-since(t, (b, c)))",
                    "('a, 'b, ['b])"),
        VALUE_AFTER("fresh a  t = atom()  fresh b  not { a = F(b)  1 = 2 }", "length(unknowns-since(t, b))",
                    "1"),
        VALUE_AFTER("fresh a  t = atom()  fresh b, c  not a = F(t)  b = t  a = F(c)  not c = t",
                    "length(unknowns(a))", "1"),
        VALUE_AFTER("fresh a, b  note(a, K()) = 1  note(b, L()) = 2  a = b", "(note(b, K()), note(a, L()))",
                    "(1, 2)"),
        VALUE_AFTER("fresh a, b  note(a, K()) = 1  note(b, K()) = 2  not a = b  a = 3",
                    "(notes(a), notes(b))", "([], [(K(), 2)])"),
        VALUE_AFTER("fresh a  t = atom()  fresh b, c  note(b, K()) = F(c)  b = a",
                    "length(unknowns-since(t, c))", "0"),
        VALUE_AFTER("fresh a, b  not note(a, K()) = F(a)  note(b, K()) = F(a)  not a = b", "unknowns(b)",
                    "'a, 'b"));
}

static void rules_are_tried_in_order_and_undone(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT,
        {START "sign(n) = \"minus\" where n < 0\nsign(0) = \"zero\"\nsign(_) = \"plus\"\nrule "
               "R for n in ns: error \"{sign(n)}\" --- ns ok",
         "[-1,0,1]", "p1:2 minus\np1:5 zero\np1:7 plus\n"},
        {START "namespace V judgement S , T tried\nrule A declare V \"x\" in s  t = 1  error "
               "\"undone\"  1 = 2 --- s, t tried\n"
               "rule B declare V \"x\" in s  t = 2 --- s, t tried\nrule R new s  fresh t  s, "
               "t tried  t = 2 --- x ok",
         "A()", ""},
        {START "f(_) = 1 where { y = g(0)  y > 0  1 = 2 }\nf(_) = 2\ng(_) = 0 where error \"undone\"\n"
               "h(x) = y where y = f(x)\nh(_) = 3\nrule R error \"{h(0)}\" --- x ok",
         "A()", "p1:1 2\n"},
        {"tests/fixtures/rules/precedence/main.rules", "[A(),B(),C()]",
         "p1:2 main\np1:6 extension\np1:10 base\n"});
}

static void a_failure_goes_to_the_nearest_message(void **state) {
    (void)state;
    static const char CONSTANT[] = START "value(N(n)) = n\nvalue(Add(a, b)) = value(a) + value(b)\n"
                                         "rule R n = value(e) else error \"`{e}` is not constant\" at e  n > "
                                         "0 else error \"{n} is too small\" --- Size(e) ok";
    static const char TYPED[] = START "judgement Exp : out Type\nrule N N() : INT()  rule S S() : "
                                      "STRING()\nrule Neg e : INT() --- Neg(e) : INT()\n"
                                      "rule R e : STRING() else error \"not a string\" --- e ok";
    ASSERT_RULES_CASES(PROGRAM_AT_FAULT, {CONSTANT, "Size(Add(N(1),N(2)))", ""},
                       {CONSTANT, "Size(Add(N(1),N(-2)))", "p1:1 -1 is too small\n"},
                       {CONSTANT, "Size(Add(N(1),X()))", "p1:6 `Add(N(1),X())` is not constant\n"},
                       {TYPED, "Neg(S())", "p1:1 not a string\np1:5 expected INT(), but found STRING()\n"},
                       {START "judgement A <: B\nrule R INT() <: BOOL() --- x ok", "A()",
                        "p1:1 `INT() <: BOOL()` does not hold\nr3:8 note: rule `R` requires it here\n"});
}

static void iteration_and_contexts(void **state) {
    (void)state;
    static const char SUMS[] = START "rule R for a in as, b in bs, c in cs { c = a + b } else error "
                                     "\"lengths\"  error \"{cs}\" --- (as, bs) ok";
    static const char DEPTH[] = START "context depth = 0\nrule In with depth = depth + 1: e ok  e ok --- "
                                      "In(e) ok\nrule Leaf error \"{depth}\" --- Leaf() ok";
    ASSERT_RULES_CASES(PROGRAM_AT_FAULT, {SUMS, "([1,2],[10,20])", "p1:1 11, 22\n"},
                       {SUMS, "([1,2],[10])", "p1:1 lengths\n"},
                       {DEPTH, "In(In(Leaf()))", "p1:7 2\np1:7 1\np1:7 0\n"});
}

static void print_type(Context *context, Buffer *out, const Analysis *analysis, Term *program) {
    aterm_print(context, out, analysis_type_of(analysis, program));
}

static void types_are_inferred(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        ((RulesSetup){.inspect = print_type, .status = STATUS_REFUSED}),
        {INFERENCE, "Lambda(\"f\",Add(Apply(Var(\"f\"),True()),Int(1)))", "FUN(FUN(BOOL(),INT()),INT())"},
        {INFERENCE, "Apply(Lambda(\"x\",Add(Var(\"x\"),Var(\"x\"))),Real(1))", "REAL()"},
        {INFERENCE, "Apply(Lambda(\"x\",Add(Var(\"x\"),Var(\"x\"))),True())",
         "p1:18 cannot add values of type bool\n"},
        {INFERENCE, "Lambda(\"x\",Apply(Var(\"x\"),Var(\"x\")))", "p1:18 expected 'a -> 'b, but found 'a\n"},
        {INFERENCE, "Add(Int(1),Lambda(\"f\",Apply(Var(\"f\"),Int(1))))",
         "p1:12 expected int, but found (int -> 'a) -> 'a\n"},
        {INFERENCE, "Add(Apply(Var(\"g\"),Int(1)),Var(\"h\"))",
         "p1:15 unknown variable `g`\np1:32 unknown variable `h`\n"});
}

static void premises_wait_for_unknowns(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT,
        {START "rule R fresh a  b = a + 1  c = b * 2  a = 4  error \"{c}\" --- x ok", "A()", "p1:1 10\n"},
        {START "rule R fresh a, b  a != b else error \"same\"  b = a --- x ok", "A()", "p1:1 same\n"},
        {START "f(n) = \"small\" where n < 3\nf(_) = \"large\"\nrule R fresh a  s = f(a)  a = 5  error "
               "\"{s}\" --- x ok",
         "A()", "p1:1 large\n"},
        {START "rule R fresh l  for n in l: n > 0 else error \"{n}\"  l = [1, 0] --- x ok", "A()",
         "p1:1 0\n"},
        {START
         "rule R fresh t  known t else error \"cannot tell\"  known t else error \"again\"  t > 0 --- x ok",
         "A()", "p1:1 cannot tell\n"});
}

static void the_nearest_overload_is_blamed(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        PROGRAM_AT_FAULT, {OVERLOADING, "Add(I(),Add(I(),R()))", ""},
        {OVERLOADING, "Add(Add(I(),S()),I())", "p1:13 expected int, but found string\n"},
        {OVERLOADING, "Add(S(),Add(Add(S(),I()),S()))", "p1:21 expected string, but found int\n"});
}

static void overloads_share_their_premises(void **state) {
    (void)state;
    enum { LENGTH = 100 };
    static const char *const CHAINS[][4] = {
        {"Add(", "S()", ",S())", ""},
        {"Add(I(),", "R()", ")", ""},
        {"Add(", "Add(S(),I())", ",S())", "p1:409 expected string, but found int\n"}};
    for (size_t i = 0; i < COUNT_OF(CHAINS); i++) {
        char program[16 * LENGTH];
        char *end = program;
        for (int j = 0; j <= 2 * LENGTH; j++)
            end = stpcpy(end, CHAINS[i][j < LENGTH ? 0 : j == LENGTH ? 1 : 2]);
        ASSERT_RULES_CASES(PROGRAM_AT_FAULT, {OVERLOADING, program, CHAINS[i][3]});
    }
}

static void faults_of_the_definition(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        RULES_AT_FAULT,
        {OVERLOADING, "Add(I(),\nMul(I(),I()))",
         "r4:17 this judgement has no rule for `Mul` with 2 arguments\np2:1 note: while checking this\n"},
        {START "rule R A(1) ok", "A(2)",
         "r1:29 no rule of this judgement matches `A(2)`\np1:1 note: while checking this\n"},
        {START "f(1) = 1\nrule R y = f(2) --- x ok", "A()",
         "r2:1 no equation matches `f(2)`\np1:1 note: while checking this\n"},
        {START "rule R y = x + 1 --- x ok", "A()",
         "r2:12 this needs an integer, but was given A()\np1:1 note: while checking this\n"},
        {START "f(x) = 1 where x > 0\nf(_) = 2\nrule R y = f(x) --- x ok", "A()",
         "r2:16 this needs an integer or a string, but was given A()\np1:1 note: while checking this\n"},
        {START "rule R fresh n  n > 0 --- x ok", "A()",
         "r2:17 this waits for an unknown that nothing determines\np1:1 note: while checking this\n"},
        {START "rule R fresh n  n > 0  n = 0 --- x ok\nrule Q x ok", "A()",
         "r2:17 this premise had to wait for an unknown, and failed when it was too late to try another "
         "rule\np1:1 note: while checking this\n"});
}

static void rules_that_do_not_end(void **state) {
    (void)state;
    ASSERT_RULES_CASES(RULES_AT_FAULT,
                       {START "rule Again x ok --- x ok", "A()",
                        "r2:12 rule `Again` does not seem to end: this premise leads back to itself again "
                        "and again\np1:1 note: while checking this\n"},
                       {START "grow(s) = grow(s ++ s)\nrule R y = grow(\"a\") --- x ok", "A()",
                        "r2:16 function `grow` does not seem to end: it has taken far more steps than the "
                        "program's size explains\np1:1 note: while checking this\n"},
                       {START "show(t) = \"<{t}>\"\nrule R error \"{T()}\" --- x ok", "A()",
                        "r2:1 function `show` does not seem to end: this premise leads back to itself again "
                        "and again\np1:1 note: while checking this\n"});
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(built_ins),
        cmocka_unit_test(built_ins_on_trees),
        cmocka_unit_test(levels_atoms_and_notes),
        cmocka_unit_test(rules_are_tried_in_order_and_undone),
        cmocka_unit_test(a_failure_goes_to_the_nearest_message),
        cmocka_unit_test(iteration_and_contexts),
        cmocka_unit_test(types_are_inferred),
        cmocka_unit_test(premises_wait_for_unknowns),
        cmocka_unit_test(the_nearest_overload_is_blamed),
        cmocka_unit_test(overloads_share_their_premises),
        cmocka_unit_test(faults_of_the_definition),
        cmocka_unit_test(rules_that_do_not_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
