// Numbers that look random, and depend on nothing but the seed.
#pragma once

#include <stdbool.h>

#include "base/hash.h"

typedef struct Random {
    uint64_t state;
} Random;

// One of many independent streams of a seed.
static inline Random random_stream(uint64_t seed, uint64_t stream) {
    return (Random){hash_mix(hash_mix(1, seed), stream)};
}

// `limit` is not 0.
static inline uint32_t random_below(Random *random, uint32_t limit) {
    return (uint32_t)(((hash_mix(hash_mix(0, ++random->state), 1) >> 32) * limit) >> 32);
}

static inline bool random_percent(Random *random, uint32_t percent) {
    return random_below(random, 100) < percent;
}

// An item of a vector that has some.
#define RANDOM_ITEM(random, vector) ((vector)->items[random_below(random, (vector)->count)])
