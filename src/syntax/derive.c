// Parsing in reverse: finds a derivation of a term. It searches the grammar that priorities.c has made, in
// which no forbidden tree can be derived, so a bracket is simply the shortest way to an operator that may not
// stand there bare.
#include <inttypes.h>

#include "syntax/sample.h"
#include "syntax/unparser.h"

// An instance that a variant leads to, through rules that leave no trace in the tree.
typedef struct Route {
    uint32_t instance;
    const struct Route *outer; // the last of those rules, or NULL
    uint32_t position;         // in `outer`
    bool is_bracketed;
} Route;

typedef struct Routes {
    VECTOR(const Route *) all; // with the fewest literals first
} Routes;

typedef struct Search {
    Unparser *unparser;
    Arena *arena;
    Manner manner;
    const Term *whole;
    Map known; // by variant and term
} Search;

static const Derivation *derive(Search *search, uint32_t variant, const Term *term);

static const PhraseRule *rule_of(const Generator *generator, uint32_t instance) {
    return &generator->rules.items[generator->tables.instance_rules.items[instance]];
}

static const Item *item_of(const Generator *generator, uint32_t instance, uint32_t position) {
    return &generator->items.items[generator->first_items.items[instance] + position];
}

static bool is_literal(const Generator *generator, const Item *item) {
    return item->terminal != NO_INDEX && generator->tables.terminals.items[item->terminal].is_literal;
}

// The position of the instance's one symbol that has a tree, or NO_INDEX.
static uint32_t only_field(const Generator *generator, uint32_t instance) {
    const PhraseRule *rule = rule_of(generator, instance);
    if (rule->shape != SHAPE_FIELDS)
        return rule->shape == SHAPE_FIRST || rule->shape == SHAPE_SOME ? 0 : NO_INDEX;
    uint32_t field = NO_INDEX;
    for (uint32_t i = 0; i < rule->phrases.count; i++)
        if (!is_literal(generator, item_of(generator, instance, i))) {
            if (field != NO_INDEX)
                return NO_INDEX;
            field = i;
        }
    return field;
}

// Tokens

void unparser_look_at(Unparser *unparser, Text text) {
    unparser->window = (Source){.bytes = text.bytes, .length = (uint32_t)text.length};
    unparser->lexer->rejections = (Map){0};
}

uint32_t unparser_match(Unparser *unparser, uint32_t lexeme, uint32_t start) {
    unparser->matches.count = 0;
    lexer_scan(unparser->lexer, lexer_state_for(unparser->lexer, lexeme), start, &unparser->matches);
    uint32_t end = start;
    FOR_EACH (match, &unparser->matches)
        end = match->lexeme == lexeme && match->end > end ? match->end : end;
    return end;
}

static bool matches_whole(Unparser *unparser, uint32_t lexeme, Text text) {
    unparser_look_at(unparser, text);
    return text.length && unparser_match(unparser, lexeme, 0) == text.length;
}

static bool is_token(Unparser *unparser, uint32_t lexeme, const Symbol *text) {
    MapEntry *entry =
        map_entry(unparser->generator.arena, &unparser->known_tokens, map_pair(lexeme, text->id));
    if (!entry->number)
        entry->number = 1 + matches_whole(unparser, lexeme, symbol_text(text));
    return entry->number > 1;
}

bool syntax_is_token(const Syntax *syntax, const Element *element, const Symbol *text) {
    Unparser *unparser = syntax_unparser(syntax);
    if (!unparser)
        return false;
    uint32_t lexeme = lexicon_token(&unparser->generator, element);
    if (lexeme >= unparser->generator.tables.lexemes.count)
        return false;
    return text->length ? is_token(unparser, lexeme, text)
                        : unparser->generator.lexemes.items[lexeme].is_nullable;
}

static bool can_be_token(const Search *search, const Terminal *terminal, const Term *term) {
    if (terminal->role != ROLE_TOKEN || (term->kind != TERM_STRING && term->kind != TERM_INTEGER))
        return false;
    if (search->manner == MANNER_LENIENT && !terminal->is_literal)
        return true;
    if (term->kind == TERM_STRING)
        return is_token(search->unparser, terminal->lexeme, term->symbol);
    return matches_whole(search->unparser, terminal->lexeme,
                         text_of(string_format(search->arena, "%" PRId64, term->integer)));
}

// Routes

