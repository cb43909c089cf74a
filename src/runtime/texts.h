// The primitives on Unicode characters, and on texts, which are arrays of them.
#pragma once

#include "runtime/primitive_function.h"
#include "runtime/utf8.h"

PRIMITIVE_FUNCTION(character_upcase);
PRIMITIVE_FUNCTION(character_downcase);
PRIMITIVE_FUNCTION(character_foldcase);
PRIMITIVE_FUNCTION(character_is_alphabetic);
PRIMITIVE_FUNCTION(character_is_numeric);
PRIMITIVE_FUNCTION(character_is_whitespace);
PRIMITIVE_FUNCTION(character_is_upper);
PRIMITIVE_FUNCTION(character_is_lower);
PRIMITIVE_FUNCTION(text_new);
PRIMITIVE_FUNCTION(text_slice);
PRIMITIVE_FUNCTION(text_concat);
PRIMITIVE_FUNCTION(text_compare);
PRIMITIVE_FUNCTION(text_to_string);
PRIMITIVE_FUNCTION(text_to_bytes);
PRIMITIVE_FUNCTION(string_to_text);

static inline Value value_from_character(uint32_t code) {
    return VALUE_IMMEDIATE(KIND_CHARACTER, code);
}

static inline uint32_t *text_characters(Value text) {
    return (uint32_t *)string_bytes(text);
}

static inline uint32_t text_length(Value text) {
    return string_length(text) / sizeof(uint32_t);
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(integer_to_character) {
    if (!is_character_code(value_integer(first)))
        fault(runtime, "%lld is not the code of a Unicode character", (long long)value_integer(first));
    return value_from_character((uint32_t)value_integer(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(character_to_integer) {
    return value_from_integer(value_number(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(text_length) {
    return value_from_integer(text_length(first));
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(text_get) {
    return value_from_character(text_characters(first)[checked_index(runtime, second, text_length(first))]);
}

ALWAYS_INLINE PRIMITIVE_FUNCTION(text_set) {
    if (value_object(first)->info & OBJECT_STATIC)
        fault(runtime, "a constant cannot be changed");
    text_characters(first)[checked_index(runtime, second, text_length(first))] = value_number(third);
    return VALUE_NULL;
}
