#include "base/utf8.h"

enum { REPLACEMENT_CHARACTER = 0xFFFD };

uint32_t utf8_decode(const char *bytes, uint32_t *character) {
    static const uint32_t SMALLEST[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char lead = (unsigned char)bytes[0];
    *character = lead < 0x80 ? lead : REPLACEMENT_CHARACTER;
    if (lead < 0xC0 || lead >= 0xF8)
        return 1;
    uint32_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    uint32_t value = lead & (0x7FU >> length);
    for (uint32_t i = 1; i < length; i++) {
        if (((unsigned char)bytes[i] & 0xC0) != 0x80)
            return 1;
        value = value << 6 | ((unsigned char)bytes[i] & 0x3F);
    }
    if (value < SMALLEST[length] || value >= CHARACTER_LIMIT)
        return 1;
    *character = value;
    return length;
}
