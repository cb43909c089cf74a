// Which outcomes of a program must agree, and whether they do.
#pragma once

#include "crosscheck/outcome.h"
#include "crosscheck/progress.h"

typedef enum FindingKind {
    FINDING_NONE,
    FINDING_CRASH,
    FINDING_DEFINITION, // a fault of the definition, on a program that the statics accept
    FINDING_ENGINES,    // two engines of one semantics differ
    FINDING_SEMANTICS,  // a semantics differs from the first, where that is defined
} FindingKind;

typedef struct Finding {
    FindingKind kind;
    uint32_t sides[2]; // the one that is trusted and the other; the same twice if one is enough
} Finding;

// An outcome for each side, in `arena`.
Outcome *compare_run_all(Subject *subject, Arena *arena, Sample sample, bool with_native);
// The gravest finding.
Finding compare_outcomes(const Subject *subject, const Outcome *outcomes);
// A small program that shows the same finding, with as little of the input as it needs.
Sample compare_shrink(Subject *subject, Progress *progress, Sample sample, Finding finding);
