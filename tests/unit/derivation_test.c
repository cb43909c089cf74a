// Derivations as text, LaTeX and SVG: their layout, their escapes, and their size on extreme trees.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "rules/derivation.h"

typedef struct Writing {
    Derivation *(*build)(Arena *);
    DerivationFormat format;
    const char *result;
} Writing;

static void build_and_write(Context *context, void *data) {
    Writing *writing = data;
    Buffer out = {.arena = context->arena};
    derivation_write(context, &out, writing->build(context->arena), writing->format);
    writing->result = buffer_string(&out);
}

static const char *written(void **state, Derivation *(*build)(Arena *), DerivationFormat format) {
    Writing writing = {build, format, NULL};
    assert_true(context_run(*state, build_and_write, &writing));
    return writing.result;
}

static size_t occurrences(const char *text, const char *piece) {
    size_t count = 0, length = strlen(piece);
    for (; *text; text++)
        count += *text == *piece && !strncmp(text, piece, length);
    return count;
}

static void assert_holds(const char *text, const char *piece) {
    if (!strstr(text, piece))
        fail_msg("no `%s` in\n%s", piece, text);
}

static Derivation *add(Arena *arena, Derivation *parent, const char *rule, const char *conclusion) {
    Derivation *derivation = ARENA_NEW(arena, Derivation);
    *derivation = (Derivation){.rule = rule, .conclusion = conclusion};
    if (parent)
        VECTOR_PUSH(arena, &parent->premises, derivation);
    return derivation;
}

static Derivation *small_tree(Arena *arena) {
    Derivation *root = add(arena, NULL, "If-True", "σ, [| if x then y := 1 / 0 fi |] ==> σ''");
    add(arena, add(arena, root, "Var", "σ |- [| x |] => 7"), "Lookup", "{\"x\" |-> 7} has x")->is_cut = true;
    add(arena, root, NULL, "7 != 0");
    add(arena, root, NULL, "σ ⊢ [| 1 / 0 |] ⇓ _")->is_stuck = true;
    return root;
}

static Derivation *odd_characters(Arena *arena) {
    Derivation *root =
        add(arena, NULL, "A_b<&>", "[| \\end{x} $%#&~^ <é> λ😀 |] is \"}\\\"\" \x01\xFF\xEF\xBF\xBF");
    Buffer ascii = {.arena = arena};
    for (char byte = 1; byte < 127; byte++)
        buffer_printf(&ascii, "%c", byte == '"' ? ' ' : byte);
    add(arena, root, buffer_string(&ascii) + 30, buffer_string(&ascii));
    add(arena, root, "", string_format(arena, "[| %s", buffer_string(&ascii)));
    add(arena, root, NULL, "");
    return root;
}

enum { MANY = 3000 };

static Derivation *long_loop(Arena *arena) {
    Derivation *root = add(arena, NULL, "Loop", "round"), *round = root;
    for (int i = 1; i < MANY; i++) {
        add(arena, add(arena, round, "Test", "test"), "Var", "variable");
        round = add(arena, round, "Loop", "round");
    }
    return root;
}

static Derivation *many_premises(Arena *arena) {
    Derivation *root = add(arena, NULL, "All", "all");
    for (int i = 0; i < MANY; i++)
        add(arena, root, "Each", "round 0123456789 0123456789");
    return root;
}

static void branch(Arena *arena, Derivation *parent, int *left, int levels) {
    for (int i = 0; i < 2 && levels && *left; i++) {
        --*left;
        branch(arena, add(arena, parent, "Branch", "round 0123456789"), left, levels - 1);
    }
}

static Derivation *bush(Arena *arena) {
    Derivation *root = add(arena, NULL, "Root", "bush");
    branch(arena, root, &(int){MANY}, 12);
    return root;
}

static Derivation *long_conclusion(Arena *arena) {
    Buffer text = {.arena = arena};
    for (int i = 0; i < 20 * MANY; i++)
        buffer_add_string(&text, i ? "漢字 := 1; " : "σ |- [| ");
    return add(arena, NULL, buffer_string(&text), buffer_string(&text));
}

static Derivation *(*const LARGE_TREES[])(Arena *) = {long_loop, many_premises, bush};

static void test_text_is_an_indented_tree(void **state) {
    assert_string_equal(written(state, small_tree, DERIVATION_TEXT),
                        "[If-True] σ, [| if x then y := 1 / 0 fi |] ==> σ''\n"
                        "├─ [Var] σ |- [| x |] => 7\n"
                        "│  └─ [Lookup] {\"x\" |-> 7} has x  ⋯ proof not shown\n"
                        "├─ 7 != 0\n"
                        "└─ σ ⊢ [| 1 / 0 |] ⇓ _  ✗ stuck\n");
    assert_holds(written(state, odd_characters, DERIVATION_TEXT), " ␁\uFFFD\uFFFD\n");
}

static void test_text_of_a_loop_goes_on_in_parts(void **state) {
    const char *text = written(state, long_loop, DERIVATION_TEXT);
    assert_holds(text, "└─ [Loop] round  ⋯ see D2\n\nD2:\n[Loop] round\n");
    size_t parts = occurrences(text, "see D");
    assert_int_equal(occurrences(text, "\nD"), parts);
    assert_int_equal(occurrences(text, "round"), MANY + parts);
    assert_in_range(strlen(text), 0, 200 * MANY);
}

