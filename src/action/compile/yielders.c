#include "action/compile/compiler.h"

typedef struct Yielding {
    Compiler *compiler;
    Data given;
    const Situation *situation;
} Yielding;

static Data operand_data(const Yielding *yielding, const Action *yielder, uint32_t index) {
    return compile_yielder(yielding->compiler, yielder->operands[index], yielding->given,
                           yielding->situation);
}

static const Datum *operand(const Yielding *yielding, const Action *yielder, uint32_t index) {
    return data_single(yielding->compiler, operand_data(yielding, yielder, index));
}

static const Datum *the(Compiler *compiler, const DataSort *sort, Data data) {
    if (data.rest && kind_set_is_empty(kind_set_intersection(data_kinds(data), sort->kinds)))
        return undefined(compiler);
    return datum_require(compiler, data_single(compiler, data), sort->kinds);
}

static const Datum *construct(Compiler *compiler, uint32_t kind, Data fields) {
    const DataConstructor *constructor = compiler->signature->constructors.items[kind];
    if (constructor->is_variadic)
        return datum_built(compiler, kind, NULL, fields);
    fields = data_exactly(compiler, fields, constructor->fields.count);
    const Datum **checked = ARENA_ARRAY(compiler->arena, const Datum *, fields.count);
    for (uint32_t i = 0; i < fields.count; i++)
        checked[i] = datum_require(compiler, fields.items[i], constructor->fields.items[i].sort->kinds);
    return datum_built(compiler, kind, NULL, (Data){.items = checked, .count = fields.count});
}

static Data select_field(Compiler *compiler, const Symbol *selector, const Datum *datum) {
    Join selected = {0};
    for (uint32_t kind = DATUM_TUPLE; kind < compiler->signature->constructors.count; kind++) {
        const DataConstructor *constructor = compiler->signature->constructors.items[kind];
        int index = kind_set_has(datum->kinds, kind) ? data_field_index(constructor, selector) : -1;
        if (index < 0)
            continue;
        Block *other = residual_block(compiler->code);
        Data fields =
            represent_fields(compiler, datum_narrow(compiler, datum, kind_set_of(kind), other), kind);
        join_add(compiler, &selected,
                 constructor->is_variadic ? fields : data_of(compiler, fields.items[index]), NULL);
        residual_enter(compiler->code, other);
    }
    undefined(compiler);
    return join_finish(compiler, &selected).data;
}

static const Datum *nth(Compiler *compiler, const Datum *index, Data data) {
    Residual *code = compiler->code;
    if (index->shape == SHAPE_LITERAL && index->kind == DATUM_INTEGER)
        return (uint64_t)index->node->immediate < INT32_MAX
                   ? data_at(compiler, data, (uint32_t)index->node->immediate)
                   : undefined(compiler);
    Node frame = data_frame(compiler, data);
    Node slot = data_checked_index(compiler, frame, index);
    return datum_computed(compiler, NODE(GET, frame, slot), data_kinds(data));
}

static const Datum *length(Compiler *compiler, const Datum *array) {
    Residual *code = compiler->code;
    array = datum_require_kind(compiler, array, DATUM_ARRAY);
    Node frame = residual_field(code, array->node, represent_tag(compiler, DATUM_ARRAY), 0);
    return datum_computed(compiler, NODE(SIZE, frame), kind_set_of(DATUM_INTEGER));
}

static const Datum *is_defined(const Yielding *yielding, const Action *yielder) {
    Compiler *compiler = yielding->compiler;
    Join *outer = compiler->undefined;
    Join answer = {0};
    Join *inner = compiler->undefined = ARENA_NEW(compiler->arena, Join);
    inner->sink = residual_block(compiler->code);
    operand_data(yielding, yielder, 0);
    compiler->undefined = outer;
    join_add(compiler, &answer, data_of(compiler, datum_boolean(compiler, true)), NULL);
    residual_enter(compiler->code, inner->sink);
    join_add(compiler, &answer, data_of(compiler, datum_boolean(compiler, false)), NULL);
    return join_finish_single(compiler, &answer);
}

static const Datum *negate(Compiler *compiler, const Datum *datum) {
    datum = datum_require(compiler, datum, kind_set_union(kind_set_of(DATUM_TRUE), kind_set_of(DATUM_FALSE)));
    return compile_equality(compiler, datum, datum_boolean(compiler, false));
}

// The operands of a combination of actions are bound for it alone, so it takes them as its parts.
static const Bindings *bind_parts(const Yielding *yielding, const Action *yielder, Abstraction *whole) {
    Compiler *compiler = yielding->compiler;
    if (yielder->form == ACTION_BINDING) {
        const Datum *token = operand(yielding, yielder, 0);
        const Datum *part = operand(yielding, yielder, 1);
        abstraction_add_part(compiler, whole, part);
        return bindings_single(compiler, token, part);
    }
    if (yielder->form != ACTION_DISJOINT_UNION || yielder->operands[0]->form != ACTION_SEQUENCE)
        return bindings_of(compiler, data_single(compiler, compile_yielder(compiler, yielder, yielding->given,
                                                                           yielding->situation)));
    Data all = {0};
    for (uint32_t i = 0; i < yielder->operands[0]->count; i++) {
        const Bindings *some = bind_parts(yielding, yielder->operands[0]->operands[i], whole);
        all = data_append(compiler, all, data_of(compiler, datum_of_bindings(compiler, some)));
    }
    return bindings_disjoint_union(compiler, all);
}

