#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

// Chunks double at first, and then grow by a share of the whole, so there are never many.
enum { FIRST_CHUNK_SIZE = 8 << 10, DOUBLING_LIMIT = 1 << 20, GROWTH_SHARE = 8 };

typedef struct Chunk {
    struct Chunk *next;
    size_t size;
} Chunk;

struct Arena {
    ArenaRoom room;
    size_t total; // of its chunks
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

static void free_chunks(Arena *arena) {
    for (Chunk *chunk = arena->chunks, *next; chunk; chunk = next) {
        next = chunk->next;
        free(chunk);
    }
    arena->memory->used -= arena->total;
    arena->chunks = NULL;
    arena->total = 0;
    arena->room = (ArenaRoom){0};
}

void arena_destroy(Arena *arena) {
    free_chunks(arena);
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
    arena->total += chunk->size;
    return (char *)(chunk + 1);
}

void arena_reserve(Arena *arena, size_t size) {
    arena->room = (ArenaRoom){add_chunk(arena, size), size};
    while (arena->next_chunk_size < size / GROWTH_SHARE)
        arena->next_chunk_size *= 2;
}

void arena_reset(Arena *arena) {
    Chunk *chunk = arena->chunks;
    size_t size = arena->total;
    if (chunk && !chunk->next && arena->room.start && !SANITIZER_GAP) {
        memset(chunk + 1, 0, (size_t)(arena->room.start - (char *)(chunk + 1)));
        arena->room = (ArenaRoom){(char *)(chunk + 1), size - sizeof(Chunk)};
    } else if (chunk) {
        free_chunks(arena);
        arena_reserve(arena, size);
    }
}

size_t arena_size(const Arena *arena) {
    return arena->total - arena->room.size;
}

bool arena_holds(const Arena *arena, const void *pointer) {
    for (const Chunk *chunk = arena->chunks; chunk; chunk = chunk->next)
        if ((uintptr_t)pointer - (uintptr_t)chunk < chunk->size)
            return true;
    return false;
}

// Small requests share a chunk, which hides their overflows from AddressSanitizer unless we mark the gaps.
void *arena_allocate_slowly(Arena *arena, size_t size) {
    if (size > SIZE_MAX / 2)
        longjmp(*arena->memory->escape, MEMORY_EXHAUSTED);
    size_t padded =
        ((size ? size : 1) + SANITIZER_GAP + ARENA_ALIGNMENT - 1) & ~(size_t)(ARENA_ALIGNMENT - 1);
    if (padded > arena->room.size) {
        if (padded > arena->next_chunk_size / 4)
            return add_chunk(arena, size);
        arena->room = (ArenaRoom){add_chunk(arena, arena->next_chunk_size), arena->next_chunk_size};
        if (arena->next_chunk_size < DOUBLING_LIMIT || arena->next_chunk_size < arena->total / GROWTH_SHARE)
            arena->next_chunk_size *= 2;
    }
    char *bytes = arena->room.start;
    arena->room.start += padded;
    arena->room.size -= padded;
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
