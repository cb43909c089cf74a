// The functions behind primitives.def. The arguments have the declared kinds; one that has no result gives
// null. The small ones are inline, for native code and the VM.
#pragma once

#include <string.h>

#include "runtime/fault.h"
#include "runtime/primitive.h"

#define MAYBE_UNUSED __attribute__((unused))
// Arguments travel by value: the address of a local would cost native code its tail calls.
#define PRIMITIVE_FUNCTION(identifier)                                                    \
    Value primitive_##identifier(MAYBE_UNUSED Runtime *runtime, MAYBE_UNUSED Value first, \
                                 MAYBE_UNUSED Value second, MAYBE_UNUSED Value third)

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
PRIMITIVE_FUNCTION(copy_frames);
PRIMITIVE_FUNCTION(check_frame);
PRIMITIVE_FUNCTION(tick);
PRIMITIVE_FUNCTION(tock);
PRIMITIVE_FUNCTION(force_gc);

static inline PRIMITIVE_FUNCTION(string_length) {
    return value_from_integer(string_length(first));
}

static inline PRIMITIVE_FUNCTION(string_byte) {
    if (second >= value_from_integer(string_length(first)))
        fault_index(runtime, second, string_length(first));
    return value_from_integer(string_bytes(first)[value_integer(second)]);
}

static inline PRIMITIVE_FUNCTION(string_equal) {
    uint32_t length = string_length(first);
    const unsigned char *a = string_bytes(first);
    const unsigned char *b = string_bytes(second);
    return value_from_integer(length == string_length(second) &&
                              (!length || (*a == *b && (length == 1 || !memcmp(a, b, length)))));
}

static inline PRIMITIVE_FUNCTION(byte_to_string) {
    if (first >= value_from_integer(256))
        fault(runtime, "%lld is not a byte, from 0 to 255", (long long)value_integer(first));
    return (Value)runtime->short_strings[value_integer(first)] + TAG_OBJECT;
}

// The arguments need not be roots.
Value primitive_call(Runtime *runtime, Primitive primitive, const Value *arguments);
