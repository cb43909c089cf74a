// How data look at run time.
//
//   a number or a string   itself
//   a token                a symbol
//   a constant             a tag
//   a tuple                a data frame
//   a func                 a closure
//   any other              a record of its fields. An action has its closure, a cell its content, and an
//   array,
//                          bindings and a constructor of `Data` have a data frame
#include "action/compile/compiler.h"

static const DataConstructor *constructor_of(const Compiler *compiler, uint32_t kind) {
    return compiler->signature->constructors.items[kind];
}

Node represent_tag(Compiler *compiler, uint32_t kind) {
    if (!compiler->tags[kind]) {
        const DataConstructor *constructor = constructor_of(compiler, kind);
        const char *name = constructor
                               ? string_format(compiler->arena, "%s#%u", constructor->name->string, kind)
                               : compiler->signature->sorts.items[kind]->name->string;
        compiler->tags[kind] = residual_tag(compiler->code, name);
    }
    return compiler->tags[kind];
}

Node represent_has_kind(Compiler *compiler, Node value, uint32_t kind) {
    Residual *code = compiler->code;
    switch (kind) {
    case DATUM_INTEGER: return NODE(OR, NODE(IS_INTEGER, value), NODE(IS_BIG, value));
    case DATUM_FLOAT: return NODE(IS_FLOAT, value);
    case DATUM_STRING: return NODE(IS_STRING, value);
    case DATUM_TOKEN: return NODE(IS_SYMBOL, value);
    case DATUM_TUPLE: return NODE(IS_FRAME, value);
    case DATUM_FUNC: return NODE(IS_CLOSURE, value);
    case DATUM_FOREIGN:
        return NODE(OR, NODE(IS_TEXT, value), NODE(OR, NODE(IS_CHARACTER, value), NODE(IS_TABLE, value)));
    default: break;
    }
    const DataConstructor *constructor = constructor_of(compiler, kind);
    Node tag = represent_tag(compiler, kind);
    return constructor && !constructor->fields.count ? NODE(SAME, value, tag) : NODE(HAS_TAG, value, tag);
}

void represent_assume(Compiler *compiler, KindSet *assumed, KindSet kinds) {
    if (!compiler->code->block || kind_set_within(kinds, *assumed))
        return;
    *assumed = kind_set_union(*assumed, kinds);
    compiler->assumptions->were_wrong = true;
}

Node represent_stored(Compiler *compiler, const Datum *datum) {
    represent_assume(compiler, &compiler->assumptions->kinds, datum->kinds);
    return represent(compiler, datum);
}

// NULL if the field may hold anything.
static const KindSet *declared_kinds(const Compiler *compiler, uint32_t kind, uint32_t field) {
    const DataConstructor *constructor = constructor_of(compiler, kind);
    const KindSet *kinds = constructor ? &constructor->fields.items[field].sort->kinds : NULL;
    return kinds && !kind_set_within(compiler->every_kind, *kinds) ? kinds : NULL;
}

Node represent_closure(Compiler *compiler, const Datum *action) {
    if (action->shape == SHAPE_ABSTRACTION)
        return routine_closure(compiler, action->abstraction);
    if (action->shape == SHAPE_CODE)
        return action->node;
    return residual_field(compiler->code, action->node, represent_tag(compiler, DATUM_ACTION), 0);
}

static Node allocate(Compiler *compiler, const Datum *datum) {
    Residual *code = compiler->code;
    const DataConstructor *constructor = constructor_of(compiler, datum->kind);
    Node tag = datum->flat ? datum->flat->tag : represent_tag(compiler, datum->kind);
    context_guard_depth(compiler->context, code->span);
    if (datum->kind == DATUM_FUNC)
        return represent_closure(compiler, datum->fields.items[0]);
    if (constructor && constructor->is_variadic) {
        represent_assume(compiler, &compiler->assumptions->kinds, data_kinds(datum->fields));
        Node frame = data_frame(compiler, datum->fields);
        return datum->kind == DATUM_TUPLE ? frame : residual_hold(code, NODE(RECORD, tag, frame));
    }
    if (!datum->fields.count)
        return tag;
    Node *fields = ARENA_ARRAY(compiler->arena, Node, datum->fields.count);
    // The last first: a list is built from its end, and so its elements need not all wait in registers.
    for (uint32_t i = datum->fields.count; i--;)
        fields[i] = declared_kinds(compiler, datum->kind, i)
                        ? represent(compiler, datum->fields.items[i])
                        : represent_stored(compiler, datum->fields.items[i]);
    return residual_hold(code, residual_record(code, tag, fields, datum->fields.count));
}

