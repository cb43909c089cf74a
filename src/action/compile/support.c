// Routines that compiled code shares. Those that look into records are written for the tags that the program
// has.
#include <ctype.h>

#include "action/compile/compiler.h"

static Node integer(Residual *code, int64_t value) {
    return LEAF(INTEGER, value);
}

static Node string(Residual *code, const char *text) {
    return residual_string(code, ROGER_STRING, context_symbol(code->context, text));
}

static void return_if(Residual *code, Node condition, Node value) {
    Block *otherwise = residual_branch(code, condition);
    residual_return(code, value);
    residual_enter(code, otherwise);
}

static Block *begin_loop(Residual *code) {
    Block *header = residual_block(code);
    header->is_loop = true;
    residual_jump(code, header);
    return code->block = header;
}

typedef struct Counter {
    Node index;
    Block *header;
    Block *done;
} Counter;

// A loop over the slots of a frame.
static Counter begin_counting(Residual *code, Node from, Node frame) {
    Counter counter = {.index = residual_hold(code, from), .header = begin_loop(code)};
    counter.done = residual_branch(code, NODE(LESS, counter.index, NODE(SIZE, frame)));
    return counter;
}

static void end_counting(Residual *code, Counter counter, int64_t step) {
    residual_assign(code, counter.index, NODE(ADD, counter.index, integer(code, step)));
    residual_jump(code, counter.header);
    residual_enter(code, counter.done);
}

// (first, second, offset): a new frame of the first's slots, and the second's from the offset on.
static void write_append(Compiler *compiler, const Node *in) {
    Residual *code = compiler->code;
    Node shift = residual_hold(code, NODE(SUBTRACT, NODE(SIZE, in[0]), in[2]));
    Node all = residual_hold(code, NODE(NEW, NODE(ADD, shift, NODE(SIZE, in[1]))));
    Counter first = begin_counting(code, integer(code, 0), in[0]);
    residual_emit(code, NODE(SET, all, first.index, NODE(GET, in[0], first.index)));
    end_counting(code, first, 1);
    Counter second = begin_counting(code, in[2], in[1]);
    residual_emit(code, NODE(SET, all, NODE(ADD, second.index, shift), NODE(GET, in[1], second.index)));
    end_counting(code, second, 1);
    residual_return(code, all);
}

// (frame of bindings, token): the datum, or null.
static void write_look_up(Compiler *compiler, const Node *in) {
    Residual *code = compiler->code;
    Counter counter = begin_counting(code, integer(code, 0), in[0]);
    Node token = residual_hold(code, NODE(GET, in[0], counter.index));
    Node bound = residual_hold(code, NODE(GET, in[0], NODE(ADD, counter.index, integer(code, 1))));
    Block *plain = residual_branch(code, NODE(IS_NULL, token));
    // A recursion's bindings may include the recursion, so its cell is empty while they are searched.
    Node recursive = residual_hold(code, NODE(GET, bound, integer(code, 0)));
    residual_emit(code, NODE(SET, bound, integer(code, 0), residual_frame(code, NULL, 0)));
    Node within = CALL_ROUTINE(code->routine, recursive, in[1]);
    residual_emit(code, NODE(SET, bound, integer(code, 0), recursive));
    Block *next = residual_block(code);
    residual_require(code, NODE(EQUAL, NODE(IS_NULL, within), integer(code, 0)), next);
    residual_return(code, within);
    residual_enter(code, plain);
    residual_require(code, NODE(SAME, token, in[1]), next);
    residual_return(code, bound);
    residual_enter(code, next);
    end_counting(code, counter, 2);
    residual_return(code, LEAF(NULL, 0));
}

// (frame of data): the frame of their disjoint union, or null.
static void write_disjoint(Compiler *compiler, const Node *in) {
    Residual *code = compiler->code;
    Node tag = represent_tag(compiler, DATUM_BINDINGS);
    Node all = residual_hold(code, residual_frame(code, NULL, 0));
    Block *refused = residual_block(code);
    Counter each = begin_counting(code, integer(code, 0), in[0]);
    residual_require(code, NODE(HAS_TAG, NODE(GET, in[0], each.index), tag), refused);
    Node frame = residual_hold(code, residual_field(code, NODE(GET, in[0], each.index), tag, 0));
    Counter entry = begin_counting(code, integer(code, 0), frame);
    Node earlier = CALL_ROUTINE(compiler->support[SUPPORT_LOOK_UP], all, NODE(GET, frame, entry.index));
    residual_require(code, NODE(IS_NULL, earlier), refused);
    end_counting(code, entry, 2);
    residual_assign(code, all, CALL_ROUTINE(compiler->support[SUPPORT_APPEND], all, frame, integer(code, 0)));
    end_counting(code, each, 1);
    residual_return(code, all);
    residual_enter(code, refused);
    residual_return(code, LEAF(NULL, 0));
}

