// Makes a term of a parse forest. Priorities split one text's derivations over several trees, so the walk
// handles sets of trees. Derivations with the same rule and the same borders between children are one
// reading, whose children are sets again. Several readings are narrowed by `prefer` and `avoid`, then by
// `longest-match`; those that give equal terms count as one. What is still open becomes a Doubt inside the
// term, and is an ambiguity only if it is still there in the end.
#include <ctype.h>
#include <stdlib.h>

#include "base/hash.h"
#include "syntax/parser.h"
#include "term/placeholder.h"

// Some trees on the builder's stack.
typedef struct Slice {
    uint32_t first;
    uint32_t count;
} Slice;

typedef struct Doubt {
    Opaque opaque;
    TermVector readings;
} Doubt;

typedef struct Builder {
    const Parse *parse;
    Arena *arena;
    TreeVector trees;
    TermVector terms;
    uint32_t comparing; // how many choices between readings are under way
    bool has_doubts;
    uint64_t work;
    Map known;                   // by the hash of a set: its term, or `cycle` while that is being made
    Map makers;                  // by term, while comparing: the rule of its production
    const Symbol **constructors; // by rule
    Term *cycle;
} Builder;

typedef VECTOR(Span) SpanVector;

// Above that of `prefer`.
enum { HOLE_PREFERENCE = 2 };

static Term *build(Builder *builder, Slice set, uint32_t floor);

static const ParseRule *rule_of(const Builder *builder, const Tree *tree) {
    return &builder->parse->tables->rules.items[tree->label];
}

static const Symbol *constructor_of(Builder *builder, const Tree *tree) {
    const Parse *parse = builder->parse;
    uint32_t name = rule_of(builder, tree)->constructor;
    if (name != NO_INDEX && !builder->constructors[tree->label])
        builder->constructors[tree->label] =
            context_symbol(parse->context, parse->tables->names.items + name);
    return builder->constructors[tree->label];
}

static Tree *tree_at(const Builder *builder, Slice set, uint32_t index) {
    return builder->trees.items[set.first + index];
}

static void push_term(Builder *builder, Term *term) {
    VECTOR_PUSH(builder->parse->scratch, &builder->terms, term);
}

// An empty tree lies at the end of the token before it, which may be outside its parent: `floor` is that
// start.
static Span span_of(const Builder *builder, const Tree *tree, uint32_t floor) {
    return tree->end > floor ? parse_span(builder->parse, tree->start, tree->end)
                             : parse_span(builder->parse, floor, floor);
}

static Term *locate(const Builder *builder, Term *term, Span span) {
    return term_locate(builder->parse->context, term, span);
}

static Term *build_token(Builder *builder, const Tree *token) {
    const Parse *parse = builder->parse;
    const Hole *hole = parse->quotation ? holes_at(parse, token->start) : NULL;
    if (hole)
        return hole->term;
    const MapEntry *placeholder =
        parse->placeholder_ends ? map_find(parse->placeholder_ends, token->start) : NULL;
    if (placeholder && placeholder->number == token->end)
        return locate(builder,
                      placeholder_new(parse->context, builder->arena,
                                      tables_terminal_name(parse->tables, token->label),
                                      parse->tables->terminals.items[token->label].role == ROLE_TOKEN),
                      span_of(builder, token, 0));
    Text text = {parse->source->bytes + token->start, token->end - token->start};
    if (parse->tables->terminals.items[token->label].is_lowered) {
        char *lowered = text_to_string(parse->scratch, text);
        for (size_t i = 0; i < text.length; i++)
            lowered[i] = (char)tolower((unsigned char)lowered[i]);
        text.bytes = lowered;
    }
    return locate(builder, term_string(builder->arena, context_intern(parse->context, text)),
                  span_of(builder, token, 0));
}

