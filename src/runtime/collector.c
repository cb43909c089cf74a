// Cheney's copying collector, over the nursery alone or over old space too.
#include "runtime/collector.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "runtime/fault.h"

// A nursery grows up to here while much of it survives; only a deep stack takes it further.
enum { LARGEST_USUAL_NURSERY_WORDS = 1 << 21, SURVIVAL_THAT_GROWS = 16, WORDS_FOR_EACH_ROOT = 4 };

static void add_chunk(Runtime *runtime) {
    Heap *heap = &runtime->heap;
    Chunk *chunk = heap->spare_chunks;
    if (chunk)
        heap->spare_chunks = chunk->next;
    else
        chunk = mmap(NULL, sizeof(Chunk), PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | (heap->last_chunk ? MAP_POPULATE : 0), -1, 0);
    if (chunk == MAP_FAILED)
        fault_nowhere(runtime, STATUS_FAULT, FAULT_NO_MEMORY);
    chunk->next = NULL;
    chunk->free = chunk->words;
    if (heap->last_chunk)
        heap->last_chunk->next = chunk;
    else
        heap->first_chunk = chunk;
    heap->last_chunk = chunk;
}

static size_t words_of(const Object *object) {
    return object_words(object_kind(object), object_size(object), object_links(object));
}

static void mark_large(Heap *heap, Object *object) {
    if (object->info & OBJECT_MARKED)
        return;
    object->info |= OBJECT_MARKED;
    LargeObject *large = (LargeObject *)((char *)object - offsetof(LargeObject, words));
    large->next_to_scan = heap->large_to_scan;
    heap->large_to_scan = large;
}

static inline Value evacuate(Runtime *runtime, Value value) {
    Heap *heap = &runtime->heap;
    Object *object = value_object(value);
    Value *copy;
    if (!(object->info & OBJECT_PRESENT)) {
        memcpy(&copy, object, sizeof copy);
        return (Value)copy + (value & TAG_MASK);
    }
    if (object->info & (OBJECT_STATIC | OBJECT_LARGE)) {
        if (object->info & OBJECT_LARGE)
            mark_large(heap, object);
        return value;
    }
    size_t words = words_of(object);
    if (heap->last_chunk->free + words > heap->last_chunk->words + CHUNK_WORDS)
        add_chunk(runtime);
    copy = heap->last_chunk->free;
    heap->last_chunk->free += words;
    memcpy(copy, object, sizeof(Object));
    for (size_t i = 1; i < words; i++) {
        copy[i] = object->fields[i - 1];
        __asm__(""); // Most objects are a few words: keep this a loop, not a call of memmove.
    }
    memcpy(object, &copy, sizeof copy);
    return (Value)copy + (value & TAG_MASK);
}

static inline bool is_condemned(const Heap *heap, Value value) {
    return heap->collecting_old ? value_is_pointer(value) : (value & 1) && heap_is_young(heap, value);
}

Value heap_visit(Runtime *runtime, Value root) {
    runtime->heap.roots_seen++;
    return is_condemned(&runtime->heap, root) ? evacuate(runtime, root) : root;
}

// Returns the object's size in words.
static inline size_t scan_object(Runtime *runtime, Object *object) {
    size_t words = words_of(object);
    if (!(KINDS(object_kind(object)) & KINDS_BYTES))
        for (size_t i = 0; i + 1 < words; i++)
            if (is_condemned(&runtime->heap, object->fields[i]))
                object->fields[i] = evacuate(runtime, object->fields[i]);
    return words;
}

// Copies all that the roots and the remembered fields reach, and returns how many words that was.
static size_t copy_survivors(Runtime *runtime) {
    Heap *heap = &runtime->heap;
    if (!heap->last_chunk)
        add_chunk(runtime);
    Chunk *chunk = heap->last_chunk;
    Value *next = chunk->free;
    heap->roots_seen = 0;
    heap->collections++;
    runtime->engine.visit_roots(runtime);
    runtime->handler = heap_visit(runtime, runtime->handler);
    for (size_t i = 0; i < RUNTIME_HELD_VALUES; i++)
        runtime->held[i] = heap_visit(runtime, runtime->held[i]);
    for (; heap->remembered_count; heap->remembered_count--) {
        Value *field = heap->remembered[heap->remembered_count - 1];
        if (is_condemned(heap, *field))
            *field = evacuate(runtime, *field);
    }
    for (size_t copied = 0;;) {
        if (next < chunk->free) {
            size_t words = scan_object(runtime, (Object *)next);
            next += words;
            copied += words;
        } else if (chunk->next) {
            chunk = chunk->next;
            next = chunk->words;
        } else if (heap->large_to_scan) {
            LargeObject *large = heap->large_to_scan;
            heap->large_to_scan = large->next_to_scan;
            scan_object(runtime, (Object *)large->words);
        } else {
            return copied;
        }
    }
}

