// Making, comparing and describing data.
#include <ctype.h>

#include "action/perform/performer.h"

static inline Object *object_from_held(Performer *performer, Kind kind, uint32_t count) {
    Heap *heap = &performer->runtime.heap;
    Object *object = count < LARGE_OBJECT_WORDS - 1 && heap_has_room(heap, 1 + count)
                         ? heap_bump(heap, kind, count, 0)
                         : heap_allocate(&performer->runtime, kind, count, 0);
    while (count)
        object->fields[--count] = release(performer);
    return object;
}

Value datum_from_held(Performer *performer, uint32_t kind, uint32_t count) {
    if (!count)
        return datum_constant(performer, kind);
    Object *object = object_from_held(performer, KIND_FRAME, count);
    object->info |= OBJECT_EXTRA(kind);
    return (Value)object + TAG_FRAME;
}

Value datum_of_one(Performer *performer, uint32_t kind, Value field) {
    hold(performer, field);
    return datum_from_held(performer, kind, 1);
}

Value datum_of_two(Performer *performer, uint32_t kind, Value first, Value second) {
    hold(performer, first);
    hold(performer, second);
    return datum_from_held(performer, kind, 2);
}

Value sequence_from_held(Performer *performer, uint32_t count) {
    if (count < 2)
        return count ? release(performer) : VALUE_EMPTY;
    return (Value)object_from_held(performer, KIND_CELL, count) + TAG_OBJECT;
}

Value sequence_of_fields(Performer *performer, Value datum) {
    for (uint32_t i = 0; i < size_of(datum); i++)
        hold(performer, fields_of(datum)[i]);
    return sequence_from_held(performer, size_of(datum));
}

Value sequence_from(Performer *performer, Value sequence, uint32_t from) {
    return sequence_from_held(performer, hold_each(performer, sequence, from));
}

Value sequence_join(Performer *performer, Value first, Value second) {
    if (second == VALUE_EMPTY)
        return first;
    uint32_t count = hold_each(performer, first, 0);
    return sequence_from_held(performer, count + hold_each(performer, second, 0));
}

// Compares all but the parts, and holds those in pairs.
static bool are_alike(Performer *performer, Value a, Value b) {
    if (!value_is_pointer(a) || !value_is_pointer(b))
        return a == b;
    if (value_kind(a) != value_kind(b) || object_extra(value_object(a)) != object_extra(value_object(b)))
        return false;
    if (!results_are_many(a))
        switch (datum_kind(a)) {
        case DATUM_INTEGER:
        case DATUM_FLOAT:
        case DATUM_STRING:
            return size_of(a) == size_of(b) && !memcmp(string_bytes(a), string_bytes(b), size_of(a));
        case DATUM_CELL:
        case DATUM_ARRAY:
        case DATUM_FOREIGN: return a == b;
        case DATUM_ACTION:
        case DATUM_BINDINGS: return false;
        default: break;
        }
    if (size_of(a) != size_of(b))
        return false;
    for (uint32_t i = size_of(a); i--;) {
        hold(performer, fields_of(a)[i]);
        hold(performer, fields_of(b)[i]);
    }
    return true;
}

bool data_are_equal(Performer *performer, Value a, Value b) {
    uint32_t floor = performer->held.count;
    bool equal = are_alike(performer, a, b);
    while (equal && performer->held.count > floor) {
        Value part = release(performer);
        equal = are_alike(performer, release(performer), part);
    }
    performer->held.count = floor;
    return equal;
}

static Value string_of_name(Performer *performer, const Symbol *name) {
    return string_from_bytes(&performer->runtime, name->string, name->length);
}

static Value describe_whole(Performer *performer, Value datum) {
    uint32_t kind = datum_kind(datum);
    if (kind == DATUM_INTEGER || kind == DATUM_FLOAT)
        return primitive_number_to_string(&performer->runtime, datum, value_from_integer(10), 0);
    if (kind == DATUM_STRING)
        return datum;
    if (kind == DATUM_TOKEN)
        return primitive_symbol_to_string(&performer->runtime, datum, 0, 0);
    if (kind >= DATUM_TRUE)
        return string_of_name(performer, performer->signature->constructors.items[kind]->name);
    Value name = string_of_name(performer, performer->signature->sorts.items[kind]->name);
    *string_bytes(name) = (unsigned char)tolower(*string_bytes(name));
    return name;
}

static bool is_described_by_first_field(const Performer *performer, Value datum) {
    uint32_t kind = datum_kind(datum);
    return kind == DATUM_TAGGED || (kind >= DATUM_FIRST_DECLARED && size_of(datum) &&
                                    !performer->signature->constructors.items[kind]->is_variadic);
}

Value datum_describe(Performer *performer, Value datum) {
    Runtime *runtime = &performer->runtime;
    uint32_t contents = 0;
    for (; is_described_by_first_field(performer, datum); datum = fields_of(datum)[0])
        if (datum_is(datum, DATUM_TAGGED) && datum_kind(fields_of(datum)[TAGGED_CONTENT]) == DATUM_STRING) {
            hold(performer, fields_of(datum)[TAGGED_CONTENT]);
            contents++;
        }
    Value text = describe_whole(performer, sequence_at(datum, 0));
    for (; contents; contents--) {
        hold(performer, text);
        Value separator = string_from_bytes(runtime, ": ", 2);
        text = primitive_string_concat(runtime, release(performer), separator, 0);
        text = primitive_string_concat(runtime, text, release(performer), 0);
    }
    return text;
}
