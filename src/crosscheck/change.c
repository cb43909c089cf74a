// Small random changes to a program.
#include "crosscheck/grower.h"

// A larger tree is built around, and seldom replaced.
enum { SMALL_TREE = 8, LESSON_TRIES = 6, PHRASE_SIZE = 10 };

Builder change_builder(Grower *grower, Sites program) {
    Subject *subject = grower->subject;
    return (Builder){&subject->catalogue,
                     subject->context->arena,
                     &grower->random,
                     grower->guide->semantics->name.text,
                     program,
                     .curiosity = grower->notebook < 0 ? 20 : 50};
}

// A class of the hints whose phrases may stand there, or NULL.
static const Category *choose_class(const Builder *builder, const Category *category) {
    const Category *chosen = NULL;
    uint32_t total = 0;
    FOR_EACH (class, &builder->catalogue->categories)
        FOR_EACH (inner, &category->included)
            if ((*class)->sort == *inner) {
                uint32_t weight = 1 + (*class)->forms.count;
                total += weight;
                chosen = random_below(builder->random, total) < weight ? *class : chosen;
            }
    return chosen;
}

// A phrase that the study found, perhaps with a part of it changed; or NULL.
static Term *recall_phrase(Builder *builder, const Lessons *lessons, const Category *category) {
    for (uint32_t i = 0; lessons->phrases.count && i < LESSON_TRIES; i++) {
        Term *phrase = RANDOM_ITEM(builder->random, &lessons->phrases);
        if (!catalogue_fits(builder->catalogue, category, phrase))
            continue;
        Sites sites = sites_of(builder->catalogue, builder->arena, category, phrase);
        uint32_t site = random_below(builder->random, sites.count);
        for (uint32_t tries = 0;
             builder->kept && tries < LESSON_TRIES &&
             !(site && catalogue_fits(builder->catalogue, sites.items[site].category, builder->kept));
             tries++)
            site = random_below(builder->random, sites.count);
        if (!site || sites.items[site].category->height == NO_HEIGHT)
            return phrase;
        return sites_replace(builder->catalogue->context, builder->arena, sites, site,
                             build_tree(builder, sites.items[site].category, 1));
    }
    return NULL;
}

static Term *invent(Grower *grower, Builder *builder, const Category *category, bool is_repair) {
    Random *random = builder->random;
    const Category *class = random_percent(random, 60) ? choose_class(builder, category) : NULL;
    if (class)
        return build_tree(builder, class, is_repair ? 1 : 2 + random_below(random, PHRASE_SIZE));
    if (category->kind != CATEGORY_CHOICE || (is_repair && random_percent(random, 70)))
        return build_tree(builder, category, 1);
    Term *phrase =
        random_percent(random, 45) ? recall_phrase(builder, &grower->subject->lessons, category) : NULL;
    return phrase ? phrase : build_node(builder, category);
}

static Term *change_list(Grower *grower, Builder *builder, const Site *list, bool is_repair) {
    TermVector items = sites_items(builder->arena, list->term);
    const Category *item = list->category->item;
    bool may_shorten = items.count > (list->category->element->kind == ELEMENT_PLUS);
    if (may_shorten && random_percent(builder->random, is_repair ? 50 : 5))
        return sites_splice(builder->arena, items, random_below(builder->random, items.count), 1, NULL);
    if (item->height == NO_HEIGHT)
        return list->term;
    uint32_t place = random_below(builder->random, items.count + 1);
    return sites_splice(builder->arena, items, place, 0, invent(grower, builder, item, is_repair));
}

static Term *change_site(Grower *grower, Sites sites, uint32_t index, bool is_repair) {
    const Site *site = &sites.items[index];
    Builder builder = change_builder(grower, sites);
    Term *replacement = site->term;
    if (site->category->kind == CATEGORY_LIST) {
        replacement = change_list(grower, &builder, site, is_repair);
    } else if (site->category->height != NO_HEIGHT) {
        if (!is_repair && random_percent(builder.random, site->size > SMALL_TREE ? 95 : 50))
            builder.kept = site->term;
        replacement = invent(grower, &builder, site->category, is_repair);
    }
    return sites_replace(grower->subject->context, builder.arena, sites, index, replacement);
}

Term *change_anywhere(Grower *grower, const Attempt *attempt) {
    static const uint32_t CHANCES[] = {[CATEGORY_TOKEN] = 15, [CATEGORY_LIST] = 100, [CATEGORY_CHOICE] = 50};
    uint32_t index;
    do
        index = random_below(&grower->random, attempt->sites.count);
    while (!random_percent(&grower->random, CHANCES[attempt->sites.items[index].category->kind]));
    return change_site(grower, attempt->sites, index, false);
}

// For an error, the smallest site around it. For a fault, any that starts there.
static uint32_t troubled_site(Grower *grower, const Attempt *attempt) {
    Span trouble = attempt->trouble;
    uint32_t found = random_below(&grower->random, attempt->sites.count);
    uint32_t seen = 0;
    for (uint32_t i = 0; trouble.source && i < attempt->sites.count; i++) {
        Span span = attempt->sites.items[i].term->span;
        if (!trouble.end ? span.start == trouble.start && !random_below(&grower->random, ++seen)
                         : span_contains(span, trouble))
            found = i;
    }
    // A name is often all of the node above it, which may be what has to go.
    for (const Site *sites = attempt->sites.items;
         found && sites[sites[found].parent].size <= 2 && random_percent(&grower->random, 60);)
        found = sites[found].parent;
    return found;
}

Term *change_trouble(Grower *grower, const Attempt *attempt) {
    Random *random = &grower->random;
    const Site *sites = attempt->sites.items;
    uint32_t index = troubled_site(grower, attempt);
    if (random_percent(random, 15))
        index = sites[index].parent;
    if (sites[index].size > 2 && random_percent(random, 80))
        index += 1 + random_below(random, sites[index].size - 1);
    return change_site(grower, attempt->sites, index, true);
}
