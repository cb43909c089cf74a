// Built-ins on lists and maps.
#include "rules/builtin.h"
#include "term/finite_map.h"

static int64_t length_of(Solver *solver, Term *sequence) {
    uint32_t length;
    if (sequence->kind == TERM_STRING)
        return sequence->symbol->length;
    if (sequence->kind == TERM_MAP)
        return sequence->integer;
    solver_measure(solver, sequence, &length);
    return length;
}

static Outcome look_in_map(Solver *solver, Goal *goal) {
    if (solver_await_all(solver, goal->inputs[0]) == WAITS)
        return WAITS;
    return builtin_give(goal, finite_map_get(solver->context, goal->inputs[1], goal->inputs[0]));
}

static Outcome run_member(Solver *solver, Goal *goal) {
    if (goal->inputs[1]->kind == TERM_MAP)
        return look_in_map(solver, goal);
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
    if (goal->inputs[1]->kind == TERM_MAP)
        return look_in_map(solver, goal);
    FOR_EACH_ELEMENT (cell, goal->inputs[1]) {
        Term *pair = term_resolve(cell->children[0]);
        if (pair->kind == TERM_VARIABLE)
            return solver_wait(solver, pair);
        if (pair->kind != TERM_TUPLE || pair->count != 2)
            return solver_reject(solver, goal, "a pair", pair);
        Outcome same = solver_compare(solver, goal->inputs[0], pair->children[0]);
        if (same != FAILS)
            return same == HOLDS ? builtin_give(goal, pair->children[1]) : WAITS;
    }
    return FAILS;
}

static Outcome run_put(Solver *solver, Goal *goal) {
    Term *const *inputs = goal->inputs;
    return builtin_give(goal,
                        finite_map_put(solver->context, solver->arena, inputs[0], inputs[1], inputs[2]));
}

static Outcome run_remove(Solver *solver, Goal *goal) {
    return builtin_give(goal,
                        finite_map_remove(solver->context, solver->arena, goal->inputs[0], goal->inputs[1]));
}

static Outcome run_keys(Solver *solver, Goal *goal) {
    TermVector keys = finite_map_entries(solver->context, solver->arena, goal->inputs[0]);
    FOR_EACH (key, &keys)
        *key = (*key)->children[ENTRY_KEY];
    return builtin_give_list(solver, goal, keys, NULL);
}

static Outcome join_maps(Solver *solver, Goal *goal, Term *map, const Term *overriding) {
    TermVector entries = finite_map_entries(solver->context, solver->arena, overriding);
    FOR_EACH (entry, &entries)
        map = finite_map_put(solver->context, solver->arena, map, (*entry)->children[ENTRY_KEY],
                             (*entry)->children[ENTRY_VALUE]);
    return solver_spend(solver, goal, entries.count) ? builtin_give(goal, map) : FAILS;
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
        return builtin_give_text(solver, goal, buffer_text(&both));
    }
    if (front->kind == TERM_MAP)
        return back->kind == TERM_MAP ? join_maps(solver, goal, front, back)
                                      : solver_reject(solver, goal, "a map", back);
    if (back->kind != TERM_CONS && back->kind != TERM_NIL)
        return solver_reject(solver, goal, "a list", back);
    return builtin_give_list(solver, goal, builtin_elements(solver, front), back);
}

static Outcome run_length(Solver *solver, Goal *goal) {
    return builtin_give(goal, term_integer(solver->arena, length_of(solver, goal->inputs[0])));
}

static Outcome run_reverse(Solver *solver, Goal *goal) {
    if (!builtin_spend_cells(solver, goal, (uint64_t)length_of(solver, goal->inputs[0])))
        return FAILS;
    Term *reversed = term_nil(solver->arena);
    FOR_EACH_ELEMENT (cell, goal->inputs[0])
        reversed = term_cons(solver->arena, cell->children[0], reversed);
    return builtin_give(goal, reversed);
}

static Outcome give_element(Goal *goal, int64_t index) {
    FOR_EACH_ELEMENT (cell, goal->inputs[0])
        if (index >= 0 && !index--)
            return builtin_give(goal, cell->children[0]);
    return FAILS;
}

static Outcome run_nth(Solver *solver, Goal *goal) {
    (void)solver;
    return goal->inputs[1]->kind == TERM_BIG ? FAILS : give_element(goal, goal->inputs[1]->integer);
}

static Outcome run_last(Solver *solver, Goal *goal) {
    return give_element(goal, length_of(solver, goal->inputs[0]) - 1);
}

const Builtin COLLECTION_BUILTINS[] = {
    {"in", "_c", run_member, 0},
    {"lookup", "_c", run_lookup, 0},
    {"[<-]", "mg_", run_put, 0},
    {"remove", "mg", run_remove, 0},
    {"keys", "m", run_keys, TRAIT_WALKS},
    {"++", "qk", run_append, TRAIT_WALKS},
    {"length", "q", run_length, TRAIT_WALKS},
    {"reverse", "l", run_reverse, TRAIT_WALKS},
    {"nth", "li", run_nth, TRAIT_WALKS},
    {"last", "l", run_last, TRAIT_WALKS},
    {0},
};