static int compare_pointers(const void *left, const void *right) {
    uintptr_t a = (uintptr_t) * (Tree *const *)left;
    uintptr_t b = (uintptr_t) * (Tree *const *)right;
    return (a > b) - (a < b);
}

// Pushes the set of one child of a reading.
static Slice child_set(Builder *builder, Slice reading, uint32_t child) {
    Slice set = {builder->trees.count, 1};
    for (uint32_t i = 0; i < reading.count; i++)
        VECTOR_PUSH(builder->parse->scratch, &builder->trees, tree_at(builder, reading, i)->children[child]);
    if (reading.count > 1) {
        Tree **trees = builder->trees.items + set.first;
        qsort(trees, reading.count, sizeof(Tree *), compare_pointers);
        for (uint32_t i = 1; i < reading.count; i++)
            if (trees[i] != trees[set.count - 1])
                trees[set.count++] = trees[i];
    }
    return set;
}

static Term *build_child(Builder *builder, Slice reading, uint32_t child, Span span) {
    Slice set = child_set(builder, reading, child);
    Term *term = build(builder, set, span.start);
    builder->trees.count = set.first;
    return term;
}

static bool is_settled(const Builder *builder, Slice set) {
    return set.count == 1 && !tree_at(builder, set, 0)->alternative;
}

static Term *prepend(Builder *builder, Term *item, Term *list, uint32_t start) {
    return locate(builder, term_cons(builder->arena, item, list),
                  (Span){list->span.source, start, list->span.end});
}

// Puts the items of a list that had a choice of readings before `list`.
static Term *prepend_all(Builder *builder, Term *items, Term *list, uint32_t start) {
    if (items->kind != TERM_CONS)
        return prepend(builder, items, list, start);
    uint32_t base = builder->terms.count;
    FOR_EACH_ELEMENT (cell, items)
        push_term(builder, cell);
    builder->work += builder->terms.count - base;
    while (builder->terms.count > base) {
        const Term *cell = VECTOR_POP(&builder->terms);
        list = prepend(builder, cell->children[0], list, cell->span.start);
    }
    return list;
}

static int compare_readings(const void *left, const void *right, void *builder) {
    const Tree *a = *(Tree *const *)left;
    const Tree *b = *(Tree *const *)right;
    if (a->label != b->label)
        return a->label < b->label ? -1 : 1;
    for (uint32_t i = 0; i < rule_of(builder, a)->length; i++) {
        uint64_t first = map_pair(a->children[i]->start, a->children[i]->end);
        uint64_t second = map_pair(b->children[i]->start, b->children[i]->end);
        if (first != second)
            return first > second ? -1 : 1;
    }
    return 0;
}

// Pushes every derivation in a set, with those of one reading together.
static Slice derivations_of(Builder *builder, Slice set) {
    Slice all = {builder->trees.count, 0};
    for (uint32_t i = 0; i < set.count; i++)
        for (Tree *tree = tree_at(builder, set, i); tree; tree = tree->alternative, all.count++)
            VECTOR_PUSH(builder->parse->scratch, &builder->trees, tree);
    qsort_r(builder->trees.items + all.first, all.count, sizeof(Tree *), compare_readings, builder);
    builder->work += all.count;
    return all;
}

static Slice first_reading(Builder *builder, Slice derivations) {
    Tree **trees = builder->trees.items + derivations.first;
    Slice reading = {derivations.first, 1};
    while (reading.count < derivations.count && !compare_readings(trees, trees + reading.count, builder))
        reading.count++;
    return reading;
}

