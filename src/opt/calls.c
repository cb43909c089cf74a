// Tarjan's algorithm, on an explicit stack.
#include "opt/calls.h"

typedef struct Vertex {
    IndexVector callees;
    uint32_t callees_followed;
    uint32_t number; // from 1, in order of discovery
    uint32_t lowest;
    bool finished;
} Vertex;

typedef struct Search {
    IrProgram *program;
    Arena *arena;
    CallGraph *graph;
    Vertex *vertices;
    IndexVector path;
    IndexVector unfinished;
    uint32_t count;
} Search;

static void discover(Search *search, uint32_t index) {
    search->vertices[index].number = search->vertices[index].lowest = ++search->count;
    VECTOR_PUSH(search->arena, &search->path, index);
    VECTOR_PUSH(search->arena, &search->unfinished, index);
}

static void finish_component(Search *search, uint32_t root) {
    bool several = VECTOR_LAST(&search->unfinished) != root;
    for (uint32_t index = UINT32_MAX; index != root;) {
        index = VECTOR_POP(&search->unfinished);
        search->vertices[index].finished = true;
        search->graph->recursive[index] |= several;
        VECTOR_PUSH(search->arena, &search->graph->callees_first, search->program->functions.items[index]);
    }
}

static void search_from(Search *search, uint32_t start) {
    discover(search, start);
    while (search->path.count) {
        uint32_t index = VECTOR_LAST(&search->path);
        Vertex *vertex = &search->vertices[index];
        if (vertex->callees_followed == vertex->callees.count) {
            search->path.count--;
            if (vertex->lowest == vertex->number)
                finish_component(search, index);
            continue;
        }
        uint32_t callee_index = vertex->callees.items[vertex->callees_followed];
        const Vertex *callee = &search->vertices[callee_index];
        if (!callee->number) {
            discover(search, callee_index);
            continue;
        }
        vertex->callees_followed++;
        search->graph->recursive[index] |= callee == vertex;
        if (!callee->finished && callee->lowest < vertex->lowest)
            vertex->lowest = callee->lowest;
    }
}

CallGraph call_graph(IrProgram *program, Arena *arena) {
    uint32_t count = program->functions.count;
    CallGraph graph = {.calls_of = ARENA_ARRAY(arena, InstructionVector, count),
                       .recursive = ARENA_ARRAY(arena, bool, count)};
    Search search = {
        .program = program, .arena = arena, .graph = &graph, .vertices = ARENA_ARRAY(arena, Vertex, count)};
    FOR_EACH_IN_PROGRAM (call, program) {
        if (ir_is_call(call) && call->callee) {
            VECTOR_PUSH(arena, &graph.calls_of[call->callee->index], call);
            VECTOR_PUSH(arena, &search.vertices[call->block->function->index].callees, call->callee->index);
        } else if (ir_is_call(call)) {
            VECTOR_PUSH(arena, &graph.unknown_calls, call);
        }
    }
    for (uint32_t i = 0; i < count; i++)
        if (!search.vertices[i].number && program->functions.items[i]->blocks.count)
            search_from(&search, i);
    return graph;
}
