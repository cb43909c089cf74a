// A run whose streams are files in memory.
#pragma once

#include "base/text.h"
#include "runtime/runtime.h"

typedef struct Execution {
    int status;
    Text output;
    Text errors;
    Text fault;     // its message; without bytes if there was none
    Position place; // of the fault; zeroed if it has none
} Execution;

// Each is false after a failure, with the reason in errno.
bool capture_open(RuntimeOptions *options, Text input);
// Closes the streams, and fills in the execution, whose status must be set.
bool capture_close(Arena *arena, const RuntimeOptions *options, Execution *execution);
