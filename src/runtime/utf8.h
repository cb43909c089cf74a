// Reading UTF-8, for the runtime and the compilers alike.
#pragma once

#include <stddef.h>
#include <stdint.h>

// Sets `character` to the first of at least one byte, and returns how many bytes that took. A byte that
// starts no sequence stands for itself.
static inline size_t utf8_decode(const unsigned char *bytes, size_t available, uint32_t *character) {
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : bytes[0] >= 0xC2 ? 2 : 1;
    *character = bytes[0] & (0x7FU >> length);
    size_t taken = 1;
    for (; taken < length && taken < available && (bytes[taken] & 0xC0) == 0x80; taken++)
        *character = *character << 6 | (bytes[taken] & 0x3F);
    if (length > 1 && taken == length && *character <= 0x10FFFF)
        return taken;
    *character = bytes[0];
    return 1;
}
