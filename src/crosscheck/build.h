// Random trees, which follow the grammar and know nothing of the statics.
#pragma once

#include "base/random.h"
#include "crosscheck/sites.h"

typedef struct Builder {
    const Catalogue *catalogue;
    Arena *arena;
    Random *random;
    const char *semantics; // that the program is meant for
    Sites program;         // so far: its tokens and subtrees are used again
    Term *kept;            // a tree that should become a part of the new one; NULL once it has
    uint32_t curiosity;    // the percentage of tokens that are words of the definition
} Builder;

// A tree of about `size` nodes. The category must have a height.
Term *build_tree(Builder *builder, const Category *category, uint32_t size);
// One whose top is any form of the choice, with small trees below it.
Term *build_node(Builder *builder, const Category *choice);
// A small part of the program that fits, or NULL.
Term *build_copy(Builder *builder, const Category *category);
// A leaf that is just one of the program's names, or NULL.
Term *build_use(Builder *builder, const Category *choice);
// The node's children under another constructor, or NULL.
Term *build_sibling(Builder *builder, const Category *choice, const Term *node);
