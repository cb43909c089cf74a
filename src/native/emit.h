// The C back end.
#pragma once

#include "opt/optimise.h"

// A whole C program, which includes runtime/executable.h and links with the runtime.
void native_emit(Context *context, Buffer *out, IrProgram *program);
