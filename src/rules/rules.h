// The `.rules` notation, and running it as a language's static semantics.
#pragma once

#include "base/module.h"
#include "rules/analysis.h"

typedef struct RuleSet RuleSet;

// Reads and checks the module in `source` with its imports. NULL after an error.
RuleSet *rules_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path);

// Reports all of the program's errors, and returns NULL if there were any.
Analysis *rules_analyse(Context *context, Arena *arena, const RuleSet *rules, Term *program);
