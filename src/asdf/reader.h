// Reading one ASDF module. Layout is free, so its equations can be parsed only when the names that every
// module declares are known: until then they wait as tokens. After a syntax error there is only the end to
// see.
#pragma once

#include "asdf/definition.h"

typedef enum LexemeKind {
    LEXEME_END,
    LEXEME_SECTION, // `syntax`, `requires`, `semantics` or `imports`
    LEXEME_NAME,
    LEXEME_CAPITALISED, // a sort or a variable, with any primes, and with a `*` or `+` that touches it
    LEXEME_INTEGER,
    LEXEME_FLOAT,
    LEXEME_STRING,
    LEXEME_SYMBOL,
} LexemeKind;

typedef struct Lexeme {
    LexemeKind kind;
    Repeat repeat;
    Span span;
    const Symbol *text; // without the mark of `repeat`; a string's bytes
} Lexeme;

// `Sort ::= Other` or `Sort ::= name(...)`. A constant `name : Sort` is the latter.
typedef struct Alternative {
    AsdfSort *sort;
    Span span;
    AsdfSort *injected;
    Construct *construct;
} Alternative;

// What has to wait until every module has been read.
typedef struct Declarations {
    ModuleSet modules;
    Map module_names;
    Map tried; // the implicit imports, by root folder and sort
    VECTOR(Alternative) alternatives;
    VECTOR(DataType *) types;
} Declarations;

typedef struct Reader {
    Asdf *asdf;
    Declarations *declarations;
    Module *module;
    const Symbol *name;
    Scanner scanner;
    VECTOR(Lexeme) lexemes; // the last is LEXEME_END
    uint32_t next;
    Equation *equation; // that is being read
    bool is_on_left;
} Reader;

// lexemes.c: cuts up what follows the header. The names after `imports` are imported at once.
void reader_cut(Reader *reader);
void reader_expected(Reader *reader, const char *what);
void reader_expect(Reader *reader, const char *symbol);
// After an error the result is the end, whose text is empty.
const Lexeme *reader_expect_kind(Reader *reader, LexemeKind kind, const char *what);

// read_declarations.c: leaves just the lexemes of the equations, with a LEXEME_SECTION wherever others were.
void reader_read_declarations(Reader *reader);
// declare.c: completes the sorts and the data signature.
void asdf_declare(Asdf *asdf, const Declarations *declarations);

// read_equations.c
void reader_read_equations(Reader *reader);
// What follows the name of a semantic function.
Pieces reader_read_arguments(Reader *reader, const SemanticFunction *function);
// A variable, which on the right the left must have bound. NULL after an error.
Piece *reader_read_variable(Reader *reader);
// A literal, or a name as a token.
Piece *reader_read_token(Reader *reader, const AsdfSort *sort);
// That of the literal which comes next, or NULL.
const AsdfSort *reader_literal_sort(const Reader *reader);

// read_action.c
Phrase *reader_read_action(Reader *reader);

#define READER_ERROR(reader, span, ...) scanner_error(&(reader)->scanner, span, __VA_ARGS__)

static inline const Lexeme *reader_peek(const Reader *reader, uint32_t ahead) {
    bool is_past_end = reader->scanner.failed || reader->next + ahead >= reader->lexemes.count;
    return &reader->lexemes.items[is_past_end ? reader->lexemes.count - 1 : reader->next + ahead];
}

static inline const Lexeme *reader_take(Reader *reader) {
    const Lexeme *lexeme = reader_peek(reader, 0);
    reader->next += lexeme->kind != LEXEME_END;
    return lexeme;
}

static inline bool lexeme_is(const Lexeme *lexeme, const char *word) {
    return lexeme->kind != LEXEME_STRING && lexeme->text->string[0] == word[0] &&
           !strcmp(lexeme->text->string, word);
}

static inline bool reader_sees(const Reader *reader, const char *word) {
    return lexeme_is(reader_peek(reader, 0), word);
}

static inline bool reader_sees_kind(const Reader *reader, LexemeKind kind) {
    return reader_peek(reader, 0)->kind == kind;
}

static inline bool reader_accept(Reader *reader, const char *word) {
    return reader_sees(reader, word) && reader_take(reader);
}

static inline bool reader_at_section_end(const Reader *reader) {
    return reader_peek(reader, 0)->kind <= LEXEME_SECTION;
}

// From the start of `first` to the end of the last lexeme taken.
static inline Span reader_since(const Reader *reader, Span first) {
    Span last = reader->lexemes.items[reader->next ? reader->next - 1 : 0].span;
    return last.end > first.start ? span_join(first, last) : first;
}
