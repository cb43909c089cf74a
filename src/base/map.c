#include "base/map.h"

#include "base/hash.h"

static MapEntry *probe(const Map *map, uint64_t key) {
    uint32_t mask = map->capacity - 1;
    uint32_t index = (uint32_t)hash_mix(0, key) & mask;
    while (map->entries[index].used && map->entries[index].key != key)
        index = (index + 1) & mask;
    return &map->entries[index];
}

MapEntry *map_find(const Map *map, uint64_t key) {
    if (!map->capacity)
        return NULL;
    MapEntry *entry = probe(map, key);
    return entry->used ? entry : NULL;
}

static void grow(Arena *arena, Map *map) {
    Map old = *map;
    size_t capacity = old.capacity ? (size_t)old.capacity * 2 : 4;
    map->entries = ARENA_ARRAY(arena, MapEntry, capacity > UINT32_MAX ? SIZE_MAX : capacity);
    map->capacity = (uint32_t)capacity;
    for (uint32_t i = 0; i < old.capacity; i++)
        if (old.entries[i].used)
            *probe(map, old.entries[i].key) = old.entries[i];
}

MapEntry *map_entry(Arena *arena, Map *map, uint64_t key) {
    if (map->count >= map->capacity - map->capacity / 4)
        grow(arena, map);
    MapEntry *entry = probe(map, key);
    if (!entry->used) {
        *entry = (MapEntry){.key = key, .used = true};
        map->count++;
    }
    return entry;
}
