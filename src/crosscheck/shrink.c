// Passes over the program's sites, from the top down, until none finds anything. The first three only take
// things away, which is cheap and does most of the work; the others put small trees and plain names in their
// place.
#include "crosscheck/shrink.h"

#include "base/hash.h"
#include "crosscheck/sites.h"
#include "syntax/print.h"

enum { CHEAP_PASSES = 3, LARGEST_LEAF = 2, TOKENS_TRIED = 3, LARGEST_STAND_IN = 6 };

typedef struct Version {
    Arena *arena; // of all the rest
    Text text;
    Sites sites;
    uint64_t cost;
} Version;

typedef struct Shrinker {
    const Subject *subject;
    ShrinkGoal goal; // its trials are counted down
    Version best;
    Map tried; // by the hash of a text
} Shrinker;

// Fewer sites are best, then fewer names, then earlier tokens of a pool. A name that is a whole node counts
// as more than two sites, since a small tree in its place may free its declaration.
static uint64_t cost_of(Sites sites) {
    enum { SITE = 1 << 20, NAME = 1 << 10 };
    uint64_t cost = 0;
    FOR_EACH (site, &sites) {
        const Category *category = site->category;
        uint32_t rank = 0;
        while (rank < category->pool.count && category->pool.items[rank] != site->term->symbol)
            rank++;
        bool is_whole_node = span_contains(site->term->span, sites.items[site->parent].term->span);
        cost += SITE + rank + (!category->is_name ? 0 : is_whole_node ? SITE + 2 * NAME : NAME);
    }
    return cost;
}

// Without sites if it does not parse. It leaves no trace in the context.
static Version version_of(const Subject *subject, Text text) {
    Context *context = subject->context;
    Version version = {arena_create(&context->memory), .cost = UINT64_MAX};
    version.text = (Text){text_to_string(version.arena, text), text.length};
    Term *tree = syntax_parse_quietly(context, version.arena, subject->trial.syntax, version.text, NULL);
    if (tree) {
        version.sites = sites_of(&subject->catalogue, version.arena, subject->catalogue.start, tree);
        version.cost = cost_of(version.sites);
    }
    return version;
}

// If it returns true, the sites are others now.
static bool try_at(Shrinker *shrinker, uint32_t site, Term *replacement) {
    const Subject *subject = shrinker->subject;
    Context *context = subject->context;
    Version *best = &shrinker->best;
    Buffer text = {.arena = best->arena};
    if (!shrinker->goal.most_trials ||
        !syntax_print_draft(context, &text, subject->trial.syntax,
                            sites_replace(context, best->arena, best->sites, site, replacement),
                            PRINT_LAID_OUT) ||
        map_entry(context->arena, &shrinker->tried, hash_bytes(0, text.bytes, text.length))->number++)
        return false;
    Version version = version_of(subject, buffer_text(&text));
    shrinker->goal.most_trials -= version.cost < best->cost;
    bool is_better = version.cost < best->cost && shrinker->goal.holds(shrinker->goal.data, version.text);
    arena_destroy(is_better ? best->arena : version.arena);
    *best = is_better ? version : *best;
    return is_better;
}

// The list's items; none if the site is no list.
static TermVector items_at(const Shrinker *shrinker, uint32_t index) {
    const Version *best = &shrinker->best;
    return index < best->sites.count ? sites_items(best->arena, best->sites.items[index].term)
                                     : (TermVector){0};
}

// From the end, so that a use goes before its declaration is tried.
static bool drop_items(Shrinker *shrinker, uint32_t index) {
    bool has_shrunk = false;
    for (uint32_t count = items_at(shrinker, index).count; count; count /= 2)
        for (uint32_t end = items_at(shrinker, index).count; end >= count; end -= count) {
            TermVector items = items_at(shrinker, index);
            has_shrunk |= end <= items.count && try_at(shrinker, index,
                                                       sites_splice(shrinker->best.arena, items, end - count,
                                                                    count, (TermVector){0}));
        }
    return has_shrunk;
}

// Puts a list that is inside an item, such as the body of a block, in that item's place.
static bool flatten_item(Shrinker *shrinker, uint32_t index) {
    const Version *best = &shrinker->best;
    const Site *sites = best->sites.items;
    const Site *list = &sites[sites[index].parent];
    if (list->category->kind != CATEGORY_LIST || !index)
        return false;
    TermVector items = sites_items(best->arena, list->term);
    uint32_t place = 0;
    while (items.items[place] != sites[index].term)
        place++;
    for (uint32_t inner = index + 1; inner < index + sites[index].size; inner++)
        if (sites[inner].category->item == list->category->item &&
            try_at(shrinker, sites[index].parent,
                   sites_splice(best->arena, items, place, 1, sites_items(best->arena, sites[inner].term))))
            return true;
    return false;
}

static bool try_site(Shrinker *shrinker, uint32_t index, uint32_t other) {
    const Site *sites = shrinker->best.sites.items;
    return catalogue_fits(&shrinker->subject->catalogue, sites[index].category, sites[other].term) &&
           try_at(shrinker, index, sites[other].term);
}

// Only the nearest parts that fit, since there are few.
static bool lift_child(Shrinker *shrinker, uint32_t index) {
    const Site *sites = shrinker->best.sites.items;
    for (uint32_t inner = index + 1; inner < index + sites[index].size;) {
        bool fits = catalogue_fits(&shrinker->subject->catalogue, sites[index].category, sites[inner].term);
        if (fits && try_at(shrinker, index, sites[inner].term))
            return true;
        inner += fits ? sites[inner].size : 1;
    }
    return false;
}

static bool lift_descendant(Shrinker *shrinker, uint32_t index) {
    for (uint32_t inner = index + 1; inner < index + shrinker->best.sites.items[index].size; inner++)
        if (try_site(shrinker, index, inner))
            return true;
    return false;
}