// The last fields are compared by a tail call, so a list takes no stack.
static void compare_records(Compiler *compiler, const Node *in, Node tag, uint32_t field_count,
                            Block *different) {
    Residual *code = compiler->code;
    Block *other = residual_branch(code, NODE(HAS_TAG, in[0], tag));
    residual_require(code, NODE(HAS_TAG, in[1], tag), different);
    for (uint32_t i = 0; i < field_count; i++) {
        Node equal = CALL_ROUTINE(code->routine, residual_field(code, in[0], tag, i),
                                  residual_field(code, in[1], tag, i));
        if (i + 1 < field_count)
            residual_require(code, equal, different);
        else
            residual_return(code, equal);
    }
    residual_enter(code, other);
}

static void compare_any_records(Compiler *compiler, const Node *in, Block *different) {
    Residual *code = compiler->code;
    Node is_storage = NODE(OR, represent_has_kind(compiler, in[0], DATUM_CELL),
                           represent_has_kind(compiler, in[0], DATUM_ARRAY));
    return_if(code, is_storage, NODE(SAME, in[0], in[1]));
    FOR_EACH (key, &compiler->flat_key_list)
        compare_records(compiler, in, (*key)->tag, (*key)->field_count, different);
    compare_records(compiler, in, represent_tag(compiler, DATUM_TAGGED), 2, different);
    for (uint32_t kind = DATUM_FIRST_DECLARED; kind < compiler->signature->constructors.count; kind++) {
        uint32_t field_count = compiler->signature->constructors.items[kind]->fields.count;
        if (field_count && compiler->tags[kind])
            compare_records(compiler, in, compiler->tags[kind], field_count, different);
    }
    residual_jump(code, different);
}

// (a, b): 1 or 0.
static void write_equal(Compiler *compiler, const Node *in) {
    Residual *code = compiler->code;
    Block *different = residual_block(code);
    return_if(code, NODE(IS_INTEGER, in[0]), NODE(SAME, in[0], in[1]));
    return_if(code, NODE(IS_SYMBOL, in[0]), NODE(SAME, in[0], in[1]));
    Block *no_string = residual_branch(code, NODE(IS_STRING, in[0]));
    residual_require(code, NODE(IS_STRING, in[1]), different);
    residual_return(code, CALL_PRIMITIVE(string_equal, in[0], in[1]));

    residual_enter(code, no_string);
    Block *no_frame = residual_branch(code, NODE(IS_FRAME, in[0]));
    residual_require(code, NODE(IS_FRAME, in[1]), different);
    residual_require(code, NODE(EQUAL, NODE(SIZE, in[0]), NODE(SIZE, in[1])), different);
    Counter counter = begin_counting(code, integer(code, 0), in[0]);
    residual_require(
        code, CALL_ROUTINE(code->routine, NODE(GET, in[0], counter.index), NODE(GET, in[1], counter.index)),
        different);
    end_counting(code, counter, 1);
    residual_return(code, integer(code, 1));

    residual_enter(code, no_frame);
    Block *no_record = residual_branch(code, NODE(IS_RECORD, in[0]));
    compare_any_records(compiler, in, different);

    residual_enter(code, no_record);
    return_if(code, NODE(IS_CLOSURE, in[0]), integer(code, 0));
    residual_return(code, CALL_PRIMITIVE(same_value, in[0], in[1]));
    residual_enter(code, different);
    residual_return(code, integer(code, 0));
}

static void describe_tagged(Residual *code, Node key, Node content) {
    Block *no_string = residual_branch(code, NODE(IS_STRING, content));
    residual_return(
        code, CALL_PRIMITIVE(string_concat, CALL_PRIMITIVE(string_concat, key, string(code, ": ")), content));
    residual_enter(code, no_string);
    residual_return(code, key);
}

