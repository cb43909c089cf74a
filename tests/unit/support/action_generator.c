#include "action_generator.h"

#include "action_writer.h"

enum { LINES = 1 << 14, STATUS_OUT_OF_INPUT = 9 };

#define NOTHING ((Shape){0})
#define ANYTHING ((Shape){.count = VARYING})

Action *write_node(Writer *writer, ActionForm form, const Action *const *operands, uint32_t count) {
    uint32_t line = writer->nodes++ % LINES;
    return action_new(writer->context->arena, form, (Span){writer->source, 2 * line, 2 * line + 1}, operands,
                      count);
}

static const Action *write_action(Writer *writer, Place place, Shape gives);

#define ACTION(gives) write_action(writer, deeper(place), gives)
#define DATUM(type) write_datum(writer, shallow(place), type)
#define SKIP NODE(GIVE, NODE(SEQUENCE))

static Place shallow(Place place) {
    place.depth = place.depth > 3 ? 3 : place.depth;
    return place;
}

static Place given(Place place, Shape shape) {
    place.given = shape;
    return place;
}

static Shape any_shape(Writer *writer) {
    static const int COUNTS[] = {0, 1, 1, 1, 1, 2, 2, 3, VARYING};
    Shape shape = {.count = COUNTS[pick(writer, COUNT_OF(COUNTS))]};
    for (int i = 0; i < shape.count; i++)
        shape.types[i] = write_type(writer);
    return shape;
}

static const Action *print(Writer *writer, const Action *string) {
    const Action *line = NODE(SEQUENCE, string, write_spelt(writer, ACTION_STRING, " "));
    return write_primitive(writer, ACTION_CALL, PRIMITIVE_write_string,
                           write_primitive(writer, ACTION_OPERATE, PRIMITIVE_string_concat, line));
}

static const Action *print_word(Writer *writer, const char *word) {
    return print(writer, write_spelt(writer, ACTION_STRING, word));
}

static const Action *print_given(Writer *writer) {
    const Action *action = print(writer, NODE(DESCRIBE, NODE(COUNT, NODE(IT))));
    for (uint32_t i = 1; i <= LONGEST_SHAPE; i++) {
        const Action *one_more =
            print(writer, NODE(DESCRIBE, write_numbered(writer, ACTION_INDEX, i, NODE(IT))));
        action = NODE(AND_THEN, action, NODE(CATCH, one_more, SKIP));
    }
    return action;
}

// Gives a number that no compiler can know.
static const Action *read_number(Writer *writer) {
    const Action *ended = NODE(MAYBE, NODE(CHECK, write_less(writer, NODE(IT), write_integer(writer, 0))));
    const Action *stop = NODE(EXIT, write_integer(writer, STATUS_OUT_OF_INPUT));
    return NODE(THEN, write_primitive(writer, ACTION_CALL, PRIMITIVE_read_byte, NODE(SEQUENCE)),
                NODE(ELSE, NODE(THEN, ended, stop), NODE(GIVE, NODE(IT))));
}

// Mostly the first. A failure of the one that is left of the `else` leads to the other.
static const Action *either(Writer *writer, const Action *first, const Action *second) {
    bool first_may_fail = pick(writer, 3);
    const Action *usual = write_less(writer, NODE(IT), write_integer(writer, 2));
    const Action *test = NODE(MAYBE, NODE(CHECK, first_may_fail ? NODE(NOT, usual) : usual));
    const Action *guard = NODE(THEN, NODE(THEN, read_number(writer), test), SKIP);
    return NODE(ELSE, NODE(AND_THEN, guard, first_may_fail ? second : first),
                first_may_fail ? first : second);
}

