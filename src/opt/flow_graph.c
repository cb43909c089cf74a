#include "opt/flow_graph.h"

Contents flow_any(Kinds kinds) {
    bool has_constants = kinds & KINDS_LITERAL;
    return (Contents){.kinds = kinds,
                      .constant = has_constants ? MANY_CONSTANTS : NO_CONSTANT,
                      .code = NO_CONSTANT,
                      .tag = NO_CONSTANT};
}

Contents flow_constant(Value value) {
    Contents contents = flow_any(KINDS(value_kind(value)));
    if (contents.constant == MANY_CONSTANTS)
        contents.constant = value;
    if (value_kind(value) == KIND_CODE)
        contents.code = value;
    return contents;
}

FlowNode *flow_node(FlowGraph *graph) {
    FlowNode *node = ARENA_NEW(graph->scratch, FlowNode);
    node->contents = flow_any(0);
    return node;
}

static Value join_constants(Value a, Value b) {
    return a == b || b == NO_CONSTANT ? a : a == NO_CONSTANT ? b : MANY_CONSTANTS;
}

static void make_indirect(FlowGraph *graph, Value code) {
    if (value_kind(code) != KIND_CODE)
        return;
    Function *function = graph->program->functions.items[value_number(code)];
    if (!function->indirect && function->address_taken) {
        function->indirect = true;
        VECTOR_PUSH(graph->scratch, &graph->newly_indirect, function);
    }
}

void flow_add(FlowGraph *graph, FlowNode *node, Contents contents) {
    Contents *own = &node->contents;
    Kinds kinds = own->kinds | (contents.kinds & ~node->refused);
    Value constant = join_constants(own->constant, contents.constant);
    Value code = join_constants(own->code, contents.code);
    Value tag = join_constants(own->tag, contents.tag);
    bool grew = kinds != own->kinds || tag != own->tag || constant != own->constant || code != own->code;
    if (code == MANY_CONSTANTS) {
        make_indirect(graph, own->code);
        make_indirect(graph, contents.code);
    }
    own->kinds = kinds;
    own->constant = constant;
    own->code = code;
    own->tag = tag;
    for (Family family = 0; family < FAMILY_COUNT; family++) {
        Shape *shape = contents.shapes[family];
        if (shape && !own->shapes[family]) {
            own->shapes[family] = shape;
            grew = true;
        } else if (shape && shape != own->shapes[family]) {
            VECTOR_PUSH(graph->scratch, &graph->merges, (ShapePair){own->shapes[family], shape});
        }
    }
    if (grew && !node->queued && node->edges) {
        node->queued = true;
        VECTOR_PUSH(graph->scratch, &graph->queue, node);
    }
}

static void add_edge(FlowGraph *graph, FlowNode *from, FlowNode *to, Instruction *watcher) {
    FlowEdge *edge = ARENA_NEW(graph->scratch, FlowEdge);
    *edge = (FlowEdge){to, watcher, from->edges};
    from->edges = edge;
}

void flow_edge(FlowGraph *graph, FlowNode *from, FlowNode *to) {
    add_edge(graph, from, to, NULL);
    flow_add(graph, to, from->contents);
}

void flow_watch(FlowGraph *graph, FlowNode *node, Instruction *watcher) {
    add_edge(graph, node, NULL, watcher);
    graph->revisit(graph, watcher);
}

Shape *flow_new_shape(FlowGraph *graph, int64_t size) {
    Shape *shape = ARENA_NEW(graph->program->arena, Shape);
    shape->sites = 1;
    shape->smallest_size = size < 0 ? 0 : (uint32_t)size;
    shape->largest_size = size < 0 ? UINT32_MAX : (uint32_t)size;
    return shape;
}

Shape *flow_current_shape(Shape *shape) {
    while (shape && shape->merged_into)
        shape = shape->merged_into;
    return shape;
}

Shape *flow_shape(const FlowNode *node, Family family) {
    return flow_current_shape(node->contents.shapes[family]);
}

static Field *new_field(FlowGraph *graph) {
    Field *field = ARENA_NEW(graph->program->arena, Field);
    field->contents = flow_node(graph);
    return field;
}

static void equate(FlowGraph *graph, FlowNode *a, FlowNode *b) {
    flow_edge(graph, a, b);
    flow_edge(graph, b, a);
}

static void merge_field(FlowGraph *graph, Field *kept, const Field *other) {
    kept->stored |= other->stored;
    equate(graph, kept->contents, other->contents);
}

Field *flow_field(FlowGraph *graph, Shape *shape, int64_t field) {
    Field *found = shape_field(shape, field);
    if (!found)
        map_put(graph->program->arena, &shape->fields, (uint64_t)field, found = new_field(graph));
    return found;
}

Field *flow_elements(FlowGraph *graph, Shape *shape) {
    if (!shape->elements) {
        shape->elements = new_field(graph);
        for (uint32_t i = 0; i < shape->fields.capacity; i++) {
            const MapEntry *entry = &shape->fields.entries[i];
            if (entry->used && (int64_t)entry->key >= 0)
                merge_field(graph, shape->elements, entry->pointer);
        }
    }
    return shape->elements;
}

static void merge_shapes(FlowGraph *graph, Shape *a, Shape *b) {
    if (a == b)
        return;
    Shape *kept = a->sites >= b->sites ? a : b;
    Shape *other = kept == a ? b : a;
    other->merged_into = kept;
    kept->sites += other->sites;
    if (other->smallest_size < kept->smallest_size)
        kept->smallest_size = other->smallest_size;
    if (other->largest_size > kept->largest_size)
        kept->largest_size = other->largest_size;
    if (other->elements)
        merge_field(graph, flow_elements(graph, kept), other->elements);
    for (uint32_t i = 0; i < other->fields.capacity; i++) {
        const MapEntry *entry = &other->fields.entries[i];
        if (entry->used)
            merge_field(graph, flow_field(graph, kept, (int64_t)entry->key), entry->pointer);
    }
    if (kept->resumed_with) {
        equate(graph, kept->resumed_with, other->resumed_with);
        equate(graph, kept->unpacked, other->unpacked);
    }
}

bool flow_step(FlowGraph *graph) {
    if (graph->merges.count) {
        ShapePair pair = VECTOR_POP(&graph->merges);
        merge_shapes(graph, flow_current_shape(pair.a), flow_current_shape(pair.b));
        return true;
    }
    if (!graph->queue.count)
        return false;
    FlowNode *node = VECTOR_POP(&graph->queue);
    node->queued = false;
    for (const FlowEdge *edge = node->edges; edge; edge = edge->next) {
        if (edge->target)
            flow_add(graph, edge->target, node->contents);
        else
            graph->revisit(graph, edge->watcher);
    }
    return true;
}
