// The solver behind flow analysis: nodes that stand for sets of values, and edges along which they grow.
//
// Kinds and constants flow one way. Objects are known only by shape, and two shapes that meet in a node are
// merged for good, fields and all. So a node changes only a few times, and the whole takes near-linear time.
#pragma once

#include "opt/ir.h"

// No value has either.
#define NO_CONSTANT VALUE_IMMEDIATE(KIND_CALL, 0)
#define MANY_CONSTANTS VALUE_IMMEDIATE(KIND_CALL, 1)

enum {
    KINDS_LITERAL = KINDS(KIND_INTEGER) | KINDS(KIND_STRING) | KINDS(KIND_FLOAT) | KINDS(KIND_TEXT) |
                    KINDS(KIND_SYMBOL) | KINDS(KIND_CHARACTER) | KINDS(KIND_TAG)
};

typedef enum Family { FAMILY_FRAMES, FAMILY_CONTROLS, FAMILY_COUNT } Family;

typedef struct Contents {
    Kinds kinds;
    Value constant; // among those of KINDS_LITERAL
    Value code;     // of the code pointers and closures; when there are many, each is an indirect function
    Value tag;      // of the records
    Shape *shapes[FAMILY_COUNT];
} Contents;

// Either a node that includes this one, or an instruction to look at again when this one grows.
typedef struct FlowEdge {
    struct FlowNode *target;
    Instruction *watcher;
    struct FlowEdge *next;
} FlowEdge;

typedef struct FlowNode {
    Contents contents;
    Kinds refused;
    bool queued;
    uint8_t steps_taken; // for the instruction whose node this is
    FlowEdge *edges;
} FlowNode;

typedef struct ShapePair {
    Shape *a;
    Shape *b;
} ShapePair;

typedef struct FlowGraph {
    IrProgram *program;
    Arena *scratch;
    VECTOR(FlowNode *) queue;
    VECTOR(ShapePair) merges;
    VECTOR(Function *) newly_indirect;
    void (*revisit)(struct FlowGraph *graph, Instruction *watcher);
} FlowGraph;

FlowNode *flow_node(FlowGraph *graph);
// Any values of these kinds, which are not those of objects or code.
Contents flow_any(Kinds kinds);
Contents flow_constant(Value value);
void flow_add(FlowGraph *graph, FlowNode *node, Contents contents);
void flow_edge(FlowGraph *graph, FlowNode *from, FlowNode *to);
void flow_watch(FlowGraph *graph, FlowNode *node, Instruction *watcher);
// Does one piece of the outstanding work; false if there was none.
bool flow_step(FlowGraph *graph);

// A shape for one more instruction that makes objects; `size` is -1 when it is computed.
Shape *flow_new_shape(FlowGraph *graph, int64_t size);
// NULL when the node has no such objects.
Shape *flow_shape(const FlowNode *node, Family family);
Shape *flow_current_shape(Shape *shape);
Field *flow_field(FlowGraph *graph, Shape *shape, int64_t field);
Field *flow_elements(FlowGraph *graph, Shape *shape);
