// Yielders. One is undefined if any of its operands is, but for `def`.
#include <stdlib.h>

#include "action/perform/performer.h"
#include "runtime/constants.h"

static Value new_constant(Performer *performer, Kind kind, const void *bytes, size_t length) {
    return constant_from_bytes(arena_allocate(performer->arena, constant_size(length)), kind, bytes, length);
}

const Value *performer_token_names(Performer *performer) {
    const SymbolTable *symbols = &performer->context->symbols;
    Value *names = ARENA_ARRAY(performer->arena, Value, symbols->count);
    for (uint32_t i = 0; i < symbols->by_hash.capacity; i++)
        for (const Symbol *name = symbols->by_hash.entries[i].pointer; name; name = name->same_hash)
            names[name->id] = new_constant(performer, KIND_STRING, name->string, name->length);
    return names;
}

static Value literal(Performer *performer, const Action *yielder) {
    const Symbol *text = yielder->symbol;
    MapEntry *entry = map_entry(performer->arena, &performer->literals, map_pair(yielder->form, text->id));
    if (entry->number)
        return entry->number;
    if (yielder->form == ACTION_STRING)
        return entry->number = new_constant(performer, KIND_STRING, text->string, text->length);
    if (yielder->form == ACTION_FLOAT)
        return entry->number =
                   new_constant(performer, KIND_FLOAT, &(double){strtod(text->string, NULL)}, sizeof(double));
    if (symbol_is(text, "0"))
        return value_from_integer(0);
    Runtime *runtime = &performer->runtime;
    Value numeral = string_from_bytes(runtime, text->string, text->length);
    Value integer = primitive_string_to_number(runtime, numeral, value_from_integer(10), 0);
    // A big one is in the heap, so it is made each time.
    return value_is_integer(integer) ? entry->number = integer : integer;
}

static Value token_of(const Symbol *name) {
    return VALUE_IMMEDIATE(KIND_SYMBOL, name->id);
}

static inline bool has_sort(Value sequence, const DataSort *sort) {
    return is_one_datum(sequence) && kind_set_has(sort->kinds, datum_kind(sequence));
}

static Value construct(Performer *performer, uint32_t kind, Value fields) {
    const DataConstructor *constructor = performer->signature->constructors.items[kind];
    if (constructor->is_variadic)
        return datum_of_one(performer, kind, fields);
    if (sequence_count(fields) != constructor->fields.count)
        return UNDEFINED;
    for (uint32_t i = 0; i < constructor->fields.count; i++)
        if (!has_sort(sequence_at(fields, i), constructor->fields.items[i].sort))
            return UNDEFINED;
    return datum_from_held(performer, kind, hold_each(performer, fields, 0));
}

static Value select_field(Performer *performer, const Symbol *selector, Value datum) {
    if (!value_is_frame(datum))
        return UNDEFINED;
    const DataConstructor *constructor = performer->signature->constructors.items[datum_kind(datum)];
    int index = data_field_index(constructor, selector);
    return index < 0 ? UNDEFINED : fields_of(datum)[index];
}

static Value datum_at(Value sequence, int64_t index) {
    return index >= 0 && index < sequence_count(sequence) ? sequence_at(sequence, (uint32_t)index)
                                                          : UNDEFINED;
}

static Value constructor_func(Performer *performer, const Action *maker, Value key) {
    return datum_of_one(performer, DATUM_FUNC, datum_of_two(performer, DATUM_ACTION, (Value)maker, key));
}

static Value invert(Performer *performer, Value func, Value datum) {
    if (!datum_is(func, DATUM_FUNC) || !datum_is(datum, DATUM_TAGGED))
        return UNDEFINED;
    const Value *action = fields_of(fields_of(func)[0]);
    if (((const Action *)action[ACTION_MAKER])->form == ACTION_ABSTRACT ||
        !data_are_equal(performer, action[ACTION_CLOSED_OVER], fields_of(datum)[TAGGED_KEY]))
        return UNDEFINED;
    return fields_of(datum)[TAGGED_CONTENT];
}

Value performer_call(Performer *performer, Primitive primitive, Value arguments) {
    const PrimitiveInfo *info = &PRIMITIVES[primitive];
    uint32_t count = sequence_count(arguments);
    // No datum counts as a data frame.
    if (count != strlen(info->parameters) || *info->parameters == 'f')
        return UNDEFINED;
    Value checked[PRIMITIVE_MOST_PARAMETERS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        checked[i] = sequence_at(arguments, i);
        Kinds kinds = kinds_from_letter(info->parameters[i]);
        if (!(KINDS(value_kind(checked[i])) & kinds))
            fault_kind(&performer->runtime, kinds, checked[i]);
    }
    Value result = primitive_call(&performer->runtime, primitive, checked);
    if (!*info->result)
        return VALUE_EMPTY;
    return result == VALUE_NULL ? UNDEFINED : result;
}

