// The functions behind primitives.def. The arguments have the declared kinds; one that has no result gives
// null. The small ones are inline, for native code and the VM.
#pragma once

#include <string.h>

#include "runtime/fault.h"
#include "runtime/primitive.h"

#define PRIMITIVE_FUNCTION(identifier)                                     \
    Value primitive_##identifier(__attribute__((unused)) Runtime *runtime, \
                                 __attribute__((unused)) const Value *arguments)

PRIMITIVE_FUNCTION(string_compare);
PRIMITIVE_FUNCTION(string_concat);
PRIMITIVE_FUNCTION(string_slice);
PRIMITIVE_FUNCTION(int_to_string);
PRIMITIVE_FUNCTION(write_string);
PRIMITIVE_FUNCTION(write_int);
PRIMITIVE_FUNCTION(printc);
PRIMITIVE_FUNCTION(print);
PRIMITIVE_FUNCTION(flush);
PRIMITIVE_FUNCTION(read_byte);
PRIMITIVE_FUNCTION(tick);
PRIMITIVE_FUNCTION(tock);
PRIMITIVE_FUNCTION(force_gc);

static inline PRIMITIVE_FUNCTION(string_length) {
    return value_from_integer(string_length(arguments[0]));
}

static inline PRIMITIVE_FUNCTION(string_byte) {
    if (arguments[1] >= value_from_integer(string_length(arguments[0])))
        fault_index(runtime, arguments[1], string_length(arguments[0]));
    return value_from_integer(string_bytes(arguments[0])[value_integer(arguments[1])]);
}

static inline PRIMITIVE_FUNCTION(string_equal) {
    uint32_t length = string_length(arguments[0]);
    const unsigned char *a = string_bytes(arguments[0]);
    const unsigned char *b = string_bytes(arguments[1]);
    return value_from_integer(length == string_length(arguments[1]) &&
                              (!length || (*a == *b && (length == 1 || !memcmp(a, b, length)))));
}

static inline PRIMITIVE_FUNCTION(byte_to_string) {
    if (arguments[0] >= value_from_integer(256))
        fault(runtime, "%lld is not a byte, from 0 to 255", (long long)value_integer(arguments[0]));
    return (Value)runtime->short_strings[value_integer(arguments[0])] + TAG_OBJECT;
}

// The arguments need not be roots.
Value primitive_call(Runtime *runtime, Primitive primitive, const Value *arguments);
