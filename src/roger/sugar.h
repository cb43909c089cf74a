// What expansions are written with. An expansion turns a call into core nodes. It evaluates each argument
// once and in order, keeping it in a temporary register where the thesis's rule would not.
#pragma once

#include "roger/reader.h"

typedef const RogerNode *Node;

// Expansions name their reader `reader`, and what they make stands at `span`.
#define LEAF(operation, immediate) ROGER_LEAF(reader->program, ROGER_##operation, immediate, span)
#define NODE(operation, ...) ROGER_NODE(reader->program, ROGER_##operation, 0, span, __VA_ARGS__)
#define LABELLED(operation, label, ...) \
    ROGER_NODE(reader->program, ROGER_##operation, label, span, __VA_ARGS__)
#define EXPANSION(name) static Node name(Reader *reader, Span span, const Argument *arguments, uint32_t count)

enum { TRY_NEXT = 2 };

// A name with a shape, the kinds of its arguments.
typedef struct Form {
    const char *name;
    const char *shape; // letters of ArgumentKind; a final `*` stands for any number of further expressions
    Node (*expand)(Reader *reader, Span span, const Argument *arguments, uint32_t count);
    RogerOperation operation; // when there is nothing to expand
    Primitive primitive;
} Form;

#define SUGAR(name, shape, expand) \
    { name, shape, expand, 0, 0 }

// Each ends with an empty form.
extern const Form FORMS_DATA[];
extern const Form FORMS_CONTROL[];
extern const Form FORMS_DELIMITED[];

// Gives the node back, having reported what roger_admit finds wrong with it.
Node forms_admit(Reader *reader, Node node);

static inline void emit(Reader *reader, Node instruction) {
    roger_add_instruction(reader->program, reader->block, instruction);
}

static inline Node new_temporary(Reader *reader, Span span) {
    return LEAF(REGISTER, reader->program->register_count++);
}

static inline void assign(Reader *reader, Node temporary, Node value) {
    Span span = value->span;
    emit(reader, LABELLED(ASSIGN, temporary->immediate, value));
}

// Evaluates now what will be used later.
static inline Node hold(Reader *reader, Node value) {
    if (value->operation == ROGER_LABEL || value->operation == ROGER_INTEGER || value->operation == ROGER_TAG)
        return value;
    Node temporary = new_temporary(reader, value->span);
    assign(reader, temporary, value);
    return temporary;
}

static inline Node new_block(Reader *reader, Span span) {
    return LEAF(LABEL, roger_add_block(reader->program, NULL));
}

static inline void end_and_enter(Reader *reader, Node control, Node next) {
    emit(reader, control);
    reader->block = (uint32_t)next->immediate;
}

static inline Node own_continuation(Reader *reader, Span span, uint32_t label) {
    return LABELLED(GET_CONTINUATION, label, LEAF(CURRENT_CONTROL, 0));
}

static inline Node continuation_here(Reader *reader, Span span, Node code) {
    return NODE(NEW_CONTINUATION, LEAF(CURRENT_CONTROL, 0), code);
}

// `first` and `last` may be NULL.
static inline Node with_arguments(Reader *reader, RogerOperation operation, int64_t immediate, Span span,
                                  Node first, const Argument *arguments, uint32_t count, Node last) {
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
