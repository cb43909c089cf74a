// The routines of abstractions that are not inlined: their variants, and for one that becomes a closure its
// entry, which takes one datum.
#include "action/compile/compiler.h"

enum { MOST_COUNTS_OF_DATA = 6 };

// Calling.

static void correct(Compiler *compiler, bool *assumption) {
    compiler->assumptions->were_wrong |= compiler->code->block && !*assumption;
    *assumption |= compiler->code->block != NULL;
}

static Node frame_of(Compiler *compiler, Data data) {
    represent_assume(compiler, &compiler->assumptions->kinds, data_kinds(data));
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
                 .falls_back = situation->falls_back};
    return residual_call(compiler->code, call, arguments->items, arguments->count);
}

Data routine_call(Compiler *compiler, Abstraction *abstraction, Data given, const Situation *situation) {
    if (!compiler->code->block)
        return given;
    // Otherwise a recursion that is given one datum more each time would have no end of variants.
    if (abstraction->general_variants > MOST_COUNTS_OF_DATA && given.count > 1)
        given = data_in_frame(frame_of(compiler, given), &compiler->assumptions->kinds);
    DatumVector arguments;
    const Variant *variant = variant_for(compiler, abstraction, given, &arguments);
    NodeVector nodes = {0};
    bindings_expose_recursions(compiler);
    FOR_EACH (argument, &arguments)
        VECTOR_PUSH(compiler->arena, &nodes, represent_stored(compiler, *argument));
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
        abstraction->entry = variant_new(compiler, abstraction, 2)->routine;
        abstraction->entry->is_entry = true;
        abstraction->entry->closure_info = abstraction->action ? 0 : CLOSURE_IS_CONSTRUCTOR;
    }
    bindings_expose_recursions(compiler);
    return residual_hold(code, LEAF(CLOSURE_OF, abstraction->entry->index));
}

// Writing.

static Situation begin(Compiler *compiler, Routine *routine, uint32_t generation) {
    residual_begin(compiler->code, routine);
    compiler->generation = generation;
    compiler->undefined = ARENA_NEW(compiler->arena, Join);
    compiler->undefined->from_calls = routine->passes_on;
    return (Situation){.thrown = compiler->undefined, .failed = routine->fails};
}

static void write_throws(Compiler *compiler, Join *thrown) {
    Edge edge = join_finish(compiler, thrown);
    if (compiler->code->routine != compiler->code->main)
        represent_assume(compiler, &compiler->assumptions->thrown, data_kinds(edge.data));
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

static void write_variant(Compiler *compiler, const Variant *variant) {
    Situation situation = begin(compiler, variant->routine, variant->generation);
    compiler->writing = variant->abstraction;
    Data data = variant->routine->is_entry ? write_entry(compiler, variant, &situation)
                                           : abstraction_inline(compiler, variant->abstraction,
                                                                variant_given(compiler, variant), &situation);
    residual_return(compiler->code, variant->abstraction->loop
                                        ? frame_of(compiler, data)
                                        : packed(compiler, data, &compiler->assumptions->returns_many));
    write_throws(compiler, situation.thrown);
}

void routine_write_all(Compiler *compiler, const Action *action) {
    Residual *code = compiler->code;
    Situation situation = begin(compiler, code->main, 0);
    compile_action(compiler, action, (Data){0}, &situation);
    Node success = NODE(EXIT, LEAF(INTEGER, 0));
    residual_end(code, ENDING_STOP, &success, 1);
    write_throws(compiler, situation.thrown);
    for (uint32_t i = 0; i < compiler->unwritten.count; i++)
        write_variant(compiler, compiler->unwritten.items[i]);
}
