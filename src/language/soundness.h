// Checks that the parts of a definition fit each other, with no program at hand.
#pragma once

#include "language/definition.h"

// Loads all that a semantics needs, but for another language that it ends in. False after an error.
bool soundness_load(Context *context, const Language *language, const Semantics *semantics);
// Whether a semantics that is loaded has no error. The cache spares a definition that has passed before.
bool soundness_check_before_use(Context *context, const Language *language, const Semantics *semantics);
// Loads and checks every part, and `module` too if that is not NULL and no part imports it. It also warns.
void soundness_check_all(Context *context, const Language *language, const char *module);
