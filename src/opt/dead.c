// Removes what nothing needs, by marking from the instructions that have effects. Over the whole program,
// need also decides which functions are reached, and which arguments, results and stores matter.
#include "opt/passes.h"

// An operand that is needed only once something else is: a parameter, a function's result or a field.
typedef struct Waiting {
    Instruction *instruction;
    struct Waiting *next;
} Waiting;

typedef struct Condition {
    bool needed;
    Waiting *waiting;
} Condition;

// What callers see of a function. All indirect functions share one.
typedef struct Interface {
    Condition result;
    Condition *parameters;
    bool reached;
    VECTOR(struct Interface *) tail_callees;
} Interface;

typedef struct Marker {
    IrProgram *program;
    Arena *scratch;
    bool whole_program;
    uint32_t needed;
    InstructionVector pending;
    VECTOR(Function *) functions_to_scan;
    Interface *indirect;
} Marker;

static void need(Marker *marker, Instruction *instruction) {
    instruction = ir_resolve(instruction);
    if (instruction->mark != marker->needed) {
        instruction->mark = marker->needed;
        VECTOR_PUSH(marker->scratch, &marker->pending, instruction);
    }
}

static void need_if(Marker *marker, Condition *condition, Instruction *instruction) {
    if (!condition || condition->needed) {
        need(marker, instruction);
        return;
    }
    Waiting *waiting = ARENA_NEW(marker->scratch, Waiting);
    *waiting = (Waiting){instruction, condition->waiting};
    condition->waiting = waiting;
}

static void satisfy(Marker *marker, Condition *condition) {
    if (!condition)
        return;
    condition->needed = true;
    for (; condition->waiting; condition->waiting = condition->waiting->next)
        need(marker, condition->waiting->instruction);
}

static Condition *field_is_loaded(Marker *marker, Field *field) {
    if (field && field->mark != marker->needed) {
        field->mark = marker->needed;
        field->note = ARENA_NEW(marker->scratch, Condition);
    }
    return field ? field->note : NULL;
}

static Condition *initial_value_is_loaded(Marker *marker, const Instruction *object, uint32_t position) {
    if (object->opcode != IR_NEW || !ir_object_is_data(object) || !object->shape)
        return NULL;
    int64_t field = field_at(object, position);
    return field < 0 && marker->program->has_paths
               ? NULL
               : field_is_loaded(marker, shape_field(object->shape, field));
}

static Interface *callee_interface(const Marker *marker, const Instruction *call) {
    return call->callee ? call->callee->note : marker->indirect;
}

static void reach(Marker *marker, Function *function) {
    Interface *interface = function->note;
    if (!interface->reached)
        VECTOR_PUSH(marker->scratch, &marker->functions_to_scan, function);
    interface->reached = true;
}

static void reach_indirect_functions(Marker *marker) {
    if (!marker->indirect->reached)
        FOR_EACH (function, &marker->program->functions)
            if ((*function)->indirect)
                VECTOR_PUSH(marker->scratch, &marker->functions_to_scan, *function);
    marker->indirect->reached = true;
}

static void need_result(Marker *marker, Interface *interface) {
    context_guard_depth(marker->program->context, NO_SPAN);
    if (interface->result.needed)
        return;
    satisfy(marker, &interface->result);
    FOR_EACH (callee, &interface->tail_callees)
        need_result(marker, *callee);
}

static void scan_call(Marker *marker, Instruction *call) {
    Interface *caller = call->block->function->note;
    Interface *callee = callee_interface(marker, call);
    if (call->callee && !call->callee->indirect)
        reach(marker, call->callee);
    else
        reach_indirect_functions(marker);
    for (uint32_t i = 0; i < call->operands.count; i++) {
        bool is_argument = i < ir_argument_count(call) && callee->parameters;
        need_if(marker, is_argument ? &callee->parameters[i] : NULL, OPERAND(call, i));
    }
    if (call->opcode == IR_TAIL_CALL) {
        VECTOR_PUSH(marker->scratch, &caller->tail_callees, callee);
        if (caller->result.needed)
            need_result(marker, callee);
    }
}

static bool is_store(const Instruction *instruction) {
    return ir_object_is_data(instruction) &&
           (instruction->opcode == IR_STORE || instruction->opcode == IR_STORE_INDEXED ||
            instruction->opcode == IR_STORE_GLOBAL);
}

// Calls and returns stay in any case. A call is marked only if its result is needed.
static void scan_function(Marker *marker, Function *function) {
    Interface *interface = function->note;
    // A call stack is found through the continuation to return to.
    if (!function->direct && function->parameters.count)
        need(marker, function->parameters.items[0]);
    FOR_EACH_IN_FUNCTION (instruction, function) {
        if (ir_is_call(instruction))
            scan_call(marker, instruction);
        else if (instruction->opcode == IR_RETURN)
            need_if(marker, &interface->result, OPERAND(instruction, 0));
        else if (is_store(instruction) && !(instruction->immediate < 0 && marker->program->has_paths))
            need_if(marker, field_is_loaded(marker, field_accessed(marker->program, instruction)),
                    instruction);
        else if (ir_has(instruction, EFFECT))
            need(marker, instruction);
    }
}

