// Interned text: two symbols of one table are equal exactly when they are the same pointer.
#pragma once

#include "base/map.h"
#include "base/text.h"

typedef struct Symbol {
    const struct Symbol *same_hash;
    uint32_t id; // dense, in order of first use
    uint32_t length;
    char string[]; // ends in a zero byte, and may hold others
} Symbol;

typedef struct SymbolTable {
    Arena *arena;
    Map by_hash;
    uint32_t count;
} SymbolTable;

const Symbol *symbol_intern(SymbolTable *table, Text text);

static inline Text symbol_text(const Symbol *symbol) {
    return (Text){symbol->string, symbol->length};
}

static inline bool symbol_is(const Symbol *symbol, const char *string) {
    return text_equal(symbol_text(symbol), text_of(string));
}

// Picks the candidate that a misspelt name most likely meant: offer each, then read `best`.
typedef struct Suggestion {
    const char *wanted;
    const char *best; // NULL while nothing is close
    size_t distance;
} Suggestion;

void suggestion_offer(Suggestion *suggestion, const char *candidate);
// "; did you mean `best`?", or nothing.
const char *suggestion_hint(Arena *arena, const Suggestion *suggestion);
