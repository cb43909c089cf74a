// Built-ins that look at unknowns without waiting for them, as generalising and instantiating a type must.
#include "rules/builtin.h"

static Outcome run_atom(Solver *solver, Goal *goal) {
    return builtin_give(goal, solver_atom(solver));
}

static Outcome run_unknowns(Solver *solver, Goal *goal) {
    return builtin_give_list(solver, goal, solver_unknowns_above(solver, goal->inputs[0], 0), NULL);
}

static Outcome run_unknowns_since(Solver *solver, Goal *goal) {
    uint32_t age = solver_age_of_atom(goal->inputs[0]);
    if (!age)
        return solver_reject(solver, goal, "an atom", goal->inputs[0]);
    return builtin_give_list(solver, goal, solver_unknowns_above(solver, goal->inputs[1], age), NULL);
}

static Outcome run_note(Solver *solver, Goal *goal) {
    return builtin_give(goal, solver_note(solver, goal->inputs[0], goal->inputs[1]));
}

static Outcome run_notes(Solver *solver, Goal *goal) {
    return builtin_give(goal, solver_notes(solver, goal->inputs[0]));
}

typedef struct Substitution {
    Solver *solver;
    const Term *olds, *news; // lists
    uint64_t visits;
    Map made; // so that the result shares what the term did
} Substitution;

static Term *replacement_of(const Substitution *substitution, const Term *term) {
    const Term *news = substitution->news;
    FOR_EACH_ELEMENT (cell, substitution->olds) {
        const Term *old = term_resolve(cell->children[0]);
        if (old == term || (term->kind != TERM_VARIABLE && term_same_head(old, term) &&
                            term_equal(substitution->solver->context, old, term)))
            return news->children[0];
        news = term_resolve(news->children[1]);
    }
    return NULL;
}

static Term *substitute(Substitution *substitution, Term *term) {
    Arena *arena = substitution->solver->arena;
    context_guard_depth(substitution->solver->context, term->span);
    term = term_resolve(term);
    Term *result = replacement_of(substitution, term);
    if (result || !term->count || term->kind == TERM_MAP)
        return result ? result : term;
    bool remembers = ++substitution->visits > VISITS_BEFORE_MEMORY;
    result = remembers ? map_get(&substitution->made, map_key(term)) : NULL;
    if (result)
        return result;
    result = term;
    for (uint32_t i = 0; i < term->count; i++) {
        Term *child = substitute(substitution, term->children[i]);
        if (child == term_resolve(term->children[i]))
            continue;
        // The copy is no piece of the program, since it may hold unknowns.
        if (result == term)
            result = term_at(arena, term, &(Term){.span = term->span});
        result->children[i] = child;
    }
    if (remembers)
        map_put(arena, &substitution->made, map_key(term), result);
    return result;
}

static Outcome run_substitute(Solver *solver, Goal *goal) {
    uint32_t old_count, new_count;
    solver_measure(solver, goal->inputs[1], &old_count);
    solver_measure(solver, goal->inputs[2], &new_count);
    if (old_count != new_count)
        return FAILS;
    Substitution substitution = {solver, goal->inputs[1], goal->inputs[2], 0, {0}};
    Term *result = old_count ? substitute(&substitution, goal->inputs[0]) : goal->inputs[0];
    return solver_spend(solver, goal, substitution.visits / VISITS_PER_STEP) ? builtin_give(goal, result)
                                                                             : FAILS;
}

const Builtin UNKNOWN_BUILTINS[] = {
    {"atom", "", run_atom, TRAIT_SOLVES},
    {"unknowns", "_", run_unknowns, TRAIT_SOLVES},
    {"unknowns-since", "k_", run_unknowns_since, TRAIT_SOLVES},
    {"note", "_g", run_note, TRAIT_SOLVES},
    {"notes", "_", run_notes, TRAIT_SOLVES},
    {"substitute", "_ll", run_substitute, TRAIT_SOLVES},
    {0},
};