static Node boolean_of_test(Compiler *compiler, Node test) {
    Residual *code = compiler->code;
    Node boolean = residual_variable(code);
    Block *done = residual_block(code);
    Block *is_false = residual_branch(code, test);
    residual_assign(code, boolean, represent_tag(compiler, DATUM_TRUE));
    residual_jump(code, done);
    residual_enter(code, is_false);
    residual_assign(code, boolean, represent_tag(compiler, DATUM_FALSE));
    residual_jump(code, done);
    residual_enter(code, done);
    return boolean;
}

Node represent(Compiler *compiler, const Datum *datum) {
    static const RogerOperation LOADS[] = {
        [DATUM_FLOAT] = ROGER_FLOAT, [DATUM_STRING] = ROGER_STRING, [DATUM_TOKEN] = ROGER_SYMBOL};
    Residual *code = compiler->code;
    switch (datum->shape) {
    case SHAPE_DYNAMIC: return datum->node;
    case SHAPE_LITERAL:
        return datum->node ? datum->node : residual_string(code, LOADS[datum->kind], datum->symbol);
    case SHAPE_TEST: return boolean_of_test(compiler, datum->node);
    case SHAPE_BUILT: return datum->node ? datum->node : allocate(compiler, datum);
    default: break;
    }
    Node content = datum->shape == SHAPE_BINDINGS ? bindings_frame(compiler, datum->bindings)
                                                  : represent_closure(compiler, datum);
    return residual_hold(code, NODE(RECORD, represent_tag(compiler, datum->kind), content));
}

const Datum *represent_once(Compiler *compiler, const Datum *datum, const Symbol *name) {
    if (datum->shape == SHAPE_ABSTRACTION) {
        datum->abstraction->is_shared = true;
        datum->abstraction->name = datum->abstraction->name ? datum->abstraction->name : name;
    }
    // A recursion that binds its own bindings has to tie the knot at run time.
    if (datum->shape == SHAPE_BINDINGS)
        bindings_expose_recursions(compiler);
    if (datum->shape != SHAPE_BUILT || datum->node || (!datum->fields.count && !datum->fields.rest))
        return datum;
    context_guard_depth(compiler->context, compiler->code->span);
    Datum *copy = arena_copy(compiler->arena, datum, sizeof *datum);
    const Datum **fields = ARENA_ARRAY(compiler->arena, const Datum *, datum->fields.count);
    for (uint32_t i = datum->fields.count; i--;)
        fields[i] = represent_once(compiler, datum->fields.items[i], name);
    copy->fields.items = fields;
    // A func is more often called than passed, and a closure cannot hold what a recursion has yet to bind.
    if (datum->kind != DATUM_FUNC && !compiler->unfinished &&
        kind_set_has(compiler->assumptions->kinds, datum->kind))
        copy->node = allocate(compiler, copy);
    return copy;
}

Data represent_fields(Compiler *compiler, const Datum *datum, uint32_t kind) {
    Residual *code = compiler->code;
    const KindSet *assumed = &compiler->assumptions->kinds;
    const DataConstructor *constructor = constructor_of(compiler, kind);
    if (datum->shape == SHAPE_BUILT)
        return datum->fields;
    if (kind == DATUM_TUPLE)
        return data_in_frame(datum->node, assumed);
    if (kind == DATUM_FUNC) {
        Datum *action = ARENA_NEW(compiler->arena, Datum);
        *action = (Datum){SHAPE_CODE, DATUM_ACTION, kind_set_of(DATUM_ACTION), .node = datum->node};
        return data_of(compiler, action);
    }
    Node tag = represent_tag(compiler, kind);
    if (constructor->is_variadic)
        return data_in_frame(residual_hold(code, residual_field(code, datum->node, tag, 0)), assumed);
    const Datum **fields = ARENA_ARRAY(compiler->arena, const Datum *, constructor->fields.count);
    for (uint32_t i = 0; i < constructor->fields.count; i++) {
        const KindSet *kinds = declared_kinds(compiler, kind, i);
        fields[i] =
            datum_computed(compiler, residual_field(code, datum->node, tag, i), kinds ? *kinds : *assumed);
    }
    return (Data){.items = fields, .count = constructor->fields.count};
}
