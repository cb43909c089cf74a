#include "opt/fold.h"

#include "runtime/primitives.h"

// A frame of a constant size up to this gets an operand for each slot.
enum { LARGEST_EXPANDED_FRAME = 256, LARGEST_EXPANDED_FILL = 8 };

static Value value_of(const Instruction *constant) {
    return (Value)constant->immediate;
}

static bool compute(Opcode opcode, Value a, Value b, Value *result) {
    switch (opcode) {
    case IR_ADD: *result = a + b; return true;
    case IR_SUBTRACT: *result = a - b; return true;
    case IR_MULTIPLY: *result = value_multiply(a, b); return true;
    case IR_DIVIDE: *result = b ? value_divide(a, b) : 0; return b;
    case IR_MODULO: *result = b ? value_modulo(a, b) : 0; return b;
    case IR_AND: *result = a & b; return true;
    case IR_OR: *result = a | b; return true;
    case IR_XOR: *result = a ^ b; return true;
    case IR_EQUAL: *result = value_from_integer(a == b); return true;
    case IR_NOT_EQUAL: *result = value_from_integer(a != b); return true;
    case IR_LESS: *result = value_from_integer((int64_t)a < (int64_t)b); return true;
    case IR_LESS_EQUAL: *result = value_from_integer((int64_t)a <= (int64_t)b); return true;
    default: return false;
    }
}

Instruction *fold_is_zero(IrProgram *program, Instruction *integer) {
    return IR_NEW(program, IR_EQUAL, 0, integer, ir_integer(program, 0));
}

static Instruction *become_negation(IrProgram *program, Instruction *instruction, const Instruction *test) {
    Instruction *a = ir_resolve(OPERAND(test, 0));
    Instruction *b = test->operands.count == 1 ? NULL : ir_resolve(OPERAND(test, 1));
    switch (test->opcode) {
    case IR_HAS_TAG: break;
    case IR_EQUAL: ir_become(program, instruction, IR_NOT_EQUAL, a, b); break;
    case IR_NOT_EQUAL: ir_become(program, instruction, IR_EQUAL, a, b); break;
    case IR_LESS: ir_become(program, instruction, IR_LESS_EQUAL, b, a); break;
    case IR_LESS_EQUAL: ir_become(program, instruction, IR_LESS, b, a); break;
    default:
        ir_become(program, instruction, IR_IS, a, NULL);
        instruction->immediate = KINDS_ALL & ~test->immediate;
    }
    return instruction;
}

static Instruction *fold_equality(IrProgram *program, Instruction *test, Instruction *a, Instruction *b) {
    bool equal = test->opcode == IR_EQUAL;
    if (a == b || !(a->kinds & b->kinds))
        return ir_integer(program, (a == b) == equal);
    if (ir_is_constant(b, VALUE_NULL)) {
        ir_become(program, test, IR_IS, a, NULL);
        test->immediate = equal ? KINDS(KIND_NULL) : KINDS_ALL & ~KINDS(KIND_NULL);
    } else if (ir_has(a, TEST) && (ir_is_constant(b, 0) || ir_is_constant(b, value_from_integer(1)))) {
        return ir_is_constant(b, 0) == equal ? become_negation(program, test, a) : a;
    }
    return test;
}

// `a < b or a = b`, in either order, and two tests of one value's kind.
static Instruction *fold_or(IrProgram *program, Instruction *instruction, Instruction *a, Instruction *b) {
    if (a->opcode == IR_IS && b->opcode == IR_IS && OPERAND(a, 0) == OPERAND(b, 0)) {
        ir_become(program, instruction, IR_IS, OPERAND(a, 0), NULL);
        instruction->immediate = a->immediate | b->immediate;
        return instruction;
    }
    const Instruction *less = a->opcode == IR_LESS ? a : b;
    const Instruction *equal = a->opcode == IR_LESS ? b : a;
    if (less->opcode != IR_LESS || equal->opcode != IR_EQUAL)
        return instruction;
    Instruction *x = OPERAND(less, 0);
    Instruction *y = OPERAND(less, 1);
    if ((OPERAND(equal, 0) == x && OPERAND(equal, 1) == y) ||
        (OPERAND(equal, 0) == y && OPERAND(equal, 1) == x))
        ir_become(program, instruction, IR_LESS_EQUAL, x, y);
    return instruction;
}

