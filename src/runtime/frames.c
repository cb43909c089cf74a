#include "runtime/frames.h"

#include "runtime/fault.h"

void frames_trace_origin(Runtime *runtime, const Origin *origins, uint32_t origin) {
    do {
        fault_add_position(runtime, origins[origin].span);
        origin = origins[origin].caller;
    } while (origin);
}

void frames_trace_outer(Runtime *runtime, const Origin *origins, const uint32_t *code_origins, Value outer) {
    // setC can tie the chain into a ring, which a second walker at half the speed detects.
    Value slow = outer;
    for (size_t step = 0; value_kind(outer) == KIND_CONTINUATION; step++) {
        const Value *fields = value_object(outer)->fields;
        frames_trace_origin(runtime, origins, code_origins[value_number(fields[CONTROL_CODE])]);
        outer = fields[CONTROL_RETURN];
        if (step & 1)
            slow = value_object(slow)->fields[CONTROL_RETURN];
        if (outer == slow)
            return;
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
