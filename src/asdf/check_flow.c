// What an action is given against what it gives. The number and the sorts of the data are followed through an
// equation, and are at fault only where they cannot be what is needed.
#include "asdf/check.h"
#include "asdf/flow.h"

// What may be undefined without being a mistake. A module may test for a sort that the language lacks.
typedef enum Leniency { FORGIVES_NOTHING, FORGIVES_SORTS, FORGIVES_ALL } Leniency;

// Where a phrase stands.
typedef struct Scene {
    const Asdf *asdf;
    Flow given;
    Leniency leniency;
} Scene;

// What an action has to give, if it ends normally.
typedef struct Demand {
    Flow flow;
    const char *reason; // the start of a message, which the flow ends
    Span declared;      // may be nowhere
} Demand;

static const Demand NO_DEMAND = {.flow.is_open = true};

// The words that always need and give the same, in the letters of flow_of_letters. Without a result it never
// ends.
static const struct {
    const char *needs, *gives;
} PLAIN_WORDS[NO_WORD] = {
    [WORD_THROW] = {"*", NULL},
    [WORD_RETHROW] = {"*", NULL},
    [WORD_BIND] = {"kv", "B"},
    [WORD_CREATE] = {"v", "C"},
    [WORD_INSPECT] = {"C", "v"},
    [WORD_UPDATE] = {"Cv", ""},
    [WORD_ALLOCATE] = {"iv", "R"},
    [WORD_FETCH] = {"Ri", "v"},
    [WORD_STORE] = {"Riv", ""},
    [WORD_UNPACK] = {"R", "*"},
    [WORD_FAULT] = {"s", NULL},
    [WORD_EXIT] = {"i", NULL},
    [WORD_SKIP] = {"", ""},
    [WORD_FAIL] = {"", NULL},
    [WORD_UNFOLD] = {"", NULL},
    [WORD_NO_BINDINGS] = {"", "B"},
    [WORD_BOUND_TO] = {"k", "v"},
    [WORD_CURRENT_BINDINGS] = {"", "B"},
    [WORD_COUNT] = {"*", "i"},
    [WORD_NTH] = {"i*", "v"},
    [WORD_LENGTH] = {"R", "i"},
    [WORD_NOT] = {"b", "b"},
    [WORD_TAG] = {"vv", "T"},
    [WORD_CONSTRUCTOR] = {"v*", "F"},
    [WORD_INVERT] = {"Fv", "v"},
    [WORD_DESCRIBE] = {"v", "s"},
    [WORD_EQUAL] = {"v", "b"},
    [WORD_LESS] = {"n", "b"},
    [WORD_LESS_EQUAL] = {"n", "b"},
    [WORD_GREATER] = {"n", "b"},
    [WORD_GREATER_EQUAL] = {"n", "b"},
    [WORD_ADD] = {"n", "n"},
    [WORD_SUBTRACT] = {"n", "n"},
    [WORD_MULTIPLY] = {"n", "n"},
};

static Flow perform(Scene scene, const Phrase *action, Demand demand);
static Flow yield(Scene scene, const Phrase *yielder);

static Scene with_given(Scene scene, Flow given) {
    scene.given = given;
    return scene;
}

static Scene forgiving(Scene scene, Leniency leniency) {
    scene.leniency = leniency > scene.leniency ? leniency : scene.leniency;
    return scene;
}

// False if it cannot be met. That is reported, unless it is forgiven.
static bool meets(Scene scene, Flow found, Demand demand, Span span, const char *verb) {
    const Asdf *asdf = scene.asdf;
    bool counts_differ = flow_counts_differ(found, demand.flow);
    if (flow_can_be(found, demand.flow))
        return !found.is_never;
    if (scene.leniency == FORGIVES_ALL || (scene.leniency == FORGIVES_SORTS && !counts_differ))
        return false;
    ASDF_FAULT(asdf, span, "%s %s, but %s %s%s", demand.reason, flow_show(asdf, demand.flow), verb,
               flow_show(asdf, found), counts_differ ? "" : flow_hint(asdf, found, demand.flow));
    if (demand.declared.source)
        report_note(asdf->context, demand.declared, "that is declared here");
    return false;
}

