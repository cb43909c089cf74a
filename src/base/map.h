// A hash table from 64-bit keys to pointers or numbers, in an arena. A zeroed Map is empty.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

typedef struct MapEntry {
    uint64_t key;
    union {
        void *pointer;
        uint64_t number;
    };
    bool used;
} MapEntry;

typedef struct Map {
    MapEntry *entries;
    uint32_t count;
    uint32_t capacity;
} Map;

// NULL when the key is absent.
MapEntry *map_find(const Map *map, uint64_t key);
// The key's entry, added with a zero value when absent. It is valid until the next addition.
MapEntry *map_entry(Arena *arena, Map *map, uint64_t key) __attribute__((returns_nonnull));

static inline void *map_get(const Map *map, uint64_t key) {
    const MapEntry *entry = map_find(map, key);
    return entry ? entry->pointer : NULL;
}

static inline void map_put(Arena *arena, Map *map, uint64_t key, void *pointer) {
    map_entry(arena, map, key)->pointer = pointer;
}

static inline uint64_t map_key(const void *pointer) {
    return (uintptr_t)pointer;
}

static inline uint64_t map_pair(uint32_t high, uint32_t low) {
    return (uint64_t)high << 32 | low;
}
