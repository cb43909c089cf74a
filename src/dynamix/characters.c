// The compile-time primitives that see a string as Unicode characters.
#include "dynamix/characters.h"

#include "base/utf8.h"

enum { FIRST_SURROGATE = 0xD800, LAST_SURROGATE = 0xDFFF };

static Term *apply_explode_characters(const Use *use) {
    Arena *arena = use->compiler->arena;
    const Symbol *text = use->arguments[0]->symbol;
    TermVector characters = {0};
    for (uint32_t i = 0, character; i < text->length;) {
        i += utf8_decode(text->string + i, &character);
        VECTOR_PUSH(arena, &characters, term_integer(arena, character));
    }
    return term_list(arena, characters.items, characters.count, NULL);
}

static void add_utf8(Buffer *out, uint32_t character) {
    static const unsigned char LEADS[] = {0x00, 0xC0, 0xE0, 0xF0};
    uint32_t following = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    buffer_add_byte(out, (char)(LEADS[following] | character >> 6 * following));
    while (following--)
        buffer_add_byte(out, (char)(0x80 | (character >> 6 * following & 0x3F)));
}

static Term *apply_implode_characters(const Use *use) {
    Compiler *compiler = use->compiler;
    Buffer bytes = {.arena = compiler->arena};
    FOR_EACH_ELEMENT (cell, use->arguments[0]) {
        const Term *element = term_resolve(cell->children[0]);
        if (element->kind != TERM_INTEGER)
            compiler_mismatch(compiler, builtin_argument_span(use, 0), "a list of integers", element);
        int64_t code = element->integer;
        if (code < 0 || code >= CHARACTER_LIMIT || (code >= FIRST_SURROGATE && code <= LAST_SURROGATE))
            compiler_refuse(compiler, NULL, "Unicode has no character with this code");
        add_utf8(&bytes, (uint32_t)code);
    }
    return term_string(compiler->arena, context_intern(compiler->context, buffer_text(&bytes)));
}

const Builtin BUILTINS_CHARACTERS[] = {
    {"explode-characters", "\"", .apply = apply_explode_characters, .gives = GIVES_LIST},
    {"implode-characters", "[", .apply = apply_implode_characters, .gives = GIVES_STRING},
    {0},
};
