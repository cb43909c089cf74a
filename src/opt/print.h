// ir_print is in optimise.h; this part of it serves the bytecode's listing too.
#pragma once

#include "opt/ir.h"

void ir_print_constant(Buffer *out, Value value);
