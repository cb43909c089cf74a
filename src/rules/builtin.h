// Built-in functions, operators, tests and actions. Each argument is awaited and checked, by its letter in
// the signature, before the function runs. A function that has no value, such as `last([])`, fails.
#pragma once

#include "rules/solver.h"

// What running something may involve, besides giving a result or failing.
typedef enum Trait {
    TRAIT_ACTS = 1,     // it changes the world
    TRAIT_MAY_STOP = 2, // it may end the run, or wait
    TRAIT_SOLVES = 4,   // it needs unknowns or the scope graph
    TRAIT_WALKS = 8,    // it takes time by the size of its arguments
    TRAIT_RECURS = 16,
    TRAIT_NEEDS_CONTEXTS = 32,
    TRAIT_CANNOT_FAIL = 64, // of a built-in only
} Trait;

struct Builtin {
    const char *name;
    // i: an integer; s: a string; l: a list; m: a map; c: a list or a map; q: any of those three;
    // d: a declaration; k: known; g: known throughout; _: anything
    const char *signature;
    Outcome (*run)(Solver *solver, Goal *goal);
    Trait traits;
};

// Each ends with an entry that has no name.
extern const Builtin VALUE_BUILTINS[], COLLECTION_BUILTINS[], TREE_BUILTINS[], UNKNOWN_BUILTINS[],
    WORLD_BUILTINS[];

// NULL when there is none of that name.
const Builtin *rules_find_builtin(const Symbol *name);
void rules_offer_builtins(Suggestion *suggestion);

// NULL is no value.
static inline Outcome builtin_give(Goal *goal, Term *value) {
    goal->outputs[0] = value;
    return value ? HOLDS : FAILS;
}

Outcome builtin_give_text(Solver *solver, Goal *goal, Text text);
// Counts the work of making so many cells of a list. False if that is too much.
bool builtin_spend_cells(Solver *solver, const Goal *goal, uint64_t cells);
// `tail` may be NULL for the empty list.
Outcome builtin_give_list(Solver *solver, Goal *goal, TermVector elements, Term *tail);
TermVector builtin_elements(Solver *solver, const Term *list);
// Adds each element of the list as a hole in a string shows it.
void builtin_show_all(Solver *solver, Buffer *out, const Term *list, Frame *frame);
