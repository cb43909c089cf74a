// The evaluator: runs a program as it stands, lambdas and all, and is the reference for the transformation
// and for the lowering.
#pragma once

#include "mela/mela.h"
#include "runtime/runtime.h"

// Calls `entry`, which has no parameters, and prints its value. Returns the exit status.
int mela_evaluate(Context *context, const MelaFunction *entry, const RuntimeOptions *options);
