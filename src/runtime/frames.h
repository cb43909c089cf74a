// What the VM and native code share, beyond the runtime itself: how they lay out control frames, keep
// return stacks, and say where a fault happened.
#pragma once

#include "runtime/runtime.h"

// The first fields of a control frame or continuation. The other continuation labels follow `$ret`.
enum { CONTROL_CODE, CONTROL_RETURN };

// A place in the user's program, and the origin of the call that was inlined around it, or 0.
typedef struct Origin {
    Span span;
    uint32_t caller;
} Origin;

// The distinct continuations in a chain that ends in VALUE_ABSENT, or that setC has tied into a loop.
size_t frames_count_calls(Value first, Value (*next_call)(Value));
void frames_trace_origin(Runtime *runtime, const Origin *origins, uint32_t origin);
// Follows `$ret` from a continuation on the heap. `code_origins` has the origin for each code pointer.
void frames_trace_outer(Runtime *runtime, const Origin *origins, const uint32_t *code_origins, Value outer);

// A return stack is VALUE_EMPTY, or its one value, or a cell of its top and the rest. So the usual case, one
// result, costs nothing.
enum { CELL_TOP, CELL_REST };

static inline bool results_are_many(Value results) {
    return (results & TAG_MASK) == TAG_OBJECT && object_kind(value_object(results)) == KIND_CELL;
}

static inline Value results_top(Value results) {
    return results_are_many(results) ? value_object(results)->fields[CELL_TOP] : results;
}

static inline Value results_rest(Value results) {
    return results_are_many(results) ? value_object(results)->fields[CELL_REST] : VALUE_EMPTY;
}

// `above` on top of `below`. It may collect.
Value results_append(Runtime *runtime, Value below, Value above);
