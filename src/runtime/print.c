// The primitive `print`. It never allocates, so an engine need not save its roots for it.
#include "runtime/primitives.h"
#include "runtime/utf8.h"

static void write_words(Runtime *runtime, const char *words) {
    output_write(runtime, words, strlen(words));
}

static void write_characters(Runtime *runtime, const uint32_t *characters, size_t count) {
    unsigned char bytes[UTF8_LONGEST];
    for (size_t i = 0; i < count; i++)
        output_write(runtime, bytes, utf8_encode(characters[i], bytes));
}

static void write_contents(Runtime *runtime, Value value) {
    switch (value_kind(value)) {
    case KIND_INTEGER: primitive_write_int(runtime, value, 0, 0); break;
    case KIND_BIG:
    case KIND_FLOAT: write_words(runtime, number_numeral(runtime, value, 10)); break;
    case KIND_STRING: primitive_write_string(runtime, value, 0, 0); break;
    case KIND_TEXT: write_characters(runtime, text_characters(value), text_length(value)); break;
    case KIND_CHARACTER: write_characters(runtime, &(uint32_t){value_number(value)}, 1); break;
    default: primitive_write_string(runtime, primitive_symbol_to_string(runtime, value, 0, 0), 0, 0); break;
    }
}

PRIMITIVE_FUNCTION(print) {
    static const char *const OPENINGS[KIND_COUNT] = {
        [KIND_INTEGER] = "IntV(",   [KIND_BIG] = "IntV(",   [KIND_FLOAT] = "FloatV(",
        [KIND_STRING] = "StringV(", [KIND_TEXT] = "TextV(", [KIND_CHARACTER] = "CharV(",
        [KIND_SYMBOL] = "SymbolV(", [KIND_TAG] = "TagV(",   [KIND_RECORD] = "Record(",
    };
    static const char *const NAMES[KIND_COUNT] = {
        [KIND_CODE] = "CodePtr",         [KIND_FRAME] = "Frame",
        [KIND_CONTROL] = "ControlFrame", [KIND_CONTINUATION] = "Continuation",
        [KIND_CLOSURE] = "Closure",      [KIND_TABLE] = "Table",
    };
    Kind kind = value_kind(first);
    if (OPENINGS[kind]) {
        write_words(runtime, OPENINGS[kind]);
        write_contents(runtime, kind == KIND_RECORD ? value_tag(KIND_RECORD, first) : first);
        write_words(runtime, ")");
    } else {
        write_words(runtime, NAMES[kind] ? NAMES[kind] : "NULL");
    }
    return output_write(runtime, "\n", 1);
}
