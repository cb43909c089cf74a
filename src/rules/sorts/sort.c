#include "rules/sorts/sort.h"

// Constructors are compared by name and arity. Lists, maps and tuples are looked into, but they may be
// cyclic.
enum { DEEPEST_COMPARISON = 4, DEEPEST_SHOWN = 3, MOST_SHOWN = 6 };

TermSort *sort_new(Arena *arena, TermSortKind kind, TermSort *first, TermSort *second) {
    TermSort *sort = ARENA_NEW(arena, TermSort);
    sort->kind = kind;
    if (first)
        VECTOR_PUSH(arena, &sort->parts, first);
    if (second)
        VECTOR_PUSH(arena, &sort->parts, second);
    return sort;
}

static void spell_out(const SortWorld *world, TermSort *sort, Alternatives *all, Map *seen) {
    context_guard_depth(world->context, sort->span);
    if (map_entry(world->arena, seen, map_key(sort))->number++)
        return;
    all->has_any |= sort->kind == SORT_ANY;
    all->has_syntax |= sort->grammar && sort->kind != SORT_NODE;
    if (sort->kind != SORT_CHOICE)
        VECTOR_PUSH(world->arena, &all->sorts, sort);
    else
        FOR_EACH (part, &sort->parts)
            spell_out(world, *part, all, seen);
}

const Alternatives *sort_alternatives(const SortWorld *world, TermSort *sort) {
    if (!sort->alternatives) {
        sort->alternatives = ARENA_NEW(world->arena, Alternatives);
        spell_out(world, sort, sort->alternatives, &(Map){0});
    }
    return sort->alternatives;
}

TermSorts sort_select(const SortWorld *world, TermSort *sort, TermSortKind kind) {
    const Alternatives *all = sort_alternatives(world, sort);
    TermSorts selected = {0};
    FOR_EACH (alternative, &all->sorts)
        if ((*alternative)->kind == kind && !all->has_any)
            VECTOR_PUSH(world->arena, &selected, *alternative);
    return selected;
}

TermSort *sort_choice(const SortWorld *world, TermSorts sorts) {
    TermSort *choice = sort_new(world->arena, SORT_CHOICE, NULL, NULL);
    FOR_EACH (sort, &sorts)
        if (!choice->parts.count || *sort != choice->parts.items[0])
            VECTOR_PUSH(world->arena, &choice->parts, *sort);
    // The sorts of one name in several grammars go by that name together.
    FOR_EACH (sort, &sorts) {
        bool is_namesake =
            (*sort)->kind != SORT_NODE && (sort == sorts.items || (*sort)->name == choice->name);
        choice->name = is_namesake ? (*sort)->name : NULL;
    }
    return !sorts.count ? world->any : choice->parts.count == 1 ? sorts.items[0] : choice;
}

TermSort *sort_part(const SortWorld *world, TermSorts wholes, uint32_t index) {
    TermSorts parts = {0};
    FOR_EACH (whole, &wholes)
        VECTOR_PUSH(world->arena, &parts, (*whole)->parts.items[index]);
    return sort_choice(world, parts);
}

typedef struct Comparison {
    const SortWorld *world;
    bool is_narrowed;
    uint32_t depth;
} Comparison;

static bool fits(Comparison comparison, TermSort *a, TermSort *b);

static bool is_atom(const TermSort *sort) {
    return sort->kind == SORT_INTEGER || sort->kind == SORT_STRING || sort->kind == SORT_TOKEN;
}

static bool meet(Comparison comparison, const TermSort *a, const TermSort *b) {
    if (is_atom(a) && is_atom(b))
        return a->kind == b->kind || a->kind == SORT_TOKEN || b->kind == SORT_TOKEN;
    if (a->kind != b->kind || a->name != b->name || a->parts.count != b->parts.count)
        return false;
    comparison.depth++;
    for (uint32_t i = 0; i < a->parts.count && !a->name; i++)
        if (!fits(comparison, a->parts.items[i], b->parts.items[i]))
            return false;
    return true;
}

// How many alternatives of `some` are among the `others`.
static uint32_t count_shared(Comparison comparison, const Alternatives *some, const Alternatives *others) {
    uint32_t count = 0;
    FOR_EACH (entry, &some->sorts) {
        const TermSort *sort = *entry;
        bool is_shared = others->has_syntax && sort->kind == SORT_NODE && sort->name &&
                         map_find(&comparison.world->newcomers, sort_node_key(sort->name, sort->parts.count));
        for (uint32_t i = 0; i < others->sorts.count && !is_shared; i++)
            is_shared = meet(comparison, sort, others->sorts.items[i]);
        count += is_shared;
    }
    return count;
}

static bool fits(Comparison comparison, TermSort *a, TermSort *b) {
    const Alternatives *of_a = sort_alternatives(comparison.world, a);
    const Alternatives *of_b = sort_alternatives(comparison.world, b);
    if (a == b || !of_a->sorts.count || of_a->has_any || of_b->has_any ||
        comparison.depth > DEEPEST_COMPARISON)
        return true;
    bool needs_all = a->grammar && b->grammar && !comparison.is_narrowed;
    return count_shared(comparison, of_a, of_b) >= (needs_all ? of_a->sorts.count : 1) ||
           (of_a->has_syntax && count_shared(comparison, of_b, of_a) >= (needs_all ? of_b->sorts.count : 1));
}

bool sort_fits(const SortWorld *world, TermSort *found, TermSort *wanted, bool is_narrowed) {
    return fits((Comparison){world, is_narrowed, 0}, found, wanted);
}

static void show(Buffer *out, const TermSort *sort, uint32_t depth) {
    static const struct {
        const char *open, *between, *close;
    } SPELLINGS[] = {[SORT_CHOICE] = {"", " | ", ""},
                     [SORT_LIST] = {"[", "", "]"},
                     [SORT_MAP] = {"{", " |-> ", "}"},
                     [SORT_NODE] = {"(", ", ", ")"}};
    if (sort->name)
        buffer_add_string(out, sort->name->string);
    else if (sort->kind == SORT_ANY || sort->kind == SORT_TOKEN)
        buffer_add_string(out, sort->kind == SORT_ANY ? "_" : "a token");
    if (sort->kind < SORT_CHOICE || (sort->kind == SORT_CHOICE && sort->name))
        return;
    buffer_add_string(out, SPELLINGS[sort->kind].open);
    for (uint32_t i = 0; i < sort->parts.count; i++) {
        buffer_add_string(out, i ? SPELLINGS[sort->kind].between : "");
        if (i == MOST_SHOWN || depth == DEEPEST_SHOWN) {
            buffer_add_string(out, "...");
            break;
        }
        show(out, sort->parts.items[i], depth + 1);
    }
    buffer_add_string(out, SPELLINGS[sort->kind].close);
}

const char *sort_show(const SortWorld *world, const TermSort *sort) {
    Buffer out = {.arena = world->arena};
    show(&out, sort, 0);
    return buffer_string(&out);
}
