// `=`, decided at compile time or done inline as far as the operands are known.
#include "action/compile/compiler.h"

static bool is_constant(const Compiler *compiler, uint32_t kind) {
    const DataConstructor *constructor = compiler->signature->constructors.items[kind];
    return constructor && !constructor->fields.count;
}

// Whether it is equal only to what is the same word.
static bool is_atomic(const Compiler *compiler, const Datum *datum) {
    if (datum->shape == SHAPE_LITERAL && datum->kind == DATUM_INTEGER)
        return true;
    for (uint32_t kind = 0; kind < compiler->signature->constructors.count; kind++)
        if (kind_set_has(datum->kinds, kind) && kind != DATUM_TOKEN && kind != DATUM_CELL &&
            kind != DATUM_ARRAY && !is_constant(compiler, kind))
            return false;
    return true;
}

// Few enough fields, and plain enough, to compare them one by one.
static bool is_shallow(const Compiler *compiler, const Datum *datum) {
    if (datum->shape != SHAPE_BUILT || datum->kind < DATUM_FIRST_DECLARED ||
        compiler->signature->constructors.items[datum->kind]->is_variadic)
        return false;
    for (uint32_t i = 0; i < datum->fields.count; i++)
        if (!is_atomic(compiler, datum->fields.items[i]))
            return false;
    return true;
}

static void compare_at_run_time(Compiler *compiler, Node a, Node b, Block *otherwise) {
    Residual *code = compiler->code;
    Block *equal = residual_block(code);
    Block *is_other = residual_branch(code, NODE(IS_INTEGER, a));
    residual_require(code, NODE(SAME, a, b), otherwise);
    residual_jump(code, equal);
    residual_enter(code, is_other);
    residual_require(code, CALL_ROUTINE(compiler->support[SUPPORT_EQUAL], a, b), otherwise);
    residual_jump(code, equal);
    residual_enter(code, equal);
}

void compile_equal_data(Compiler *compiler, Data a, Data b, Block *otherwise) {
    Residual *code = compiler->code;
    if (a.rest || b.rest) {
        Node first = data_frame(compiler, a);
        compare_at_run_time(compiler, first, data_frame(compiler, b), otherwise);
    } else if (a.count != b.count) {
        residual_jump(code, otherwise);
    } else {
        for (uint32_t i = 0; i < a.count && code->block; i++)
            datum_require_true(compiler, compile_equality(compiler, a.items[i], b.items[i]), otherwise);
    }
}

// Goes on only if they are equal. If only one of them is dynamic, it is `b`.
static void compare_parts(Compiler *compiler, const Datum *a, const Datum *b, Block *otherwise) {
    Residual *code = compiler->code;
    if (a->shape == SHAPE_BUILT && b->shape == SHAPE_BUILT) {
        if (a->flat != b->flat)
            residual_jump(code, otherwise);
        compile_equal_data(compiler, a->fields, b->fields, otherwise);
    } else if (is_shallow(compiler, a)) {
        b = datum_narrow(compiler, b, a->kinds, otherwise);
        compile_equal_data(compiler, a->fields, represent_fields(compiler, b, a->kind), otherwise);
    } else if (a->shape == SHAPE_LITERAL && a->kind == DATUM_STRING) {
        Node other = represent(compiler, datum_narrow(compiler, b, a->kinds, otherwise));
        residual_require(code, CALL_PRIMITIVE(string_equal, represent(compiler, a), other), otherwise);
    } else {
        Node first = represent(compiler, a);
        compare_at_run_time(compiler, first, represent(compiler, b), otherwise);
    }
}

// Of two that share a kind.
static const Datum *compare_words(Compiler *compiler, const Datum *a, const Datum *b) {
    Residual *code = compiler->code;
    if (a->shape == SHAPE_BUILT && b->shape == SHAPE_BUILT)
        return datum_boolean(compiler, true);
    if (a->shape == SHAPE_LITERAL && b->shape == SHAPE_LITERAL)
        return datum_boolean(compiler,
                             a->node ? a->node->immediate == b->node->immediate : a->symbol == b->symbol);
    if (a->shape == SHAPE_BUILT && b->shape == SHAPE_TEST)
        return a->kind == DATUM_TRUE ? b : datum_test(compiler, NODE(EQUAL, b->node, LEAF(INTEGER, 0)));
    Node first = represent(compiler, a);
    Node second = represent(compiler, b);
    return datum_test(compiler, NODE(SAME, first, second));
}

const Datum *compile_equality(Compiler *compiler, const Datum *a, const Datum *b) {
    KindSet never_equal = kind_set_union(kind_set_of(DATUM_ACTION), kind_set_of(DATUM_BINDINGS));
    never_equal = kind_set_union(never_equal, kind_set_of(DATUM_FUNC));
    if (kind_set_within(kind_set_intersection(a->kinds, b->kinds), never_equal))
        return datum_boolean(compiler, false);
    if ((a->shape == SHAPE_DYNAMIC || a->shape == SHAPE_TEST) &&
        (b->shape == SHAPE_LITERAL || b->shape == SHAPE_BUILT))
        return compile_equality(compiler, b, a);
    if (is_atomic(compiler, a) || is_atomic(compiler, b))
        return compare_words(compiler, a, b);
    context_guard_depth(compiler->context, compiler->code->span);
    Join answer = {0};
    Block *different = residual_block(compiler->code);
    compare_parts(compiler, a, b, different);
    join_add(compiler, &answer, data_of(compiler, datum_boolean(compiler, true)), NULL);
    residual_enter(compiler->code, different);
    join_add(compiler, &answer, data_of(compiler, datum_boolean(compiler, false)), NULL);
    return join_finish_single(compiler, &answer);
}
