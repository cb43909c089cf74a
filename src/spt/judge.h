// Deciding one test. This runs in a process of its own, so it need not give anything back.
#pragma once

#include "language/trial.h"
#include "spt/sample.h"

// The most that a program may print; the process is limited to files of this size.
enum { LONGEST_TERM_SHOWN = 200 };

typedef VECTOR(Diagnostic) Diagnostics;

typedef struct Judge {
    Context *context;
    const Trial *trial;
    const Suite *suite;
    const Test *test;
    FILE *report;
    bool has_failed;
    Sample sample;
    Term *tree;
    bool is_analysed;
    Term *program;        // the tree with its prelude
    Analysis *analysis;   // NULL for a language without statics
    Diagnostics messages; // of the analysis
} Judge;

// Loads what the suite's tests need of the definition. False if that has an error.
bool judge_prepare(Trial *trial, const Suite *suite);
// Takes a judge that is set up to `report`, and writes there what is wrong.
void judge_test(Judge *judge);

// judge.c, for the other files
// Fails the test. What has been reported to the context since it was last printed follows, as the reason.
void judge_fail(Judge *judge, Span span, const char *format, ...) PRINTF_LIKE(3);
void judge_show_messages(Judge *judge);
// Analyses the sample once. False, with the test failed, if the definition is at fault.
bool judge_analyse(Judge *judge, const Expectation *expectation);
// The expectation's term, or the tree of its fragment. NULL, with the test failed, if it has none.
Term *judge_expected_term(Judge *judge, const Expectation *expectation);
bool judge_matches(const Judge *judge, Term *expected, Term *found);
// Fails the test, with the difference from the first of `found`, unless one of them matches.
void judge_compare(Judge *judge, const Expectation *expectation, const char *what, Term *expected,
                   TermVector found);

// strategy.c
// NULL if the strategy is no semantics.
const Semantics *judge_semantics(const Trial *trial, const Symbol *strategy);
void judge_strategy(Judge *judge, const Expectation *expectation);

// execution.c
void judge_execution(Judge *judge, const Expectation *expectation, const Semantics *semantics);
