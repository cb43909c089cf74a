// The primitives on byte strings.
#include <inttypes.h>

#include "runtime/byte_strings.h"

PRIMITIVE_FUNCTION(string_compare) {
    uint32_t a = string_length(first);
    uint32_t b = string_length(second);
    int order = memcmp(string_bytes(first), string_bytes(second), a < b ? a : b);
    return value_from_integer(order ? (order > 0) - (order < 0) : (a > b) - (a < b));
}

PRIMITIVE_FUNCTION(string_concat) {
    Value a = first;
    Value b = second;
    if (!string_length(a) || !string_length(b))
        return string_length(a) ? a : b;
    Value both = bytes_new(runtime, KIND_STRING, (size_t)string_length(a) + string_length(b), &a, &b);
    memcpy(string_bytes(both), string_bytes(a), string_length(a));
    memcpy(string_bytes(both) + string_length(a), string_bytes(b), string_length(b));
    return both;
}

PRIMITIVE_FUNCTION(string_slice) {
    Value whole = first;
    int64_t start = value_integer(second);
    int64_t count = value_integer(third);
    if (start < 0 || count < 0 || start + count > string_length(whole))
        fault_slice(runtime, "bytes", start, count, string_length(whole));
    if (count <= 1)
        return (Value)runtime->short_strings[count ? string_bytes(whole)[start] : 256] + TAG_OBJECT;
    Value part = bytes_new(runtime, KIND_STRING, (size_t)count, &whole, &(Value){VALUE_NULL});
    memcpy(string_bytes(part), string_bytes(whole) + start, (size_t)count);
    return part;
}

Value string_from_bytes(Runtime *runtime, const void *bytes, size_t length) {
    Value string = value_from_object(heap_allocate(runtime, KIND_STRING, length, 0));
    memcpy(string_bytes(string), bytes, length);
    return string;
}

PRIMITIVE_FUNCTION(int_to_string) {
    char digits[24];
    int length = snprintf(digits, sizeof digits, "%" PRId64, value_integer(first));
    return string_from_bytes(runtime, digits, (size_t)length);
}

uint64_t bytes_hash(Value object) {
    const unsigned char *bytes = string_bytes(object);
    size_t left = string_length(object);
    uint64_t hash = left;
    for (uint64_t word; left >= sizeof word; left -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = hash_of_word(hash ^ word);
    }
    uint64_t rest = 0;
    while (left)
        rest = rest << 8 | bytes[--left];
    return hash_of_word(hash ^ rest << 8);
}
