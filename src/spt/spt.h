// Runs a language's tests, written as suites in Spoofax's SPT.
#pragma once

#include "language/pipeline.h"

typedef struct TestOptions {
    const char *filter; // only tests whose names hold this run; NULL for all
    const char *junit;  // the path for JUnit XML, or NULL
    bool wants_coverage;
    double seconds_allowed; // for each test
} TestOptions;

typedef struct TestRequest {
    const char *const *paths; // of suites, and of folders to find them in
    uint32_t path_count;
    LanguageChoice language;
    EngineKind engine; // not ENGINE_NATIVE
    RuntimeOptions limits;
    TestOptions options;
} TestRequest;

// Failures and totals go to `limits.output` as they come. What is wrong with a suite or a definition is
// reported to the context, and printed to `limits.errors`. Returns whether every test passed.
bool spt_run(Context *context, const TestRequest *request);
