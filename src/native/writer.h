// Shared by the parts of the C back end: emit.c writes a program's tables, function.c its functions, and
// literals.c their long runs of allocations.
#pragma once

#include "opt/ir.h"

// With `top`, these fill the registers that carry arguments, on x86-64 at least. A C compiler turns a call
// into a jump only if it has none on the stack, so a tail call passes the others through `passed`.
enum { MOST_REGISTER_ARGUMENTS = 5 };

typedef struct Writer {
    IrProgram *program;
    Arena *scratch;
    Buffer *out;
    Map object_numbers;
    VECTOR(Value) objects; // the constants that need storage
    uint32_t most_passed;  // the length that `passed` needs
    size_t value_count;    // in all functions
} Writer;

void write_constant(Writer *writer, Value constant);
void write_function_name(Buffer *out, const Function *function);
void write_signature(Writer *writer, const Function *function);
void write_function(Writer *writer, Function *function);

bool starts_literal_objects(const Instruction *first);
// Needs the function's uses counted. Returns the instruction after the run.
Instruction *write_literal_objects(Writer *writer, Instruction *first, const InstructionVector *roots);