const Action *write_body(Writer *writer, Place place, Shape gives) {
    Type type = place.given.count > 0 ? place.given.types[0] : TYPE_ANY;
    const Action *first = write_numbered(writer, ACTION_INDEX, 1, NODE(IT));
    const Action *parameter = NODE(FURTHERMORE, NODE(BIND, NODE(SEQUENCE, write_token(writer, type), first)));
    const Action *base = NODE(GIVE, write_data(writer, (Place){.given = place.given, .depth = -1}, gives));
    place.bound |= place.given.count > 0 ? 1U << type : 0;
    const Action *body = place.depth < 0 ? base : either(writer, ACTION(gives), base);
    return place.given.count > 0 ? NODE(SCOPE, parameter, body) : body;
}

static const Action *bind(Writer *writer, Place place, Type type) {
    return NODE(THEN, ACTION(one(type)), NODE(BIND, NODE(SEQUENCE, write_token(writer, type), NODE(IT))));
}

// One or two that see each other.
static const Action *functions(Writer *writer, Place place, Tokens *bound) {
    *bound = 1U << TYPE_ACTION | (writer->types & 1U << TYPE_HIGHER);
    place.bound |= *bound;
    place.depth++;
    const Action *action = NULL;
    for (Type type = TYPE_ACTION; *bound >> type & 1; type++) {
        const Action *next =
            NODE(BIND, NODE(SEQUENCE, write_token(writer, type), write_random_function(writer, place, type)));
        action = action ? NODE(THEN, NODE(AND_THEN, action, next), NODE(GIVE, NODE(DISJOINT_UNION, NODE(IT))))
                        : next;
    }
    return NODE(RECURSIVELY, action);
}

// Gives bindings, and sets `bound` to their tokens.
static const Action *declaration(Writer *writer, Place place, Tokens *bound) {
    Type type = write_type(writer);
    uint32_t choice = pick(writer, place.depth > 0 ? 12 : 6);
    *bound = 1U << type;
    if (choice < 5)
        return bind(writer, place, type);
    if (choice == 5)
        return functions(writer, place, bound);
    Tokens first;
    const Action *left = declaration(writer, deeper(place), &first);
    *bound = first;
    if (choice == 6)
        return NODE(RECURSIVELY, left);
    place.bound |= choice < 10 ? first : 0;
    const Action *right = declaration(writer, deeper(place), bound);
    if (choice == 7)
        return NODE(SCOPE, NODE(FURTHERMORE, left), right);
    *bound = choice == 11 ? *bound & first : *bound | first;
    if (choice == 11)
        return either(writer, left, right);
    return choice < 10 ? NODE(BEFORE, left, right)
                       : NODE(THEN, NODE(AND_THEN, left, right), NODE(GIVE, NODE(DISJOINT_UNION, NODE(IT))));
}

static const Action *scope(Writer *writer, Place place, Shape gives) {
    Tokens bound = 1U << TYPE_INTEGER;
    bool is_datum = writer->types >> TYPE_BINDINGS & 1 && !pick(writer, 3);
    const Action *bindings =
        is_datum ? ACTION(one(TYPE_BINDINGS)) : declaration(writer, deeper(place), &bound);
    bool replaces = !pick(writer, 8);
    place.bound = replaces ? bound : place.bound | bound;
    return NODE(SCOPE, replaces ? bindings : NODE(FURTHERMORE, bindings), ACTION(gives));
}

// `action` takes the data of a shape.
static const Action *with_operands(Writer *writer, Place place, ActionForm form, Shape shape) {
    if (place.depth > 0 && pick(writer, 2))
        return NODE(THEN, ACTION(shape), write_node(writer, form, (const Action *[]){NODE(IT)}, 1));
    return write_node(writer, form, (const Action *[]){write_data(writer, shallow(place), shape)}, 1);
}

static const Action *effect(Writer *writer, Place place) {
    if (place.bound >> TYPE_CELL & 1 && pick(writer, 2))
        return with_operands(writer, place, ACTION_UPDATE, (Shape){2, {TYPE_CELL, TYPE_INTEGER}});
    if (place.bound >> TYPE_ARRAY & 1 && pick(writer, 2))
        return with_operands(writer, place, ACTION_STORE,
                             (Shape){3, {TYPE_ARRAY, TYPE_INTEGER, TYPE_INTEGER}});
    return print(writer, NODE(DESCRIBE, DATUM(write_type(writer))));
}

