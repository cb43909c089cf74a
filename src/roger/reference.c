// The machine's state is the thesis's: a heap, the running control frame and a return stack. It walks each
// instruction's tree: the operands are evaluated onto a stack, where the collector sees them, their kinds
// are checked, and then the operation's rule is applied. Comments name the rules as the thesis does.
#include "roger/reference.h"

#include "roger/reference_machine.h"
#include "roger/reference_registers.h"
#include "runtime/frames.h"
#include "runtime/primitives.h"

// What a call in progress is taken to cost, against the limit on the stack.
enum { BYTES_PER_CALL = 320 };

static Value *link_of(Value frame, int64_t label) {
    return &fields(frame)[object_size(value_object(frame)) + label];
}

static Value *continuation_of(Value control, int64_t label) {
    return &fields(control)[CONTROL_CONTINUATIONS + label];
}

static Value *slot_of(Runtime *runtime, Value frame, Value index) {
    uint32_t size = object_size(value_object(frame));
    if (value_integer(index) < 0 || value_integer(index) >= size)
        fault_index(runtime, index, size);
    return &fields(frame)[value_integer(index)];
}

// The call stack

// VALUE_ABSENT at the end of the chain.
static Value return_address(Value control) {
    Value continuation = *continuation_of(control, ROGER_RETURN);
    return continuation != VALUE_ABSENT && fields(continuation)[CONTINUATION_ORIGIN] ? continuation
                                                                                     : VALUE_ABSENT;
}

static Value next_call(Value continuation) {
    return return_address(fields(continuation)[CONTINUATION_CONTROL]);
}

static void trace_calls(Runtime *runtime) {
    const Machine *machine = runtime->engine.state;
    fault_add_position(runtime, machine->node ? machine->node->span : NO_SPAN);
    Value call = machine->node ? return_address(machine->control) : VALUE_ABSENT;
    for (size_t left = frames_count_calls(call, next_call); left; left--, call = next_call(call))
        fault_add_position(runtime, ((const RogerNode *)fields(call)[CONTINUATION_ORIGIN])->span);
}

static Value depth_above(Runtime *runtime, Value control) {
    size_t limit = runtime->options.max_stack / BYTES_PER_CALL;
    Value call = return_address(control);
    size_t depth = call == VALUE_ABSENT ? 0 : (size_t)value_integer(fields(call)[CONTINUATION_DEPTH]);
    // setC may have shortened the chain since that depth was recorded.
    if (depth > limit)
        depth = frames_count_calls(call, next_call);
    if (depth > limit)
        fault_limit(runtime, FAULT_STACK);
    return value_from_integer((int64_t)depth + 1);
}

// Allocation. These take values by their roots, since any allocation may move them.

static void visit_roots(Runtime *runtime) {
    Machine *machine = runtime->engine.state;
    machine->control = heap_visit(runtime, machine->control);
    machine->results = heap_visit(runtime, machine->results);
    machine->unfinished = heap_visit(runtime, machine->unfinished);
    for (uint32_t i = 0; i < machine->program->names.symbols.count; i++)
        machine->globals[i] = heap_visit(runtime, machine->globals[i]);
    FOR_EACH (operand, &machine->operands)
        *operand = heap_visit(runtime, *operand);
}

static Value take_unfinished(Machine *machine) {
    Value part = machine->unfinished;
    machine->unfinished = VALUE_NULL;
    return part;
}

static Value new_frame(Machine *machine, Value size, Value fill) {
    return heap_new_frame(&machine->runtime, size, fill, machine->program->links.symbols.count);
}

static Value new_record(Machine *machine, const Value *values, uint32_t count) {
    Value record = new_frame(machine, value_from_integer(count), VALUE_NULL);
    for (uint32_t i = 0; i < count; i++)
        runtime_store(&machine->runtime, &fields(record)[i], values[i]);
    return record;
}

// With the data frame and continuations of `original`, or none if that is NULL.
static Value new_control(Machine *machine, const Value *original, Value registers) {
    uint32_t size = CONTROL_CONTINUATIONS + machine->program->continuations.symbols.count;
    machine->unfinished = registers;
    Object *control = heap_allocate(&machine->runtime, KIND_CONTROL, size, 0);
    for (uint32_t i = 0; i < size; i++)
        control->fields[i] = original ? fields(*original)[i] : VALUE_ABSENT;
    control->fields[CONTROL_REGISTERS] = take_unfinished(machine);
    return value_from_object(control);
}