static void add_routes(Unparser *unparser, Routes *routes, Map *seen, uint32_t variant, Route way) {
    Generator *generator = &unparser->generator;
    context_guard_depth(generator->grammar->context, NO_SPAN);
    if (map_entry(generator->arena, seen, map_pair(way.is_bracketed, variant))->number++)
        return;
    FOR_EACH (instance, &generator->variants.items[variant].instances) {
        way.instance = *instance;
        const Route *route = arena_copy(generator->arena, &way, sizeof way);
        VECTOR_PUSH(generator->arena, &routes->all, route);
        const PhraseRule *rule = rule_of(generator, *instance);
        uint32_t inner =
            rule->phrases.count == 1 && !rule->constructor && only_field(generator, *instance) == 0
                ? item_of(generator, *instance, 0)->variant
                : NO_INDEX;
        if (inner != NO_INDEX)
            add_routes(unparser, routes, seen, inner,
                       (Route){.outer = route, .is_bracketed = way.is_bracketed});
    }
}

static bool is_enclosing(const PhraseRule *rule, uint32_t field) {
    return field != NO_INDEX && field > 0 && field + 1 < rule->phrases.count;
}

static const Routes *routes_of(Unparser *unparser, uint32_t variant) {
    Generator *generator = &unparser->generator;
    if (unparser->routes[variant])
        return unparser->routes[variant];
    Routes *routes = unparser->routes[variant] = ARENA_NEW(generator->arena, Routes);
    Map seen = {0};
    add_routes(unparser, routes, &seen, variant, (Route){0});
    for (uint32_t i = 0; i < routes->all.count; i++) {
        const Route *route = routes->all.items[i];
        const PhraseRule *rule = rule_of(generator, route->instance);
        uint32_t field =
            rule->constructor || rule->phrases.count < 2 ? NO_INDEX : only_field(generator, route->instance);
        if (field == NO_INDEX || item_of(generator, route->instance, field)->variant == NO_INDEX)
            continue;
        Route way = {0, route, field, route->is_bracketed || is_enclosing(rule, field)};
        add_routes(unparser, routes, &seen, item_of(generator, route->instance, field)->variant, way);
    }
    return routes;
}

// Derivations

static Derivation *new_derivation(const Search *search, const PhraseRule *rule, uint32_t count) {
    Derivation *derivation = arena_allocate(search->arena, sizeof(Derivation) + count * sizeof(Derivation *));
    derivation->rule = rule;
    derivation->count = count;
    return derivation;
}

// `term` is NULL for a literal that the tree leaves out.
static const Derivation *derive_symbol(Search *search, uint32_t instance, uint32_t position,
                                       const Term *term) {
    const Generator *generator = &search->unparser->generator;
    const Item *item = item_of(generator, instance, position);
    if (item->terminal == NO_INDEX)
        return derive(search, item->variant, term);
    const Terminal *terminal = &generator->tables.terminals.items[item->terminal];
    if (term && !can_be_token(search, terminal, term_resolve(term)))
        return NULL;
    Derivation *token = new_derivation(search, NULL, 0);
    token->element = generator->phrases.items[rule_of(generator, instance)->phrases.items[position]].element;
    token->token = term ? term_resolve(term) : NULL;
    token->lexeme = terminal->lexeme;
    return token;
}

// The instance around a derivation of its only field.
static const Derivation *enclose(Search *search, uint32_t instance, uint32_t field, const Derivation *inner) {
    const PhraseRule *rule = rule_of(&search->unparser->generator, instance);
    Derivation *outer = inner ? new_derivation(search, rule, rule->phrases.count) : NULL;
    for (uint32_t i = 0; outer && i < outer->count; i++)
        outer->children[i] = i == field ? inner : derive_symbol(search, instance, i, NULL);
    return outer;
}

static const Derivation *derive_fields(Search *search, uint32_t instance, const Term *term) {
    const Generator *generator = &search->unparser->generator;
    const PhraseRule *rule = rule_of(generator, instance);
    Derivation *derivation = new_derivation(search, rule, rule->phrases.count);
    uint32_t field = 0;
    for (uint32_t i = 0; i < derivation->count; i++) {
        bool is_field = rule->shape == SHAPE_SOME || !is_literal(generator, item_of(generator, instance, i));
        if (is_field && field == term->count)
            return NULL;
        derivation->children[i] =
            derive_symbol(search, instance, i, is_field ? term->children[field++] : NULL);
        if (!derivation->children[i])
            return NULL;
    }
    return field == term->count ? derivation : NULL;
}

