// The actions that have no others in them.
#include "action/compile/compiler.h"

// `check the boolean` throws for false as it does for what is no boolean, so one test does.
static void check(Compiler *compiler, const Action *yielder, Data given, const Situation *situation) {
    while (yielder->form == ACTION_THE && kind_set_has(yielder->sort->kinds, DATUM_TRUE))
        yielder = yielder->operands[0];
    const Datum *datum = data_single(compiler, compile_yielder(compiler, yielder, given, situation));
    datum_require_true(compiler, datum, join_undefined(compiler, situation->thrown));
}

static void compare_given(Compiler *compiler, const Action *yielder, Data given, const Situation *situation) {
    compiler->undefined = ARENA_NEW(compiler->arena, Join);
    compiler->undefined->sink = situation->failed;
    compile_equal_data(compiler, given, compile_yielder(compiler, yielder, given, situation),
                       situation->failed);
}

static void throw(Compiler * compiler, const Action *action, Data data, const Situation *situation) {
    Residual *code = compiler->code;
    bool passes_on = action->form == ACTION_RETHROW && situation->caught_origin;
    bindings_expose_recursions(compiler);
    join_add(compiler, situation->thrown, data, passes_on ? situation->caught_origin : LEAF(ORIGIN, 0));
}

static const Datum *bind(Compiler *compiler, const Datum *token, const Datum *datum) {
    datum = represent_once(compiler, datum, token->shape == SHAPE_LITERAL ? token->symbol : NULL);
    return datum_of_bindings(compiler, bindings_single(compiler, token, datum));
}

Data compile_primitive(Compiler *compiler, Primitive primitive, Data operands) {
    Residual *code = compiler->code;
    const PrimitiveInfo *info = &PRIMITIVES[primitive];
    Node nodes[PRIMITIVE_MOST_PARAMETERS];
    operands = data_exactly(compiler, operands, (uint32_t)strlen(info->parameters));
    for (uint32_t i = 0; i < operands.count; i++)
        nodes[i] = info->effects & KEEPS ? represent_stored(compiler, operands.items[i])
                                         : represent(compiler, operands.items[i]);
    Node call = roger_node(code->roger, ROGER_PRIMITIVE, primitive, code->span, nodes, operands.count);
    if (!info->result[0]) {
        residual_emit(code, call);
        return (Data){0};
    }
    KindSet kinds =
        strpbrk(info->result, "vf") ? compiler->assumptions->kinds : data_kinds_of_result(info->result);
    const Datum *result = datum_computed(compiler, call, kinds);
    if (strchr(info->result, '0'))
        undefined_unless(compiler, NODE(EQUAL, NODE(IS_NULL, result->node), LEAF(INTEGER, 0)));
    return data_of(compiler, result);
}

static void stop(Compiler *compiler, RogerOperation operation, Node operand) {
    Residual *code = compiler->code;
    Node instruction = ROGER_NODE(code->roger, operation, 0, code->span, operand);
    residual_end(code, ENDING_STOP, &instruction, 1);
}

static Node small_integer(Compiler *compiler, const Datum *datum) {
    Residual *code = compiler->code;
    Node value = represent(compiler, datum);
    undefined_unless(compiler, NODE(IS_INTEGER, value));
    return value;
}

// Storage.

static Data holding(Compiler *compiler, uint32_t kind, Node content) {
    Residual *code = compiler->code;
    Node record = NODE(RECORD, represent_tag(compiler, kind), content);
    return data_of(compiler, datum_computed(compiler, record, kind_set_of(kind)));
}

static Node content_of(Compiler *compiler, const Datum *datum, uint32_t kind) {
    Node record = datum_require_kind(compiler, datum, kind)->node;
    return residual_hold(compiler->code,
                         residual_field(compiler->code, record, represent_tag(compiler, kind), 0));
}

static Data stored(Compiler *compiler, Node variable) {
    return data_of(compiler, datum_dynamic(compiler, variable, compiler->assumptions->kinds));
}

