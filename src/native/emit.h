// The C back end.
#pragma once

#include "opt/optimise.h"

// A whole C program, which includes runtime/executable.h and links with the runtime. `entry` is the name of
// its `main`.
void native_emit(Context *context, Buffer *out, IrProgram *program, const char *entry);
