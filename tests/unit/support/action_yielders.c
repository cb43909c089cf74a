#include "action_writer.h"

Type write_type(Writer *writer) {
    Type type = pick(writer, TYPE_COUNT);
    return writer->types >> type & 1 ? type : TYPE_INTEGER;
}

static Action *with_symbol(Writer *writer, Action *node, const char *text) {
    node->symbol = context_symbol(writer->context, text);
    return node;
}

const Action *write_spelt(Writer *writer, ActionForm form, const char *text) {
    return with_symbol(writer, write_node(writer, form, NULL, 0), text);
}

const Action *write_integer(Writer *writer, int number) {
    return write_spelt(writer, ACTION_INTEGER, string_format(writer->context->arena, "%d", number));
}

const Action *write_token(Writer *writer, Type type) {
    return write_spelt(writer, ACTION_TOKEN, (char[]){(char)('a' + type), '\0'});
}

const Action *write_numbered(Writer *writer, ActionForm form, uint32_t number, const Action *operand) {
    Action *node = write_node(writer, form, &operand, 1);
    node->number = number;
    return node;
}

const Action *write_primitive(Writer *writer, ActionForm form, Primitive primitive, const Action *operand) {
    return write_numbered(writer, form, primitive, operand);
}

static const Action *operate(Writer *writer, Primitive primitive, const Action *a, const Action *b) {
    return write_primitive(writer, ACTION_OPERATE, primitive, NODE(SEQUENCE, a, b));
}

const Action *write_less(Writer *writer, const Action *a, const Action *b) {
    return NODE(NOT, NODE(EQUAL, operate(writer, PRIMITIVE_number_less, a, b), write_integer(writer, 0)));
}

static const Action *the(Writer *writer, Type type, const Action *operand) {
    static const char *const SORTS[TYPE_COUNT] = {
        "Integer", "Boolean", "String", "Float",  "Token", "Cell",   "Array",    "Tuple",
        "Box",     "Tagged",  "Func",   "Action", "Func",  "Action", "Bindings", "Datum"};
    Action *node = NODE(THE, operand);
    node->sort = data_sort_named(writer->signature, context_symbol(writer->context, SORTS[type]));
    return node;
}

const Action *write_select(Writer *writer, const char *selector, const Action *operand) {
    return with_symbol(writer, NODE(SELECT, operand), selector);
}

static const Action *construct(Writer *writer, uint32_t kind, const Action *fields) {
    return write_numbered(writer, ACTION_CONSTRUCT, kind, fields);
}

#define ONE_OF(...) ((const char *[]){__VA_ARGS__}[pick(writer, COUNT_OF(((const char *[]){__VA_ARGS__})))])
#define DATUM(type) write_datum(writer, deeper(place), TYPE_##type)
#define ANY_DATA write_data(writer, deeper(place), (Shape){.count = VARYING})

// A wrong kind for a primitive is a fault, which ends the run, so operands are checked first.
#define CHECKED(type) the(writer, TYPE_##type, DATUM(type))

static const Action *integer(Writer *writer, Place place) {
    switch (place.depth > 0 ? pick(writer, 12) : 12 + pick(writer, 20)) {
    case 0:
    case 1: return operate(writer, PRIMITIVE_number_add, CHECKED(INTEGER), CHECKED(INTEGER));
    case 2: return operate(writer, PRIMITIVE_number_subtract, CHECKED(INTEGER), CHECKED(INTEGER));
    case 3: return operate(writer, PRIMITIVE_number_multiply, CHECKED(INTEGER), write_integer(writer, 3));
    case 4: return NODE(COUNT, ANY_DATA);
    case 5: return write_select(writer, "first", DATUM(BOX));
    case 6: return write_numbered(writer, ACTION_INDEX, 1, write_select(writer, "components", DATUM(TUPLE)));
    case 7: return write_primitive(writer, ACTION_OPERATE, PRIMITIVE_string_length, CHECKED(STRING));
    case 8: return place.bound >> TYPE_ARRAY & 1 ? NODE(LENGTH, DATUM(ARRAY)) : NODE(COUNT, NODE(IT));
    case 12:
        return write_spelt(writer, ACTION_INTEGER, ONE_OF("4611686018427387903", "-99999999999999999999"));
    default: return write_integer(writer, (int)pick(writer, 5) - 1);
    }
}

