// The `.rules` notation, and running it as a language's static semantics.
#pragma once

#include "base/module.h"
#include "rules/analysis.h"
#include "syntax/syntax.h"

typedef struct RuleSet RuleSet;

// Where rules find the grammars of languages, for their quotations.
typedef struct GrammarFinder {
    // `language` is NULL for the rules' own. NULL after an error.
    const Syntax *(*find)(Context *context, const void *data, const char *language, Span span);
    // The abstract syntax of an ASDF module. NULL after an error.
    const Syntax *(*find_constructs)(Context *context, const void *data, const Module *importer,
                                     const char *module, Span span);
    const void *data;
} GrammarFinder;

// Reads and checks the module in `source` with its imports. `finder` may be NULL. NULL after an error.
RuleSet *rules_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path,
                    const GrammarFinder *finder);

// Reports all of the program's errors, and returns NULL if there were any.
Analysis *rules_analyse(Context *context, Arena *arena, const RuleSet *rules, Term *program);
// The same, but after errors it returns what was found in spite of them. NULL if the rules could not be run.
Analysis *rules_survey(Context *context, Arena *arena, const RuleSet *rules, Term *program);

// Whether the start judgement has an output, which analysis_program then is.
bool rules_elaborate(const RuleSet *rules);

bool rules_has_function(const RuleSet *rules, const Symbol *name, uint32_t argument_count);
// Applies a function that the rules have, with the types and scopes of `analysis` at hand. NULL if the call
// has no value, or reports an error.
Term *rules_call(Context *context, const RuleSet *rules, Analysis *analysis, const Symbol *name,
                 const TermVector *arguments);
