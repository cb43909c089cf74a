// The routines of abstractions that are not inlined.
//
// An abstraction that is known where it is applied has a variant for each layout of the data that it is
// given, so the components of a tuple are passed in its place. One that becomes a closure also has an entry,
// which takes one datum.
#include "action/compile/compiler.h"

enum { MOST_TUPLE_VARIANTS = 3, MOST_COPIES = 16, MOST_LEAVES = 12, MOST_NESTING = 2 };

// The layout has a number for the data, and then one for each datum, depth first: WHOLE, or a tuple's width.
#define WHOLE UINT32_MAX

typedef struct Variant {
    Abstraction *abstraction;
    Routine *routine;
    IndexVector layout;
    bool has_rest;
    uint32_t copies;
} Variant;

typedef VECTOR(const Datum *) Leaves;

typedef struct Arguments {
    IndexVector layout;
    Leaves leaves;
} Arguments;

static void lay_out(Arena *arena, Arguments *arguments, Data data, uint32_t nesting) {
    VECTOR_PUSH(arena, &arguments->layout, data.count);
    for (uint32_t i = 0; i < data.count; i++) {
        const Datum *datum = data.items[i];
        if (nesting && datum->shape == SHAPE_BUILT && datum->kind == DATUM_TUPLE && !datum->fields.rest &&
            arguments->leaves.count + datum->fields.count <= MOST_LEAVES) {
            lay_out(arena, arguments, datum->fields, nesting - 1);
        } else {
            VECTOR_PUSH(arena, &arguments->layout, WHOLE);
            VECTOR_PUSH(arena, &arguments->leaves, datum);
        }
    }
}

static Data take_parameters(Compiler *compiler, const uint32_t **layout, const Node **parameters) {
    uint32_t count = *(*layout)++;
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, count);
    for (uint32_t i = 0; i < count; i++) {
        if (**layout == WHOLE) {
            ++*layout;
            items[i] = datum_dynamic(compiler, *(*parameters)++, compiler->assumptions->kinds);
        } else {
            items[i] =
                datum_built(compiler, DATUM_TUPLE, NULL, take_parameters(compiler, layout, parameters));
        }
    }
    return (Data){.items = items, .count = count};
}

static Variant *find_variant(const Abstraction *abstraction, const IndexVector *layout, bool has_rest) {
    FOR_EACH (variant, &abstraction->variants)
        if ((*variant)->has_rest == has_rest && (*variant)->layout.count == layout->count &&
            !memcmp((*variant)->layout.items, layout->items, layout->count * sizeof *layout->items))
            return *variant;
    return NULL;
}

static Variant *new_variant(Compiler *compiler, Abstraction *abstraction, uint32_t parameter_count) {
    Variant *variant = ARENA_NEW(compiler->arena, Variant);
    const char *name = abstraction->name ? abstraction->name->string : "action";
    *variant = (Variant){abstraction, residual_routine(compiler->code, name, parameter_count),
                         .copies = abstraction->copies * (abstraction->variants.count + 1)};
    variant->routine->span = abstraction->span;
    VECTOR_PUSH(compiler->arena, &compiler->unwritten, variant);
    return variant;
}

static Variant *choose_variant(Compiler *compiler, Abstraction *abstraction, Data given,
                               Arguments *arguments) {
    uint32_t count = abstraction->variants.count;
    bool has_room = count < MOST_TUPLE_VARIANTS && abstraction->copies * (count + 1) <= MOST_COPIES;
    for (uint32_t nesting = MOST_NESTING;; nesting--) {
        *arguments = (Arguments){0};
        lay_out(compiler->arena, arguments, given, nesting);
        Variant *variant = find_variant(abstraction, &arguments->layout, given.rest);
        if (!variant && (has_room || !nesting)) {
            variant = new_variant(compiler, abstraction, arguments->leaves.count + (given.rest != NULL));
            variant->layout = arguments->layout;
            variant->has_rest = given.rest;
            VECTOR_PUSH(compiler->arena, &abstraction->variants, variant);
        }
        if (variant)
            return variant;
    }
}

// Calling.

static void correct(Compiler *compiler, bool *assumption) {
    compiler->assumptions->were_wrong |= compiler->code->block && !*assumption;
    *assumption |= compiler->code->block != NULL;
}

static Node frame_of(Compiler *compiler, Data data) {
    represent_assume(compiler, data_kinds(data));
    return data_frame(compiler, data);
}

// Data as one value: the datum, or if there may be `*many`, a frame.
static Node packed(Compiler *compiler, Data data, bool *many) {
    if (data.rest || data.count != 1)
        correct(compiler, many);
    return *many || data.count != 1 ? frame_of(compiler, data) : represent_stored(compiler, data.items[0]);
}

static Data unpacked(Compiler *compiler, Node value, bool many) {
    const KindSet *kinds = &compiler->assumptions->kinds;
    return many ? data_in_frame(value, kinds) : data_of(compiler, datum_dynamic(compiler, value, *kinds));
}

