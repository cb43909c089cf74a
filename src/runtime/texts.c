#include "runtime/texts.h"

#include <inttypes.h>
#include <string.h>

#include "runtime/utf8.h"

// A text to fill in. `a` and `b` are kept across the allocation.
static Value new_text(Runtime *runtime, size_t length, Value *a, Value *b) {
    if (length > OBJECT_LARGEST_SIZE / sizeof(uint32_t))
        fault_limit(runtime, "the heap has no room for %zu characters", length);
    return bytes_new(runtime, KIND_TEXT, length * sizeof(uint32_t), a, b);
}

PRIMITIVE_FUNCTION(text_new) {
    if (value_integer(first) < 0)
        fault(runtime, "a length cannot be negative, but this is %" PRId64, value_integer(first));
    size_t length = (size_t)value_integer(first);
    Value text = new_text(runtime, length, &first, &second);
    for (size_t i = 0; i < length; i++)
        text_characters(text)[i] = value_number(second);
    return text;
}

PRIMITIVE_FUNCTION(text_slice) {
    int64_t start = value_integer(second);
    int64_t count = value_integer(third);
    uint32_t length = text_length(first);
    if (start < 0 || count < 0 || start + count > length)
        fault_slice(runtime, "characters", start, count, length);
    Value part = new_text(runtime, (size_t)count, &first, &second);
    memcpy(text_characters(part), text_characters(first) + start, string_length(part));
    return part;
}

PRIMITIVE_FUNCTION(text_concat) {
    Value both = new_text(runtime, (size_t)text_length(first) + text_length(second), &first, &second);
    memcpy(text_characters(both), text_characters(first), string_length(first));
    memcpy(text_characters(both) + text_length(first), text_characters(second), string_length(second));
    return both;
}

PRIMITIVE_FUNCTION(text_compare) {
    const uint32_t *a = text_characters(first);
    const uint32_t *b = text_characters(second);
    uint32_t a_length = text_length(first);
    uint32_t b_length = text_length(second);
    for (uint32_t i = 0; i < a_length && i < b_length; i++)
        if (a[i] != b[i])
            return value_from_integer(a[i] < b[i] ? -1 : 1);
    return value_from_integer((a_length > b_length) - (a_length < b_length));
}

PRIMITIVE_FUNCTION(text_to_string) {
    uint32_t count = text_length(first);
    size_t length = 0;
    for (uint32_t i = 0; i < count; i++)
        length += utf8_length(text_characters(first)[i]);
    Value string = bytes_new(runtime, KIND_STRING, length, &first, &(Value){0});
    unsigned char *next = string_bytes(string);
    for (uint32_t i = 0; i < count; i++)
        next += utf8_encode(text_characters(first)[i], next);
    return string;
}

PRIMITIVE_FUNCTION(text_to_bytes) {
    uint32_t count = text_length(first);
    Value string = bytes_new(runtime, KIND_STRING, count, &first, &(Value){0});
    for (uint32_t i = 0; i < count; i++)
        string_bytes(string)[i] = (unsigned char)text_characters(first)[i];
    return string;
}

// Counts the characters, and stores them unless `characters` is NULL.
static size_t decode(Value string, uint32_t *characters) {
    size_t count = 0;
    for (size_t i = 0, length = string_length(string); i < length; count++) {
        uint32_t character;
        i += utf8_decode(string_bytes(string) + i, length - i, &character);
        if (characters)
            characters[count] = character;
    }
    return count;
}

PRIMITIVE_FUNCTION(string_to_text) {
    Value text = new_text(runtime, decode(first, NULL), &first, &(Value){0});
    decode(first, text_characters(text));
    return text;
}
