// Chooses the conditional jumps.
#include "opt/kind_test.h"
#include "vm/compiler.h"
#include "vm/prepare.h"

void select_kind_condition(Compiler *compiler, const Instruction *value, Kinds kinds, bool outcome) {
    KindTest test = kind_test(value->kinds, kinds);
    Word subject = register_of(compiler, value);
    bool on_match = outcome != test.negated;
    if (test.mask == WHOLE_VALUE) {
        EMIT(compiler, on_match ? OP_IF_EQUAL_CONSTANT : OP_IF_NOT_EQUAL_CONSTANT, subject, (Word)test.bits);
    } else if (test.mask) {
        EMIT(compiler, on_match ? OP_IF_BITS : OP_IF_NOT_BITS, subject, (Word)test.mask, (Word)test.bits);
    } else {
        EMIT(compiler, outcome ? OP_IF_KINDS : OP_IF_NOT_KINDS, subject, kinds);
    }
}

static void select_equality(Compiler *compiler, const Instruction *a, const Instruction *b, bool equal) {
    const Instruction *constant = a->opcode == IR_CONSTANT ? a : b;
    if (constant->opcode == IR_CONSTANT)
        EMIT(compiler, equal ? OP_IF_EQUAL_CONSTANT : OP_IF_NOT_EQUAL_CONSTANT,
             register_of(compiler, constant == a ? b : a), (Word)constant->immediate);
    else
        EMIT(compiler, equal ? OP_IF_EQUAL : OP_IF_NOT_EQUAL, register_of(compiler, a),
             register_of(compiler, b));
}

static void select_order(Compiler *compiler, const Instruction *a, const Instruction *b, bool or_equal) {
    Word slack = (Word)value_from_integer(or_equal);
    if (b->opcode == IR_CONSTANT)
        EMIT(compiler, OP_IF_LESS_CONSTANT, register_of(compiler, a), (Word)b->immediate + slack);
    else if (a->opcode == IR_CONSTANT)
        EMIT(compiler, OP_IF_GREATER_CONSTANT, register_of(compiler, b), (Word)a->immediate - slack);
    else
        EMIT(compiler, or_equal ? OP_IF_LESS_EQUAL : OP_IF_LESS, register_of(compiler, a),
             register_of(compiler, b));
}

void select_condition(Compiler *compiler, const Instruction *condition, bool outcome) {
    Opcode opcode = condition->opcode;
    if (!is_fused_test(condition))
        EMIT(compiler, outcome ? OP_IF_NOT_EQUAL_CONSTANT : OP_IF_EQUAL_CONSTANT,
             register_of(compiler, condition), 0);
    else if (opcode == IR_HAS_TAG)
        EMIT(compiler, outcome ? OP_IF_TAG : OP_IF_NOT_TAG, register_of(compiler, OPERAND(condition, 0)),
             condition->tag);
    else if (opcode == IR_IS)
        select_kind_condition(compiler, OPERAND(condition, 0), (Kinds)condition->immediate, outcome);
    else if (opcode == IR_EQUAL || opcode == IR_NOT_EQUAL)
        select_equality(compiler, OPERAND(condition, 0), OPERAND(condition, 1),
                        (opcode == IR_EQUAL) == outcome);
    else
        select_order(compiler, OPERAND(condition, !outcome), OPERAND(condition, outcome),
                     (opcode == IR_LESS_EQUAL) == outcome);
}
