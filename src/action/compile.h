// The action compiler.
#pragma once

#include "action/action.h"
#include "roger/roger.h"

RogerProgram *action_compile(Context *context, Arena *arena, const ActionProgram *program);