static void test_latex_sets_mathematics_and_object_text(void **state) {
    const char *latex = written(state, small_tree, DERIVATION_LATEX);
    assert_holds(latex, "\\infer{Var}{\n    \\infer{Lookup}{\n      \\ensuremath{\\vdots}}\n");
    assert_holds(latex, "{\\{ \\texttt{\"x\"}\\mapsto 7\\} \\ \\textit{has}\\ {x}}");
    assert_holds(latex,
                 "\\ensuremath{\\sigma}\\vdash \\lbrack\\!\\lbrack\\,\\texttt{x}\\,\\rbrack\\!\\rbrack ");
    assert_holds(latex, "\\qquad\n  7\\neq 0 \\qquad\n  \\infer{\\stuck{stuck}}{}");
    assert_holds(latex, "\\Longrightarrow \\ensuremath{\\sigma}{}^\\prime {}^\\prime }}\n\\end{document}\n");
}

// Also asserts that the groups match, and that the text is ASCII in lines that TeX can read.
static int deepest_group(const char *latex) {
    assert_int_equal(occurrences(latex, "\n\n"), 0); // a paragraph would end the formula
    int depth = 0, deepest = 0;
    for (const char *line = latex, *next = latex; *next; next++) {
        assert_true(*next == '\n' || (*next >= ' ' && *next <= '~'));
        line = *next == '\n' ? next : line;
        assert_in_range(next - line, 0, 10000);
        depth += (*next == '{') - (*next == '}');
        assert_true(depth >= 0);
        deepest = depth > deepest ? depth : deepest;
        next += *next == '\\';
    }
    assert_int_equal(depth, 0);
    return deepest;
}

static void test_latex_escapes_every_character(void **state) {
    const char *latex = written(state, odd_characters, DERIVATION_LATEX);
    assert_holds(latex, "\\texttt{\\symbol{92}end\\symbol{123}x\\symbol{125}\\ \\symbol{36}\\symbol{37}");
    assert_holds(latex, "<\\mbox{\\'{e}}>\\ \\ensuremath{\\lambda}\\codepoint{1F600}}");
    assert_holds(latex, "\\texttt{\"\\symbol{125}\\symbol{92}\"\"}\\codepoint{2401}\\codepoint{FFFD}");
    assert_in_range(deepest_group(latex), 1, 10);
}

static void test_latex_names_every_part_of_a_large_tree(void **state) {
    for (size_t i = 0; i < COUNT_OF(LARGE_TREES); i++) {
        const char *body = strstr(written(state, LARGE_TREES[i], DERIVATION_LATEX), "\\begin{document}");
        size_t parts = occurrences(body, "\\derivation{\\named{");
        assert_in_range(parts, MANY / 20, MANY);
        assert_int_equal(occurrences(body, "\\named{"), 2 * parts - 1);
        assert_int_equal(occurrences(body, "round"), MANY);
        assert_in_range(deepest_group(body), 1, 20);
    }
    assert_in_range(deepest_group(written(state, long_conclusion, DERIVATION_LATEX)), 1, 10);
}

static Derivation *wide_letters(Arena *arena) {
    Derivation *root = add(arena, NULL, "R", "漢字 e\u0301");
    add(arena, root, NULL, "a<b");
    add(arena, root, "Ax", "c&d");
    return root;
}

static void test_svg_centres_by_columns(void **state) {
    assert_string_equal(strstr(written(state, wide_letters, DERIVATION_SVG), "<text"),
                        "<text x=\"18\" y=\"59\" textLength=\"27\">a&lt;b</text>\n"
                        "<path d=\"M81 42.5h27\" stroke=\"#000\"/>\n"
                        "<text x=\"117\" y=\"46\" textLength=\"18\" fill=\"#1a4f9c\">Ax</text>\n"
                        "<text x=\"81\" y=\"59\" textLength=\"27\">c&amp;d</text>\n"
                        "<path d=\"M18 66.5h117\" stroke=\"#000\"/>\n"
                        "<text x=\"144\" y=\"70\" textLength=\"9\" fill=\"#1a4f9c\">R</text>\n"
                        "<text x=\"49\" y=\"83\" textLength=\"54\">漢字 e\u0301</text>\n"
                        "</svg>\n");
}

static long attribute(const char *svg, const char *name) {
    return strtol(strstr(svg, name) + strlen(name) + 2, NULL, 10);
}

static void test_svg_stays_narrow(void **state) {
    for (size_t i = 0; i < COUNT_OF(LARGE_TREES); i++) {
        const char *svg = written(state, LARGE_TREES[i], DERIVATION_SVG);
        assert_in_range(attribute(svg, "width"), 100, 2000);
        assert_int_equal(occurrences(svg, ">round"), MANY);
    }
    const char *svg = written(state, long_conclusion, DERIVATION_SVG);
    assert_in_range(attribute(svg, "width"), 100, 2000);
    assert_in_range(attribute(svg, "height"), 100, 1000);
    assert_int_equal(occurrences(svg, "…</text>"), 2);
}

static int create_context(void **state) {
    *state = context_create();
    return !*state;
}

static int destroy_context(void **state) {
    context_destroy(*state);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_text_is_an_indented_tree),
        cmocka_unit_test(test_text_of_a_loop_goes_on_in_parts),
        cmocka_unit_test(test_latex_sets_mathematics_and_object_text),
        cmocka_unit_test(test_latex_escapes_every_character),
        cmocka_unit_test(test_latex_names_every_part_of_a_large_tree),
        cmocka_unit_test(test_svg_centres_by_columns),
        cmocka_unit_test(test_svg_stays_narrow),
    };
    return cmocka_run_group_tests(tests, create_context, destroy_context);
}
