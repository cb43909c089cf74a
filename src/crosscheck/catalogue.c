#include "crosscheck/catalogue.h"

#include <ctype.h>

#include "syntax/sample.h"

enum { USUAL_WEIGHT = 1, NUMBER_WEIGHT = 4, SAMPLED_POOL = 4, SAMPLING_TRIES = 40, LEVELS_COMPARED = 2 };

static Category *category_of(Catalogue *catalogue, const Element *element);

// Categories

static Category *add_category(Catalogue *catalogue, CategoryKind kind, const Element *element) {
    Arena *arena = catalogue->context->arena;
    Category *category = ARENA_NEW(arena, Category);
    *category = (Category){kind, element ? element->key : NULL, element, .height = NO_HEIGHT};
    VECTOR_PUSH(arena, &catalogue->categories, category);
    return category;
}

Category *catalogue_add_class(Catalogue *catalogue, const Symbol *name, Category *sort) {
    Category *class = add_category(catalogue, sort->kind, sort->element);
    class->name = name;
    class->sort = sort;
    map_put(catalogue->context->arena, &catalogue->by_name, map_key(name), class);
    return class;
}

static void print_slot(Context *context, Buffer *out, const Opaque *slot) {
    (void)context;
    buffer_printf(out, "$%s", ((const Slot *)slot)->category->name->string);
}

Term *catalogue_add_slot(const Catalogue *catalogue, Form *form, Category *category, bool is_run) {
    static const OpaqueClass SLOT = {print_slot};
    Arena *arena = catalogue->context->arena;
    Slot *slot = ARENA_NEW(arena, Slot);
    *slot = (Slot){{&SLOT}, category, is_run};
    VECTOR_PUSH(arena, &form->slots, slot);
    return term_opaque(arena, &slot->opaque);
}

// As the parser does: the fields go under the constructor, or else alone or in a tuple.
static Form *add_form(Catalogue *catalogue, Category *choice, const Symbol *constructor, Categories fields) {
    Arena *arena = catalogue->context->arena;
    Form *form = ARENA_NEW(arena, Form);
    TermVector slots = {0};
    FOR_EACH (field, &fields)
        VECTOR_PUSH(arena, &slots, catalogue_add_slot(catalogue, form, *field, false));
    form->pattern = constructor        ? term_application(arena, constructor, slots.items, slots.count)
                    : slots.count == 1 ? slots.items[0]
                                       : term_tuple(arena, slots.items, slots.count);
    form->weight = USUAL_WEIGHT;
    VECTOR_PUSH(arena, &choice->forms, form);
    return form;
}

static void add_single(Catalogue *catalogue, Category *choice, const Symbol *constructor, Category *field) {
    add_form(catalogue, choice, constructor, (Categories){&field, 1, 1});
}

static Categories fields_of(Catalogue *catalogue, ElementVector elements) {
    Categories fields = {0};
    FOR_EACH (element, &elements)
        if (!grammar_is_literal(*element))
            VECTOR_PUSH(catalogue->context->arena, &fields, category_of(catalogue, *element));
    return fields;
}

static void add_sort(Catalogue *catalogue, Category *choice, const Sort *sort) {
    if (sort->has_lexical_syntax)
        add_single(catalogue, choice, NULL, add_category(catalogue, CATEGORY_TOKEN, choice->element));
    FOR_EACH (entry, &sort->productions) {
        const Production *production = *entry;
        if (!production->is_lexical && !(production->attributes & (ATTRIBUTE_REJECT | ATTRIBUTE_RECOVER)))
            add_form(catalogue, choice, production->constructor, fields_of(catalogue, production->elements))
                ->production = production;
    }
}

static Category *category_of(Catalogue *catalogue, const Element *element) {
    Context *context = catalogue->context;
    context_guard_depth(context, element->span);
    Category *category = map_get(&catalogue->by_name, map_key(element->key));
    if (category)
        return category;
    category = add_category(catalogue, CATEGORY_CHOICE, element);
    map_put(context->arena, &catalogue->by_name, map_key(element->key), category);
    const Sort *sort = grammar_sort(catalogue->grammar, element);
    if (grammar_is_list(element)) {
        category->kind = CATEGORY_LIST;
        category->item = category_of(catalogue, element->parts.items[0]);
    } else if (element->kind == ELEMENT_OPTIONAL) {
        add_form(catalogue, category, context_symbol(context, "None"), (Categories){0});
        add_single(catalogue, category, context_symbol(context, "Some"),
                   category_of(catalogue, element->parts.items[0]));
    } else if (element->kind == ELEMENT_SEQUENCE) {
        add_form(catalogue, category, NULL, fields_of(catalogue, element->parts));
    } else if (element->kind == ELEMENT_CHOICE) {
        FOR_EACH (part, &element->parts)
            add_single(catalogue, category, NULL, category_of(catalogue, *part));
    } else if (element->kind == ELEMENT_SORT && sort->has_context_free_syntax) {
        add_sort(catalogue, category, sort);
    } else {
        category->kind = CATEGORY_TOKEN;
    }
    return category;
}

