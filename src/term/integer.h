// Integers of any size as terms. One that fits in 64 bits is always a TERM_INTEGER. A TERM_BIG has GMP's
// limbs where children would be, and their signed count in `integer`.
#pragma once

#include "term/term.h"

static inline bool term_is_integer(const Term *term) {
    return term->kind == TERM_INTEGER || term->kind == TERM_BIG;
}

static inline size_t integer_words(const Term *integer) {
    return integer->kind == TERM_BIG ? (size_t)llabs(integer->integer) : 1;
}

// NULL unless the text is decimal digits, perhaps after a `-`.
Term *integer_read(Arena *arena, Text text);
void integer_print(Buffer *out, const Term *integer);
// Negative, zero or positive.
int integer_compare(const Term *a, const Term *b);
// `operation` is one of + - * / %, as in C. NULL for a division by zero.
Term *integer_compute(Arena *arena, char operation, const Term *a, const Term *b);

// The same on words. False if there is no result, or it does not fit.
static inline bool integer_compute_small(char operation, int64_t a, int64_t b, int64_t *result) {
    switch (operation) {
    case '+': return !__builtin_add_overflow(a, b, result);
    case '-': return !__builtin_sub_overflow(a, b, result);
    case '*': return !__builtin_mul_overflow(a, b, result);
    default:
        if (!b || (a == INT64_MIN && b == -1))
            return false;
        *result = operation == '/' ? a / b : a % b;
        return true;
    }
}
