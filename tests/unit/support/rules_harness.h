// Runs static rules on a program, for tests of `.rules`.
#pragma once

#include "rules/rules.h"

typedef struct RulesCase {
    const char *rules; // the path of a module, or a module's text after its header
    const char *program;
    // `r` or `p` for the rules or the program, `LINE:COLUMN`, and the message: a line for each diagnostic.
    const char *diagnostics;
} RulesCase;

// Writes what a test wants to know of a program that was accepted.
typedef void RulesInspector(Context *context, Buffer *out, const Analysis *analysis, Term *program);

typedef struct RulesSetup {
    const char *grammar; // NULL for programs that are ATerms
    RulesInspector *inspect;
    Status status; // of the cases that have an error
} RulesSetup;

// Asserts that each case gives exactly its diagnostics, followed by what `inspect` writes.
void rules_assert_cases(RulesSetup setup, const RulesCase *cases, size_t count);

#define ASSERT_RULES_CASES(setup, ...)                    \
    rules_assert_cases(setup, (RulesCase[]){__VA_ARGS__}, \
                       sizeof((RulesCase[]){__VA_ARGS__}) / sizeof(RulesCase))

#define PROGRAM_AT_FAULT ((RulesSetup){.status = STATUS_REFUSED})
#define RULES_AT_FAULT ((RulesSetup){.status = STATUS_DEFINITION})
