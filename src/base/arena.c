#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// Small requests share a chunk, which hides their overflows from AddressSanitizer unless we mark the gaps.
#include "base/sanitizer.h"

enum { FIRST_CHUNK_SIZE = 8 << 10, LARGEST_CHUNK_SIZE = 1 << 20, ALIGNMENT = 8 };

typedef struct Chunk {
    struct Chunk *next;
    size_t size;
} Chunk;

struct Arena {
    char *free;
    size_t room;
    size_t next_chunk_size;
    Chunk *chunks;
    Memory *memory;
    Arena *next;
    Arena **link;
};

static void *take(Memory *memory, size_t size) {
    void *bytes = size <= memory->limit - memory->used ? calloc(1, size) : NULL;
    if (!bytes)
        longjmp(*memory->escape, MEMORY_EXHAUSTED);
    memory->used += size;
    return bytes;
}

Arena *arena_create(Memory *memory) {
    Arena *arena = take(memory, sizeof(Arena));
    *arena = (Arena){.next_chunk_size = FIRST_CHUNK_SIZE,
                     .memory = memory,
                     .next = memory->arenas,
                     .link = &memory->arenas};
    if (arena->next)
        arena->next->link = &arena->next;
    memory->arenas = arena;
    return arena;
}

void arena_destroy(Arena *arena) {
    for (Chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        arena->memory->used -= chunk->size;
        free(chunk);
    }
    *arena->link = arena->next;
    if (arena->next)
        arena->next->link = arena->link;
    arena->memory->used -= sizeof(Arena);
    free(arena);
}

void memory_release(Memory *memory) {
    for (Arena *arena = memory->arenas, *next; arena; arena = next) {
        next = arena->next;
        arena_destroy(arena);
    }
}

static char *add_chunk(Arena *arena, size_t size) {
    Chunk *chunk = take(arena->memory, sizeof(Chunk) + size);
    *chunk = (Chunk){arena->chunks, sizeof(Chunk) + size};
    arena->chunks = chunk;
    return (char *)(chunk + 1);
}

void *arena_allocate(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2)
        longjmp(*arena->memory->escape, MEMORY_EXHAUSTED);
    size_t padded = ((size ? size : 1) + SANITIZER_GAP + ALIGNMENT - 1) & ~(size_t)(ALIGNMENT - 1);
    if (padded > arena->room) {
        if (padded > arena->next_chunk_size / 4)
            return add_chunk(arena, size);
        arena->free = add_chunk(arena, arena->next_chunk_size);
        arena->room = arena->next_chunk_size;
        if (arena->next_chunk_size < LARGEST_CHUNK_SIZE)
            arena->next_chunk_size *= 2;
    }
    char *bytes = arena->free;
    arena->free += padded;
    arena->room -= padded;
    sanitizer_forbid(bytes + size, padded - size);
    return bytes;
}

void *arena_allocate_array(Arena *arena, size_t count, size_t size) {
    size_t total;
    return arena_allocate(arena, __builtin_mul_overflow(count, size, &total) ? SIZE_MAX : total);
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_allocate(arena, size);
    return size ? memcpy(copy, bytes, size) : copy;
}
