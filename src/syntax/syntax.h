// From SDF3 modules to a parser, and from text to terms.
#pragma once

#include "base/module.h"
#include "term/signature.h"

typedef struct Syntax Syntax;

// Reads the module in `source` with its imports, and builds the parse tables or finds them in the cache.
// `start` may be NULL for the grammar's start symbols; `start_span` is where it was named, if anywhere.
// NULL after an error.
Syntax *syntax_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path,
                    const Symbol *start, Span start_span);

// What the modules say: see grammar.h. NULL after an error.
const struct Grammar *syntax_grammar(const Syntax *syntax);
// The trees that parsing can give. NULL after an error.
const Signature *syntax_signature(const Syntax *syntax);
// See tables.h. NULL after an error.
const struct Tables *syntax_tables(const Syntax *syntax, bool with_placeholders);

// Every subterm of the result is an occurrence in `source`, which may have placeholders. NULL after an error.
Term *syntax_parse(Context *context, Arena *arena, const Syntax *syntax, const Source *source);
// Of a text that a zero byte follows, as a sort, or for NULL as a program. It leaves no trace in the context,
// so the term's places mean nothing. NULL if the text has no one tree.
Term *syntax_parse_quietly(Context *context, Arena *arena, const Syntax *syntax, Text text,
                           const Symbol *sort);
