// What the stages of one parse share: text to forest, forest to term, and the messages when either fails.
#pragma once

#include "syntax/lexer.h"
#include "syntax/quotation.h"

// A token, or one way to derive a text by a rule. Its span leaves out the layout around it.
typedef struct Tree {
    uint32_t is_token : 1;
    uint32_t label : 31; // a terminal or a rule
    uint32_t start;
    uint32_t end;
    struct Tree *alternative; // another derivation of the same text for the same place
    struct Tree *children[];
} Tree;

typedef VECTOR(Tree *) TreeVector;

typedef struct Parse Parse;

// What a parse needs only now and then. A generated interpreter has no grammar, so it has only the first.
typedef struct Parser {
    // NULL after an error.
    const Tables *(*find_placeholder_tables)(const struct Parser *parser);
    // Adds what the grammar has to say about a token that does not fit.
    void (*note_unexpected)(const Parse *parse, IndexVector expected, Span found);
    // NULL if there is no such production.
    const char *(*name_production)(const Parse *parse, uint32_t index, Span *span);
} Parser;

struct Parse {
    Context *context;
    const Parser *parser;
    Arena *scratch; // of everything but the resulting term
    const Tables *tables;
    const Source *source;
    Lexer *lexer;
    const Quotation *quotation; // or NULL; with one, `source` ends where it does
    Source *stretch;            // of a quotation, what the lexer sees: it ends at the next hole
    uint32_t opener;            // of a quotation: its first terminal
    Map *placeholder_ends;      // by their starts; NULL unless placeholders are looked for
};

// parse.c: once `context`, `parser`, `tables` and `source` are set. NULL after an error.
Term *parse_run(Parse *parse, Arena *arena);

// placeholders.c
bool placeholders_may_occur(const Source *source);
// If a placeholder starts there, its tokens may replace those of the language.
void placeholders_offer(const Parse *parse, uint32_t start, MatchVector *tokens);
// Of a parse that took no token after `position`, where the layout ends at `start`. False, with nothing
// reported, unless a placeholder is to blame.
bool placeholders_report(const Parse *parse, uint32_t position, uint32_t start);

// holes.c
// Finds the opener. False, with an error, if the quotation or a hole names no sort.
bool holes_prepare(Parse *parse);
// Lets the lexer see up to the first hole that starts at `position` or later, and returns it, or NULL.
const Hole *holes_look_from(const Parse *parse, uint32_t position);
// The hole that starts at `position`, or NULL.
const Hole *holes_at(const Parse *parse, uint32_t position);
bool holes_fit(const Tables *tables, const Hole *hole, uint32_t terminal);

typedef enum Verdict { VERDICT_ACCEPTED, VERDICT_STUCK, VERDICT_OVERWHELMED } Verdict;

typedef struct Forest {
    Verdict verdict;
    uint32_t position; // the end of the last token that was taken
    // When accepted, the derivations of the whole. When overwhelmed, some that have alternatives, shortest
    // first.
    TreeVector trees;
} Forest;

// glr.c
Forest glr_parse(const Parse *parse);
// The terminals that could have come after the token that ends at `position`.
IndexVector glr_expected(const Parse *parse, uint32_t position, bool with_holes);

// One way to read a text: its term, the term's direct parts, and the production behind it, if any.
typedef struct Reading {
    const Term *term;
    TermVector parts;
    uint32_t production; // or NO_INDEX
} Reading;

// Two of the readings of a text. For a text that derives itself, the second has no term.
typedef struct Ambiguity {
    Span span;
    Reading readings[2];
} Ambiguity;

// forest.c: the term of trees that cover one text. NULL, with the smallest ambiguity, if there is no one
// term.
Term *forest_to_term(const Parse *parse, Arena *arena, TreeVector trees, Ambiguity *ambiguity);

// messages.c
void parse_report_stuck(const Parse *parse, uint32_t position);
void parse_report_ambiguity(const Parse *parse, const Ambiguity *ambiguity);

// operators.c
void parse_note_non_associative(const Parse *parse, const Grammar *grammar, IndexVector expected, Span found);

static inline Status parse_blame(const Parse *parse) {
    return parse->quotation ? STATUS_DEFINITION : STATUS_REFUSED;
}

static inline Span parse_span(const Parse *parse, uint32_t start, uint32_t end) {
    return (Span){parse->source->id, start, end};
}
