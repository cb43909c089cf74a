// Normalises context-free syntax into plain rules over terminals, from the start symbols down. Lists, options
// and groups become phrases of their own; layout is left to the parser.
#include "syntax/generator.h"

static uint32_t phrase_of(Generator *generator, const Element *element);

static uint32_t new_phrase(Generator *generator, const Element *element, uint32_t terminal) {
    VECTOR_PUSH(generator->arena, &generator->phrases, (Phrase){.element = element, .terminal = terminal});
    return generator->phrases.count - 1;
}

static uint32_t add_name(Generator *generator, const char *name) {
    uint32_t start = generator->tables.names.count;
    do
        VECTOR_PUSH(generator->arena, &generator->tables.names, *name);
    while (*name++);
    return start;
}

static uint32_t new_terminal(Generator *generator, const Element *element) {
    Terminal terminal = {.lexeme = lexicon_token(generator, element),
                         .is_literal = grammar_is_literal(element)};
    bool is_plain = terminal.is_literal && !strpbrk(element->text->string, " \t\r\n\v\f`");
    terminal.name =
        add_name(generator, is_plain ? string_format(generator->arena, "`%s`", element->text->string)
                                     : element->key->string);
    FOR_EACH (production, &grammar_sort(generator->grammar, element)->productions)
        terminal.is_lowered |=
            ((*production)->attributes & (ATTRIBUTE_CASE_INSENSITIVE | ATTRIBUTE_REJECT)) ==
            ATTRIBUTE_CASE_INSENSITIVE;
    VECTOR_PUSH(generator->arena, &generator->tables.terminals, terminal);
    return generator->tables.terminals.count - 1;
}

static uint32_t add_rule(Generator *generator, uint32_t result, Shape shape, const Production *production) {
    uint32_t rule = generator->rules.count;
    uint32_t guard = generator->phrases.items[result].guard;
    const char *constructor = production && production->constructor ? production->constructor->string : NULL;
    VECTOR_PUSH(generator->arena, &generator->rules,
                (PhraseRule){result, {0}, production, shape, guard, constructor});
    VECTOR_PUSH(generator->arena, &generator->phrases.items[result].rules, rule);
    return rule;
}

static void append(Generator *generator, uint32_t rule, uint32_t phrase) {
    VECTOR_PUSH(generator->arena, &generator->rules.items[rule].phrases, phrase);
}

static void append_elements(Generator *generator, uint32_t rule, Element *const *elements, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        append(generator, rule, phrase_of(generator, elements[i]));
}

// The phrase of a terminal that no text matches.
static uint32_t mark_of(Generator *generator, TerminalRole role, const Symbol *name) {
    MapEntry *entry = map_entry(generator->arena, &generator->marks, map_pair(role, name->id));
    if (!entry->number) {
        entry->number = new_phrase(generator, NULL, generator->tables.terminals.count);
        VECTOR_PUSH(
            generator->arena, &generator->tables.terminals,
            (Terminal){role, .name = add_name(generator, name->string), .is_literal = role == ROLE_OPENER});
    }
    return (uint32_t)entry->number;
}

static void allow_hole(Generator *generator, uint32_t phrase, TerminalRole role, const Element *content) {
    if (generator->purpose == FOR_QUOTATIONS ||
        (generator->purpose == FOR_PLACEHOLDERS && role == ROLE_TREE_HOLE))
        append(generator, add_rule(generator, phrase, SHAPE_FIRST, NULL),
               mark_of(generator, role, content->key));
}

static void add_sort(Generator *generator, uint32_t phrase, const Element *element) {
    const Sort *sort = grammar_sort(generator->grammar, element);
    allow_hole(generator, phrase, ROLE_TREE_HOLE, element);
    if (sort->has_lexical_syntax) {
        uint32_t token = new_phrase(generator, element, new_terminal(generator, element));
        append(generator, add_rule(generator, phrase, SHAPE_FIRST, NULL), token);
    }
    FOR_EACH (entry, &sort->productions) {
        const Production *production = *entry;
        if (!production->is_lexical && !(production->attributes & ATTRIBUTE_REJECT))
            append_elements(generator, add_rule(generator, phrase, SHAPE_FIELDS, production),
                            production->elements.items, production->elements.count);
    }
}

