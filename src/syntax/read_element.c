// Reads SDF3's symbols: sorts, literals, character classes, and the regular operators over them.
#include <ctype.h>
#include <stdlib.h>

#include "syntax/reader.h"

enum { DEEPEST_NESTING = 200 };

bool sdf_sees_section(const Scanner *scanner) {
    static const char *const WORDS[] = {"context-free", "lexical",       "imports",  "sorts",
                                        "syntax",       "restrictions",  "template", "templates",
                                        "priorities",   "start-symbols", "signature"};
    for (size_t i = 0; i < COUNT_OF(WORDS); i++)
        if (scanner_peek(scanner, 0) == WORDS[i][0] && module_sees_word(scanner, WORDS[i]))
            return scanner_peek(scanner, (uint32_t)strlen(WORDS[i])) != ':'; // which would make it a label
    return scanner_at_end(scanner);
}

// A brace may also open a list with a separator.
bool sdf_sees_attributes(const Scanner *scanner) {
    Scanner ahead = *scanner;
    if (!scanner_accept(&ahead, "{"))
        return false;
    bool is_lower_case = islower((unsigned char)scanner_peek(&ahead, 0));
    scanner_name(&ahead);
    return scanner_sees(&ahead, "}") || scanner_sees(&ahead, ",") ||
           (is_lower_case && scanner_sees(&ahead, "("));
}

bool sdf_sees_element(const Scanner *scanner) {
    char next = scanner_peek(scanner, 0);
    return (isalpha((unsigned char)next) || (next && strchr("_\"'[~({", next))) &&
           !sdf_sees_section(scanner) && !sdf_sees_attributes(scanner);
}

Element *sdf_new_element(SdfReader *reader, uint32_t start, Element element) {
    element.span = scanner_since(&reader->scanner, start);
    return grammar_element(reader->grammar, element);
}

static void descend(SdfReader *reader) {
    if (++reader->depth > DEEPEST_NESTING)
        scanner_error(&reader->scanner, scanner_here(&reader->scanner), "symbols may be nested only %d deep",
                      DEEPEST_NESTING);
}

static Span span_ahead(const Scanner *scanner, uint32_t from, uint32_t to) {
    return (Span){scanner->source->id, scanner->offset + from, scanner->offset + to};
}

// The character that a backslash and `letter` stand for.
static char escaped(char letter) {
    static const char LETTERS[] = "ntrvf";
    const char *found = letter ? strchr(LETTERS, letter) : NULL;
    return found ? "\n\t\r\v\f"[found - LETTERS] : letter;
}

// number = decimal | "0" octal | "0x" hexadecimal | "0b" binary
static uint32_t read_code_point(Scanner *scanner, uint32_t *at) {
    const char *digits = scanner->source->bytes + scanner->offset + *at;
    bool is_binary = digits[0] == '0' && digits[1] == 'b' && (digits[2] == '0' || digits[2] == '1');
    char *end;
    unsigned long value = is_binary ? strtoul(digits + 2, &end, 2) : strtoul(digits, &end, 0);
    uint32_t start = *at;
    *at += (uint32_t)(end - digits);
    if (value >= CHARACTER_LIMIT)
        scanner_error(scanner, span_ahead(scanner, start, *at), "no character has this number");
    return (uint32_t)(value % CHARACTER_LIMIT);
}

// character = any | "\" number | "\TOP" | "\BOT" | "\" any
static uint32_t read_character(Scanner *scanner, uint32_t *at) {
    const char *next = scanner->source->bytes + scanner->offset + *at;
    bool is_escape = next[0] == '\\' && next[1];
    *at += is_escape;
    if (is_escape && isdigit((unsigned char)next[1]))
        return read_code_point(scanner, at);
    if (!strncmp(next, "\\TOP", 4) || !strncmp(next, "\\BOT", 4)) {
        *at += 3;
        return next[1] == 'T' ? CHARACTER_LIMIT - 1 : 0;
    }
    uint32_t character;
    uint32_t length = utf8_decode(next + is_escape, &character);
    if (is_escape && isalpha((unsigned char)next[1]) && escaped(next[1]) == next[1])
        scanner_error(scanner, span_ahead(scanner, *at - 1, *at + 1),
                      "unknown escape; a class knows \\n \\t \\r \\v \\f and numbers such as \\0x2A");
    *at += length;
    return is_escape && character < 0x80 ? (uint32_t)escaped(next[1]) : character;
}

