// Lowers Roger's expressions and the instructions on data, with a check for everything that can go wrong.
#include "opt/lowering.h"
#include "opt/paths.h"
#include "runtime/fault.h"

// A longer `new{...}` is filled in by stores, so that a NEW always fits the nursery.
enum { LONGEST_RECORD = 256 };

Instruction *lower_emit(Lowering *lowering, Instruction *instruction) {
    if (ir_has(instruction, FAULTS) || instruction->opcode == IR_CAPTURE)
        instruction->origin = ir_origin(lowering->program, lowering->span);
    // These two fail only at a limit, which nothing catches.
    if (ir_has(instruction, FAULTS) && instruction->opcode != IR_NEW && instruction->opcode != IR_APPEND)
        lower_set_handler(lowering);
    return ir_append(lowering->block, instruction);
}

Instruction *lower_message(Lowering *lowering, const char *format, ...) {
    Buffer message = {.arena = lowering->scratch};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    const Symbol *text = context_intern(lowering->program->context, buffer_text(&message));
    MapEntry *entry = map_entry(lowering->scratch, &lowering->messages, map_key(text));
    if (!entry->pointer)
        entry->pointer = ir_string(lowering->program, symbol_text(text));
    return entry->pointer;
}

// The kind that a node's result has by the machine's own invariants, which the IR cannot see.
static Kind promised_kind(const RogerNode *node) {
    switch (node->operation) {
    case ROGER_CURRENT:
    case ROGER_GET_LINK:
    case ROGER_GET_SELF:
    case ROGER_UNPACK_CONTROL: return KIND_FRAME;
    case ROGER_GET_CONTINUATION: return KIND_CONTINUATION;
    case ROGER_CURRENT_CONTROL: return KIND_CONTROL;
    default: return KIND_COUNT;
    }
}

void lower_check_operand(Lowering *lowering, const RogerNode *node, uint32_t index, Instruction *value) {
    Kinds wanted = kinds_from_letter(roger_operand_kind(node, index));
    lowering->span = node->span;
    if (value && wanted != KINDS_VISIBLE && value->kinds & ~wanted &&
        KINDS(promised_kind(node->operands[index])) != wanted)
        EMIT(lowering, IR_CHECK, wanted, value);
}

Instruction **lower_operands(Lowering *lowering, const RogerNode *node) {
    Instruction **operands = ARENA_ARRAY(lowering->scratch, Instruction *, node->count);
    for (uint32_t i = 0; i < node->count; i++) {
        RogerOperation operation = node->operands[i]->operation;
        char kind = roger_operand_kind(node, i);
        if (!(operation == ROGER_CURRENT_CONTROL && kind == 'F') &&
            !(operation == ROGER_LABEL && kind == 'l'))
            operands[i] = lower_node(lowering, node->operands[i]);
    }
    for (uint32_t i = 0; i < node->count; i++)
        lower_check_operand(lowering, node, i, operands[i]);
    lowering->span = node->span;
    return operands;
}

static Instruction *lower_new_filled(Lowering *lowering, Instruction *size, Instruction *fill) {
    return EMIT(lowering, IR_NEW_FILLED, lowering->program->link_count, size, fill);
}

static Instruction *lower_record(Lowering *lowering, Instruction **values, uint32_t count) {
    IrProgram *program = lowering->program;
    if (count > LONGEST_RECORD) {
        Instruction *frame = lower_new_filled(lowering, ir_integer(program, count), values[0]);
        for (uint32_t i = 1; i < count; i++)
            EMIT(lowering, IR_STORE, i, frame, values[i]);
        return frame;
    }
    Instruction *frame = ir_new(program, IR_NEW, count, values, count);
    for (uint32_t i = 0; i < program->link_count; i++)
        VECTOR_PUSH(program->arena, &frame->operands, ir_constant(program, VALUE_ABSENT));
    frame->kinds = KINDS(KIND_FRAME);
    return lower_emit(lowering, frame);
}

static Instruction *lower_division(Lowering *lowering, Opcode opcode, Instruction **operands) {
    EMIT(lowering, IR_GUARD, 0, operands[1], lower_message(lowering, FAULT_DIVISION));
    return EMIT(lowering, opcode, 0, operands[0], operands[1]);
}

static Instruction *lower_path(Lowering *lowering, const RogerNode *last) {
    IrProgram *program = lowering->program;
    const RogerNode *steps[SHORTEST_LONG_PATH];
    const RogerNode *first = NULL;
    size_t length = 0;
    for (const RogerNode *node = last; node->operation == ROGER_GET_LINK; node = node->operands[0])
        first = steps[length++ % SHORTEST_LONG_PATH] = node;
    Instruction *frame = lower_operands(lowering, first)[0];
    if (length >= SHORTEST_LONG_PATH) {
        program->has_paths = true;
        return EMIT(lowering, IR_FOLLOW, (int64_t)last, frame);
    }
    while (length--) {
        int64_t link = steps[length]->immediate;
        lowering->span = steps[length]->span;
        frame = EMIT(lowering, IR_LOAD, field_of_link((uint32_t)link), frame);
        EMIT(lowering, IR_CHECK, KINDS_ALL & ~KINDS(KIND_ABSENT), frame,
             program->missing_link_messages[link]);
    }
    return frame;
}

