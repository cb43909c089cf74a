// What the C twins share.
#pragma once

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// Hides a value from the compiler, which could otherwise do a round's work once, or while it compiles.
static inline long opaque(long value) {
    volatile long hidden = value;
    return hidden;
}

static inline void *allocate(size_t size) {
    void *memory = malloc(size);
    if (!memory)
        abort();
    return memory;
}

// Park and Miller's generator, whose products stay below 2^53 and so are exact in LuaJIT too.
static inline long random_below(long limit) {
    static long seed = 1;
    seed = seed * 48271 % 2147483647;
    return seed % limit;
}
