// Sugar for continuations, calls and exceptions.
#include "roger/sugar.h"

// A computed label is left as a second operand, for computed_labels_expand. `stored` is NULL for getC.
static Node access_continuation(Reader *reader, Span span, const Argument *arguments, uint32_t count,
                                Node stored) {
    RogerOperation operation = stored ? ROGER_SET_CONTINUATION : ROGER_GET_CONTINUATION;
    Node control = count == 2 ? arguments[0].node : LEAF(CURRENT_CONTROL, 0);
    const Argument *label = &arguments[count - 1];
    int64_t index = label->number;
    if (label->node) {
        int64_t number = label->node->immediate;
        if (label->node->operation != ROGER_INTEGER || number < 0 || number > UINT32_MAX) {
            reader->has_computed_labels = true;
            return with_arguments(reader, operation, 0, span, control, label, 1, stored);
        }
        index = labels_numbered(reader, &reader->continuations, (uint32_t)number);
    }
    return with_arguments(reader, operation, index, span, control, NULL, 0, stored);
}

EXPANSION(expand_get_continuation) {
    return access_continuation(reader, span, arguments, count, NULL);
}

EXPANSION(expand_set_continuation) {
    return access_continuation(reader, span, arguments, count - 1, arguments[count - 1].node);
}

EXPANSION(expand_current_continuation) {
    return continuation_here(reader, span, arguments[count - 1].node);
}

EXPANSION(expand_call_control) {
    return NODE(CALL, NODE(NEW_CONTINUATION, arguments[0].node, arguments[count - 1].node));
}

EXPANSION(expand_call_zero) {
    Node zero = new_block(reader, span);
    Node other = new_block(reader, span);
    end_and_enter(reader, NODE(JUMP_ZERO, arguments[0].node, zero, other), zero);
    end_and_enter(
        reader,
        with_arguments(reader, ROGER_CALL, 0, span, arguments[1].node, arguments + 3, count - 3, NULL),
        other);
    return with_arguments(reader, ROGER_CALL, 0, span, arguments[2].node, arguments + 3, count - 3, NULL);
}

EXPANSION(expand_return) {
    Node continuation = own_continuation(reader, span, ROGER_RETURN);
    return with_arguments(reader, ROGER_CALL, 0, span, continuation, arguments, count, NULL);
}

EXPANSION(expand_return_control) {
    Node continuation = LABELLED(GET_CONTINUATION, ROGER_RETURN, arguments[0].node);
    return with_arguments(reader, ROGER_CALL, 0, span, continuation, arguments + 1, count - 1, NULL);
}

EXPANSION(expand_throw) {
    return NODE(CALL, own_continuation(reader, span, ROGER_EXCEPTION), arguments[count - 1].node);
}

EXPANSION(expand_yield) {
    return with_arguments(reader, ROGER_CALL, 0, span, own_continuation(reader, span, ROGER_RETURN),
                          arguments, count - 1, continuation_here(reader, span, arguments[count - 1].node));
}

// The callee is a continuation, or a data frame and a code pointer.
static Node call_returning_to(Reader *reader, Span span, const Argument *callee, uint32_t count, Node back) {
    if (count == 1) {
        Node continuation = hold(reader, callee[0].node);
        emit(reader, LABELLED(SET_CONTINUATION, ROGER_RETURN, NODE(UNPACK_CONTINUATION, continuation), back));
        return NODE(CALL, continuation);
    }
    Node control = hold(reader, NODE(NEW_CONTROL, callee[0].node));
    Node code = hold(reader, callee[1].node);
    emit(reader, LABELLED(SET_CONTINUATION, ROGER_RETURN, control, back));
    return NODE(CALL, NODE(NEW_CONTINUATION, control, code));
}

EXPANSION(expand_call) {
    Node back = continuation_here(reader, span, arguments[count - 1].node);
    return call_returning_to(reader, span, arguments, count - 1, back);
}

EXPANSION(expand_tail_call) {
    return call_returning_to(reader, span, arguments, count, own_continuation(reader, span, ROGER_RETURN));
}

static Node try_part(Reader *reader, Span span, const Argument *part, uint32_t count) {
    if (count == 1)
        return hold(reader, part[0].node);
    return hold(reader, NODE(NEW_CONTINUATION, NODE(NEW_CONTROL, part[0].node), part[1].node));
}

EXPANSION(expand_try) {
    uint32_t part_size = count / 2;
    Node body = try_part(reader, span, arguments, part_size);
    Node handler = try_part(reader, span, arguments + part_size, part_size);
    Node next = hold(reader, continuation_here(reader, span, arguments[count - 1].node));
    uint32_t next_label = labels_numbered(reader, &reader->continuations, TRY_NEXT);
    emit(reader, LABELLED(SET_CONTINUATION, ROGER_EXCEPTION, NODE(UNPACK_CONTINUATION, body), handler));
    emit(reader, LABELLED(SET_CONTINUATION, next_label, NODE(UNPACK_CONTINUATION, body), next));
    emit(reader, LABELLED(SET_CONTINUATION, next_label, NODE(UNPACK_CONTINUATION, handler), next));
    return NODE(CALL, body);
}

const Form FORMS_CONTROL[] = {
    SUGAR("getC", "c", expand_get_continuation),
    SUGAR("getC", "e", expand_get_continuation),
    SUGAR("getC", "ee", expand_get_continuation),
    SUGAR("setC", "ce", expand_set_continuation),
    SUGAR("setC", "ee", expand_set_continuation),
    SUGAR("setC", "eee", expand_set_continuation),
    SUGAR("curC", "e", expand_current_continuation),
    SUGAR("callCF", "ee", expand_call_control),
    SUGAR("callCz", "eee*", expand_call_zero),
    SUGAR("return", "*", expand_return),
    SUGAR("returnCF", "e*", expand_return_control),
    SUGAR("throw", "e", expand_throw),
    SUGAR("yield", "ee*", expand_yield),
    SUGAR("call", "ee", expand_call),
    SUGAR("call", "eee", expand_call),
    SUGAR("tailcall", "e", expand_tail_call),
    SUGAR("tailcall", "ee", expand_tail_call),
    SUGAR("try", "eee", expand_try),
    SUGAR("try", "eeeee", expand_try),
    {0},
};