// Merges the constants of `(x + c) + d` and `(x * c) * d`.
static Instruction *fold_constants(IrProgram *program, Instruction *instruction, Instruction *a,
                                   Instruction *b) {
    Value merged;
    if (a->opcode == instruction->opcode && ir_is_integer(b) && ir_is_integer(OPERAND(a, 1)) &&
        compute(a->opcode, value_of(OPERAND(a, 1)), value_of(b), &merged))
        ir_become(program, instruction, a->opcode, OPERAND(a, 0), ir_constant(program, merged));
    return instruction;
}

// `x / y * y`, in either order.
static bool is_rounded_down(const Instruction *product, const Instruction *x, Instruction **y) {
    for (uint32_t i = 0; i < 2 && product->opcode == IR_MULTIPLY; i++) {
        const Instruction *quotient = OPERAND(product, i);
        *y = OPERAND(product, 1 - i);
        if (quotient->opcode == IR_DIVIDE && OPERAND(quotient, 0) == x && OPERAND(quotient, 1) == *y)
            return true;
    }
    return false;
}

static Instruction *fold_subtract(IrProgram *program, Instruction *instruction, Instruction *a,
                                  Instruction *b) {
    Instruction *divisor;
    if (ir_is_integer(b))
        ir_become(program, instruction, IR_ADD, a, ir_constant(program, -value_of(b)));
    else if (ir_is_constant(a, value_from_integer(1)) && ir_has(b, TEST))
        become_negation(program, instruction, b);
    else if (is_rounded_down(b, a, &divisor))
        ir_become(program, instruction, IR_MODULO, a, divisor);
    return instruction;
}

static bool commutes(Opcode opcode) {
    return opcode == IR_ADD || opcode == IR_MULTIPLY || opcode == IR_AND || opcode == IR_OR ||
           opcode == IR_XOR || opcode == IR_EQUAL || opcode == IR_NOT_EQUAL;
}

static Instruction *fold_binary(IrProgram *program, Instruction *instruction) {
    bool swap = OPERAND(instruction, 0)->opcode == IR_CONSTANT && commutes(instruction->opcode);
    Instruction *a = OPERAND(instruction, swap);
    Instruction *b = OPERAND(instruction, !swap);
    Value result;
    bool is_equality = instruction->opcode == IR_EQUAL || instruction->opcode == IR_NOT_EQUAL;
    if ((is_equality ? a->opcode == IR_CONSTANT && b->opcode == IR_CONSTANT
                     : ir_is_integer(a) && ir_is_integer(b)) &&
        compute(instruction->opcode, value_of(a), value_of(b), &result))
        return ir_constant(program, result);
    OPERAND(instruction, 0) = a;
    OPERAND(instruction, 1) = b;
    bool by_zero = ir_is_constant(b, 0);
    bool by_one = ir_is_constant(b, value_from_integer(1));
    switch (instruction->opcode) {
    case IR_ADD: return by_zero ? a : fold_constants(program, instruction, a, b);
    case IR_SUBTRACT: return fold_subtract(program, instruction, a, b);
    case IR_MULTIPLY: return by_zero ? b : by_one ? a : fold_constants(program, instruction, a, b);
    case IR_DIVIDE: return by_one ? a : instruction;
    case IR_AND: return by_zero ? b : by_one && ir_has(a, TEST) ? a : instruction;
    case IR_OR: return by_zero ? a : fold_or(program, instruction, a, b);
    case IR_XOR: return by_one && ir_has(a, TEST) ? become_negation(program, instruction, a) : instruction;
    case IR_EQUAL:
    case IR_NOT_EQUAL: return fold_equality(program, instruction, a, b);
    default: return instruction;
    }
}

