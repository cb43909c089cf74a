// Turns assignable variables into SSA values. Reads and writes are given block by block, in order within
// each; a read that the block has not answered gets a phi, which variables_finish completes. Many of these
// phis are trivial, and left for the simplifier.
#pragma once

#include "opt/ir.h"

typedef struct PendingPhi {
    Instruction *phi;
    uint32_t variable;
} PendingPhi;

typedef struct Variables {
    IrProgram *program;
    Arena *scratch;
    // The value of a variable that is not to be sought before this block, or else NULL. May itself be NULL.
    Instruction *(*initial)(void *owner, const Block *block, uint32_t variable);
    void *owner;
    Map values;
    VECTOR(PendingPhi) pending;
} Variables;

// The blocks have distinct indices.
void variables_write(Variables *variables, const Block *block, uint32_t variable, Instruction *value);
Instruction *variables_read(Variables *variables, Block *block, uint32_t variable);
void variables_finish(Variables *variables);