// As Exp/App-Seq does, or else plainly.
static const Action *application(Writer *writer, const Action *apply) {
    return writer->failure_throws || !pick(writer, 4)
               ? NODE(ELSE, apply,
                      NODE(THROW, write_numbered(writer, ACTION_CONSTRUCT, KIND_NOTHING, NODE(SEQUENCE))))
               : apply;
}

static const Action *higher_call(Writer *writer, Place place) {
    const Action *func = write_numbered(writer, ACTION_CONSTRUCT, DATUM_FUNC, DATUM(TYPE_ACTION));
    const Action *pair =
        write_numbered(writer, ACTION_CONSTRUCT, DATUM_TUPLE, NODE(SEQUENCE, func, DATUM(TYPE_INTEGER)));
    const Action *operands = NODE(SEQUENCE, write_select(writer, "action", DATUM(TYPE_HIGHER)), pair);
    return application(writer, NODE(APPLY, operands));
}

static const Action *integer_action(Writer *writer, Place place) {
    if (place.bound >> TYPE_HIGHER & 1 && pick(writer, 2))
        return NODE(THEN, NODE(AND_THEN, higher_call(writer, place), read_number(writer)),
                    application(writer, NODE(APPLY, NODE(IT))));
    if (place.bound >> TYPE_ACTION & 1 ? pick(writer, 2) : place.depth > 0 && !pick(writer, 4))
        return application(
            writer, with_operands(writer, place, ACTION_APPLY, (Shape){2, {TYPE_ACTION, TYPE_INTEGER}}));
    if (place.bound >> TYPE_CELL & 1 && pick(writer, 2))
        return with_operands(writer, place, ACTION_INSPECT, one(TYPE_CELL));
    if (place.bound >> TYPE_ARRAY & 1 && pick(writer, 2))
        return with_operands(writer, place, ACTION_FETCH, (Shape){2, {TYPE_ARRAY, TYPE_INTEGER}});
    return read_number(writer);
}

// NULL if there is none for the shape.
static const Action *basic_action(Writer *writer, Place place, Shape gives) {
    if (gives.count == VARYING && place.bound >> TYPE_ARRAY & 1 && pick(writer, 2))
        return with_operands(writer, place, ACTION_UNPACK, one(TYPE_ARRAY));
    if (gives.count == VARYING && writer->types >> TYPE_ODD & 1)
        return NODE(APPLY, NODE(SEQUENCE, DATUM(TYPE_ODD), write_data(writer, shallow(place), ANYTHING)));
    if (gives.count != 1)
        return gives.count ? NULL : effect(writer, place);
    switch (gives.types[0]) {
    case TYPE_INTEGER: return integer_action(writer, place);
    case TYPE_ACTION: return place.bound >> TYPE_HIGHER & 1 ? higher_call(writer, place) : NULL;
    case TYPE_CELL: return with_operands(writer, place, ACTION_CREATE, one(TYPE_INTEGER));
    case TYPE_ARRAY:
        return NODE(ALLOCATE,
                    NODE(SEQUENCE, write_integer(writer, (int)pick(writer, 6)), DATUM(TYPE_INTEGER)));
    case TYPE_TAGGED:
        return NODE(APPLY, NODE(SEQUENCE, write_select(writer, "action", DATUM(TYPE_MAKER)),
                                DATUM(pick(writer, 4) ? TYPE_TUPLE : TYPE_ANY)));
    case TYPE_ANY:
        return NODE(THEN, with_operands(writer, place, ACTION_CREATE, gives), NODE(INSPECT, NODE(IT)));
    default: return NULL;
    }
}

