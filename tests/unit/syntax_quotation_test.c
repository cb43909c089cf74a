// Quotations with holes. Here a hole is `$`, a letter, then perhaps `*` or `?`, then perhaps `:Sort`.
#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "syntax/quotation.h"
#include "term/aterm.h"

static const char GRAMMAR[] = "module g\n"
                              "context-free start-symbols Program\n"
                              "context-free syntax\n"
                              "  Program.Program = Stmt\n"
                              "  Stmt.While = <while <Exp> do <{Stmt \";\"}+> od>\n"
                              "  Stmt.Assign = <<ID> := <Exp>>\n"
                              "  Stmt.Return = <return <Exp?>>\n"
                              "  Stmt.Do = Exp\n"
                              "  Exp.Var = ID {prefer}\n"
                              "  Exp.Int = INT\n"
                              "  Exp.Add = <<Exp> + <Exp>> {left}\n"
                              "  Exp.Mul = <<Exp> * <Exp>> {left}\n"
                              "  Exp.Join = <<Exp> ^ <Exp>>\n"
                              "  Exp.Call = <<ID>(<{Exp \",\"}*>)>\n"
                              "  Exp = <(<Exp>)> {bracket}\n"
                              "  Pattern.Any = <_>\n"
                              "  Pattern.Number = INT\n"
                              "context-free priorities Exp.Mul > Exp.Add\n"
                              "lexical syntax\n"
                              "  ID = [a-z]+\n"
                              "  ID = \"return\" {reject}\n"
                              "  INT = [0-9]+\n"
                              "  LAYOUT = [\\ \\n]\n"
                              "lexical restrictions\n"
                              "  ID -/- [a-z\\$]\n"
                              "  INT -/- [0-9]\n"
                              "context-free restrictions LAYOUT? -/- [\\ \\n]\n";

typedef struct Case {
    const char *sort;
    const char *text;
    const char *result; // the term, or the start of `column: message`
} Case;

static const Case CASES[] = {
    {NULL, "while $e do $s od", "While(\"$e\",[\"$s\"])"},
    {NULL, "while $e do $s*; x := 1; $t* od", "While(\"$e\",[\"$s*\",Assign(\"x\",Int(\"1\")),\"$t*\"])"},
    {NULL, "$a + $b * $c", "Add(\"$a\",Mul(\"$b\",\"$c\"))"},
    {NULL, "$a+$b+$c", "Add(Add(\"$a\",\"$b\"),\"$c\")"},
    {NULL, "$a:ID + $n:INT", "Add(Var(\"$a:ID\"),Int(\"$n:INT\"))"},
    {NULL, "$x := $e", "Assign(\"$x\",\"$e\")"},
    {NULL, "$f($a)", "Call(\"$f\",[\"$a\"])"},
    {NULL, "f($a*)", "Call(\"f\",[\"$a*\"])"},
    {NULL, "f($a*:Exp, 1)", "Call(\"f\",[\"$a*:Exp\",Int(\"1\")])"},
    {NULL, "return$e", "Return(Some(\"$e\"))"},
    {NULL, "return $e?", "Return(\"$e?\")"},
    {NULL, " x ", "Var(\"x\")"},
    {NULL, "$x", "\"$x\""},
    {NULL, "_", "Any()"},
    {"Stmt", "$e:Exp", "Do(\"$e:Exp\")"},
    {"Program", "x", "Program(Do(Var(\"x\")))"},
    {"Pattern", "1", "Number(\"1\")"},
    {"ID", "x", "\"x\""},
    {NULL, "1", "3: this quoted text is ambiguous; give the sort"},
    {NULL, "$a ^ $b ^ $c", "3: this quoted text is ambiguous"},
    {"Exp", "1 +", "6: expected ID, INT or `(`, but the quotation ends here"},
    {"Exp", "", "3: expected ID, INT or `(`, but the quotation ends here"},
    {"Exp", "1 + $s:Stmt", "7: expected ID, INT or `(`, but found `$s:Stmt`"},
    {"Exp", "1 + $e*", "7: expected ID, INT or `(`, but found `$e*`"},
    {"Expr", "1", "3: the grammar has no sort `Expr`; did you mean `Exp`?"},
    {NULL, "1 + $e:Thing", "7: the grammar has no sort `Thing`"},
};

static Hole read_hole(Context *context, const Source *source, uint32_t start) {
    const char *bytes = source->bytes;
    uint32_t end = start + 2;
    Hole hole = {.kind = bytes[end] == '*' ? HOLE_RUN : bytes[end] == '?' ? HOLE_OPTION : HOLE_TREE};
    end += hole.kind != HOLE_TREE;
    if (bytes[end] == ':') {
        uint32_t name = ++end;
        while (isalpha((unsigned char)bytes[end]))
            end++;
        hole.sort = context_intern(context, (Text){bytes + name, end - name});
    }
    hole.span = (Span){source->id, start, end};
    hole.term = term_string(context->arena, context_intern(context, context_text_of(context, hole.span)));
    return hole;
}

static const char *outcome(Context *context, const Syntax *syntax, const Case *test) {
    Arena *arena = context->arena;
    const Source *source =
        context_add_source(context, "q.rules", text_of(string_format(arena, "[|%s|] more", test->text)));
    Quotation quotation = {.span = {source->id, 2, 2 + (uint32_t)strlen(test->text)},
                           .sort = test->sort ? context_symbol(context, test->sort) : NULL};
    for (uint32_t i = 0; i < source->length; i++)
        if (source->bytes[i] == '$')
            VECTOR_PUSH(arena, &quotation.holes, read_hole(context, source, i));
    context->diagnostics.count = 0;
    const Term *term = syntax_parse_quotation(context, arena, syntax, &quotation);
    if (term)
        return aterm_abbreviate(context, term, 1000);
    const Diagnostic *error = context->diagnostics.items;
    return string_format(arena, "%u: %s", error->span.start + 1, error->message);
}

static void check_cases(Context *context, void *failures) {
    const Syntax *syntax =
        syntax_load(context, context->arena, context_add_source(context, "g.sdf3", text_of(GRAMMAR)), NULL,
                    NULL, NO_SPAN);
    if (!syntax)
        context_abandon(context);
    for (const Case *test = CASES; test < CASES + COUNT_OF(CASES); test++) {
        const char *found = outcome(context, syntax, test);
        if (strncmp(found, test->result, strlen(test->result)) != 0) {
            (void)fprintf(stderr, "`%s` gives %s, not %s\n", test->text, found, test->result);
            ++*(unsigned *)failures;
        }
    }
}

static void test_quotations(void **state) {
    (void)state;
    Context *context = context_create();
    unsigned failures = 0;
    assert_true(context_run(context, check_cases, &failures));
    assert_int_equal(failures, 0);
    assert_int_equal(context->status, STATUS_DEFINITION);
    context_destroy(context);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_quotations)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
