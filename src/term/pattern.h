// The one pattern matcher, for every notation that matches terms.
#pragma once

#include "term/term.h"

typedef enum PatternKind {
    PATTERN_ANY,   // _
    PATTERN_BIND,  // x, or x@children[0]
    PATTERN_SAME,  // x again: equal to what it is bound to
    PATTERN_SHAPE, // the head of `shape`, with a pattern for each of its children
    PATTERN_TYPED, // children[0] : children[1]
} PatternKind;

typedef struct Pattern {
    PatternKind kind;
    uint32_t count; // of children
    uint32_t slot;  // of a variable, in the bindings
    Span span;
    const Term *shape;
    struct Pattern *children[];
} Pattern;

// The caller fills in the children.
Pattern *pattern_new(Arena *arena, PatternKind kind, uint32_t count, Span span);
// A PATTERN_SHAPE. `symbol` is the constructor or the string, where the kind has one.
Pattern *pattern_shape(Arena *arena, TermKind kind, const Symbol *symbol, Pattern *const *children,
                       uint32_t count, Span span);
Pattern *pattern_integer(Arena *arena, int64_t value, Span span);
// `tail` may be NULL for the empty list.
Pattern *pattern_list(Arena *arena, Pattern *const *elements, uint32_t count, Pattern *tail, Span span);

// The `p` of `x@p`.
static inline const Pattern *pattern_without_names(const Pattern *pattern) {
    while (pattern->kind == PATTERN_BIND && pattern->count)
        pattern = pattern->children[0];
    return pattern;
}

typedef enum MatchResult {
    MATCH_NO,
    MATCH_YES,
    MATCH_UNDECIDED, // it depends on the unknown variable `waiting_for`
} MatchResult;

typedef struct Matcher {
    Context *context;
    Term **bindings;
    // For PATTERN_TYPED: the type attached to a term, or NULL.
    Term *(*type_of)(const void *types, const Term *term);
    const void *types;
    Term *waiting_for;
    bool awaits_placeholders; // as if they were unknown variables
    Term *placeholder;        // then, the last one that the match depends on
} Matcher;

// Matching never binds a term's variables.
MatchResult pattern_match(Matcher *matcher, const Pattern *pattern, Term *term);
