// Region allocation. Every arena belongs to a Memory, which accounts for it and frees whatever is left.
// An allocation never returns NULL: when memory runs out, control leaves through the Memory's escape.
#pragma once

#include <setjmp.h>
#include <stddef.h>

typedef struct Arena Arena;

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

// Zeroed, and aligned for any pointer or 64-bit number.
void *arena_allocate(Arena *arena, size_t size) __attribute__((returns_nonnull, malloc));
void *arena_allocate_array(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull, malloc));
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));

#define ARENA_NEW(arena, Type) ((Type *)arena_allocate(arena, sizeof(Type)))
#define ARENA_ARRAY(arena, Type, count) ((Type *)arena_allocate_array(arena, count, sizeof(Type)))
