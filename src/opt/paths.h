// Long paths of links. With n nested scopes, n uses of a variable may each follow n links, so a long path is
// one FOLLOW until the optimiser knows whether it leads to a frame that is made only once.
#pragma once

#include "opt/ir.h"

enum { SHORTEST_LONG_PATH = 16 };

// Sets `steps` to the path's GET_LINK nodes, the last first.
typedef VECTOR(const RogerNode *) PathSteps;
void path_steps(Arena *arena, const Instruction *follow, PathSteps *steps);
