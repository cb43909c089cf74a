#include <ctype.h>

#include "asdf/reader.h"

static bool sees_section(const Scanner *scanner) {
    const char *next = scanner->source->bytes + scanner->offset;
    Text word = {next, strspn(next, "abcdefghijklmnopqrstuvwxyz")};
    return asdf_is_section(word) && module_sees_word(scanner, text_to_string(scanner->context->arena, word));
}

static unsigned char byte_at(const Scanner *scanner, uint32_t ahead) {
    return (unsigned char)scanner_peek(scanner, ahead);
}

static uint32_t after_digits(const Scanner *scanner, uint32_t ahead) {
    while (isdigit(byte_at(scanner, ahead)))
        ahead++;
    return ahead;
}

// A minus is a sign if it touches the digits, and not an operand before it.
static bool sees_number(const Scanner *scanner) {
    if (byte_at(scanner, 0) != '-')
        return isdigit(byte_at(scanner, 0));
    unsigned char before = (unsigned char)scanner->source->bytes[scanner->offset - 1];
    return isdigit(byte_at(scanner, 1)) && !isalnum(before) && !strchr(")'\"", before);
}

// number = "-"? digits ("." digits)? ([eE] [+-]? digits)?
static uint32_t measure_number(const Scanner *scanner, Lexeme *lexeme) {
    uint32_t whole = after_digits(scanner, 1);
    uint32_t length = whole;
    if (byte_at(scanner, length) == '.' && isdigit(byte_at(scanner, length + 1)))
        length = after_digits(scanner, length + 1);
    uint32_t exponent =
        length + 1 + (byte_at(scanner, length + 1) == '+' || byte_at(scanner, length + 1) == '-');
    if (tolower(byte_at(scanner, length)) == 'e' && isdigit(byte_at(scanner, exponent)))
        length = after_digits(scanner, exponent);
    lexeme->kind = length == whole ? LEXEME_INTEGER : LEXEME_FLOAT;
    return length;
}

static uint32_t measure_name(const Scanner *scanner, Lexeme *lexeme) {
    uint32_t length = 1;
    for (unsigned char byte; isalnum(byte = byte_at(scanner, length)) || byte == '_' ||
                             (byte == '-' && isalnum(byte_at(scanner, length + 1)));)
        length++;
    lexeme->kind = sees_section(scanner) ? LEXEME_SECTION : LEXEME_NAME;
    if (islower(byte_at(scanner, 0)))
        return length;
    lexeme->kind = LEXEME_CAPITALISED;
    while (byte_at(scanner, length) == '\'')
        length++;
    // In `N+1` and `N*#1` the mark is an operator.
    unsigned char mark = byte_at(scanner, length), after = byte_at(scanner, length + 1);
    if (!isalnum(after) && after != '#' && after != '(')
        lexeme->repeat = mark == '*' ? REPEAT_STAR : mark == '+' ? REPEAT_PLUS : REPEAT_NOT;
    return length;
}

static uint32_t measure_symbol(const Scanner *scanner, Lexeme *lexeme) {
    static const char *const LONG_ONES[] = {"::=", "->", "<=", ">=", "#-"};
    lexeme->kind = LEXEME_SYMBOL;
    for (size_t i = 0; i < COUNT_OF(LONG_ONES); i++)
        if (scanner_sees(scanner, LONG_ONES[i]))
            return (uint32_t)strlen(LONG_ONES[i]);
    Span here = scanner_here(scanner);
    return here.end - here.start;
}

static Lexeme read_lexeme(Scanner *scanner) {
    uint32_t start = scanner->offset;
    Lexeme lexeme = {LEXEME_STRING, .text = scanner_string(scanner)};
    if (!lexeme.text) {
        uint32_t length = isalpha(byte_at(scanner, 0)) ? measure_name(scanner, &lexeme)
                          : sees_number(scanner)       ? measure_number(scanner, &lexeme)
                                                       : measure_symbol(scanner, &lexeme);
        lexeme.text = context_intern(scanner->context, (Text){scanner->source->bytes + start, length});
        scanner_advance(scanner, length + (lexeme.repeat != REPEAT_NOT));
    }
    lexeme.span = scanner_since(scanner, start);
    return lexeme;
}

void reader_cut(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    Arena *arena = reader->asdf->arena;
    while (!scanner_at_end(scanner)) {
        Lexeme lexeme = read_lexeme(scanner);
        VECTOR_PUSH(arena, &reader->lexemes, lexeme);
        if (lexeme.kind == LEXEME_SECTION && lexeme_is(&lexeme, "imports"))
            while (!scanner_at_end(scanner) && !sees_section(scanner)) {
                module_read_import(&reader->declarations->modules, reader->module, scanner);
                scanner_accept(scanner, ",");
            }
    }
    Span end = {scanner->source->id, scanner->previous_end, scanner->previous_end};
    VECTOR_PUSH(arena, &reader->lexemes,
                (Lexeme){LEXEME_END, .span = end, .text = context_symbol(scanner->context, "")});
}

void reader_expected(Reader *reader, const char *what) {
    const Lexeme *lexeme = reader_peek(reader, 0);
    Text found = context_text_of(reader->asdf->context, lexeme->span);
    if (lexeme->kind == LEXEME_END)
        READER_ERROR(reader, lexeme->span, "expected %s, but the file ends here", what);
    else
        READER_ERROR(reader, lexeme->span, "expected %s, but found `%.*s`", what, (int)found.length,
                     found.bytes);
}

void reader_expect(Reader *reader, const char *symbol) {
    if (!reader_accept(reader, symbol))
        reader_expected(reader, string_format(reader->asdf->arena, "`%s`", symbol));
}

const Lexeme *reader_expect_kind(Reader *reader, LexemeKind kind, const char *what) {
    if (!reader_sees_kind(reader, kind))
        reader_expected(reader, what);
    return reader_take(reader);
}