// Lists lean to the left, so this loop meets their items from the last to the first.
static Term *build_list(Builder *builder, Slice reading, Span span) {
    Term *list = locate(builder, term_nil(builder->arena), (Span){span.source, span.end, span.end});
    for (;; builder->work += builder->comparing > 0) {
        const Tree *tree = tree_at(builder, reading, 0);
        const ParseRule *rule = rule_of(builder, tree);
        uint32_t start = span_of(builder, tree->children[rule->length - 1], span.start).start;
        list = prepend(builder, build_child(builder, reading, rule->length - 1, span), list, start);
        if (rule->shape == SHAPE_FIRST_ITEM)
            return list;
        Slice set = child_set(builder, reading, 0);
        reading = is_settled(builder, set) ? set : derivations_of(builder, set);
        if (first_reading(builder, reading).count < reading.count)
            return prepend_all(builder, build(builder, set, span.start), list, span.start);
    }
}

static Term *build_fields(Builder *builder, Slice reading, Span span) {
    const Tree *tree = tree_at(builder, reading, 0);
    uint32_t base = builder->terms.count;
    for (uint32_t i = 0, length = rule_of(builder, tree)->length; i < length; i++) {
        const Tree *child = tree->children[i];
        if (!child->is_token || !builder->parse->tables->terminals.items[child->label].is_literal)
            push_term(builder, build_child(builder, reading, i, span));
    }
    uint32_t count = builder->terms.count - base;
    Term **fields = count ? builder->terms.items + base : NULL;
    builder->terms.count = base;
    const Symbol *constructor = constructor_of(builder, tree);
    if (!constructor && count == 1)
        return fields[0];
    return locate(builder,
                  constructor ? term_application(builder->arena, constructor, fields, count)
                              : term_tuple(builder->arena, fields, count),
                  span);
}

static Term *build_shape(Builder *builder, Slice reading, Shape shape, Span span) {
    Context *context = builder->parse->context;
    Arena *arena = builder->arena;
    switch (shape) {
    case SHAPE_FIELDS: return build_fields(builder, reading, span);
    case SHAPE_FIRST: return build_child(builder, reading, 0, span);
    case SHAPE_SOME: {
        Term *value = build_child(builder, reading, 0, span);
        const Symbol *some = constructor_of(builder, tree_at(builder, reading, 0));
        return locate(builder, term_application(arena, some, &value, 1), span);
    }
    case SHAPE_EMPTY_LIST: return locate(builder, term_nil(arena), span);
    case SHAPE_EMPTY_TOKEN: return locate(builder, term_string(arena, context_symbol(context, "")), span);
    default: return build_list(builder, reading, span);
    }
}

static Term *build_reading(Builder *builder, Slice reading, uint32_t floor) {
    const Tree *tree = tree_at(builder, reading, 0);
    const ParseRule *rule = rule_of(builder, tree);
    uint32_t base = builder->trees.count;
    Term *term = build_shape(builder, reading, rule->shape, span_of(builder, tree, floor));
    builder->trees.count = base;
    if (builder->comparing && rule->production != NO_INDEX) {
        MapEntry *entry = map_entry(builder->parse->scratch, &builder->makers, map_key(term));
        if (!entry->pointer || rule->attributes & ATTRIBUTE_LONGEST_MATCH)
            entry->pointer = (void *)rule;
    }
    return term;
}

// An injection has the preference of what it injects.
static int preference_of(const Builder *builder, const Tree *tree) {
    for (;; tree = tree->children[0]) {
        const ParseRule *rule = rule_of(builder, tree);
        if (rule->shape == SHAPE_FIRST && tree->children[0]->is_token &&
            builder->parse->tables->terminals.items[tree->children[0]->label].role != ROLE_TOKEN)
            return HOLE_PREFERENCE;
        if (rule->attributes & (ATTRIBUTE_PREFER | ATTRIBUTE_AVOID))
            return rule->attributes & ATTRIBUTE_PREFER ? 1 : -1;
        if (rule->length != 1 || rule->constructor != NO_INDEX || tree->children[0]->is_token ||
            tree->children[0]->alternative)
            return 0;
    }
}

