#include "base/symbol.h"

#include "base/hash.h"

const Symbol *symbol_intern(SymbolTable *table, Text text) {
    MapEntry *entry = map_entry(table->arena, &table->by_hash, hash_bytes(0, text.bytes, text.length));
    for (const Symbol *symbol = entry->pointer; symbol; symbol = symbol->same_hash)
        if (text_equal(symbol_text(symbol), text))
            return symbol;
    Symbol *symbol = arena_allocate(table->arena, sizeof(Symbol) + text.length + 1);
    symbol->same_hash = entry->pointer;
    symbol->id = table->count++;
    symbol->length = (uint32_t)text.length;
    if (text.length)
        memcpy(symbol->string, text.bytes, text.length);
    entry->pointer = symbol;
    return symbol;
}

enum { LONGEST_SUGGESTION = 64 };

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static size_t edit_distance(Text a, Text b) {
    uint8_t distances[LONGEST_SUGGESTION + 1][LONGEST_SUGGESTION + 1];
    for (size_t i = 0; i <= a.length; i++)
        for (size_t j = 0; j <= b.length; j++) {
            size_t best = i + j;
            if (i && j)
                best = least(distances[i - 1][j - 1] + (a.bytes[i - 1] != b.bytes[j - 1]),
                             least(distances[i - 1][j], distances[i][j - 1]) + 1);
            // Two neighbours swapped are one slip.
            if (i > 1 && j > 1 && a.bytes[i - 1] == b.bytes[j - 2] && a.bytes[i - 2] == b.bytes[j - 1])
                best = least(best, distances[i - 2][j - 2] + 1);
            distances[i][j] = (uint8_t)best;
        }
    return distances[a.length][b.length];
}

void suggestion_offer(Suggestion *suggestion, const char *candidate) {
    Text wanted = text_of(suggestion->wanted);
    Text offered = text_of(candidate);
    if (wanted.length > LONGEST_SUGGESTION || offered.length > LONGEST_SUGGESTION)
        return;
    size_t distance = edit_distance(wanted, offered);
    if (distance <= (wanted.length + 1) / 3 && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

const char *suggestion_hint(Arena *arena, const Suggestion *suggestion) {
    return suggestion->best ? string_format(arena, "; did you mean `%s`?", suggestion->best) : "";
}
