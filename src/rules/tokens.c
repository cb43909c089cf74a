// Tokens of `.rules`. A run of symbol characters is one token, so that users can make up their own arrows.
// A string's holes are cut up in place, between the pieces of its text, and so are a quotation's.
#include <ctype.h>

#include "rules/parser.h"

enum { BYTES_PER_TOKEN = 4 };

// The source ends in a zero byte, and nothing here looks past one.
static unsigned char byte_at(const Parser *parser, uint32_t ahead) {
    return (unsigned char)parser->scanner.source->bytes[parser->scanner.offset + ahead];
}

static bool is_one_of(unsigned char byte, const char *bytes) {
    return byte && strchr(bytes, byte);
}

// In bytes; 0 when no letter stands there.
static inline uint32_t letter_length(const Parser *parser, uint32_t ahead) {
    unsigned char byte = byte_at(parser, ahead);
    if (byte < 0x80)
        return ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || isdigit(byte) || byte == '_';
    bool is_greek = (byte == 0xCE || byte == 0xCF) && byte_at(parser, ahead + 1) >= 0x80;
    return is_greek ? 2 : 0;
}

static uint32_t name_length(const Parser *parser, uint32_t ahead) {
    for (uint32_t end = ahead;;) {
        uint32_t letter = letter_length(parser, end);
        unsigned char byte = byte_at(parser, end);
        if (!letter && byte != '\'' && !(byte == '-' && letter_length(parser, end + 1)))
            return end - ahead;
        end += letter ? letter : 1;
    }
}

static uint32_t symbol_length(const Parser *parser) {
    if (is_one_of(byte_at(parser, 0), "()[]{},;$"))
        return 1;
    for (uint32_t length = 0;; length++) {
        unsigned char byte = byte_at(parser, length);
        if (byte == '-')
            continue;
        bool is_comment = byte == '/' && is_one_of(byte_at(parser, length + 1), "/*");
        bool is_symbol =
            byte >= 0x80 ? !letter_length(parser, length) : is_one_of(byte, "!#%&*+./:<=>?@\\^|~");
        if (is_comment || !is_symbol)
            return length;
    }
}

// Three or more of one stroke.
static bool is_bar(const char *symbol, uint32_t length) {
    static const char *const STROKES[] = {"-", "─", "—", "―"};
    for (size_t i = 0; i < COUNT_OF(STROKES); i++) {
        size_t size = strlen(STROKES[i]);
        if (length >= 3 * size && !memcmp(symbol, STROKES[i], size))
            return !memcmp(symbol, symbol + size, length - size);
    }
    return false;
}

static const Symbol *intern(Parser *parser, Text text) {
    if (text.length != 1)
        return context_intern(parser->context, text);
    const Symbol **known = &parser->one_byte_texts[(unsigned char)text.bytes[0]];
    return *known ? *known : (*known = context_intern(parser->context, text));
}

// Inside a quotation, what looks like a comment or white space is the object language's, so this skips none.
static void add_bare_token(Parser *parser, Token token, uint32_t length) {
    Scanner *scanner = &parser->scanner;
    token.starts_line = scanner_at_line_start(scanner);
    token.span = (Span){scanner->source->id, scanner->offset, scanner->offset + length};
    if (!token.text)
        token.text = intern(parser, (Text){scanner->source->bytes + scanner->offset, length});
    VECTOR_PUSH(parser->scratch, &parser->tokens, token);
    scanner->previous_end = scanner->offset += length;
}

static void add_token(Parser *parser, Token token, uint32_t length) {
    add_bare_token(parser, token, length);
    scanner_advance(&parser->scanner, 0);
}

// From a quote or a hole's closing brace, to a quote or a hole's opening brace.
static bool read_string_piece(Parser *parser, TokenKind kind) {
    Scanner *scanner = &parser->scanner;
    Buffer text = {.arena = parser->scratch};
    uint32_t length = 1;
    for (unsigned char byte; !is_one_of(byte = byte_at(parser, length), "\"{"); length++) {
        if (!byte || byte == '\n') {
            scanner_error(scanner, scanner_here(scanner), "this string is never closed");
            return false;
        }
        if (byte == '\\') {
            uint32_t at = scanner->offset + length;
            byte = byte_at(parser, ++length);
            if (!is_one_of(byte, "nt\\\"{}")) {
                scanner_error(scanner, (Span){scanner->source->id, at, at + 1},
                              "unknown escape; write \\\\ for a backslash");
                return false;
            }
            byte = byte == 'n' ? '\n' : byte == 't' ? '\t' : byte;
        }
        buffer_add_byte(&text, (char)byte);
    }
    bool opens_hole = byte_at(parser, length) == '{';
    const Symbol *value = context_intern(parser->context, buffer_text(&text));
    add_token(parser, (Token){.kind = kind, .opens_hole = opens_hole, .text = value}, length + 1);
    return opens_hole;
}

static void read_token(Parser *parser);

// Whether the next token is still a hole's own. `open` counts the braces of maps inside it.
static bool is_in_hole(const Parser *parser, uint32_t *open) {
    *open += byte_at(parser, 0) == '{';
    return byte_at(parser, 0) != '}' || (*open)--;
}

