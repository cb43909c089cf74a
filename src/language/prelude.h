// A language's prelude: its standard library, written in the language itself.
#pragma once

#include "language/language.h"
#include "term/term.h"

// `WithPrelude(items, tree)`, with the prelude's items that the tree needs, in their own order.
// For a language with no prelude, the tree itself. The grammar must have been loaded. NULL after an error.
Term *prelude_attach(Context *context, const Language *language, Term *tree);
// The names of all its items, as a list of strings.
Term *prelude_names(Context *context, const Language *language);
