// Matches lexemes of the lexicon against a text, at every length that they allow.
#pragma once

#include "syntax/tables.h"

// Work that no sensible grammar needs: so much to begin with, and so much more for each byte that is read.
enum { WORK_ALLOWANCE = 8000000, WORK_PER_BYTE = 100 };

typedef struct Match {
    uint32_t lexeme;
    uint32_t start;
    uint32_t end;
} Match;

typedef VECTOR(Match) MatchVector;

// Where a search for some lexemes begins.
typedef struct LexerState LexerState;

typedef struct Lexer {
    Context *context;
    Arena *arena;
    const Tables *tables;
    const Source *source;
    uint32_t ascii_blocks[0x80];
    struct LexerAutomaton *automaton;
    LexerState **by_parser_state; // which the parser fills in, and which last from one quotation to the next
    Map rejections;               // by lexeme and start: the ends of its matches
} Lexer;

Lexer *lexer_create(Context *context, Arena *arena, const Tables *tables, const Source *source);

static inline void lexer_change_source(Lexer *lexer, const Source *source) {
    lexer->source = source;
    lexer->rejections = (Map){0};
}

LexerState *lexer_state_for(Lexer *lexer, uint32_t lexeme);
LexerState *lexer_state_for_all(Lexer *lexer, const IndexVector *lexemes);
LexerState *lexer_join(Lexer *lexer, LexerState *first, LexerState *second);

// Adds the matches that begin at `start`, each lexeme's from the shortest, and returns how far any attempt
// got. The lexemes that hold the rejections of those sought are reported too.
uint32_t lexer_scan(Lexer *lexer, LexerState *state, uint32_t start, MatchVector *matches);
// The same for one lexeme, by Earley's algorithm: slower, but it takes any rules.
uint32_t lexer_scan_generally(Lexer *lexer, uint32_t lexeme, uint32_t start, MatchVector *matches);

// False only when the lexeme matches nothing at a character of this block.
bool lexer_may_start(Lexer *lexer, uint32_t lexeme, uint32_t block);
// Whether a restriction forbids the lexeme to end at `end`.
bool lexer_is_restricted(const Lexer *lexer, uint32_t lexeme, uint32_t end);
// Whether a `reject` production of the lexeme matches exactly this text.
bool lexer_is_rejected(Lexer *lexer, uint32_t lexeme, uint32_t start, uint32_t end);

// The block of the character at `*position`, which moves past it.
static inline uint32_t lexer_next_block(const Lexer *lexer, uint32_t *position) {
    if (*position >= lexer->source->length)
        return END_OF_TEXT;
    const char *next = lexer->source->bytes + *position;
    if ((unsigned char)*next < 0x80) {
        ++*position;
        return lexer->ascii_blocks[(unsigned char)*next];
    }
    uint32_t character;
    *position += utf8_decode(next, &character);
    return tables_block_of(lexer->tables, character);
}
