// The places of a tree, each with what may stand there; and trees that differ from another in one place.
#pragma once

#include "crosscheck/catalogue.h"

typedef struct Site {
    Term *term;
    const Category *category;
    uint32_t parent; // the root is its own
    uint32_t size;   // how many sites it covers: itself, and those that follow it
} Site;

typedef VECTOR(Site) Sites;

// From the top down. A list is a site, and so is each item, but its tails are not.
Sites sites_of(const Catalogue *catalogue, Arena *arena, const Category *category, Term *tree);
// The whole tree, with another term at a site. What has not changed is shared.
Term *sites_replace(Context *context, Arena *arena, Sites sites, uint32_t site, Term *replacement);
TermVector sites_items(Arena *arena, const Term *list);
// The list with those of `others` in place of `count` items from `first` on.
Term *sites_splice(Arena *arena, TermVector items, uint32_t first, uint32_t count, TermVector others);

// Its constructor or token, or NULL.
static inline const Symbol *sites_symbol(const Site *site) {
    return site->term->kind == TERM_APPLICATION || site->term->kind == TERM_STRING ? site->term->symbol
                                                                                   : NULL;
}