// The rules of a list lean to the left, so the items are met from the last to the first.
static const Derivation *derive_list(Search *search, uint32_t variant, const Term *list) {
    const Generator *generator = &search->unparser->generator;
    TermVector items = {0};
    FOR_EACH_ELEMENT (cell, list) {
        VECTOR_PUSH(search->arena, &items, cell->children[0]);
        list = term_resolve(cell->children[1]);
    }
    if (list->kind != TERM_NIL)
        return NULL;
    const Variant *loop = &generator->variants.items[variant];
    Derivation *derivation =
        new_derivation(search, rule_of(generator, loop->instances.items[0]), items.count);
    derivation->element = generator->phrases.items[loop->phrase].element;
    while (items.count) {
        const Term *item = VECTOR_POP(&items);
        uint32_t instance = loop->instances.items[items.count > 0];
        uint32_t last = rule_of(generator, instance)->phrases.count - 1;
        if (!(derivation->children[items.count] = derive_symbol(search, instance, last, item)))
            return NULL;
        if (items.count)
            loop = &generator->variants.items[item_of(generator, instance, 0)->variant];
    }
    return derivation;
}

static const Derivation *derive_by(Search *search, uint32_t instance, const Term *term) {
    const Generator *generator = &search->unparser->generator;
    const PhraseRule *rule = rule_of(generator, instance);
    if (rule->constructor) {
        const Symbol *constructor = search->unparser->constructors[rule - generator->rules.items];
        bool is_same = term->kind == TERM_APPLICATION && term->symbol == constructor;
        return is_same ? derive_fields(search, instance, term) : NULL;
    }
    if (rule->shape == SHAPE_EMPTY_LIST || rule->shape == SHAPE_EMPTY_TOKEN) {
        bool is_empty = rule->shape == SHAPE_EMPTY_LIST ? term->kind == TERM_NIL
                                                        : term->kind == TERM_STRING && !term->symbol->length;
        return is_empty ? new_derivation(search, rule, 0) : NULL;
    }
    if (term->kind == TERM_APPLICATION)
        return NULL;
    uint32_t field = only_field(generator, instance);
    if (field == NO_INDEX)
        return rule->shape == SHAPE_FIELDS && term->kind == TERM_TUPLE ? derive_fields(search, instance, term)
                                                                       : NULL;
    if (item_of(generator, instance, field)->terminal == NO_INDEX)
        return NULL; // other routes go on from here
    return enclose(search, instance, field, derive_symbol(search, instance, field, term));
}

// Whether a neighbour could take a part of the rule for its own.
static bool is_operator(const Generator *generator, uint32_t instance) {
    const PhraseRule *rule = rule_of(generator, instance);
    return rule->constructor && rule->phrases.count > 1 &&
           (item_of(generator, instance, 0)->terminal == NO_INDEX ||
            item_of(generator, instance, rule->phrases.count - 1)->terminal == NO_INDEX);
}

// A node such as `Sequence = "(" {Exp ";"}* ")"`, around the term alone.
static const Derivation *derive_as_brackets(Search *search, uint32_t instance, const Term *term) {
    const Generator *generator = &search->unparser->generator;
    const PhraseRule *rule = rule_of(generator, instance);
    if (rule->phrases.count != 3 || only_field(generator, instance) != 1 ||
        !symbol_is(generator->phrases.items[rule->phrases.items[0]].element->text, "("))
        return NULL;
    if (grammar_is_list(generator->phrases.items[rule->phrases.items[1]].element))
        term = term_list(search->arena, (Term *const *)&term, 1, NULL);
    return enclose(search, instance, 1, derive_symbol(search, instance, 1, term));
}

static const Derivation *follow(Search *search, const Route *route, const Derivation *derivation) {
    for (; route->outer; route = route->outer)
        derivation = enclose(search, route->outer->instance, route->position, derivation);
    return derivation;
}

static const Derivation *search_routes(Search *search, uint32_t variant, const Term *term) {
    const Generator *generator = &search->unparser->generator;
    const Routes *routes = routes_of(search->unparser, variant);
    const Derivation *bare = NULL;
    FOR_EACH (entry, &routes->all) {
        const Route *route = *entry;
        const Derivation *found = NULL;
        if (rule_of(generator, route->instance)->shape != SHAPE_FIRST_ITEM)
            found = derive_by(search, route->instance, term);
        else if (term->kind == TERM_CONS)
            found = derive_list(
                search,
                route->outer ? item_of(generator, route->outer->instance, route->position)->variant : variant,
                term);
        if (!found)
            continue;
        if (search->manner != MANNER_BRACKETED || route->is_bracketed || term == search->whole ||
            !is_operator(generator, route->instance))
            return follow(search, route, found);
        bare = bare ? bare : follow(search, route, found);
    }
    bool lacks_brackets = search->manner == MANNER_LENIENT && term->kind == TERM_APPLICATION;
    for (uint32_t i = 0; lacks_brackets && !bare && i < routes->all.count; i++)
        bare = follow(search, routes->all.items[i],
                      derive_as_brackets(search, routes->all.items[i]->instance, term));
    return bare;
}