// Whole readings stay or go: the choice between the children of one is made further down.
static Slice keep_preferred(Builder *builder, Slice all) {
    Slice kept = {all.first, 0};
    int best = -1;
    for (Slice reading; all.count; all.first += reading.count, all.count -= reading.count) {
        reading = first_reading(builder, all);
        int preference = -1;
        for (uint32_t i = 0; i < reading.count; i++) {
            int own = preference_of(builder, tree_at(builder, reading, i));
            preference = own > preference ? own : preference;
        }
        if (preference < best)
            continue;
        kept.count = preference > best ? 0 : kept.count;
        best = preference;
        for (uint32_t i = 0; i < reading.count; i++)
            builder->trees.items[kept.first + kept.count++] = tree_at(builder, reading, i);
    }
    return kept;
}

static void find_longest_matches(Builder *builder, const Term *term, SpanVector *spans) {
    context_guard_depth(builder->parse->context, term->span);
    for (;; term = term->children[term->count - 1]) {
        builder->work++;
        const ParseRule *rule = map_get(&builder->makers, map_key(term));
        if (rule && rule->attributes & ATTRIBUTE_LONGEST_MATCH)
            VECTOR_PUSH(builder->parse->scratch, spans, term->span);
        if (!term->count)
            return;
        for (uint32_t i = 0; i + 1 < term->count; i++)
            find_longest_matches(builder, term->children[i], spans);
    }
}

// Positive when the first `longest-match` term in which they differ starts sooner or ends later in `a`.
static int compare_matches(SpanVector a, SpanVector b) {
    for (uint32_t i = 0; i < a.count && i < b.count; i++) {
        if (a.items[i].start != b.items[i].start)
            return a.items[i].start < b.items[i].start ? 1 : -1;
        if (a.items[i].end != b.items[i].end)
            return a.items[i].end > b.items[i].end ? 1 : -1;
    }
    return 0;
}

static void keep_longest(Builder *builder, TermVector *readings) {
    SpanVector best = {0};
    SpanVector spans = {0};
    uint32_t kept = 0;
    FOR_EACH (reading, readings) {
        spans.count = 0;
        find_longest_matches(builder, *reading, &spans);
        int order = kept ? compare_matches(spans, best) : 1;
        if (order > 0) {
            SpanVector beaten = best;
            best = spans;
            spans = beaten;
            kept = 0;
        }
        if (order >= 0)
            readings->items[kept++] = *reading;
    }
    readings->count = kept;
}

static void print_doubt(Context *context, Buffer *out, const Opaque *object) {
    (void)context;
    (void)object;
    buffer_add_string(out, "...");
}

static const OpaqueClass DOUBT = {print_doubt};

static bool is_doubt(const Term *term) {
    return term->kind == TERM_OPAQUE && term->opaque->class == &DOUBT;
}

static Term *new_doubt(Builder *builder, TermVector readings, Span span) {
    Doubt *doubt = ARENA_NEW(builder->parse->scratch, Doubt);
    *doubt = (Doubt){{&DOUBT}, readings};
    Term *term = term_opaque(builder->parse->scratch, &doubt->opaque);
    term->span = span;
    return term;
}

static bool is_overwhelmed(const Builder *builder) {
    return builder->work > WORK_ALLOWANCE + (uint64_t)WORK_PER_BYTE * builder->parse->source->length;
}

static bool is_hole_term(const Parse *parse, const Term *term) {
    FOR_EACH (hole, &parse->quotation->holes)
        if (hole->term == term)
            return true;
    return false;
}

// How many constructors cover no more than a hole, or all of `whole`.
static uint32_t count_wrappers(Builder *builder, const Term *term, Span whole) {
    context_guard_depth(builder->parse->context, term->span);
    builder->work++;
    if (is_hole_term(builder->parse, term) || term == builder->cycle)
        return 0;
    if (is_doubt(term))
        return count_wrappers(builder, ((const Doubt *)term->opaque)->readings.items[0], whole);
    const Hole *hole = holes_at(builder->parse, term->span.start);
    uint32_t count = term->kind == TERM_APPLICATION &&
                     ((hole && hole->span.end == term->span.end) ||
                      (whole.source && term->span.start == whole.start && term->span.end == whole.end));
    for (uint32_t i = 0; i < term->count; i++)
        count += count_wrappers(builder, term->children[i], whole);
    return count;
}

