// Makes programs that work, with the language's own definition as the judge. See grower.c for how.
#pragma once

#include "crosscheck/build.h"
#include "crosscheck/outcome.h"

enum { LONGEST_PROGRAM = 32 << 10 };

typedef struct Draft {
    uint32_t length; // 0 while there is none
    char text[LONGEST_PROGRAM + 1];
} Draft;

// What a growing process leaves for its parent, even if it crashes.
typedef struct Drafts {
    bool has_program;
    Draft program;   // the best so far
    Draft latest;    // that was tried
    Draft complaint; // of the statics, about the latest that they refused
} Drafts;

// A program, and what the definition makes of it.
typedef struct Attempt {
    Text text;
    Sites sites; // none if it does not parse
    uint32_t error_count;
    Span trouble; // the first error, or the fault, whose end is not known and therefore 0
    Outcome outcome;
    bool *reached; // by rule
} Attempt;

typedef struct Grower {
    Subject *subject;
    Random random;
    const Side *guide; // programs should run to the end there
    Text input;
    Drafts *drafts;
    int attempts_left;
    Attempt current;
    bool *known;  // by rule: whether it has been reached
    int notebook; // in a study, the file that discoveries go to; otherwise -1
} Grower;

// grower.c: each is for a child process, since it runs programs and frees nothing.
void grower_grow(Grower *grower);

// change.c
Builder change_builder(Grower *grower, Sites program);
// The whole program, with something new anywhere.
Term *change_anywhere(Grower *grower, const Attempt *attempt);
// The whole program, with something else where it went wrong.
Term *change_trouble(Grower *grower, const Attempt *attempt);
