// Chooses the instructions for arithmetic, objects, checks and calls.
#include "vm/compiler.h"
#include "vm/prepare.h"

// For the IR instructions that are one of the VM's with the same operands.
static const Operation PLAIN[] = {
    [IR_ADD] = OP_ADD,
    [IR_SUBTRACT] = OP_SUBTRACT,
    [IR_MULTIPLY] = OP_MULTIPLY,
    [IR_DIVIDE] = OP_DIVIDE,
    [IR_MODULO] = OP_MODULO,
    [IR_AND] = OP_AND,
    [IR_OR] = OP_OR,
    [IR_XOR] = OP_XOR,
    [IR_EQUAL] = OP_EQUAL,
    [IR_NOT_EQUAL] = OP_NOT_EQUAL,
    [IR_LESS] = OP_LESS,
    [IR_LESS_EQUAL] = OP_LESS_EQUAL,
    [IR_IS] = OP_IS,
    [IR_CHECK_INDEX] = OP_CHECK_INDEX,
    [IR_NEW_FILLED] = OP_NEW_FILLED,
    [IR_SIZE] = OP_SIZE,
    [IR_CLOSURE_INFO] = OP_CLOSURE_INFO,
    [IR_LOAD_INDEXED] = OP_LOAD_INDEXED,
    [IR_LOAD_GLOBAL] = OP_LOAD_GLOBAL,
    [IR_APPEND] = OP_APPEND,
    [IR_TOP] = OP_TOP,
    [IR_REST] = OP_REST,
    [IR_SET_OUTER] = OP_SET_OUTER,
    [IR_SET_HANDLER] = OP_SET_HANDLER,
    [IR_UNWIND] = OP_UNWIND,
    [IR_FAULT] = OP_FAULT,
    [IR_EXIT] = OP_EXIT,
    [IR_UNCAUGHT] = OP_UNCAUGHT,
};

static Word operand_word(const Compiler *compiler, const Instruction *instruction, uint32_t index) {
    const Instruction *operand = OPERAND(instruction, index);
    return operand->opcode == IR_CONSTANT ? (Word)operand->immediate : register_of(compiler, operand);
}

// The result, the operands, and the immediate if the operation has a place left for it.
static void select_as(Compiler *compiler, Operation operation, const Instruction *instruction) {
    EMIT(compiler, operation);
    if (ir_has_result(instruction))
        assemble_word(compiler, register_of(compiler, instruction));
    for (uint32_t i = 0; i < instruction->operands.count; i++)
        assemble_word(compiler, operand_word(compiler, instruction, i));
    if (OPERATION_OPERANDS[operation][ir_has_result(instruction) + instruction->operands.count])
        assemble_word(compiler, (Word)instruction->immediate);
}

// Granlund and Montgomery's multiplication by a reciprocal, for dividends of 63 bits.
static void select_constant_division(Compiler *compiler, const Instruction *division) {
    Value divisor = (Value)OPERAND(division, 1)->immediate;
    uint64_t magnitude = (uint64_t)value_integer(divisor);
    int bits = 64 - __builtin_clzll(magnitude - 1);
    uint64_t reciprocal = (uint64_t)(((unsigned __int128)1 << (62 + bits)) / magnitude) + 1;
    EMIT(compiler, division->opcode == IR_DIVIDE ? OP_DIVIDE_CONSTANT : OP_MODULO_CONSTANT,
         register_of(compiler, division), operand_word(compiler, division, 0), WIDE(divisor),
         (Word)reciprocal, (Word)(reciprocal >> 32), (Word)bits - 1);
}

static void select_arithmetic(Compiler *compiler, const Instruction *instruction) {
    if (OPERAND(instruction, 1)->opcode != IR_CONSTANT)
        select_as(compiler, PLAIN[instruction->opcode], instruction);
    else if (instruction->opcode == IR_ADD || instruction->opcode == IR_MULTIPLY)
        select_as(compiler, instruction->opcode == IR_ADD ? OP_ADD_CONSTANT : OP_MULTIPLY_CONSTANT,
                  instruction);
    else
        select_constant_division(compiler, instruction);
}

static Word field_distance(const Instruction *access) {
    return (Word)(sizeof(Object) + (size_t)access->immediate * sizeof(Value) - kind_tag(access->object));
}

// Each kind of store has three operations in a row: for any value but a pointer, a constant, and a pointer.
static Operation store_operation(Operation plain, const Instruction *store) {
    const Instruction *value = VECTOR_LAST(&store->operands);
    return plain + (value->opcode == IR_CONSTANT ? 1 : ir_may_move(value) ? 2 : 0);
}

static void select_new(Compiler *compiler, const Instruction *object) {
    uint32_t count = object->operands.count;
    EMIT(compiler,
         count == 2   ? OP_NEW_2
         : count == 3 ? OP_NEW_3
                      : OP_NEW,
         register_of(compiler, object), ir_header(object).info, ir_header(object).tagged_size,
         (Word)kind_tag(object->object));
    if (count != 2 && count != 3)
        assemble_word(compiler, count);
    assemble_registers(compiler, object->operands.items, count);
}

