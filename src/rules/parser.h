// Reading one `.rules` module. It is cut into tokens first, because its rules can be parsed only when the
// judgement forms of every module are known. After the first error there is only the end to see.
#pragma once

#include "rules/expression.h"

typedef enum TokenKind {
    TOKEN_END,
    TOKEN_NAME,        // starts with a small or a Greek letter, or `_`
    TOKEN_CAPITALISED, // a constructor, sort, label or namespace
    TOKEN_INTEGER,
    TOKEN_STRING,      // a whole string, or the start of one up to its first hole
    TOKEN_STRING_REST, // what follows a hole
    TOKEN_SYMBOL,
    TOKEN_BAR,
    TOKEN_QUOTE,     // `[|`; the object text itself makes no tokens
    TOKEN_HOLE,      // `$` or `${`
    TOKEN_HOLE_END,  // what follows its term, if anything: `}`, then `...` or `?`, then `:Sort`
    TOKEN_QUOTE_END, // `|]`
} TokenKind;

typedef struct Token {
    TokenKind kind : 8;
    bool starts_line;
    bool opens_hole;
    Span span;
    const Symbol *text;
} Token;

// The grammars that a set's modules declare.
typedef struct Grammars {
    const GrammarFinder *finder;
    ModuleSet modules;
    Map loaded; // by their modules or their languages' names
    Map named;
} Grammars;

typedef struct Parser {
    Context *context;
    Arena *arena;
    Arena *scratch; // lives until loading ends
    RuleSet *set;
    Grammars *grammars;
    const Syntax *grammar; // of this module's quotations; NULL for the language's
    Scanner scanner;
    VECTOR(Token) tokens; // the last is TOKEN_END
    uint32_t next;
    const Symbol **one_byte_texts; // most tokens are one byte long, and need no hashing
} Parser;

// Cuts up what the scanner has left.
void rules_tokenise(Parser *parser);

static inline const Token *parser_peek(const Parser *parser, uint32_t ahead) {
    bool is_past_end = parser->scanner.failed || parser->next + ahead >= parser->tokens.count;
    return &parser->tokens.items[is_past_end ? parser->tokens.count - 1 : parser->next + ahead];
}

static inline const Token *parser_take(Parser *parser) {
    const Token *token = parser_peek(parser, 0);
    parser->next += token->kind != TOKEN_END;
    return token;
}

static inline bool token_is_word(const Token *token) {
    return token->kind == TOKEN_NAME || token->kind == TOKEN_SYMBOL;
}

static inline bool token_is(const Token *token, const char *word) {
    return token_is_word(token) && token->text->string[0] == word[0] && !strcmp(token->text->string, word);
}

static inline bool parser_sees(const Parser *parser, const char *word) {
    return token_is(parser_peek(parser, 0), word);
}

static inline bool parser_accept(Parser *parser, const char *word) {
    return parser_sees(parser, word) && parser_take(parser);
}

// Whether no space stands between that token and the one after it.
static inline bool parser_touches(const Parser *parser, uint32_t ahead) {
    return parser_peek(parser, ahead + 1)->span.start == parser_peek(parser, ahead)->span.end;
}

// Whether a parenthesis touches the next token, as in a call.
static inline bool parser_sees_call(const Parser *parser) {
    return token_is(parser_peek(parser, 1), "(") && parser_touches(parser, 0);
}

static inline const Token *parser_last(const Parser *parser) {
    return &parser->tokens.items[parser->next ? parser->next - 1 : 0];
}

// From the start of `first` to the end of the last token taken.
static inline Span parser_since(const Parser *parser, Span first) {
    Span last = parser_last(parser)->span;
    return last.end > first.start ? span_join(first, last) : first;
}

void rules_expected(Parser *parser, const char *what);
void rules_expect(Parser *parser, const char *word);
// After an error the result is the end, whose text is empty.
const Token *rules_expect_kind(Parser *parser, TokenKind kind, const char *what);

Expression *rules_parse_expression(Parser *parser);
// parse_quotation.c
// What follows `grammar`, in a module's header.
void rules_read_grammar(Parser *parser, const Module *module);
bool rules_sees_quotation(const Parser *parser);
Expression *rules_parse_quotation(Parser *parser);
// `name.`, `name` or nothing, for this module's grammar.
const Syntax *rules_parse_grammar_name(Parser *parser);
// Its literal pieces and its holes, in turn.
ExpressionVector rules_parse_string(Parser *parser);
bool rules_is_operator(const Token *token);
bool rules_sees_edge(const Parser *parser);

// Returns the judgement that already has this form, if there is one.
const Relation *rules_add_form(Arena *arena, RuleSet *set, Relation *judgement);
// Whether it is `f(...)`, rather than an operator or a string with holes.
bool rules_is_named_call(const Parser *parser, const Expression *expression);
Premise *rules_parse_premise(Parser *parser);
// An instance of a judgement's form, or of a built-in one such as `a = b`.
Premise *rules_parse_formula(Parser *parser);
bool rules_is_premise_keyword(const Token *token);
const Symbol *rules_parse_label(Parser *parser);
// What follows `via`.
const Policy *rules_parse_policy(Parser *parser);

// parse_sort.c
bool rules_sees_sort_name(const Parser *parser);
TermSort *rules_parse_position_sort(Parser *parser);
// What follows `sort`, and `function`.
void rules_parse_sort_declaration(Parser *parser);
void rules_parse_signature(Parser *parser);
