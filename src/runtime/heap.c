// Allocation, and the remembered set. The collector is in collector.c.
#include "runtime/heap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "runtime/collector.h"
#include "runtime/fault.h"

enum { FIRST_REMEMBERED_CAPACITY = 1024 };

bool heap_open(Heap *heap) {
    void *nursery = mmap(NULL, NURSERY_RESERVED, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (nursery == MAP_FAILED)
        return false;
    heap->free = heap->nursery = nursery;
    heap->nursery_words = SMALLEST_NURSERY_WORDS;
    heap->limit = heap->nursery + heap->nursery_words;
    heap->old_threshold = SMALLEST_OLD_THRESHOLD;
    return true;
}

static void free_chunks(Chunk *chunk) {
    for (Chunk *next; chunk; chunk = next) {
        next = chunk->next;
        munmap(chunk, sizeof(Chunk));
    }
}

void heap_close(Heap *heap) {
    if (heap->nursery)
        munmap(heap->nursery, NURSERY_RESERVED);
    free_chunks(heap->first_chunk);
    free_chunks(heap->condemned_chunks);
    free_chunks(heap->spare_chunks);
    for (LargeObject *large = heap->large_objects, *next; large; large = next) {
        next = large->next;
        free(large);
    }
    free(heap->remembered);
}

static Object *allocate_large(Runtime *runtime, size_t words) {
    Heap *heap = &runtime->heap;
    size_t bytes = sizeof(LargeObject) + words * sizeof(Value);
    if (heap->old_bytes + bytes > heap->old_threshold || runtime->options.always_collect)
        collector_make_room(runtime, bytes);
    LargeObject *large = malloc(bytes);
    if (!large)
        fault_limit(runtime, FAULT_NO_MEMORY);
    // Its first values come without a barrier, so the next collection scans all of it.
    *large = (LargeObject){heap->large_objects, heap->large_to_scan, bytes};
    heap->large_objects = heap->large_to_scan = large;
    heap->old_bytes += bytes;
    return (Object *)large->words;
}

Object *heap_allocate(Runtime *runtime, Kind kind, size_t size, uint32_t links) {
    if (size > OBJECT_LARGEST_SIZE)
        fault_limit(runtime, "the heap has no room for an object of size %zu", size);
    size_t words = object_words(kind, size, links);
    if (words >= LARGE_OBJECT_WORDS) {
        Object *object = allocate_large(runtime, words);
        *object = (Object){OBJECT_INFO(kind, links) | OBJECT_LARGE, (uint32_t)size << 1};
        return object;
    }
    if (!heap_has_room(&runtime->heap, words))
        heap_collect(runtime);
    return heap_bump(&runtime->heap, kind, (uint32_t)size, links);
}

Value heap_new_frame(Runtime *runtime, Value size, Value fill, uint32_t links) {
    if (value_integer(size) < 0)
        fault(runtime, "a size cannot be negative, but this is %" PRId64, value_integer(size));
    size_t count = (size_t)value_integer(size);
    runtime->held[0] = fill;
    Object *frame = heap_allocate(runtime, KIND_FRAME, count, links);
    fill = runtime->held[0];
    runtime->held[0] = VALUE_NULL;
    size_t i = 0;
    // Four at a time, which compilers turn into vector stores even at -O2.
    for (; i + 4 <= count; i += 4)
        frame->fields[i] = frame->fields[i + 1] = frame->fields[i + 2] = frame->fields[i + 3] = fill;
    for (; i < count + links; i++)
        frame->fields[i] = i < count ? fill : VALUE_ABSENT;
    return value_from_object(frame);
}

// Drops the fields that no longer point into the nursery, and all but the first mention of the others.
static void compact_remembered(Heap *heap) {
    const Value seen = (Value)1 << 63;
    size_t kept = 0;
    for (size_t i = 0; i < heap->remembered_count; i++) {
        Value *field = heap->remembered[i];
        if (heap_is_young(heap, *field)) {
            *field |= seen;
            heap->remembered[kept++] = field;
        }
    }
    for (size_t i = 0; i < kept; i++)
        *heap->remembered[i] &= ~seen;
    heap->remembered_count = kept;
}

// A store is no place to collect, so the set has to make its own room.
static void make_room_to_remember(Runtime *runtime) {
    Heap *heap = &runtime->heap;
    compact_remembered(heap);
    if (heap->remembered_count < heap->remembered_capacity / 2)
        return;
    size_t capacity = heap->remembered_capacity ? heap->remembered_capacity * 2 : FIRST_REMEMBERED_CAPACITY;
    Value **grown = realloc(heap->remembered, capacity * sizeof(Value *));
    if (!grown)
        fault_nowhere(runtime, STATUS_FAULT, FAULT_NO_MEMORY);
    heap->remembered = grown;
    heap->remembered_capacity = capacity;
}

void heap_remember(Runtime *runtime, Value *field) {
    Heap *heap = &runtime->heap;
    if (heap_is_young(heap, *field) && !value_is_integer(*field))
        return;
    if (heap->remembered_count == heap->remembered_capacity)
        make_room_to_remember(runtime);
    heap->remembered[heap->remembered_count++] = field;
}
