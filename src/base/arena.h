// Region allocation. Every arena belongs to a Memory, which accounts for it and frees whatever is left.
// An allocation never returns NULL: when memory runs out, control leaves through the Memory's escape.
#pragma once

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>

#include "base/sanitizer.h"

typedef struct Arena Arena;

enum { ARENA_ALIGNMENT = 8 };

// What is left of an arena's newest chunk. It is the arena's first member, so that allocating can be inline.
typedef struct ArenaRoom {
    char *start;
    size_t size;
} ArenaRoom;

typedef struct Memory {
    Arena *arenas;
    size_t used;
    size_t limit;
    jmp_buf *escape;
} Memory;

// The value that setjmp returns when an allocation fails.
enum { MEMORY_EXHAUSTED = 1 };

void memory_release(Memory *memory);

Arena *arena_create(Memory *memory);
void arena_destroy(Arena *arena);
// Frees all that was allocated, but keeps the memory, in one piece, for what comes next.
void arena_reset(Arena *arena);
// Makes the next `size` bytes one piece. arena_holds takes time by the number of pieces.
void arena_reserve(Arena *arena, size_t size);
// How many bytes have been taken, at most.
size_t arena_size(const Arena *arena);
bool arena_holds(const Arena *arena, const void *pointer);

void *arena_allocate_slowly(Arena *arena, size_t size) __attribute__((returns_nonnull, malloc));

// Zeroed, and aligned for any pointer or 64-bit number.
__attribute__((returns_nonnull, malloc)) static inline void *arena_allocate(Arena *arena, size_t size) {
    ArenaRoom *room = (ArenaRoom *)arena;
    if (SANITIZER_GAP || !size || size % ARENA_ALIGNMENT || size > room->size)
        return arena_allocate_slowly(arena, size);
    room->size -= size;
    room->start += size;
    return room->start - size;
}

void *arena_allocate_array(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate_array(arena, count, sizeof(Type)))
