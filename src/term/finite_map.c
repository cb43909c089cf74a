#include "term/finite_map.h"

#include "base/hash.h"
#include "term/integer.h"

// Inside a map, symbols are ordered by their numbers. That is quick, but differs from run to run.
typedef enum Order { BY_NUMBER, BY_TEXT } Order;

#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_heads(const Term *a, const Term *b, Order order) {
    if (term_is_integer(a) && term_is_integer(b))
        return integer_compare(a, b);
    if (term_is_integer(a) || term_is_integer(b))
        return term_is_integer(a) ? -1 : 1;
    if (a->kind != b->kind)
        return COMPARE(a->kind, b->kind);
    if (a->kind == TERM_OPAQUE)
        return COMPARE((uintptr_t)a->opaque, (uintptr_t)b->opaque);
    if ((a->kind != TERM_STRING && a->kind != TERM_APPLICATION) || a->symbol == b->symbol)
        return COMPARE(a->count, b->count);
    int by_text = order == BY_TEXT ? strcmp(a->symbol->string, b->symbol->string) : 0;
    return by_text ? by_text : COMPARE(a->symbol->id, b->symbol->id);
}

static int compare_terms(Context *context, const Term *a, const Term *b, Order order) {
    context_guard_depth(context, a->span);
    for (;;) {
        a = term_resolve(a);
        b = term_resolve(b);
        int result = a == b ? 0 : compare_heads(a, b, order);
        if (result || a == b || !a->count)
            return result;
        uint32_t last = a->count - 1;
        for (uint32_t i = 0; i < last; i++)
            if ((result = compare_terms(context, a->children[i], b->children[i], order)))
                return result;
        a = a->children[last];
        b = b->children[last];
    }
}

static inline int compare_keys(Context *context, const Term *a, const Term *b) {
    if (a->kind == TERM_STRING && b->kind == TERM_STRING)
        return COMPARE(a->symbol->id, b->symbol->id);
    if (a->kind == TERM_INTEGER && b->kind == TERM_INTEGER)
        return COMPARE(a->integer, b->integer);
    return compare_terms(context, a, b, BY_NUMBER);
}

static uint64_t priority_of(Context *context, const Term *key) {
    context_guard_depth(context, key->span);
    for (uint64_t hash = 0;; key = key->children[key->count - 1]) {
        key = term_resolve(key);
        hash = key->kind == TERM_BIG ? hash_bytes(hash, key->children, term_size(key) - sizeof(Term))
                                     : hash_mix(hash_mix(hash, key->kind), (uint64_t)key->integer);
        if (!key->count)
            return hash;
        for (uint32_t i = 0; i + 1 < key->count; i++)
            hash = hash_mix(hash, priority_of(context, key->children[i]));
    }
}

static bool outranks(Context *context, const Term *node, const Term *other) {
    return priority_of(context, node->children[ENTRY_KEY]) > priority_of(context, other->children[ENTRY_KEY]);
}

static Term *new_node(Arena *arena, Term *const *children) {
    Term *node = term_new(arena, TERM_MAP, ENTRY_CHILDREN);
    memcpy(node->children, children, ENTRY_CHILDREN * sizeof(Term *));
    return node;
}

static Term *with_child(Arena *arena, const Term *node, int which, Term *child) {
    Term *copy = new_node(arena, node->children);
    copy->children[which] = child;
    copy->integer = 1 + copy->children[ENTRY_SMALLER]->integer + copy->children[ENTRY_LARGER]->integer;
    return copy;
}

Term *finite_map_get(Context *context, const Term *map, const Term *key) {
    while (map->count) {
        int order = compare_keys(context, key, map->children[ENTRY_KEY]);
        if (!order)
            return map->children[ENTRY_VALUE];
        map = map->children[order < 0 ? ENTRY_SMALLER : ENTRY_LARGER];
    }
    return NULL;
}

Term *finite_map_put(Context *context, Arena *arena, Term *map, Term *key, Term *value) {
    if (!map->count) {
        Term *leaf = new_node(arena, (Term *[]){key, value, map, map});
        leaf->integer = 1;
        return leaf;
    }
    int order = compare_keys(context, key, map->children[ENTRY_KEY]);
    if (!order)
        return with_child(arena, map, ENTRY_VALUE, value);
    int side = order < 0 ? ENTRY_SMALLER : ENTRY_LARGER;
    int other_side = order < 0 ? ENTRY_LARGER : ENTRY_SMALLER;
    Term *child = finite_map_put(context, arena, map->children[side], key, value);
    bool is_new_on_top = child->integer != map->children[side]->integer && child->children[ENTRY_KEY] == key;
    if (is_new_on_top && outranks(context, child, map))
        return with_child(arena, child, other_side,
                          with_child(arena, map, side, child->children[other_side]));
    return with_child(arena, map, side, child);
}

static Term *join(Context *context, Arena *arena, Term *smaller, Term *larger) {
    if (!smaller->count || !larger->count)
        return smaller->count ? smaller : larger;
    if (outranks(context, smaller, larger))
        return with_child(arena, smaller, ENTRY_LARGER,
                          join(context, arena, smaller->children[ENTRY_LARGER], larger));
    return with_child(arena, larger, ENTRY_SMALLER,
                      join(context, arena, smaller, larger->children[ENTRY_SMALLER]));
}

Term *finite_map_remove(Context *context, Arena *arena, Term *map, const Term *key) {
    if (!map->count)
        return map;
    int order = compare_keys(context, key, map->children[ENTRY_KEY]);
    if (!order)
        return join(context, arena, map->children[ENTRY_SMALLER], map->children[ENTRY_LARGER]);
    int side = order < 0 ? ENTRY_SMALLER : ENTRY_LARGER;
    return with_child(arena, map, side, finite_map_remove(context, arena, map->children[side], key));
}

static void add_entries(Arena *arena, TermVector *entries, const Term *map) {
    for (; map->count; map = map->children[ENTRY_LARGER]) {
        add_entries(arena, entries, map->children[ENTRY_SMALLER]);
        VECTOR_PUSH(arena, entries, (Term *)map);
    }
}

static int compare_entries(const void *one, const void *other, void *context) {
    const Term *const *a = one;
    const Term *const *b = other;
    return compare_terms(context, (*a)->children[ENTRY_KEY], (*b)->children[ENTRY_KEY], BY_TEXT);
}

TermVector finite_map_entries(Context *context, Arena *arena, const Term *map) {
    TermVector entries = {0};
    add_entries(arena, &entries, map);
    if (entries.count > 1)
        qsort_r(entries.items, entries.count, sizeof(Term *), compare_entries, context);
    return entries;
}
