// What the two halves of the action generator share. It aims each piece at a type, and misses now and then.
#pragma once

#include "action/action.h"
#include "base/random.h"

typedef enum Type {
    TYPE_INTEGER,
    TYPE_BOOLEAN,
    TYPE_STRING,
    TYPE_FLOAT,
    TYPE_TOKEN,
    TYPE_CELL,     // of an integer
    TYPE_ARRAY,    // of integers
    TYPE_TUPLE,    // of an integer and any datum
    TYPE_BOX,      // box(integer, any datum)
    TYPE_TAGGED,   // with any content
    TYPE_MAKER,    // a func that tags
    TYPE_ACTION,   // from an integer to an integer
    TYPE_HIGHER,   // a func from a tuple of a TYPE_ACTION in a func and an integer, to a TYPE_ACTION
    TYPE_ODD,      // an action from any data to any data
    TYPE_BINDINGS, // of the integer's token, and maybe more
    TYPE_ANY,
    TYPE_COUNT
} Type;

// Each type has a token, and this is a set of those.
typedef uint32_t Tokens;

enum { LONGEST_SHAPE = 3, VARYING = -1 };

typedef struct Shape {
    int count; // or VARYING
    Type types[LONGEST_SHAPE];
} Shape;

typedef struct Loop {
    Shape given, gives;
} Loop;

typedef struct Place {
    Shape given;
    Tokens bound;
    const Loop *loop; // NULL if there is none to unfold
    bool in_handler;
    int depth; // that is left
} Place;

enum { KIND_BOX = DATUM_FIRST_DECLARED, KIND_BAG, KIND_NOTHING };

typedef struct Writer {
    Context *context;
    DataSignature *signature;
    Random random;
    uint32_t source;
    uint32_t nodes;
    uint32_t slips;      // in a thousand
    uint32_t types;      // a set: those that this program is mostly about
    bool failure_throws; // at every `apply` of a function, as in most languages
} Writer;

Action *write_node(Writer *writer, ActionForm form, const Action *const *operands, uint32_t count);

#define NODE(form, ...)                                                          \
    write_node(writer, ACTION_##form, (const Action *[]){NULL, __VA_ARGS__} + 1, \
               COUNT_OF(((const Action *[]){NULL, __VA_ARGS__})) - 1)

static inline uint32_t pick(Writer *writer, uint32_t limit) {
    return random_below(&writer->random, limit);
}

static inline Shape one(Type type) {
    return (Shape){1, {type}};
}

static inline Place deeper(Place place) {
    place.depth--;
    return place;
}

Type write_type(Writer *writer);
const Action *write_spelt(Writer *writer, ActionForm form, const char *text);
const Action *write_integer(Writer *writer, int number);
const Action *write_token(Writer *writer, Type type);
const Action *write_numbered(Writer *writer, ActionForm form, uint32_t number, const Action *operand);
const Action *write_primitive(Writer *writer, ActionForm form, Primitive primitive, const Action *operand);
const Action *write_select(Writer *writer, const char *selector, const Action *operand);
const Action *write_less(Writer *writer, const Action *a, const Action *b);
const Action *write_datum(Writer *writer, Place place, Type type);
const Action *write_data(Writer *writer, Place place, Shape shape);
// Of TYPE_ACTION or TYPE_HIGHER, and not looked up.
const Action *write_random_function(Writer *writer, Place place, Type type);
// The body of an action as a datum.
const Action *write_body(Writer *writer, Place place, Shape gives);
