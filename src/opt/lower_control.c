// Makes the Frame VM's state explicit: registers, the current frame, the continuations and the return stack
// become SSA values, and every function takes them as parameters.
#include "opt/lowering.h"
#include "opt/passes.h"
#include "runtime/fault.h"

// A macro, so that the message is made only if it is needed.
#define CHECK_PRESENT(lowering, value, missing, ...) \
    if ((value)->kinds & KINDS(missing))             \
    EMIT(lowering, IR_CHECK, KINDS_ALL & ~KINDS(missing), value, lower_message(lowering, __VA_ARGS__))

// Where control is to go: a Roger block, or else a computed code pointer.
typedef struct Target {
    uint32_t block;
    Instruction *code;
} Target;

static Block *new_block(Lowering *lowering, Function *function) {
    Block *block = block_new(lowering->program, function);
    block->index = lowering->block_count++;
    return block;
}

static Block *add_successor(Lowering *lowering, Block *block) {
    Block *successor = new_block(lowering, block->function);
    block_add_successor(lowering->program, block, successor);
    return successor;
}

// The state.

static Instruction *read_variable(Lowering *lowering, uint32_t variable) {
    return variables_read(&lowering->variables, lowering->block, variable);
}

static void write_variable(Lowering *lowering, uint32_t variable, Instruction *value) {
    variables_write(&lowering->variables, lowering->block, variable, value);
}

// From here on the registers are another control frame's: a search for one must not look further back.
static void forget_registers(Lowering *lowering) {
    lowering->block->note = lowering;
}

static Instruction *unshared_register(void *owner, const Block *block, uint32_t variable) {
    Lowering *lowering = owner;
    if (!block->note || variable <= lowering->running_variable)
        return NULL;
    uint32_t index = variable - lowering->running_variable - 1;
    // Where the program starts, a register is simply unassigned.
    if (block->index && !lowering->is_shared[index]) {
        lowering->is_shared[index] = true;
        VECTOR_PUSH(lowering->scratch, &lowering->shared_registers, index);
    }
    return ir_constant(lowering->program, VALUE_ABSENT);
}

// The control frame that holds a variable: `control`, or for the running one (NULL) the object, if it is one.
static Instruction *holder(Lowering *lowering, Instruction *control, uint32_t variable) {
    if (control || !lowering->plan->running_frame_escapes || variable >= lowering->field_count)
        return control;
    return read_variable(lowering, lowering->running_variable);
}

static Instruction *load_field(Lowering *lowering, Instruction *object, Kind kind, uint32_t field) {
    Instruction *load = EMIT(lowering, IR_LOAD, field, object);
    load->object = kind;
    return load;
}

static Instruction *get(Lowering *lowering, Instruction *control, uint32_t variable) {
    Instruction *object = holder(lowering, control, variable);
    return object ? load_field(lowering, object, KIND_CONTROL, variable) : read_variable(lowering, variable);
}

static Instruction *set(Lowering *lowering, Instruction *control, uint32_t variable, Instruction *value) {
    Instruction *object = holder(lowering, control, variable);
    if (object)
        EMIT(lowering, IR_STORE, variable, object, value)->object = KIND_CONTROL;
    else
        write_variable(lowering, variable, value);
    return NULL;
}

void lower_set_handler(Lowering *lowering) {
    if (lowering->fault_label >= 0)
        EMIT(lowering, IR_SET_HANDLER, 0,
             get(lowering, NULL, CONTROL_RETURN + (uint32_t)lowering->fault_label));
}

static Instruction **absent_fields(Lowering *lowering) {
    Instruction **fields = ARENA_ARRAY(lowering->scratch, Instruction *, lowering->field_count);
    for (uint32_t i = 0; i < lowering->field_count; i++)
        fields[i] = ir_constant(lowering->program, VALUE_ABSENT);
    return fields;
}

// The fields before `end`; the others are absent.
static Instruction **get_fields(Lowering *lowering, Instruction *control, uint32_t end) {
    Instruction **fields = absent_fields(lowering);
    for (uint32_t i = CONTROL_RETURN; i < end; i++)
        fields[i] = get(lowering, control, i);
    return fields;
}

static Instruction *new_control(Lowering *lowering, Instruction **fields) {
    Instruction *control =
        ir_new(lowering->program, IR_NEW, lowering->field_count, fields, lowering->field_count);
    control->object = KIND_CONTROL;
    control->kinds = KINDS(KIND_CONTROL);
    return lower_emit(lowering, control);
}

// A copy of the control frame with these fields becomes the running one.
static void run_copy(Lowering *lowering, Instruction **fields, Instruction *results) {
    write_variable(lowering, lowering->results_variable, results);
    if (lowering->plan->running_frame_escapes) {
        write_variable(lowering, lowering->running_variable, new_control(lowering, fields));
        return;
    }
    for (uint32_t i = CONTROL_RETURN; i < lowering->field_count; i++)
        write_variable(lowering, i, fields[i]);
}

