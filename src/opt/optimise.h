// The optimiser: from Roger to the form that both fast engines start from.
#pragma once

#include "roger/roger.h"

typedef struct IrProgram IrProgram;

// Every valid Roger program has a result.
IrProgram *optimise(Context *context, Arena *arena, const RogerProgram *roger);

void ir_print(Buffer *out, const IrProgram *program);
