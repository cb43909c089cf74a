// Running rules as a translation or as a dynamic semantics. `analysis` is that of the statics, or NULL.
#pragma once

#include "rules/derivation.h"
#include "rules/rules.h"
#include "runtime/runtime.h"

typedef enum RulesPurpose { RULES_CHECK, RULES_TRANSLATE, RULES_RUN } RulesPurpose;

// Whether the rules have a start that fits the purpose. If not, that is reported.
bool rules_can_start(Context *context, const RuleSet *rules, RulesPurpose purpose);

// The result is in the context's arena, and each of its parts has a place. NULL after an error.
Term *rules_translate(Context *context, const RuleSet *rules, Term *program, Analysis *analysis);

// Returns the exit status, and reports a fault to the context. `is_plain` leaves all the work to the solver.
int rules_run(Context *context, const RuleSet *rules, Term *program, Analysis *analysis,
              const RuntimeOptions *options, bool is_plain);

// The proof that the program checks or runs, as far as it goes, and down to `depth`. What the program prints
// is dropped. A fault is reported to the context; the result may then be NULL.
const Derivation *rules_derive(Context *context, const RuleSet *rules, RulesPurpose purpose, Term *program,
                               Analysis *analysis, const RuntimeOptions *options, uint32_t depth);

// Adds the string that the rules' function `show` gives for the term. False if it gives none.
bool rules_show(Context *context, Buffer *out, const RuleSet *rules, Term *term);
