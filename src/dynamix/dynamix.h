// Dynamix: rules that compile a program's tree to Roger.
#pragma once

#include "base/module.h"
#include "roger/roger.h"
#include "rules/analysis.h"

typedef struct Dynamix Dynamix;

// Reads the module in `source` with its imports. NULL after an error.
Dynamix *dynamix_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path);

// Applies the rule `eval` to the program. `analysis` is NULL for a language without statics.
// NULL after an error.
RogerProgram *dynamix_compile(Context *context, Arena *arena, const Dynamix *dynamix, Term *program,
                              const Analysis *analysis);