static const Action *leaf(Writer *writer, Place place, Shape gives) {
    if (place.loop && !memcmp(&place.loop->gives, &gives, sizeof gives) && pick(writer, 2)) {
        const Action *again =
            NODE(THEN, NODE(GIVE, write_data(writer, shallow(place), place.loop->given)), NODE(UNFOLD));
        return either(writer, again, NODE(GIVE, write_data(writer, shallow(place), gives)));
    }
    bool needs_action = gives.count == 1 && (gives.types[0] == TYPE_CELL || gives.types[0] == TYPE_ARRAY) &&
                        !(place.bound >> gives.types[0] & 1);
    const Action *basic = needs_action || pick(writer, 3) ? basic_action(writer, place, gives) : NULL;
    return basic ? basic : NODE(GIVE, write_data(writer, shallow(place), gives));
}

static const Action *abrupt(Writer *writer, Place place) {
    uint32_t choice = pick(writer, 40);
    if (!choice)
        return NODE(FAULT, DATUM(TYPE_STRING));
    if (choice < 12)
        return NODE(FAIL);
    const Action *data = write_data(writer, shallow(place), any_shape(writer));
    return place.in_handler && pick(writer, 2) ? NODE(RETHROW, data) : NODE(THROW, data);
}

static const Action *both(Writer *writer, Place place, Shape gives) {
    if (gives.count == VARYING)
        return NODE(AND_THEN, ACTION(any_shape(writer)), ACTION(any_shape(writer)));
    Shape first = {.count = (int)pick(writer, (uint32_t)gives.count + 1)};
    Shape second = {.count = gives.count - first.count};
    for (int i = 0; i < gives.count; i++)
        *(i < first.count ? &first.types[i] : &second.types[i - first.count]) = gives.types[i];
    return NODE(AND_THEN, ACTION(first), ACTION(second));
}

static const Action *test(Writer *writer, Place place) {
    if (pick(writer, 3))
        return NODE(MAYBE, NODE(CHECK, DATUM(TYPE_BOOLEAN)));
    return NODE(GIVEN, write_data(writer, shallow(place), place.given));
}

// As those of the library, it takes one kind of datum and passes the rest on.
static const Action *choosy_handler(Writer *writer, Place place, Shape gives) {
    const Action *chosen =
        pick(writer, 2) ? NODE(MAYBE, NODE(GIVE, write_select(writer, "first", NODE(IT))))
                        : NODE(GIVEN, write_numbered(writer, ACTION_CONSTRUCT, KIND_NOTHING, NODE(SEQUENCE)));
    return NODE(ELSE, NODE(THEN, chosen, ACTION(gives)), NODE(RETHROW, NODE(IT)));
}

static const Action *write_action(Writer *writer, Place place, Shape gives) {
    Shape between = any_shape(writer);
    Place handler = given(place, ANYTHING);
    handler.in_handler = true;
    Loop loop = {between, gives};
    Place looping = given(place, between);
    looping.loop = &loop;
    switch (place.depth > 0 ? pick(writer, 20) : 19) {
    case 0 ... 2:
        return NODE(THEN, ACTION(between), write_action(writer, deeper(given(place, between)), gives));
    case 3 ... 4: return both(writer, place, gives);
    case 5 ... 8: return scope(writer, place, gives);
    case 9: return NODE(ELSE, NODE(THEN, test(writer, place), ACTION(gives)), ACTION(gives));
    case 10: return NODE(ELSE, pick(writer, 2) ? NODE(MAYBE, ACTION(gives)) : ACTION(gives), ACTION(gives));
    case 11: return NODE(CATCH, ACTION(gives), write_action(writer, deeper(handler), gives));
    case 12: return NODE(CATCH, ACTION(gives), choosy_handler(writer, handler, gives));
    case 13: return either(writer, ACTION(gives), ACTION(gives));
    case 18: return NODE(THEN, test(writer, place), ACTION(gives));
    case 14: return either(writer, abrupt(writer, place), ACTION(gives));
    case 15 ... 16:
        return NODE(THEN, ACTION(between), NODE(UNFOLDING, write_action(writer, deeper(looping), gives)));
    case 17:
        return gives.count == VARYING ? ACTION(between)
                                      : NODE(AND_THEN, effect(writer, place), ACTION(gives));
    default: return leaf(writer, place, gives);
    }
}

