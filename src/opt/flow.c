// Whole-program flow analysis: says how values flow through each instruction. A function is looked at only
// once a call reaches it.
#include "opt/analyser.h"
#include "opt/passes.h"

FlowNode *analyser_node(Analyser *analyser, Instruction *instruction) {
    if (instruction->mark != analyser->visited) {
        instruction->mark = analyser->visited;
        instruction->note = flow_node(&analyser->graph);
        if (instruction->opcode == IR_CONSTANT)
            flow_add(&analyser->graph, instruction->note, flow_constant((Value)instruction->immediate));
    }
    return instruction->note;
}

void analyser_flow(Analyser *analyser, Instruction *value, FlowNode *to) {
    if (value->opcode == IR_CONSTANT)
        flow_add(&analyser->graph, to, flow_constant((Value)value->immediate));
    else
        flow_edge(&analyser->graph, analyser_node(analyser, value), to);
}

bool analyser_first_time(Analyser *analyser, Instruction *instruction, unsigned step) {
    FlowNode *node = analyser_node(analyser, instruction);
    bool first = !(node->steps_taken & 1U << step);
    node->steps_taken |= 1U << step;
    return first;
}

// Calls.

// The node of the function's result.
static FlowNode *reach(Analyser *analyser, Function *function) {
    if (function->mark != analyser->visited) {
        function->mark = analyser->visited;
        function->note = flow_node(&analyser->graph);
        VECTOR_PUSH(analyser->graph.scratch, &analyser->to_visit, function);
    }
    return function->note;
}

static FlowNode *result_of_call(Analyser *analyser, Instruction *call) {
    return call->opcode == IR_CALL ? analyser_node(analyser, call) : call->block->function->note;
}

static void connect_call(Analyser *analyser, Instruction *call, Function *callee) {
    flow_edge(&analyser->graph, reach(analyser, callee), result_of_call(analyser, call));
    for (uint32_t i = 0; i < callee->parameters.count; i++)
        analyser_flow(analyser, OPERAND(call, i), analyser_node(analyser, callee->parameters.items[i]));
}

static FlowNode *indirect_argument(Analyser *analyser, uint32_t index) {
    while (analyser->indirect_arguments.count <= index)
        VECTOR_PUSH(analyser->graph.scratch, &analyser->indirect_arguments, flow_node(&analyser->graph));
    return analyser->indirect_arguments.items[index];
}

static void connect_indirect_function(Analyser *analyser, Function *function) {
    flow_edge(&analyser->graph, reach(analyser, function), analyser->indirect_result);
    for (uint32_t i = 0; i < function->parameters.count; i++)
        flow_edge(&analyser->graph, indirect_argument(analyser, i),
                  analyser_node(analyser, function->parameters.items[i]));
}

Function *analyser_only_callee(Analyser *analyser, const Instruction *call) {
    Value code = analyser_node(analyser, VECTOR_LAST(&call->operands))->contents.code;
    Function *callee =
        value_kind(code) == KIND_CODE ? analyser->graph.program->functions.items[value_number(code)] : NULL;
    return callee && callee->address_taken ? callee : NULL;
}

static void revisit_call(Analyser *analyser, Instruction *call) {
    Function *callee = analyser_only_callee(analyser, call);
    if (callee && analyser_first_time(analyser, call, 0))
        connect_call(analyser, call, callee);
    if (analyser_node(analyser, VECTOR_LAST(&call->operands))->contents.code != MANY_CONSTANTS ||
        !analyser_first_time(analyser, call, 1))
        return;
    analyser->calls_indirectly = true;
    flow_edge(&analyser->graph, analyser->indirect_result, result_of_call(analyser, call));
    for (uint32_t i = 0; i < ir_argument_count(call); i++)
        analyser_flow(analyser, OPERAND(call, i), indirect_argument(analyser, i));
}

// Objects.

void analyser_fill_fields(Analyser *analyser, Instruction *object, Shape *shape) {
    for (uint32_t i = 0; i < object->operands.count; i++)
        analyser_flow(analyser, OPERAND(object, i),
                      flow_field(&analyser->graph, shape, field_at(object, i))->contents);
}

