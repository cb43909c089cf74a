// A program for the VM: one array of words, and what the collector and a fault need to know about them.
//
// A function's registers are a window on the stack. Its arguments arrive in the first ones, and beneath them
// lie the caller's window and the place to return to.
#pragma once

#include "runtime/frames.h"
#include "vm/vm.h"

typedef uint32_t Word;

typedef enum Operation {
#define INSTRUCTION(identifier, ...) OP_##identifier,
#include "vm/instructions.def"
#undef INSTRUCTION
    OPERATION_COUNT
} Operation;

// The others follow in the order of their table.
#define OP_FIRST_PRIMITIVE (OPERATION_COUNT - PRIMITIVE_COUNT)

enum { CALLER_WINDOW = -2, RETURN_ADDRESS = -1, CALL_HEADER = 2 };

// An instruction that may fault or collect.
typedef struct Site {
    uint32_t origin;
    uint32_t root_count;
    const Word *roots; // registers
} Site;

typedef struct Routine {
    const char *name; // NULL for a function that the optimiser removed
    uint32_t entry;
} Routine;

struct Bytecode {
    VECTOR(Word) code;   // the program starts at the first
    IndexVector site_at; // for each word; site 0 is nowhere
    VECTOR(Site) sites;
    VECTOR(Routine) routines; // by the number in a code pointer
    const uint32_t *code_origins;
    const Origin *origins;
    const Value *names;
    uint32_t name_count;
    uint32_t global_count;
    uint32_t largest_window;
};

extern const char *const OPERATION_OPERANDS[OPERATION_COUNT];

// In words, with the opcode.
uint32_t bytecode_length(const Word *instruction);
