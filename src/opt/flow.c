// Whole-program flow analysis: says how values flow through each instruction, and then writes what was found
// into the program. A function is looked at only once a call reaches it. An instruction's note is its node.
#include "opt/flow_graph.h"
#include "opt/passes.h"
#include "opt/paths.h"
#include "runtime/fault.h"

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

static FlowNode *node_of(Analyser *analyser, Instruction *instruction) {
    if (instruction->mark != analyser->visited) {
        instruction->mark = analyser->visited;
        instruction->note = flow_node(&analyser->graph);
        if (instruction->opcode == IR_CONSTANT)
            flow_add(&analyser->graph, instruction->note, flow_constant((Value)instruction->immediate));
    }
    return instruction->note;
}

static void flow_from(Analyser *analyser, Instruction *value, FlowNode *to) {
    if (value->opcode == IR_CONSTANT)
        flow_add(&analyser->graph, to, flow_constant((Value)value->immediate));
    else
        flow_edge(&analyser->graph, node_of(analyser, value), to);
}

// True the first time that it is asked, for each instruction and step.
static bool first_time(Analyser *analyser, Instruction *instruction, unsigned step) {
    FlowNode *node = node_of(analyser, instruction);
    bool first = !(node->steps_taken & 1U << step);
    node->steps_taken |= 1U << step;
    return first;
}

static Family family_of(const Instruction *instruction) {
    return instruction->object == KIND_FRAME ? FAMILY_FRAMES : FAMILY_CONTROLS;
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
    return call->opcode == IR_CALL ? node_of(analyser, call) : call->block->function->note;
}

static void connect_call(Analyser *analyser, Instruction *call, Function *callee) {
    flow_edge(&analyser->graph, reach(analyser, callee), result_of_call(analyser, call));
    for (uint32_t i = 0; i < callee->parameters.count; i++)
        flow_from(analyser, OPERAND(call, i), node_of(analyser, callee->parameters.items[i]));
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
                  node_of(analyser, function->parameters.items[i]));
}

// NULL unless the code pointer is known to be one function's.
static Function *only_callee(Analyser *analyser, const Instruction *call) {
    Value code = node_of(analyser, VECTOR_LAST(&call->operands))->contents.code;
    Function *callee =
        value_kind(code) == KIND_CODE ? analyser->graph.program->functions.items[value_number(code)] : NULL;
    return callee && callee->address_taken ? callee : NULL;
}

static void revisit_call(Analyser *analyser, Instruction *call) {
    Function *callee = only_callee(analyser, call);
    if (callee && first_time(analyser, call, 0))
        connect_call(analyser, call, callee);
    if (node_of(analyser, VECTOR_LAST(&call->operands))->contents.code != MANY_CONSTANTS ||
        !first_time(analyser, call, 1))
        return;
    analyser->calls_indirectly = true;
    flow_edge(&analyser->graph, analyser->indirect_result, result_of_call(analyser, call));
    for (uint32_t i = 0; i < ir_argument_count(call); i++)
        flow_from(analyser, OPERAND(call, i), indirect_argument(analyser, i));
}

// Objects.

static void flow_into_fields(Analyser *analyser, Instruction *object, Shape *shape) {
    for (uint32_t i = 0; i < object->operands.count; i++)
        flow_from(analyser, OPERAND(object, i),
                  flow_field(&analyser->graph, shape, field_at(object, i))->contents);
}

static Shape *add_object(Analyser *analyser, Instruction *object, int64_t size) {
    Contents contents = flow_any(KINDS(object->object));
    Shape *shape = contents.shapes[family_of(object)] = flow_new_shape(&analyser->graph, size);
    if (family_of(object) == FAMILY_CONTROLS) {
        shape->resumed_with = flow_node(&analyser->graph);
        shape->unpacked = flow_node(&analyser->graph);
    }
    flow_add(&analyser->graph, node_of(analyser, object), contents);
    return shape;
}

