// Passes over the program's sites, from the top down, until none finds anything. The first two only take
// things away, which is cheap and does most of the work; the others put small trees and plain names in their
// place.
#include "crosscheck/shrink.h"

#include "base/hash.h"
#include "crosscheck/sites.h"
#include "syntax/print.h"

enum { TOKENS_TRIED = 3, LARGEST_STAND_IN = 6 };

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

// Fewer sites are best; then fewer names, since a constant may free a declaration; then earlier tokens of a
// pool.
static uint64_t cost_of(Sites sites) {
    uint64_t cost = 0;
    FOR_EACH (site, &sites) {
        const Category *category = site->category;
        uint32_t rank = 0;
        while (rank < category->pool.count && category->pool.items[rank] != site->term->symbol)
            rank++;
        cost += (1U << 20) + (category->is_name << 10) + rank;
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

static bool drop_items(Shrinker *shrinker, uint32_t index) {
    const Site *site = &shrinker->best.sites.items[index];
    if (site->category->kind != CATEGORY_LIST)
        return false;
    TermVector items = sites_items(shrinker->best.arena, site->term);
    for (uint32_t count = items.count; count; count /= 2)
        for (uint32_t end = items.count; end >= count; end -= count)
            if (try_at(shrinker, index, sites_splice(shrinker->best.arena, items, end - count, count, NULL)))
                return true;
    return false;
}

static bool try_site(Shrinker *shrinker, uint32_t index, uint32_t other) {
    const Site *sites = shrinker->best.sites.items;
    return catalogue_fits(&shrinker->subject->catalogue, sites[index].category, sites[other].term) &&
           try_at(shrinker, index, sites[other].term);
}

static bool lift_part(Shrinker *shrinker, uint32_t index) {
    for (uint32_t inner = index + 1; inner < index + shrinker->best.sites.items[index].size; inner++)
        if (try_site(shrinker, index, inner))
            return true;
    return false;
}

// The lowest tree of a form, with the tokens at this place of their pools.
static Term *lowest_tree(Arena *arena, const Category *category, const Form *form, uint32_t token) {
    if (category->kind == CATEGORY_TOKEN)
        return term_string(arena, category->pool.items[token % category->pool.count]);
    if (category->kind == CATEGORY_LIST)
        return category->element->kind == ELEMENT_STAR
                   ? term_nil(arena)
                   : term_cons(arena, lowest_tree(arena, category->item, NULL, token), term_nil(arena));
    for (Form *const *candidate = category->forms.items; !form; candidate++)
        form = (*candidate)->height == category->height ? *candidate : NULL;
    if (form->is_hinted)
        return form->pattern;
    if (catalogue_slot(form->pattern))
        return lowest_tree(arena, form->slots.items[0]->category, NULL, token);
    Term *tree = term_at(arena, form->pattern, form->pattern);
    for (uint32_t i = 0; i < tree->count; i++)
        tree->children[i] = lowest_tree(arena, form->slots.items[i]->category, NULL, token);
    return tree;
}

static bool simplify(Shrinker *shrinker, uint32_t index) {
    const Site site = shrinker->best.sites.items[index];
    const Category *category = site.category;
    for (uint32_t token = 0; token < TOKENS_TRIED && category->height != NO_HEIGHT; token++) {
        if (category->kind == CATEGORY_TOKEN &&
            try_at(shrinker, index, lowest_tree(shrinker->best.arena, category, NULL, token)))
            return true;
        FOR_EACH (form, &category->forms)
            if (!(*form)->is_hinted && (*form)->height != NO_HEIGHT &&
                (*form)->height <= category->height + 1 && (*form)->slots.count < site.size &&
                try_at(shrinker, index, lowest_tree(shrinker->best.arena, category, *form, token)))
                return true;
    }
    // A part of the program from elsewhere, such as a variable's value for the variable.
    for (uint32_t other = 0; other < shrinker->best.sites.count; other++) {
        uint32_t size = shrinker->best.sites.items[other].size;
        if (category->kind == CATEGORY_CHOICE && size <= site.size && size <= LARGEST_STAND_IN &&
            try_site(shrinker, index, other))
            return true;
    }
    return false;
}

static Term *renamed(const Shrinker *shrinker, const Term *tree, const Symbol *old, Term *name) {
    context_guard_depth(shrinker->subject->context, NO_SPAN);
    if (tree->kind == TERM_STRING && tree->symbol == old)
        return name;
    Term *copy = term_at(shrinker->best.arena, tree, tree);
    for (uint32_t i = 0; i < tree->count; i++)
        copy->children[i] = renamed(shrinker, tree->children[i], old, name);
    return copy;
}

// Gives a name the same plainer spelling everywhere.
static bool rename_all(Shrinker *shrinker, uint32_t index) {
    const Version *best = &shrinker->best;
    const Site site = best->sites.items[index];
    for (uint32_t i = 0; site.category->is_name && i < site.category->pool.count; i++) {
        Term *name = term_string(best->arena, site.category->pool.items[i]);
        if (try_at(shrinker, 0, renamed(shrinker, best->sites.items[0].term, site.term->symbol, name)))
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
    Shrinker shrinker = {subject, goal, version_of(subject, program), {0}};
    for (bool has_shrunk = true; has_shrunk;) {
        has_shrunk = run_pass(&shrinker, drop_items);
        has_shrunk |= run_pass(&shrinker, lift_part);
        has_shrunk = has_shrunk ||
                     (goal.is_thorough && (run_pass(&shrinker, simplify) || run_pass(&shrinker, rename_all)));
    }
    program = (Text){text_to_string(subject->context->arena, shrinker.best.text), shrinker.best.text.length};
    arena_destroy(shrinker.best.arena);
    return program;
}