Catalogue catalogue_open(Context *context, const Syntax *syntax) {
    Catalogue catalogue = {.context = context, .syntax = syntax, .grammar = syntax_grammar(syntax)};
    catalogue.start = add_category(&catalogue, CATEGORY_CHOICE, NULL);
    FOR_EACH (element, &catalogue.grammar->start_symbols)
        add_single(&catalogue, catalogue.start, NULL, category_of(&catalogue, *element));
    return catalogue;
}

// Injections

// The choice whose trees a form merely passes on, or NULL.
static Category *injected_by(const Form *form) {
    const Slot *slot = form->is_hinted ? NULL : catalogue_slot(form->pattern);
    return slot && slot->category->kind == CATEGORY_CHOICE ? slot->category : NULL;
}

static void find_included(Arena *arena, Category *choice) {
    Map seen = {0};
    map_put(arena, &seen, map_key(choice), choice);
    VECTOR_PUSH(arena, &choice->included, choice);
    for (uint32_t i = 0; i < choice->included.count; i++)
        FOR_EACH (form, &choice->included.items[i]->forms) {
            Category *inner = injected_by(*form);
            if (inner && !map_entry(arena, &seen, map_key(inner))->number++)
                VECTOR_PUSH(arena, &choice->included, inner);
        }
}

// Brackets and layers of priority are the printer's business, so they should not sway the choice of a form.
static void flatten(Catalogue *catalogue) {
    Arena *arena = catalogue->context->arena;
    Category *flat = ARENA_ARRAY(arena, Category, catalogue->categories.count);
    for (uint32_t i = 0; i < catalogue->categories.count; i++) {
        find_included(arena, catalogue->categories.items[i]);
        FOR_EACH (inner, &catalogue->categories.items[i]->included)
            FOR_EACH (form, &(*inner)->forms)
                if (!injected_by(*form))
                    VECTOR_PUSH(arena, &flat[i].forms, *form);
    }
    for (uint32_t i = 0; i < catalogue->categories.count; i++)
        catalogue->categories.items[i]->forms = flat[i].forms;
}

// Tokens

bool catalogue_allows(const Catalogue *catalogue, const Category *token, const Symbol *text) {
    return !map_find(&catalogue->avoided_tokens, map_key(text)) &&
           syntax_is_token(catalogue->syntax, token->element, text);
}

// Most languages have some of these, and they read better than what chance gives.
static void try_familiar_tokens(const Catalogue *catalogue, Category *token) {
    static const char *const FAMILIES[][6] = {{"a", "b", "c", "d"},
                                              {"A", "B", "C"},
                                              {"0", "1", "2", "3", "7", "10"},
                                              {"\"a\"", "\"\"", "\"bc\""},
                                              {"'a'", "'b'", "'0'"}};
    for (size_t family = 0; family < COUNT_OF(FAMILIES) && token->pool.count < 2; family++) {
        token->pool.count = 0;
        for (size_t i = 0; i < COUNT_OF(FAMILIES[0]) && FAMILIES[family][i]; i++) {
            const Symbol *text = context_symbol(catalogue->context, FAMILIES[family][i]);
            if (catalogue_allows(catalogue, token, text))
                VECTOR_PUSH(catalogue->context->arena, &token->pool, text);
        }
        token->is_name = token->pool.count > 1 && isalpha((unsigned char)*FAMILIES[family][0]);
        token->is_number = token->pool.count > 1 && isdigit((unsigned char)*FAMILIES[family][0]);
    }
}

// Such as `$ab`, but not `"ab"` or `-1`.
static bool looks_like_names(Words tokens) {
    bool is_so = tokens.count == SAMPLED_POOL;
    FOR_EACH (token, &tokens) {
        const char *text = (*token)->string;
        is_so = is_so && (isalpha((unsigned char)*text) ||
                          (*text && !strchr("\"'", *text) && isalpha((unsigned char)text[1])));
    }
    return is_so;
}

