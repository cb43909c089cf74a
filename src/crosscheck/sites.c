#include "crosscheck/sites.h"

typedef struct Walk {
    const Catalogue *catalogue;
    Arena *arena;
    Sites sites;
} Walk;

static void visit(Walk *walk, const Category *category, Term *tree, uint32_t parent) {
    context_guard_depth(walk->catalogue->context, NO_SPAN);
    uint32_t index = walk->sites.count;
    VECTOR_PUSH(walk->arena, &walk->sites, (Site){tree, category, parent, 1});
    if (category->kind == CATEGORY_LIST)
        FOR_EACH_ELEMENT (cell, tree)
            visit(walk, category->item, cell->children[0], index);
    const Form *form =
        category->kind == CATEGORY_CHOICE ? catalogue_form_of(walk->catalogue, category, tree) : NULL;
    for (uint32_t i = 0; form && i < form->slots.count; i++)
        visit(walk, form->slots.items[i]->category, catalogue_slot(form->pattern) ? tree : tree->children[i],
              index);
    walk->sites.items[index].size = walk->sites.count - index;
}

Sites sites_of(const Catalogue *catalogue, Arena *arena, const Category *category, Term *tree) {
    Walk walk = {catalogue, arena, {0}};
    visit(&walk, category->sort ? category->sort : category, tree, 0);
    return walk.sites;
}

// `old` is the term itself, one of its children, or an item of it.
static Term *with_part(Context *context, Arena *arena, Term *term, const Term *old, Term *replacement) {
    context_guard_depth(context, NO_SPAN);
    if (term == old)
        return replacement;
    Term *copy = term_at(arena, term, term);
    for (uint32_t i = 0; i < term->count; i++)
        if (term->children[i] == old) {
            copy->children[i] = replacement;
            return copy;
        }
    copy->children[1] = with_part(context, arena, term->children[1], old, replacement);
    return copy;
}

Term *sites_replace(Context *context, Arena *arena, Sites sites, uint32_t site, Term *replacement) {
    for (; site; site = sites.items[site].parent)
        replacement = with_part(context, arena, sites.items[sites.items[site].parent].term,
                                sites.items[site].term, replacement);
    return replacement;
}

TermVector sites_items(Arena *arena, const Term *list) {
    TermVector items = {0};
    FOR_EACH_ELEMENT (cell, list)
        VECTOR_PUSH(arena, &items, cell->children[0]);
    return items;
}

Term *sites_splice(Arena *arena, TermVector items, uint32_t first, uint32_t count, TermVector others) {
    Term *rest = term_nil(arena);
    for (uint32_t i = items.count; i > first + count; i--)
        rest = term_cons(arena, items.items[i - 1], rest);
    return term_list(arena, items.items, first, term_list(arena, others.items, others.count, rest));
}