// A copy with `replacement` for each leaf that equals `old`.
static Term *substituted(const Shrinker *shrinker, const Term *tree, const Term *old, Term *replacement) {
    context_guard_depth(shrinker->subject->context, NO_SPAN);
    if (term_same_head(tree, old))
        return replacement;
    Term *copy = term_at(shrinker->best.arena, tree, tree);
    for (uint32_t i = 0; i < tree->count; i++)
        copy->children[i] = substituted(shrinker, tree->children[i], old, replacement);
    return copy;
}

// Of a form with one slot.
static Term *filled(const Shrinker *shrinker, const Form *form, Term *part) {
    return substituted(shrinker, form->pattern,
                       term_opaque(shrinker->best.arena, (Opaque *)&form->slots.items[0]->opaque), part);
}

// The leaves of a category: its tokens, and its nodes of one token or none.
static bool try_leaves(Shrinker *shrinker, uint32_t index) {
    Arena *arena = shrinker->best.arena;
    const Category *category = shrinker->best.sites.items[index].category;
    for (uint32_t i = 0; i < TOKENS_TRIED && i < category->pool.count; i++)
        if (try_at(shrinker, index, term_string(arena, category->pool.items[i])))
            return true;
    FOR_EACH (entry, &category->forms) {
        const Form *form = *entry;
        if (form->is_hinted || !form->weight || form->slots.count > 1)
            continue;
        if (!form->slots.count && try_at(shrinker, index, form->pattern))
            return true;
        const Category *token = form->slots.count ? form->slots.items[0]->category : NULL;
        for (uint32_t i = 0; token && !token->is_name && i < TOKENS_TRIED && i < token->pool.count; i++)
            if (try_at(shrinker, index, filled(shrinker, form, term_string(arena, token->pool.items[i]))))
                return true;
    }
    return false;
}

// A small part of the program from elsewhere, such as a variable's value for the variable.
static bool try_other_parts(Shrinker *shrinker, uint32_t index) {
    const Site site = shrinker->best.sites.items[index];
    for (uint32_t other = 0; site.category->kind == CATEGORY_CHOICE && other < shrinker->best.sites.count;
         other++) {
        uint32_t size = shrinker->best.sites.items[other].size;
        if (size <= site.size + 1 && size <= LARGEST_STAND_IN && try_site(shrinker, index, other))
            return true;
    }
    return false;
}

static bool rewrap_in(Shrinker *shrinker, uint32_t index, const Form *form) {
    const Catalogue *catalogue = &shrinker->subject->catalogue;
    const Site *sites = shrinker->best.sites.items;
    const Slot *slot = form->slots.count == 1 && form->pattern->count ? form->slots.items[0] : NULL;
    if (!slot || slot->category->kind != CATEGORY_CHOICE || !form->weight)
        return false;
    for (uint32_t inner = index + 1; inner < index + sites[index].size; inner++) {
        if (sites[inner].size <= LARGEST_LEAF ||
            !catalogue_fits(catalogue, slot->category, sites[inner].term))
            continue;
        Term *wrapped = filled(shrinker, form, sites[inner].term);
        if (catalogue_fits(catalogue, sites[index].category, wrapped) &&
            sites_of(catalogue, shrinker->best.arena, sites[index].category, wrapped).count <
                sites[index].size &&
            try_at(shrinker, index, wrapped))
            return true;
    }
    return false;
}

// Replaces a tree by a part of it inside a form with one slot, such as one that prints.
static bool rewrap_part(Shrinker *shrinker, uint32_t index) {
    const Category *own = shrinker->best.sites.items[index].category;
    FOR_EACH (category, &shrinker->subject->catalogue.categories)
        FOR_EACH (form, &(*category)->forms)
            if ((*category == own || (*category)->sort) && rewrap_in(shrinker, index, *form))
                return true;
    return false;
}

// Gives a name the same plainer spelling everywhere.
static bool rename_all(Shrinker *shrinker, uint32_t index) {
    const Version *best = &shrinker->best;
    const Site site = best->sites.items[index];
    for (uint32_t i = 0; site.category->is_name && i < site.category->pool.count; i++) {
        Term *name = term_string(best->arena, site.category->pool.items[i]);
        if (try_at(shrinker, 0, substituted(shrinker, best->sites.items[0].term, site.term, name)))
            return true;
    }
    return false;
}

static bool run_pass(Shrinker *shrinker, bool (*pass)(Shrinker *, uint32_t)) {
    bool has_shrunk = false;
    for (uint32_t index = 0; index < shrinker->best.sites.count;)
        if (pass(shrinker, index))
            has_shrunk = true;
        else
            index++;
    return has_shrunk;
}

Text shrink(const Subject *subject, Text program, ShrinkGoal goal) {
    static bool (*const PASSES[])(Shrinker *, uint32_t) = {drop_items,      lift_child,  flatten_item,
                                                           lift_descendant, rewrap_part, try_leaves,
                                                           try_other_parts, rename_all};
    Shrinker shrinker = {subject, goal, version_of(subject, program), {0}};
    size_t pass_count = goal.is_thorough ? COUNT_OF(PASSES) : CHEAP_PASSES;
    // The dearer passes wait until the cheap ones find nothing.
    for (bool has_shrunk = true; has_shrunk;) {
        has_shrunk = false;
        for (size_t pass = 0; pass < pass_count && (pass < CHEAP_PASSES || !has_shrunk); pass++)
            has_shrunk |= run_pass(&shrinker, PASSES[pass]);
    }
    program = (Text){text_to_string(subject->context->arena, shrinker.best.text), shrinker.best.text.length};
    arena_destroy(shrinker.best.arena);
    return program;
}
