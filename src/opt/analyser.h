// Shared by the parts of flow analysis: flow.c and flow_values.c say how values flow, and flow_results.c uses
// the answer. An instruction's note is its node.
#pragma once

#include "opt/flow_graph.h"
#include "opt/paths.h"

typedef struct Analyser {
    FlowGraph graph;
    uint32_t visited; // marks the functions reached, and the instructions that have a node
    VECTOR(Function *) to_visit;
    FlowNode **globals;
    FlowNode *cell_contents;
    // What the calls through unknown code pointers pass and get back.
    VECTOR(FlowNode *) indirect_arguments;
    FlowNode *indirect_result;
    bool calls_indirectly;
    FlowNode *kept; // what primitives keep and give back
    Map tagged_shapes;
    InstructionVector copies;
    PathSteps steps;
    Map stuck_at; // for each FOLLOW, the node that it is waiting for
} Analyser;

static inline Family family_of(const Instruction *instruction) {
    return instruction->object == KIND_FRAME ? FAMILY_FRAMES : FAMILY_CONTROLS;
}

static inline bool reads_own_capture(const Instruction *access) {
    return access->opcode == IR_LOAD && access->object == KIND_CONTINUATION &&
           OPERAND(access, 0)->opcode == IR_CAPTURE;
}

static inline Value tag_in(const Contents *contents, Kind kind) {
    return kind == KIND_RECORD ? contents->tag : contents->code;
}

FlowNode *analyser_node(Analyser *analyser, Instruction *instruction);
void analyser_flow(Analyser *analyser, Instruction *value, FlowNode *to);
// True the first time that it is asked, for each instruction and step.
bool analyser_first_time(Analyser *analyser, Instruction *instruction, unsigned step);
void analyser_fill_fields(Analyser *analyser, Instruction *object, Shape *shape);
// NULL unless the code pointer is known to be one function's.
Function *analyser_only_callee(Analyser *analyser, const Instruction *call);
// The fields of continuations are pooled only if something unpacks them: otherwise the frames of all of a
// function's callers would be merged.
bool analyser_is_unpacked(Analyser *analyser, Instruction *capture);
Shape *analyser_shape_accessed(Analyser *analyser, const Instruction *access);
// The node at the end of a FOLLOW's path, or else the first on the way that has no frames yet.
FlowNode *analyser_walk_path(Analyser *analyser, Instruction *follow, bool *may_be_absent);

Shape *analyser_tagged_shape(Analyser *analyser, uint32_t word);
void analyser_visit_tagged(Analyser *analyser, Instruction *object);
void analyser_revisit_header(Analyser *analyser, Instruction *reading);
void analyser_revisit_arithmetic(Analyser *analyser, Instruction *call);
void analyser_visit_primitive(Analyser *analyser, Instruction *call);
// A frame that may be copied is not the only one of its shape.
void analyser_count_copies(Analyser *analyser);

void analyser_apply(Analyser *analyser, Function *function);
