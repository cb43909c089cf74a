// Turns a call into core nodes. A form is a name with a shape, the kinds of its arguments; the sugar is the
// table FORMS, and every other form comes from operations.def or primitives.def. An expansion evaluates each
// argument once and in order, keeping it in a temporary register where the thesis's rule would not.
#include "roger/reader.h"
#include "runtime/utf8.h"

typedef const RogerNode *Node;

// Expansions name their reader `reader`, and what they make stands at `span`.
#define LEAF(operation, immediate) ROGER_LEAF(reader->program, ROGER_##operation, immediate, span)
#define NODE(operation, ...) ROGER_NODE(reader->program, ROGER_##operation, 0, span, __VA_ARGS__)
#define LABELLED(operation, label, ...) \
    ROGER_NODE(reader->program, ROGER_##operation, label, span, __VA_ARGS__)
#define EXPANSION(name) static Node name(Reader *reader, Span span, const Argument *arguments, uint32_t count)

enum { TRY_NEXT = 2 };

static void emit(Reader *reader, Node instruction) {
    roger_add_instruction(reader->program, reader->block, instruction);
}

static Node new_temporary(Reader *reader, Span span) {
    return LEAF(REGISTER, reader->program->register_count++);
}

static void assign(Reader *reader, Node temporary, Node value) {
    Span span = value->span;
    emit(reader, LABELLED(ASSIGN, temporary->immediate, value));
}

// Evaluates now what will be used later.
static Node hold(Reader *reader, Node value) {
    if (value->operation == ROGER_LABEL || value->operation == ROGER_INTEGER || value->operation == ROGER_TAG)
        return value;
    Node temporary = new_temporary(reader, value->span);
    assign(reader, temporary, value);
    return temporary;
}

static Node new_block(Reader *reader, Span span) {
    return LEAF(LABEL, roger_add_block(reader->program, NULL));
}

static void end_and_enter(Reader *reader, Node control, Node next) {
    emit(reader, control);
    reader->block = (uint32_t)next->immediate;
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

static Node own_continuation(Reader *reader, Span span, uint32_t label) {
    return LABELLED(GET_CONTINUATION, label, LEAF(CURRENT_CONTROL, 0));
}

static Node continuation_here(Reader *reader, Span span, Node code) {
    return NODE(NEW_CONTINUATION, LEAF(CURRENT_CONTROL, 0), code);
}

// `first` and `last` may be NULL.
static Node with_arguments(Reader *reader, RogerOperation operation, int64_t immediate, Span span, Node first,
                           const Argument *arguments, uint32_t count, Node last) {
    VECTOR(Node) operands = {0};
    if (first)
        VECTOR_PUSH(reader->scratch, &operands, first);
    for (uint32_t i = 0; i < count; i++)
        if (arguments[i].node)
            VECTOR_PUSH(reader->scratch, &operands, arguments[i].node);
    if (last)
        VECTOR_PUSH(reader->scratch, &operands, last);
    return roger_node(reader->program, operation, immediate, span, operands.items, operands.count);
}

uint32_t sugar_take_character(Text *text) {
    uint32_t character;
    size_t taken = utf8_decode((const unsigned char *)text->bytes, text->length, &character);
    *text = (Text){text->bytes + taken, text->length - taken};
    return character;
}

// Data frames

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

// Continuations

// A computed label is left as a second operand, for sugar_expand_computed_labels. `stored` is NULL for getC.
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
        index = reader_numbered_label(reader, &reader->continuations, (uint32_t)number);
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
    uint32_t next_label = reader_numbered_label(reader, &reader->continuations, TRY_NEXT);
    emit(reader, LABELLED(SET_CONTINUATION, ROGER_EXCEPTION, NODE(UNPACK_CONTINUATION, body), handler));
    emit(reader, LABELLED(SET_CONTINUATION, next_label, NODE(UNPACK_CONTINUATION, body), next));
    emit(reader, LABELLED(SET_CONTINUATION, next_label, NODE(UNPACK_CONTINUATION, handler), next));
    return NODE(CALL, body);
}

// Choosing the form

typedef struct Form {
    const char *name;
    const char *shape; // letters of ArgumentKind; a final `*` stands for any number of further expressions
    Node (*expand)(Reader *reader, Span span, const Argument *arguments, uint32_t count);
    RogerOperation operation; // when there is nothing to expand
    Primitive primitive;
} Form;

#define SUGAR(name, shape, expand) \
    { name, shape, expand, 0, 0 }
static const Form FORMS[] = {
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
    SUGAR("throw", "e", expand_throw),
    SUGAR("yield", "ee*", expand_yield),
    SUGAR("call", "ee", expand_call),
    SUGAR("call", "eee", expand_call),
    SUGAR("tailcall", "e", expand_tail_call),
    SUGAR("tailcall", "ee", expand_tail_call),
    SUGAR("try", "eee", expand_try),
    SUGAR("try", "eeeee", expand_try),
};

static const char *core_shape(Reader *reader, const char *operands, RogerImmediate immediate) {
    Buffer shape = {.arena = reader->scratch};
    for (const char *kind = operands; *kind && *kind != '*'; kind++) {
        buffer_add_byte(&shape, kind[1] == '*' ? '*'
                                : *kind == 'T' ? ARGUMENT_STRING
                                : *kind == 'N' ? ARGUMENT_NUMBER
                                               : ARGUMENT_EXPRESSION);
        if (kind == operands && immediate == IMMEDIATE_CONTINUATION)
            buffer_add_byte(&shape, ARGUMENT_CONTINUATION);
    }
    if (immediate == IMMEDIATE_LINK)
        buffer_add_byte(&shape, ARGUMENT_LINK);
    if (immediate == IMMEDIATE_INTEGER)
        buffer_add_byte(&shape, ARGUMENT_NUMBER);
    if (immediate == IMMEDIATE_STRING || immediate == IMMEDIATE_NAME)
        buffer_add_byte(&shape, ARGUMENT_STRING);
    return buffer_string(&shape);
}

typedef VECTOR(Form) Forms;

static void add_form(Reader *reader, Form form) {
    uint64_t key = map_key(context_symbol(reader->context, form.name));
    if (!map_get(&reader->forms_by_name, key)) {
        map_put(reader->scratch, &reader->forms_by_name, key, ARENA_NEW(reader->scratch, Forms));
        VECTOR_PUSH(reader->scratch, &reader->form_names, form.name);
    }
    Forms *forms = map_get(&reader->forms_by_name, key);
    VECTOR_PUSH(reader->scratch, forms, form);
}

void sugar_define_forms(Reader *reader) {
    for (RogerOperation i = 0; i < ROGER_OPERATION_COUNT; i++) {
        const RogerOperationInfo *info = &ROGER_OPERATIONS[i];
        if (info->name)
            add_form(reader,
                     (Form){info->name, core_shape(reader, info->operands, info->immediate), .operation = i});
    }
    for (Primitive i = 0; i < PRIMITIVE_COUNT; i++)
        add_form(reader,
                 (Form){PRIMITIVES[i].name, core_shape(reader, PRIMITIVES[i].parameters, IMMEDIATE_NONE),
                        .operation = ROGER_PRIMITIVE, .primitive = i});
    for (size_t i = 0; i < COUNT_OF(FORMS); i++)
        add_form(reader, FORMS[i]);
}

static bool fits(const char *shape, const Arguments *arguments) {
    FOR_EACH (argument, arguments) {
        ArgumentKind wanted = *shape == '*' ? ARGUMENT_EXPRESSION : (ArgumentKind)*shape++;
        bool takes_capitals = wanted == ARGUMENT_EXPRESSION || wanted == ARGUMENT_LINK;
        if (argument->kind != wanted && !(argument->kind == ARGUMENT_CAPITALS && takes_capitals))
            return false;
    }
    return !*shape || *shape == '*';
}

static void settle_capitals(Reader *reader, const char *shape, Arguments *arguments) {
    FOR_EACH (argument, arguments) {
        if (argument->kind == ARGUMENT_CAPITALS && *shape == ARGUMENT_LINK) {
            argument->kind = ARGUMENT_LINK;
            argument->number = reader_named_label(reader, &reader->links, argument->text, argument->span);
        } else if (argument->kind == ARGUMENT_CAPITALS) {
            argument->kind = ARGUMENT_EXPRESSION;
            argument->node = reader_block_label(reader, argument->text, argument->span);
        }
        shape += *shape != '*';
    }
}

// A string or number is the node's immediate if it has one, and otherwise an operand that is written out.
static Node expand_core(Reader *reader, const Form *form, const Call *call) {
    RogerProgram *program = reader->program;
    RogerImmediate takes = ROGER_OPERATIONS[form->operation].immediate;
    int64_t immediate = form->primitive;
    FOR_EACH (argument, &call->arguments) {
        bool is_string = argument->kind == ARGUMENT_STRING;
        if (is_string)
            argument->number = roger_name_index(
                program, takes == IMMEDIATE_STRING ? &program->strings : &program->names, argument->text);
        if (!argument->node && takes == IMMEDIATE_NONE)
            argument->node =
                ROGER_LEAF(program, is_string ? ROGER_TAG : ROGER_INTEGER, argument->number, argument->span);
        else if (!argument->node)
            immediate = argument->number;
    }
    Node node = with_arguments(reader, form->operation, immediate, call->span, NULL, call->arguments.items,
                               call->arguments.count, NULL);
    const char *flaw = roger_admit(program, node);
    if (flaw)
        scanner_error(&reader->scanner, call->span, "%s", flaw);
    return node;
}

static void describe_form(Buffer *out, const Form *form) {
    static const char LETTERS[] = "epkcnsh*";
    static const char *const WORDS[] = {"e", "[path]", "&Link", "$label", "number", "\"text\"", "'c'", "..."};
    bool is_record = form->expand == expand_record;
    buffer_printf(out, "%s%c", is_record ? "new" : form->name, is_record ? '{' : '(');
    for (const char *letter = form->shape; *letter; letter++)
        buffer_printf(out, "%s%s", letter == form->shape ? "" : ", ",
                      WORDS[strchr(LETTERS, *letter) - LETTERS]);
    buffer_add_byte(out, is_record ? '}' : ')');
}

static void report_misfit(Reader *reader, const Call *call, const Forms *forms) {
    Buffer message = {.arena = reader->scratch};
    bool takes_number = false;
    FOR_EACH (form, forms) {
        buffer_add_string(&message, form == forms->items ? "" : form == &VECTOR_LAST(forms) ? " or " : ", ");
        describe_form(&message, form);
        takes_number |= strchr(form->shape, ARGUMENT_NUMBER) != NULL;
    }
    FOR_EACH (argument, &call->arguments)
        if (argument->kind == ARGUMENT_NUMBER && !takes_number)
            scanner_error(&reader->scanner, argument->span,
                          "a bare number is no expression; write iload(%lld)", (long long)argument->number);
    scanner_error(&reader->scanner, call->span, "wrong operands: expected %s", buffer_string(&message));
}

static void report_unknown(Reader *reader, const Call *call) {
    const char *name = call->name->string;
    Span span = {call->span.source, call->span.start, call->span.start + call->name->length};
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (candidate, &reader->form_names)
        suggestion_offer(&suggestion, *candidate);
    if (!strcmp(name, "debug") || !strcmp(name, "debug!") || !strcmp(name, "returnCF"))
        scanner_error(&reader->scanner, span, "%s() is not supported", name);
    else if (suggestion.best)
        scanner_error(&reader->scanner, span, "unknown operation `%s`; did you mean `%s`?", name,
                      suggestion.best);
    else
        scanner_error(&reader->scanner, span, "unknown operation `%s`", name);
}

const RogerNode *sugar_expand(Reader *reader, Call *call, bool as_value) {
    const Forms *forms = map_get(&reader->forms_by_name, map_key(call->name));
    if (!forms) {
        report_unknown(reader, call);
        return NULL;
    }
    FOR_EACH (form, forms) {
        if (!fits(form->shape, &call->arguments))
            continue;
        settle_capitals(reader, form->shape, &call->arguments);
        Node node = form->expand
                        ? form->expand(reader, call->span, call->arguments.items, call->arguments.count)
                        : expand_core(reader, form, call);
        if (as_value && roger_role(node) != ROLE_VALUE)
            scanner_error(&reader->scanner, call->span, "`%s` is an instruction: it has no value",
                          form->name);
        if (!as_value && roger_role(node) == ROLE_VALUE)
            scanner_error(&reader->scanner, call->span,
                          "this is an expression; assign it to a register: r0 <- ...");
        return reader->scanner.failed ? NULL : node;
    }
    report_misfit(reader, call, forms);
    return NULL;
}

// Computed continuation labels

static bool has_computed_label(Node node) {
    return (node->operation == ROGER_GET_CONTINUATION && node->count == 2) ||
           (node->operation == ROGER_SET_CONTINUATION && node->count == 3);
}

static bool holds_computed_label(Reader *reader, Node node) {
    context_guard_depth(reader->context, node->span);
    for (uint32_t i = 0; i < node->count; i++)
        if (holds_computed_label(reader, node->operands[i]))
            return true;
    return has_computed_label(node);
}

// The operands are in registers. Returns the register with the result, or NULL for setC.
static Node test_each_label(Reader *reader, Node node, const Node *operands) {
    static const char MESSAGE[] = "no continuation label has this index";
    Span span = node->span;
    Node result = node->operation == ROGER_GET_CONTINUATION ? new_temporary(reader, span) : NULL;
    Node done = new_block(reader, span);
    FOR_EACH (number, &reader->continuations.numbers) {
        uint32_t label = reader_numbered_label(reader, &reader->continuations, *number);
        Node same = new_block(reader, span);
        Node other = new_block(reader, span);
        end_and_enter(reader, NODE(JUMP_ZERO, NODE(EQUAL, operands[1], LEAF(INTEGER, *number)), other, same),
                      same);
        if (result)
            assign(reader, result, LABELLED(GET_CONTINUATION, label, operands[0]));
        else
            emit(reader, LABELLED(SET_CONTINUATION, label, operands[0], operands[2]));
        end_and_enter(reader, NODE(JUMP, done), other);
    }
    uint32_t message = roger_name_index(reader->program, &reader->program->strings,
                                        context_symbol(reader->context, MESSAGE));
    end_and_enter(reader, NODE(FAULT, LEAF(STRING, message)), done);
    return result;
}

// A chain of tests needs blocks, so everything around it is taken out of its tree, in order.
static Node flatten(Reader *reader, Node node) {
    context_guard_depth(reader->context, node->span);
    if (!node->count)
        return node;
    Node *operands = ARENA_ARRAY(reader->scratch, Node, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        operands[i] = hold(reader, flatten(reader, node->operands[i]));
    if (has_computed_label(node))
        return test_each_label(reader, node, operands);
    return roger_node(reader->program, node->operation, node->immediate, node->span, operands, node->count);
}

void sugar_expand_computed_labels(Reader *reader) {
    if (!reader->has_computed_labels)
        return;
    reader_numbered_label(reader, &reader->continuations, TRY_NEXT);
    for (uint32_t i = 0, count = reader->program->blocks.count; i < count; i++) {
        RogerBlock old = *reader->program->blocks.items[i];
        *reader->program->blocks.items[i] = (RogerBlock){.name = old.name};
        reader->block = i;
        FOR_EACH (instruction, &old.instructions) {
            Node flat =
                holds_computed_label(reader, *instruction) ? flatten(reader, *instruction) : *instruction;
            if (flat)
                emit(reader, flat);
        }
    }
}
