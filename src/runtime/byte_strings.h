// The primitives on byte strings and symbols.
#pragma once

#include <string.h>

#include "runtime/primitive_function.h"

PRIMITIVE_FUNCTION(string_compare);
PRIMITIVE_FUNCTION(string_concat);
PRIMITIVE_FUNCTION(string_slice);
PRIMITIVE_FUNCTION(int_to_string);
PRIMITIVE_FUNCTION(string_to_symbol);
PRIMITIVE_FUNCTION(symbol_to_string);

static inline PRIMITIVE_FUNCTION(string_length) {
    return value_from_integer(string_length(first));
}

static inline PRIMITIVE_FUNCTION(string_byte) {
    return value_from_integer(string_bytes(first)[checked_index(runtime, second, string_length(first))]);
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

// The bytes are not in the heap.
Value string_from_bytes(Runtime *runtime, const void *bytes, size_t length);
