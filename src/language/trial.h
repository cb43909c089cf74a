// A language on trial: its definition is loaded once, part by part, and then takes any number of programs.
// Whatever goes wrong is reported to the context.
#pragma once

#include "base/coverage.h"
#include "language/definition.h"
#include "language/pipeline.h"

// Set the first four fields, and leave the rest zero.
typedef struct Trial {
    Context *context;
    const Language *language;
    EngineKind engine; // not ENGINE_NATIVE
    RuntimeOptions limits;
    Map parts; // those that were asked for, NULL if they are broken
    const Syntax *syntax;
    const RuleSet *statics; // NULL if the language has none
    Coverage coverage;
} Trial;

// Each is false if that part has an error, which is reported only once.
// `start` has no text for the language's own start sort. It holds until the next call.
bool trial_load_syntax(Trial *trial, Setting start);
bool trial_load_statics(Trial *trial);
bool trial_load_semantics(Trial *trial, const Semantics *semantics);

// Each needs its part to be loaded.
// NULL after an error.
Term *trial_parse(const Trial *trial, const Source *source);
// Whether the error that parsing has just reported is an ambiguity.
bool trial_found_ambiguity(const Context *context);
// Joins the prelude to `*tree`, and returns what could be found, even after errors. NULL without statics.
Analysis *trial_analyse(const Trial *trial, Term **tree);
// False if the program could not be compiled.
bool trial_run(const Trial *trial, const Semantics *semantics, Term *tree, const Analysis *analysis,
               const RuntimeOptions *options, int *status);
