// Growable arrays in an arena. A zeroed vector is empty. Growing moves the items.
#pragma once

#include <stdint.h>

#include "base/arena.h"

#define VECTOR(Type)       \
    struct {               \
        Type *items;       \
        uint32_t count;    \
        uint32_t capacity; \
    }

typedef VECTOR(uint32_t) IndexVector;

void *vector_grow(Arena *arena, void *items, uint32_t count, uint32_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));

// The item is evaluated first, so it may read the vector, or be a compound literal with commas.
#define VECTOR_PUSH(arena, vector, ...)                                                             \
    ({                                                                                              \
        __typeof__(*(vector)->items) pushed_ = __VA_ARGS__;                                         \
        __auto_type vector_ = (vector);                                                             \
        if (vector_->count == vector_->capacity)                                                    \
            vector_->items = vector_grow(arena, vector_->items, vector_->count, &vector_->capacity, \
                                         sizeof(__typeof__(pushed_)));                              \
        (void)(vector_->items[vector_->count++] = pushed_);                                         \
    })

#define VECTOR_POP(vector) ((vector)->items[--(vector)->count])
#define VECTOR_LAST(vector) ((vector)->items[(vector)->count - 1])

// Declares `item` as a pointer to each item in turn. The body must not grow the vector.
#define FOR_EACH(item, vector)                                                             \
    for (__typeof__(&*(vector)->items) item = (vector)->items,                             \
                                       item##_end_ = item ? item + (vector)->count : item; \
         item != item##_end_; item++)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
