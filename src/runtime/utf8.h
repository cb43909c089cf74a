// UTF-8, for the runtime and the compilers alike.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { UTF8_LONGEST = 4 };

static inline size_t utf8_length(uint32_t character) {
    return 1 + (size_t)(character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
}

static inline bool is_character_code(int64_t code) {
    return code >= 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

// Sets `character` to the first of at least one byte, and returns how many bytes that took. A byte that
// starts no sequence stands for itself.
static inline size_t utf8_decode(const unsigned char *bytes, size_t available, uint32_t *character) {
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : bytes[0] >= 0xC2 ? 2 : 1;
    *character = bytes[0] & (0x7FU >> length);
    size_t taken = 1;
    for (; taken < length && taken < available && (bytes[taken] & 0xC0) == 0x80; taken++)
        *character = *character << 6 | (bytes[taken] & 0x3F);
    if (length > 1 && taken == length && bytes[0] <= 0xF4 && is_character_code(*character) &&
        utf8_length(*character) == length)
        return taken;
    *character = bytes[0];
    return 1;
}

// Returns utf8_length, for which `bytes` has room.
static inline size_t utf8_encode(uint32_t character, unsigned char *bytes) {
    static const unsigned char LEADS[] = {0x00, 0xC0, 0xE0, 0xF0};
    size_t length = utf8_length(character);
    for (size_t i = length - 1; i; i--, character >>= 6)
        bytes[i] = 0x80 | (character & 0x3F);
    bytes[0] = (unsigned char)(LEADS[length - 1] | character);
    return length;
}
