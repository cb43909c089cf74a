// Normalises lexical syntax into plain rules over character classes. A context-free rejection is tested on
// the text that it covers, so its symbols get lexemes too, with the layout between them spelled out.
#include <ctype.h>

#include "syntax/generator.h"

typedef enum Level { LEVEL_LEXICAL, LEVEL_CONTEXT_FREE } Level;
typedef VECTOR(const Restriction *) RestrictionVector;

static uint32_t lexeme_of(Generator *generator, const Element *element, Level level);

static uint32_t new_lexeme(Generator *generator) {
    VECTOR_PUSH(generator->arena, &generator->lexemes, (LexemeDraft){0});
    return generator->lexemes.count - 1;
}

static uint32_t class_step(Generator *generator, CharSet characters) {
    uint32_t class = generator_intern(&generator->class_numbers, characters)->id;
    if (class == generator->classes.count)
        VECTOR_PUSH(generator->arena, &generator->classes, characters);
    return code_of(STEP_CLASS, class);
}

static void add_rule(Generator *generator, uint32_t lexeme, const uint32_t *steps, uint32_t count) {
    IndexVector *rules = &generator->lexemes.items[lexeme].rules;
    for (uint32_t i = 0; i < count; i++)
        VECTOR_PUSH(generator->arena, rules, steps[i]);
    VECTOR_PUSH(generator->arena, rules, code_of(STEP_END, lexeme));
}

static void add_injection(Generator *generator, uint32_t lexeme, uint32_t other) {
    add_rule(generator, lexeme, (uint32_t[]){code_of(STEP_LEXEME, other)}, 1);
}

// Adds a rule of the elements, after the lexeme `first` if there is one.
static void add_sequence(Generator *generator, uint32_t lexeme, uint32_t first, Element *const *elements,
                         uint32_t count, Level level) {
    IndexVector steps = {0};
    if (first)
        VECTOR_PUSH(generator->arena, &steps, code_of(STEP_LEXEME, first));
    for (uint32_t i = 0; i < count; i++) {
        const Element *element = elements[i];
        if (level == LEVEL_CONTEXT_FREE && steps.count)
            VECTOR_PUSH(generator->arena, &steps, code_of(STEP_LEXEME, generator->tables.header.layout));
        bool is_plain_class = element->kind == ELEMENT_CLASS &&
                              !map_get(&generator->restrictions_by_key, map_key(element->key));
        VECTOR_PUSH(generator->arena, &steps,
                    is_plain_class ? class_step(generator, element->characters)
                                   : code_of(STEP_LEXEME, lexeme_of(generator, element, level)));
    }
    add_rule(generator, lexeme, steps.items, steps.count);
}

static void add_literal(Generator *generator, uint32_t lexeme, const Element *literal) {
    Arena *arena = generator->arena;
    IndexVector steps = {0};
    for (uint32_t at = 0, character; at < literal->text->length;) {
        at += utf8_decode(literal->text->string + at, &character);
        CharSet set = charset_range(arena, character, character);
        if (literal->kind == ELEMENT_CASELESS && character < 0x80 && isalpha((int)character))
            set = charset_combine(arena, set, CHARSET_UNION,
                                  charset_range(arena, character ^ 0x20, character ^ 0x20));
        VECTOR_PUSH(arena, &steps, class_step(generator, set));
    }
    add_rule(generator, lexeme, steps.items, steps.count);
}

// The loop is a lexeme of its own, so that a restriction on the list holds only at the list's end.
static void add_list(Generator *generator, uint32_t lexeme, const Element *list, Level level) {
    uint32_t loop = new_lexeme(generator);
    ElementVector next = {0};
    for (uint32_t i = 1; i <= list->parts.count; i++)
        VECTOR_PUSH(generator->arena, &next, list->parts.items[i % list->parts.count]);
    add_sequence(generator, loop, NO_LEXEME, list->parts.items, 1, level);
    add_sequence(generator, loop, loop, next.items, next.count, level);
    add_injection(generator, lexeme, loop);
}

// Sorts and literals are restricted wherever they stand; anything else only at the level of the section.
static void add_restrictions(Generator *generator, uint32_t lexeme, const Symbol *key, Level level) {
    const RestrictionVector *restrictions = map_get(&generator->restrictions_by_key, map_key(key));
    for (uint32_t i = 0; restrictions && i < restrictions->count; i++) {
        const Restriction *restriction = restrictions->items[i];
        bool holds_anywhere = lexeme == generator->tables.header.layout ||
                              (!restriction->subject->parts.count && !symbol_is(key, "LAYOUT"));
        if (!holds_anywhere && restriction->is_lexical != (level == LEVEL_LEXICAL))
            continue;
        IndexVector *steps = &generator->lexemes.items[lexeme].restrictions;
        FOR_EACH (class, &restriction->lookahead)
            VECTOR_PUSH(generator->arena, steps, class_step(generator, (*class)->characters));
        VECTOR_PUSH(generator->arena, steps, code_of(STEP_END, lexeme));
    }
}

