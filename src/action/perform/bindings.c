// Bindings are a list of tokens with their data, in which the first mention of a token counts. A knot is a
// link without a token, and the only one whose rest ever changes.
#include "action/perform/performer.h"

#define NO_TOKEN VALUE_NULL

static Value no_bindings(Performer *performer) {
    return datum_constant(performer, DATUM_BINDINGS);
}

static Value rest_of(Value link) {
    return fields_of(link)[BINDINGS_REST];
}

// Puts the last `count` held pairs of a token and a datum before `rest`.
static Value link_held(Performer *performer, uint32_t count, Value rest) {
    for (; count; count--) {
        hold(performer, rest);
        rest = datum_from_held(performer, DATUM_BINDINGS, 3);
    }
    return rest;
}

static Value new_link(Performer *performer, Value token, Value datum, Value rest) {
    hold(performer, token);
    hold(performer, datum);
    return link_held(performer, 1, rest);
}

Value binding_list_of_one(Performer *performer, Value token, Value datum) {
    if (!datum_is_token(token) || !is_one_datum(datum))
        return UNDEFINED;
    while (performer->token_marks.count <= value_number(token))
        VECTOR_PUSH(performer->arena, &performer->token_marks, 0);
    return new_link(performer, token, datum, no_bindings(performer));
}

Value binding_list_knot(Performer *performer, Value outer) {
    return new_link(performer, NO_TOKEN, VALUE_NULL, outer);
}

// Looking up.

static Value find_link(Value link, Value token) {
    while (size_of(link) && fields_of(link)[BINDINGS_TOKEN] != token)
        link = rest_of(link);
    return link;
}

// The long end of a list, a program's top level, is soon in old space, where an address seldom changes.
static Value find_old_link(Performer *performer, Value from, Value token) {
    RememberedLookup *lookup = &performer->lookups[hash_of_word(from ^ token << 24) % REMEMBERED_LOOKUPS];
    if (lookup->from == from && lookup->token == token && lookup->era == performer->era)
        return lookup->found;
    Value found = find_link(from, token);
    if (!heap_is_young(&performer->runtime.heap, found))
        *lookup = (RememberedLookup){from, token, found, performer->era};
    return found;
}

Value binding_list_find(Performer *performer, Value bindings, Value token) {
    for (; heap_is_young(&performer->runtime.heap, bindings); bindings = rest_of(bindings))
        if (fields_of(bindings)[BINDINGS_TOKEN] == token)
            return fields_of(bindings)[BINDINGS_DATUM];
    Value link = find_old_link(performer, bindings, token);
    return size_of(link) ? fields_of(link)[BINDINGS_DATUM] : UNDEFINED;
}

// Combining.

typedef struct Walk {
    uint32_t count;    // of the pairs that are held
    Value end;         // the link that it stopped at
    uint64_t last_met; // the latest earlier walk that met one of the same tokens
} Walk;

// Holds each token before the link `stop` once, with its datum.
static inline Walk hold_links(Performer *performer, Value link, Value stop) {
    Walk walk = {0};
    performer->walk++;
    for (; link != stop && size_of(link); link = rest_of(link)) {
        Value token = fields_of(link)[BINDINGS_TOKEN];
        uint64_t *mark = token == NO_TOKEN ? NULL : &performer->token_marks.items[value_number(token)];
        if (!mark || *mark == performer->walk)
            continue;
        walk.last_met = *mark > walk.last_met ? *mark : walk.last_met;
        *mark = performer->walk;
        hold(performer, token);
        hold(performer, fields_of(link)[BINDINGS_DATUM]);
        walk.count++;
    }
    walk.end = link;
    return walk;
}

Value binding_list_over(Performer *performer, Value upper, Value lower) {
    if (!size_of(lower))
        return upper;
    Walk walk = hold_links(performer, upper, lower);
    if (walk.end != lower)
        return link_held(performer, walk.count, lower);
    performer->held.count -= 2 * walk.count;
    return upper;
}

Value binding_list_disjoint_union(Performer *performer, Value sequence) {
    uint32_t floor = performer->held.count;
    uint64_t earlier = performer->walk;
    Value last = no_bindings(performer);
    uint32_t before_last = floor;
    for (uint32_t i = 0; i < sequence_count(sequence); i++) {
        Value part = sequence_at(sequence, i);
        if (part == no_bindings(performer))
            continue;
        last = part;
        before_last = performer->held.count;
        if (!datum_is(part, DATUM_BINDINGS) || hold_links(performer, part, VALUE_NULL).last_met > earlier) {
            performer->held.count = floor;
            return UNDEFINED;
        }
    }
    performer->held.count = before_last;
    return link_held(performer, (before_last - floor) / 2, last);
}

void binding_list_tie(Performer *performer, Value knot, Value more) {
    hold(performer, knot);
    Value rest = link_held(performer, hold_links(performer, more, knot).count, rest_of(knot));
    knot = release(performer);
    runtime_store(&performer->runtime, &fields_of(knot)[BINDINGS_REST], rest);
    performer->era += !heap_is_young(&performer->runtime.heap, knot);
}