static void select_call(Compiler *compiler, const Instruction *call) {
    uint32_t count = ir_argument_count(call);
    bool has_own_operation = call->callee && count >= 1 && count <= 4;
    if (call->callee) {
        EMIT(compiler, has_own_operation ? OP_CALL + count : OP_CALL);
        assemble_jump(compiler, call->callee);
    } else {
        EMIT(compiler, OP_CALL_INDIRECT, operand_word(compiler, call, count));
    }
    assemble_word(compiler, compiler->registers.count + CALL_HEADER);
    if (!has_own_operation)
        assemble_word(compiler, count);
    assemble_registers(compiler, call->operands.items, count);
    assemble_word(compiler, register_of(compiler, call));
}

static void select_primitive(Compiler *compiler, const Instruction *call) {
    EMIT(compiler, OP_FIRST_PRIMITIVE + (Word)call->immediate,
         ir_has_result(call) ? register_of(compiler, call) : compiler->spare_register);
    for (uint32_t i = 0; i < PRIMITIVE_MOST_PARAMETERS; i++)
        assemble_word(compiler, i < call->operands.count ? operand_word(compiler, call, i) : 0);
}

// A check and the access that it protects become one instruction. False if these two are no such pair.
static bool select_checked_access(Compiler *compiler, Instruction *check, const Instruction *access) {
    if (!access->operands.count || OPERAND(access, 0) != OPERAND(check, 0))
        return false;
    if (check->opcode == IR_CHECK) {
        if (check->immediate != KINDS(KIND_FRAME) || access->opcode != IR_LOAD)
            return false;
        EMIT(compiler, OP_LOAD_CHECKED, register_of(compiler, access), operand_word(compiler, access, 0),
             field_distance(access));
        assemble_failure(compiler, check);
        return true;
    }
    if ((access->opcode != IR_LOAD_INDEXED && access->opcode != IR_STORE_INDEXED) ||
        OPERAND(access, 1) != OPERAND(check, 1))
        return false;
    select_as(compiler, access->opcode == IR_LOAD_INDEXED ? OP_GET : store_operation(OP_SET, access), access);
    assemble_site(compiler, check);
    return true;
}

static void select_alone(Compiler *compiler, Instruction *instruction) {
    switch (instruction->opcode) {
    case IR_PHI: break;
    case IR_COPY: assemble_move(compiler, register_of(compiler, instruction), OPERAND(instruction, 0)); break;
    case IR_ADD ... IR_MODULO: select_arithmetic(compiler, instruction); break;
    case IR_CHECK:
        select_kind_condition(compiler, OPERAND(instruction, 0), (Kinds)instruction->immediate, false);
        assemble_failure(compiler, instruction);
        break;
    case IR_GUARD:
        select_condition(compiler, OPERAND(instruction, 0), false);
        assemble_failure(compiler, instruction);
        break;
    case IR_HAS_TAG:
        EMIT(compiler, OP_HAS_TAG, register_of(compiler, instruction), operand_word(compiler, instruction, 0),
             instruction->tag);
        break;
    case IR_TAG_OF:
        EMIT(compiler, OP_TAG_OF, register_of(compiler, instruction), operand_word(compiler, instruction, 0),
             instruction->object);
        break;
    case IR_NEW: select_new(compiler, instruction); break;
    case IR_LOAD:
        EMIT(compiler, OP_LOAD, register_of(compiler, instruction), operand_word(compiler, instruction, 0),
             field_distance(instruction));
        break;
    case IR_STORE:
        EMIT(compiler, store_operation(OP_STORE, instruction), operand_word(compiler, instruction, 0),
             field_distance(instruction), operand_word(compiler, instruction, 1));
        break;
    case IR_STORE_INDEXED:
        select_as(compiler, store_operation(OP_STORE_INDEXED, instruction), instruction);
        break;
    case IR_STORE_GLOBAL:
        EMIT(compiler, OP_STORE_GLOBAL, (Word)instruction->immediate, operand_word(compiler, instruction, 0));
        break;
    case IR_UNPACK:
        EMIT(compiler, OP_ADD_CONSTANT, register_of(compiler, instruction),
             operand_word(compiler, instruction, 0), TAG_CONTROL - TAG_OBJECT);
        break;
    case IR_PRIMITIVE: select_primitive(compiler, instruction); break;
    case IR_CALL: select_call(compiler, instruction); break;
    case IR_RETURN:
        select_as(compiler, OPERAND(instruction, 0)->opcode == IR_CONSTANT ? OP_RETURN_CONSTANT : OP_RETURN,
                  instruction);
        break;
    default: select_as(compiler, PLAIN[instruction->opcode], instruction); break;
    }
}

Instruction *select_instruction(Compiler *compiler, Instruction *instruction) {
    Opcode opcode = instruction->opcode;
    if ((opcode == IR_CHECK || opcode == IR_CHECK_INDEX) &&
        select_checked_access(compiler, instruction, instruction->next))
        return instruction->next->next;
    if (!is_fused_test(instruction))
        select_alone(compiler, instruction);
    if (ir_has(instruction, FAULTS) && opcode != IR_CHECK && opcode != IR_GUARD)
        assemble_site(compiler, instruction);
    return instruction->next;
}

void select_failure(Compiler *compiler, const Instruction *check) {
    if (check->operands.count == 1) {
        EMIT(compiler, OP_FAULT_KIND, operand_word(compiler, check, 0), (Word)check->immediate);
    } else {
        assemble_move(compiler, compiler->spare_register, OPERAND(check, 1));
        EMIT(compiler, OP_FAULT, compiler->spare_register);
    }
    assemble_site(compiler, check);
}