static void visit_new_filled(Analyser *analyser, Instruction *frame) {
    FlowGraph *graph = &analyser->graph;
    const Instruction *size = OPERAND(frame, 0);
    bool known = ir_is_integer(size) && (Value)size->immediate <= value_from_integer(OBJECT_LARGEST_SIZE);
    Shape *shape = add_object(analyser, frame, known ? value_integer((Value)size->immediate) : -1);
    flow_from(analyser, OPERAND(frame, 1), flow_elements(graph, shape)->contents);
    for (uint32_t link = 0; link < graph->program->link_count; link++)
        flow_add(graph, flow_field(graph, shape, field_of_link(link))->contents, flow_constant(VALUE_ABSENT));
}

// The fields of continuations are pooled only if something unpacks them: otherwise the frames of all of a
// function's callers would be merged.
static bool is_unpacked(Analyser *analyser, Instruction *capture) {
    return flow_shape(node_of(analyser, capture), FAMILY_CONTROLS)->unpacked->contents.kinds;
}

static bool reads_own_capture(const Instruction *access) {
    return access->opcode == IR_LOAD && access->object == KIND_CONTINUATION &&
           OPERAND(access, 0)->opcode == IR_CAPTURE;
}

static void visit_capture(Analyser *analyser, Instruction *capture) {
    Shape *shape = add_object(analyser, capture, capture->immediate);
    flow_edge(&analyser->graph, shape->resumed_with, node_of(analyser, capture->block->successors[1]->first));
    flow_watch(&analyser->graph, shape->unpacked, capture);
}

static Shape *tagged_shape(Analyser *analyser, uint32_t word);

static Shape *shape_accessed(Analyser *analyser, const Instruction *access) {
    return access->tag ? tagged_shape(analyser, access->tag)
                       : flow_shape(node_of(analyser, OPERAND(access, 0)), family_of(access));
}

static void revisit_access(Analyser *analyser, Instruction *access) {
    FlowGraph *graph = &analyser->graph;
    Shape *shape = shape_accessed(analyser, access);
    if (!shape || (reads_own_capture(access) && !is_unpacked(analyser, OPERAND(access, 0))) ||
        !first_time(analyser, access, 0))
        return;
    bool indexed = access->opcode == IR_LOAD_INDEXED || access->opcode == IR_STORE_INDEXED;
    Field *field = indexed ? flow_elements(graph, shape) : flow_field(graph, shape, access->immediate);
    if (ir_has_result(access)) {
        flow_edge(graph, field->contents, node_of(analyser, access));
    } else {
        field->stored = true;
        flow_from(analyser, VECTOR_LAST(&access->operands), field->contents);
    }
}

// The node at the end of a FOLLOW's path, or else the first on the way that has no frames yet.
static FlowNode *walk_path(Analyser *analyser, Instruction *follow, bool *may_be_absent) {
    FlowGraph *graph = &analyser->graph;
    FlowNode *node = node_of(analyser, OPERAND(follow, 0));
    path_steps(graph->scratch, follow, &analyser->steps);
    for (Shape *shape; analyser->steps.count && (shape = flow_shape(node, FAMILY_FRAMES));) {
        node = flow_field(graph, shape, field_of_link((uint32_t)VECTOR_POP(&analyser->steps)->immediate))
                   ->contents;
        *may_be_absent |= (node->contents.kinds & KINDS(KIND_ABSENT)) != 0;
    }
    return node;
}

static void revisit_path(Analyser *analyser, Instruction *follow) {
    FlowNode *node = walk_path(analyser, follow, &(bool){false});
    if (!analyser->steps.count) {
        node_of(analyser, follow)->refused = KINDS(KIND_ABSENT);
        if (first_time(analyser, follow, 0))
            flow_edge(&analyser->graph, node, node_of(analyser, follow));
    } else if (map_get(&analyser->stuck_at, map_key(follow)) != node) {
        map_put(analyser->graph.scratch, &analyser->stuck_at, map_key(follow), node);
        flow_watch(&analyser->graph, node, follow);
    }
}

