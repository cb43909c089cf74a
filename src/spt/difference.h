// How what a test found differs from what it expected: lines with `-` are missing, and those with `+` extra.
#pragma once

#include "term/term.h"

void difference_of_texts(Buffer *out, Text expected, Text found);
// The variables of `expected` are wildcards, which never differ.
void difference_of_terms(Context *context, Buffer *out, Term *expected, Term *found);
