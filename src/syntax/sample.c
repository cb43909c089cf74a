#include "syntax/sample.h"

#include <utf8proc.h>

enum { DEEPEST_TOKEN = 16, MOST_STEPS = 2000, LONGEST_RUN = 3 };

typedef struct Sampler {
    const Grammar *grammar;
    Buffer *out;
    Random *random;
    uint32_t steps;
} Sampler;

static bool add_element(Sampler *sampler, const Element *element, uint32_t depth);

static uint32_t choose(const Sampler *sampler, uint32_t count) {
    return sampler->random && count ? random_below(sampler->random, count) : 0;
}

// Characters that a reader can see come first.
static bool add_character(const Sampler *sampler, CharSet set) {
    static const uint32_t RANGES[][2] = {{'!', '~'}, {'\n', '\n'}, {' ', ' '}, {0xA1, 0xD7FF}, {1, 0xA0}};
    for (size_t i = 0; i < COUNT_OF(RANGES); i++) {
        Arena *arena = sampler->out->arena;
        CharSet part = charset_combine(arena, set, CHARSET_INTERSECTION,
                                       charset_range(arena, RANGES[i][0], RANGES[i][1]));
        if (!part.count)
            continue;
        const uint32_t *range = part.items + 2 * choose(sampler, part.count / 2);
        utf8proc_uint8_t bytes[4];
        utf8proc_ssize_t length =
            utf8proc_encode_char((utf8proc_int32_t)(range[0] + choose(sampler, range[1] - range[0])), bytes);
        buffer_add(sampler->out, (Text){(const char *)bytes, (size_t)length});
        return true;
    }
    return false;
}

static bool add_all(Sampler *sampler, Element *const *elements, uint32_t count, uint32_t depth) {
    size_t start = sampler->out->length;
    for (uint32_t i = 0; i < count; i++)
        if (!add_element(sampler, elements[i], depth)) {
            sampler->out->length = start;
            return false;
        }
    return true;
}

static bool add_sort(Sampler *sampler, const Sort *sort, uint32_t depth) {
    uint32_t count = sort->productions.count;
    for (uint32_t i = 0, first = choose(sampler, count); i < count; i++) {
        const Production *production = sort->productions.items[(first + i) % count];
        if (!(production->attributes & ATTRIBUTE_REJECT) &&
            production->is_lexical == sort->has_lexical_syntax &&
            add_all(sampler, production->elements.items, production->elements.count, depth))
            return true;
    }
    return false;
}

static bool add_repetition(Sampler *sampler, const Element *element, uint32_t depth) {
    ElementVector parts = element->parts;
    uint32_t least = element->kind == ELEMENT_PLUS;
    uint32_t most = element->kind == ELEMENT_OPTIONAL ? 1 : LONGEST_RUN;
    uint32_t count = least + choose(sampler, most + 1 - least);
    for (uint32_t i = 0; i < count; i++) {
        size_t start = sampler->out->length;
        if ((i && !add_all(sampler, parts.items + 1, parts.count - 1, depth)) ||
            !add_element(sampler, parts.items[0], depth)) {
            sampler->out->length = start;
            return i >= least;
        }
    }
    return true;
}

static bool add_element(Sampler *sampler, const Element *element, uint32_t depth) {
    ElementVector parts = element->parts;
    if (depth++ > DEEPEST_TOKEN || sampler->steps++ > MOST_STEPS)
        return false;
    switch (element->kind) {
    case ELEMENT_LITERAL:
    case ELEMENT_CASELESS: buffer_add(sampler->out, symbol_text(element->text)); return true;
    case ELEMENT_CLASS: return add_character(sampler, element->characters);
    case ELEMENT_SORT: return add_sort(sampler, grammar_sort(sampler->grammar, element), depth);
    case ELEMENT_SEQUENCE: return add_all(sampler, parts.items, parts.count, depth);
    case ELEMENT_CHOICE:
        for (uint32_t i = 0, first = choose(sampler, parts.count); i < parts.count; i++)
            if (add_element(sampler, parts.items[(first + i) % parts.count], depth))
                return true;
        return false;
    default: return add_repetition(sampler, element, depth);
    }
}

bool grammar_sample(const Grammar *grammar, Buffer *out, const Element *element, Random *random) {
    return add_element(&(Sampler){grammar, out, random, 0}, element, 0);
}