// Records and closures.

// Where a closure's shape keeps its number.
enum { CLOSURE_INFO_FIELD = 1 };

static Shape *tagged_shape(Analyser *analyser, uint32_t word) {
    Shape *shape = map_get(&analyser->tagged_shapes, word);
    if (!shape) {
        shape = flow_new_shape(&analyser->graph, -1);
        shape->sites = 0;
        map_put(analyser->graph.scratch, &analyser->tagged_shapes, word, shape);
    }
    return shape;
}

static Value tag_in(const Contents *contents, Kind kind) {
    return kind == KIND_RECORD ? contents->tag : contents->code;
}

static void visit_new_tagged(Analyser *analyser, Instruction *object) {
    FlowGraph *graph = &analyser->graph;
    Shape *shape = tagged_shape(analyser, object->tag);
    shape->sites++;
    flow_into_fields(analyser, object, shape);
    Contents contents = flow_any(KINDS(object->object));
    *(object->object == KIND_RECORD ? &contents.tag : &contents.code) =
        tag_from_word(object->object, object->tag);
    flow_add(graph, node_of(analyser, object), contents);
    if (object->object == KIND_CLOSURE)
        flow_add(graph, flow_field(graph, shape, CLOSURE_INFO_FIELD)->contents,
                 flow_constant(value_from_integer(object->closure_info)));
}

static void revisit_header(Analyser *analyser, Instruction *reading) {
    FlowGraph *graph = &analyser->graph;
    bool is_info = reading->opcode == IR_CLOSURE_INFO;
    Kind kind = is_info ? KIND_CLOSURE : reading->object;
    Value tag = tag_in(&node_of(analyser, OPERAND(reading, 0))->contents, kind);
    FlowNode *node = node_of(analyser, reading);
    if (tag == MANY_CONSTANTS) {
        Contents any = flow_any(KINDS(is_info ? KIND_INTEGER : kind == KIND_RECORD ? KIND_TAG : KIND_CODE));
        any.code = any.kinds == KINDS(KIND_CODE) ? MANY_CONSTANTS : NO_CONSTANT;
        flow_add(graph, node, any);
    } else if (tag != NO_CONSTANT && !is_info) {
        flow_add(graph, node, flow_constant(tag));
    } else if (tag != NO_CONSTANT && first_time(analyser, reading, 0)) {
        Shape *shape = tagged_shape(analyser, tag_word(kind, value_number(tag)));
        flow_edge(graph, flow_field(graph, shape, CLOSURE_INFO_FIELD)->contents, node);
    }
}

// Primitives.

static void revisit_arithmetic(Analyser *analyser, Instruction *call) {
    Kinds kinds = KINDS_EXACT;
    FOR_EACH (operand, &call->operands) {
        Kinds given = node_of(analyser, *operand)->contents.kinds;
        kinds = (kinds & ~(given & KINDS_EXACT ? 0 : KINDS_EXACT)) | (given & KINDS(KIND_FLOAT));
    }
    flow_add(&analyser->graph, node_of(analyser, call), flow_any(kinds));
}

static void visit_primitive(Analyser *analyser, Instruction *call) {
    FlowGraph *graph = &analyser->graph;
    const PrimitiveInfo *primitive = &PRIMITIVES[call->immediate];
    FlowNode *node = node_of(analyser, call);
    for (uint32_t i = 0; i < call->operands.count; i++) {
        if (primitive->effects & ARITHMETIC)
            flow_watch(graph, node_of(analyser, OPERAND(call, i)), call);
        if (primitive->effects & KEEPS && primitive->parameters[i] == 'v')
            flow_from(analyser, OPERAND(call, i), analyser->kept);
    }
    if (primitive->effects & COPIES) {
        node->refused = KINDS_ALL & ~KINDS(KIND_FRAME);
        flow_from(analyser, OPERAND(call, 0), node);
        VECTOR_PUSH(graph->scratch, &analyser->copies, call);
    } else if (primitive->result[0] == 'v') {
        flow_edge(graph, analyser->kept, node);
    } else if (!(primitive->effects & ARITHMETIC)) {
        for (const char *letter = primitive->result; *letter; letter++)
            flow_add(graph, node, flow_any(kinds_from_letter(*letter)));
    }
}

