// Making the result of rules a program: a tree whose parts are all occurrences, and stand somewhere in the
// source.
#pragma once

#include "term/term.h"

// A copy without bound variables. A part that has no span takes that of its first element, if it is a list,
// or else its parent's; at the top that is `span`. Parts that are occurrences already stay the same ones.
Term *term_settle(Context *context, Arena *arena, const Term *term, Span span);
// The same, but a part that stands in several places becomes several occurrences, as statics need.
Term *term_settle_apart(Context *context, Arena *arena, const Term *term, Span span);
