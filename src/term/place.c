#include "term/place.h"

typedef struct Settler {
    Context *context;
    Arena *arena;
    bool keeps_sharing;
    Arena *scratch;
    Map copies;  // if it keeps sharing
    Map indices; // otherwise: those that are taken
} Settler;

// It goes along the last child by iteration, since a list may be long.
static Term *settle(Settler *settler, const Term *term, Span outer) {
    context_guard_depth(settler->context, outer);
    Term *result = NULL;
    for (Term **place = &result;;) {
        term = term_resolve(term);
        *place = term->kind == TERM_VARIABLE ? (Term *)term : map_get(&settler->copies, map_key(term));
        if (*place)
            return result;
        Term *copy = *place = term_at(settler->arena, term, term);
        if (settler->keeps_sharing && term->count)
            map_put(settler->scratch, &settler->copies, map_key(term), copy);
        if (!copy->index || (!settler->keeps_sharing &&
                             map_entry(settler->scratch, &settler->indices, copy->index)->number++))
            copy->index = ++settler->context->last_term_index;
        bool has_span = term->span.source;
        copy->span = outer = has_span ? term->span : outer;
        if (!term->count)
            return result;
        for (uint32_t i = 0; i + 1 < term->count; i++)
            copy->children[i] = settle(settler, term->children[i], outer);
        if (!has_span && term->kind == TERM_CONS)
            copy->span = copy->children[0]->span;
        place = &copy->children[term->count - 1];
        term = *place;
    }
}

static Term *run_settler(Settler settler, const Term *term, Span span) {
    settler.scratch = arena_create(&settler.context->memory);
    Term *result = settle(&settler, term, span);
    arena_destroy(settler.scratch);
    return result;
}

Term *term_settle(Context *context, Arena *arena, const Term *term, Span span) {
    return run_settler((Settler){context, arena, .keeps_sharing = true}, term, span);
}

Term *term_settle_apart(Context *context, Arena *arena, const Term *term, Span span) {
    return run_settler((Settler){context, arena, .keeps_sharing = false}, term, span);
}
