// Who uses each value of a function, as it stands now.
#pragma once

#include "opt/ir.h"

typedef struct Use {
    Instruction *user;
    uint32_t index; // of the operand
    struct Use *next;
} Use;

// Numbers the function, and makes each value's note its first Use. They are in the order of the blocks.
void function_find_uses(Arena *arena, Function *function);

#define FOR_EACH_USE(use, value) for (const Use *use = (value)->note; use; use = use->next)

// Where the value has to be known: for a phi, that is the end of a predecessor.
static inline Instruction *use_place(const Use *use) {
    return use->user->opcode == IR_PHI ? use->user->block->predecessors.items[use->index]->last : use->user;
}