static void sample_tokens(const Catalogue *catalogue, Category *token) {
    Context *context = catalogue->context;
    Random random = {0};
    Map seen = {0};
    for (uint32_t i = 0; i < SAMPLING_TRIES && token->pool.count < SAMPLED_POOL; i++) {
        Buffer sample = {.arena = context->arena};
        if (!grammar_sample(catalogue->grammar, &sample, token->element, i ? &random : NULL))
            continue;
        const Symbol *text = context_intern(context, buffer_text(&sample));
        if (!map_entry(context->arena, &seen, map_key(text))->number++ &&
            catalogue_allows(catalogue, token, text))
            VECTOR_PUSH(context->arena, &token->pool, text);
    }
    token->is_name = looks_like_names(token->pool);
}

static void find_tokens(const Catalogue *catalogue, Category *token, Words words) {
    bool is_hinted = token->pool.count;
    Words hinted = token->pool;
    token->pool = (Words){0};
    try_familiar_tokens(catalogue, token);
    if (token->pool.count < 2)
        sample_tokens(catalogue, token);
    token->is_closed = is_hinted;
    token->pool = is_hinted ? hinted : token->pool;
    FOR_EACH (word, &words)
        if (!is_hinted && catalogue_allows(catalogue, token, *word))
            VECTOR_PUSH(catalogue->context->arena, &token->vocabulary, *word);
}

// Heights

static uint32_t above(uint32_t height) {
    return height == NO_HEIGHT ? NO_HEIGHT : height + 1;
}

static uint32_t lowest_tree(const Category *category) {
    if (category->kind == CATEGORY_TOKEN)
        return category->pool.count ? 0 : NO_HEIGHT;
    if (category->kind == CATEGORY_LIST)
        return category->element->kind == ELEMENT_STAR ? 1 : above(category->item->height);
    uint32_t lowest = NO_HEIGHT;
    FOR_EACH (form, &category->forms) {
        uint32_t highest = 0;
        FOR_EACH (slot, &(*form)->slots)
            highest = (*slot)->category->height > highest ? (*slot)->category->height : highest;
        (*form)->height = (*form)->weight ? above(highest) : NO_HEIGHT;
        lowest = (*form)->height < lowest ? (*form)->height : lowest;
    }
    return lowest;
}

// Most operators want numbers, which are otherwise one kind of leaf among many.
static void favour_numbers(const Category *choice) {
    FOR_EACH (form, &choice->forms) {
        const Category *token = (*form)->slots.count == 1 ? (*form)->slots.items[0]->category : NULL;
        if (token && token->is_number && !(*form)->is_hinted && (*form)->weight == USUAL_WEIGHT)
            (*form)->weight = NUMBER_WEIGHT;
    }
}

void catalogue_finish(Catalogue *catalogue, Words words) {
    flatten(catalogue);
    FOR_EACH (category, &catalogue->categories)
        if ((*category)->kind == CATEGORY_TOKEN)
            find_tokens(catalogue, *category, words);
    FOR_EACH (category, &catalogue->categories)
        favour_numbers(*category);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        FOR_EACH (category, &catalogue->categories) {
            uint32_t height = lowest_tree(*category);
            has_changed |= height != (*category)->height;
            (*category)->height = height;
        }
    }
}

// Which trees fit where

static bool fits(const Catalogue *catalogue, const Category *category, const Term *tree, uint32_t levels);

static const Form *form_of(const Catalogue *catalogue, const Category *choice, const Term *tree,
                           uint32_t levels) {
    FOR_EACH (entry, &choice->forms) {
        const Form *form = *entry;
        bool is_bare = catalogue_slot(form->pattern);
        bool is_match = !form->is_hinted && (is_bare || term_same_head(form->pattern, tree));
        for (uint32_t i = 0; is_match && (levels || is_bare) && i < form->slots.count; i++)
            is_match = fits(catalogue, form->slots.items[i]->category, is_bare ? tree : tree->children[i],
                            levels - !is_bare);
        if (is_match)
            return form;
    }
    return NULL;
}

static bool fits(const Catalogue *catalogue, const Category *category, const Term *tree, uint32_t levels) {
    category = category->sort ? category->sort : category;
    if (category->kind == CATEGORY_CHOICE)
        return form_of(catalogue, category, tree, levels);
    if (category->kind == CATEGORY_TOKEN)
        return tree->kind == TERM_STRING &&
               syntax_is_token(catalogue->syntax, category->element, tree->symbol);
    if (tree->kind != TERM_CONS)
        return tree->kind == TERM_NIL && category->element->kind == ELEMENT_STAR;
    return !levels || fits(catalogue, category->item, tree->children[0], levels - 1);
}

const Form *catalogue_form_of(const Catalogue *catalogue, const Category *choice, const Term *tree) {
    return form_of(catalogue, choice, tree, LEVELS_COMPARED);
}

bool catalogue_fits(const Catalogue *catalogue, const Category *category, const Term *tree) {
    return fits(catalogue, category, tree, LEVELS_COMPARED);
}