static const char *reason_of(const Asdf *asdf, const Phrase *phrase, const char *verb) {
    const char *name = phrase->name ? phrase->name->string : "";
    return string_format(asdf->arena, "`%s%s%s` %s", WORDS[phrase->word].spelling,
                         phrase->word == WORD_THE ? " " : "", name, verb);
}

static bool gets(Scene scene, const Phrase *phrase, Flow found, Flow needed) {
    // The words of a message are made only when one may be needed.
    if (flow_can_be(found, needed))
        return !found.is_never;
    return meets(scene, found, (Demand){needed, .reason = reason_of(scene.asdf, phrase, "needs")},
                 phrase->span, "here it gets");
}

static Flow result_of(const Asdf *asdf, const char *letters) {
    return letters ? flow_of_letters(asdf, letters) : FLOW_NEVER;
}

static Flow use_plain_word(Scene scene, const Phrase *phrase) {
    Flow needed = flow_of_letters(scene.asdf, PLAIN_WORDS[phrase->word].needs);
    bool is_defined = true;
    FOR_EACH (operand, &phrase->operands)
        is_defined &= gets(scene, phrase, yield(scene, *operand), needed);
    return is_defined ? result_of(scene.asdf, PLAIN_WORDS[phrase->word].gives) : FLOW_NEVER;
}

static Flow without_first(Flow flow, uint32_t count) {
    count = count < flow.items.count ? count : flow.items.count;
    if (count)
        flow.items.items += count;
    flow.items.capacity = flow.items.count -= count;
    return flow;
}

static Demand demand_of_type(const Asdf *asdf, const DataType *type, const char *reason) {
    return (Demand){flow_of_type(asdf, type), reason, type ? type->span : NO_SPAN};
}

// Data that an action has no use for do no harm.
static Flow enact(Scene scene, const ActionType *type, const Phrase *phrase, const char *reason) {
    const Asdf *asdf = scene.asdf;
    if (!type)
        return FLOW_UNKNOWN;
    bool is_content = !type->using || !type->using->sorts.count ||
                      meets(scene, scene.given, demand_of_type(asdf, type->using, reason), phrase->span,
                            "here it is given");
    return is_content ? flow_of_type(asdf, type->giving) : FLOW_NEVER;
}

static Flow apply(Scene scene, const Phrase *action) {
    Flow data = yield(scene, action->operands.items[0]);
    if (!gets(scene, action, data, flow_of_letters(scene.asdf, "A*")))
        return FLOW_NEVER;
    return enact(with_given(scene, without_first(data, 1)),
                 data.items.count ? data.items.items[0].type : NULL, action,
                 "the action that is applied uses");
}

static Flow use_primitive(Scene scene, const Phrase *phrase, Primitive primitive, Flow arguments) {
    const PrimitiveInfo *info = &PRIMITIVES[primitive];
    Demand demand = {flow_of_letters(scene.asdf, info->parameters),
                     .reason = string_format(scene.asdf->arena, "`%s` needs", info->name)};
    if (!meets(scene, arguments, demand, phrase->span, "here it gets"))
        return FLOW_NEVER;
    return *info->result ? flow_of_kinds(scene.asdf, data_kinds_of_result(info->result)) : (Flow){0};
}

static Flow call(Scene scene, const Phrase *action) {
    Flow data = yield(scene, action->operands.items[0]);
    return action->primitive == PRIMITIVE_COUNT
               ? FLOW_UNKNOWN
               : use_primitive(scene, action, action->primitive, without_first(data, 1));
}

static Demand demand_of_bindings(const Asdf *asdf, const Phrase *combinator) {
    return (Demand){flow_of_letters(asdf, "B"), .reason = reason_of(asdf, combinator, "needs")};
}