static void add_optional(Generator *generator, uint32_t phrase, const Element *optional) {
    add_rule(generator, phrase, SHAPE_FIELDS, NULL);
    VECTOR_LAST(&generator->rules).constructor = "None";
    uint32_t some = add_rule(generator, phrase, SHAPE_SOME, NULL);
    VECTOR_LAST(&generator->rules).constructor = "Some";
    append_elements(generator, some, optional->parts.items, 1);
    allow_hole(generator, phrase, ROLE_OPTION_HOLE, optional->parts.items[0]);
}

static void add_loop(Generator *generator, uint32_t loop, const Element *list, uint32_t item) {
    append(generator, add_rule(generator, loop, SHAPE_FIRST_ITEM, NULL), item);
    uint32_t next = add_rule(generator, loop, SHAPE_NEXT_ITEM, NULL);
    append(generator, next, loop);
    append_elements(generator, next, list->parts.items + 1, list->parts.count - 1);
    append(generator, next, item);
}

// The loop is a phrase of its own when a restriction is to hold only at the list's end.
static void add_plus(Generator *generator, uint32_t phrase, const Element *list) {
    uint32_t loop = phrase;
    if (generator->phrases.items[phrase].guard) {
        loop = new_phrase(generator, list, NO_INDEX);
        append(generator, add_rule(generator, phrase, SHAPE_FIRST, NULL), loop);
    }
    add_loop(generator, loop, list, phrase_of(generator, list->parts.items[0]));
    if (generator->purpose == FOR_QUOTATIONS)
        add_loop(generator, loop, list, mark_of(generator, ROLE_RUN_HOLE, list->parts.items[0]->key));
}

static void add_rules(Generator *generator, uint32_t phrase, const Element *element) {
    ElementVector parts = element->parts;
    switch (element->kind) {
    case ELEMENT_OPTIONAL: add_optional(generator, phrase, element); break;
    case ELEMENT_STAR: {
        Element *plus =
            grammar_element(generator->grammar, (Element){ELEMENT_PLUS, element->span, .parts = parts});
        add_rule(generator, phrase, SHAPE_EMPTY_LIST, NULL);
        append_elements(generator, add_rule(generator, phrase, SHAPE_FIRST, NULL), &plus, 1);
        break;
    }
    case ELEMENT_PLUS: add_plus(generator, phrase, element); break;
    case ELEMENT_SEQUENCE:
        append_elements(generator, add_rule(generator, phrase, SHAPE_FIELDS, NULL), parts.items, parts.count);
        break;
    case ELEMENT_CHOICE:
        FOR_EACH (part, &parts)
            append_elements(generator, add_rule(generator, phrase, SHAPE_FIRST, NULL), part, 1);
        break;
    default: add_sort(generator, phrase, element);
    }
}

static bool is_token(const Grammar *grammar, const Element *element) {
    if (element->kind != ELEMENT_SORT)
        return grammar_is_literal(element) || element->kind == ELEMENT_CLASS;
    const Sort *sort = grammar_sort(grammar, element);
    return sort->has_lexical_syntax && !sort->has_context_free_syntax;
}

static uint32_t phrase_of(Generator *generator, const Element *element) {
    context_guard_depth(generator->grammar->context, element->span);
    MapEntry *entry = map_entry(generator->arena, &generator->phrases_by_key, map_key(element->key));
    if (entry->number)
        return (uint32_t)entry->number;
    uint32_t phrase = new_phrase(generator, element, NO_INDEX);
    entry->number = phrase;
    if (is_token(generator->grammar, element)) {
        generator->phrases.items[phrase].terminal = new_terminal(generator, element);
    } else {
        generator->phrases.items[phrase].guard = lexicon_guard(generator, element);
        add_rules(generator, phrase, element);
    }
    return phrase;
}

