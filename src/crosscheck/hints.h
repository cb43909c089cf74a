// What a definition says about the programs to generate for it. docs/crosscheck.md has the notation.
#pragma once

#include "crosscheck/catalogue.h"
#include "language/manifest.h"

typedef struct Hints {
    Category *programs; // or NULL
    Words inputs;
    int64_t size;    // of a program that is made from `programs`
    int64_t changes; // the most that are tried on a program; -1 if unsaid
} Hints;

// Adds the weights, tokens and phrases, if there are any, and finishes the catalogue with the definition's
// `words`. False after an error.
bool hints_read(Hints *hints, Catalogue *catalogue, const Manifest *manifest, Words words);
