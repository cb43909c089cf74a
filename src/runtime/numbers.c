// Arithmetic on numbers of mixed kinds, once the inline paths for small integers have declined.
#include <float.h>
#include <math.h>

#include "runtime/big.h"

Value float_new_after_collecting(Runtime *runtime, double number) {
    heap_collect(runtime);
    return float_bump(&runtime->heap, number);
}

ALWAYS_INLINE bool both_floats(Value a, Value b) {
    return __builtin_expect(number_is_float(a) && number_is_float(b), true);
}

// The mixed cases are a function apart, so that two floats need no stack frame.
#define FLOAT_OR_EXACT(name, operator)                                                        \
    __attribute__((noinline)) static Value mixed_##name(Runtime *runtime, Value a, Value b) { \
        if (number_is_float(a) || number_is_float(b))                                         \
            return float_new(runtime, number_to_double(a) operator number_to_double(b));      \
        return exact_##name(runtime, a, b);                                                   \
    }                                                                                         \
    SLOW_PRIMITIVE(number_##name) {                                                           \
        if (both_floats(first, second))                                                       \
            return float_new(runtime, float_value(first) operator float_value(second));       \
        return mixed_##name(runtime, first, second);                                          \
    }

FLOAT_OR_EXACT(add, +)
FLOAT_OR_EXACT(subtract, -)
FLOAT_OR_EXACT(multiply, *)

SLOW_PRIMITIVE(number_negate) {
    if (number_is_float(first))
        return float_new(runtime, -float_value(first));
    return exact_subtract(runtime, value_from_integer(0), first);
}

// Whether it is an integer that a double holds without rounding.
static bool is_short(Value number) {
    const int64_t most = (int64_t)1 << DBL_MANT_DIG;
    return value_is_integer(number) && value_integer(number) >= -most && value_integer(number) <= most;
}

PRIMITIVE_FUNCTION(float_divide) {
    if (number_is_float(first) || number_is_float(second) || (is_short(first) && is_short(second)) || !second)
        return float_new(runtime, number_to_double(first) / number_to_double(second));
    return float_new(runtime, exact_ratio(runtime, first, second));
}

static Order order_of_doubles(double a, double b) {
    return a < b ? ORDER_LESS : a > b ? ORDER_GREATER : a == b ? ORDER_EQUAL : ORDER_NONE;
}

static Order order_of_sign(int sign) {
    return (Order)((sign > 0) - (sign < 0));
}

__attribute__((noinline)) static Order mixed_order(Value a, Value b) {
    if (!number_is_float(a) && !number_is_float(b))
        return order_of_sign(mpz_cmp(VIEW(a), VIEW(b)));
    Value exact = number_is_float(a) ? b : a;
    double inexact = float_value(exact == a ? b : a);
    if (is_short(exact) || isnan(inexact))
        return order_of_doubles(number_to_double(a), number_to_double(b));
    int sign = mpz_cmp_d(VIEW(exact), inexact);
    return order_of_sign(exact == a ? sign : -sign);
}

Order number_order(Value a, Value b) {
    return both_floats(a, b) ? order_of_doubles(float_value(a), float_value(b)) : mixed_order(a, b);
}

PRIMITIVE_FUNCTION(number_to_float) {
    return number_is_float(first) ? first : float_new(runtime, number_to_double(first));
}

PRIMITIVE_FUNCTION(float_to_integer) {
    if (!number_is_float(first))
        return first;
    double number = float_value(first);
    if (fabs(number) < 0x1p62)
        return value_from_integer((int64_t)number);
    if (!isfinite(number))
        fault(runtime, "%s has no integer part", isnan(number) ? "nan" : "an infinity");
    Value room = big_new(runtime, DBL_MAX_EXP / GMP_NUMB_BITS, &(Value){0}, &(Value){0});
    mpz_t integer;
    mpz_init_set_d(integer, number);
    return big_take(room, integer);
}