static Value new_continuation(Machine *machine, Value control, Value code) {
    Value depth = depth_above(&machine->runtime, control);
    machine->unfinished = control;
    Object *continuation = heap_allocate(&machine->runtime, KIND_CONTINUATION, CONTINUATION_SIZE, 0);
    continuation->fields[CONTINUATION_CONTROL] = take_unfinished(machine);
    continuation->fields[CONTINUATION_CODE] = code;
    continuation->fields[CONTINUATION_RESULTS] = machine->results;
    continuation->fields[CONTINUATION_DEPTH] = depth;
    continuation->fields[CONTINUATION_ORIGIN] = (Value)machine->node;
    return value_from_object(continuation);
}

static void push_result(Machine *machine, const Value *value) {
    Object *cell = heap_allocate(&machine->runtime, KIND_CELL, CELL_SIZE, 0);
    cell->fields[CELL_TOP] = *value;
    cell->fields[CELL_REST] = machine->results;
    machine->results = value_from_object(cell);
}

// The rules that take more than a line. A table of registers stands on the operand stack while it is copied.

static const Value *hold_registers(Machine *machine, Value control) {
    VECTOR_LAST(&machine->operands) = fields(control)[CONTROL_REGISTERS];
    return &VECTOR_LAST(&machine->operands);
}

static Value read_register(Machine *machine, uint32_t number) {
    Value value = registers_get(fields(machine->control)[CONTROL_REGISTERS], number);
    if (value == VALUE_ABSENT)
        fault(&machine->runtime, FAULT_UNASSIGNED, number);
    return value;
}

// I-Assign
static void assign_register(Machine *machine, uint32_t number, const Value *value) {
    Runtime *runtime = &machine->runtime;
    while (!registers_set(runtime, fields(machine->control)[CONTROL_REGISTERS], number, *value)) {
        Value roomier = registers_copy(runtime, hold_registers(machine, machine->control));
        runtime_store(runtime, &fields(machine->control)[CONTROL_REGISTERS], roomier);
    }
}

static Value divisor(Runtime *runtime, Value value) {
    if (!value_integer(value))
        fault(runtime, FAULT_DIVISION);
    return value;
}

// E-GetLink
static Value get_link(Machine *machine, Value frame, int64_t label) {
    if (*link_of(frame, label) == VALUE_ABSENT)
        fault(&machine->runtime, FAULT_NO_LINK, machine->program->links.symbols.items[label]->string);
    return *link_of(frame, label);
}

// E-GetContinuation
static Value get_continuation(Machine *machine, Value control, int64_t label) {
    if (*continuation_of(control, label) == VALUE_ABSENT)
        fault(&machine->runtime, FAULT_NO_CONTINUATION,
              machine->program->continuations.symbols.items[label]->string);
    return *continuation_of(control, label);
}

// E-NewCF
static Value inherit_control(Machine *machine, const Value *frame) {
    Value control = new_control(machine, &machine->control, VALUE_EMPTY);
    runtime_store(&machine->runtime, &fields(control)[CONTROL_FRAME], *frame);
    return control;
}

// E-NewContinuation
static Value capture(Machine *machine, const Value *control, Value code) {
    Value registers = registers_copy_only(&machine->runtime, hold_registers(machine, *control),
                                          &machine->needed_registers[value_number(code)]);
    return new_continuation(machine, new_control(machine, control, registers), code);
}

// E-ResultGet
static Value pop_result(Machine *machine) {
    if (machine->results == VALUE_EMPTY)
        fault(&machine->runtime, FAULT_NO_RESULT);
    const Value *cell = fields(machine->results);
    machine->results = cell[CELL_REST];
    return cell[CELL_TOP];
}

