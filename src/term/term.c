#include "term/term.h"

static Term *with_children(Arena *arena, TermKind kind, Term *const *children, uint32_t count) {
    Term *term = term_new(arena, kind, count);
    for (uint32_t i = 0; i < count; i++)
        term->children[i] = children[i];
    return term;
}

Term *term_application(Arena *arena, const Symbol *constructor, Term *const *children, uint32_t count) {
    Term *term = with_children(arena, TERM_APPLICATION, children, count);
    term->symbol = constructor;
    return term;
}

Term *term_tuple(Arena *arena, Term *const *children, uint32_t count) {
    return with_children(arena, TERM_TUPLE, children, count);
}

Term *term_nil(Arena *arena) {
    return term_new(arena, TERM_NIL, 0);
}

Term *term_cons(Arena *arena, Term *head, Term *tail) {
    return with_children(arena, TERM_CONS, (Term *[]){head, tail}, 2);
}

Term *term_list(Arena *arena, Term *const *elements, uint32_t count, Term *tail) {
    Term *list = tail ? tail : term_nil(arena);
    while (count)
        list = term_cons(arena, elements[--count], list);
    return list;
}

Term *term_integer(Arena *arena, int64_t value) {
    Term *term = term_new(arena, TERM_INTEGER, 0);
    term->integer = value;
    return term;
}

Term *term_string(Arena *arena, const Symbol *value) {
    Term *term = term_new(arena, TERM_STRING, 0);
    term->symbol = value;
    return term;
}

Term *term_opaque(Arena *arena, Opaque *object) {
    Term *term = term_new(arena, TERM_OPAQUE, 0);
    term->opaque = object;
    return term;
}

Term *term_at(Arena *arena, const Term *term, const Term *place) {
    Term *copy = arena_copy(arena, term, term_size(term));
    copy->index = place->index;
    copy->span = place->span;
    return copy;
}

bool term_same_head(const Term *a, const Term *b) {
    if (a->kind != b->kind || a->count != b->count)
        return false;
    switch (a->kind) {
    case TERM_APPLICATION:
    case TERM_STRING: return a->symbol == b->symbol;
    case TERM_INTEGER: return a->integer == b->integer;
    case TERM_BIG:
        return a->integer == b->integer && !memcmp(a->children, b->children, term_size(a) - sizeof(Term));
    case TERM_OPAQUE: return a->opaque == b->opaque;
    case TERM_VARIABLE: return a == b;
    default: return true;
    }
}

bool term_equal(Context *context, const Term *a, const Term *b) {
    context_guard_depth(context, a->span);
    for (;;) {
        a = term_resolve(a);
        b = term_resolve(b);
        if (a == b)
            return true;
        if (!term_same_head(a, b))
            return false;
        if (!a->count)
            return true;
        uint32_t last = a->count - 1;
        for (uint32_t i = 0; i < last; i++)
            if (!term_equal(context, a->children[i], b->children[i]))
                return false;
        a = a->children[last];
        b = b->children[last];
    }
}