static const Datum *abstract(const Yielding *yielding, const Action *yielder) {
    Abstraction *abstraction = abstraction_new(yielding->compiler, yielder->operands[0], NULL);
    abstraction->bindings = bind_parts(yielding, yielder->operands[1], abstraction);
    return datum_of_abstraction(yielding->compiler, abstraction);
}

static const Datum *yield_of_two(const Yielding *yielding, const Action *yielder) {
    Compiler *compiler = yielding->compiler;
    const Datum *first = operand(yielding, yielder, 0);
    if (yielder->form == ACTION_NTH)
        return nth(compiler, first, operand_data(yielding, yielder, 1));
    const Datum *second = operand(yielding, yielder, 1);
    switch (yielder->form) {
    case ACTION_EQUAL: return compile_equality(compiler, first, second);
    case ACTION_BINDING: return datum_of_bindings(compiler, bindings_single(compiler, first, second));
    case ACTION_TAG: return tagging_apply(compiler, &(Abstraction){.key = first}, second);
    default: return tagging_invert(compiler, first, second, yielding->situation);
    }
}

static const Datum *describe(Compiler *compiler, const Datum *datum) {
    Residual *code = compiler->code;
    Node value = represent(compiler, datum);
    return datum_dynamic(compiler, CALL_ROUTINE(compiler->support[SUPPORT_DESCRIBE], value),
                         kind_set_of(DATUM_STRING));
}

static const Datum *yield_one(const Yielding *yielding, const Action *yielder) {
    Compiler *compiler = yielding->compiler;
    const Bindings *bindings = yielding->situation->bindings;
    switch (yielder->form) {
    case ACTION_INTEGER: return datum_literal(compiler, DATUM_INTEGER, yielder->symbol);
    case ACTION_FLOAT: return datum_literal(compiler, DATUM_FLOAT, yielder->symbol);
    case ACTION_STRING: return datum_literal(compiler, DATUM_STRING, yielder->symbol);
    case ACTION_TOKEN: return datum_literal(compiler, DATUM_TOKEN, yielder->symbol);
    case ACTION_CONSTRUCT: return construct(compiler, yielder->kind, operand_data(yielding, yielder, 0));
    case ACTION_THE: return the(compiler, yielder->sort, operand_data(yielding, yielder, 0));
    case ACTION_INDEX: return data_at(compiler, operand_data(yielding, yielder, 0), yielder->number - 1);
    case ACTION_COUNT: return data_count(compiler, operand_data(yielding, yielder, 0));
    case ACTION_LENGTH: return length(compiler, operand(yielding, yielder, 0));
    case ACTION_DEF: return is_defined(yielding, yielder);
    case ACTION_NOT: return negate(compiler, operand(yielding, yielder, 0));
    case ACTION_DESCRIBE: return describe(compiler, operand(yielding, yielder, 0));
    case ACTION_BOUND_TO: return bindings_look_up(compiler, bindings, operand(yielding, yielder, 0));
    case ACTION_NO_BINDINGS: return datum_of_bindings(compiler, NULL);
    case ACTION_CURRENT_BINDINGS: return datum_of_bindings(compiler, bindings);
    case ACTION_DISJOINT_UNION:
        return datum_of_bindings(compiler,
                                 bindings_disjoint_union(compiler, operand_data(yielding, yielder, 0)));
    case ACTION_ABSTRACT: return abstract(yielding, yielder);
    case ACTION_CONSTRUCTOR:
        return tagging_constructor(compiler, yielder->span, operand(yielding, yielder, 0), NULL);
    case ACTION_FLAT_CONSTRUCTOR:
        return tagging_constructor(compiler, yielder->span, NULL,
                                   tagging_flat_key(compiler, yielder->symbol, yielder->number));
    default: return yield_of_two(yielding, yielder);
    }
}

Data compile_yielder(Compiler *compiler, const Action *yielder, Data given, const Situation *situation) {
    Yielding yielding = {compiler, given, situation};
    Data data = {0};
    if (!compiler->code->block)
        return data;
    context_guard_depth(compiler->context, yielder->span);
    switch (yielder->form) {
    case ACTION_IT: return given;
    case ACTION_SEQUENCE:
        for (uint32_t i = 0; i < yielder->count; i++)
            data = data_append(compiler, data, operand_data(&yielding, yielder, i));
        return data;
    case ACTION_SELECT: return select_field(compiler, yielder->symbol, operand(&yielding, yielder, 0));
    case ACTION_DROP: return data_drop(compiler, operand_data(&yielding, yielder, 0), yielder->number);
    case ACTION_OPERATE:
        return compile_primitive(compiler, yielder->primitive, operand_data(&yielding, yielder, 0));
    default: return data_of(compiler, yield_one(&yielding, yielder));
    }
}