static void describe_kind(Compiler *compiler, Node value, uint32_t kind) {
    Residual *code = compiler->code;
    const DataConstructor *constructor = compiler->signature->constructors.items[kind];
    if (kind >= DATUM_FIRST_DECLARED && constructor->fields.count && !constructor->is_variadic) {
        residual_return(code,
                        CALL_ROUTINE(code->routine, residual_field(code, value, compiler->tags[kind], 0)));
    } else if (constructor) {
        residual_return(code, string(code, constructor->name->string));
    } else {
        char *name =
            text_to_string(compiler->arena, symbol_text(compiler->signature->sorts.items[kind]->name));
        name[0] = (char)tolower(name[0]);
        residual_return(code, string(code, name));
    }
}

// (datum): a string.
static void write_describe(Compiler *compiler, const Node *in) {
    Residual *code = compiler->code;
    return_if(code, NODE(IS_STRING, in[0]), in[0]);
    return_if(code, NODE(IS_SYMBOL, in[0]), CALL_PRIMITIVE(symbol_to_string, in[0]));
    return_if(code, NODE(IS_NUMBER, in[0]), CALL_PRIMITIVE(number_to_string, in[0], integer(code, 10)));
    FOR_EACH (each, &compiler->flat_key_list) {
        const FlatKey *key = *each;
        Block *other = residual_branch(code, NODE(HAS_TAG, in[0], key->tag));
        describe_tagged(code, residual_string(code, ROGER_STRING, key->token),
                        key->width < 2 ? residual_field(code, in[0], key->tag, 0) : in[0]);
        residual_enter(code, other);
    }
    for (uint32_t kind = DATUM_BINDINGS; kind < compiler->signature->constructors.count; kind++) {
        if (kind == DATUM_TAGGED || (kind >= DATUM_FIRST_DECLARED && !compiler->tags[kind]))
            continue;
        Block *other = residual_branch(code, represent_has_kind(compiler, in[0], kind));
        describe_kind(compiler, in[0], kind);
        residual_enter(code, other);
    }
    Node tag = represent_tag(compiler, DATUM_TAGGED);
    Node key = CALL_ROUTINE(code->routine, residual_field(code, in[0], tag, 0));
    describe_tagged(code, key, residual_field(code, in[0], tag, 1));
}

// (frame of data or message, origin): does not return.
static void write_uncaught(Compiler *compiler, const Node *in) {
    Residual *code = compiler->code;
    Node message = residual_hold(code, in[0]);
    Block *worded = residual_branch(code, NODE(IS_FRAME, in[0]));
    residual_assign(code, message, string(code, ACTION_UNDEFINED));
    residual_require(code, NODE(SIZE, in[0]), worded);
    Node name = CALL_ROUTINE(compiler->support[SUPPORT_DESCRIBE], NODE(GET, in[0], integer(code, 0)));
    residual_assign(code, message, CALL_PRIMITIVE(string_concat, string(code, ACTION_UNCAUGHT), name));
    residual_jump(code, worded);
    residual_enter(code, worded);
    // This checks once that it is a string, which spares each fault its own check.
    residual_hold(code, CALL_PRIMITIVE(string_length, message));
    residual_end(code, ENDING_FAULT_AT, (Node[]){message, in[1]}, 2);
}

static const struct {
    const char *name;
    uint32_t parameter_count;
    void (*write)(Compiler *compiler, const Node *in);
} SUPPORT[SUPPORT_COUNT] = {
    [SUPPORT_APPEND] = {"append", 3, write_append},
    [SUPPORT_LOOK_UP] = {"lookup", 2, write_look_up},
    [SUPPORT_DISJOINT] = {"disjoint", 1, write_disjoint},
    [SUPPORT_EQUAL] = {"equal", 2, write_equal},
    [SUPPORT_DESCRIBE] = {"describe", 1, write_describe},
    [SUPPORT_UNCAUGHT] = {"uncaught", 2, write_uncaught},
};

void support_declare(Compiler *compiler) {
    compiler->code->span = NO_SPAN;
    for (size_t i = 0; i < SUPPORT_COUNT; i++)
        compiler->support[i] = residual_routine(compiler->code, SUPPORT[i].name, SUPPORT[i].parameter_count);
    compiler->code->uncaught = compiler->support[SUPPORT_UNCAUGHT];
}

void support_write(Compiler *compiler) {
    for (size_t i = 0; i < SUPPORT_COUNT; i++) {
        residual_begin(compiler->code, compiler->support[i]);
        SUPPORT[i].write(compiler, compiler->support[i]->parameters.items);
    }
}