// An action that has no operand to pass the demand on to.
static Flow perform_whole(Scene scene, const Phrase *action) {
    const Asdf *asdf = scene.asdf;
    Phrase *const *operands = action->operands.items;
    switch (action->word) {
    case WORD_AND_THEN:
    case WORD_AND: {
        Flow first = perform(scene, operands[0], NO_DEMAND);
        return flow_append(asdf, first, perform(scene, operands[1], NO_DEMAND));
    }
    case WORD_BEFORE:
    case WORD_FURTHERMORE:
    case WORD_RECURSIVELY:
        FOR_EACH (operand, &action->operands)
            perform(scene, *operand, demand_of_bindings(asdf, action));
        return flow_of_letters(asdf, "B");
    case WORD_GIVE:
    case WORD_RESULT: return yield(scene, operands[0]);
    case WORD_COPY: return scene.given;
    case WORD_CHECK:
        return gets(scene, action, yield(scene, operands[0]), flow_of_letters(asdf, "b")) ? scene.given
                                                                                          : FLOW_NEVER;
    case WORD_GIVEN: yield(forgiving(scene, FORGIVES_ALL), operands[0]); return scene.given;
    case WORD_APPLY: return apply(scene, action);
    case WORD_CALL: return call(scene, action);
    case WORD_MEANING: return enact(scene, &action->function->type, action, reason_of(asdf, action, "uses"));
    default: return use_plain_word(scene, action);
    }
}

static Flow perform(Scene scene, const Phrase *action, Demand demand) {
    const Asdf *asdf = scene.asdf;
    Phrase *const *operands = action->operands.items;
    context_guard_depth(asdf->context, action->span);
    switch (action->word) {
    case WORD_THEN: {
        Flow first = perform(scene, operands[0], NO_DEMAND);
        Flow second = perform(with_given(scene, first), operands[1], demand);
        return first.is_never ? first : second;
    }
    case WORD_ELSE: {
        Flow first = perform(scene, operands[0], demand);
        return flow_either(asdf, first, perform(scene, operands[1], demand));
    }
    case WORD_CATCH: {
        Flow first = perform(forgiving(scene, FORGIVES_SORTS), operands[0], demand);
        return flow_either(asdf, first, perform(with_given(scene, FLOW_UNKNOWN), operands[1], demand));
    }
    case WORD_SCOPE:
        perform(scene, operands[0], demand_of_bindings(asdf, action));
        return perform(scene, operands[1], demand);
    case WORD_MAYBE: return perform(forgiving(scene, FORGIVES_SORTS), operands[0], demand);
    case WORD_UNFOLDING: return perform(with_given(scene, FLOW_UNKNOWN), operands[0], demand);
    default: break;
    }
    Flow flow = perform_whole(scene, action);
    // Nothing catches a result of the wrong sort where it is given.
    scene.leniency = FORGIVES_NOTHING;
    return meets(scene, flow, demand, action->span, "this gives") ? flow : FLOW_NEVER;
}

// `type` is that of the field that it is for, or NULL.
static Flow yield_action(Scene scene, const Phrase *yielder, const ActionType *type) {
    const Asdf *asdf = scene.asdf;
    Scene inside = {asdf, flow_of_type(asdf, type ? type->using : NULL), FORGIVES_NOTHING};
    perform(inside, yielder->operands.items[0],
            demand_of_type(asdf, type ? type->giving : NULL, "the action in this field must give"));
    return flow_of_letters(asdf, "A");
}

static Flow yield_field(Scene scene, const Phrase *yielder, const Field *field) {
    bool is_action = yielder->word == WORD_CLOSURE || yielder->word == WORD_AS_DATUM;
    return is_action ? yield_action(scene, yielder, field ? &field->type : NULL) : yield(scene, yielder);
}

static Flow yield_fields(Scene scene, const Phrase *yielder, Fields fields) {
    if (yielder->word != WORD_SEQUENCE)
        return yield_field(scene, yielder, fields.items);
    Flow flow = {0};
    FOR_EACH (operand, &yielder->operands) {
        bool has_field = !flow.is_open && flow.items.count < fields.count;
        flow = flow_append(scene.asdf, flow,
                           yield_field(scene, *operand, has_field ? &fields.items[flow.items.count] : NULL));
    }
    return flow;
}

static Flow yield_selected(Scene scene, const Phrase *yielder) {
    const Asdf *asdf = scene.asdf;
    KindSet owners = {0};
    Flow selected = FLOW_NEVER;
    for (uint32_t kind = DATUM_TRUE; kind < asdf->data.count; kind++)
        FOR_EACH (field, &asdf->data.items[kind]->fields)
            if (field->selector == yielder->name) {
                owners = kind_set_union(owners, kind_set_of(kind));
                selected = flow_either(asdf, selected, flow_of_sort(asdf, field->sort, &field->type));
            }
    Flow whole = yield(scene, yielder->operands.items[0]);
    return gets(scene, yielder, whole, flow_of_kinds(asdf, owners)) ? selected : FLOW_NEVER;
}