static char skip_spaces(const Scanner *scanner, uint32_t *at) {
    while (isspace((unsigned char)scanner_peek(scanner, *at)))
        ++*at;
    return scanner_peek(scanner, *at);
}

// ranges = "[" (character ("-" character)?)* "]"
static CharSet read_ranges(SdfReader *reader) {
    Scanner *scanner = &reader->scanner;
    Arena *arena = reader->grammar->arena;
    CharSet set = {0};
    uint32_t at = 1;
    for (char next; (next = skip_spaces(scanner, &at)) && next != ']';) {
        uint32_t start = at;
        uint32_t first = read_character(scanner, &at);
        uint32_t last = first;
        uint32_t after_dash = skip_spaces(scanner, &at) == '-' ? at + 1 : 0;
        if (after_dash && (next = skip_spaces(scanner, &after_dash)) && next != ']') {
            at = after_dash;
            last = read_character(scanner, &at);
        }
        if (last < first)
            scanner_error(scanner, span_ahead(scanner, start, at), "this range ends before it starts");
        else
            set = charset_combine(arena, set, CHARSET_UNION, charset_range(arena, first, last));
    }
    if (!scanner_peek(scanner, at))
        scanner_error(scanner, scanner_here(scanner), "this character class is never closed");
    else if (memchr(scanner->source->bytes + scanner->offset, ' ', at) && charset_contains(set, '\t') &&
             !charset_contains(set, ' '))
        report_warning(scanner->context, span_ahead(scanner, 0, at + 1),
                       "a bare space in a class is ignored; write `\\ ` to match one");
    scanner_advance(scanner, at + 1);
    return set;
}

// operand = ranges | "~" operand | "(" class ")"
static CharSet read_class_operand(SdfReader *reader) {
    Scanner *scanner = &reader->scanner;
    Arena *arena = reader->grammar->arena;
    CharSet set = {0};
    descend(reader);
    if (scanner_sees(scanner, "[")) {
        set = read_ranges(reader);
    } else if (scanner_accept(scanner, "~")) {
        CharSet all = charset_range(arena, 0, CHARACTER_LIMIT - 1);
        set = charset_combine(arena, all, CHARSET_DIFFERENCE, read_class_operand(reader));
    } else if (scanner_accept(scanner, "(")) {
        set = sdf_read_class(reader)->characters;
        scanner_expect(scanner, ")");
    } else {
        scanner_expected(scanner, "a character class");
    }
    reader->depth--;
    return set;
}

// `/` binds tightest, then `/\`, then `\/`.
static CharSet read_class_operators(SdfReader *reader, CharSet left, CharSetOperator loosest) {
    static const char *const OPERATORS[] = {
        [CHARSET_UNION] = "\\/", [CHARSET_INTERSECTION] = "/\\", [CHARSET_DIFFERENCE] = "/"};
    for (;;) {
        CharSetOperator how = CHARSET_UNION;
        while (how <= CHARSET_DIFFERENCE && !scanner_sees(&reader->scanner, OPERATORS[how]))
            how++;
        if (how > CHARSET_DIFFERENCE || how < loosest)
            return left;
        scanner_accept(&reader->scanner, OPERATORS[how]);
        CharSet right = read_class_operators(reader, read_class_operand(reader), how + 1);
        left = charset_combine(reader->grammar->arena, left, how, right);
    }
}

static Element *finish_class(SdfReader *reader, uint32_t start, CharSet first) {
    CharSet characters = read_class_operators(reader, first, CHARSET_UNION);
    return sdf_new_element(reader, start, (Element){ELEMENT_CLASS, .characters = characters});
}

// class = operand (("/" | "/\" | "\/") operand)*
Element *sdf_read_class(SdfReader *reader) {
    uint32_t start = reader->scanner.offset;
    return finish_class(reader, start, read_class_operand(reader));
}

// literal = '"' character* '"' | "'" character* "'"
static const Symbol *read_quoted(SdfReader *reader) {
    Scanner *scanner = &reader->scanner;
    Buffer text = {.arena = reader->grammar->arena};
    uint32_t at = 1;
    for (char next; (next = scanner_peek(scanner, at)) != scanner_peek(scanner, 0); at++) {
        if (!next || next == '\n') {
            scanner_error(scanner, scanner_here(scanner), "this literal is never closed");
            break;
        }
        char letter = scanner_peek(scanner, at + 1);
        if (next == '\\' && letter && (escaped(letter) != letter || strchr("\\\"'", letter)))
            next = escaped(scanner_peek(scanner, ++at));
        buffer_add_byte(&text, next);
    }
    scanner_advance(scanner, at + 1);
    return context_intern(scanner->context, buffer_text(&text));
}