static Instruction *lower_data_node(Lowering *lowering, const RogerNode *node) {
    IrProgram *program = lowering->program;
    Instruction **in = lower_operands(lowering, node);
    switch (node->operation) {
    case ROGER_INTEGER ... ROGER_NULL:
        return ir_constant(program, roger_literal_value(&lowering->constants, node));
    case ROGER_ADD: return EMIT(lowering, IR_ADD, 0, in[0], in[1]);
    case ROGER_SUBTRACT: return EMIT(lowering, IR_SUBTRACT, 0, in[0], in[1]);
    case ROGER_MULTIPLY: return EMIT(lowering, IR_MULTIPLY, 0, in[0], in[1]);
    case ROGER_DIVIDE: return lower_division(lowering, IR_DIVIDE, in);
    case ROGER_MODULO: return lower_division(lowering, IR_MODULO, in);
    case ROGER_NEGATE: return EMIT(lowering, IR_SUBTRACT, 0, ir_integer(program, 0), in[0]);
    case ROGER_AND: return EMIT(lowering, IR_AND, 0, in[0], in[1]);
    case ROGER_OR: return EMIT(lowering, IR_OR, 0, in[0], in[1]);
    case ROGER_XOR: return EMIT(lowering, IR_XOR, 0, in[0], in[1]);
    case ROGER_EQUAL:
    case ROGER_SAME: return EMIT(lowering, IR_EQUAL, 0, in[0], in[1]);
    case ROGER_LESS: return EMIT(lowering, IR_LESS, 0, in[0], in[1]);
    case ROGER_GREATER: return EMIT(lowering, IR_LESS, 0, in[1], in[0]);
    case ROGER_IS_NULL ... ROGER_IS_TAG:
        return EMIT(lowering, IR_IS, roger_tested_kinds(node->operation), in[0]);
    case ROGER_NEW: return lower_new_filled(lowering, in[0], ir_constant(program, VALUE_NULL));
    case ROGER_NEW_FILLED: return lower_new_filled(lowering, in[0], in[1]);
    case ROGER_NEW_RECORD: return lower_record(lowering, in, node->count);
    case ROGER_SIZE: return EMIT(lowering, IR_SIZE, 0, in[0]);
    case ROGER_GET:
        EMIT(lowering, IR_CHECK_INDEX, -1, in[0], in[1]);
        return EMIT(lowering, IR_LOAD_INDEXED, 0, in[0], in[1]);
    case ROGER_SET:
        EMIT(lowering, IR_CHECK_INDEX, -1, in[0], in[1]);
        return EMIT(lowering, IR_STORE_INDEXED, 0, in[0], in[1], in[2]);
    case ROGER_GET_SELF: return in[0];
    case ROGER_LINK: return EMIT(lowering, IR_STORE, field_of_link((uint32_t)node->immediate), in[0], in[1]);
    case ROGER_UNPACK_CONTINUATION: return EMIT(lowering, IR_UNPACK, 0, in[0]);
    case ROGER_ASSERT: return EMIT(lowering, IR_GUARD, 0, in[0], in[1]);
    case ROGER_EXIT: return EMIT(lowering, IR_EXIT, 0, in[0]);
    case ROGER_FAULT: return EMIT(lowering, IR_FAULT, 0, in[0]);
    default: return lower_emit(lowering, ir_new(program, IR_PRIMITIVE, node->immediate, in, node->count));
    }
}

Instruction *lower_node(Lowering *lowering, const RogerNode *node) {
    context_guard_depth(lowering->program->context, node->span);
    switch (node->operation) {
    case ROGER_REGISTER:
    case ROGER_LABEL:
    case ROGER_CURRENT:
    case ROGER_MAKE_CURRENT:
    case ROGER_CURRENT_CONTROL:
    case ROGER_NEW_CONTROL:
    case ROGER_NEW_CONTINUATION:
    case ROGER_GET_CONTINUATION:
    case ROGER_SET_CONTINUATION:
    case ROGER_UNPACK_CONTROL:
    case ROGER_RESULT:
    case ROGER_ASSIGN:
    case ROGER_JUMP:
    case ROGER_JUMP_ZERO:
    case ROGER_CALL: return lower_control_node(lowering, node);
    case ROGER_RECORD ... ROGER_SET_GLOBAL: return lower_tagged_node(lowering, node);
    case ROGER_GET_LINK: return lower_path(lowering, node);
    default: return lower_data_node(lowering, node);
    }
}
