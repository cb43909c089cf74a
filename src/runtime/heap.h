// A precise generational heap. Objects are born in a nursery by bumping a pointer; those that outlive one
// collection are copied to chunks of old space, which is itself copied when it has doubled. Large objects
// never move. Any allocation may collect, which updates the engine's roots and no other copy of a value.
#pragma once

#include "runtime/value.h"

typedef struct Runtime Runtime;

// Address space; only the part in use is touched.
#define NURSERY_RESERVED ((size_t)256 << 20)
// An object of fewer words is always born in the nursery.
enum { LARGE_OBJECT_WORDS = 8192, CHUNK_WORDS = 8 * LARGE_OBJECT_WORDS };

typedef struct Chunk {
    struct Chunk *next;
    Value *free;
    Value words[CHUNK_WORDS];
} Chunk;

typedef struct LargeObject {
    struct LargeObject *next;
    struct LargeObject *next_to_scan;
    size_t bytes;
    Value words[];
} LargeObject;

typedef struct Heap {
    Value *free;
    Value *limit;
    Value *nursery;
    size_t nursery_words;

    // Fields of old objects that may point into the nursery.
    Value **remembered;
    size_t remembered_count;
    size_t remembered_capacity;

    Chunk *first_chunk;
    Chunk *last_chunk;
    Chunk *condemned_chunks; // while old space is being collected
    Chunk *spare_chunks;
    LargeObject *large_objects;
    LargeObject *large_to_scan;
    size_t old_bytes;
    size_t old_threshold;

    bool collecting_old;
    size_t roots_seen;
    size_t collections;
} Heap;

bool heap_open(Heap *heap);
void heap_close(Heap *heap);

// Collects, so that the nursery has room for an object that is not large.
void heap_collect(Runtime *runtime);
void heap_collect_all(Runtime *runtime);
// For an engine's visit_roots, once a root: the value as it is after this collection.
Value heap_visit(Runtime *runtime, Value root);

// The caller fills every field before the next allocation; those stores need no barrier.
Object *heap_allocate(Runtime *runtime, Kind kind, size_t size, uint32_t links);
// Its links are absent. A fault if the integer `size` is negative or too large.
Value heap_new_frame(Runtime *runtime, Value size, Value fill, uint32_t links);

void heap_remember(Runtime *runtime, Value *field);

// An integer may pass for young, which costs time only.
static inline bool heap_is_young(const Heap *heap, Value value) {
    return value - (Value)heap->nursery < NURSERY_RESERVED;
}

static inline bool heap_has_room(const Heap *heap, size_t words) {
    return heap->free + words <= heap->limit;
}

// This and heap_bump are for when heap_has_room says so, or heap_collect has made it.
static inline Object *heap_take(Heap *heap, size_t words) {
    heap->free += words;
    return (Object *)(heap->free - words);
}

static inline Object *heap_bump(Heap *heap, Kind kind, uint32_t size, uint32_t links) {
    Object *object = heap_take(heap, object_words(kind, size, links));
    object->info = OBJECT_INFO(kind, links);
    object->tagged_size = size << 1;
    return object;
}
