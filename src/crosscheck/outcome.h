// Running one program on one side, and what came of it.
#pragma once

#include "crosscheck/subject.h"
#include "language/capture.h"

// A program with its standard input.
typedef struct Sample {
    Text text;
    Text input;
} Sample;

typedef enum Ending {
    ENDING_NOT_RUN,
    ENDING_FINISHED, // with a status of its own
    ENDING_FAULT,    // or it was stuck, or a translation refused it
    ENDING_LIMIT,    // of fuel, memory, output or time
    ENDING_REJECTED, // by the grammar or the statics
    ENDING_BROKEN,   // the definition is at fault
    ENDING_CRASH,    // Denota is
    ENDING_COUNT
} Ending;

typedef struct Outcome {
    Ending ending;
    Execution execution;
} Outcome;

// Of a program that the statics have accepted. It runs in this process, and may crash it or never end.
Outcome outcome_here(Subject *subject, const Side *side, Term *tree, const Analysis *analysis, Text input,
                     RuntimeOptions limits);
// Does everything, from parsing on, in a child process. The texts are in `arena`.
Outcome outcome_apart(Subject *subject, Arena *arena, const Side *side, Sample sample, uint64_t fuel);
const Source *outcome_source(const Subject *subject, Text text);
