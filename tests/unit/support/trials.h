// For property tests that run one random program in two ways: the runs' streams, and the loop over seeds.
#pragma once

#include "roger/roger.h"
#include "runtime/runtime.h"

typedef struct Outcome {
    int status;
    const char *output;
    const char *errors;
} Outcome;

typedef struct Trial {
    uint64_t seed;
    Outcome expected;
    Outcome found;
    const char *complaint; // NULL while all is well
} Trial;

typedef struct Tally {
    uint64_t failures;
    uint64_t faults;
    uint64_t long_runs;
} Tally;

// A number from the environment.
uint64_t setting(const char *name, uint64_t otherwise);
int run_on_vm(Context *context, const RogerProgram *program, const RuntimeOptions *options);

// Options that keep a run's output and errors, until observed_outcome takes them.
RuntimeOptions observed_options(bool always_collect);
Outcome observed_outcome(Context *context, const RuntimeOptions *options, int status);

// With only the first line of its errors.
Outcome without_calls(Context *context, Outcome outcome);
// A file of bytes from 0 to 2, for the caller to close.
int random_input(Context *context, uint64_t seed, size_t count);

// Sets the complaint if the outcomes differ.
void compare(Trial *trial, bool errors_too);
// Gives `try` a new context and a Trial for each seed, and prints the complaints.
Tally run_trials(void (*try)(Context *, void *), uint64_t first, uint64_t count);
