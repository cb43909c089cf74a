// Terms as text, in the ATerm notation: `Add(Int("1"),[("a",2)])`.
#pragma once

#include "base/scanner.h"
#include "term/term.h"

void aterm_print(Context *context, Buffer *out, const Term *term);
// Cut off with `...` after about `most` bytes: for messages.
const char *aterm_abbreviate(Context *context, const Term *term, size_t most);
// Every subterm is an occurrence in `source`. NULL after an error.
Term *aterm_read(Context *context, Arena *arena, const Source *source);
// A term inside another notation. `_` is an unknown variable, and annotations in braces are dropped.
Term *aterm_read_pattern(Scanner *scanner, Arena *arena, bool *has_annotations);
