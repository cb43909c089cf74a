#include "runtime/frames.h"

#include "runtime/fault.h"

void frames_trace_origin(Runtime *runtime, const Origin *origins, uint32_t origin) {
    do {
        fault_add_position(runtime, origins[origin].span);
        origin = origins[origin].caller;
    } while (origin);
}

// Brent's method.
size_t frames_count_calls(Value first, Value (*next_call)(Value)) {
    size_t count = 0;
    size_t loop = 0;
    Value ahead = first;
    for (Value mark = VALUE_ABSENT; ahead != mark; ahead = next_call(ahead), count++, loop++) {
        if (ahead == VALUE_ABSENT)
            return count;
        if (!(count & (count - 1))) {
            mark = ahead;
            loop = 0;
        }
    }
    ahead = first;
    for (count = 0; count < loop; count++)
        ahead = next_call(ahead);
    for (Value behind = first; behind != ahead; behind = next_call(behind), count++)
        ahead = next_call(ahead);
    return count;
}

static Value continuation_or_absent(Value value) {
    return value_kind(value) == KIND_CONTINUATION ? value : VALUE_ABSENT;
}

static Value next_outer(Value continuation) {
    return continuation_or_absent(value_object(continuation)->fields[CONTROL_RETURN]);
}

void frames_trace_outer(Runtime *runtime, const Origin *origins, const uint32_t *code_origins, Value outer) {
    outer = continuation_or_absent(outer);
    for (size_t left = frames_count_calls(outer, next_outer); left; left--, outer = next_outer(outer)) {
        Origin origin = origins[code_origins[value_number(value_object(outer)->fields[CONTROL_CODE])]];
        // The machine's own continuations end the stack.
        if (!origin.span.source)
            return;
        fault_add_position(runtime, origin.span);
    }
}

Value results_append(Runtime *runtime, Value below, Value above) {
    if (below == VALUE_EMPTY)
        return above;
    size_t count = 0;
    for (Value rest = above; rest != VALUE_EMPTY; rest = results_rest(rest))
        count++;
    Value *held = runtime->held;
    held[0] = below;
    held[1] = above;
    // `above` is the arguments of one call, so finding each from the top again is cheap.
    while (count--) {
        Object *cell = heap_allocate(runtime, KIND_CELL, 2, 0);
        Value rest = held[1];
        for (size_t i = 0; i < count; i++)
            rest = results_rest(rest);
        cell->fields[CELL_TOP] = results_top(rest);
        cell->fields[CELL_REST] = held[0];
        held[0] = value_from_object(cell);
    }
    below = held[0];
    held[0] = held[1] = VALUE_NULL;
    return below;
}
