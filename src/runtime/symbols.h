// The symbols that a run makes, numbered on from the program's own. They last as long as the run.
#pragma once

#include "runtime/value.h"

typedef struct Symbols {
    Value *names; // of those that were made, as strings outside the heap
    uint32_t count;
    uint32_t *slots; // a hash table of all symbols, made at its first use: a number plus 1, or 0
    size_t slot_count;
    size_t bytes;
} Symbols;

void symbols_close(Symbols *symbols);
