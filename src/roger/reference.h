// The reference machine: Roger by the thesis's rules, as the plain twin that checks the optimised engines.
#pragma once

#include "roger/roger.h"
#include "runtime/runtime.h"

// Returns the exit status.
int reference_run(Context *context, const RogerProgram *program, const RuntimeOptions *options);
