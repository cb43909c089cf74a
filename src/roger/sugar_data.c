// Sugar for constants, data frames and scopes.
#include "roger/sugar.h"
#include "runtime/utf8.h"

uint32_t sugar_take_character(Text *text) {
    uint32_t character;
    size_t taken = utf8_decode((const unsigned char *)text->bytes, text->length, &character);
    *text = (Text){text->bytes + taken, text->length - taken};
    return character;
}

const RogerNode *sugar_string(Reader *reader, Span span, const char *text) {
    RogerProgram *program = reader->program;
    return LEAF(STRING, roger_name_index(program, &program->strings, context_symbol(reader->context, text)));
}

static Node follow(Reader *reader, Span span, Node frame, const Argument *steps, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        frame = steps[i].kind == ARGUMENT_LINK ? LABELLED(GET_LINK, steps[i].number, frame)
                                               : NODE(GET, frame, LEAF(INTEGER, steps[i].number));
    return frame;
}

static Node follow_from_current(Reader *reader, Span span, const Argument *path) {
    return follow(reader, span, LEAF(CURRENT, 0), path->steps.items, path->steps.count);
}

EXPANSION(expand_new) {
    return NODE(NEW, LEAF(INTEGER, count ? arguments[0].number : 0));
}

EXPANSION(expand_record) {
    return with_arguments(reader, ROGER_NEW_RECORD, 0, span, NULL, arguments, count, NULL);
}

EXPANSION(expand_character) {
    return LEAF(INTEGER, arguments[count - 1].number);
}

EXPANSION(expand_string) {
    VECTOR(Node) slots = {0};
    VECTOR_PUSH(reader->scratch, &slots, NULL);
    for (Text text = symbol_text(arguments[count - 1].text); text.length;) {
        uint32_t unit = sugar_take_character(&text);
        if (unit > 0xFFFF) {
            VECTOR_PUSH(reader->scratch, &slots, LEAF(INTEGER, 0xD800 + ((unit - 0x10000) >> 10)));
            unit = 0xDC00 + (unit & 0x3FF);
        }
        VECTOR_PUSH(reader->scratch, &slots, LEAF(INTEGER, unit));
    }
    slots.items[0] = LEAF(INTEGER, slots.count - 1);
    return roger_node(reader->program, ROGER_NEW_RECORD, 0, span, slots.items, slots.count);
}

EXPANSION(expand_is_null) {
    return NODE(IS_NULL, arguments[count - 1].node);
}

EXPANSION(expand_get) {
    const Argument *place = &arguments[count - 1];
    Node frame = count == 2 ? arguments[0].node : LEAF(CURRENT, 0);
    if (place->kind == ARGUMENT_EXPRESSION)
        return NODE(GET, frame, place->node);
    if (count == 2 && !place->steps.count)
        return NODE(GET_SELF, frame);
    return follow(reader, span, frame, place->steps.items, place->steps.count);
}

EXPANSION(expand_set) {
    const Argument *place = &arguments[count - 2];
    Node frame = count == 3 ? arguments[0].node : LEAF(CURRENT, 0);
    Node value = arguments[count - 1].node;
    if (place->kind == ARGUMENT_EXPRESSION)
        return NODE(SET, frame, place->node, value);
    if (!place->steps.count) {
        if (count == 3)
            scanner_error(&reader->scanner, place->span, "an empty path names no slot to set");
        return NODE(MAKE_CURRENT, value);
    }
    const Argument *last = &VECTOR_LAST(&place->steps);
    frame = follow(reader, span, frame, place->steps.items, place->steps.count - 1);
    return last->kind == ARGUMENT_LINK ? LABELLED(LINK, last->number, frame, value)
                                       : NODE(SET, frame, LEAF(INTEGER, last->number), value);
}

EXPANSION(expand_link) {
    return LABELLED(LINK, arguments[count - 1].number, arguments[0].node,
                    follow_from_current(reader, span, &arguments[1]));
}

// The thesis gives `newscope` a size, and its implementation a frame.
static Node frame_or_size(Reader *reader, Span span, Node value) {
    if (value->operation == ROGER_INTEGER)
        return hold(reader, NODE(NEW, value));
    Node frame = new_temporary(reader, span);
    assign(reader, frame, value);
    if (value->operation == ROGER_NEW || value->operation == ROGER_NEW_RECORD)
        return frame;
    Node is_size = new_block(reader, span);
    Node is_frame = new_block(reader, span);
    end_and_enter(reader, NODE(JUMP_ZERO, NODE(IS_INTEGER, frame), is_frame, is_size), is_size);
    assign(reader, frame, NODE(NEW, frame));
    end_and_enter(reader, NODE(JUMP, is_frame), is_frame);
    return frame;
}

static Node then_jump(Reader *reader, Span span, Node instruction, Node target) {
    if (!target)
        return instruction;
    emit(reader, instruction);
    return NODE(JUMP, target);
}

EXPANSION(expand_new_scope) {
    Node frame = frame_or_size(reader, span, arguments[0].node);
    emit(reader, LABELLED(LINK, arguments[1].number, frame, LEAF(CURRENT, 0)));
    return then_jump(reader, span, NODE(MAKE_CURRENT, frame), count == 3 ? arguments[2].node : NULL);
}

EXPANSION(expand_exit_scope) {
    Node leave = NODE(MAKE_CURRENT, follow_from_current(reader, span, &arguments[0]));
    return then_jump(reader, span, leave, count == 2 ? arguments[1].node : NULL);
}

const Form FORMS_DATA[] = {
    SUGAR("new", "", expand_new),
    SUGAR("new", "n", expand_new),
    SUGAR("new{}", "e*", expand_record),
    SUGAR("cload", "h", expand_character),
    SUGAR("sload", "s", expand_string),
    SUGAR("NULL?", "e", expand_is_null),
    SUGAR("get", "p", expand_get),
    SUGAR("get", "e", expand_get),
    SUGAR("get", "ep", expand_get),
    SUGAR("set", "pe", expand_set),
    SUGAR("set", "ee", expand_set),
    SUGAR("set", "epe", expand_set),
    SUGAR("link", "epk", expand_link),
    SUGAR("newscope", "ek", expand_new_scope),
    SUGAR("newscope", "eke", expand_new_scope),
    SUGAR("exitscope", "p", expand_exit_scope),
    SUGAR("exitscope", "pe", expand_exit_scope),
    {0},
};
