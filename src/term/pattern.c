#include "term/pattern.h"

#include "term/placeholder.h"

Pattern *pattern_new(Arena *arena, PatternKind kind, uint32_t count, Span span) {
    Pattern *pattern = arena_allocate(arena, sizeof(Pattern) + count * sizeof(Pattern *));
    pattern->kind = kind;
    pattern->count = count;
    pattern->span = span;
    return pattern;
}

Pattern *pattern_shape(Arena *arena, TermKind kind, const Symbol *symbol, Pattern *const *children,
                       uint32_t count, Span span) {
    Pattern *pattern = pattern_new(arena, PATTERN_SHAPE, count, span);
    Term *shape = term_new(arena, kind, count);
    shape->symbol = symbol;
    pattern->shape = shape;
    for (uint32_t i = 0; i < count; i++)
        pattern->children[i] = children[i];
    return pattern;
}

Pattern *pattern_integer(Arena *arena, int64_t value, Span span) {
    Pattern *pattern = pattern_new(arena, PATTERN_SHAPE, 0, span);
    pattern->shape = term_integer(arena, value);
    return pattern;
}

Pattern *pattern_list(Arena *arena, Pattern *const *elements, uint32_t count, Pattern *tail, Span span) {
    Pattern *list = tail ? tail : pattern_shape(arena, TERM_NIL, NULL, NULL, 0, span);
    while (count)
        list = pattern_shape(arena, TERM_CONS, NULL, (Pattern *[]){elements[--count], list}, 2, span);
    return list;
}

static MatchResult wait_for(Matcher *matcher, Term *variable) {
    matcher->waiting_for = variable;
    return MATCH_UNDECIDED;
}

// A mismatch anywhere decides the whole, whatever else is unknown.
static MatchResult both(MatchResult a, MatchResult b) {
    return a == MATCH_YES || b == MATCH_NO ? b : a;
}

static MatchResult match_same(Matcher *matcher, Term *a, Term *b) {
    context_guard_depth(matcher->context, a->span);
    a = term_resolve(a);
    b = term_resolve(b);
    if (a == b)
        return MATCH_YES;
    if (a->kind == TERM_VARIABLE && b->kind == TERM_VARIABLE)
        a->is_compared = b->is_compared = true;
    if (a->kind == TERM_VARIABLE || b->kind == TERM_VARIABLE)
        return wait_for(matcher, a->kind == TERM_VARIABLE ? a : b);
    MatchResult result = term_same_head(a, b) ? MATCH_YES : MATCH_NO;
    for (uint32_t i = 0; i < a->count && result != MATCH_NO; i++)
        result = both(result, match_same(matcher, a->children[i], b->children[i]));
    return result;
}

static MatchResult match_shape(Matcher *matcher, const Pattern *pattern, Term *term) {
    if (term->kind == TERM_VARIABLE)
        return wait_for(matcher, term);
    if (matcher->awaits_placeholders && term_is_placeholder(term)) {
        matcher->placeholder = term;
        return MATCH_UNDECIDED;
    }
    MatchResult result = term_same_head(pattern->shape, term) ? MATCH_YES : MATCH_NO;
    for (uint32_t i = 0; i < pattern->count && result != MATCH_NO; i++)
        result = both(result, pattern_match(matcher, pattern->children[i], term->children[i]));
    return result;
}

MatchResult pattern_match(Matcher *matcher, const Pattern *pattern, Term *term) {
    context_guard_depth(matcher->context, pattern->span);
    term = term_resolve(term);
    switch (pattern->kind) {
    case PATTERN_ANY: break;
    case PATTERN_BIND:
        matcher->bindings[pattern->slot] = term;
        return pattern->count ? pattern_match(matcher, pattern->children[0], term) : MATCH_YES;
    case PATTERN_SAME:
        // Unbound only when its first occurrence lay under an unknown variable.
        return matcher->bindings[pattern->slot] ? match_same(matcher, matcher->bindings[pattern->slot], term)
                                                : MATCH_UNDECIDED;
    case PATTERN_SHAPE: return match_shape(matcher, pattern, term);
    case PATTERN_TYPED: {
        MatchResult result = pattern_match(matcher, pattern->children[0], term);
        Term *type = result != MATCH_NO && matcher->type_of ? matcher->type_of(matcher->types, term) : NULL;
        return type ? both(result, pattern_match(matcher, pattern->children[1], type)) : MATCH_NO;
    }
    }
    return MATCH_YES;
}