static void keep_least_wrapped(Builder *builder, TermVector *readings, Span whole) {
    uint32_t least = UINT32_MAX;
    uint32_t kept = 0;
    FOR_EACH (reading, readings) {
        uint32_t count = count_wrappers(builder, *reading, whole);
        if (count > least ||
            (count == least && term_equal(builder->parse->context, *reading, readings->items[0])))
            continue;
        kept = count < least ? 0 : kept;
        least = count;
        readings->items[kept++] = *reading;
    }
    readings->count = kept;
}

// Whether these are the readings of a whole quotation, in different sorts.
static bool is_choice_of_sort(const Builder *builder, Slice all) {
    const Tree *tree = tree_at(builder, all, 0);
    return builder->parse->quotation && rule_of(builder, tree)->length && tree->children[0]->is_token &&
           tree->children[0]->label == builder->parse->opener;
}

static Term *choose_reading(Builder *builder, Slice all, uint32_t floor) {
    Span span = span_of(builder, tree_at(builder, all, 0), floor);
    Span whole = is_choice_of_sort(builder, all) ? span : NO_SPAN;
    TermVector readings = {0};
    builder->comparing++;
    for (Slice reading; all.count; all.first += reading.count, all.count -= reading.count) {
        reading = first_reading(builder, all);
        Term *term = build_reading(builder, reading, floor);
        // A cycle of injections adds no reading.
        if (term != builder->cycle &&
            !(readings.count && term_equal(builder->parse->context, term, readings.items[0])))
            VECTOR_PUSH(builder->parse->scratch, &readings, term);
        // The text is refused by now, and two readings are enough to say why.
        if (readings.count > 1 && is_overwhelmed(builder))
            break;
    }
    builder->comparing--;
    if (readings.count > 1 && builder->parse->quotation && !is_overwhelmed(builder))
        keep_least_wrapped(builder, &readings, whole);
    if (readings.count > 1 && builder->parse->tables->header.attributes & ATTRIBUTE_LONGEST_MATCH &&
        !is_overwhelmed(builder))
        keep_longest(builder, &readings);
    if (readings.count < 2)
        return readings.count ? readings.items[0] : builder->cycle;
    builder->has_doubts = true;
    return new_doubt(builder, readings, span);
}

static Term *build(Builder *builder, Slice set, uint32_t floor) {
    const Tree *tree = tree_at(builder, set, 0);
    if (tree->is_token)
        return build_token(builder, tree);
    context_guard_depth(builder->parse->context, span_of(builder, tree, floor));
    if (!builder->comparing && is_settled(builder, set))
        return build_reading(builder, set, floor);
    uint64_t key = 0;
    for (uint32_t i = 0; i < set.count; i++)
        key = hash_mix(key, map_key(tree_at(builder, set, i)));
    Term *term = map_get(&builder->known, key);
    builder->has_doubts |= term == builder->cycle;
    if (term)
        return term;
    map_put(builder->parse->scratch, &builder->known, key, builder->cycle);
    Slice all = keep_preferred(builder, derivations_of(builder, set));
    bool is_single = first_reading(builder, all).count == all.count;
    term = is_single ? build_reading(builder, all, floor) : choose_reading(builder, all, floor);
    builder->trees.count = all.first;
    map_put(builder->parse->scratch, &builder->known, key, term == builder->cycle ? NULL : term);
    return term;
}

static uint32_t production_of(const Builder *builder, const Term *term) {
    const ParseRule *rule = map_get(&builder->makers, map_key(term));
    return rule ? rule->production : NO_INDEX;
}

