// Unicode characters as bytes.
#pragma once

#include <stdint.h>

enum { CHARACTER_LIMIT = 0x110000 };

// Reads one character of a text that ends in a zero byte, and returns its length in bytes.
// A byte that is not UTF-8 reads as the replacement character.
uint32_t utf8_decode(const char *bytes, uint32_t *character);
