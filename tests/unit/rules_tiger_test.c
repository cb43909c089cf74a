// Tiger's static errors, with their exact messages and positions.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "support/rules_harness.h"
#include "term/aterm.h"

#define GRAMMAR "languages/tiger/syntax/tiger.sdf3"
#define TIGER ((RulesSetup){.grammar = GRAMMAR, .status = STATUS_REFUSED})
#define CASE(program, diagnostics) \
    { "languages/tiger/statics/tiger.rules", program, diagnostics }
// The expression is on line 2.
#define WITH_DATA(expression, diagnostics)                                                                 \
    CASE("let type point = {x: int, y: int} type row = array of int var p : point := nil var r := row[1] " \
         "of 0 in\n" expression " end",                                                                    \
         diagnostics)

static void operators(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        TIGER, WITH_DATA("\"a\" < \"b\" & p = nil & nil <> p | r = r", ""),
        CASE("-\"a\" * ()", "p1:2 expected int, but found string\np1:8 expected int, but found no value\n"),
        CASE("004611686018427387903", ""),
        CASE("4611686018427387904 + 99999999999999999999",
             "p1:1 expected an integer from 0 to 4611686018427387903\n"
             "p1:23 expected an integer from 0 to 4611686018427387903\n"),
        CASE("1 = \"a\"", "p1:1 cannot compare int with string\n"),
        CASE("() = ()", "p1:1 cannot compare expressions that have no value\n"),
        WITH_DATA("r = nil", "p2:1 cannot compare row with nil\n"),
        WITH_DATA("p < p", "p2:1 only integers and strings have an order, but found point\n"));
}

static void nil_needs_a_record_type(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        TIGER, WITH_DATA("p := (if 1 then nil else nil); (if 1 then nil else p) = p", ""),
        CASE("nil = nil", "p1:1 nothing here says which record type this nil has\n"),
        CASE("(nil; nil)", "p1:1 nothing here says which record type this nil has\np1:2 nothing here says "
                           "which record type this nil has\n"),
        CASE("let var a := nil in a.x + a end",
             "p1:14 nil does not say which record type `a` has; write `var a : TYPE := nil`\n"),
        WITH_DATA("r := nil", "p2:6 expected row, but found nil\n"));
}

static void control(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        TIGER, CASE("while 1 do let var a := (break; 1) in for i := 0 to (break; 1) do break end", ""),
        CASE("(if 1 then 2 else \"a\") + 1",
             "p1:19 the branches differ: `then` gives int, but `else` gives string\n"),
        CASE("if \"a\" then 2", "p1:4 expected int, but found string\np1:13 an `if` without `else` must give "
                                "no value, but this gives int\n"),
        CASE("while (break; 1) do 2", "p1:21 the body of a loop must give no value, but this gives int\n"),
        CASE("for i := 0 to (break; 1) do ()", "p1:16 `break` must be inside a loop of the same function\n"),
        CASE("while 1 do let function f() = break in end",
             "p1:31 `break` must be inside a loop of the same function\n"),
        CASE("for i := 0 to i do i := 1",
             "p1:15 unknown variable `i`\np1:20 the loop variable `i` cannot be assigned\n"),
        CASE("for i := 0 to 1 do let var i := i in i := 2 end", ""));
}

static void variables_and_functions(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        TIGER,
        CASE("let var a := () var a := a function f() = g() function g() = f() var f := 1 in a := () end",
             ""),
        CASE("let var total := totl in total := totl end",
             "p1:18 unknown variable `totl`\np1:35 unknown variable `totl`; did you mean `total`?\n"),
        CASE("let function f() = g() var a := 0 function g() = () in end", "p1:20 unknown function `g`\n"),
        CASE("print := size", "p1:1 `print` is a function, so it can only be called\np1:10 `size` is a "
                              "function, so it can only be called\n"),
        CASE("let var print := 1 in print(a) end",
             "p1:23 `print` is a variable, so it cannot be called\np1:29 unknown variable `a`\n"),
        CASE("(chr(); concat(1, \"a\"))",
             "p1:2 `chr` takes 1 argument, but is given 0\np1:16 expected string, but found int\n"),
        CASE("let function f(a: int, a: string): int = size(a) in end",
             "p1:24 the parameter `a` is declared twice\np1:16 note: it was first declared here\n"),
        CASE("let function f() = 1 function f(a: int): int = \"a\" in f(1) end",
             "p1:20 `f` has no result type, but its body gives int\np1:31 this group of functions declares "
             "`f` twice\n"
             "p1:14 note: it was first declared here\np1:48 expected int, but found string\n"));
}

