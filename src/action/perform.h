// The performer: runs an action as it stands, and is the reference for the action compiler.
#pragma once

#include "action/action.h"
#include "runtime/runtime.h"

// Returns the exit status.
int action_perform(Context *context, const ActionProgram *program, const RuntimeOptions *options);
