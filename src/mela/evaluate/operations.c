// The built-in operations.
#include "mela/evaluate/evaluator.h"

static Value truth(bool holds) {
    return value_from_integer(holds);
}

// Pushes the nodes on the way to the key, each with the branch that is taken. Gives the key's node, or null.
static Value descend(Evaluator *evaluator, Value node, Value key) {
    uint64_t hash = value_is_integer(key) ? hash_of_word(key) : bytes_hash(key);
    for (; node != VALUE_NULL && !primitive_number_equal(NULL, fields_of(node)[STORE_KEY], key, 0);
         hash >>= 1) {
        int branch = STORE_BRANCHES + (int)(hash & 1);
        push(evaluator, node);
        push(evaluator, value_from_integer(branch));
        node = fields_of(node)[branch];
    }
    return node;
}

// Copies the path to the key.
static Value update(Evaluator *evaluator, const Value *operands) {
    size_t path_start = evaluator->depth;
    Value old = descend(evaluator, operands[0], operands[1]);
    push(evaluator, operands[1]);
    push(evaluator, operands[2]);
    for (int branch = STORE_BRANCHES; branch < STORE_SIZE; branch++)
        push(evaluator, old == VALUE_NULL ? old : fields_of(old)[branch]);
    Value node = pop_frame(evaluator, STORE_SIZE);
    while (evaluator->depth > path_start) {
        int64_t branch = value_integer(pop(evaluator));
        const Value *parent = fields_of(pop(evaluator));
        for (int i = 0; i < STORE_SIZE; i++)
            push(evaluator, i == branch ? node : parent[i]);
        node = pop_frame(evaluator, STORE_SIZE);
    }
    return node;
}

static Value field_or_fault(Runtime *runtime, Value frame, int field, const char *message) {
    if (frame == VALUE_NULL)
        fault(runtime, "%s", message);
    return fields_of(frame)[field];
}

Value mela_operate(Evaluator *evaluator, const MelaExpression *expression) {
    Runtime *runtime = &evaluator->runtime;
    const Value *operands = evaluator->stack + evaluator->base;
    Value a = expression->operands.count ? operands[0] : VALUE_NULL;
    Value b = expression->operands.count > 1 ? operands[1] : VALUE_NULL;
    switch (expression->operation) {
    case MELA_NOT: return truth(!a);
    case MELA_EQIDE: return truth(a == b);
    case MELA_EQUAL: return primitive_number_equal(runtime, a, b, 0);
    case MELA_UNEQUAL: return truth(!primitive_number_equal(runtime, a, b, 0));
    case MELA_LESS: return primitive_number_less(runtime, a, b, 0);
    case MELA_LESS_EQUAL: return primitive_number_less_equal(runtime, a, b, 0);
    case MELA_GREATER: return primitive_number_less(runtime, b, a, 0);
    case MELA_GREATER_EQUAL: return primitive_number_less_equal(runtime, b, a, 0);
    case MELA_ADD: return primitive_number_add(runtime, a, b, 0);
    case MELA_SUBTRACT: return primitive_number_subtract(runtime, a, b, 0);
    case MELA_MULTIPLY: return primitive_number_multiply(runtime, a, b, 0);
    case MELA_DIVIDE: return primitive_number_quotient(runtime, a, b, 0);
    case MELA_REMAINDER: return primitive_number_remainder(runtime, a, b, 0);
    case MELA_NEGATE: return primitive_number_negate(runtime, a, 0, 0);
    case MELA_CONS: return pop_frame(evaluator, LIST_SIZE);
    case MELA_NULL: return truth(a == VALUE_NULL);
    case MELA_HEAD: return field_or_fault(runtime, a, LIST_HEAD, MELA_EMPTY_LIST);
    case MELA_TAIL: return field_or_fault(runtime, a, LIST_TAIL, MELA_EMPTY_LIST);
    case MELA_UPDATE: return update(evaluator, operands);
    case MELA_DEFINED: return truth(descend(evaluator, a, b) != VALUE_NULL);
    case MELA_LOOKUP: return field_or_fault(runtime, descend(evaluator, a, b), STORE_VALUE, MELA_NOT_STORED);
    case MELA_GET: return primitive_read_byte(runtime, 0, 0, 0);
    case MELA_PUT: {
        Text text = mela_spell(runtime, expression->operands.items[0]->domain, a);
        output_write(runtime, text.bytes, text.length);
        return truth(true);
    }
    case MELA_AND:
    case MELA_OR: break;
    }
    __builtin_unreachable();
}
