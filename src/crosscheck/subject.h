// The language that is being checked, with all of its definition loaded.
#pragma once

#include "crosscheck/crosscheck.h"
#include "crosscheck/hints.h"
#include "crosscheck/sites.h"
#include "language/trial.h"

// One way to run a program.
typedef struct Side {
    const Semantics *semantics;
    EngineKind engine;
    bool is_roger;  // its semantics compiles to Roger
    uint32_t first; // the index of its semantics' first side
} Side;

typedef VECTOR(Sites) Lessons;

typedef struct Subject {
    Context *context;
    const CrosscheckRequest *request;
    Trial trial;
    VECTOR(Side) sides;      // by semantics
    IndexVector first_rules; // in the trial's coverage: of each semantics, and then their end
    Catalogue catalogue;
    Hints hints;
    Lessons lessons;          // of the study: small programs, each of which reaches some rule
    Lessons printing_lessons; // those of them that have output
    Map learnt;               // the constructors and tokens that occur in them
} Subject;

// NULL after an error.
Subject *subject_load(Context *context, const CrosscheckRequest *request);

static inline uint32_t subject_rule_count(const Subject *subject) {
    return subject->trial.coverage.rules.count;
}

static inline const Manifest *subject_manifest(const Subject *subject) {
    return &subject->trial.language->manifest;
}