static Value yield_sequence(Performer *performer, const Action *yielder) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < yielder->count; i++) {
        Value part = performer_yield(performer, yielder->operands[i]);
        if (part == UNDEFINED) {
            performer->held.count -= count;
            return UNDEFINED;
        }
        count += hold_each(performer, part, 0);
    }
    return sequence_from_held(performer, count);
}

static Value yield_from_two(Performer *performer, const Action *yielder, Value first) {
    hold(performer, first);
    Value second = performer_yield(performer, yielder->operands[1]);
    first = release(performer);
    if (yielder->form == ACTION_NTH)
        return value_is_integer(first) ? datum_at(second, value_integer(first)) : UNDEFINED;
    if (!is_one_datum(first) || !is_one_datum(second))
        return UNDEFINED;
    switch (yielder->form) {
    case ACTION_EQUAL: return datum_boolean(performer, data_are_equal(performer, first, second));
    case ACTION_BINDING: return binding_list_of_one(performer, first, second);
    case ACTION_TAG: return datum_of_two(performer, DATUM_TAGGED, first, second);
    default: return invert(performer, first, second);
    }
}

static Value yield_from(Performer *performer, const Action *yielder, Value data) {
    switch (yielder->form) {
    case ACTION_CONSTRUCT: return construct(performer, yielder->kind, data);
    case ACTION_SELECT: return select_field(performer, yielder->symbol, data);
    case ACTION_THE: return has_sort(data, yielder->sort) ? data : UNDEFINED;
    case ACTION_INDEX: return datum_at(data, (int64_t)yielder->number - 1);
    case ACTION_DROP:
        return yielder->number <= sequence_count(data) ? sequence_from(performer, data, yielder->number)
                                                       : UNDEFINED;
    case ACTION_COUNT: return value_from_integer(sequence_count(data));
    case ACTION_LENGTH: return datum_is(data, DATUM_ARRAY) ? value_from_integer(size_of(data)) : UNDEFINED;
    case ACTION_NOT:
        return datum_is(data, DATUM_TRUE) || datum_is(data, DATUM_FALSE)
                   ? datum_boolean(performer, datum_is(data, DATUM_FALSE))
                   : UNDEFINED;
    case ACTION_OPERATE: return performer_call(performer, yielder->primitive, data);
    case ACTION_DESCRIBE: return is_one_datum(data) ? datum_describe(performer, data) : UNDEFINED;
    case ACTION_BOUND_TO:
        return datum_is_token(data) ? binding_list_find(performer, performer->setting.bindings, data)
                                    : UNDEFINED;
    case ACTION_DISJOINT_UNION: return binding_list_disjoint_union(performer, data);
    case ACTION_ABSTRACT:
        return datum_is(data, DATUM_BINDINGS) ? datum_of_two(performer, DATUM_ACTION, (Value)yielder, data)
                                              : UNDEFINED;
    case ACTION_CONSTRUCTOR:
        return is_one_datum(data) ? constructor_func(performer, yielder, data) : UNDEFINED;
    default: return yield_from_two(performer, yielder, data);
    }
}

static Value yield_compound(Performer *performer, const Action *yielder) {
    context_guard_depth(performer->context, yielder->span);
    switch (yielder->form) {
    case ACTION_SEQUENCE: return yield_sequence(performer, yielder);
    case ACTION_INTEGER:
    case ACTION_FLOAT:
    case ACTION_STRING: return literal(performer, yielder);
    case ACTION_NO_BINDINGS: return datum_constant(performer, DATUM_BINDINGS);
    case ACTION_CURRENT_BINDINGS: return performer->setting.bindings;
    case ACTION_FLAT_CONSTRUCTOR:
        return constructor_func(
            performer, yielder,
            sequence_join(performer, token_of(yielder->symbol), value_from_integer(yielder->number)));
    default: break;
    }
    Value data = performer_yield(performer, yielder->operands[yielder->form == ACTION_ABSTRACT]);
    if (yielder->form == ACTION_DEF)
        return datum_boolean(performer, data != UNDEFINED);
    return data == UNDEFINED ? UNDEFINED : yield_from(performer, yielder, data);
}

Value performer_yield(Performer *performer, const Action *yielder) {
    if (yielder->form == ACTION_IT)
        return performer->setting.given;
    if (yielder->form == ACTION_TOKEN)
        return token_of(yielder->symbol);
    return yield_compound(performer, yielder);
}
