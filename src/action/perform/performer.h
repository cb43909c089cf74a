// The performer's state, and how it holds data.
//
// Numbers, strings and foreign data are the runtime's own values, and a token is its symbol. Every other
// datum is a frame that has its DatumKind in OBJECT_EXTRA. A sequence of data is one value too: VALUE_EMPTY,
// or its only datum, or a KIND_CELL of them all. A field that is `Data` holds one of those.
#pragma once

#include "action/action.h"
#include "runtime/frames.h"
#include "runtime/primitives.h"

// What a yielder yields when it is undefined.
#define UNDEFINED VALUE_ABSENT

// The fields of the built-in kinds. An action's maker is the yielder that made it. The key of
// `constructor(token, n)` is the sequence of both, so no datum equals it.
enum { BINDINGS_TOKEN, BINDINGS_DATUM, BINDINGS_REST };
enum { ACTION_MAKER, ACTION_CLOSED_OVER };
enum { TAGGED_KEY, TAGGED_CONTENT };

// What an action is performed with.
typedef struct Setting {
    Value given;
    Value bindings;
    const Action *unfolding; // the nearest one around it
    const Action *caught;    // what threw the data that the nearest handler around it was given
    const Action *call;      // the innermost `apply` in progress that is not in a prelude
} Setting;

// A combinator that waits for an operand to end.
typedef struct Pending {
    const Action *action;
    uint32_t operand;
    Setting setting; // for the second operand, `given` is what the first gave
} Pending;

typedef struct RememberedLookup {
    Value from;
    Value token;
    Value found;
    size_t era;
} RememberedLookup;

enum { REMEMBERED_LOOKUPS = 4096 };

typedef struct Performer {
    Runtime runtime;
    Context *context;
    Arena *arena;
    const DataSignature *signature;

    const Action *action; // being performed
    Setting setting;
    Value outcome; // the data that the last action gave or threw
    const Action *thrower;
    Pending *stack;
    size_t depth;
    VECTOR(Value) held; // roots, for data that are being put together

    Object *constants; // of each kind, the datum without fields
    Map literals;

    VECTOR(uint64_t) token_marks; // by the number of a token: the last walk over bindings that met it
    uint64_t walk;
    RememberedLookup lookups[REMEMBERED_LOOKUPS];
    size_t era; // ends when bindings in old space move or change
} Performer;

// Of a datum or a sequence.
static inline Value *fields_of(Value value) {
    return value_object(value)->fields;
}

static inline uint32_t size_of(Value value) {
    return object_size(value_object(value));
}

// Not for the kinds that are the runtime's own. Any value may be asked.
static inline bool datum_is(Value value, uint32_t kind) {
    return value_is_frame(value) && object_extra(value_frame(value)) == kind;
}

static inline bool datum_is_token(Value value) {
    return value_is(value, KINDS(KIND_SYMBOL));
}

static inline uint32_t datum_kind(Value datum) {
    if (value_is_frame(datum))
        return object_extra(value_frame(datum));
    switch (value_kind(datum)) {
    case KIND_INTEGER:
    case KIND_BIG: return DATUM_INTEGER;
    case KIND_FLOAT: return DATUM_FLOAT;
    case KIND_STRING: return DATUM_STRING;
    case KIND_SYMBOL: return DATUM_TOKEN;
    default: return DATUM_FOREIGN;
    }
}

static inline Value datum_constant(Performer *performer, uint32_t kind) {
    return (Value)&performer->constants[kind] + TAG_FRAME;
}

static inline Value datum_boolean(Performer *performer, bool truth) {
    return datum_constant(performer, truth ? DATUM_TRUE : DATUM_FALSE);
}

// These two take UNDEFINED for a sequence without data.
static inline uint32_t sequence_count(Value sequence) {
    return results_are_many(sequence) ? size_of(sequence) : sequence != VALUE_EMPTY && sequence != UNDEFINED;
}

static inline bool is_one_datum(Value sequence) {
    return sequence_count(sequence) == 1;
}

static inline Value sequence_at(Value sequence, uint32_t index) {
    return results_are_many(sequence) ? fields_of(sequence)[index] : sequence;
}

// Any allocation may move a value that is not held. What makes an object takes the last `count` held values.

static inline void hold(Performer *performer, Value value) {
    VECTOR_PUSH(performer->arena, &performer->held, value);
}

static inline Value release(Performer *performer) {
    return VECTOR_POP(&performer->held);
}

// Holds the data from an index on, and returns how many they are.
static inline uint32_t hold_each(Performer *performer, Value sequence, uint32_t from) {
    uint32_t count = sequence_count(sequence);
    for (uint32_t i = from; i < count; i++)
        hold(performer, sequence_at(sequence, i));
    return count - from;
}

// datum.c
Value datum_from_held(Performer *performer, uint32_t kind, uint32_t count);
Value datum_of_one(Performer *performer, uint32_t kind, Value field);
Value datum_of_two(Performer *performer, uint32_t kind, Value first, Value second);
Value sequence_from_held(Performer *performer, uint32_t count);
Value sequence_of_fields(Performer *performer, Value datum);
Value sequence_from(Performer *performer, Value sequence, uint32_t from);
Value sequence_join(Performer *performer, Value first, Value second);
// Of two data, or two sequences.
bool data_are_equal(Performer *performer, Value a, Value b);
Value datum_describe(Performer *performer, Value datum);

// bindings.c
// UNDEFINED unless it is given a token and a datum.
Value binding_list_of_one(Performer *performer, Value token, Value datum);
Value binding_list_find(Performer *performer, Value bindings, Value token);
Value binding_list_over(Performer *performer, Value upper, Value lower);
Value binding_list_disjoint_union(Performer *performer, Value sequence);
// For `recursively`: the same bindings as `outer`, until more are tied into them.
Value binding_list_knot(Performer *performer, Value outer);
void binding_list_tie(Performer *performer, Value knot, Value more);

// yield.c
// For Engine.names: the number of a token that is spelt out is the id of its Symbol.
const Value *performer_token_names(Performer *performer);
// A sequence, or UNDEFINED.
Value performer_yield(Performer *performer, const Action *yielder);
Value performer_call(Performer *performer, Primitive primitive, Value arguments);