static Node call(Compiler *compiler, Routine *callee, const NodeVector *arguments,
                 const Situation *situation) {
    Call call = {.callee = callee,
                 .thrown = join_from_calls(compiler, situation->thrown),
                 .failed = situation->failed,
                 .failure_throws = situation->failure_throws};
    return residual_call(compiler->code, call, arguments->items, arguments->count);
}

Data routine_call(Compiler *compiler, Abstraction *abstraction, Data given, const Situation *situation) {
    if (!compiler->code->block)
        return given;
    // Otherwise a recursion that is given one datum more each time would have no end of variants.
    if (abstraction->variants.count > 2 * MOST_TUPLE_VARIANTS && given.count > 1)
        given = data_in_frame(frame_of(compiler, given), &compiler->assumptions->kinds);
    Arguments arguments;
    const Variant *variant = choose_variant(compiler, abstraction, given, &arguments);
    NodeVector nodes = {0};
    bindings_expose_recursions(compiler);
    FOR_EACH (leaf, &arguments.leaves)
        VECTOR_PUSH(compiler->arena, &nodes, represent_stored(compiler, *leaf));
    if (given.rest)
        VECTOR_PUSH(compiler->arena, &nodes, frame_of(compiler, data_drop(compiler, given, given.count)));
    return unpacked(compiler, call(compiler, variant->routine, &nodes, situation),
                    abstraction->loop || compiler->assumptions->returns_many);
}

Data routine_call_closure(Compiler *compiler, Node closure, Data given, const Situation *situation) {
    NodeVector nodes = {0};
    VECTOR_PUSH(compiler->arena, &nodes, closure);
    VECTOR_PUSH(compiler->arena, &nodes, packed(compiler, given, &compiler->assumptions->passes_many));
    return unpacked(compiler, call(compiler, compiler->code->unknown, &nodes, situation),
                    compiler->assumptions->returns_many);
}

Node routine_closure(Compiler *compiler, Abstraction *abstraction) {
    Residual *code = compiler->code;
    if (!code->block)
        return compiler->nothing->node;
    if (!abstraction->entry) {
        abstraction->entry = new_variant(compiler, abstraction, 2)->routine;
        abstraction->entry->is_entry = true;
        abstraction->entry->closure_info = abstraction->action ? 0 : CLOSURE_IS_CONSTRUCTOR;
    }
    bindings_expose_recursions(compiler);
    return residual_hold(code, LEAF(CLOSURE_OF, abstraction->entry->index));
}

// Writing.

static Situation begin(Compiler *compiler, Routine *routine, uint32_t copies) {
    residual_begin(compiler->code, routine);
    compiler->copies = copies;
    compiler->undefined = ARENA_NEW(compiler->arena, Join);
    compiler->undefined->from_calls = routine->passes_on;
    return (Situation){.thrown = compiler->undefined, .failed = routine->fails};
}

static void write_throws(Compiler *compiler, Join *thrown) {
    Edge edge = join_finish(compiler, thrown);
    Node operands[] = {data_frame(compiler, edge.data), edge.origin};
    residual_end(compiler->code, ENDING_THROW, operands, COUNT_OF(operands));
}

static Data write_entry(Compiler *compiler, const Variant *variant, const Situation *situation) {
    Abstraction *abstraction = variant->abstraction;
    Data given =
        unpacked(compiler, variant->routine->parameters.items[1], compiler->assumptions->passes_many);
    if (!abstraction->action)
        return data_of(compiler, tagging_serve(compiler, abstraction, data_single(compiler, given)));
    if (!abstraction->is_shared)
        return abstraction_apply(compiler, datum_of_abstraction(compiler, abstraction), given, situation);
    return routine_call(compiler, abstraction, given, situation);
}

static Data write_body(Compiler *compiler, const Variant *variant, const Situation *situation) {
    const uint32_t *layout = variant->layout.items;
    const Node *parameters = variant->routine->parameters.items;
    Data given = take_parameters(compiler, &layout, &parameters);
    given.rest = variant->has_rest ? *parameters : NULL;
    given.rest_kinds = &compiler->assumptions->kinds;
    return abstraction_inline(compiler, variant->abstraction, given, situation);
}

static void write_variant(Compiler *compiler, const Variant *variant) {
    Situation situation = begin(compiler, variant->routine, variant->copies);
    Data data = (variant->routine->is_entry ? write_entry : write_body)(compiler, variant, &situation);
    residual_return(compiler->code, variant->abstraction->loop
                                        ? frame_of(compiler, data)
                                        : packed(compiler, data, &compiler->assumptions->returns_many));
    write_throws(compiler, situation.thrown);
}

void routine_write_all(Compiler *compiler, const Action *action) {
    Residual *code = compiler->code;
    Situation situation = begin(compiler, code->main, 1);
    compile_action(compiler, action, (Data){0}, &situation);
    Node success = NODE(EXIT, LEAF(INTEGER, 0));
    residual_end(code, ENDING_STOP, &success, 1);
    write_throws(compiler, situation.thrown);
    for (uint32_t i = 0; i < compiler->unwritten.count; i++)
        write_variant(compiler, compiler->unwritten.items[i]);
}