// C-CallC
static void call(Machine *machine, Value *operands, uint32_t count) {
    machine->next_block = value_number(fields(operands[0])[CONTINUATION_CODE]);
    machine->results = fields(operands[0])[CONTINUATION_RESULTS];
    for (uint32_t i = 1; i < count; i++)
        push_result(machine, &operands[i]);
    Value *control = &operands[0];
    *control = fields(operands[0])[CONTINUATION_CONTROL];
    Value registers = registers_copy(&machine->runtime, hold_registers(machine, *control));
    machine->control = new_control(machine, control, registers);
}

static Value new_tagged(Runtime *runtime, Kind kind, Value tag, const Value *values, uint32_t count,
                        int64_t info) {
    Object *object = heap_allocate(runtime, kind, 0, count);
    object->info |= OBJECT_EXTRA(info);
    object->tagged_size = tag_word(kind, value_number(tag));
    memcpy(object->fields, values, count * sizeof(Value));
    return value_from_object(object);
}

static bool has_tag(Value value, Kind kind, Value tag) {
    return value_kind(value) == kind && value_tag(kind, value) == tag;
}

// The operands are the record, its tag and the index.
static Value *field_of(Machine *machine, const Value *operands) {
    const char *name = machine->program->names.symbols.items[value_number(operands[1])]->string;
    int64_t index = value_integer(operands[2]);
    if (!has_tag(operands[0], KIND_RECORD, operands[1]))
        fault(&machine->runtime, FAULT_NO_TAG, name);
    if (index >= object_links(value_object(operands[0])))
        fault(&machine->runtime, FAULT_NO_FIELD, name, (int)index);
    return &fields(operands[0])[index];
}

static Value apply_expression(Machine *machine, const RogerNode *node, const Value *operands) {
    Runtime *runtime = &machine->runtime;
    Value a = operands[0];
    Value b = node->count > 1 ? operands[1] : VALUE_NULL;
    switch (node->operation) {
    case ROGER_REGISTER: return read_register(machine, (uint32_t)node->immediate);
    case ROGER_LABEL: return VALUE_IMMEDIATE(KIND_CODE, node->immediate);
    case ROGER_INTEGER ... ROGER_NULL: return roger_literal_value(&machine->constants, node);

    case ROGER_ADD: return value_from_integer(value_integer(a) + value_integer(b));
    case ROGER_SUBTRACT: return value_from_integer(value_integer(a) - value_integer(b));
    case ROGER_MULTIPLY: return value_multiply(a, b);
    case ROGER_DIVIDE: return value_from_integer(value_integer(a) / value_integer(divisor(runtime, b)));
    case ROGER_MODULO: return value_from_integer(value_integer(a) % value_integer(divisor(runtime, b)));
    case ROGER_NEGATE: return value_from_integer(-value_integer(a));
    case ROGER_AND: return value_from_integer(value_integer(a) & value_integer(b));
    case ROGER_OR: return value_from_integer(value_integer(a) | value_integer(b));
    case ROGER_XOR: return value_from_integer(value_integer(a) ^ value_integer(b));
    case ROGER_EQUAL: return value_from_integer(value_integer(a) == value_integer(b));
    case ROGER_LESS: return value_from_integer(value_integer(a) < value_integer(b));
    case ROGER_GREATER: return value_from_integer(value_integer(a) > value_integer(b));
    case ROGER_SAME: return value_from_integer(a == b);

    case ROGER_IS_NULL ... ROGER_IS_TAG:
        return value_from_integer((KINDS(value_kind(a)) & roger_tested_kinds(node->operation)) != 0);

    case ROGER_RECORD: return new_tagged(runtime, KIND_RECORD, a, operands + 1, node->count - 1, 0);
    case ROGER_HAS_TAG: return value_from_integer(has_tag(a, KIND_RECORD, b));
    case ROGER_TAG_OF: return value_tag(KIND_RECORD, a);
    case ROGER_FIELD: return *field_of(machine, operands);
    case ROGER_CLOSURE: return new_tagged(runtime, KIND_CLOSURE, a, operands + 2, 1, value_integer(b));
    case ROGER_CLOSURE_CODE: return value_tag(KIND_CLOSURE, a);
    case ROGER_CLOSURE_INFO: return closure_info(a);
    case ROGER_CLOSURE_VALUE:
        if (!has_tag(a, KIND_CLOSURE, b))
            fault(runtime, FAULT_OTHER_CLOSURE);
        return fields(a)[0];
    case ROGER_GLOBAL: return machine->globals[value_number(a)];

    case ROGER_NEW: return new_frame(machine, a, VALUE_NULL);
    case ROGER_NEW_FILLED: return new_frame(machine, a, b);
    case ROGER_NEW_RECORD: return new_record(machine, operands, node->count);
    case ROGER_SIZE: return value_from_integer(object_size(value_object(a)));
    case ROGER_GET: return *slot_of(runtime, a, b);
    case ROGER_GET_LINK: return get_link(machine, a, node->immediate);
    case ROGER_GET_SELF: return a;
    case ROGER_CURRENT: return fields(machine->control)[CONTROL_FRAME];

    case ROGER_CURRENT_CONTROL: return machine->control;
    case ROGER_NEW_CONTROL: return inherit_control(machine, &operands[0]);
    case ROGER_NEW_CONTINUATION: return capture(machine, &operands[0], b);
    case ROGER_GET_CONTINUATION: return get_continuation(machine, a, node->immediate);
    case ROGER_UNPACK_CONTINUATION: return fields(a)[CONTINUATION_CONTROL];
    case ROGER_UNPACK_CONTROL: return fields(a)[CONTROL_FRAME];
    case ROGER_RESULT: return pop_result(machine);

    case ROGER_PRIMITIVE: return primitive_call(runtime, (Primitive)node->immediate, operands);
    default: fault(runtime, "the reference machine has no rule for this expression");
    }
}

