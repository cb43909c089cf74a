// Makes a program smaller for as long as it keeps some property.
#pragma once

#include "crosscheck/subject.h"

typedef struct ShrinkGoal {
    bool (*holds)(void *data, Text program); // asked only about programs that are smaller than any so far
    void *data;
    uint32_t most_trials;
    bool is_thorough; // otherwise only the cheapest ways are tried
} ShrinkGoal;

// The result is in the context's arena.
Text shrink(const Subject *subject, Text program, ShrinkGoal goal);
