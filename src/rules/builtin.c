// Built-in functions, operators and tests. A signature has a letter for each argument, and the argument is
// awaited and checked before the function runs. A function that has no value, such as `last([])`, fails.
#include <errno.h>
#include <stdlib.h>

#include "rules/solver.h"

enum { BYTES_PER_STEP = 64, CELLS_PER_STEP = 2 };

struct Builtin {
    const char *name;
    // i: an integer; s: a string; l: a list; q: a string or a list; d: a declaration; k: known; _: anything
    const char *signature;
    Outcome (*run)(Solver *solver, Goal *goal);
};

static Outcome give(Goal *goal, Term *value) {
    goal->outputs[0] = value;
    return HOLDS;
}

static Outcome give_integer(Solver *solver, Goal *goal, int64_t value) {
    return give(goal, term_integer(solver->arena, value));
}

static Outcome give_text(Solver *solver, Goal *goal, Text text) {
    if (!solver_spend(solver, goal, text.length / BYTES_PER_STEP))
        return FAILS;
    return give(goal, term_string(solver->arena, context_intern(solver->context, text)));
}

Outcome solver_measure(Solver *solver, Term *list, uint32_t *length) {
    for (*length = 0; (list = term_resolve(list))->kind == TERM_CONS; list = list->children[1])
        ++*length;
    return list->kind == TERM_VARIABLE ? solver_wait(solver, list) : list->kind == TERM_NIL ? HOLDS : FAILS;
}

static uint32_t length_of(Solver *solver, Term *sequence) {
    uint32_t length;
    if (sequence->kind == TERM_STRING)
        return sequence->symbol->length;
    solver_measure(solver, sequence, &length);
    return length;
}

static Outcome run_arithmetic(Solver *solver, Goal *goal) {
    int64_t a = goal->inputs[0]->integer;
    int64_t b = goal->inputs[1]->integer;
    int64_t result = 0;
    char symbol = goal->premise->name->string[0];
    bool is_undefined;
    switch (symbol) {
    case '+': is_undefined = __builtin_add_overflow(a, b, &result); break;
    case '-': is_undefined = __builtin_sub_overflow(a, b, &result); break;
    case '*': is_undefined = __builtin_mul_overflow(a, b, &result); break;
    default:
        is_undefined = !b || (a == INT64_MIN && b == -1);
        if (!is_undefined)
            result = symbol == '/' ? a / b : a % b;
    }
    return is_undefined ? FAILS : give_integer(solver, goal, result);
}

static Outcome run_min(Solver *solver, Goal *goal) {
    (void)solver;
    return give(goal, goal->inputs[goal->inputs[1]->integer < goal->inputs[0]->integer]);
}

static Outcome run_max(Solver *solver, Goal *goal) {
    (void)solver;
    return give(goal, goal->inputs[goal->inputs[1]->integer > goal->inputs[0]->integer]);
}