static void apply_instruction(Machine *machine, const RogerNode *node, Value *operands) {
    Runtime *runtime = &machine->runtime;
    Value a = operands[0];
    switch (node->operation) {
    case ROGER_ASSIGN: assign_register(machine, (uint32_t)node->immediate, &operands[0]); break;
    case ROGER_SET: runtime_store(runtime, slot_of(runtime, a, operands[1]), operands[2]); break;
    case ROGER_SET_FIELD: runtime_store(runtime, field_of(machine, operands), operands[3]); break;
    case ROGER_SET_GLOBAL: machine->globals[value_number(a)] = operands[1]; break;
    case ROGER_LINK: runtime_store(runtime, link_of(a, node->immediate), operands[1]); break;
    case ROGER_MAKE_CURRENT: runtime_store(runtime, &fields(machine->control)[CONTROL_FRAME], a); break;
    case ROGER_SET_CONTINUATION:
        runtime_store(runtime, continuation_of(a, node->immediate), operands[1]);
        break;
    case ROGER_ASSERT:
        if (!value_integer(a))
            fault_message(runtime, operands[1]);
        break;

    case ROGER_DEBUG:
    case ROGER_DEBUG_STOP:
        machine->picture.length = 0;
        machine_draw(machine, &machine->picture);
        if (node->operation == ROGER_DEBUG_STOP)
            runtime_exit(runtime, 0);
        break;

    case ROGER_JUMP: machine->next_block = value_number(a); break;
    case ROGER_JUMP_ZERO: machine->next_block = value_number(operands[value_integer(a) ? 2 : 1]); break;
    case ROGER_CALL: call(machine, operands, node->count); break;
    case ROGER_EXIT: runtime_exit(runtime, value_integer(a));
    case ROGER_FAULT: fault_message(runtime, a);

    default: apply_expression(machine, node, operands);
    }
}

// Evaluation

static Value evaluate(Machine *machine, const RogerNode *node);

// Leaves the node's operands on the stack, with one spare root above them, and returns the first.
static Value *evaluate_operands(Machine *machine, const RogerNode *node) {
    context_guard_depth(machine->context, node->span);
    for (uint32_t i = 0; i <= node->count; i++)
        VECTOR_PUSH(machine->context->arena, &machine->operands,
                    i < node->count ? evaluate(machine, node->operands[i]) : VALUE_NULL);
    Value *operands = &VECTOR_LAST(&machine->operands) - node->count;
    machine->node = node;
    if (machine->fault_label >= 0)
        machine->runtime.handler = *continuation_of(machine->control, machine->fault_label);
    for (uint32_t i = 0; i < node->count; i++) {
        Kinds kinds = machine->kinds[(int)roger_operand_kind(node, i)];
        if (!(KINDS(value_kind(operands[i])) & kinds))
            fault_kind(&machine->runtime, kinds, operands[i]);
    }
    return operands;
}