// Functions and jumps.

static Block *block_for(Lowering *lowering, uint32_t index, Function *function) {
    if (!lowering->blocks[index]) {
        lowering->blocks[index] = new_block(lowering, function);
        VECTOR_PUSH(lowering->scratch, &lowering->pending,
                    (PendingBlock){lowering->roger->blocks.items[index], lowering->blocks[index]});
    }
    return lowering->blocks[index];
}

// The variables that a function takes, `$ret` first.
static IndexVector passed_variables(Lowering *lowering) {
    IndexVector variables = {0};
    bool in_object = lowering->plan->running_frame_escapes;
    for (uint32_t i = CONTROL_RETURN; i < (in_object ? CONTROL_RETURN + 1 : lowering->field_count); i++)
        VECTOR_PUSH(lowering->scratch, &variables, i);
    VECTOR_PUSH(lowering->scratch, &variables, lowering->results_variable);
    if (in_object)
        VECTOR_PUSH(lowering->scratch, &variables, lowering->running_variable);
    return variables;
}

static Function *start_function(Lowering *lowering, const char *name) {
    Function *function = function_new(lowering->program, name);
    lowering->block = function->blocks.items[0];
    lowering->block->index = lowering->block_count++;
    forget_registers(lowering);
    return function;
}

static Function *function_for(Lowering *lowering, uint32_t index) {
    if (!lowering->functions[index]) {
        Block *current = lowering->block;
        Function *function = start_function(lowering, lowering->roger->blocks.items[index]->name->string);
        FOR_EACH (variable, &lowering->passed)
            write_variable(lowering, *variable,
                           function_add_parameter(lowering->program, function, KINDS_ALL));
        block_end_with_jump(lowering->program, lowering->block, block_for(lowering, index, function));
        function->routine = lowering->roger->blocks.items[index]->routine;
        function->address_taken = true;
        lowering->functions[index] = function;
        lowering->block = current;
    }
    return lowering->functions[index];
}

static Target target_of(const RogerNode *node, Instruction **operands, uint32_t index) {
    return (Target){(uint32_t)node->operands[index]->immediate, operands[index]};
}

static Instruction *go_to(Lowering *lowering, Target target) {
    IrProgram *program = lowering->program;
    if (!target.code && !lowering->plan->starts_function[target.block]) {
        block_end_with_jump(program, lowering->block,
                            block_for(lowering, target.block, lowering->block->function));
        return NULL;
    }
    Instruction *call = IR_LEAF(program, IR_TAIL_CALL, 0);
    FOR_EACH (variable, &lowering->passed)
        VECTOR_PUSH(program->arena, &call->operands, get(lowering, NULL, *variable));
    if (target.code)
        VECTOR_PUSH(program->arena, &call->operands, target.code);
    else
        call->callee = function_for(lowering, target.block);
    lower_emit(lowering, call);
    return NULL;
}

static Instruction *lower_jump_zero(Lowering *lowering, const RogerNode *node, Instruction **operands) {
    Block *branch = EMIT(lowering, IR_BRANCH, 0, operands[0])->block;
    for (uint32_t index = 2; index; index--) {
        lowering->block = add_successor(lowering, branch);
        go_to(lowering, target_of(node, operands, index));
    }
    return NULL;
}

// Continuations.

// Ends the current block with a capture, and moves to the continuation's entry.
static Instruction *start_continuation(Lowering *lowering, Instruction **fields) {
    IrProgram *program = lowering->program;
    Instruction *capture = ir_new(program, IR_CAPTURE, lowering->field_count, fields, lowering->field_count);
    capture->object = KIND_CONTINUATION;
    if (!lowering->plan->unpacks_continuations)
        for (uint32_t i = CONTROL_RETURN + 1; i < lowering->field_count; i++)
            OPERAND(capture, i) = ir_constant(program, VALUE_ABSENT);
    lower_emit(lowering, capture);
    add_successor(lowering, capture->block);
    lowering->block = add_successor(lowering, capture->block);
    lower_emit(lowering, IR_LEAF(program, IR_RECEIVE, 0));
    return capture;
}

static Instruction *finish_continuation(Lowering *lowering, Instruction *capture) {
    lowering->block = capture->block->successors[0];
    return capture;
}