static Reading describe(const Builder *builder, const Term *term) {
    Reading reading = {.term = term, .production = production_of(builder, term)};
    if (term->kind == TERM_CONS)
        FOR_EACH_ELEMENT (cell, term)
            VECTOR_PUSH(builder->parse->scratch, &reading.parts, cell->children[0]);
    else
        for (uint32_t i = 0; i < term->count; i++)
            VECTOR_PUSH(builder->parse->scratch, &reading.parts, term->children[i]);
    return reading;
}

// Two lists are in doubt only between the items that they share at either end.
static void narrow_lists(const Builder *builder, Ambiguity *ambiguity) {
    Context *context = builder->parse->context;
    TermVector *a = &ambiguity->readings[0].parts;
    TermVector *b = &ambiguity->readings[1].parts;
    for (; a->count > 1 && b->count > 1 && term_equal(context, a->items[0], b->items[0]);
         a->count--, b->count--) {
        a->items++;
        b->items++;
        ambiguity->span.start =
            (a->items[0]->span.start < b->items[0]->span.start ? a : b)->items[0]->span.start;
    }
    for (size_t i = 0; i < COUNT_OF(ambiguity->readings); i++) {
        Reading *reading = &ambiguity->readings[i];
        reading->production = production_of(builder, reading->parts.items[0]);
    }
}

static uint32_t width(const Term *term) {
    return term->span.end - term->span.start;
}

// The narrowest doubt in a term, or else a term that holds itself. NULL when there is neither.
static const Term *find_doubt(Builder *builder, Term *whole) {
    Arena *scratch = builder->parse->scratch;
    const Term *narrowest = NULL;
    const Term *cyclic = whole == builder->cycle ? whole : NULL;
    Map seen = {0};
    for (push_term(builder, whole); builder->terms.count;) {
        Term *term = VECTOR_POP(&builder->terms);
        if (term == builder->cycle || map_entry(scratch, &seen, map_key(term))->number++)
            continue;
        for (uint32_t i = term->count; i--;) {
            cyclic = term->children[i] == builder->cycle ? term : cyclic;
            push_term(builder, term->children[i]);
        }
        if (!is_doubt(term))
            continue;
        if (!narrowest || width(term) < width(narrowest) ||
            (width(term) == width(narrowest) && term->span.start <= narrowest->span.start))
            narrowest = term;
        FOR_EACH (reading, &((const Doubt *)term->opaque)->readings)
            push_term(builder, *reading);
    }
    return narrowest ? narrowest : cyclic;
}

Term *forest_to_term(const Parse *parse, Arena *arena, TreeVector trees, Ambiguity *ambiguity) {
    Builder builder = {.parse = parse, .arena = arena};
    builder.trees = (TreeVector){arena_copy(parse->scratch, trees.items, trees.count * sizeof(Tree *)),
                                 trees.count, trees.count};
    builder.constructors = ARENA_ARRAY(parse->scratch, const Symbol *, parse->tables->rules.count);
    builder.cycle = new_doubt(&builder, (TermVector){0}, NO_SPAN);
    Term *whole = build(&builder, (Slice){0, trees.count}, 0);
    const Term *doubt = builder.has_doubts ? find_doubt(&builder, whole) : NULL;
    if (!doubt)
        return whole;
    if (!is_doubt(doubt) || doubt == builder.cycle) {
        *ambiguity = (Ambiguity){doubt->span.source ? doubt->span : span_of(&builder, trees.items[0], 0),
                                 {describe(&builder, doubt)}};
        return NULL;
    }
    Term **readings = ((const Doubt *)doubt->opaque)->readings.items;
    *ambiguity = (Ambiguity){doubt->span, {describe(&builder, readings[0]), describe(&builder, readings[1])}};
    if (readings[0]->kind == TERM_CONS && readings[1]->kind == TERM_CONS)
        narrow_lists(&builder, ambiguity);
    return NULL;
}