static Shape *add_object(Analyser *analyser, Instruction *object, int64_t size) {
    Contents contents = flow_any(KINDS(object->object));
    Shape *shape = contents.shapes[family_of(object)] = flow_new_shape(&analyser->graph, size);
    if (family_of(object) == FAMILY_CONTROLS) {
        shape->resumed_with = flow_node(&analyser->graph);
        shape->unpacked = flow_node(&analyser->graph);
    }
    flow_add(&analyser->graph, analyser_node(analyser, object), contents);
    return shape;
}

static void visit_new_filled(Analyser *analyser, Instruction *frame) {
    FlowGraph *graph = &analyser->graph;
    const Instruction *size = OPERAND(frame, 0);
    bool known = ir_is_integer(size) && (Value)size->immediate <= value_from_integer(OBJECT_LARGEST_SIZE);
    Shape *shape = add_object(analyser, frame, known ? value_integer((Value)size->immediate) : -1);
    analyser_flow(analyser, OPERAND(frame, 1), flow_elements(graph, shape)->contents);
    for (uint32_t link = 0; link < graph->program->link_count; link++)
        flow_add(graph, flow_field(graph, shape, field_of_link(link))->contents, flow_constant(VALUE_ABSENT));
}

bool analyser_is_unpacked(Analyser *analyser, Instruction *capture) {
    return flow_shape(analyser_node(analyser, capture), FAMILY_CONTROLS)->unpacked->contents.kinds;
}

static void visit_capture(Analyser *analyser, Instruction *capture) {
    Shape *shape = add_object(analyser, capture, capture->immediate);
    flow_edge(&analyser->graph, shape->resumed_with,
              analyser_node(analyser, capture->block->successors[1]->first));
    flow_watch(&analyser->graph, shape->unpacked, capture);
}

Shape *analyser_shape_accessed(Analyser *analyser, const Instruction *access) {
    return access->tag ? analyser_tagged_shape(analyser, access->tag)
                       : flow_shape(analyser_node(analyser, OPERAND(access, 0)), family_of(access));
}

static void revisit_access(Analyser *analyser, Instruction *access) {
    FlowGraph *graph = &analyser->graph;
    Shape *shape = analyser_shape_accessed(analyser, access);
    if (!shape || (reads_own_capture(access) && !analyser_is_unpacked(analyser, OPERAND(access, 0))) ||
        !analyser_first_time(analyser, access, 0))
        return;
    bool indexed = access->opcode == IR_LOAD_INDEXED || access->opcode == IR_STORE_INDEXED;
    Field *field = indexed ? flow_elements(graph, shape) : flow_field(graph, shape, access->immediate);
    if (ir_has_result(access)) {
        flow_edge(graph, field->contents, analyser_node(analyser, access));
    } else {
        field->stored = true;
        analyser_flow(analyser, VECTOR_LAST(&access->operands), field->contents);
    }
}

FlowNode *analyser_walk_path(Analyser *analyser, Instruction *follow, bool *may_be_absent) {
    FlowGraph *graph = &analyser->graph;
    FlowNode *node = analyser_node(analyser, OPERAND(follow, 0));
    path_steps(graph->scratch, follow, &analyser->steps);
    for (Shape *shape; analyser->steps.count && (shape = flow_shape(node, FAMILY_FRAMES));) {
        node = flow_field(graph, shape, field_of_link((uint32_t)VECTOR_POP(&analyser->steps)->immediate))
                   ->contents;
        *may_be_absent |= (node->contents.kinds & KINDS(KIND_ABSENT)) != 0;
    }
    return node;
}

static void revisit_path(Analyser *analyser, Instruction *follow) {
    FlowNode *node = analyser_walk_path(analyser, follow, &(bool){false});
    if (!analyser->steps.count) {
        analyser_node(analyser, follow)->refused = KINDS(KIND_ABSENT);
        if (analyser_first_time(analyser, follow, 0))
            flow_edge(&analyser->graph, node, analyser_node(analyser, follow));
    } else if (map_get(&analyser->stuck_at, map_key(follow)) != node) {
        map_put(analyser->graph.scratch, &analyser->stuck_at, map_key(follow), node);
        flow_watch(&analyser->graph, node, follow);
    }
}

// Continuations.