static const Action *boolean(Writer *writer, Place place) {
    Type type = write_type(writer);
    switch (place.depth > 0 ? pick(writer, 6) : 0) {
    case 0: return construct(writer, DATUM_TRUE + pick(writer, 2), NODE(SEQUENCE));
    case 1: return NODE(NOT, DATUM(BOOLEAN));
    case 2: return NODE(DEF, the(writer, type, DATUM(ANY)));
    case 3: return write_less(writer, CHECKED(INTEGER), CHECKED(INTEGER));
    default:
        return NODE(EQUAL, write_datum(writer, deeper(place), type),
                    write_datum(writer, deeper(place), type));
    }
}

static const Action *string(Writer *writer, Place place) {
    const Action *text = write_spelt(writer, ACTION_STRING, ONE_OF("", "a", "word"));
    switch (place.depth > 0 ? pick(writer, 3) : 0) {
    case 0: return text;
    case 1: return operate(writer, PRIMITIVE_string_concat, CHECKED(STRING), text);
    default: return NODE(DESCRIBE, DATUM(ANY));
    }
}

static const Action *maker(Writer *writer, Place place) {
    if (!pick(writer, 3))
        return NODE(CONSTRUCTOR, pick(writer, 2) ? DATUM(ANY) : write_spelt(writer, ACTION_TOKEN, "key"));
    uint32_t fields = 1 + pick(writer, 2);
    Action *flat = with_symbol(writer, NODE(FLAT_CONSTRUCTOR), fields == 2 ? "pair" : ONE_OF("some", "key"));
    flat->number = fields;
    return flat;
}

static const Action *abstraction(Writer *writer, Place place, Shape shape) {
    Place inner = {.given = shape, .bound = place.bound, .depth = place.depth};
    const Action *bindings = NODE(CURRENT_BINDINGS);
    if (!pick(writer, 8)) {
        inner.bound = writer->types & 1U << TYPE_BINDINGS ? 1U << TYPE_INTEGER : 0;
        bindings = inner.bound ? DATUM(BINDINGS) : NODE(NO_BINDINGS);
    }
    return NODE(ABSTRACT, write_body(writer, deeper(inner), shape), bindings);
}

// `first else second`, of two actions as data.
static const Action *alternatives(Writer *writer, const Action *first, const Action *second) {
    const Action *parts[] = {first, second};
    const Action *applied[COUNT_OF(parts)];
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        const char *token = i ? "2" : "1";
        parts[i] = NODE(BINDING, write_spelt(writer, ACTION_TOKEN, token), parts[i]);
        applied[i] =
            NODE(APPLY, NODE(SEQUENCE, NODE(BOUND_TO, write_spelt(writer, ACTION_TOKEN, token)), NODE(IT)));
    }
    return NODE(ABSTRACT, NODE(ELSE, applied[0], applied[1]),
                NODE(DISJOINT_UNION, NODE(SEQUENCE, parts[0], parts[1])));
}

const Action *write_random_function(Writer *writer, Place place, Type type) {
    if (type == TYPE_ACTION)
        return place.depth > 0 && !pick(writer, 4) ? alternatives(writer, DATUM(ACTION), DATUM(ACTION))
                                                   : abstraction(writer, place, one(TYPE_INTEGER));
    const Action *func = write_select(writer, "action", write_numbered(writer, ACTION_INDEX, 1, NODE(IT)));
    const Action *parts =
        NODE(THEN, NODE(GIVE, write_select(writer, "components", NODE(IT))),
             NODE(GIVE, NODE(SEQUENCE, func, write_numbered(writer, ACTION_INDEX, 2, NODE(IT)))));
    Place inner = {{2, {TYPE_ACTION, TYPE_INTEGER}}, place.bound, .depth = place.depth - 1};
    const Action *body = NODE(THEN, parts, write_body(writer, inner, one(TYPE_ACTION)));
    return construct(writer, DATUM_FUNC, NODE(ABSTRACT, body, NODE(CURRENT_BINDINGS)));
}

static const Action *bindings(Writer *writer, Place place) {
    if (place.bound >> TYPE_INTEGER & 1 && !pick(writer, 4))
        return NODE(CURRENT_BINDINGS);
    const Action *first = NODE(BINDING, write_token(writer, TYPE_INTEGER), DATUM(INTEGER));
    if (place.depth <= 0 || pick(writer, 2))
        return first;
    Type type = write_type(writer);
    const Action *second = NODE(BINDING, write_token(writer, type), write_datum(writer, deeper(place), type));
    return NODE(DISJOINT_UNION, NODE(SEQUENCE, first, second));
}

