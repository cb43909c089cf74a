// The solver's fast path, for rules that need no unknowns and no scope graph, as most translations and
// dynamic semantics do. It gives the same results, but chooses rules by a decision tree, frees what is no
// longer needed, and makes tail calls. machine/plan.h says how.
#pragma once

#include "rules/solver.h"

typedef struct Machine Machine;

// For the goals that the start of the solver's run can lead to. NULL if some of them need the solver.
Machine *machine_create(Solver *solver);
void machine_destroy(Machine *machine);
// Does for the solver what solver_apply would. The outputs are in the solver's arena.
Outcome machine_prove(Machine *machine, Goal *goal);