static void types(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        TIGER,
        CASE("let type a = b type b = array of a type c = {next: d} type d = c var x := d{next = nil} in "
             "x.next.next := x end",
             ""),
        CASE("let type a = b type b = a var x : b := 1 in x.f := x[0] end",
             "p1:10 `a` leads to a cycle of type names with no record or array in it\n"),
        CASE("let type a = a type b = b in end",
             "p1:10 `a` leads to a cycle of type names with no record or array in it\np1:21 `b` leads to a "
             "cycle of type names with no record or array in it\n"),
        CASE("let type a = b type b = absent type c = array of absent var x := c[1] of 0 in x[0].f end",
             "p1:25 unknown type `absent`\np1:50 unknown type `absent`\n"),
        CASE("let type a = {} var x := a{} type a = {} in x := a{} end",
             "p1:50 expected a, but found another type of that name\n"),
        CASE("let type a = {f: int, f: int} in a{f = 1, f = 2} end",
             "p1:23 the field `f` is declared twice\np1:15 note: it was first declared here\n"));
}

static void records_and_arrays(void **state) {
    (void)state;
    ASSERT_RULES_CASES(
        TIGER,
        WITH_DATA("point{y = 1, x = 2}",
                  "p2:1 point needs the fields {x, y} in that order, but is given {y, x}\n"),
        WITH_DATA("point{x = 1}", "p2:1 point needs the fields {x, y} in that order, but is given {x}\n"),
        WITH_DATA("point{x = \"a\", z = 2}",
                  "p2:11 expected int, but found string\np2:16 point has no field `z`\n"),
        WITH_DATA("row{x = a}; point[1] of 0", "p2:1 `row` is not a record type\np2:9 unknown variable "
                                               "`a`\np2:13 `point` is not an array type\n"),
        WITH_DATA("p[0] + r.x + r[p]", "p2:1 expected an array, but found point\np2:8 expected a record, but "
                                       "found row\np2:16 expected int, but found point\n"),
        WITH_DATA("row[\"a\"] of p",
                  "p2:5 expected int, but found string\np2:13 expected int, but found point\n"));
}

// Each call's type, and how many scopes away its function is.
static void print_calls(Context *context, Buffer *out, const Analysis *analysis, Term *term) {
    Resolution resolution;
    if (term->kind == TERM_APPLICATION && symbol_is(term->symbol, "Call") &&
        analysis_resolve(analysis, context->arena, term->children[0], context_symbol(context, "Var"),
                         &resolution)) {
        aterm_print(context, out, analysis_type_of(analysis, term->children[0]));
        buffer_printf(out, " %u\n", resolution.length);
    }
    for (uint32_t i = 0; i < term->count; i++)
        print_calls(context, out, analysis, term->children[i]);
}

static void what_the_dynamics_are_told(void **state) {
    (void)state;
    ASSERT_RULES_CASES(((RulesSetup){.grammar = GRAMMAR, .inspect = print_calls}),
                       CASE("let type t = int function f(a: t) = while 1 do f(a) var v := size(\"\") in for "
                            "i := 0 to 1 do f(i) end",
                            "FUN([INT()],UNIT()) 1\nBUILTIN([STRING()],INT()) 2\nFUN([INT()],UNIT()) 2\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(operators),
        cmocka_unit_test(nil_needs_a_record_type),
        cmocka_unit_test(control),
        cmocka_unit_test(variables_and_functions),
        cmocka_unit_test(types),
        cmocka_unit_test(records_and_arrays),
        cmocka_unit_test(what_the_dynamics_are_told),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
