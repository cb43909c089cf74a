// Which terms there can be: the trees of a grammar, and the constructors that rules build.
#pragma once

#include "term/term.h"

typedef enum TreeTypeKind {
    TREE_TEXT,   // a token
    TREE_CHOICE, // any one of the parts; only a choice can be its own descendant
    TREE_STAR,   // a list of parts[0]
    TREE_PLUS,   // the same, but not empty
    TREE_NODE,   // the parts under the constructor `name`, or in a tuple if there is none
} TreeTypeKind;

typedef VECTOR(const struct TreeType *) TreeTypes;

typedef struct TreeType {
    TreeTypeKind kind;
    const Symbol *name; // of a constructor, or of the sort that a choice or a token is
    Span span;
    TreeTypes parts;
} TreeType;

typedef struct Signature {
    const TreeType *start;
    TreeTypes constructors; // every node with a name, whether or not `start` leads to it
    TreeTypes sorts;
} Signature;

typedef struct ConstructorUse {
    const Symbol *name;
    uint32_t arity;
    Span span;
} ConstructorUse;

typedef VECTOR(ConstructorUse) ConstructorUses;

bool constructor_is_among(const ConstructorUses *uses, ConstructorUse wanted);
// Blames the definition unless one of the constructors that are `made` has the name and the arity of `match`.
void constructor_check_match(Context *context, const ConstructorUses *made, ConstructorUse match);
