// From terms back to text, by the grammar's productions and templates.
#pragma once

#include "syntax/syntax.h"

typedef enum PrintStyle {
    PRINT_ONE_LINE, // unless a token holds a line break
    PRINT_LAID_OUT, // with the templates' lines and indentation
} PrintStyle;

// Adds text that parses back to `term`, with brackets where it needs them. The term is a program, a node of
// any sort, or a list of nodes; an integer may stand for a token. False, with nothing added and nothing
// reported, if it is none of these.
//
// A tree that no text gives is printed as nearly as can be: a string that is no token stands as it is, and
// where brackets are lacking, a production that looks like them takes their place.
bool syntax_print(Context *context, Buffer *out, const Syntax *syntax, const Term *term, PrintStyle style);
// The same, but faster, for a caller that parses the text anyway. It heeds the priorities, but does not make
// sure that `prefer`, `avoid` or an ambiguity leave the reading that is meant.
bool syntax_print_draft(Context *context, Buffer *out, const Syntax *syntax, const Term *term,
                        PrintStyle style);
