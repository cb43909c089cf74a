// What is known of the heap along a path through a function: saves loads, and folds the stores that fill in
// a new object into the instruction that makes it.
#pragma once

#include "opt/ir.h"

enum { MOST_KNOWN_PLACES = 12 };

typedef struct KnownPlace {
    const Instruction *access;
    Instruction *value;
} KnownPlace;

typedef struct KnownMemory {
    KnownPlace places[MOST_KNOWN_PLACES];
    uint32_t count;
    const Instruction *handler; // NULL when not known
    uint32_t private_mark;      // on the objects of this block that nothing else has seen yet
} KnownMemory;

// Called for each instruction that stays, in order. Returns a load's value if that is known, NULL for a store
// that is no longer needed, and otherwise the instruction.
Instruction *memory_step(const IrProgram *program, KnownMemory *memory, Instruction *instruction);

// Whether an instruction loads a field that never changes once its object is made.
bool memory_reads_fixed_field(const IrProgram *program, const Instruction *instruction);
