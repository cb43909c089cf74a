// Unicode's cases and classes. They are apart from texts.c, so that only a program that asks links utf8proc.
#include <utf8proc.h>

#include "runtime/texts.h"

enum { NEXT_LINE = 0x85, SHARP_S = 0xDF, DOTTED_CAPITAL_I = 0x130, DOTLESS_SMALL_I = 0x131 };

static int32_t code_of(Value character) {
    return (int32_t)value_number(character);
}

// utf8proc gives ß a capital, where Unicode has SS.
PRIMITIVE_FUNCTION(character_upcase) {
    return code_of(first) == SHARP_S ? first
                                     : value_from_character((uint32_t)utf8proc_toupper(code_of(first)));
}

PRIMITIVE_FUNCTION(character_downcase) {
    return value_from_character((uint32_t)utf8proc_tolower(code_of(first)));
}

// Only Turkish pairs these two with another letter.
PRIMITIVE_FUNCTION(character_foldcase) {
    if (code_of(first) == DOTTED_CAPITAL_I || code_of(first) == DOTLESS_SMALL_I)
        return first;
    return value_from_character((uint32_t)utf8proc_tolower(utf8proc_toupper(code_of(first))));
}

static bool is_in(Value character, utf8proc_category_t from, utf8proc_category_t to) {
    utf8proc_category_t category = utf8proc_category(code_of(character));
    return category >= from && category <= to;
}

PRIMITIVE_FUNCTION(character_is_alphabetic) {
    return value_from_integer(is_in(first, UTF8PROC_CATEGORY_LU, UTF8PROC_CATEGORY_LO) ||
                              utf8proc_category(code_of(first)) == UTF8PROC_CATEGORY_NL);
}

PRIMITIVE_FUNCTION(character_is_numeric) {
    return value_from_integer(utf8proc_category(code_of(first)) == UTF8PROC_CATEGORY_ND);
}

PRIMITIVE_FUNCTION(character_is_whitespace) {
    int32_t code = code_of(first);
    return value_from_integer((code >= '\t' && code <= '\r') || code == NEXT_LINE ||
                              is_in(first, UTF8PROC_CATEGORY_ZS, UTF8PROC_CATEGORY_ZP));
}

PRIMITIVE_FUNCTION(character_is_upper) {
    return value_from_integer(utf8proc_category(code_of(first)) == UTF8PROC_CATEGORY_LU);
}

PRIMITIVE_FUNCTION(character_is_lower) {
    return value_from_integer(utf8proc_category(code_of(first)) == UTF8PROC_CATEGORY_LL);
}
