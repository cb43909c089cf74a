// Object syntax inside another notation, with holes: the text of `[| while $e do $body od |]`.
// The notation finds the holes, so it alone decides how they are written.
#pragma once

#include "syntax/syntax.h"

typedef enum HoleKind {
    HOLE_TREE,   // one tree of a context-free sort, or one token of a lexical sort
    HOLE_RUN,    // any number of the items of a list, among which it stands
    HOLE_OPTION, // a whole `S?`: None() or Some(_)
} HoleKind;

typedef struct Hole {
    HoleKind kind;
    Span span;          // never empty
    const Symbol *sort; // of the tree, the items or the option; NULL for whichever fits
    Term *term;         // what stands for it in the result: an opaque term of its own, say
} Hole;

typedef struct Quotation {
    Span span;          // of the text between the quotes
    const Symbol *sort; // NULL for any context-free sort
    VECTOR(Hole) holes; // in order
} Quotation;

// A hole stands for as much as it can: where an Exp fits, `$x` is that Exp, not the ID of `Exp.Var = ID`.
// Likewise a quotation of no given sort is the smallest tree that covers its text.
// NULL after an error, which blames the definition.
Term *syntax_parse_quotation(Context *context, Arena *arena, const Syntax *syntax,
                             const Quotation *quotation);