// Small integers are ordered as their words are, and no other exact number equals one.
static bool compare_words_instead(IrProgram *program, Instruction *comparison, Opcode opcode) {
    Instruction *a = OPERAND(comparison, 0);
    Instruction *b = OPERAND(comparison, 1);
    Kinds either = a->kinds | b->kinds;
    if (either != KINDS(KIND_INTEGER) &&
        (opcode != IR_EQUAL || either != KINDS_EXACT || a->kinds & b->kinds & KINDS(KIND_BIG)))
        return false;
    comparison->immediate = 0;
    ir_become(program, comparison, opcode, a, b);
    return true;
}

static bool fold_comparison(IrProgram *program, Instruction *call) {
    switch (call->immediate) {
    case PRIMITIVE_number_equal: return compare_words_instead(program, call, IR_EQUAL);
    case PRIMITIVE_number_less: return compare_words_instead(program, call, IR_LESS);
    case PRIMITIVE_number_less_equal: return compare_words_instead(program, call, IR_LESS_EQUAL);
    default: return false;
    }
}

static bool compute_quickly(Primitive primitive, const Value *in, Value *result) {
    switch (primitive) {
    case PRIMITIVE_number_add: return quick_number_add(in[0], in[1], result);
    case PRIMITIVE_number_subtract: return quick_number_subtract(in[0], in[1], result);
    case PRIMITIVE_number_multiply: return quick_number_multiply(in[0], in[1], result);
    case PRIMITIVE_number_negate: return quick_number_negate(in[0], in[1], result);
    case PRIMITIVE_number_quotient: return quick_number_quotient(in[0], in[1], result);
    case PRIMITIVE_number_remainder: return quick_number_remainder(in[0], in[1], result);
    default: return false;
    }
}

// Only a primitive that cannot fault here is computed, so none needs a runtime.
static Instruction *fold_primitive(IrProgram *program, Instruction *instruction) {
    const PrimitiveInfo *primitive = &PRIMITIVES[instruction->immediate];
    Value arguments[PRIMITIVE_MOST_PARAMETERS] = {0};
    for (uint32_t i = 0; i < instruction->operands.count; i++) {
        const Instruction *operand = OPERAND(instruction, i);
        if (operand->opcode != IR_CONSTANT || operand->kinds & ~kinds_from_letter(primitive->parameters[i]))
            return instruction;
        arguments[i] = value_of(operand);
    }
    bool byte_in_range = instruction->immediate == PRIMITIVE_string_byte &&
                         arguments[1] < value_from_integer(string_length(arguments[0]));
    Value quick;
    if (compute_quickly((Primitive)instruction->immediate, arguments, &quick))
        return ir_constant(program, quick);
    if (primitive->effects != PURE && !byte_in_range)
        return instruction;
    return ir_constant(program, primitive_call(NULL, (Primitive)instruction->immediate, arguments));
}

static Instruction *fold_new_filled(IrProgram *program, Instruction *frame) {
    const Instruction *size = OPERAND(frame, 0);
    Instruction *fill = OPERAND(frame, 1);
    // Null slots are about to be filled in, as a scope's are; any other frame is most likely an array.
    int64_t largest = ir_is_constant(fill, VALUE_NULL) ? LARGEST_EXPANDED_FRAME : LARGEST_EXPANDED_FILL;
    if (!ir_is_integer(size) || value_of(size) > value_from_integer(largest))
        return frame;
    ir_become(program, frame, IR_NEW, NULL, NULL);
    frame->immediate = value_integer(value_of(size));
    for (int64_t i = 0; i < frame->immediate + program->link_count; i++)
        VECTOR_PUSH(program->arena, &frame->operands,
                    i < frame->immediate ? fill : ir_constant(program, VALUE_ABSENT));
    return frame;
}

static Instruction *fold_indexed(IrProgram *program, Instruction *access) {
    const Instruction *index = OPERAND(access, 1);
    if (!ir_is_integer(index) || value_of(index) > value_from_integer(1 << 20))
        return access;
    access->immediate = value_integer(value_of(index));
    if (access->opcode == IR_LOAD_INDEXED)
        ir_become(program, access, IR_LOAD, OPERAND(access, 0), NULL);
    else
        ir_become(program, access, IR_STORE, OPERAND(access, 0), OPERAND(access, 2));
    return access;
}