static Level level_of(const Production *production) {
    return production->is_lexical ? LEVEL_LEXICAL : LEVEL_CONTEXT_FREE;
}

// A lexical `longest-match` is a restriction on that production alone, which so gets a lexeme of its own.
static void add_production(Generator *generator, uint32_t lexeme, const Production *production) {
    CharSet more;
    if (production->is_lexical && production->attributes & ATTRIBUTE_LONGEST_MATCH &&
        grammar_final_repetition(generator->grammar, production, &more)) {
        uint32_t longest = new_lexeme(generator);
        add_injection(generator, lexeme, longest);
        IndexVector *steps = &generator->lexemes.items[longest].restrictions;
        VECTOR_PUSH(generator->arena, steps, class_step(generator, more));
        VECTOR_PUSH(generator->arena, steps, code_of(STEP_END, longest));
        lexeme = longest;
    }
    add_sequence(generator, lexeme, NO_LEXEME, production->elements.items, production->elements.count,
                 level_of(production));
}

static void add_rejections(Generator *generator, uint32_t lexeme, const Sort *sort, Level level) {
    uint32_t rejected = NO_LEXEME;
    FOR_EACH (production, &sort->productions) {
        if (!((*production)->attributes & ATTRIBUTE_REJECT) ||
            (level_of(*production) != level && sort->has_lexical_syntax && sort->has_context_free_syntax))
            continue;
        rejected = rejected ? rejected : new_lexeme(generator);
        add_production(generator, rejected, *production);
    }
    generator->lexemes.items[lexeme].rejected = rejected;
}

static void add_rules(Generator *generator, uint32_t lexeme, const Element *element, Level level) {
    ElementVector parts = element->parts;
    if (element->kind == ELEMENT_OPTIONAL || element->kind == ELEMENT_STAR)
        add_rule(generator, lexeme, NULL, 0);
    switch (element->kind) {
    case ELEMENT_SORT:
        if (level == LEVEL_CONTEXT_FREE)
            add_injection(generator, lexeme, lexeme_of(generator, element, LEVEL_LEXICAL));
        break;
    case ELEMENT_LITERAL:
    case ELEMENT_CASELESS: add_literal(generator, lexeme, element); break;
    case ELEMENT_CLASS:
        add_rule(generator, lexeme, (uint32_t[]){class_step(generator, element->characters)}, 1);
        break;
    case ELEMENT_STAR:
    case ELEMENT_PLUS: add_list(generator, lexeme, element, level); break;
    case ELEMENT_SEQUENCE: add_sequence(generator, lexeme, NO_LEXEME, parts.items, parts.count, level); break;
    case ELEMENT_OPTIONAL:
    case ELEMENT_CHOICE:
        FOR_EACH (part, &parts)
            add_sequence(generator, lexeme, NO_LEXEME, part, 1, level);
        break;
    }
}

static uint32_t lexeme_of(Generator *generator, const Element *element, Level level) {
    context_guard_depth(generator->grammar->context, element->span);
    const Sort *sort = grammar_sort(generator->grammar, element);
    if (!element->parts.count && !sort->has_context_free_syntax)
        level = LEVEL_LEXICAL;
    MapEntry *entry =
        map_entry(generator->arena, &generator->lexemes_by_key, map_pair(element->key->id, level));
    if (entry->number)
        return (uint32_t)entry->number;
    uint32_t lexeme = new_lexeme(generator);
    entry->number = lexeme;
    add_rules(generator, lexeme, element, level);
    FOR_EACH (production, &sort->productions)
        if (!((*production)->attributes & ATTRIBUTE_REJECT) && level_of(*production) == level)
            add_production(generator, lexeme, *production);
    add_rejections(generator, lexeme, sort, level);
    add_restrictions(generator, lexeme, element->key, level);
    return lexeme;
}

uint32_t lexicon_token(Generator *generator, const Element *element) {
    return lexeme_of(generator, element, LEVEL_LEXICAL);
}

uint32_t lexicon_guard(Generator *generator, const Element *element) {
    uint32_t guard = new_lexeme(generator);
    add_restrictions(generator, guard, element->key, LEVEL_CONTEXT_FREE);
    add_rejections(generator, guard, grammar_sort(generator->grammar, element), LEVEL_CONTEXT_FREE);
    const LexemeDraft *draft = &generator->lexemes.items[guard];
    if (draft->rejected || draft->restrictions.count)
        return guard;
    generator->lexemes.count--;
    return NO_LEXEME;
}

