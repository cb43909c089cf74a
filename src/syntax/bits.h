// Sets of small numbers, as arrays of words whose length the user keeps.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t Bits;

static inline uint32_t bits_words(uint32_t limit) {
    return limit / 64 + 1;
}

static inline bool bits_has(const Bits *set, uint32_t number) {
    return set[number / 64] >> (number % 64) & 1;
}

static inline void bits_add(Bits *set, uint32_t number) {
    set[number / 64] |= (Bits)1 << (number % 64);
}

// Whether `set` grew.
static inline bool bits_add_all(Bits *set, const Bits *others, uint32_t words) {
    Bits fresh = 0;
    for (uint32_t i = 0; i < words; i++) {
        fresh |= others[i] & ~set[i];
        set[i] |= others[i];
    }
    return fresh;
}

// The first member from `number` on, or UINT32_MAX.
static inline uint32_t bits_next(const Bits *set, uint32_t words, uint32_t number) {
    for (; number / 64 < words; number = (number | 63) + 1) {
        Bits rest = set[number / 64] >> (number % 64);
        if (rest)
            return number + (uint32_t)__builtin_ctzll(rest);
    }
    return UINT32_MAX;
}

#define FOR_EACH_BIT(number, set, words)                                   \
    for (uint32_t number = bits_next(set, words, 0); number != UINT32_MAX; \
         number = bits_next(set, words, number + 1))