static void revisit_continuation_use(Analyser *analyser, Instruction *use) {
    Shape *shape = flow_shape(analyser_node(analyser, OPERAND(use, 0)), FAMILY_CONTROLS);
    if (!shape || !analyser_first_time(analyser, use, 0))
        return;
    if (use->opcode == IR_RESUME) {
        analyser_flow(analyser, OPERAND(use, 1), shape->resumed_with);
        return;
    }
    if (use->opcode == IR_SET_HANDLER) {
        flow_add(&analyser->graph, shape->resumed_with, flow_any(KINDS(KIND_CELL)));
        flow_add(&analyser->graph, analyser->cell_contents,
                 flow_any(KINDS(KIND_STRING) | KINDS(KIND_SYMBOL)));
        return;
    }
    Contents control = flow_any(KINDS(KIND_CONTROL));
    flow_add(&analyser->graph, shape->unpacked, control);
    control.shapes[FAMILY_CONTROLS] = shape;
    flow_add(&analyser->graph, analyser_node(analyser, use), control);
}

// Return stacks. All cells are taken to be one.

static void revisit_append(Analyser *analyser, Instruction *append) {
    FlowNode *result = analyser_node(analyser, append);
    bool both_hold_values = true;
    for (uint32_t i = 0; i < 2; i++) {
        Kinds kinds = analyser_node(analyser, OPERAND(append, i))->contents.kinds;
        if (kinds & KINDS(KIND_EMPTY) && analyser_first_time(analyser, append, i))
            analyser_flow(analyser, OPERAND(append, 1 - i), result);
        both_hold_values &= (kinds & ~KINDS(KIND_EMPTY)) != 0;
    }
    if (both_hold_values && analyser_first_time(analyser, append, 2)) {
        flow_add(&analyser->graph, result, flow_any(KINDS(KIND_CELL)));
        analyser_flow(analyser, OPERAND(append, 0), analyser->cell_contents);
        analyser_flow(analyser, OPERAND(append, 1), analyser->cell_contents);
    }
}

static void revisit(FlowGraph *graph, Instruction *instruction) {
    Analyser *analyser = (Analyser *)graph;
    switch (instruction->opcode) {
    case IR_CALL:
    case IR_TAIL_CALL: revisit_call(analyser, instruction); break;
    case IR_CAPTURE:
        if (analyser_is_unpacked(analyser, instruction) && analyser_first_time(analyser, instruction, 0))
            analyser_fill_fields(analyser, instruction,
                                 flow_shape(analyser_node(analyser, instruction), FAMILY_CONTROLS));
        break;
    case IR_TAG_OF:
    case IR_CLOSURE_INFO: analyser_revisit_header(analyser, instruction); break;
    case IR_PRIMITIVE: analyser_revisit_arithmetic(analyser, instruction); break;
    case IR_SET_HANDLER:
    case IR_RESUME:
    case IR_UNPACK: revisit_continuation_use(analyser, instruction); break;
    case IR_FOLLOW: revisit_path(analyser, instruction); break;
    case IR_APPEND: revisit_append(analyser, instruction); break;
    case IR_TOP:
    case IR_REST:
        if (analyser_node(analyser, OPERAND(instruction, 0))->contents.kinds & KINDS(KIND_CELL) &&
            analyser_first_time(analyser, instruction, 0))
            flow_edge(graph, analyser->cell_contents, analyser_node(analyser, instruction));
        break;
    default: revisit_access(analyser, instruction); break;
    }
}

static void watch_operand(Analyser *analyser, Instruction *instruction, uint32_t index) {
    flow_watch(&analyser->graph, analyser_node(analyser, OPERAND(instruction, index)), instruction);
}

static void visit_own_capture_load(Analyser *analyser, Instruction *load) {
    Instruction *capture = OPERAND(load, 0);
    analyser_flow(analyser, OPERAND(capture, load->immediate), analyser_node(analyser, load));
    flow_watch(&analyser->graph, flow_shape(analyser_node(analyser, capture), FAMILY_CONTROLS)->unpacked,
               load);
}

