// Algebra on one instruction.
#pragma once

#include "opt/ir.h"

// Returns what the instruction's result is known to be, or the instruction itself, perhaps made simpler.
Instruction *fold(IrProgram *program, Instruction *instruction);
// A new test for whether the integer is 0.
Instruction *fold_is_zero(IrProgram *program, Instruction *integer);
