// The primitives on numbers. An exact number is a small integer whenever it fits, so a big one never equals a
// small one. Small integers are inline here; then come floats, and big integers last.
#pragma once

#include "runtime/primitive_function.h"

PRIMITIVE_FUNCTION(number_power);
PRIMITIVE_FUNCTION(number_gcd);
PRIMITIVE_FUNCTION(number_square_root);
PRIMITIVE_FUNCTION(number_to_string);
PRIMITIVE_FUNCTION(string_to_number);
PRIMITIVE_FUNCTION(number_to_float);
PRIMITIVE_FUNCTION(float_to_integer);
PRIMITIVE_FUNCTION(float_divide);
PRIMITIVE_FUNCTION(float_floor);
PRIMITIVE_FUNCTION(float_ceiling);
PRIMITIVE_FUNCTION(float_round);
PRIMITIVE_FUNCTION(float_truncate);
PRIMITIVE_FUNCTION(float_sqrt);
PRIMITIVE_FUNCTION(float_exp);
PRIMITIVE_FUNCTION(float_log);
PRIMITIVE_FUNCTION(float_sin);
PRIMITIVE_FUNCTION(float_cos);
PRIMITIVE_FUNCTION(float_tan);
PRIMITIVE_FUNCTION(float_asin);
PRIMITIVE_FUNCTION(float_acos);
PRIMITIVE_FUNCTION(float_atan);
PRIMITIVE_FUNCTION(float_atan2);
PRIMITIVE_FUNCTION(float_power);
PRIMITIVE_FUNCTION(bit_count);
PRIMITIVE_FUNCTION(bit_length);

// The numeral, which ends in a zero byte, lasts until the next use of the runtime's scratch space.
const char *number_numeral(Runtime *runtime, Value number, int radix);

typedef enum Order { ORDER_LESS = -1, ORDER_EQUAL, ORDER_GREATER, ORDER_NONE } Order;

// Exact, even for a float against an integer. Only `nan` has no order.
__attribute__((pure)) Order number_order(Value a, Value b);
// The nearest double to a big integer.
__attribute__((pure)) double big_to_double(Value big);

ALWAYS_INLINE bool both_small(Value a, Value b) {
    return __builtin_expect(value_is_integer(a | b), true);
}

// Quicker than value_is, since a number that is not small is an object.
ALWAYS_INLINE bool number_is_float(Value number) {
    return !value_is_integer(number) && object_kind((Object *)(number - TAG_OBJECT)) == KIND_FLOAT;
}

ALWAYS_INLINE double number_to_double(Value number) {
    if (__builtin_expect(number_is_float(number), true))
        return float_value(number);
    return value_is_integer(number) ? (double)value_integer(number) : big_to_double(number);
}

Value float_new_after_collecting(Runtime *runtime, double number);

// For when the nursery has room.
ALWAYS_INLINE Value float_bump(Heap *heap, double number) {
    Object *boxed = heap_bump(heap, KIND_FLOAT, sizeof number, 0);
    __builtin_memcpy(boxed->fields, &number, sizeof number);
    return (Value)boxed + TAG_OBJECT;
}

ALWAYS_INLINE Value float_new(Runtime *runtime, double number) {
    if (UNLIKELY(!heap_has_room(&runtime->heap, object_words(KIND_FLOAT, sizeof number, 0))))
        return float_new_after_collecting(runtime, number);
    return float_bump(&runtime->heap, number);
}

// Arithmetic. A small integer is twice its number, so it overflows just when its word does.

#define UNLESS_OVERFLOW(operation, a, b, result)                                          \
    ({                                                                                    \
        int64_t word;                                                                     \
        bool fits = !__builtin_##operation##_overflow((int64_t)(a), (int64_t)(b), &word); \
        if (fits)                                                                         \
            *(result) = (Value)word;                                                      \
        fits;                                                                             \
    })

QUICK_PRIMITIVE(number_add) {
    return both_small(first, second) && UNLESS_OVERFLOW(add, first, second, result);
}

QUICK_PRIMITIVE(number_subtract) {
    return both_small(first, second) && UNLESS_OVERFLOW(sub, first, second, result);
}

QUICK_PRIMITIVE(number_multiply) {
    return both_small(first, second) && UNLESS_OVERFLOW(mul, value_integer(first), second, result);
}

QUICK_PRIMITIVE(number_negate) {
    return value_is_integer(first) && UNLESS_OVERFLOW(sub, 0, first, result);
}

// A quick path writes its result only when it succeeds, since that may be where an argument is.
ALWAYS_INLINE bool quick_result(Value *result, Value value) {
    *result = value;
    return true;
}

// Dividing by -1 can overflow.
QUICK_PRIMITIVE(number_quotient) {
    return both_small(first, second) && second && second != value_from_integer(-1) &&
           quick_result(result, value_from_integer(value_integer(first) / value_integer(second)));
}

QUICK_PRIMITIVE(number_remainder) {
    return both_small(first, second) && second && quick_result(result, value_modulo(first, second));
}

QUICK_PRIMITIVE(number_modulo) {
    if (!both_small(first, second) || !second)
        return false;
    Value rest = value_modulo(first, second);
    return quick_result(result, rest && (int64_t)(rest ^ second) < 0 ? rest + second : rest);
}

// Comparisons.

ALWAYS_INLINE PRIMITIVE_FUNCTION(number_less) {
    if (both_small(first, second))
        return value_from_integer((int64_t)first < (int64_t)second);
    return value_from_integer(number_order(first, second) == ORDER_LESS);
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(number_less_equal) {
    if (both_small(first, second))
        return value_from_integer((int64_t)first <= (int64_t)second);
    return value_from_integer(number_order(first, second) <= ORDER_EQUAL);
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(number_equal) {
    if (both_small(first, second))
        return value_from_integer(first == second);
    return value_from_integer(number_order(first, second) == ORDER_EQUAL);
}

static inline PRIMITIVE_FUNCTION(float_is_finite) {
    return value_from_integer(!number_is_float(first) || __builtin_isfinite(float_value(first)));
}

static inline PRIMITIVE_FUNCTION(float_is_nan) {
    return value_from_integer(number_is_float(first) && __builtin_isnan(float_value(first)));
}

// Bits.

QUICK_PRIMITIVE(bit_and) {
    return both_small(first, second) && quick_result(result, first & second);
}

QUICK_PRIMITIVE(bit_or) {
    return both_small(first, second) && quick_result(result, first | second);
}

QUICK_PRIMITIVE(bit_xor) {
    return both_small(first, second) && quick_result(result, first ^ second);
}

QUICK_PRIMITIVE(bit_not) {
    return value_is_integer(first) && quick_result(result, first ^ value_from_integer(-1));
}

QUICK_PRIMITIVE(bit_shift) {
    int64_t count = value_integer(second);
    if (!value_is_integer(first) || count > 62)
        return false;
    if (count < 0)
        return quick_result(result, value_from_integer(value_integer(first) >> (count < -63 ? 63 : -count)));
    return (int64_t)(first << count) >> count == (int64_t)first && quick_result(result, first << count);
}

// A small integer's word wraps around just as its 63 bits do.

ALWAYS_INLINE PRIMITIVE_FUNCTION(wrapping_add) {
    return first + second;
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(wrapping_multiply) {
    return (first >> 1) * second;
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(wrapping_shift) {
    int64_t count = value_integer(second);
    if (count < -62 || count > 62)
        return value_from_integer(0);
    return count < 0 ? first >> -count >> 1 << 1 : first << count;
}