static Instruction *lower_new_continuation(Lowering *lowering, const RogerNode *node,
                                           Instruction **operands) {
    Instruction **fields = get_fields(lowering, operands[0], lowering->field_count);
    Instruction *below = read_variable(lowering, lowering->results_variable);
    Instruction *capture = start_continuation(lowering, fields);
    Instruction *results = EMIT(lowering, IR_APPEND, 0, below, lowering->block->last);
    if (operands[0])
        forget_registers(lowering);
    // setC may have changed its continuations in the meantime.
    if (lowering->plan->unpacks_continuations)
        for (uint32_t i = CONTROL_RETURN; i < lowering->frame_field; i++)
            fields[i] = load_field(lowering, capture, KIND_CONTINUATION, i);
    run_copy(lowering, fields, results);
    go_to(lowering, target_of(node, operands, 1));
    return finish_continuation(lowering, capture);
}

// The values of a callC, on top of `results`.
static Instruction *push_arguments(Lowering *lowering, const RogerNode *node, Instruction *results) {
    for (uint32_t i = 1; i < node->count; i++) {
        Instruction *value = lower_node(lowering, node->operands[i]);
        lowering->span = node->span;
        results = EMIT(lowering, IR_APPEND, 0, results, value);
    }
    return results;
}

// callC(newC(...), ...) needs no continuation.
static Instruction *lower_enter(Lowering *lowering, const RogerNode *node) {
    const RogerNode *continuation = node->operands[0];
    Instruction **operands = lower_operands(lowering, continuation);
    Instruction **fields = get_fields(lowering, operands[0], lowering->field_count);
    Instruction *results =
        push_arguments(lowering, node, read_variable(lowering, lowering->results_variable));
    if (operands[0]) {
        Block *entered = new_block(lowering, lowering->block->function);
        block_end_with_jump(lowering->program, lowering->block, entered);
        lowering->block = entered;
        forget_registers(lowering);
    }
    run_copy(lowering, fields, results);
    return go_to(lowering, target_of(continuation, operands, 1));
}

static Instruction *lower_call(Lowering *lowering, const RogerNode *node) {
    if (node->operands[0]->operation == ROGER_NEW_CONTINUATION)
        return lower_enter(lowering, node);
    Instruction *continuation = lower_node(lowering, node->operands[0]);
    Instruction *results = push_arguments(lowering, node, ir_constant(lowering->program, VALUE_EMPTY));
    lower_check_operand(lowering, node, 0, continuation);
    return EMIT(lowering, IR_RESUME, 0, continuation, results);
}

static Instruction *lower_result(Lowering *lowering) {
    Instruction *results = read_variable(lowering, lowering->results_variable);
    CHECK_PRESENT(lowering, results, KIND_EMPTY, FAULT_NO_RESULT);
    write_variable(lowering, lowering->results_variable, EMIT(lowering, IR_REST, 0, results));
    return EMIT(lowering, IR_TOP, 0, results);
}

Instruction *lower_control_node(Lowering *lowering, const RogerNode *node) {
    if (node->operation == ROGER_CALL)
        return lower_call(lowering, node);
    Instruction **in = lower_operands(lowering, node);
    uint32_t index = (uint32_t)node->immediate;
    Instruction *value;
    switch (node->operation) {
    case ROGER_REGISTER:
        value = get(lowering, NULL, lowering->register_variables[index]);
        CHECK_PRESENT(lowering, value, KIND_ABSENT, FAULT_UNASSIGNED, index);
        return value;
    case ROGER_ASSIGN: return set(lowering, NULL, lowering->register_variables[index], in[0]);
    case ROGER_LABEL:
        return ir_constant(lowering->program,
                           VALUE_IMMEDIATE(KIND_CODE, function_for(lowering, index)->index));
    case ROGER_CURRENT: return get(lowering, NULL, lowering->frame_field);
    case ROGER_MAKE_CURRENT: return set(lowering, NULL, lowering->frame_field, in[0]);
    case ROGER_CURRENT_CONTROL: return read_variable(lowering, lowering->running_variable);
    case ROGER_NEW_CONTROL: {
        Instruction **fields = get_fields(lowering, NULL, lowering->frame_field);
        fields[lowering->frame_field] = in[0];
        return new_control(lowering, fields);
    }
    case ROGER_NEW_CONTINUATION: return lower_new_continuation(lowering, node, in);
    case ROGER_GET_CONTINUATION:
        value = get(lowering, in[0], CONTROL_RETURN + index);
        CHECK_PRESENT(lowering, value, KIND_ABSENT, FAULT_NO_CONTINUATION,
                      lowering->roger->continuations.symbols.items[index]->string);
        return value;
    case ROGER_SET_CONTINUATION: return set(lowering, in[0], CONTROL_RETURN + index, in[1]);
    case ROGER_UNPACK_CONTROL: return get(lowering, in[0], lowering->frame_field);
    case ROGER_RESULT: return lower_result(lowering);
    case ROGER_JUMP: return go_to(lowering, target_of(node, in, 0));
    default: return lower_jump_zero(lowering, node, in);
    }
}

