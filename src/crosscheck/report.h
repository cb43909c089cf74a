// What crosscheck prints.
#pragma once

#include "crosscheck/compare.h"

typedef struct Tally {
    uint64_t programs;
    uint64_t finished;                 // under the first semantics
    uint64_t (*endings)[ENDING_COUNT]; // by side
    uint64_t without_compiler;         // programs that should have run as native code
    uint64_t *first_cut_short; // by side: the first program that met a limit there though it ran to the end
    bool *reached;             // by rule
} Tally;

typedef struct Case {
    uint64_t number;
    Sample sample;
    const Outcome *outcomes; // by side
} Case;

// A program, and what each side did with it.
void report_case(Buffer *out, const Subject *subject, const Case *program);
// `original` is the program before it was shrunk.
void report_finding(Buffer *out, const Subject *subject, const Case *program, Finding finding, Text original);
// The rules that no program reached, and how many were.
void report_coverage(Buffer *out, const Subject *subject, const Tally *tally);
// How the runs ended.
void report_totals(Buffer *out, const Subject *subject, const Tally *tally, bool has_finding);
