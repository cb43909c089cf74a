// The registers of a control frame in the reference machine, and which of them a continuation must keep.
#pragma once

#include "roger/roger.h"
#include "runtime/runtime.h"

// A table of registers is a heap object, or VALUE_EMPTY. Whatever allocates takes its values by their roots.

// VALUE_ABSENT when the register is unassigned.
Value registers_get(Value table, uint32_t number);
// False when the table is too full: copy it, which makes room.
bool registers_set(Runtime *runtime, Value table, uint32_t number, Value value);
Value registers_copy(Runtime *runtime, const Value *table);
Value registers_copy_only(Runtime *runtime, const Value *table, const IndexVector *numbers);
// The numbers of those that have a value, in order.
IndexVector registers_assigned(Arena *arena, Value table);

// For each block, the registers that may be read from a control frame that is captured to resume there.
const IndexVector *registers_needed(Context *context, Arena *arena, const RogerProgram *program);