static Data allocate(Compiler *compiler, const Datum *length, const Datum *element) {
    Residual *code = compiler->code;
    Node size = small_integer(compiler, length);
    undefined_unless(compiler, NODE(GREATER, size, LEAF(INTEGER, -1)));
    Node value = represent_stored(compiler, element);
    return holding(compiler, DATUM_ARRAY, NODE(NEW_FILLED, size, value));
}

static void update(Compiler *compiler, const Datum *cell, const Datum *datum) {
    Residual *code = compiler->code;
    Node record = datum_require_kind(compiler, cell, DATUM_CELL)->node;
    Node value = represent_stored(compiler, datum);
    residual_emit(code,
                  NODE(SET_FIELD, record, represent_tag(compiler, DATUM_CELL), LEAF(INTEGER, 0), value));
}

static Data access_array(Compiler *compiler, Data operands) {
    Residual *code = compiler->code;
    Node frame = content_of(compiler, operands.items[0], DATUM_ARRAY);
    if (operands.count == 1) {
        Node copy = CALL_ROUTINE(compiler->support[SUPPORT_APPEND], residual_frame(code, NULL, 0), frame,
                                 LEAF(INTEGER, 0));
        return data_in_frame(copy, &compiler->assumptions->kinds);
    }
    Node index = data_checked_index(compiler, frame, operands.items[1]);
    if (operands.count == 2)
        return stored(compiler, residual_hold(code, NODE(GET, frame, index)));
    Node value = represent_stored(compiler, operands.items[2]);
    residual_emit(code, NODE(SET, frame, index, value));
    return (Data){0};
}

// Those with a fixed number of operands.
static Data operate(Compiler *compiler, ActionForm form, Data data) {
    uint32_t count = form == ACTION_STORE ? 3 : 1;
    count += form == ACTION_BIND || form == ACTION_UPDATE || form == ACTION_ALLOCATE || form == ACTION_FETCH;
    data = data_exactly(compiler, data, count);
    const Datum *const *operands = data.items;
    switch (form) {
    case ACTION_BIND: return data_of(compiler, bind(compiler, operands[0], operands[1]));
    case ACTION_CREATE: return holding(compiler, DATUM_CELL, represent_stored(compiler, operands[0]));
    case ACTION_INSPECT: return stored(compiler, content_of(compiler, operands[0], DATUM_CELL));
    case ACTION_UPDATE: update(compiler, operands[0], operands[1]); break;
    case ACTION_ALLOCATE: return allocate(compiler, operands[0], operands[1]);
    case ACTION_FAULT:
        stop(compiler, ROGER_FAULT,
             represent(compiler, datum_require_kind(compiler, operands[0], DATUM_STRING)));
        break;
    case ACTION_EXIT: stop(compiler, ROGER_EXIT, small_integer(compiler, operands[0])); break;
    default: return access_array(compiler, data);
    }
    return (Data){0};
}

Data compile_basic_action(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    switch (action->form) {
    case ACTION_FAIL: residual_jump(compiler->code, situation->failed); return given;
    case ACTION_CHECK: check(compiler, action->operands[0], given, situation); return given;
    case ACTION_GIVEN: compare_given(compiler, action->operands[0], given, situation); return given;
    default: break;
    }
    Data data = compile_yielder(compiler, action->operands[0], given, situation);
    if (!compiler->code->block)
        return data;
    switch (action->form) {
    case ACTION_GIVE: return data;
    case ACTION_THROW:
    case ACTION_RETHROW: throw(compiler, action, data, situation); return data;
    case ACTION_CALL: return compile_primitive(compiler, action->primitive, data);
    case ACTION_APPLY: {
        const Datum *applied = datum_require_kind(compiler, data_at(compiler, data, 0), DATUM_ACTION);
        return abstraction_apply(compiler, applied, data_drop(compiler, data, 1), situation);
    }
    default: return operate(compiler, action->form, data);
    }
}
