// What came of the tests, and the reports that are made of that.
#pragma once

#include "language/trial.h"

typedef struct TestResult {
    const char *name;
    uint32_t line;
    double seconds;
    const char *failure; // what was wrong, or NULL
    bool was_judged;     // false if its suite or its language could not be read
} TestResult;

typedef struct SuiteResult {
    const char *name;
    const char *path;
    VECTOR(TestResult) tests;
} SuiteResult;

typedef VECTOR(SuiteResult) SuiteResults;

void results_as_junit(Buffer *out, const SuiteResults *suites);
// The language's own rules that no test reached, and how many were.
void results_of_coverage(Buffer *out, const Trial *trial);