static void read_string(Parser *parser) {
    Scanner *scanner = &parser->scanner;
    context_guard_depth(parser->context, scanner_here(scanner));
    for (TokenKind kind = TOKEN_STRING; read_string_piece(parser, kind); kind = TOKEN_STRING_REST) {
        Span brace = VECTOR_LAST(&parser->tokens).span;
        brace.start = brace.end - 1;
        for (uint32_t open = 0; is_in_hole(parser, &open);) {
            const char *rest = scanner->source->bytes + scanner->offset;
            bool is_last_quote = rest[0] == '"' && rest[1 + strcspn(rest + 1, "\"\n")] != '"';
            if (scanner_at_end(scanner) || scanner_at_line_start(scanner) || is_last_quote) {
                scanner_error(scanner, brace, "this hole is never closed; write \\{ for a brace");
                return;
            }
            read_token(parser);
        }
    }
}

// After `closer` bytes.
static uint32_t hole_suffix_length(const Parser *parser, uint32_t closer) {
    const char *start = parser->scanner.source->bytes + parser->scanner.offset;
    uint32_t length = closer + (!strncmp(start + closer, "...", 3) ? 3 : start[closer] == '?');
    if (start[length] == ':' && isupper(byte_at(parser, length + 1)))
        length += 1 + name_length(parser, length + 1);
    return length;
}

static void read_hole(Parser *parser) {
    Scanner *scanner = &parser->scanner;
    bool has_braces = byte_at(parser, 1) == '{';
    add_token(parser, (Token){.kind = TOKEN_HOLE}, 1 + has_braces);
    Span opener = VECTOR_LAST(&parser->tokens).span;
    if (!has_braces)
        add_bare_token(parser, (Token){.kind = TOKEN_NAME}, name_length(parser, 0));
    for (uint32_t open = 0; has_braces && is_in_hole(parser, &open);) {
        if (scanner_at_end(scanner) || (byte_at(parser, 0) == '|' && byte_at(parser, 1) == ']')) {
            scanner_error(scanner, opener, "this hole is never closed");
            return;
        }
        read_token(parser);
    }
    add_bare_token(parser, (Token){.kind = TOKEN_HOLE_END}, hole_suffix_length(parser, has_braces));
}

static void read_quotation(Parser *parser) {
    Scanner *scanner = &parser->scanner;
    add_bare_token(parser, (Token){.kind = TOKEN_QUOTE}, 2);
    Span opener = VECTOR_LAST(&parser->tokens).span;
    context_guard_depth(parser->context, opener);
    while (byte_at(parser, 0) != '|' || byte_at(parser, 1) != ']') {
        if (scanner_at_end(scanner)) {
            scanner_error(scanner, opener, "this quotation is never closed with `|]`");
            return;
        }
        scanner->previous_end = scanner->offset;
        unsigned char next = byte_at(parser, 0) == '$' ? byte_at(parser, 1) : 0;
        if (next == '{' || (next && letter_length(parser, 1) && !isupper(next) && !isdigit(next)))
            read_hole(parser);
        else
            scanner->offset++;
    }
    add_token(parser, (Token){.kind = TOKEN_QUOTE_END}, 2);
}

static void read_token(Parser *parser) {
    Scanner *scanner = &parser->scanner;
    unsigned char first = byte_at(parser, 0);
    if (first == '"') {
        read_string(parser);
    } else if (isdigit(first)) {
        add_token(parser, (Token){.kind = TOKEN_INTEGER},
                  (uint32_t)strspn(scanner->source->bytes + scanner->offset, "0123456789"));
    } else if (first == '[' && byte_at(parser, 1) == '|') {
        read_quotation(parser);
    } else if (letter_length(parser, 0)) {
        add_token(parser, (Token){.kind = isupper(first) ? TOKEN_CAPITALISED : TOKEN_NAME},
                  name_length(parser, 0));
    } else {
        uint32_t length = symbol_length(parser);
        if (length)
            add_token(parser,
                      (Token){.kind = is_bar(scanner->source->bytes + scanner->offset, length)
                                          ? TOKEN_BAR
                                          : TOKEN_SYMBOL},
                      length);
        else
            scanner_error(scanner, scanner_here(scanner), "this character has no meaning here");
    }
}

void rules_tokenise(Parser *parser) {
    parser->tokens.capacity = (parser->scanner.source->length - parser->scanner.offset) / BYTES_PER_TOKEN + 1;
    parser->tokens.items = ARENA_ARRAY(parser->scratch, Token, parser->tokens.capacity);
    while (!scanner_at_end(&parser->scanner))
        read_token(parser);
    add_token(parser, (Token){.kind = TOKEN_END}, 0);
    VECTOR_LAST(&parser->tokens).starts_line = true;
}

void rules_expected(Parser *parser, const char *what) {
    const Token *token = parser_peek(parser, 0);
    Text found = context_text_of(parser->context, token->span);
    if (token->kind == TOKEN_END)
        scanner_expected(&parser->scanner, what);
    else
        scanner_error(&parser->scanner, token->span, "expected %s, but found `%.*s`", what, (int)found.length,
                      found.bytes);
}

void rules_expect(Parser *parser, const char *word) {
    if (!parser_accept(parser, word))
        rules_expected(parser, string_format(parser->arena, "`%s`", word));
}

const Token *rules_expect_kind(Parser *parser, TokenKind kind, const char *what) {
    if (parser_peek(parser, 0)->kind != kind)
        rules_expected(parser, what);
    return parser_take(parser);
}
