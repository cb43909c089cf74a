// The one term type: syntax trees, types, and every value that rules compute with.
// Terms live in an arena and, but for variables, do not change once they are shared.
#pragma once

#include <stdlib.h>

#include "base/context.h"

typedef enum TermKind {
    TERM_APPLICATION, // symbol(children)
    TERM_TUPLE,
    TERM_NIL,
    TERM_CONS, // children: the head and the tail
    TERM_INTEGER,
    TERM_STRING,   // symbol
    TERM_VARIABLE, // a unification variable: binding, or NULL while it is unknown
    TERM_OPAQUE,   // some stage's own object, equal only to itself
    TERM_BIG,      // an integer that needs more than 64 bits: see integer.h
    TERM_MAP,      // see finite_map.h
} TermKind;

typedef struct Term {
    TermKind kind : 8;
    bool is_compared; // of a variable: a match has waited to see whether it is the same as another
    uint32_t count;   // of children
    // Which occurrence in the program this is, or 0. Types and resolutions are attached by index.
    uint32_t index;
    Span span;
    union {
        const Symbol *symbol;
        int64_t integer;
        struct Term *binding;
        struct Opaque *opaque;
    };
    struct Term *children[];
} Term;

// The first member of an object that travels inside terms.
typedef struct Opaque {
    const struct OpaqueClass *class;
} Opaque;

typedef struct OpaqueClass {
    void (*print)(Context *context, Buffer *out, const Opaque *object);
} OpaqueClass;

typedef VECTOR(Term *) TermVector;

// The caller fills in the children.
static inline Term *term_new(Arena *arena, TermKind kind, uint32_t count) {
    Term *term = arena_allocate(arena, sizeof(Term) + count * sizeof(Term *));
    term->kind = kind;
    term->count = count;
    return term;
}

Term *term_application(Arena *arena, const Symbol *constructor, Term *const *children, uint32_t count);
Term *term_tuple(Arena *arena, Term *const *children, uint32_t count);
Term *term_nil(Arena *arena);
Term *term_cons(Arena *arena, Term *head, Term *tail);
// `tail` may be NULL for the empty list.
Term *term_list(Arena *arena, Term *const *elements, uint32_t count, Term *tail);
Term *term_integer(Arena *arena, int64_t value);
Term *term_string(Arena *arena, const Symbol *value);
Term *term_opaque(Arena *arena, Opaque *object);

static inline size_t term_size(const Term *term) {
    size_t words = term->kind == TERM_BIG ? (size_t)llabs(term->integer) : term->count;
    return sizeof(Term) + words * sizeof(Term *);
}

// A shallow copy of `term` that stands where `place` does: its span and its index.
Term *term_at(Arena *arena, const Term *term, const Term *place);

// Makes a new term an occurrence in a program.
static inline Term *term_locate(Context *context, Term *term, Span span) {
    term->index = ++context->last_term_index;
    term->span = span;
    return term;
}

// Follows bound variables.
static inline Term *term_resolve(const Term *term) {
    while (term->kind == TERM_VARIABLE && term->binding)
        term = term->binding;
    return (Term *)term;
}

// Declares `cell`, whose children[0] is each element in turn.
#define FOR_EACH_ELEMENT(cell, list) \
    for (Term *cell = term_resolve(list); cell->kind == TERM_CONS; cell = term_resolve(cell->children[1]))

// Whether two resolved terms agree in everything but their children.
bool term_same_head(const Term *a, const Term *b);
// Structural; places are ignored, and an unknown variable equals only itself.
bool term_equal(Context *context, const Term *a, const Term *b);
