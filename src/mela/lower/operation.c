// The built-in operations.
#include "mela/lower/lowering.h"
#include "runtime/fault.h"

static Node negated(Residual *code, Node test) {
    return NODE(EQUAL, test, LEAF(INTEGER, 0));
}

static Node are_equal(Residual *code, const MelaDomain *domain, const Node *in) {
    return domain->kind == MELA_INT ? CALL_PRIMITIVE(number_equal, in[0], in[1]) : NODE(SAME, in[0], in[1]);
}

static Node divisor(Lowering *lowering, Node value) {
    Residual *code = lowering->code;
    stop_unless(lowering, negated(code, NODE(SAME, value, LEAF(INTEGER, 0))), FAULT_DIVISION);
    return value;
}

static Node part_of_list(Lowering *lowering, const MelaDomain *domain, Node list, uint32_t index) {
    Residual *code = lowering->code;
    stop_unless(lowering, NODE(HAS_TAG, list, domain_tag(lowering, domain)), MELA_EMPTY_LIST);
    return domain_take_part(lowering, domain, list, index);
}

static Node look_up(Lowering *lowering, const MelaDomain *domain, const Node *in) {
    Residual *code = lowering->code;
    Node found = store_find(lowering, domain, in[0], in[1]);
    stop_unless(lowering, negated(code, NODE(IS_NULL, found)), MELA_NOT_STORED);
    return found;
}

Node lower_operation(Lowering *lowering, const MelaExpression *operation, const Node *in) {
    Residual *code = lowering->code;
    if (operation->operation == MELA_GET)
        return ROGER_LEAF(code->roger, ROGER_PRIMITIVE, PRIMITIVE_read_byte, code->span);
    const MelaDomain *domain = operation->operands.items[0]->domain;
    switch (operation->operation) {
    case MELA_EQUAL:
    case MELA_EQIDE: return are_equal(code, domain, in);
    case MELA_UNEQUAL: return negated(code, are_equal(code, domain, in));
    case MELA_LESS_EQUAL: return CALL_PRIMITIVE(number_less_equal, in[0], in[1]);
    case MELA_LESS: return CALL_PRIMITIVE(number_less, in[0], in[1]);
    case MELA_GREATER_EQUAL: return CALL_PRIMITIVE(number_less_equal, in[1], in[0]);
    case MELA_GREATER: return CALL_PRIMITIVE(number_less, in[1], in[0]);
    case MELA_ADD: return CALL_PRIMITIVE(number_add, in[0], in[1]);
    case MELA_SUBTRACT: return CALL_PRIMITIVE(number_subtract, in[0], in[1]);
    case MELA_MULTIPLY: return CALL_PRIMITIVE(number_multiply, in[0], in[1]);
    case MELA_DIVIDE: return CALL_PRIMITIVE(number_quotient, in[0], divisor(lowering, in[1]));
    case MELA_REMAINDER: return CALL_PRIMITIVE(number_remainder, in[0], divisor(lowering, in[1]));
    case MELA_NEGATE: return CALL_PRIMITIVE(number_negate, in[0]);
    case MELA_CONS: return domain_record(lowering, operation->domain, in, NULL);
    case MELA_NULL: return NODE(SAME, in[0], domain_empty_list(lowering, domain));
    case MELA_HEAD: return part_of_list(lowering, domain, in[0], 0);
    case MELA_TAIL: return part_of_list(lowering, domain, in[0], 1);
    case MELA_UPDATE: return store_update(lowering, domain, in[0], in[1], in[2]);
    case MELA_DEFINED: return negated(code, NODE(IS_NULL, store_find(lowering, domain, in[0], in[1])));
    case MELA_LOOKUP: return look_up(lowering, domain, in);
    case MELA_PUT:
        residual_emit(code, CALL_PRIMITIVE(write_string, show_text(lowering, domain, in[0])));
        return LEAF(INTEGER, 1);
    default: abort();
    }
}