// Sizes the nursery so that the cost of a collection, survivors and roots, is a small part of filling it.
static void reset_nursery(Runtime *runtime, size_t survivors) {
    Heap *heap = &runtime->heap;
    size_t most = runtime->options.max_heap / sizeof(Value) / 4;
    if (most > NURSERY_RESERVED / sizeof(Value))
        most = NURSERY_RESERVED / sizeof(Value);
    size_t wanted = heap->roots_seen * WORDS_FOR_EACH_ROOT;
    if (survivors * SURVIVAL_THAT_GROWS > heap->nursery_words && wanted < LARGEST_USUAL_NURSERY_WORDS)
        wanted = LARGEST_USUAL_NURSERY_WORDS;
    if (heap->nursery_words < wanted && heap->nursery_words * 2 <= most)
        heap->nursery_words *= 2;
    if (runtime->options.always_collect)
        memset(heap->nursery, 0xDD, (size_t)(heap->free - heap->nursery) * sizeof(Value));
    heap->free = heap->nursery;
    heap->limit = heap->nursery + (runtime->options.always_collect ? 0 : heap->nursery_words);
}

static size_t sweep_large_objects(Heap *heap) {
    size_t live = 0;
    for (LargeObject **link = &heap->large_objects; *link;) {
        LargeObject *large = *link;
        Object *object = (Object *)large->words;
        if (object->info & OBJECT_MARKED) {
            object->info &= ~(uint32_t)OBJECT_MARKED;
            live += large->bytes;
            link = &large->next;
        } else {
            *link = large->next;
            free(large);
        }
    }
    return live;
}

static void recycle_condemned_chunks(Heap *heap) {
    while (heap->condemned_chunks) {
        Chunk *chunk = heap->condemned_chunks;
        heap->condemned_chunks = chunk->next;
        chunk->next = heap->spare_chunks;
        heap->spare_chunks = chunk;
    }
}

void collector_make_room(Runtime *runtime, size_t bytes) {
    Heap *heap = &runtime->heap;
    heap->condemned_chunks = heap->first_chunk;
    heap->first_chunk = heap->last_chunk = NULL;
    heap->large_to_scan = NULL;
    heap->remembered_count = 0;
    heap->collecting_old = true;
    size_t copied = copy_survivors(runtime);
    heap->collecting_old = false;
    heap->old_bytes = copied * sizeof(Value) + sweep_large_objects(heap);
    recycle_condemned_chunks(heap);
    reset_nursery(runtime, 0);

    size_t live = heap->old_bytes + bytes;
    size_t limit = runtime->options.max_heap;
    if (live > limit)
        fault_limit(runtime, FAULT_FULL_HEAP, limit >> 20);
    // A little room past the limit keeps a nearly full heap from being copied at every turn.
    size_t growth = live + heap->roots_seen * sizeof(Value) + SMALLEST_OLD_THRESHOLD;
    size_t room = limit - live + limit / 8;
    heap->old_threshold = live + (growth < room ? growth : room);
}

void heap_collect_all(Runtime *runtime) {
    collector_make_room(runtime, 0);
}

void heap_collect(Runtime *runtime) {
    Heap *heap = &runtime->heap;
    // Under test, every few collections are of old space too.
    if (heap->old_bytes > heap->old_threshold ||
        (runtime->options.always_collect && heap->collections % 7 == 6)) {
        heap_collect_all(runtime);
        return;
    }
    size_t copied = copy_survivors(runtime);
    heap->old_bytes += copied * sizeof(Value);
    reset_nursery(runtime, copied);
}
