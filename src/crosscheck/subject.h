// The language that is being checked, with all of its definition loaded.
#pragma once

#include "crosscheck/crosscheck.h"
#include "crosscheck/hints.h"
#include "language/trial.h"

// One way to run a program.
typedef struct Side {
    const Semantics *semantics;
    EngineKind engine;
    bool is_roger; // its semantics compiles to Roger
} Side;

// What the study of a language without hints has found.
typedef struct Lessons {
    TermVector programs; // that run to the end, and between them reach every rule that was reached
    TermVector phrases;  // the parts of them that first reached a rule
} Lessons;

typedef struct Subject {
    Context *context;
    const CrosscheckRequest *request;
    Trial trial;
    VECTOR(Side) sides;      // by semantics, each from its plainest engine
    IndexVector first_rules; // in the trial's coverage: of each semantics, and then their end
    Catalogue catalogue;
    Hints hints;
    Lessons lessons;
} Subject;

// NULL after an error.
Subject *subject_load(Context *context, const CrosscheckRequest *request);

static inline uint32_t subject_rule_count(const Subject *subject) {
    return subject->trial.coverage.rules.count;
}

static inline const Manifest *subject_manifest(const Subject *subject) {
    return &subject->trial.language->manifest;
}
