// Built-ins on integers and strings, and the tests of any terms.
#include "rules/builtin.h"
#include "runtime/utf8.h"
#include "term/integer.h"

enum { WORDS_PER_STEP = 8 };

static Outcome run_arithmetic(Solver *solver, Goal *goal) {
    const Term *a = goal->inputs[0];
    const Term *b = goal->inputs[1];
    size_t words = integer_words(a) + integer_words(b);
    if (words >= WORDS_PER_STEP && !solver_spend(solver, goal, words))
        return FAILS;
    return builtin_give(goal, integer_compute(solver->arena, goal->premise->name->string[0], a, b));
}

static Outcome run_min(Solver *solver, Goal *goal) {
    (void)solver;
    return builtin_give(goal, goal->inputs[integer_compare(goal->inputs[1], goal->inputs[0]) < 0]);
}

static Outcome run_max(Solver *solver, Goal *goal) {
    (void)solver;
    return builtin_give(goal, goal->inputs[integer_compare(goal->inputs[1], goal->inputs[0]) > 0]);
}

static Outcome run_order(Solver *solver, Goal *goal) {
    Term *a = goal->inputs[0];
    Term *b = goal->inputs[1];
    bool is_string = a->kind == TERM_STRING;
    if (!is_string && !term_is_integer(a))
        return solver_reject(solver, goal, "an integer or a string", a);
    if (is_string ? b->kind != TERM_STRING : !term_is_integer(b))
        return solver_reject(solver, goal, is_string ? "a string" : "an integer", b);
    int order = is_string ? strcmp(a->symbol->string, b->symbol->string) : integer_compare(a, b);
    return strchr(goal->premise->name->string, order < 0 ? '<' : order > 0 ? '>' : '=') ? HOLDS : FAILS;
}

static Outcome run_differ(Solver *solver, Goal *goal) {
    if (goal->inputs[0] == solver->poison || goal->inputs[1] == solver->poison)
        return solver_wait(solver, solver->poison);
    Outcome same = solver_compare(solver, goal->inputs[0], goal->inputs[1]);
    if (same == HOLDS && solver_find_unknown(solver, goal->inputs[0], solver->poison))
        return solver_wait(solver, solver->poison);
    return same == WAITS ? WAITS : same == HOLDS ? FAILS : HOLDS;
}

// The test's name is that of the kind.
static Outcome run_kind_test(Solver *solver, Goal *goal) {
    (void)solver;
    static const char *const KINDS[] = {
        [TERM_INTEGER] = "Int", [TERM_BIG] = "Int",   [TERM_STRING] = "String",
        [TERM_NIL] = "List",    [TERM_CONS] = "List", [TERM_MAP] = "Map"};
    const char *kind = KINDS[goal->inputs[0]->kind];
    return kind && kind[0] == goal->premise->name->string[0] ? HOLDS : FAILS;
}

static Outcome run_substring(Solver *solver, Goal *goal) {
    const Symbol *string = goal->inputs[0]->symbol;
    int64_t start = goal->inputs[1]->integer;
    int64_t length = goal->inputs[2]->integer;
    if (goal->inputs[1]->kind == TERM_BIG || goal->inputs[2]->kind == TERM_BIG || start < 0 || length < 0 ||
        start > string->length - length)
        return FAILS;
    return builtin_give_text(solver, goal, (Text){string->string + start, (size_t)length});
}

static Outcome run_integer(Solver *solver, Goal *goal) {
    return builtin_give(goal, integer_read(solver->arena, symbol_text(goal->inputs[0]->symbol)));
}

static Outcome run_codes(Solver *solver, Goal *goal) {
    const Symbol *string = goal->inputs[0]->symbol;
    TermVector codes = {0};
    for (uint32_t offset = 0, code; offset < string->length;) {
        offset += utf8_decode((const unsigned char *)string->string + offset, string->length - offset, &code);
        VECTOR_PUSH(solver->arena, &codes, term_integer(solver->arena, code));
    }
    return builtin_give_list(solver, goal, codes, NULL);
}

static Outcome spell(Solver *solver, Goal *goal, bool as_bytes) {
    Buffer text = {.arena = solver->arena};
    FOR_EACH_ELEMENT (cell, goal->inputs[0]) {
        Term *code = term_resolve(cell->children[0]);
        if (code->kind == TERM_VARIABLE)
            return solver_wait(solver, code);
        if (code->kind != TERM_INTEGER || !is_character_code(code->integer) ||
            (as_bytes && code->integer > UINT8_MAX))
            return FAILS;
        unsigned char bytes[UTF8_LONGEST] = {(unsigned char)code->integer};
        size_t length = as_bytes ? 1 : utf8_encode((uint32_t)code->integer, bytes);
        buffer_add(&text, (Text){(const char *)bytes, length});
    }
    return builtin_give_text(solver, goal, buffer_text(&text));
}

static Outcome run_characters(Solver *solver, Goal *goal) {
    return spell(solver, goal, false);
}

static Outcome run_bytes(Solver *solver, Goal *goal) {
    return spell(solver, goal, true);
}

static Outcome run_text(Solver *solver, Goal *goal) {
    if (!solver->is_wording && solver_await_all(solver, goal->inputs[0]) == WAITS)
        return WAITS;
    Buffer text = {.arena = solver->arena};
    builtin_show_all(solver, &text, goal->inputs[0], goal->frame);
    return builtin_give_text(solver, goal, buffer_text(&text));
}

const Builtin VALUE_BUILTINS[] = {
    {"+", "ii", run_arithmetic, 0},
    {"-", "ii", run_arithmetic, 0},
    {"*", "ii", run_arithmetic, 0},
    {"/", "ii", run_arithmetic, 0},
    {"%", "ii", run_arithmetic, 0},
    {"min", "ii", run_min, 0},
    {"max", "ii", run_max, 0},
    {"<", "kk", run_order, 0},
    {"<=", "kk", run_order, 0},
    {">", "kk", run_order, 0},
    {">=", "kk", run_order, 0},
    {"!=", "__", run_differ, 0},
    {"Int", "k", run_kind_test, 0},
    {"String", "k", run_kind_test, 0},
    {"List", "k", run_kind_test, 0},
    {"Map", "k", run_kind_test, 0},
    {"substring", "sii", run_substring, TRAIT_WALKS},
    {"integer", "s", run_integer, 0},
    {"codes", "s", run_codes, TRAIT_WALKS},
    {"characters", "l", run_characters, TRAIT_WALKS},
    {"bytes", "l", run_bytes, TRAIT_WALKS},
    {"{}", "l", run_text, TRAIT_MAY_STOP | TRAIT_CANNOT_FAIL},
    {0},
};
