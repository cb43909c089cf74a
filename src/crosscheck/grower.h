// Makes programs that work, with the language's own definition as the judge. All of this runs programs and
// frees nothing, so it is for a child process: see generate.c.
#pragma once

#include "crosscheck/build.h"
#include "crosscheck/outcome.h"

enum { LONGEST_PROGRAM = 32 << 10 };

typedef struct Draft {
    uint32_t length;
    char text[LONGEST_PROGRAM];
} Draft;

// What a growing process leaves for its parent, even if it crashes.
typedef struct Drafts {
    bool has_program;
    Draft program;   // the best so far
    Draft latest;    // that was tried
    Draft complaint; // about the latest that was refused
} Drafts;

// A program, and what the definition makes of it. A zeroed one is none.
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
    int effort; // that is left; an attempt takes 1, or more if the program is large with its prelude
    Attempt current;
    Attempt faulty;      // the latest attempt that faulted
    const Symbol *point; // of the latest change: a constructor or a word that repairs must leave; or NULL
    bool *known;         // by rule: whether it has been reached
    bool is_studying;
    int notebook; // the file that a study's lessons go to
} Grower;

static inline bool attempt_has_finished(const Attempt *attempt) {
    return attempt->outcome.ending == ENDING_FINISHED;
}

// attempt.c
void draft_write(Draft *draft, Text text);
Attempt attempt_text(Grower *grower, Text text);
// Tries the tree, and while it goes wrong up to `repairs` changes of it. Gives the one that came nearest.
Attempt attempt_tree(Grower *grower, const Term *tree, uint32_t repairs);
bool attempt_reaches_new_rule(const Grower *grower, const Attempt *attempt);
// Its rules are no longer new.
void attempt_mark_known(Grower *grower, const Attempt *attempt);

// change.c: each gives a whole program.
// One to start from; later rounds are for when the earlier have failed.
Term *change_beginning(Grower *grower, uint32_t round);
Term *change_anywhere(Grower *grower, const Attempt *attempt);
// With something else where the attempt went wrong.
Term *change_trouble(Grower *grower, const Attempt *attempt);

// grower.c: leaves a program in the drafts.
void grower_grow(Grower *grower);
// study.c: writes lessons to the notebook.
void study_chapter(Grower *grower);
// For the parent: adds the notebook's lessons to the subject's.
void study_learn(Subject *subject, Text notes);
