// Sets of Unicode characters.
#pragma once

#include "base/text.h"
#include "base/utf8.h"
#include "base/vector.h"

// The characters at which membership changes, in order: {'a', 'z' + 1} is [a-z]. A zeroed set is empty.
typedef IndexVector CharSet;

typedef enum CharSetOperator { CHARSET_UNION, CHARSET_INTERSECTION, CHARSET_DIFFERENCE } CharSetOperator;

CharSet charset_range(Arena *arena, uint32_t first, uint32_t last);
CharSet charset_combine(Arena *arena, CharSet left, CharSetOperator how, CharSet right);
bool charset_contains(CharSet set, uint32_t character);
// In SDF3's notation, and the same for equal sets.
void charset_print(Buffer *out, CharSet set);

// How many of the sorted numbers are at most `number`.
uint32_t sorted_rank(const uint32_t *numbers, uint32_t count, uint32_t number);
void sort_indices(uint32_t *numbers, uint32_t count);
