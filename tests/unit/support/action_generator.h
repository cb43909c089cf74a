// Random actions in the kernel of Action Notation. Each ends, since its loops and calls use up its input.
#pragma once

#include "action/action.h"

// The program's spans are in a source of its own, with a line for each node.
ActionProgram action_generate(Context *context, uint64_t seed);
// On several lines, with the names of forms.def.
void action_show(Buffer *out, const ActionProgram *program);
// The program with one node made simpler, in the way that `attempt` counts. Its action is NULL if there are
// no more ways, and the same as before if this one does not apply.
ActionProgram action_shrink(Arena *arena, const ActionProgram *program, uint32_t attempt);
