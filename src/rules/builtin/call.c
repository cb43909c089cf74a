// Finding a built-in, and checking its arguments.
#include "rules/builtin.h"

#include "term/integer.h"

enum { BYTES_PER_STEP = 64, CELLS_PER_STEP = 2 };

static const Builtin *const TABLES[] = {VALUE_BUILTINS, COLLECTION_BUILTINS, TREE_BUILTINS, UNKNOWN_BUILTINS,
                                        WORLD_BUILTINS};

const Builtin *rules_find_builtin(const Symbol *name) {
    for (size_t i = 0; i < COUNT_OF(TABLES); i++)
        for (const Builtin *builtin = TABLES[i]; builtin->name; builtin++)
            if (builtin->name[0] == name->string[0] && symbol_is(name, builtin->name))
                return builtin;
    return NULL;
}

void rules_offer_builtins(Suggestion *suggestion) {
    for (size_t i = 0; i < COUNT_OF(TABLES); i++)
        for (const Builtin *builtin = TABLES[i]; builtin->name; builtin++)
            if (builtin->name[0] >= 'a' && builtin->name[0] <= 'z')
                suggestion_offer(suggestion, builtin->name);
}

Outcome builtin_give_text(Solver *solver, Goal *goal, Text text) {
    if (!solver_spend(solver, goal, text.length / BYTES_PER_STEP))
        return FAILS;
    return builtin_give(goal, term_string(solver->arena, context_intern(solver->context, text)));
}

bool builtin_spend_cells(Solver *solver, const Goal *goal, uint64_t cells) {
    return solver_spend(solver, goal, cells / CELLS_PER_STEP);
}

Outcome builtin_give_list(Solver *solver, Goal *goal, TermVector elements, Term *tail) {
    if (!builtin_spend_cells(solver, goal, elements.count))
        return FAILS;
    return builtin_give(goal, term_list(solver->arena, elements.items, elements.count, tail));
}

TermVector builtin_elements(Solver *solver, const Term *list) {
    TermVector elements = {0};
    FOR_EACH_ELEMENT (cell, list)
        VECTOR_PUSH(solver->arena, &elements, cell->children[0]);
    return elements;
}

void builtin_show_all(Solver *solver, Buffer *out, const Term *list, Frame *frame) {
    FOR_EACH_ELEMENT (cell, list)
        solver_show(solver, out, cell->children[0], frame);
}

Outcome solver_measure(Solver *solver, Term *list, uint32_t *length) {
    for (*length = 0; (list = term_resolve(list))->kind == TERM_CONS; list = list->children[1])
        ++*length;
    return list->kind == TERM_VARIABLE ? solver_wait(solver, list) : list->kind == TERM_NIL ? HOLDS : FAILS;
}

static Outcome check_list(Solver *solver, Term *list) {
    uint32_t length;
    // Rules that make no unknowns seldom make a list with a wrong tail, and cannot afford to look for one.
    if (solver->run && !solver_has_unknowns(solver))
        return list->kind == TERM_CONS || list->kind == TERM_NIL ? HOLDS : FAILS;
    return solver_measure(solver, list, &length);
}

// When it fails, `wanted` says what the argument should have been.
static Outcome check_argument(Solver *solver, char kind, Term *argument, const char **wanted) {
    if (argument->kind == TERM_VARIABLE && kind != '_')
        return solver_wait(solver, argument);
    switch (kind) {
    case 'i': *wanted = "an integer"; return term_is_integer(argument) ? HOLDS : FAILS;
    case 's': *wanted = "a string"; return argument->kind == TERM_STRING ? HOLDS : FAILS;
    case 'm': *wanted = "a map"; return argument->kind == TERM_MAP ? HOLDS : FAILS;
    case 'd': *wanted = "a declaration"; return scope_graph_as_binding(argument) ? HOLDS : FAILS;
    case 'l': *wanted = "a list"; return check_list(solver, argument);
    case 'c':
        *wanted = "a list or a map";
        return argument->kind == TERM_MAP ? HOLDS : check_list(solver, argument);
    case 'q':
        *wanted = "a string, a list or a map";
        return argument->kind == TERM_STRING || argument->kind == TERM_MAP ? HOLDS
                                                                           : check_list(solver, argument);
    case 'g': return solver_await_all(solver, argument);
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
    Outcome outcome = builtin->traits & TRAIT_ACTS ? solver_act(solver, goal) : builtin->run(solver, goal);
    return outcome == FAILS ? solver_fail(solver, FAILURE_UNPROVED, goal) : outcome;
}
