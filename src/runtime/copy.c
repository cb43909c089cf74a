// Copying a graph of data frames. An allocation may move them all, so no address is kept across one: the
// graph is found again, in the same order each time.
#include <stdlib.h>

#include "runtime/primitives.h"

// The frames found so far, in order, and a hash table of their positions.
typedef struct Graph {
    Value *frames;
    size_t count;
    size_t capacity;
    size_t *positions; // from 1; twice the capacity of them
} Graph;

static size_t *position_of(const Graph *graph, Value frame) {
    size_t mask = 2 * graph->capacity - 1;
    size_t slot = (frame * 0x9E3779B97F4A7C15ULL >> 32) & mask;
    while (graph->positions[slot] && graph->frames[graph->positions[slot] - 1] != frame)
        slot = (slot + 1) & mask;
    return &graph->positions[slot];
}

static void release(Graph *graph) {
    free(graph->frames);
    free(graph->positions);
}

static void grow(Runtime *runtime, Graph *graph) {
    Graph grown = {.count = graph->count, .capacity = graph->capacity ? graph->capacity * 2 : 16};
    grown.frames = calloc(grown.capacity, sizeof(Value));
    grown.positions = calloc(2 * grown.capacity, sizeof(size_t));
    if (!grown.frames || !grown.positions) {
        release(&grown);
        release(graph);
        fault_limit(runtime, FAULT_NO_MEMORY);
    }
    for (size_t i = 0; i < graph->count; i++) {
        grown.frames[i] = graph->frames[i];
        *position_of(&grown, grown.frames[i]) = i + 1;
    }
    release(graph);
    *graph = grown;
}

static void add(Runtime *runtime, Graph *graph, Value frame) {
    if (graph->count == graph->capacity)
        grow(runtime, graph);
    size_t *position = position_of(graph, frame);
    if (!*position) {
        graph->frames[graph->count] = frame;
        *position = ++graph->count;
    }
}

static size_t field_count(const Object *frame) {
    return (size_t)object_size(frame) + object_links(frame);
}

static Graph find_graph(Runtime *runtime, Value root, Value outside) {
    Graph graph = {0};
    add(runtime, &graph, root);
    for (size_t next = 0; next < graph.count; next++) {
        const Object *frame = value_frame(graph.frames[next]);
        for (size_t i = 0; i < field_count(frame); i++)
            if (value_is_frame(frame->fields[i]) && frame->fields[i] != outside)
                add(runtime, &graph, frame->fields[i]);
    }
    return graph;
}

enum { HELD_LIST, HELD_OUTSIDE };

static Value *listed(Runtime *runtime, size_t index) {
    return &value_frame(runtime->held[HELD_LIST])->fields[index];
}

// Holds a frame with the originals, and room after them for as many copies. Returns their number.
static size_t list_originals(Runtime *runtime, Value root, Value outside) {
    Value *held = runtime->held;
    Graph graph = find_graph(runtime, root, outside);
    size_t count = graph.count;
    release(&graph);
    held[HELD_LIST] = root;
    held[HELD_OUTSIDE] = outside;
    Object *list = heap_allocate(runtime, KIND_FRAME, 2 * count, 0);
    graph = find_graph(runtime, held[HELD_LIST], held[HELD_OUTSIDE]);
    for (size_t i = 0; i < 2 * count; i++)
        list->fields[i] = i < graph.count ? graph.frames[i] : VALUE_NULL;
    release(&graph);
    held[HELD_LIST] = value_from_object(list);
    return count;
}

PRIMITIVE_FUNCTION(copy_frames) {
    size_t count = list_originals(runtime, first, second);
    for (size_t i = 0; i < count; i++) {
        const Object *original = value_frame(*listed(runtime, i));
        Object *copy = heap_allocate(runtime, KIND_FRAME, object_size(original), object_links(original));
        memcpy(copy->fields, value_frame(*listed(runtime, i))->fields, field_count(copy) * sizeof(Value));
        runtime_store(runtime, listed(runtime, count + i), value_from_object(copy));
    }
    Value outside = runtime->held[HELD_OUTSIDE];
    Graph graph = find_graph(runtime, *listed(runtime, 0), outside);
    for (size_t i = 0; i < count; i++) {
        Object *copy = value_frame(*listed(runtime, count + i));
        for (Value *field = copy->fields; field < copy->fields + field_count(copy); field++)
            if (value_is_frame(*field) && *field != outside)
                runtime_store(runtime, field, *listed(runtime, count + *position_of(&graph, *field) - 1));
    }
    release(&graph);
    Value copied_root = *listed(runtime, count);
    runtime->held[HELD_LIST] = runtime->held[HELD_OUTSIDE] = VALUE_NULL;
    return copied_root;
}