Element *sdf_read_word(SdfReader *reader) {
    Scanner *scanner = &reader->scanner;
    uint32_t start = scanner->offset;
    ElementKind kind = scanner_sees(scanner, "\"")  ? ELEMENT_LITERAL
                       : scanner_sees(scanner, "'") ? ELEMENT_CASELESS
                                                    : ELEMENT_SORT;
    const Symbol *text = kind == ELEMENT_SORT ? scanner_name(scanner) : read_quoted(reader);
    if (!text) {
        scanner_expected(scanner, "a symbol");
        text = context_symbol(scanner->context, "");
    }
    return sdf_new_element(reader, start, (Element){kind, .text = text});
}

static ElementVector read_elements_until(SdfReader *reader, const char *closer) {
    ElementVector parts = {0};
    while (sdf_sees_element(&reader->scanner))
        VECTOR_PUSH(reader->grammar->arena, &parts, sdf_read_element(reader));
    scanner_expect(&reader->scanner, closer);
    return parts;
}

// primary = word | class | "(" element* ")" | "{" element element "}" ("*" | "+")
static Element *read_primary(SdfReader *reader) {
    Scanner *scanner = &reader->scanner;
    uint32_t start = scanner->offset;
    if (scanner_sees(scanner, "[") || scanner_sees(scanner, "~"))
        return sdf_read_class(reader);
    if (scanner_accept(scanner, "(")) {
        ElementVector parts = read_elements_until(reader, ")");
        if (parts.count != 1)
            return sdf_new_element(reader, start, (Element){ELEMENT_SEQUENCE, .parts = parts});
        Element *only = parts.items[0];
        return only->kind == ELEMENT_CLASS ? finish_class(reader, start, only->characters) : only;
    }
    if (!scanner_accept(scanner, "{"))
        return sdf_read_word(reader);
    ElementVector parts = read_elements_until(reader, "}");
    if (parts.count != 2)
        scanner_error(scanner, scanner_since(scanner, start),
                      "braces hold an item and a separator, as in `{Exp \",\"}*`");
    ElementKind kind = scanner_accept(scanner, "+") ? ELEMENT_PLUS : ELEMENT_STAR;
    if (kind == ELEMENT_STAR && !scanner_accept(scanner, "*"))
        scanner_expected(scanner, "`*` or `+`");
    return sdf_new_element(reader, start, (Element){kind, .parts = parts});
}

// repeated = (label ":")? primary ("?" | "*" | "+")*
static Element *read_repeated(SdfReader *reader) {
    static const char MARKS[] = "?*+";
    Scanner *scanner = &reader->scanner;
    Scanner ahead = *scanner;
    const Symbol *label = scanner_name(&ahead);
    if (label && scanner_accept(&ahead, ":"))
        *scanner = ahead;
    else
        label = NULL;
    uint32_t start = scanner->offset;
    uint32_t depth = reader->depth;
    descend(reader);
    Element *element = read_primary(reader);
    for (char next; (next = scanner_peek(scanner, 0)) && strchr(MARKS, next); descend(reader)) {
        scanner_advance(scanner, 1);
        Element repeated = {.kind = ELEMENT_OPTIONAL + (strchr(MARKS, next) - MARKS)};
        VECTOR_PUSH(reader->grammar->arena, &repeated.parts, element);
        element = sdf_new_element(reader, start, repeated);
    }
    reader->depth = depth;
    element->label = label;
    return element;
}

// element = repeated ("|" repeated)*
Element *sdf_read_element(SdfReader *reader) {
    uint32_t start = reader->scanner.offset;
    Element *first = read_repeated(reader);
    if (!scanner_sees(&reader->scanner, "|"))
        return first;
    Element choice = {.kind = ELEMENT_CHOICE};
    VECTOR_PUSH(reader->grammar->arena, &choice.parts, first);
    while (scanner_accept(&reader->scanner, "|"))
        VECTOR_PUSH(reader->grammar->arena, &choice.parts, read_repeated(reader));
    return sdf_new_element(reader, start, choice);
}
