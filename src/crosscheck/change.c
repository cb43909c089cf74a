// Small random changes to a program. The percentages are only odds: any would give sound programs, and these
// find planted bugs soon.
#include "crosscheck/grower.h"

// A larger tree is built around, and seldom replaced.
enum { SMALL_TREE = 8, PHRASE_SIZE = 10, TRIES_FOR_A_WORD = 12, TRIES_FOR_A_NOVELTY = 3 };

static Builder builder_for(Grower *grower, Sites program) {
    Subject *subject = grower->subject;
    return (Builder){&subject->catalogue,
                     subject->context->arena,
                     &grower->random,
                     grower->guide->semantics->name.text,
                     program,
                     .curiosity = grower->is_studying ? 50 : 20};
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

// Without sites if there is none.
static Sites any_lesson(const Builder *builder, const Subject *subject, uint32_t percent_printing) {
    bool prints = subject->printing_lessons.count && random_percent(builder->random, percent_printing);
    const Lessons *lessons = prints ? &subject->printing_lessons : &subject->lessons;
    return lessons->count ? RANDOM_ITEM(builder->random, lessons) : (Sites){0};
}

// A part of a lesson that fits, mostly the largest. NULL if the lesson that is drawn has none.
static Term *recall(const Builder *builder, const Subject *subject, const Category *category,
                    uint32_t percent_printing) {
    Sites lesson = any_lesson(builder, subject, percent_printing);
    Term *found = NULL;
    FOR_EACH (site, &lesson)
        if (site->size > 1 && catalogue_fits(builder->catalogue, category, site->term) &&
            (!found || random_percent(builder->random, 20)))
            found = site->term;
    return found;
}

// With one part changed: to the tree that the builder keeps, if that fits anywhere.
static Term *varied(Builder *builder, const Category *category, Term *phrase) {
    Sites sites = sites_of(builder->catalogue, builder->arena, category, phrase);
    uint32_t chosen =
        random_percent(builder->random, 50) ? sites.count - 1 : random_below(builder->random, sites.count);
    if (sites.items[chosen].category->kind == CATEGORY_TOKEN && !sites.items[chosen].category->is_name)
        chosen = sites.items[chosen].parent;
    for (uint32_t i = 1, seen = 0; builder->kept && i < sites.count; i++)
        if (catalogue_fits(builder->catalogue, sites.items[i].category, builder->kept) &&
            !random_below(builder->random, ++seen))
            chosen = i;
    if (!chosen || sites.items[chosen].category->height == NO_HEIGHT)
        return phrase;
    return sites_replace(builder->catalogue->context, builder->arena, sites, chosen,
                         build_tree(builder, sites.items[chosen].category, 1));
}

// With other constants, so that those of the lessons are not the only ones.
static Term *refreshed(Builder *builder, const Category *category, Term *phrase) {
    for (uint32_t i = 0, count = 1; i < count; i++) {
        Sites sites = sites_of(builder->catalogue, builder->arena, category, phrase);
        const Category *token = sites.items[i].category;
        count = sites.count;
        if (token->kind == CATEGORY_TOKEN && !token->is_name && token->pool.count &&
            random_percent(builder->random, 60))
            phrase = sites_replace(builder->catalogue->context, builder->arena, sites, i,
                                   build_tree(builder, token, 1));
    }
    return phrase;
}

static Term *new_node(const Grower *grower, Builder *builder, const Category *category) {
    bool is_recalled = random_percent(builder->random, grower->is_studying ? 35 : 55);
    Term *phrase = is_recalled ? recall(builder, grower->subject, category, 25) : NULL;
    return phrase ? varied(builder, category, refreshed(builder, category, phrase))
                  : build_node(builder, category);
}

static bool is_learnt(const Grower *grower, const Symbol *symbol) {
    return map_find(&grower->subject->learnt, map_key(symbol));
}

// The tree with a word of the definition as its first token, if more follows: keywords, and the names of what
// is called, mostly stand there. Otherwise NULL.
static Term *led_by_word(Grower *grower, const Builder *builder, Sites sites) {
    uint32_t first = 0;
    while (first < sites.count && sites.items[first].category->kind != CATEGORY_TOKEN)
        first++;
    if (first + 1 >= sites.count || !sites.items[first].category->vocabulary.count)
        return NULL;
    const Words *words = &sites.items[first].category->vocabulary;
    grower->point = RANDOM_ITEM(builder->random, words);
    if (grower->is_studying && is_learnt(grower, grower->point))
        grower->point = RANDOM_ITEM(builder->random, words);
    return sites_replace(builder->catalogue->context, builder->arena, sites, first,
                         term_string(builder->arena, grower->point));
}

// It sets the grower's point. A study looks for one that no lesson has.
static Term *pointed_node(Grower *grower, Builder *builder, const Category *category) {
    bool wants_word = random_percent(builder->random, grower->is_studying ? 35 : 15);
    Term *kept = builder->kept;
    for (uint32_t tries = 1;; tries++) {
        builder->kept = kept;
        Term *node = new_node(grower, builder, category);
        Sites sites = sites_of(builder->catalogue, builder->arena, category, node);
        Term *led = wants_word ? led_by_word(grower, builder, sites) : NULL;
        if (led)
            return led;
        grower->point = sites_symbol(sites.items);
        FOR_EACH (site, &sites)
            if (grower->is_studying && !wants_word && site->term->kind == TERM_APPLICATION &&
                !is_learnt(grower, site->term->symbol)) {
                grower->point = site->term->symbol;
                return node;
            }
        if (tries == (wants_word ? TRIES_FOR_A_WORD : grower->is_studying ? TRIES_FOR_A_NOVELTY : 1))
            return node;
    }
}

static Term *invent(Grower *grower, Builder *builder, const Category *category, bool is_repair) {
    Random *random = builder->random;
    const Category *class = random_percent(random, 60) ? choose_class(builder, category) : NULL;
    if (class)
        return build_tree(builder, class, is_repair ? 1 : 2 + random_below(random, PHRASE_SIZE));
    if (category->kind != CATEGORY_CHOICE || (is_repair && random_percent(random, 70)))
        return build_tree(builder, category, 1);
    return is_repair ? new_node(grower, builder, category) : pointed_node(grower, builder, category);
}

// An item that prints one of the program's names, if the lesson that is drawn can; or NULL.
static Term *observer(const Grower *grower, Builder *builder, const Category *item) {
    Term *phrase =
        grower->subject->printing_lessons.count ? recall(builder, grower->subject, item, 100) : NULL;
    Sites sites = phrase ? sites_of(builder->catalogue, builder->arena, item, phrase) : (Sites){0};
    // What is printed is the outermost tree that the phrase ends in.
    for (uint32_t i = 1; i < sites.count; i++) {
        Term *use =
            i + sites.items[i].size == sites.count ? build_use(builder, sites.items[i].category) : NULL;
        if (use)
            return sites_replace(builder->catalogue->context, builder->arena, sites, i, use);
    }
    return NULL;
}

// What to add to a list: a lesson's items, or one item.
static TermVector new_items(Grower *grower, Builder *builder, const Category *list, bool is_repair) {
    Random *random = builder->random;
    Term *lesson =
        !is_repair && random_percent(random, 20) ? recall(builder, grower->subject, list, 25) : NULL;
    if (lesson)
        return sites_items(builder->arena, lesson);
    Term *item = !is_repair && random_percent(random, 20) ? observer(grower, builder, list->item) : NULL;
    TermVector items = {0};
    if (list->item->height != NO_HEIGHT)
        VECTOR_PUSH(builder->arena, &items, item ? item : invent(grower, builder, list->item, is_repair));
    return items;
}

static Term *change_list(Grower *grower, Builder *builder, const Site *list, bool is_repair) {
    Random *random = builder->random;
    TermVector items = sites_items(builder->arena, list->term);
    bool may_shorten = items.count > (list->category->element->kind == ELEMENT_PLUS);
    if (may_shorten && random_percent(random, is_repair ? 50 : 5))
        return sites_splice(builder->arena, items, random_below(random, items.count), 1, (TermVector){0});
    // Most is in scope at the end.
    uint32_t place = random_percent(random, 30) ? items.count : random_below(random, items.count + 1);
    return sites_splice(builder->arena, items, place, 0,
                        new_items(grower, builder, list->category, is_repair));
}

static Term *change_site(Grower *grower, Sites sites, uint32_t index, bool is_repair) {
    const Site *site = &sites.items[index];
    Builder builder = builder_for(grower, sites);
    Term *replacement = site->term;
    Term *sibling = site->category->kind == CATEGORY_CHOICE && random_percent(builder.random, 25)
                        ? build_sibling(&builder, site->category, site->term)
                        : NULL;
    if (site->category->kind == CATEGORY_LIST) {
        replacement = change_list(grower, &builder, site, is_repair);
    } else if (sibling) {
        replacement = sibling;
    } else if (site->category->height != NO_HEIGHT) {
        if (!is_repair && random_percent(builder.random, site->size > SMALL_TREE ? 95 : 50))
            builder.kept = site->term;
        replacement = invent(grower, &builder, site->category, is_repair);
    }
    return sites_replace(grower->subject->context, builder.arena, sites, index, replacement);
}

Term *change_beginning(Grower *grower, uint32_t round) {
    Subject *subject = grower->subject;
    Builder builder = builder_for(grower, (Sites){0});
    grower->point = NULL;
    if (subject->hints.programs) {
        uint32_t size = (uint32_t)subject->hints.size / (1 + round / 2);
        return build_tree(&builder, subject->hints.programs,
                          size / 4 + random_below(builder.random, size - size / 4 + 1));
    }
    if (subject->lessons.count && random_percent(builder.random, 85))
        return any_lesson(&builder, subject, grower->is_studying ? 20 : 70).items[0].term;
    return build_tree(&builder, subject->catalogue.start, 1 + random_below(builder.random, 10 + round / 4));
}

Term *change_anywhere(Grower *grower, const Attempt *attempt) {
    static const uint32_t CHANCES[] = {[CATEGORY_TOKEN] = 15, [CATEGORY_LIST] = 100, [CATEGORY_CHOICE] = 50};
    uint32_t index;
    grower->point = NULL;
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
    // What is missing, such as a declaration, may have to be added further out.
    if (random_percent(random, 15)) {
        for (index = sites[index].parent; index && random_percent(random, 60);)
            index = sites[index].parent;
        return change_site(grower, attempt->sites, index, false);
    }
    if (random_percent(random, 15))
        index = sites[index].parent;
    if (sites[index].size > 2 && random_percent(random, 80))
        index += 1 + random_below(random, sites[index].size - 1);
    return change_site(grower, attempt->sites, index, true);
}
