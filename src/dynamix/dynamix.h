// Dynamix: rules that compile a program's tree to Roger.
#pragma once

#include "base/module.h"
#include "roger/roger.h"
#include "rules/analysis.h"
#include "term/signature.h"

typedef struct Dynamix Dynamix;

// Reads the module in `source` with its imports. NULL after an error.
Dynamix *dynamix_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path);

// What the rest of a language says about the terms that its rules meet.
typedef struct DynamixSetting {
    const Signature *grammar; // NULL if there is none; it has no start if rules have changed the tree
    ConstructorUses built_by_rules;
    const Symbol *prelude; // the constructor that joins a list of its items to a program, if there is one
    bool is_semantics;     // and not only a module of one, so that it needs `eval`
} DynamixSetting;

// Finds faults with no program at hand, and returns whether there are none. It does not repeat an error
// that dynamix_compile has reported.
bool dynamix_check(Context *context, const Dynamix *dynamix, const DynamixSetting *setting, bool warns);

// Applies the rule `eval` to the program. `analysis` is NULL for a language without statics. Code that
// `checks_frames` is for the reference machine only. NULL after an error.
RogerProgram *dynamix_compile(Context *context, Arena *arena, const Dynamix *dynamix, Term *program,
                              const Analysis *analysis, bool checks_frames);
