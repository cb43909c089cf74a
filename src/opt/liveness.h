// Which values are still needed where.
#pragma once

#include "opt/ir.h"

// A set of one function's values that can be listed.
typedef struct LiveSet {
    Instruction **members;
    uint32_t count;
    uint32_t *positions; // by id
} LiveSet;

typedef struct Liveness {
    InstructionVector *live_in; // by block index; without the block's own phis
    uint32_t value_count;
    LiveSet live;
} Liveness;

// Numbers the function, whose blocks are in order.
Liveness liveness_of(Arena *arena, Function *function);

// To walk a block backwards: `live` holds what is live at its end, and then before each instruction passed.
void liveness_start_at_end(Liveness *liveness, const Block *block);
void liveness_step_back(Liveness *liveness, const Instruction *instruction);

bool liveness_has(const Liveness *liveness, const Instruction *value);

// By id, for each instruction that `collects`: the values that may move and are needed after it. A NEW reads
// its operands after the collection, so they count too.
InstructionVector *liveness_roots(Arena *arena, Liveness *liveness, const Function *function);

// With the results of find_effects.
bool instruction_collects(const Instruction *instruction);