static Outcome run_order(Solver *solver, Goal *goal) {
    Term *a = goal->inputs[0];
    Term *b = goal->inputs[1];
    if (a->kind != TERM_INTEGER && a->kind != TERM_STRING)
        return solver_reject(solver, goal, "an integer or a string", a);
    if (a->kind != b->kind)
        return solver_reject(solver, goal, a->kind == TERM_STRING ? "a string" : "an integer", b);
    int order = a->kind == TERM_STRING ? strcmp(a->symbol->string, b->symbol->string)
                                       : (a->integer > b->integer) - (a->integer < b->integer);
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

static Outcome run_member(Solver *solver, Goal *goal) {
    Outcome outcome = FAILS;
    FOR_EACH_ELEMENT (cell, goal->inputs[1]) {
        Outcome same = solver_compare(solver, goal->inputs[0], cell->children[0]);
        if (same == HOLDS)
            return HOLDS;
        outcome = same == WAITS ? WAITS : outcome;
    }
    return outcome;
}

static Outcome run_lookup(Solver *solver, Goal *goal) {
    FOR_EACH_ELEMENT (cell, goal->inputs[1]) {
        Term *pair = term_resolve(cell->children[0]);
        if (pair->kind == TERM_VARIABLE)
            return solver_wait(solver, pair);
        if (pair->kind != TERM_TUPLE || pair->count != 2)
            return solver_reject(solver, goal, "a pair", pair);
        Outcome same = solver_compare(solver, goal->inputs[0], pair->children[0]);
        if (same != FAILS)
            return same == HOLDS ? give(goal, pair->children[1]) : WAITS;
    }
    return FAILS;
}

static Outcome run_append(Solver *solver, Goal *goal) {
    Term *front = goal->inputs[0];
    Term *back = goal->inputs[1];
    if (front->kind == TERM_STRING) {
        if (back->kind != TERM_STRING)
            return solver_reject(solver, goal, "a string", back);
        Buffer both = {.arena = solver->arena};
        buffer_add(&both, symbol_text(front->symbol));
        buffer_add(&both, symbol_text(back->symbol));
        return give_text(solver, goal, buffer_text(&both));
    }
    if (back->kind != TERM_CONS && back->kind != TERM_NIL)
        return solver_reject(solver, goal, "a list", back);
    TermVector elements = {0};
    FOR_EACH_ELEMENT (cell, front)
        VECTOR_PUSH(solver->arena, &elements, cell->children[0]);
    if (!solver_spend(solver, goal, elements.count / CELLS_PER_STEP))
        return FAILS;
    return give(goal, term_list(solver->arena, elements.items, elements.count, back));
}

static Outcome run_length(Solver *solver, Goal *goal) {
    return give_integer(solver, goal, length_of(solver, goal->inputs[0]));
}

static Outcome run_reverse(Solver *solver, Goal *goal) {
    if (!solver_spend(solver, goal, length_of(solver, goal->inputs[0]) / CELLS_PER_STEP))
        return FAILS;
    Term *reversed = term_nil(solver->arena);
    FOR_EACH_ELEMENT (cell, goal->inputs[0])
        reversed = term_cons(solver->arena, cell->children[0], reversed);
    return give(goal, reversed);
}

static Outcome give_element(Goal *goal, int64_t index) {
    FOR_EACH_ELEMENT (cell, goal->inputs[0])
        if (index >= 0 && !index--)
            return give(goal, cell->children[0]);
    return FAILS;
}

static Outcome run_nth(Solver *solver, Goal *goal) {
    (void)solver;
    return give_element(goal, goal->inputs[1]->integer);
}

static Outcome run_last(Solver *solver, Goal *goal) {
    return give_element(goal, (int64_t)length_of(solver, goal->inputs[0]) - 1);
}

static Outcome run_substring(Solver *solver, Goal *goal) {
    const Symbol *string = goal->inputs[0]->symbol;
    int64_t start = goal->inputs[1]->integer;
    int64_t length = goal->inputs[2]->integer;
    if (start < 0 || length < 0 || start > string->length - length)
        return FAILS;
    return give_text(solver, goal, (Text){string->string + start, (size_t)length});
}

static Outcome run_integer(Solver *solver, Goal *goal) {
    const Symbol *string = goal->inputs[0]->symbol;
    uint32_t sign = string->string[0] == '-';
    if (string->length == sign || strspn(string->string + sign, "0123456789") != string->length - sign)
        return FAILS;
    errno = 0;
    int64_t value = strtoll(string->string, NULL, 10);
    return errno ? FAILS : give_integer(solver, goal, value);
}

static Outcome run_text(Solver *solver, Goal *goal) {
    Term *unknown = solver->is_wording ? NULL : solver_find_unknown(solver, goal->inputs[0], NULL);
    if (unknown)
        return solver_wait(solver, unknown);
    Buffer text = {.arena = solver->arena};
    FOR_EACH_ELEMENT (cell, goal->inputs[0])
        solver_show(solver, &text, cell->children[0], goal->frame);
    return give_text(solver, goal, buffer_text(&text));
}

static Outcome run_at(Solver *solver, Goal *goal) {
    return give(goal, term_at(solver->arena, goal->inputs[0], goal->inputs[1]));
}

static Outcome run_name(Solver *solver, Goal *goal) {
    const Scope *scope = scope_graph_as_scope(goal->inputs[0]);
    const Binding *binding = scope_graph_as_binding(goal->inputs[0]);
    if (scope)
        return scope->name ? give(goal, scope->name) : FAILS;
    return binding ? give(goal, binding->declaration.name)
                   : solver_reject(solver, goal, "a declaration or a scope", goal->inputs[0]);
}

static Outcome run_scope(Solver *solver, Goal *goal) {
    return give(goal, term_opaque(solver->arena,
                                  &scope_graph_as_binding(goal->inputs[0])->declaration.scope->opaque));
}

static Outcome run_type(Solver *solver, Goal *goal) {
    const Binding *binding = scope_graph_as_binding(goal->inputs[0]);
    if (binding)
        return binding->declaration.data ? give(goal, binding->declaration.data) : FAILS;
    if (!goal->inputs[0]->index)
        return solver_reject(solver, goal, "a declaration or a piece of the program", goal->inputs[0]);
    Term **attached = &solver->analysis->types[goal->inputs[0]->index];
    if (!*attached)
        solver_assign(solver, attached, solver_unknown(solver));
    return give(goal, *attached);
}

static const Builtin BUILTINS[] = {
    {"+", "ii", run_arithmetic},   {"-", "ii", run_arithmetic},
    {"*", "ii", run_arithmetic},   {"/", "ii", run_arithmetic},
    {"%", "ii", run_arithmetic},   {"<", "kk", run_order},
    {"<=", "kk", run_order},       {">", "kk", run_order},
    {">=", "kk", run_order},       {"!=", "__", run_differ},
    {"in", "_l", run_member},      {"++", "qk", run_append},
    {"@", "sk", run_at},           {"{}", "l", run_text},
    {"min", "ii", run_min},        {"max", "ii", run_max},
    {"length", "q", run_length},   {"reverse", "l", run_reverse},
    {"nth", "li", run_nth},        {"last", "l", run_last},
    {"lookup", "_l", run_lookup},  {"substring", "sii", run_substring},
    {"integer", "s", run_integer}, {"name", "k", run_name},
    {"scope", "d", run_scope},     {"type", "k", run_type},
};

const Builtin *rules_find_builtin(const Symbol *name) {
    for (size_t i = 0; i < COUNT_OF(BUILTINS); i++)
        if (symbol_is(name, BUILTINS[i].name))
            return &BUILTINS[i];
    return NULL;
}

uint32_t rules_builtin_arity(const Builtin *builtin) {
    return (uint32_t)strlen(builtin->signature);
}

void rules_offer_builtins(Suggestion *suggestion) {
    for (size_t i = 0; i < COUNT_OF(BUILTINS); i++)
        if (BUILTINS[i].name[0] >= 'a' && BUILTINS[i].name[0] <= 'z')
            suggestion_offer(suggestion, BUILTINS[i].name);
}

// When it fails, `wanted` says what the argument should have been.
static Outcome check_argument(Solver *solver, char kind, Term *argument, const char **wanted) {
    uint32_t length;
    if (argument->kind == TERM_VARIABLE && kind != '_')
        return solver_wait(solver, argument);
    switch (kind) {
    case 'i': *wanted = "an integer"; return argument->kind == TERM_INTEGER ? HOLDS : FAILS;
    case 's': *wanted = "a string"; return argument->kind == TERM_STRING ? HOLDS : FAILS;
    case 'd': *wanted = "a declaration"; return scope_graph_as_binding(argument) ? HOLDS : FAILS;
    case 'l': *wanted = "a list"; return solver_measure(solver, argument, &length);
    case 'q':
        *wanted = "a string or a list";
        return argument->kind == TERM_STRING ? HOLDS : solver_measure(solver, argument, &length);
    default: return HOLDS;
    }
}

Outcome solver_run_builtin(Solver *solver, Goal *goal) {
    const Builtin *builtin = goal->premise->builtin;
    for (uint32_t i = 0; builtin->signature[i]; i++) {
        const char *wanted = NULL;
        goal->inputs[i] = term_resolve(goal->inputs[i]);
        Outcome outcome = check_argument(solver, builtin->signature[i], goal->inputs[i], &wanted);
        if (outcome != HOLDS)
            return outcome == WAITS ? WAITS : solver_reject(solver, goal, wanted, goal->inputs[i]);
    }
    Outcome outcome = builtin->run(solver, goal);
    return outcome == FAILS ? solver_fail(solver, FAILURE_UNPROVED, goal) : outcome;
}
