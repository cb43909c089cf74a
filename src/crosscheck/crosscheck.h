// Tests a language's semantics, and Denota's engines, against each other on generated programs.
#pragma once

#include "language/pipeline.h"

enum { CROSSCHECK_MOST_JOBS = 512 };

typedef struct CrosscheckOptions {
    uint64_t count; // programs are numbered from 1 to this
    uint64_t seed;
    uint64_t only;  // the number of the one program to check, or 0
    uint64_t shard; // takes the numbers that equal this, modulo `shard_count`
    uint64_t shard_count;
    uint64_t jobs;         // 0 for one on each processor
    uint64_t native_every; // one program in so many runs as native code too; 0 for none
    bool shows_programs;
} CrosscheckOptions;

#define CROSSCHECK_DEFAULTS \
    ((CrosscheckOptions){.count = 200, .seed = 1, .shard_count = 1, .native_every = 10})

typedef struct CrosscheckRequest {
    LanguageChoice language;
    RuntimeOptions limits;  // its streams, and the fuel of each run; 0 for the usual
    double seconds_allowed; // likewise
    CrosscheckOptions options;
} CrosscheckRequest;

// The report goes to `limits.output`, and progress to `limits.errors`. What keeps the check from being made
// is reported to the context. Returns false if there was a finding.
bool crosscheck_run(Context *context, const CrosscheckRequest *request);
// For `denota check`: reports the errors of the hints, if the path is a sound language that has some.
void crosscheck_check_hints(Context *context, const LanguageChoice *choice, const char *path);
