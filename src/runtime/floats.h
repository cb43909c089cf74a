// The primitives on floats alone, and the bare doubles that the optimiser turns them into: see opt/unbox.c.
#pragma once

#include "runtime/numbers.h"

ALWAYS_INLINE Value bare_from_double(double number) {
    Value bare;
    __builtin_memcpy(&bare, &number, sizeof bare);
    return bare;
}

ALWAYS_INLINE double bare_to_double(Value bare) {
    double number;
    __builtin_memcpy(&number, &bare, sizeof number);
    return number;
}

#define FLOAT_ARITHMETIC(name, operator)                                                \
    ALWAYS_INLINE PRIMITIVE_FUNCTION(float_##name) {                                    \
        return float_new(runtime, float_value(first) operator float_value(second));     \
    }                                                                                   \
    ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_##name) {                                     \
        return bare_from_double(bare_to_double(first) operator bare_to_double(second)); \
    }

#define FLOAT_COMPARISON(name, operator)                                                  \
    ALWAYS_INLINE PRIMITIVE_FUNCTION(float_##name) {                                      \
        return value_from_integer(float_value(first) operator float_value(second));       \
    }                                                                                     \
    ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_##name) {                                       \
        return value_from_integer(bare_to_double(first) operator bare_to_double(second)); \
    }

FLOAT_ARITHMETIC(add, +)
FLOAT_ARITHMETIC(subtract, -)
FLOAT_ARITHMETIC(multiply, *)
FLOAT_ARITHMETIC(quotient, /)
FLOAT_COMPARISON(less, <)
FLOAT_COMPARISON(less_equal, <=)
FLOAT_COMPARISON(equal, ==)

ALWAYS_INLINE PRIMITIVE_FUNCTION(float_negate) {
    return float_new(runtime, -float_value(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_negate) {
    return bare_from_double(-bare_to_double(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_sqrt) {
    return bare_from_double(__builtin_sqrt(bare_to_double(first)));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_of_float) {
    return bare_from_double(float_value(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_of_number) {
    return bare_from_double(number_to_double(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(bare_box) {
    return float_new(runtime, bare_to_double(first));
}
