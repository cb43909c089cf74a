// How values flow through records, closures and primitives.
#include "opt/analyser.h"
#include "runtime/fault.h"

// Records and closures.

// Where a closure's shape keeps its number.
enum { CLOSURE_INFO_FIELD = 1 };

Shape *analyser_tagged_shape(Analyser *analyser, uint32_t word) {
    Shape *shape = map_get(&analyser->tagged_shapes, word);
    if (!shape) {
        shape = flow_new_shape(&analyser->graph, -1);
        shape->sites = 0;
        map_put(analyser->graph.scratch, &analyser->tagged_shapes, word, shape);
    }
    return shape;
}

void analyser_visit_tagged(Analyser *analyser, Instruction *object) {
    FlowGraph *graph = &analyser->graph;
    Shape *shape = analyser_tagged_shape(analyser, object->tag);
    shape->sites++;
    analyser_fill_fields(analyser, object, shape);
    Contents contents = flow_any(KINDS(object->object));
    *(object->object == KIND_RECORD ? &contents.tag : &contents.code) =
        tag_from_word(object->object, object->tag);
    flow_add(graph, analyser_node(analyser, object), contents);
    if (object->object == KIND_CLOSURE)
        flow_add(graph, flow_field(graph, shape, CLOSURE_INFO_FIELD)->contents,
                 flow_constant(value_from_integer(object->closure_info)));
}

void analyser_revisit_header(Analyser *analyser, Instruction *reading) {
    FlowGraph *graph = &analyser->graph;
    bool is_info = reading->opcode == IR_CLOSURE_INFO;
    Kind kind = is_info ? KIND_CLOSURE : reading->object;
    Value tag = tag_in(&analyser_node(analyser, OPERAND(reading, 0))->contents, kind);
    FlowNode *node = analyser_node(analyser, reading);
    if (tag == MANY_CONSTANTS) {
        Contents any = flow_any(KINDS(is_info ? KIND_INTEGER : kind == KIND_RECORD ? KIND_TAG : KIND_CODE));
        any.code = any.kinds == KINDS(KIND_CODE) ? MANY_CONSTANTS : NO_CONSTANT;
        flow_add(graph, node, any);
    } else if (tag != NO_CONSTANT && !is_info) {
        flow_add(graph, node, flow_constant(tag));
    } else if (tag != NO_CONSTANT && analyser_first_time(analyser, reading, 0)) {
        Shape *shape = analyser_tagged_shape(analyser, tag_word(kind, value_number(tag)));
        flow_edge(graph, flow_field(graph, shape, CLOSURE_INFO_FIELD)->contents, node);
    }
}

// Primitives.

void analyser_revisit_arithmetic(Analyser *analyser, Instruction *call) {
    Kinds kinds = KINDS_EXACT;
    FOR_EACH (operand, &call->operands) {
        Kinds given = analyser_node(analyser, *operand)->contents.kinds;
        kinds = (kinds & ~(given & KINDS_EXACT ? 0 : KINDS_EXACT)) | (given & KINDS(KIND_FLOAT));
    }
    flow_add(&analyser->graph, analyser_node(analyser, call), flow_any(kinds));
}

void analyser_visit_primitive(Analyser *analyser, Instruction *call) {
    FlowGraph *graph = &analyser->graph;
    const PrimitiveInfo *primitive = &PRIMITIVES[call->immediate];
    FlowNode *node = analyser_node(analyser, call);
    for (uint32_t i = 0; i < call->operands.count; i++) {
        if (primitive->effects & ARITHMETIC)
            flow_watch(graph, analyser_node(analyser, OPERAND(call, i)), call);
        if (primitive->effects & KEEPS && primitive->parameters[i] == 'v')
            analyser_flow(analyser, OPERAND(call, i), analyser->kept);
    }
    if (primitive->effects & COPIES) {
        node->refused = KINDS_ALL & ~KINDS(KIND_FRAME);
        analyser_flow(analyser, OPERAND(call, 0), node);
        VECTOR_PUSH(graph->scratch, &analyser->copies, call);
    } else if (primitive->result[0] == 'v') {
        flow_edge(graph, analyser->kept, node);
    } else if (!(primitive->effects & ARITHMETIC)) {
        for (const char *letter = primitive->result; *letter; letter++)
            flow_add(graph, node, flow_any(kinds_from_letter(*letter)));
    }
}

void analyser_count_copies(Analyser *analyser) {
    FlowGraph *graph = &analyser->graph;
    VECTOR(const FlowNode *) pending = {0};
    FOR_EACH (copy, &analyser->copies)
        VECTOR_PUSH(graph->scratch, &pending, analyser_node(analyser, *copy));
    while (pending.count) {
        Shape *shape = flow_shape(VECTOR_POP(&pending), FAMILY_FRAMES);
        if (!shape || shape->mark == analyser->visited)
            continue;
        shape->mark = analyser->visited;
        shape->sites++;
        if (shape->elements)
            VECTOR_PUSH(graph->scratch, &pending, shape->elements->contents);
        for (uint32_t i = 0; i < shape->fields.capacity; i++)
            if (shape->fields.entries[i].used)
                VECTOR_PUSH(graph->scratch, &pending, ((Field *)shape->fields.entries[i].pointer)->contents);
    }
}
