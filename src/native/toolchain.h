// From emitted C to an executable, by way of the user's C compiler: $CC, or else `cc`.
#pragma once

#include "base/context.h"
#include "runtime/runtime.h"

typedef struct Toolchain {
    Context *context;
    const char *headers; // the folder above runtime/
    const char *runtime; // its archive
} Toolchain;

// The output is replaced by a whole executable or not at all.
void toolchain_build(Toolchain toolchain, Text code, const char *output);
// Replaces this process by the program, which is compiled unless it is cached. Returns only after an error.
void toolchain_execute(Toolchain toolchain, Text code, const RuntimeOptions *limits);
