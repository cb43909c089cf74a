// The shape of a function's control flow: an order for its blocks, dominators and loops.
#pragma once

#include "opt/ir.h"

// Drops unreachable blocks, puts the others in reverse postorder, and fills in their dominators and loops.
// Run a second time, it also keeps each loop's blocks together.
void function_order(IrProgram *program, Function *function);

static inline bool block_dominates(const Block *a, const Block *b) {
    return b->tree_index - a->tree_index < a->tree_size;
}

Block *block_common_dominator(Block *a, Block *b);
// Whether `block` lies in the loop with this header, at any depth.
bool block_in_loop(const Block *block, const Block *header);
// The one block from which a loop is entered, or NULL.
Block *loop_entrance(const Block *header);

static inline bool block_is_continuation_entry(const Block *block) {
    return block->first->opcode == IR_RECEIVE;
}
