// Texts that the symbols of a grammar match.
#pragma once

#include "base/random.h"
#include "syntax/grammar.h"
#include "syntax/syntax.h"

// Adds a short text of the element, with no layout and no heed of rejections: a random one, or if `random` is
// NULL, the plainest. False, with nothing added, if there is none that nests as little as tokens do.
bool grammar_sample(const Grammar *grammar, Buffer *out, const Element *element, Random *random);
// Whether `text` is a token of this literal, class or lexical sort, which a context-free production uses.
bool syntax_is_token(const Syntax *syntax, const Element *element, const Symbol *text);