static Value evaluate(Machine *machine, const RogerNode *node) {
    Value value = apply_expression(machine, node, evaluate_operands(machine, node));
    machine->operands.count -= node->count + 1;
    return value;
}

// M-Init. The code pointers of the machine's own continuations lie just past the program's blocks.
static void start(Machine *machine) {
    Runtime *runtime = &machine->runtime;
    machine->control = new_control(machine, NULL, VALUE_EMPTY);
    Value frame = new_frame(machine, value_from_integer(machine->program->initial_size), VALUE_NULL);
    runtime_store(runtime, &fields(machine->control)[CONTROL_FRAME], frame);
    for (uint32_t label = ROGER_RETURN; label <= ROGER_EXCEPTION; label++) {
        Value control = new_control(machine, NULL, VALUE_EMPTY);
        runtime_store(runtime, &fields(control)[CONTROL_FRAME], fields(machine->control)[CONTROL_FRAME]);
        Value code = VALUE_IMMEDIATE(KIND_CODE, machine->program->blocks.count + label);
        Value continuation = new_continuation(machine, control, code);
        runtime_store(runtime, continuation_of(machine->control, label), continuation);
    }
    machine->next_block = machine->program->start;
}

static void run_blocks(Machine *machine) {
    Runtime *runtime = &machine->runtime;
    uint32_t block_count = machine->program->blocks.count;
    // M-Loop
    while (machine->next_block < block_count)
        FOR_EACH (instruction, &machine->program->blocks.items[machine->next_block]->instructions) {
            apply_instruction(machine, *instruction, evaluate_operands(machine, *instruction));
            machine->operands.count = 0;
        }
    // M-Stop and M-StopExcept
    Value top = machine->results == VALUE_EMPTY ? VALUE_EMPTY : pop_result(machine);
    if (machine->next_block == block_count + ROGER_RETURN)
        fault_unless_exit(runtime, top);
    fault_uncaught(runtime, top);
}

static void run(Runtime *runtime) {
    start(runtime->engine.state);
    run_blocks(runtime->engine.state);
}

// A caught fault is `callC($fault, message, class)`.
static void resume(Runtime *runtime) {
    Machine *machine = runtime->engine.state;
    machine->operands.count = 0;
    Value caught = fault_caught(runtime);
    const Value operands[] = {runtime->handler, results_rest(caught), results_top(caught), VALUE_NULL};
    for (size_t i = 0; i < COUNT_OF(operands); i++)
        VECTOR_PUSH(machine->context->arena, &machine->operands, operands[i]);
    call(machine, machine->operands.items, COUNT_OF(operands) - 1);
    machine->operands.count = 0;
    run_blocks(machine);
}

int reference_run(Context *context, const RogerProgram *program, const RuntimeOptions *options) {
    Arena *arena = arena_create(&context->memory);
    Machine *machine = ARENA_NEW(arena, Machine);
    machine->context = context;
    machine->program = program;
    machine->needed_registers = registers_needed(context, arena, program);
    machine->constants = (RogerConstants){.arena = arena, .program = program};
    machine->fault_label = roger_fault_label(program);
    machine->globals = ARENA_ARRAY(arena, Value, program->names.symbols.count);
    for (uint32_t i = 0; i < program->names.symbols.count; i++)
        machine->globals[i] = VALUE_NULL;
    machine->results = VALUE_EMPTY;
    for (size_t letter = 0; letter < COUNT_OF(machine->kinds); letter++)
        machine->kinds[letter] = kinds_from_letter((char)letter);
    Engine engine = {run,
                     resume,
                     visit_roots,
                     trace_calls,
                     machine,
                     context->sources.items,
                     roger_name_strings(&machine->constants),
                     program->names.symbols.count};
    machine->picture.arena = arena;
    int status = roger_find_debug(program) ? machine_run_for_picture(machine, engine, options)
                                           : runtime_run(&machine->runtime, engine, options);
    arena_destroy(arena);
    return status;
}