// Between tokens stands `LAYOUT?`, where a context-free `LAYOUT` is one or more of the lexical one.
static void add_layout(Generator *generator) {
    const Grammar *grammar = generator->grammar;
    TableHeader *header = &generator->tables.header;
    header->layout = new_lexeme(generator);
    add_rule(generator, header->layout, NULL, 0);
    if (!grammar->has_context_free_start && generator->purpose == FOR_PROGRAMS)
        return;
    Element *item =
        grammar_element(grammar, (Element){ELEMENT_SORT, .text = context_symbol(grammar->context, "LAYOUT")});
    header->layout_item = lexeme_of(generator, item, LEVEL_CONTEXT_FREE);
    uint32_t some = new_lexeme(generator);
    uint32_t loop = new_lexeme(generator);
    add_injection(generator, loop, header->layout_item);
    add_rule(generator, loop,
             (uint32_t[]){code_of(STEP_LEXEME, loop), code_of(STEP_LEXEME, header->layout_item)}, 2);
    add_injection(generator, some, loop);
    add_injection(generator, header->layout, some);
    add_restrictions(generator, some, item->key, LEVEL_CONTEXT_FREE);
    add_restrictions(generator, header->layout, context_symbol(grammar->context, "LAYOUT?"),
                     LEVEL_CONTEXT_FREE);
}

void lexicon_start(Generator *generator) {
    generator->class_numbers.arena = generator->arena;
    new_lexeme(generator); // NO_LEXEME
    FOR_EACH (restriction, &generator->grammar->restrictions) {
        MapEntry *entry =
            map_entry(generator->arena, &generator->restrictions_by_key, map_key(restriction->subject->key));
        if (!entry->pointer)
            entry->pointer = ARENA_NEW(generator->arena, RestrictionVector);
        VECTOR_PUSH(generator->arena, (RestrictionVector *)entry->pointer, restriction);
    }
    add_layout(generator);
}

static bool has_empty_rule(const Generator *generator, const LexemeDraft *draft) {
    bool empty_so_far = true;
    FOR_EACH (step, &draft->rules) {
        if (code_kind(*step) == STEP_END && empty_so_far)
            return true;
        empty_so_far =
            code_kind(*step) == STEP_END || (empty_so_far && code_kind(*step) == STEP_LEXEME &&
                                             generator->lexemes.items[code_operand(*step)].is_nullable);
    }
    return false;
}

static void find_nullable(Generator *generator) {
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = generator->lexemes.count; i--;) {
            LexemeDraft *draft = &generator->lexemes.items[i];
            if (!draft->is_nullable && has_empty_rule(generator, draft))
                changed = draft->is_nullable = true;
        }
    }
}

// Returns the length of the longest run.
static uint32_t store_runs(Generator *generator, IndexVector steps) {
    Tables *tables = &generator->tables;
    uint32_t longest = 0;
    uint32_t length = 0;
    FOR_EACH (step, &steps) {
        if (!length)
            VECTOR_PUSH(generator->arena, &tables->rule_starts, tables->steps.count);
        VECTOR_PUSH(generator->arena, &tables->steps, *step);
        length = code_kind(*step) == STEP_END ? 0 : length + 1;
        longest = length > longest ? length : longest;
    }
    return longest;
}

static void store_blocks(Generator *generator) {
    Tables *tables = &generator->tables;
    Arena *arena = generator->arena;
    IndexVector boundaries = {0};
    VECTOR_PUSH(arena, &boundaries, 0);
    FOR_EACH (class, &generator->classes)
        FOR_EACH (boundary, class)
            VECTOR_PUSH(arena, &boundaries, *boundary);
    sort_indices(boundaries.items, boundaries.count);
    SymbolTable blocks = {.arena = arena};
    IndexVector examples = {0}; // a character of each block but the first
    IndexVector holders = {0};
    FOR_EACH (boundary, &boundaries) {
        if (tables->range_starts.count && VECTOR_LAST(&tables->range_starts) == *boundary)
            continue;
        holders.count = 0;
        for (uint32_t class = 0; class < generator->classes.count; class ++)
            if (charset_contains(generator->classes.items[class], *boundary))
                VECTOR_PUSH(arena, &holders, class);
        uint32_t block = generator_intern(&blocks, holders)->id;
        if (block == examples.count)
            VECTOR_PUSH(arena, &examples, *boundary);
        VECTOR_PUSH(arena, &tables->range_starts, *boundary);
        VECTOR_PUSH(arena, &tables->range_blocks, block + 1);
    }
    tables->header.block_count = examples.count + 1;
    FOR_EACH (class, &generator->classes) {
        VECTOR_PUSH(arena, &tables->class_members, false);
        FOR_EACH (example, &examples)
            VECTOR_PUSH(arena, &tables->class_members, charset_contains(*class, *example));
    }
}

void lexicon_finish(Generator *generator) {
    Tables *tables = &generator->tables;
    find_nullable(generator);
    store_blocks(generator);
    FOR_EACH (draft, &generator->lexemes) {
        Lexeme lexeme = {.first_rule = tables->rule_starts.count, .rejected = draft->rejected};
        store_runs(generator, draft->rules);
        lexeme.first_restriction = tables->rule_starts.count;
        lexeme.looks_far_ahead = store_runs(generator, draft->restrictions) > 1;
        lexeme.restrictions_end = tables->rule_starts.count;
        VECTOR_PUSH(generator->arena, &tables->lexemes, lexeme);
    }
}