static void visit(Analyser *analyser, Instruction *instruction) {
    FlowGraph *graph = &analyser->graph;
    FlowNode *node = analyser_node(analyser, instruction);
    switch (instruction->opcode) {
    case IR_PHI:
        FOR_EACH (operand, &instruction->operands)
            analyser_flow(analyser, *operand, node);
        break;
    case IR_PRIMITIVE: analyser_visit_primitive(analyser, instruction); break;
    case IR_NEW:
        if (instruction->tag)
            analyser_visit_tagged(analyser, instruction);
        else
            analyser_fill_fields(analyser, instruction,
                                 add_object(analyser, instruction, instruction->immediate));
        break;
    case IR_NEW_FILLED: visit_new_filled(analyser, instruction); break;
    case IR_CAPTURE: visit_capture(analyser, instruction); break;
    case IR_LOAD:
    case IR_STORE:
    case IR_LOAD_INDEXED:
    case IR_STORE_INDEXED:
    case IR_TAG_OF:
    case IR_CLOSURE_INFO:
    case IR_SET_HANDLER:
    case IR_UNPACK:
    case IR_RESUME:
        if (reads_own_capture(instruction))
            visit_own_capture_load(analyser, instruction);
        else
            watch_operand(analyser, instruction, 0);
        break;
    case IR_FOLLOW: revisit_path(analyser, instruction); break;
    case IR_LOAD_GLOBAL: flow_edge(graph, analyser->globals[instruction->immediate], node); break;
    case IR_STORE_GLOBAL:
        analyser_flow(analyser, OPERAND(instruction, 0), analyser->globals[instruction->immediate]);
        break;
    case IR_APPEND:
        watch_operand(analyser, instruction, 0);
        watch_operand(analyser, instruction, 1);
        break;
    case IR_TOP:
        node->refused = KINDS(KIND_CELL);
        analyser_flow(analyser, OPERAND(instruction, 0), node);
        watch_operand(analyser, instruction, 0);
        break;
    case IR_REST:
        flow_add(graph, node, flow_constant(VALUE_EMPTY));
        watch_operand(analyser, instruction, 0);
        break;
    case IR_CALL:
    case IR_TAIL_CALL:
        if (instruction->callee)
            connect_call(analyser, instruction, instruction->callee);
        else
            watch_operand(analyser, instruction, instruction->operands.count - 1);
        break;
    case IR_RETURN:
        analyser_flow(analyser, OPERAND(instruction, 0), instruction->block->function->note);
        break;
    case IR_RECEIVE: break;
    default:
        if (ir_has_result(instruction))
            flow_add(graph, node, flow_any(instruction->kinds));
    }
}

static void solve(Analyser *analyser) {
    FlowGraph *graph = &analyser->graph;
    reach(analyser, graph->program->functions.items[0]);
    for (;;) {
        if (analyser->to_visit.count) {
            const Function *function = VECTOR_POP(&analyser->to_visit);
            FOR_EACH_IN_FUNCTION (instruction, function)
                visit(analyser, instruction);
        } else if (analyser->calls_indirectly && graph->newly_indirect.count) {
            connect_indirect_function(analyser, VECTOR_POP(&graph->newly_indirect));
        } else if (!flow_step(graph)) {
            return;
        }
    }
}

void analyse_flow(IrProgram *program) {
    Analyser analyser = {
        .graph = {.program = program, .scratch = program_scratch(program), .revisit = revisit},
        .visited = program_new_mark(program)};
    FlowGraph *graph = &analyser.graph;
    analyser.kept = flow_node(graph);
    analyser.cell_contents = flow_node(graph);
    analyser.indirect_result = flow_node(graph);
    analyser.globals = ARENA_ARRAY(graph->scratch, FlowNode *, program->globals.count);
    for (uint32_t i = 0; i < program->globals.count; i++)
        analyser.globals[i] = flow_node(graph);
    FOR_EACH (function, &program->functions)
        (*function)->indirect = false;
    solve(&analyser);
    analyser_count_copies(&analyser);

    for (uint32_t i = 0; i < program->globals.count; i++)
        program->globals.items[i].kinds = analyser.globals[i]->contents.kinds;
    FOR_EACH (function, &program->functions) {
        if ((*function)->mark == analyser.visited)
            analyser_apply(&analyser, *function);
        else
            function_delete(*function);
    }
    // Every call through a code pointer that may reach the others now names its callee.
    FOR_EACH (function, &program->functions)
        (*function)->address_taken = (*function)->indirect &= analyser.calls_indirectly;
    arena_destroy(graph->scratch);
}
