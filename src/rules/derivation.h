// Proof trees, and how they are written out.
#pragma once

#include "base/context.h"

typedef struct Derivation {
    const char *rule;       // NULL for a side condition, a leaf with no bar
    const char *conclusion; // one line of UTF-8
    VECTOR(const struct Derivation *) premises;
    bool is_cut;   // its proof was not recorded: a limit
    bool is_stuck; // no rule proves it
} Derivation;

typedef enum DerivationFormat { DERIVATION_TEXT, DERIVATION_LATEX, DERIVATION_SVG } DerivationFormat;

// The output is linear in the size of the tree: what is too deep or too wide goes on in a numbered part.
void derivation_write(Context *context, Buffer *out, const Derivation *derivation, DerivationFormat format);