// Prints how an action ends, and goes on.
static const Action *probe(Writer *writer, const Action *action) {
    const Action *threw = NODE(AND_THEN, print_word(writer, "threw"), print_given(writer));
    return NODE(ELSE, NODE(CATCH, NODE(THEN, action, print_given(writer)), threw),
                print_word(writer, "failed"));
}

static const Action *probes(Writer *writer, Place place, uint32_t count) {
    const Action *action = ACTION(any_shape(writer));
    if (!count)
        return action;
    Type type = write_type(writer);
    const Action *binding =
        NODE(ELSE, NODE(MAYBE, bind(writer, shallow(place), type)), NODE(GIVE, NODE(NO_BINDINGS)));
    if (!(writer->types >> TYPE_BINDINGS & 1))
        binding = bind(writer, (Place){.bound = place.bound, .depth = 1}, type);
    place.bound |= 1U << type;
    return NODE(AND_THEN, probe(writer, action),
                NODE(SCOPE, NODE(FURTHERMORE, binding), probes(writer, place, count - 1)));
}

static void declare(Writer *writer, const char *name, const char *sort_name, const char *const *fields) {
    Context *context = writer->context;
    DataSignature *signature = writer->signature;
    DataSort sort = {context_symbol(context, sort_name), kind_set_of(signature->constructors.count)};
    DataConstructor constructor = {.name = context_symbol(context, name)};
    for (; *fields; fields += 2) {
        constructor.is_variadic = !strcmp(fields[1], "Data");
        const Symbol *field_sort = context_symbol(context, constructor.is_variadic ? "Datum" : fields[1]);
        VECTOR_PUSH(context->arena, &constructor.fields,
                    (DataField){context_symbol(context, fields[0]), data_sort_named(signature, field_sort)});
    }
    VECTOR_PUSH(context->arena, &signature->sorts, arena_copy(context->arena, &sort, sizeof sort));
    VECTOR_PUSH(context->arena, &signature->constructors,
                arena_copy(context->arena, &constructor, sizeof constructor));
}

ActionProgram action_generate(Context *context, uint64_t seed) {
    Writer *writer = &(Writer){.context = context, .random = random_stream(seed, 0)};
    writer->signature = data_signature_new(context, context->arena);
    declare(writer, "box", "Box", (const char *[]){"first", "Integer", "second", "Datum", NULL});
    declare(writer, "bag", "Bag", (const char *[]){"items", "Data", NULL});
    declare(writer, "nothing", "Nothing", (const char *[]){NULL});
    for (uint32_t kind = 0; kind <= KIND_NOTHING; kind++)
        if (pick(writer, 2))
            writer->signature->expected = kind_set_union(writer->signature->expected, kind_set_of(kind));
    Buffer lines = {.arena = context->arena};
    for (uint32_t line = 0; line < LINES; line++)
        buffer_add_string(&lines, ".\n");
    writer->source = context_add_source(context, "random", buffer_text(&lines))->id;
    writer->slips = pick(writer, 2) ? pick(writer, 40) : 0;
    writer->failure_throws = pick(writer, 2);
    writer->types = pick(writer, 1U << TYPE_COUNT);
    Place place = {.depth = 3 + (int)pick(writer, 4)};
    const Action *action = probes(writer, place, pick(writer, 6));
    // In a loop, the variables that closures need are not global.
    if (pick(writer, 2))
        action = NODE(UNFOLDING, NODE(THEN, NODE(THEN, action, SKIP), either(writer, SKIP, NODE(UNFOLD))));
    return (ActionProgram){writer->signature, action};
}
