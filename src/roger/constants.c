#include "roger/constants.h"

#include <ctype.h>
#include <stdlib.h>

#include "runtime/constants.h"
#include "runtime/utf8.h"

bool roger_is_literal(const RogerNode *node) {
    return node->operation >= ROGER_INTEGER && node->operation <= ROGER_NULL;
}

bool roger_is_float_text(const Symbol *text) {
    char *end;
    (void)strtod(text->string, &end);
    return text->length && !isspace((unsigned char)text->string[0]) && end == text->string + text->length;
}

static Value from_bytes(Arena *arena, Kind kind, const void *bytes, size_t length) {
    return constant_from_bytes(arena_allocate(arena, constant_size(length)), kind, bytes, length);
}

static Value make_object(Arena *arena, RogerOperation operation, const Symbol *text) {
    if (operation == ROGER_STRING)
        return from_bytes(arena, KIND_STRING, text->string, text->length);
    if (operation == ROGER_FLOAT)
        return from_bytes(arena, KIND_FLOAT, &(double){strtod(text->string, NULL)}, sizeof(double));
    uint32_t *characters = ARENA_ARRAY(arena, uint32_t, text->length);
    size_t count = 0;
    for (size_t at = 0; at < text->length;)
        at += utf8_decode((const unsigned char *)text->string + at, text->length - at, &characters[count++]);
    return from_bytes(arena, KIND_TEXT, characters, count * sizeof(uint32_t));
}

Value roger_literal_value(RogerConstants *constants, const RogerNode *node) {
    switch (node->operation) {
    case ROGER_INTEGER: return value_from_integer(node->immediate);
    case ROGER_NULL: return VALUE_NULL;
    case ROGER_SYMBOL: return VALUE_IMMEDIATE(KIND_SYMBOL, node->immediate);
    case ROGER_TAG: return VALUE_IMMEDIATE(KIND_TAG, node->immediate);
    default: break;
    }
    MapEntry *entry = map_entry(constants->arena, &constants->objects,
                                map_pair(node->operation, (uint32_t)node->immediate));
    if (!entry->number)
        entry->number = make_object(constants->arena, node->operation,
                                    constants->program->strings.symbols.items[node->immediate]);
    return entry->number;
}

const Value *roger_name_strings(RogerConstants *constants) {
    const RogerNames *names = &constants->program->names;
    Value *strings = ARENA_ARRAY(constants->arena, Value, names->symbols.count);
    for (uint32_t i = 0; i < names->symbols.count; i++)
        strings[i] = make_object(constants->arena, ROGER_STRING, names->symbols.items[i]);
    return strings;
}
