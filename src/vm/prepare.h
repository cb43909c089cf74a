// Brings a function close to the VM's instructions, before it gets its registers.
#pragma once

#include "opt/ir.h"

// Afterwards:
// - a constant is an operand only where an instruction has room for it, and is otherwise a COPY;
// - a test that only a branch or guard needs stands right before it;
// - a block that leads to phis has one successor;
// - each loop's blocks are together.
void prepare_function(IrProgram *program, Function *function);

static inline bool fits_in_word(const Instruction *value) {
    // With room for a comparison to add or take one.
    return value->opcode == IR_CONSTANT && value->immediate > INT32_MIN + 2 &&
           value->immediate < INT32_MAX - 2;
}

// Whether it is a test that becomes part of the next instruction. `uses` must have been counted.
static inline bool is_fused_test(const Instruction *test) {
    const Instruction *user = test->next;
    return ir_has(test, TEST) && test->uses == 1 && (user->opcode == IR_BRANCH || user->opcode == IR_GUARD) &&
           OPERAND(user, 0) == test;
}
