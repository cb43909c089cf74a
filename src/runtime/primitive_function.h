// What the functions behind primitives.def are written with. Their arguments have the declared kinds, and one
// that has no result gives null. The small ones are inline, for native code and the VM.
#pragma once

#include "runtime/fault.h"

#define MAYBE_UNUSED __attribute__((unused))
#define ALWAYS_INLINE static inline __attribute__((always_inline))

// Arguments travel by value: the address of a local would cost native code its tail calls.
#define PRIMITIVE_FUNCTION(identifier)                                                    \
    Value primitive_##identifier(MAYBE_UNUSED Runtime *runtime, MAYBE_UNUSED Value first, \
                                 MAYBE_UNUSED Value second, MAYBE_UNUSED Value third)

// For a primitive that HAS_QUICK: this heads the body of quick_NAME, and slow_NAME does the other cases.
#define QUICK_PRIMITIVE(identifier)                                                  \
    ALWAYS_INLINE bool quick_##identifier(Value first, Value second, Value *result); \
    Value slow_##identifier(Runtime *runtime, Value first, Value second);            \
    ALWAYS_INLINE PRIMITIVE_FUNCTION(identifier) {                                   \
        Value result;                                                                \
        if (UNLIKELY(!quick_##identifier(first, second, &result)))                   \
            return slow_##identifier(runtime, first, second);                        \
        return result;                                                               \
    }                                                                                \
    ALWAYS_INLINE bool quick_##identifier(Value first, MAYBE_UNUSED Value second, Value *result)

#define SLOW_PRIMITIVE(identifier) \
    Value slow_##identifier(Runtime *runtime, Value first, MAYBE_UNUSED Value second)

// A fault unless the integer `index` is from 0 to `size` - 1.
ALWAYS_INLINE size_t checked_index(Runtime *runtime, Value index, uint32_t size) {
    if (UNLIKELY(index >= value_from_integer(size)))
        fault_index(runtime, index, size);
    return (size_t)value_integer(index);
}

// An object of KINDS_BYTES to fill in. `a` and `b` are kept across the allocation.
ALWAYS_INLINE Value bytes_new(Runtime *runtime, Kind kind, size_t length, Value *a, Value *b) {
    runtime->held[0] = *a;
    runtime->held[1] = *b;
    Value object = (Value)heap_allocate(runtime, kind, length, 0) + TAG_OBJECT;
    *a = runtime->held[0];
    *b = runtime->held[1];
    runtime->held[0] = runtime->held[1] = VALUE_NULL;
    return object;
}

// For an object that bytes_new has just made, with room to spare.
static inline Value bytes_shorten(Value object, size_t length) {
    value_object(object)->tagged_size = (uint32_t)length << 1;
    return object;
}

static inline uint64_t hash_of_word(uint64_t word) {
    word = (word ^ word >> 32) * 0x9E3779B97F4A7C15U;
    word = (word ^ word >> 29) * 0xBF58476D1CE4E5B9U;
    return word ^ word >> 32;
}

// Of the bytes in an object of KINDS_BYTES.
uint64_t bytes_hash(Value object);