static const Derivation *derive(Search *search, uint32_t variant, const Term *term) {
    term = term_resolve(term);
    context_guard_depth(search->unparser->generator.grammar->context, term->span);
    uint64_t key = hash_mix(hash_mix(0, variant), map_key(term));
    const MapEntry *known = map_find(&search->known, key);
    if (known)
        return known->pointer;
    map_put(search->arena, &search->known, key, NULL); // brackets do not nest without end
    const Derivation *derivation = search_routes(search, variant, term);
    map_put(search->arena, &search->known, key, (void *)derivation);
    return derivation;
}

const Derivation *unparser_derive(Unparser *unparser, Arena *arena, const Term *term, Manner manner,
                                  const Root **root) {
    term = term_resolve(term);
    Search search = {unparser, arena, manner, term, {0}};
    bool is_node = term->kind == TERM_APPLICATION;
    bool has_nodes = term->kind == TERM_CONS && term_resolve(term->children[0])->kind == TERM_APPLICATION;
    FOR_EACH (candidate, &unparser->roots) {
        bool is_eligible = candidate->sort ? is_node : has_nodes;
        is_eligible |= candidate->is_start && (has_nodes || manner != MANNER_LENIENT);
        const Derivation *derivation = is_eligible ? derive(&search, candidate->variant, term) : NULL;
        *root = candidate;
        if (derivation)
            return derivation;
    }
    return NULL;
}

// Setting up

static bool is_start(const Grammar *grammar, const Symbol *sort) {
    FOR_EACH (start, &grammar->start_symbols)
        if ((*start)->key == sort)
            return true;
    return false;
}

// The second variant of the tables for quotations has a rule for each sort: an opener, then the sort.
static void add_sort_roots(Unparser *unparser, bool starts) {
    Generator *generator = &unparser->generator;
    FOR_EACH (instance, &generator->variants.items[1].instances) {
        const Symbol *sort =
            generator->phrases.items[rule_of(generator, *instance)->phrases.items[1]].element->key;
        Root root = {sort, item_of(generator, *instance, 1)->variant, is_start(generator->grammar, sort)};
        bool is_named = *tables_terminal_name(&generator->tables, item_of(generator, *instance, 0)->terminal);
        if (is_named && root.variant != NO_INDEX && root.is_start == starts)
            VECTOR_PUSH(generator->arena, &unparser->roots, root);
    }
}

Unparser *unparser_create(const Grammar *grammar) {
    Context *context = grammar->context;
    Arena *arena = grammar->arena;
    Unparser *unparser = ARENA_NEW(arena, Unparser);
    Generator *generator = &unparser->generator;
    *generator = (Generator){.grammar = grammar, .purpose = FOR_QUOTATIONS, .arena = arena};
    ReportMark mark = report_mark(context);
    bool is_small_enough = generator_normalise(generator);
    report_forget_since(context, mark);
    if (!is_small_enough)
        return NULL;
    unparser->routes = ARENA_ARRAY(arena, Routes *, generator->variants.count);
    unparser->constructors = ARENA_ARRAY(arena, const Symbol *, generator->rules.count);
    FOR_EACH (rule, &generator->rules)
        if (rule->constructor)
            unparser->constructors[rule - generator->rules.items] =
                context_symbol(context, rule->constructor);
    add_sort_roots(unparser, true);
    add_sort_roots(unparser, false);
    for (uint32_t variant = 0; variant < generator->variants.count; variant++) {
        const Element *element = generator->phrases.items[generator->variants.items[variant].phrase].element;
        if (element && element->kind == ELEMENT_PLUS)
            VECTOR_PUSH(arena, &unparser->roots, (Root){.variant = variant});
    }
    unparser->lexer = lexer_create(context, arena, &generator->tables, &unparser->window);
    uint32_t layout = generator->tables.header.layout;
    unparser->has_space = grammar->has_context_free_start && matches_whole(unparser, layout, text_of(" "));
    unparser->has_line_break =
        grammar->has_context_free_start && matches_whole(unparser, layout, text_of("\n"));
    return unparser;
}