static Flow yield_the(Scene scene, const Phrase *yielder) {
    Flow found = yield(scene, yielder->operands.items[0]);
    Flow sort = flow_of_sort(scene.asdf, yielder->sort, NULL);
    if (!gets(scene, yielder, found, sort))
        return FLOW_NEVER;
    if (sort.is_open)
        return found;
    if (found.items.count) {
        Item *item = sort.items.items;
        *item =
            (Item){kind_set_intersection(item->kinds, found.items.items[0].kinds), found.items.items[0].type};
    }
    return sort;
}

static Flow yield_by_index(Scene scene, const Phrase *yielder) {
    const Asdf *asdf = scene.asdf;
    Flow data = yield(scene, yielder->operands.items[0]);
    if (!data.is_open && data.items.count < yielder->number) {
        if (scene.leniency != FORGIVES_ALL)
            ASDF_FAULT(asdf, yielder->span, "%s at least %u %s, but here it gets %s",
                       reason_of(asdf, yielder, "needs"), yielder->number,
                       yielder->number == 1 ? "datum" : "data", flow_show(asdf, data));
        return FLOW_NEVER;
    }
    if (yielder->word == WORD_DROP || data.is_never)
        return without_first(data, yielder->number);
    if (data.items.count < yielder->number)
        return flow_of_letters(asdf, "v");
    return (Flow){.items = {&data.items.items[yielder->number - 1], 1, 1}};
}

static Flow yield_union(Scene scene, const Phrase *yielder) {
    Flow data = yield(scene, yielder->operands.items[0]);
    Flow one = flow_of_letters(scene.asdf, "B"), all = {0};
    for (uint32_t i = 0; i < data.items.count; i++)
        VECTOR_PUSH(scene.asdf->arena, &all.items, one.items.items[0]);
    return gets(scene, yielder, data, all) ? one : FLOW_NEVER;
}

static Flow yield(Scene scene, const Phrase *yielder) {
    const Asdf *asdf = scene.asdf;
    Phrase *const *operands = yielder->operands.items;
    context_guard_depth(asdf->context, yielder->span);
    switch (yielder->word) {
    case WORD_IT:
    case WORD_OMITTED: return scene.given;
    case WORD_SEQUENCE: return yield_fields(scene, yielder, (Fields){0});
    case WORD_WRITTEN: {
        const Piece *piece = yielder->pieces.items[0];
        return piece->repeat ? FLOW_UNKNOWN : flow_of_sort(asdf, piece->sort, NULL);
    }
    case WORD_THE: return yield_the(scene, yielder);
    case WORD_INDEX:
    case WORD_DROP: return yield_by_index(scene, yielder);
    case WORD_CONSTRUCT: {
        const Construct *construct = yielder->construct;
        return gets(scene, yielder, yield_fields(scene, operands[0], construct->fields),
                    flow_of_fields(asdf, &construct->fields))
                   ? flow_of_kinds(asdf, kind_set_of(construct->kind))
                   : FLOW_NEVER;
    }
    case WORD_SELECT: return yield_selected(scene, yielder);
    case WORD_OPERATE: return use_primitive(scene, yielder, yielder->primitive, yield(scene, operands[0]));
    case WORD_DEF: yield(forgiving(scene, FORGIVES_ALL), operands[0]); return flow_of_letters(asdf, "b");
    case WORD_DISJOINT_UNION: return yield_union(scene, yielder);
    case WORD_CLOSURE:
    case WORD_AS_DATUM: return yield_action(scene, yielder, NULL);
    case WORD_COMBINED:
        FOR_EACH (operand, &operands[0]->operands)
            gets(scene, operands[0], yield(scene, *operand), flow_of_letters(asdf, "A"));
        return flow_of_letters(asdf, "A");
    default: return use_plain_word(scene, yielder);
    }
}

void asdf_check_flow(const Asdf *asdf, const Equation *equation) {
    const SemanticFunction *function = equation->function;
    const char *reason = string_format(asdf->arena, "`%s` must give", function->name->string);
    perform((Scene){asdf, flow_of_type(asdf, function->type.using), FORGIVES_NOTHING}, equation->action,
            demand_of_type(asdf, function->type.giving, reason));
}
