// Sorts: the sets of terms that a definition declares, and that its grammars give.
#pragma once

#include "syntax/syntax.h"

typedef enum TermSortKind {
    SORT_ANY,
    SORT_NAME, // as it is written, until it is linked
    SORT_INTEGER,
    SORT_STRING,
    SORT_TOKEN,  // a string, or an integer that stands for one
    SORT_CHOICE, // any one of the parts
    SORT_LIST,   // of parts[0]
    SORT_MAP,    // from parts[0] to parts[1]
    SORT_NODE,   // the parts under the constructor `name`, or in a tuple if there is none
} TermSortKind;

typedef VECTOR(struct TermSort *) TermSorts;

typedef struct TermSort {
    TermSortKind kind;
    const Symbol *name;
    Span span;
    const Syntax *grammar; // that it comes from, or that its name is to be found in
    TermSorts parts;
    struct Alternatives *alternatives; // once they have been asked for
} TermSort;

// A sort with its choices spelt out.
typedef struct Alternatives {
    TermSorts sorts;
    bool has_any;
    bool has_syntax; // so an earlier stage may have put nodes of its own there
} Alternatives;

// `sort Name = ...`, `sort Name += ...`, or `function name(...) : ...`, whose parts end with the result.
typedef struct SortDeclaration {
    enum { DECLARES_SORT, EXTENDS_SORT, DECLARES_FUNCTION } kind;
    TermSort *head;
    TermSort *body;
} SortDeclaration;

// What sorts are made in and compared by.
typedef struct SortWorld {
    Context *context;
    Arena *arena;
    TermSort *any, *integer, *string;
    Map newcomers; // what earlier stages build and no grammar has, by sort_node_key
} SortWorld;

static inline uint64_t sort_node_key(const Symbol *name, uint32_t arity) {
    return map_pair(name->id, arity);
}

// Either part may be NULL.
TermSort *sort_new(Arena *arena, TermSortKind kind, TermSort *first, TermSort *second);
// The sort must not change after this.
const Alternatives *sort_alternatives(const SortWorld *world, TermSort *sort);
// The alternatives of one kind.
TermSorts sort_select(const SortWorld *world, TermSort *sort, TermSortKind kind);
TermSort *sort_choice(const SortWorld *world, TermSorts sorts);
// What may stand at `index` in any of these lists, maps or nodes; anything, if there are none.
TermSort *sort_part(const SortWorld *world, TermSorts wholes, uint32_t index);

// Whether it makes sense to give a term of one sort where the other is wanted: they have terms in common.
// Two sorts of grammars may share a constructor by chance, so there one must hold all of the other's, unless
// `is_narrowed` says that the term is known to be of just some of its sort.
bool sort_fits(const SortWorld *world, TermSort *found, TermSort *wanted, bool is_narrowed);

// As it would be declared, but not to any depth.
const char *sort_show(const SortWorld *world, const TermSort *sort);