// A frame that may be copied is not the only one of its shape.
static void count_copies(Analyser *analyser) {
    FlowGraph *graph = &analyser->graph;
    VECTOR(const FlowNode *) pending = {0};
    FOR_EACH (copy, &analyser->copies)
        VECTOR_PUSH(graph->scratch, &pending, node_of(analyser, *copy));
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

// Continuations.

static void revisit_continuation_use(Analyser *analyser, Instruction *use) {
    Shape *shape = flow_shape(node_of(analyser, OPERAND(use, 0)), FAMILY_CONTROLS);
    if (!shape || !first_time(analyser, use, 0))
        return;
    if (use->opcode == IR_RESUME) {
        flow_from(analyser, OPERAND(use, 1), shape->resumed_with);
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
    flow_add(&analyser->graph, node_of(analyser, use), control);
}

// Return stacks. All cells are taken to be one.

static void revisit_append(Analyser *analyser, Instruction *append) {
    FlowNode *result = node_of(analyser, append);
    bool both_hold_values = true;
    for (uint32_t i = 0; i < 2; i++) {
        Kinds kinds = node_of(analyser, OPERAND(append, i))->contents.kinds;
        if (kinds & KINDS(KIND_EMPTY) && first_time(analyser, append, i))
            flow_from(analyser, OPERAND(append, 1 - i), result);
        both_hold_values &= (kinds & ~KINDS(KIND_EMPTY)) != 0;
    }
    if (both_hold_values && first_time(analyser, append, 2)) {
        flow_add(&analyser->graph, result, flow_any(KINDS(KIND_CELL)));
        flow_from(analyser, OPERAND(append, 0), analyser->cell_contents);
        flow_from(analyser, OPERAND(append, 1), analyser->cell_contents);
    }
}

static void revisit(FlowGraph *graph, Instruction *instruction) {
    Analyser *analyser = (Analyser *)graph;
    switch (instruction->opcode) {
    case IR_CALL:
    case IR_TAIL_CALL: revisit_call(analyser, instruction); break;
    case IR_CAPTURE:
        if (is_unpacked(analyser, instruction) && first_time(analyser, instruction, 0))
            flow_into_fields(analyser, instruction,
                             flow_shape(node_of(analyser, instruction), FAMILY_CONTROLS));
        break;
    case IR_TAG_OF:
    case IR_CLOSURE_INFO: revisit_header(analyser, instruction); break;
    case IR_PRIMITIVE: revisit_arithmetic(analyser, instruction); break;
    case IR_SET_HANDLER:
    case IR_RESUME:
    case IR_UNPACK: revisit_continuation_use(analyser, instruction); break;
    case IR_FOLLOW: revisit_path(analyser, instruction); break;
    case IR_APPEND: revisit_append(analyser, instruction); break;
    case IR_TOP:
    case IR_REST:
        if (node_of(analyser, OPERAND(instruction, 0))->contents.kinds & KINDS(KIND_CELL) &&
            first_time(analyser, instruction, 0))
            flow_edge(graph, analyser->cell_contents, node_of(analyser, instruction));
        break;
    default: revisit_access(analyser, instruction); break;
    }
}

static void watch_operand(Analyser *analyser, Instruction *instruction, uint32_t index) {
    flow_watch(&analyser->graph, node_of(analyser, OPERAND(instruction, index)), instruction);
}

static void visit_own_capture_load(Analyser *analyser, Instruction *load) {
    Instruction *capture = OPERAND(load, 0);
    flow_from(analyser, OPERAND(capture, load->immediate), node_of(analyser, load));
    flow_watch(&analyser->graph, flow_shape(node_of(analyser, capture), FAMILY_CONTROLS)->unpacked, load);
}

static void visit(Analyser *analyser, Instruction *instruction) {
    FlowGraph *graph = &analyser->graph;
    FlowNode *node = node_of(analyser, instruction);
    switch (instruction->opcode) {
    case IR_PHI:
        FOR_EACH (operand, &instruction->operands)
            flow_from(analyser, *operand, node);
        break;
    case IR_PRIMITIVE: visit_primitive(analyser, instruction); break;
    case IR_NEW:
        if (instruction->tag)
            visit_new_tagged(analyser, instruction);
        else
            flow_into_fields(analyser, instruction,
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
        flow_from(analyser, OPERAND(instruction, 0), analyser->globals[instruction->immediate]);
        break;
    case IR_APPEND:
        watch_operand(analyser, instruction, 0);
        watch_operand(analyser, instruction, 1);
        break;
    case IR_TOP:
        node->refused = KINDS(KIND_CELL);
        flow_from(analyser, OPERAND(instruction, 0), node);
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
    case IR_RETURN: flow_from(analyser, OPERAND(instruction, 0), instruction->block->function->note); break;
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

// Using the results.

static Instruction *only_value(IrProgram *program, const Contents *contents) {
    switch (contents->kinds) {
    case KINDS(KIND_NULL): return ir_constant(program, VALUE_NULL);
    case KINDS(KIND_ABSENT): return ir_constant(program, VALUE_ABSENT);
    case KINDS(KIND_EMPTY): return ir_constant(program, VALUE_EMPTY);
    case KINDS(KIND_CODE):
        return contents->code == MANY_CONSTANTS ? NULL : ir_constant(program, contents->code);
    default:
        return !contents->kinds || contents->kinds & ~KINDS_LITERAL || contents->constant == MANY_CONSTANTS
                   ? NULL
                   : ir_constant(program, contents->constant);
    }
}

static void annotate_value(Analyser *analyser, Instruction *value) {
    const FlowNode *node = node_of(analyser, value);
    value->block->function->changed |= value->kinds != node->contents.kinds;
    value->kinds = node->contents.kinds;
    if (value->opcode == IR_NEW || value->opcode == IR_NEW_FILLED || value->opcode == IR_CAPTURE)
        value->shape = value->tag ? tagged_shape(analyser, value->tag) : flow_shape(node, family_of(value));
}

static void annotate_call(Analyser *analyser, Instruction *call) {
    if (call->callee)
        return;
    call->callee = only_callee(analyser, call);
    if (call->callee) {
        call->operands.count--;
    } else if (node_of(analyser, VECTOR_LAST(&call->operands))->contents.code != MANY_CONSTANTS) {
        // The check before it always fails.
        IrProgram *program = analyser->graph.program;
        if (call->opcode == IR_CALL)
            ir_replace(call, ir_integer(program, 0));
        else
            ir_become(program, call, IR_EXIT, ir_integer(program, 0), NULL);
    }
}

static void annotate_access(Analyser *analyser, Instruction *access) {
    Shape *shape = access->shape = shape_accessed(analyser, access);
    if (!shape)
        return;
    bool one_size = shape->smallest_size == shape->largest_size;
    if (access->opcode == IR_SIZE && one_size) {
        ir_replace(access, ir_integer(analyser->graph.program, shape->smallest_size));
    } else if (access->opcode == IR_CHECK_INDEX) {
        const Instruction *index = OPERAND(access, 1);
        access->immediate = one_size ? (int64_t)shape->smallest_size : -1;
        if (ir_is_integer(index) && (Value)index->immediate < value_from_integer(shape->smallest_size))
            ir_remove(access);
    } else if (access->opcode == IR_LOAD) {
        access->block->function->changed |= !flow_field(&analyser->graph, shape, access->immediate)->stored;
    }
}

// When only one tag can get here, the kind is test enough.
static void annotate_tag_test(Analyser *analyser, Instruction *test) {
    IrProgram *program = analyser->graph.program;
    Value tag = tag_in(&node_of(analyser, OPERAND(test, 0))->contents, test->object);
    if (tag == tag_from_word(test->object, test->tag)) {
        ir_become(program, test, IR_IS, OPERAND(test, 0), NULL);
        test->immediate = KINDS(test->object);
        test->object = KIND_FRAME;
        test->tag = 0;
    } else if (tag != MANY_CONSTANTS || !tagged_shape(analyser, test->tag)->sites) {
        ir_replace(test, ir_integer(program, 0));
    }
}

static void annotate_path(Analyser *analyser, Instruction *follow) {
    bool may_be_absent = false;
    const FlowNode *end = walk_path(analyser, follow, &may_be_absent);
    follow->shape = may_be_absent ? NULL : flow_shape(end, FAMILY_FRAMES);
}

static void annotate(Analyser *analyser, Instruction *instruction) {
    if (ir_has_result(instruction))
        annotate_value(analyser, instruction);
    switch (instruction->opcode) {
    case IR_CALL:
    case IR_TAIL_CALL: annotate_call(analyser, instruction); break;
    case IR_HAS_TAG: annotate_tag_test(analyser, instruction); break;
    case IR_FOLLOW: annotate_path(analyser, instruction); break;
    case IR_SIZE:
    case IR_CHECK_INDEX:
    case IR_LOAD ... IR_STORE_INDEXED: annotate_access(analyser, instruction); break;
    default: break;
    }
}

// The value that an operand is known to have, or the operand.
static Instruction *known_value(Analyser *analyser, Instruction *operand) {
    if (operand->opcode == IR_CONSTANT || operand->replacement)
        return operand;
    if (reads_own_capture(operand) && !is_unpacked(analyser, OPERAND(operand, 0)))
        return known_value(analyser, OPERAND(OPERAND(operand, 0), operand->immediate));
    Instruction *value = only_value(analyser->graph.program, &node_of(analyser, operand)->contents);
    return value ? value : operand;
}

static void apply(Analyser *analyser, Function *function) {
    IrProgram *program = analyser->graph.program;
    FOR_EACH (parameter, &function->parameters)
        annotate_value(analyser, *parameter);
    FOR_EACH_IN_FUNCTION (instruction, function)
        annotate(analyser, instruction);
    FOR_EACH_IN_FUNCTION (instruction, function) {
        FOR_EACH (operand, &instruction->operands) {
            Instruction *value = known_value(analyser, *operand);
            function->changed |= value != *operand;
            *operand = value;
        }
    }
    // What no one can unpack need hold nothing but `$ret`, for the call stack.
    FOR_EACH (block, &function->blocks) {
        Instruction *capture = (*block)->last;
        if (capture->opcode != IR_CAPTURE)
            continue;
        capture->shape->is_unpacked = is_unpacked(analyser, capture);
        for (uint32_t i = CONTROL_RETURN + 1; i < capture->operands.count && !capture->shape->is_unpacked;
             i++)
            OPERAND(capture, i) = ir_constant(program, VALUE_ABSENT);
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
    count_copies(&analyser);

    for (uint32_t i = 0; i < program->globals.count; i++)
        program->globals.items[i].kinds = analyser.globals[i]->contents.kinds;
    FOR_EACH (function, &program->functions) {
        if ((*function)->mark == analyser.visited)
            apply(&analyser, *function);
        else
            function_delete(*function);
    }
    // Every call through a code pointer that may reach the others now names its callee.
    FOR_EACH (function, &program->functions)
        (*function)->address_taken = (*function)->indirect &= analyser.calls_indirectly;
    arena_destroy(graph->scratch);
}