static bool is_one_result(const Instruction *results) {
    return !(results->kinds & (KINDS(KIND_EMPTY) | KINDS(KIND_CELL)));
}

static Instruction *fold_results(IrProgram *program, Instruction *instruction) {
    Instruction *results = OPERAND(instruction, 0);
    if (instruction->opcode == IR_APPEND) {
        if (ir_is_constant(results, VALUE_EMPTY))
            return OPERAND(instruction, 1);
        return ir_is_constant(OPERAND(instruction, 1), VALUE_EMPTY) ? results : instruction;
    }
    bool top = instruction->opcode == IR_TOP;
    if (!(results->kinds & KINDS(KIND_CELL)))
        return top ? results : ir_constant(program, VALUE_EMPTY);
    return results->opcode == IR_APPEND && is_one_result(OPERAND(results, 1)) ? OPERAND(results, top)
                                                                              : instruction;
}

// A check or branch needs only whether its integer is 0.
static Instruction *fold_condition(IrProgram *program, Instruction *instruction) {
    Instruction *condition = OPERAND(instruction, 0);
    if (condition->opcode == IR_NOT_EQUAL && ir_is_constant(OPERAND(condition, 1), 0) &&
        OPERAND(condition, 0)->kinds == KINDS(KIND_INTEGER)) {
        OPERAND(instruction, 0) = OPERAND(condition, 0);
        instruction->block->function->changed = true;
    } else if (instruction->opcode == IR_BRANCH && condition->opcode == IR_EQUAL &&
               ir_is_constant(OPERAND(condition, 1), 0) &&
               OPERAND(condition, 0)->kinds == KINDS(KIND_INTEGER)) {
        Block *block = instruction->block;
        Block *if_zero = block->successors[0];
        block->successors[0] = block->successors[1];
        block->successors[1] = if_zero;
        ir_become(program, instruction, IR_BRANCH, OPERAND(condition, 0), NULL);
    } else if (condition->opcode == IR_IS && instruction->opcode == IR_GUARD) {
        ir_become(program, instruction, IR_CHECK, OPERAND(condition, 0), OPERAND(instruction, 1));
        instruction->immediate = condition->immediate;
    }
    return instruction;
}

// What a record's or closure's header says, when it was made right here.
static Instruction *fold_header(IrProgram *program, Instruction *instruction) {
    const Instruction *object = OPERAND(instruction, 0);
    if (object->opcode != IR_NEW || !object->tag)
        return instruction;
    if (instruction->opcode == IR_HAS_TAG)
        return ir_integer(program, object->tag == instruction->tag);
    if (instruction->opcode == IR_CLOSURE_INFO)
        return ir_integer(program, object->closure_info);
    return ir_constant(program, tag_from_word(instruction->object, object->tag));
}

Instruction *fold(IrProgram *program, Instruction *instruction) {
    switch (instruction->opcode) {
    case IR_ADD ... IR_LESS_EQUAL: return fold_binary(program, instruction);
    case IR_PRIMITIVE:
        return fold_comparison(program, instruction) ? instruction : fold_primitive(program, instruction);
    case IR_NEW_FILLED: return fold_new_filled(program, instruction);
    case IR_LOAD_INDEXED:
    case IR_STORE_INDEXED: return fold_indexed(program, instruction);
    case IR_APPEND:
    case IR_TOP:
    case IR_REST: return fold_results(program, instruction);
    case IR_GUARD:
    case IR_BRANCH: return fold_condition(program, instruction);
    case IR_HAS_TAG:
    case IR_TAG_OF:
    case IR_CLOSURE_INFO: return fold_header(program, instruction);
    case IR_SIZE:
        return OPERAND(instruction, 0)->opcode == IR_NEW
                   ? ir_integer(program, OPERAND(instruction, 0)->immediate)
                   : instruction;
    default: return instruction;
    }
}