static void add_opening(Generator *generator, uint32_t start, const Symbol *opener, Element *sort) {
    uint32_t rule = add_rule(generator, start, SHAPE_FIELDS, NULL);
    append(generator, rule, mark_of(generator, ROLE_OPENER, opener));
    append_elements(generator, rule, &sort, 1);
}

static void start_from_every_sort(Generator *generator, uint32_t start) {
    const Grammar *grammar = generator->grammar;
    FOR_EACH (entry, &grammar->sorts) {
        const Sort *sort = *entry;
        if (!sort->productions.count || symbol_is(sort->name, "LAYOUT"))
            continue;
        Element *element = sort->productions.items[0]->result;
        if (element->kind == ELEMENT_SORT && sort->has_context_free_syntax) {
            add_opening(generator, start, sort->name, element);
            add_opening(generator, start, context_symbol(grammar->context, ""), element);
        }
    }
    FOR_EACH (element, &grammar->start_symbols)
        phrase_of(generator, *element);
    // The other lexical sorts are only parts of tokens.
    for (uint32_t i = 0, count = generator->phrases.count; i < count; i++) {
        const Element *element = generator->phrases.items[i].element;
        if (element && element->kind == ELEMENT_SORT && is_token(grammar, element))
            add_opening(generator, start, element->key, (Element *)element);
    }
}

void phrases_normalise(Generator *generator) {
    uint32_t whole = add_rule(generator, new_phrase(generator, NULL, NO_INDEX), SHAPE_FIRST, NULL);
    uint32_t start = new_phrase(generator, NULL, NO_INDEX);
    append(generator, whole, start);
    append(generator, whole, new_phrase(generator, NULL, END_OF_TEXT));
    VECTOR_PUSH(generator->arena, &generator->tables.terminals,
                (Terminal){.name = add_name(generator, generator->purpose == FOR_QUOTATIONS
                                                           ? "the end of the quotation"
                                                           : "the end of the file")});
    if (generator->purpose == FOR_QUOTATIONS) {
        start_from_every_sort(generator, start);
        return;
    }
    FOR_EACH (element, &generator->grammar->start_symbols)
        append_elements(generator, add_rule(generator, start, SHAPE_FIRST, NULL), element, 1);
}

// The parser never shifts an empty token, so one that can be empty becomes a choice of itself and nothing.
static void split_nullable_token(Generator *generator, uint32_t phrase, uint32_t lexeme) {
    Phrase *old = &generator->phrases.items[phrase];
    uint32_t terminal = old->terminal;
    old->terminal = NO_INDEX;
    uint32_t token = new_phrase(generator, old->element, terminal);
    append(generator, add_rule(generator, phrase, SHAPE_FIRST, NULL), token);
    uint32_t empty = add_rule(generator, phrase, SHAPE_EMPTY_TOKEN, NULL);
    generator->rules.items[empty].guard = lexeme;
}

static void store_rule(Generator *generator, const PhraseRule *rule) {
    const Production *production = rule->production;
    ParseRule stored = {.shape = rule->shape,
                        .length = rule->phrases.count,
                        .constructor = rule->constructor ? add_name(generator, rule->constructor) : NO_INDEX,
                        .attributes = production ? production->attributes : 0,
                        .production = production ? production->index : NO_INDEX,
                        .guard = rule->guard};
    generator->tables.header.attributes |= stored.attributes;
    VECTOR_PUSH(generator->arena, &generator->tables.rules, stored);
}

void phrases_finish(Generator *generator) {
    Tables *tables = &generator->tables;
    for (uint32_t phrase = generator->phrases.count; phrase--;) {
        uint32_t terminal = generator->phrases.items[phrase].terminal;
        if (terminal == NO_INDEX || tables->terminals.items[terminal].lexeme == NO_LEXEME)
            continue;
        uint32_t lexeme = tables->terminals.items[terminal].lexeme;
        tables->lexemes.items[lexeme].terminal = terminal;
        if (generator->lexemes.items[lexeme].is_nullable)
            split_nullable_token(generator, phrase, lexeme);
    }
    FOR_EACH (rule, &generator->rules)
        store_rule(generator, rule);
}
