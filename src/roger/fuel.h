// Fuel, for all three engines at once: the program itself is made to count, so one without pays nothing.
#pragma once

#include "roger/roger.h"

// A copy of the program that ends with FAULT_NO_FUEL after `fuel` steps. A step is a round of a loop, or an
// entry to a function or a continuation. For 0, the program itself.
RogerProgram *roger_with_fuel(Context *context, RogerProgram *program, uint64_t fuel);