// The whole program.

static Instruction *final_continuation(Lowering *lowering, Instruction *frame, Opcode ending) {
    Instruction **fields = absent_fields(lowering);
    fields[lowering->frame_field] = frame;
    Instruction *capture = start_continuation(lowering, fields);
    EMIT(lowering, ending, 0, EMIT(lowering, IR_TOP, 0, lowering->block->last));
    return finish_continuation(lowering, capture);
}

static void lower_start(Lowering *lowering) {
    IrProgram *program = lowering->program;
    lowering->fault_label = -1;
    start_function(lowering, "start");
    Instruction **fields = absent_fields(lowering);
    Instruction *frame =
        EMIT(lowering, IR_NEW_FILLED, program->link_count, ir_integer(program, lowering->roger->initial_size),
             ir_constant(program, VALUE_NULL));
    fields[lowering->frame_field] = frame;
    fields[CONTROL_RETURN + ROGER_RETURN] = final_continuation(lowering, frame, IR_EXIT);
    fields[CONTROL_RETURN + ROGER_EXCEPTION] = final_continuation(lowering, frame, IR_UNCAUGHT);
    run_copy(lowering, fields, ir_constant(program, VALUE_EMPTY));
    lowering->fault_label = roger_fault_label(lowering->roger);
    go_to(lowering, (Target){lowering->roger->start, NULL});
}

static void number_variables(Lowering *lowering) {
    const RogerProgram *roger = lowering->roger;
    lowering->frame_field = CONTROL_RETURN + roger->continuations.symbols.count;
    lowering->field_count = lowering->frame_field + 1 + lowering->shared_registers.count;
    lowering->results_variable = lowering->field_count;
    lowering->running_variable = lowering->field_count + 1;
    lowering->register_variables = ARENA_ARRAY(lowering->scratch, uint32_t, roger->register_count);
    for (uint32_t i = 0; i < roger->register_count; i++)
        lowering->register_variables[i] = lowering->running_variable + 1 + i;
    for (uint32_t i = 0; i < lowering->shared_registers.count; i++)
        lowering->register_variables[lowering->shared_registers.items[i]] = lowering->frame_field + 1 + i;
    lowering->passed = passed_variables(lowering);
}

static void lower_everything(Lowering *lowering, Context *context, Arena *arena) {
    IrProgram *program = lowering->program = ARENA_NEW(arena, IrProgram);
    *program =
        (IrProgram){.context = context, .arena = arena, .link_count = lowering->roger->links.symbols.count};
    program->unpacks_continuations = lowering->plan->unpacks_continuations;
    VECTOR_PUSH(arena, &program->origins, (Origin){0});
    lowering->constants = (RogerConstants){.arena = arena, .program = lowering->roger};
    program->names = roger_name_strings(&lowering->constants);
    program->name_count = lowering->roger->names.symbols.count;
    program->missing_link_messages = ARENA_ARRAY(arena, Instruction *, program->link_count);
    for (uint32_t i = 0; i < program->link_count; i++) {
        const char *name = lowering->roger->links.symbols.items[i]->string;
        program->missing_link_messages[i] = lower_message(lowering, FAULT_NO_LINK, name);
    }
    lowering->variables = (Variables){
        .program = program, .scratch = lowering->scratch, .initial = unshared_register, .owner = lowering};
    lowering->functions = ARENA_ARRAY(lowering->scratch, Function *, lowering->roger->blocks.count);
    lowering->blocks = ARENA_ARRAY(lowering->scratch, Block *, lowering->roger->blocks.count);
    number_variables(lowering);
    lower_start(lowering);
    while (lowering->pending.count) {
        PendingBlock pending = VECTOR_POP(&lowering->pending);
        lowering->block = pending.block;
        FOR_EACH (instruction, &pending.source->instructions)
            lower_node(lowering, *instruction);
    }
    variables_finish(&lowering->variables);
}

IrProgram *lower(Context *context, Arena *arena, const RogerProgram *roger) {
    Arena *scratch = arena_create(&context->memory);
    Plan plan = plan_program(context, scratch, roger);
    bool *is_shared = ARENA_ARRAY(scratch, bool, roger->register_count);
    // Lowering is what finds the shared registers. When there are any, which is rare, it is done again.
    for (IndexVector shared = {0};;) {
        Lowering lowering = {.scratch = scratch,
                             .roger = roger,
                             .plan = &plan,
                             .shared_registers = shared,
                             .is_shared = is_shared};
        lower_everything(&lowering, context, arena);
        if (lowering.shared_registers.count == shared.count) {
            arena_destroy(scratch);
            return lowering.program;
        }
        shared = lowering.shared_registers;
    }
}
