#include "base/vector.h"

#include <string.h>

void *vector_grow(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t item_size) {
    size_t wanted = count ? (size_t)count * 2 : 4;
    void *grown = arena_allocate_array(arena, wanted > UINT32_MAX ? SIZE_MAX : wanted, item_size);
    if (count)
        memcpy(grown, items, count * item_size);
    *capacity = (uint32_t)wanted;
    return grown;
}
