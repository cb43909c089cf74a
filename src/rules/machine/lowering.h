// A row while it is being made: shared by lower.c, for what a row can do itself, and helpers.c, for the rest.
#pragma once

#include "rules/machine/plan.h"

typedef struct Lowering {
    Plan *plan;
    Procedure *procedure;
    Row *row;
    Move next;             // what the moves to come belong to
    ValueNumber *contexts; // by their order in the rule set
} Lowering;

// Adds a row to the procedure. Its inputs are the values from 1 on.
Lowering lowering_start(Plan *plan, Procedure *procedure, const Rule *rule);

// Each returns the first result. The action's operands may be temporary.
ValueNumber lowering_add(Lowering *lowering, Action action);
// The term may end up in a result, so it must outlive the plan.
ValueNumber lowering_constant(Lowering *lowering, Term *term);
ValueNumber lowering_nil(Lowering *lowering);
ValueNumber lowering_match(Lowering *lowering, Term *head, ValueNumber value);
ValueNumber lowering_build(Lowering *lowering, Term *head, IndexVector children);
// It adds the contexts to the arguments, if the callee needs them.
ValueNumber lowering_call(Lowering *lowering, Procedure *callee, IndexVector arguments,
                          uint32_t result_count);
ValueNumber lowering_evaluate(Lowering *lowering, const Expression *expression);

void lowering_match_pattern(Lowering *lowering, const Pattern *pattern, ValueNumber value);
void lowering_add_premises(Lowering *lowering, const PremiseVector *premises);

// helpers.c: a `for`, a `not` or a split, given its inputs. Returns its first output.
ValueNumber lowering_call_helper(Lowering *lowering, const Premise *premise, IndexVector inputs);
