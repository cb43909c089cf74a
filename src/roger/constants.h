// The values of a program's literals, for an engine.
#pragma once

#include "roger/roger.h"
#include "runtime/value.h"

typedef struct RogerConstants {
    Arena *arena;
    const RogerProgram *program;
    Map objects; // equal literals are one object
} RogerConstants;

bool roger_is_literal(const RogerNode *node);
Value roger_literal_value(RogerConstants *constants, const RogerNode *node);
// For Engine.names.
const Value *roger_name_strings(RogerConstants *constants);

// Whether fload takes this text.
bool roger_is_float_text(const Symbol *text);
