// The register VM: bytecode from an optimised program, and running it.
#pragma once

#include "opt/optimise.h"
#include "runtime/runtime.h"

typedef struct Bytecode Bytecode;

Bytecode *bytecode_compile(Context *context, Arena *arena, IrProgram *program);
void bytecode_print(Buffer *out, const Bytecode *bytecode);

// Returns the exit status.
int vm_run(Context *context, const Bytecode *bytecode, const RuntimeOptions *options);
