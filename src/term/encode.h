// A program's tree for an interpreter, in the form that runtime/encoded_tree.h describes.
#pragma once

#include "term/term.h"

// Only nodes that stand in `source`, which may be NULL, keep their places.
void term_encode(Context *context, Buffer *out, const Source *source, const Term *tree);
// The head of a constructor, or with NULL of a tuple: `seq/2`. Case makes no difference.
const Symbol *term_encoded_head(Context *context, const Symbol *constructor, uint32_t arity);
