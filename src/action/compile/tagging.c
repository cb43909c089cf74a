// Constructors and their inverses. A constructor that is not known at compile time is a closure, and is asked
// to invert a datum by being given it in a record that nothing else has.
#include "action/compile/compiler.h"

#define TAG_INVERSE "inverse"

const FlatKey *tagging_flat_key(Compiler *compiler, const Symbol *token, uint32_t width) {
    MapEntry *entry = map_entry(compiler->arena, &compiler->flat_keys, map_pair(token->id, width));
    if (!entry->pointer) {
        FlatKey *key = entry->pointer = ARENA_NEW(compiler->arena, FlatKey);
        *key = (FlatKey){
            token, width, width >= 2 && width <= ROGER_MOST_FIELDS ? width : 1,
            residual_tag(compiler->code, string_format(compiler->arena, "%s/%u", token->string, width))};
        VECTOR_PUSH(compiler->arena, &compiler->flat_key_list, key);
    }
    return entry->pointer;
}

const Datum *tagging_constructor(Compiler *compiler, Span span, const Datum *key, const FlatKey *flat) {
    Abstraction *constructor = abstraction_new(compiler, NULL, NULL);
    constructor->key = key ? represent_once(compiler, key, NULL) : NULL;
    constructor->flat = flat;
    constructor->span = span;
    return datum_built(compiler, DATUM_FUNC, NULL,
                       data_of(compiler, datum_of_abstraction(compiler, constructor)));
}

const Datum *tagging_apply(Compiler *compiler, const Abstraction *constructor, const Datum *content) {
    const FlatKey *flat = constructor->flat;
    Data fields = data_of(compiler, content);
    if (!flat) {
        fields = data_append(compiler, data_of(compiler, constructor->key), fields);
    } else if (flat->width >= 2) {
        Data components =
            represent_fields(compiler, datum_require_kind(compiler, content, DATUM_TUPLE), DATUM_TUPLE);
        components = data_exactly(compiler, components, flat->width);
        fields = flat->field_count > 1 ? components : fields;
    }
    return datum_built(compiler, DATUM_TAGGED, flat, fields);
}

static Data fields_made_by(Compiler *compiler, const FlatKey *flat, const Datum *tagged) {
    Residual *code = compiler->code;
    if (tagged->shape == SHAPE_BUILT && tagged->kind == DATUM_TAGGED && tagged->flat == flat)
        return tagged->fields;
    if (tagged->shape != SHAPE_DYNAMIC || !kind_set_has(tagged->kinds, DATUM_TAGGED))
        tagged = undefined(compiler);
    Node tag = flat ? flat->tag : represent_tag(compiler, DATUM_TAGGED);
    uint32_t count = flat ? flat->field_count : 2;
    const Datum **fields = ARENA_ARRAY(compiler->arena, const Datum *, count);
    undefined_unless(compiler, NODE(HAS_TAG, tagged->node, tag));
    for (uint32_t i = 0; i < count; i++)
        fields[i] = datum_computed(compiler, residual_field(code, tagged->node, tag, i),
                                   compiler->assumptions->kinds);
    return (Data){.items = fields, .count = count};
}

static const Datum *invert_known(Compiler *compiler, const Abstraction *constructor, const Datum *tagged) {
    Data fields = fields_made_by(compiler, constructor->flat, tagged);
    if (constructor->flat)
        return fields.count > 1 ? datum_built(compiler, DATUM_TUPLE, NULL, fields) : fields.items[0];
    const Datum *is_own = compile_equality(compiler, constructor->key, fields.items[0]);
    datum_require_true(compiler, is_own, join_undefined(compiler, compiler->undefined));
    return fields.items[1];
}

static const Datum *invert_by_closure(Compiler *compiler, Node closure, const Datum *tagged,
                                      const Situation *situation) {
    Residual *code = compiler->code;
    undefined_unless(compiler,
                     NODE(EQUAL, NODE(CLOSURE_INFO, closure), LEAF(INTEGER, CLOSURE_IS_CONSTRUCTOR)));
    Node value = represent_stored(compiler, tagged);
    const Datum *request =
        datum_computed(compiler, NODE(RECORD, residual_tag(code, TAG_INVERSE), value), (KindSet){0});
    Situation asking = *situation;
    asking.thrown = ARENA_NEW(compiler->arena, Join);
    asking.thrown->sink = join_undefined(compiler, compiler->undefined);
    return data_single(compiler,
                       routine_call_closure(compiler, closure, data_of(compiler, request), &asking));
}

const Datum *tagging_invert(Compiler *compiler, const Datum *func, const Datum *tagged,
                            const Situation *situation) {
    const Datum *action =
        represent_fields(compiler, datum_require_kind(compiler, func, DATUM_FUNC), DATUM_FUNC).items[0];
    if (action->shape != SHAPE_ABSTRACTION)
        return invert_by_closure(compiler, represent_closure(compiler, action), tagged, situation);
    return action->abstraction->action ? undefined(compiler)
                                       : invert_known(compiler, action->abstraction, tagged);
}

const Datum *tagging_serve(Compiler *compiler, const Abstraction *constructor, const Datum *request) {
    Residual *code = compiler->code;
    Join served = {0};
    Node inverse = residual_tag(code, TAG_INVERSE);
    Block *constructs = residual_branch(code, NODE(HAS_TAG, request->node, inverse));
    const Datum *tagged = datum_computed(compiler, residual_field(code, request->node, inverse, 0),
                                         compiler->assumptions->kinds);
    join_add(compiler, &served, data_of(compiler, invert_known(compiler, constructor, tagged)), NULL);
    residual_enter(code, constructs);
    join_add(compiler, &served, data_of(compiler, tagging_apply(compiler, constructor, request)), NULL);
    return join_finish_single(compiler, &served);
}
