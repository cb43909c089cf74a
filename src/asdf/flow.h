// What is known of a sequence of data, before any program runs.
#pragma once

#include "asdf/definition.h"

typedef struct Item {
    KindSet kinds;
    const ActionType *type; // of an action; may be NULL
} Item;

typedef struct Flow {
    VECTOR(Item) items; // these are surely there
    bool is_open;       // and any others may follow
    bool is_never;      // nothing gets here
} Flow;

#define FLOW_UNKNOWN ((Flow){.is_open = true})
#define FLOW_NEVER ((Flow){.is_open = true, .is_never = true})

Flow flow_of_kinds(const Asdf *asdf, KindSet kinds);
Flow flow_of_sort(const Asdf *asdf, const AsdfSort *sort, const ActionType *type);
Flow flow_of_fields(const Asdf *asdf, const Fields *fields);
// `type` may be NULL.
Flow flow_of_type(const Asdf *asdf, const DataType *type);
// The letters of primitives.def, and: b boolean, k token, B bindings, A action, C cell, R array, T tagged,
// F func. A final `*` is any more data.
Flow flow_of_letters(const Asdf *asdf, const char *letters);

Flow flow_append(const Asdf *asdf, Flow front, Flow back);
Flow flow_either(const Asdf *asdf, Flow a, Flow b);

bool flow_counts_differ(Flow a, Flow b);
// Whether some sequence of data fits both.
bool flow_can_be(Flow a, Flow b);

// "nothing", "a val", "(token, val, ...)"
const char *flow_show(const Asdf *asdf, Flow flow);
// How a sort could be widened to let the two meet, as the end of a message, or "".
const char *flow_hint(const Asdf *asdf, Flow a, Flow b);