static void follow(Marker *marker, Instruction *instruction) {
    if (marker->whole_program) {
        Opcode opcode = instruction->opcode;
        if (opcode == IR_CALL) {
            need_result(marker, callee_interface(marker, instruction));
            return;
        }
        if (opcode == IR_PARAMETER)
            satisfy(marker, &((Interface *)instruction->block->function->note)->parameters[instruction->id]);
        if (opcode == IR_LOAD || opcode == IR_LOAD_INDEXED || opcode == IR_LOAD_GLOBAL)
            satisfy(marker, field_is_loaded(marker, field_accessed(marker->program, instruction)));
    }
    ir_resolve_operands(instruction);
    for (uint32_t i = 0; i < instruction->operands.count; i++)
        need_if(marker, marker->whole_program ? initial_value_is_loaded(marker, instruction, i) : NULL,
                OPERAND(instruction, i));
}

static void mark_all(Marker *marker) {
    while (marker->pending.count || marker->functions_to_scan.count) {
        if (marker->pending.count)
            follow(marker, VECTOR_POP(&marker->pending));
        else
            scan_function(marker, VECTOR_POP(&marker->functions_to_scan));
    }
}

static void discard(IrProgram *program, Instruction *instruction) {
    if (instruction->opcode != IR_CAPTURE) {
        ir_remove(instruction);
        return;
    }
    block_remove_successor(instruction->block, 1);
    ir_become(program, instruction, IR_JUMP, NULL, NULL);
}

void remove_dead_instructions(IrProgram *program, Function *function) {
    Marker marker = {
        .program = program, .scratch = program_scratch(program), .needed = program_new_mark(program)};
    FOR_EACH_IN_FUNCTION (instruction, function)
        if (ir_has(instruction, EFFECT))
            need(&marker, instruction);
    mark_all(&marker);
    FOR_EACH_IN_FUNCTION (instruction, function)
        if (instruction->mark != marker.needed)
            discard(program, instruction);
    arena_destroy(marker.scratch);
}

// Drops the items for the parameters that are not needed, and keeps any after them.
static void keep_needed(InstructionVector *items, uint32_t parameter_count, const Interface *interface) {
    uint32_t kept = 0;
    for (uint32_t i = 0; i < items->count; i++)
        if (i >= parameter_count || !interface->parameters || interface->parameters[i].needed)
            items->items[kept++] = items->items[i];
    items->count = kept;
}

static void blank_operand(Instruction *instruction, uint32_t index, Instruction *blank) {
    instruction->block->function->changed |= OPERAND(instruction, index) != blank;
    OPERAND(instruction, index) = blank;
}

static void sweep_function(Marker *marker, Function *function) {
    IrProgram *program = marker->program;
    const Interface *interface = function->note;
    keep_needed(&function->parameters, function->parameters.count, interface);
    FOR_EACH_IN_FUNCTION (instruction, function) {
        if (ir_is_call(instruction)) {
            keep_needed(&instruction->operands, ir_argument_count(instruction),
                        callee_interface(marker, instruction));
        } else if (instruction->opcode == IR_RETURN) {
            if (!interface->result.needed)
                blank_operand(instruction, 0, ir_integer(program, 0));
        } else if (instruction->mark != marker->needed) {
            discard(program, instruction);
        } else {
            for (uint32_t i = 0; i < instruction->operands.count; i++) {
                const Condition *loaded = initial_value_is_loaded(marker, instruction, i);
                if (loaded && !loaded->needed)
                    blank_operand(instruction, i, ir_constant(program, VALUE_ABSENT));
            }
        }
    }
}

void remove_dead_code(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    Marker marker = {.program = program,
                     .scratch = scratch,
                     .whole_program = true,
                     .needed = program_new_mark(program),
                     .indirect = ARENA_NEW(scratch, Interface)};
    FOR_EACH (each, &program->functions) {
        Function *function = *each;
        Interface *interface = function->note =
            function->indirect ? marker.indirect : ARENA_NEW(scratch, Interface);
        interface->parameters = ARENA_ARRAY(scratch, Condition, function->parameters.count);
        for (uint32_t i = 0; i < function->parameters.count; i++)
            function->parameters.items[i]->id = i;
        if (!function->index)
            reach(&marker, function);
    }
    mark_all(&marker);
    FOR_EACH (function, &program->functions) {
        if (((Interface *)(*function)->note)->reached)
            sweep_function(&marker, *function);
        else
            function_delete(*function);
    }
    arena_destroy(scratch);
}