static const Action *any_datum(Writer *writer, Place place) {
    switch (place.depth > 0 ? pick(writer, 14) : 0) {
    case 0: return pick(writer, 2) ? construct(writer, KIND_NOTHING, NODE(SEQUENCE)) : DATUM(INTEGER);
    case 1: return write_select(writer, "second", DATUM(BOX));
    case 2: return NODE(INVERT, DATUM(MAKER), DATUM(TAGGED));
    case 3: return NODE(NTH, DATUM(INTEGER), ANY_DATA);
    case 4: return construct(writer, pick(writer, 2) ? KIND_BAG : DATUM_TUPLE, ANY_DATA);
    case 5: return write_numbered(writer, ACTION_INDEX, 1 + pick(writer, 2), NODE(IT));
    case 6:
        return NODE(BOUND_TO, writer->types >> TYPE_TOKEN & 1 ? DATUM(TOKEN) : write_token(writer, TYPE_ANY));
    case 7: return construct(writer, DATUM_FUNC, DATUM(ACTION));
    default: return write_datum(writer, deeper(place), write_type(writer));
    }
}

static const Action *new_datum(Writer *writer, Place place, Type type) {
    switch (type) {
    case TYPE_INTEGER: return integer(writer, place);
    case TYPE_BOOLEAN: return boolean(writer, place);
    case TYPE_STRING: return string(writer, place);
    case TYPE_FLOAT:
        return place.depth > 0 && pick(writer, 2)
                   ? operate(writer, PRIMITIVE_number_add, CHECKED(FLOAT), CHECKED(INTEGER))
                   : write_spelt(writer, ACTION_FLOAT, ONE_OF("0.0", "-0.0", "1.0", "2.5"));
    case TYPE_TOKEN: return write_token(writer, write_type(writer));
    case TYPE_TUPLE: return construct(writer, DATUM_TUPLE, NODE(SEQUENCE, DATUM(INTEGER), DATUM(ANY)));
    case TYPE_BOX: return construct(writer, KIND_BOX, NODE(SEQUENCE, DATUM(INTEGER), DATUM(ANY)));
    case TYPE_TAGGED:
        return NODE(TAG, pick(writer, 3) ? write_spelt(writer, ACTION_TOKEN, "key") : DATUM(ANY), DATUM(ANY));
    case TYPE_MAKER: return maker(writer, place);
    case TYPE_ACTION:
    case TYPE_HIGHER: return write_random_function(writer, place, type);
    case TYPE_ODD:
        return pick(writer, 4) ? abstraction(writer, place, (Shape){.count = VARYING})
                               : write_select(writer, "action", DATUM(MAKER));
    case TYPE_BINDINGS: return bindings(writer, place);
    case TYPE_ANY: return any_datum(writer, place);
    default: return NODE(BOUND_TO, write_token(writer, type)); // only actions make cells and arrays
    }
}

const Action *write_datum(Writer *writer, Place place, Type type) {
    if (pick(writer, 1000) < writer->slips)
        return pick(writer, 4) ? write_datum(writer, place, write_type(writer)) : NODE(IT);
    for (int i = 0; i < place.given.count; i++)
        if ((place.given.types[i] == type || type == TYPE_ANY) && pick(writer, 5) < 2) {
            const Action *given = place.given.count == 1 && pick(writer, 2)
                                      ? NODE(IT)
                                      : write_numbered(writer, ACTION_INDEX, (uint32_t)i + 1, NODE(IT));
            return pick(writer, 2) ? the(writer, type, given) : given;
        }
    if (place.bound >> type & 1 && pick(writer, 2))
        return NODE(BOUND_TO, write_token(writer, type));
    return new_datum(writer, place, type);
}

const Action *write_data(Writer *writer, Place place, Shape shape) {
    if (shape.count == VARYING)
        switch (pick(writer, place.depth > 0 ? 7 : 2)) {
        case 0: return NODE(IT);
        case 1: return NODE(SEQUENCE);
        case 2: return write_numbered(writer, ACTION_DROP, 1, NODE(SEQUENCE, NODE(IT), DATUM(ANY)));
        case 3: return write_select(writer, "components", DATUM(TUPLE));
        case 4: return NODE(SEQUENCE, DATUM(ANY), ANY_DATA);
        case 5: return write_select(writer, "items", construct(writer, KIND_BAG, ANY_DATA));
        default: return DATUM(ANY);
        }
    const Action *parts[LONGEST_SHAPE] = {0};
    for (int i = 0; i < shape.count; i++)
        parts[i] = write_datum(writer, place, shape.types[i]);
    return shape.count == 1 ? parts[0] : write_node(writer, ACTION_SEQUENCE, parts, (uint32_t)shape.count);
}
