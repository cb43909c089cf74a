// What the two halves of printing share: derive.c finds how the grammar derives a term, and print.c writes
// that down.
#pragma once

#include "syntax/generator.h"
#include "syntax/lexer.h"
#include "syntax/syntax.h"

// A sort that a whole term may have.
typedef struct Root {
    const Symbol *sort; // NULL for a list
    uint32_t variant;
    bool is_start;
} Root;

typedef struct Unparser {
    Generator generator;         // with the priorities built into its variants
    const Symbol **constructors; // by rule
    struct Routes **routes;      // by variant, once it is needed
    VECTOR(Root) roots;          // start symbols first, and lists last
    Lexer *lexer;
    Source window; // the text that the lexer sees
    MatchVector matches;
    Map known_tokens;
    bool has_space; // in its layout
    bool has_line_break;
} Unparser;

// A token, or a rule with a derivation for each of its symbols. A list is one derivation, of all its items.
typedef struct Derivation {
    const PhraseRule *rule; // NULL for a token
    const Element *element; // of a token or a list
    const Term *token;      // NULL for a literal that the tree leaves out
    uint32_t lexeme;
    uint32_t count;
    const struct Derivation *children[];
} Derivation;

typedef enum Manner {
    MANNER_EXACT,     // as few brackets as the priorities allow
    MANNER_BRACKETED, // brackets around every operator inside another node
    MANNER_LENIENT,   // any string is a token, and whatever looks like brackets serves as such
} Manner;

// syntax.c: made at the first call. NULL if the grammar is too large.
Unparser *syntax_unparser(const Syntax *syntax);

// derive.c
Unparser *unparser_create(const Grammar *grammar);
// NULL if the term has none. `*root` is what it was derived from.
const Derivation *unparser_derive(Unparser *unparser, Arena *arena, const Term *term, Manner manner,
                                  const Root **root);
// Shows the lexer a text, which a zero byte must follow.
void unparser_look_at(Unparser *unparser, Text text);
// How far the longest match at `start` goes; `start` if there is none.
uint32_t unparser_match(Unparser *unparser, uint32_t lexeme, uint32_t start);
