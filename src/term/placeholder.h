// The placeholders of an incomplete program. `$Exp` is the term `Exp-Plhdr()`, as in Spoofax.
#pragma once

#include "term/term.h"

#define PLACEHOLDER_SUFFIX "-Plhdr"

static inline bool term_is_placeholder(const Term *term) {
    const size_t length = sizeof PLACEHOLDER_SUFFIX - 1;
    return term->kind == TERM_APPLICATION && !term->count && term->symbol->length > length &&
           !memcmp(term->symbol->string + term->symbol->length - length, PLACEHOLDER_SUFFIX, length);
}

// `is_token` says that the sort is lexical.
Term *placeholder_new(Context *context, Arena *arena, const char *sort, bool is_token);
// As it is written: `$Exp`.
const char *placeholder_name(Context *context, const Term *placeholder);
// What a run that reaches it ends with.
const char *placeholder_message(Context *context, const Term *placeholder);

// Makes the tree's placeholders those of the context. In the result, a node that lacks a token has become
// the token's placeholder, so that a stage meets placeholders only where it expects a constructor.
Term *placeholders_admit(Context *context, Term *tree);
// The context's placeholder that best explains why there is no meaning for the text at `span`: the first
// in it, or else the last before it.
Term *placeholder_for(const Context *context, Span span);
// Puts a placeholder wherever a tree that nothing else shares has an unknown. `span` is where it stands.
Term *placeholders_fill_gaps(Context *context, Term *tree, Span span);
// For a stage that has failed on an incomplete program, perhaps for want of what a placeholder hides. If an
// error since `mark` lies in a node of the tree, the errors are forgotten, and the result is the tree with a
// placeholder for that node. Otherwise it is NULL.
Term *placeholder_absorb_error(Context *context, const Term *tree, ReportMark mark);
