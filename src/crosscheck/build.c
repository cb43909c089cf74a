#include "crosscheck/build.h"

#include "syntax/sample.h"

enum { LARGEST_COPY = 12, LONGEST_LIST = 6, SIZE_OF_AN_ITEM = 8 };

static Term *build_token(Builder *builder, const Category *category) {
    const Catalogue *catalogue = builder->catalogue;
    Random *random = builder->random;
    const Symbol *text = RANDOM_ITEM(random, &category->pool);
    Term *copy = !category->sort && random_percent(random, category->is_name ? 50 : 10)
                     ? build_copy(builder, category)
                     : NULL;
    if (copy || category->is_closed)
        return copy ? copy : term_string(builder->arena, text);
    Buffer sample = {.arena = builder->arena};
    if (category->vocabulary.count && random_percent(random, builder->curiosity)) {
        text = RANDOM_ITEM(random, &category->vocabulary);
    } else if (random_percent(random, category->is_name ? 1 : 25) &&
               grammar_sample(catalogue->grammar, &sample, category->element, random)) {
        const Symbol *fresh = context_intern(catalogue->context, buffer_text(&sample));
        text = catalogue_allows(catalogue, category, fresh) ? fresh : text;
    }
    return term_string(builder->arena, text);
}

Term *build_copy(Builder *builder, const Category *category) {
    const Site *chosen = NULL;
    uint32_t seen = 0;
    FOR_EACH (site, &builder->program) {
        bool is_alike = site->category == category;
        FOR_EACH (inner, &category->included)
            is_alike |= site->category == *inner;
        if (is_alike && site->size <= LARGEST_COPY && !random_below(builder->random, ++seen))
            chosen = site;
    }
    return chosen ? chosen->term : NULL;
}

static Term *build_items(Builder *builder, const Category *item, uint32_t least, uint32_t size, Term *rest) {
    if (item->height == NO_HEIGHT)
        return rest;
    uint32_t most = size ? 2 + size / SIZE_OF_AN_ITEM : least;
    uint32_t count =
        least + random_below(builder->random, (most < LONGEST_LIST ? most : LONGEST_LIST) + 1 - least);
    count += !count && size && builder->kept;
    for (uint32_t i = 0; i < count; i++)
        rest = term_cons(builder->arena, build_tree(builder, item, size ? (size - 1) / count : 0), rest);
    return rest;
}

static Term *fill(Builder *builder, Term *pattern, uint32_t share) {
    context_guard_depth(builder->catalogue->context, NO_SPAN);
    const Slot *slot = catalogue_slot(pattern);
    if (slot)
        return build_tree(builder, slot->category, share);
    slot = pattern->kind == TERM_CONS ? catalogue_slot(pattern->children[0]) : NULL;
    if (slot && slot->is_run)
        return build_items(builder, slot->category, 1, share, fill(builder, pattern->children[1], share));
    Term *tree = term_at(builder->arena, pattern, pattern);
    // Any child may be the one that takes the kept tree.
    for (uint32_t i = 0, first = tree->count ? random_below(builder->random, tree->count) : 0;
         i < tree->count; i++) {
        uint32_t child = (first + i) % tree->count;
        tree->children[child] = fill(builder, pattern->children[child], share);
    }
    return tree;
}

static uint32_t branches_of(const Form *form) {
    uint32_t count = 0;
    FOR_EACH (slot, &form->slots)
        count += (*slot)->category->kind != CATEGORY_TOKEN;
    return count;
}

// With no size left only the lowest forms will do, which is what ends a tree; with much left, leaves are
// rare.
static const Form *choose_form(const Builder *builder, const Category *choice, uint32_t size) {
    const Form *chosen = NULL;
    const Form *lowest = NULL;
    uint32_t total = 0;
    FOR_EACH (entry, &choice->forms) {
        const Form *form = *entry;
        lowest = form->height == choice->height ? form : lowest;
        if (form->height == NO_HEIGHT || (!size && form->height > choice->height) ||
            (form->semantics && strcmp(form->semantics, builder->semantics) != 0))
            continue;
        uint32_t weight = form->weight * (size > SIZE_OF_AN_ITEM && branches_of(form) ? 4 : 1);
        total += weight;
        chosen = random_below(builder->random, total) < weight ? form : chosen;
    }
    return chosen ? chosen : lowest;
}

Term *build_use(Builder *builder, const Category *choice) {
    Term *chosen = NULL;
    uint32_t seen = 0;
    FOR_EACH (entry, &choice->forms) {
        const Form *form = *entry;
        const Category *token = form->slots.count == 1 ? form->slots.items[0]->category : NULL;
        bool is_use = token && token->is_name && !form->is_hinted && form->weight && form->production &&
                      form->production->elements.count == 1;
        Term *name = is_use ? build_copy(builder, token) : NULL;
        if (name && !random_below(builder->random, ++seen))
            chosen = form->pattern->count ? term_application(builder->arena, form->pattern->symbol, &name, 1)
                                          : name;
    }
    return chosen;
}

static bool has_same_slots(const Form *a, const Form *b) {
    bool is_same = a->slots.count == b->slots.count;
    for (uint32_t i = 0; is_same && i < a->slots.count; i++)
        is_same = a->slots.items[i]->category == b->slots.items[i]->category;
    return is_same;
}

Term *build_sibling(Builder *builder, const Category *choice, const Term *node) {
    const Form *own =
        node->kind == TERM_APPLICATION ? catalogue_form_of(builder->catalogue, choice, node) : NULL;
    const Symbol *chosen = NULL;
    uint32_t seen = 0;
    FOR_EACH (form, &choice->forms)
        if (own && !(*form)->is_hinted && (*form)->weight && (*form)->pattern->kind == TERM_APPLICATION &&
            (*form)->pattern->symbol != node->symbol && has_same_slots(own, *form) &&
            !random_below(builder->random, ++seen))
            chosen = (*form)->pattern->symbol;
    return chosen ? term_application(builder->arena, chosen, node->children, node->count) : NULL;
}

Term *build_node(Builder *builder, const Category *choice) {
    return fill(builder, choose_form(builder, choice, 1)->pattern, 1);
}

Term *build_tree(Builder *builder, const Category *category, uint32_t size) {
    Term *kept = builder->kept;
    if (kept && category->kind != CATEGORY_TOKEN && catalogue_fits(builder->catalogue, category, kept)) {
        builder->kept = NULL;
        return kept;
    }
    if (category->kind == CATEGORY_TOKEN)
        return build_token(builder, category);
    if (category->kind == CATEGORY_LIST)
        return build_items(builder, category->item, category->element->kind == ELEMENT_PLUS, size,
                           term_nil(builder->arena));
    // Values flow only through names, so those are favoured.
    bool may_copy = !category->sort && size <= SIZE_OF_AN_ITEM;
    Term *copy = may_copy && random_percent(builder->random, 40) ? build_use(builder, category) : NULL;
    if (!copy && may_copy && random_percent(builder->random, 25))
        copy = build_copy(builder, category);
    if (copy)
        return copy;
    // A size of 1 is mostly a leaf.
    size -= size == 1 && random_percent(builder->random, 70);
    const Form *form = choose_form(builder, category, size);
    uint32_t branches = branches_of(form);
    return fill(builder, form->pattern,
                size && branches ? (size - 1 + random_below(builder->random, branches)) / branches : 0);
}
