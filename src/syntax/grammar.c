#include "syntax/grammar.h"

static void print_keys(Buffer *out, ElementVector elements, const char *between) {
    for (uint32_t i = 0; i < elements.count; i++) {
        buffer_add_string(out, i ? between : "");
        buffer_add(out, symbol_text(elements.items[i]->key));
    }
}

static void print_element(Buffer *out, const Element *element) {
    bool separated = element->parts.count > 1;
    switch (element->kind) {
    case ELEMENT_SORT: buffer_add(out, symbol_text(element->text)); break;
    case ELEMENT_LITERAL: buffer_add_quoted(out, symbol_text(element->text)); break;
    case ELEMENT_CASELESS:
        buffer_add_quoted(out, symbol_text(element->text));
        out->bytes[0] = out->bytes[out->length - 1] = '\'';
        break;
    case ELEMENT_CLASS: charset_print(out, element->characters); break;
    case ELEMENT_OPTIONAL:
    case ELEMENT_STAR:
    case ELEMENT_PLUS:
        buffer_add_string(out, separated ? "{" : "");
        print_keys(out, element->parts, " ");
        buffer_add_string(out, separated ? "}" : "");
        buffer_add_byte(out, "?*+"[element->kind - ELEMENT_OPTIONAL]);
        break;
    case ELEMENT_SEQUENCE:
    case ELEMENT_CHOICE:
        buffer_add_byte(out, '(');
        print_keys(out, element->parts, element->kind == ELEMENT_CHOICE ? " | " : " ");
        buffer_add_byte(out, ')');
        break;
    }
}

Element *grammar_element(const Grammar *grammar, Element element) {
    Buffer key = {.arena = grammar->arena};
    print_element(&key, &element);
    element.key = context_intern(grammar->context, buffer_text(&key));
    return arena_copy(grammar->arena, &element, sizeof element);
}

Sort *grammar_add_sort(Grammar *grammar, const Symbol *name) {
    Sort *sort = map_get(&grammar->sorts_by_name, map_key(name));
    if (!sort) {
        sort = ARENA_NEW(grammar->arena, Sort);
        sort->name = name;
        map_put(grammar->arena, &grammar->sorts_by_name, map_key(name), sort);
        VECTOR_PUSH(grammar->arena, &grammar->sorts, sort);
    }
    return sort;
}

const Sort *grammar_sort(const Grammar *grammar, const Element *element) {
    static const Sort NOTHING;
    const Sort *sort = map_get(&grammar->sorts_by_name, map_key(element->key));
    return sort ? sort : &NOTHING;
}

static bool same_elements(const Production *a, const Production *b) {
    if (a->elements.count != b->elements.count)
        return false;
    for (uint32_t i = 0; i < a->elements.count; i++)
        if (a->elements.items[i]->key != b->elements.items[i]->key)
            return false;
    return true;
}

void grammar_add_production(Grammar *grammar, Production *production) {
    Sort *sort = grammar_add_sort(grammar, production->result->key);
    // A production that is said twice is still one production.
    FOR_EACH (entry, &sort->productions) {
        Production *other = *entry;
        if (other->constructor == production->constructor && other->is_lexical == production->is_lexical &&
            other->attributes == production->attributes && same_elements(other, production)) {
            if (production->associativity)
                other->associativity = production->associativity;
            return;
        }
    }
    production->index = grammar->productions.count;
    VECTOR_PUSH(grammar->arena, &grammar->productions, production);
    VECTOR_PUSH(grammar->arena, &sort->productions, production);
    if (!(production->attributes & ATTRIBUTE_REJECT))
        *(production->is_lexical ? &sort->has_lexical_syntax : &sort->has_context_free_syntax) = true;
}

bool grammar_refers_to(const ProductionReference *reference, const Production *production) {
    const Production *pattern = reference->pattern;
    return pattern->result->key == production->result->key &&
           (!pattern->constructor || pattern->constructor == production->constructor) &&
           (!reference->is_spelled_out || same_elements(pattern, production));
}

// Adds the characters of an element that always matches exactly one. `seen` ends cycles of sorts.
static bool add_characters(const Grammar *grammar, const Element *element, Map *seen, CharSet *characters) {
    context_guard_depth(grammar->context, element->span);
    if (map_entry(grammar->arena, seen, map_key(element->key))->number++)
        return true;
    CharSet own = element->characters;
    bool is_single =
        element->kind == ELEMENT_CLASS || element->kind == ELEMENT_CHOICE || element->kind == ELEMENT_SORT;
    if (element->kind == ELEMENT_LITERAL) {
        uint32_t character;
        is_single = utf8_decode(element->text->string, &character) == element->text->length;
        own = charset_range(grammar->arena, character, character);
    }
    *characters = charset_combine(grammar->arena, *characters, CHARSET_UNION, own);
    FOR_EACH (part, &element->parts)
        is_single = is_single && add_characters(grammar, *part, seen, characters);
    FOR_EACH (entry, &grammar_sort(grammar, element)->productions) {
        const Production *production = *entry;
        is_single = is_single && production->elements.count == 1 &&
                    !(production->attributes & ATTRIBUTE_REJECT) &&
                    add_characters(grammar, production->elements.items[0], seen, characters);
    }
    return is_single;
}

bool grammar_final_repetition(const Grammar *grammar, const Production *production, CharSet *characters) {
    const Element *last = production->elements.count ? VECTOR_LAST(&production->elements) : NULL;
    *characters = (CharSet){0};
    return last && grammar_is_list(last) && last->parts.count == 1 &&
           add_characters(grammar, last->parts.items[0], &(Map){0}, characters);
}

const char *grammar_production_name(Arena *arena, const Production *production) {
    Buffer name = {.arena = arena};
    buffer_add(&name, symbol_text(production->result->key));
    if (production->constructor) {
        buffer_printf(&name, ".%s", production->constructor->string);
    } else {
        buffer_add_string(&name, " = ");
        print_keys(&name, production->elements, " ");
    }
    return buffer_string(&name);
}
