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
    EngineKind engine; // ENGINE_NATIVE takes the process's place
    RuntimeOptions limits;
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
bool trial_has_engine(const Trial *trial, const Semantics *semantics, EngineKind engine);
// NULL after an error.
Term *trial_parse(const Trial *trial, const Source *source);
// Whether the error that parsing has just reported is an ambiguity.
bool trial_found_ambiguity(const Context *context);
// Makes `*tree` what a semantics is given, or NULL if it cannot be desugared. Returns what the statics could
// find, even after errors; NULL without statics.
Analysis *trial_analyse(const Trial *trial, Term **tree);
// False if the program could not be compiled.
bool trial_run(const Trial *trial, const Semantics *semantics, Term *tree, const Analysis *analysis,
               const RuntimeOptions *options, int *status);
