// The blocks that run at most once in a whole run of the program.
#pragma once

#include "opt/ir.h"

// Returns the mark that it gives them.
uint32_t mark_run_once(IrProgram *program, Arena *scratch);
