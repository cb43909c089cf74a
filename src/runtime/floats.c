// The primitives that the C library's mathematics gives.
#include <math.h>

#include "runtime/numbers.h"

#define OF_ONE(name, function)                                        \
    PRIMITIVE_FUNCTION(float_##name) {                                \
        return float_new(runtime, function(number_to_double(first))); \
    }

OF_ONE(floor, floor)
OF_ONE(ceiling, ceil)
OF_ONE(round, rint)
OF_ONE(truncate, trunc)
OF_ONE(sqrt, sqrt)
OF_ONE(exp, exp)
OF_ONE(log, log)
OF_ONE(sin, sin)
OF_ONE(cos, cos)
OF_ONE(tan, tan)
OF_ONE(asin, asin)
OF_ONE(acos, acos)
OF_ONE(atan, atan)

PRIMITIVE_FUNCTION(float_atan2) {
    return float_new(runtime, atan2(number_to_double(first), number_to_double(second)));
}

PRIMITIVE_FUNCTION(float_power) {
    return float_new(runtime, pow(number_to_double(first), number_to_double(second)));
}
