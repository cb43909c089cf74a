// A first look at a Roger program, which settles how it is lowered.
#pragma once

#include "roger/roger.h"

typedef struct Plan {
    // For each block, whether it starts a function: its label is a value, or it is entered with a new `$ret`,
    // or two functions reach it. Any other block belongs to the one function that reaches it.
    bool *starts_function;
    // curCF() is kept or passed on, so the running control frame has to be a real object.
    bool running_frame_escapes;
    // Without unpackC, nothing can read or change a continuation.
    bool unpacks_continuations;
} Plan;

Plan plan_program(Context *context, Arena *arena, const RogerProgram *roger);
