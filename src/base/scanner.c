#include "base/scanner.h"

static bool is_digit(char byte) {
    return byte >= '0' && byte <= '9';
}

static bool starts_name(char byte) {
    return ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || byte == '_';
}

char scanner_peek(const Scanner *scanner, uint32_t ahead) {
    if (ahead >= scanner->source->length - scanner->offset)
        return '\0';
    return scanner->source->bytes[scanner->offset + ahead];
}

bool scanner_at_end(const Scanner *scanner) {
    return scanner->offset >= scanner->source->length;
}

static bool continues_name(const Scanner *scanner, uint32_t ahead) {
    char byte = scanner_peek(scanner, ahead);
    if (starts_name(byte) || is_digit(byte))
        return true;
    if (!byte || !strchr(scanner->name_marks, byte))
        return false;
    while (byte == '-')
        byte = scanner_peek(scanner, ++ahead);
    return scanner_peek(scanner, ahead - 1) != '-' || starts_name(byte) || is_digit(byte);
}

static uint32_t name_length(const Scanner *scanner) {
    if (!starts_name(scanner_peek(scanner, 0)))
        return 0;
    const char *next = scanner->source->bytes + scanner->offset;
    uint32_t length = 1;
    while (starts_name(next[length]) || continues_name(scanner, length))
        length++;
    return length;
}

static bool opens_line_comment(const Scanner *scanner, const char *next) {
    const char *other = scanner->line_comment;
    return (next[0] == '/' && next[1] == '/') || (other && !strncmp(next, other, strlen(other)));
}

static void skip_layout(Scanner *scanner) {
    const Source *source = scanner->source;
    while (!scanner_at_end(scanner)) {
        const char *next = source->bytes + scanner->offset;
        size_t left = source->length - scanner->offset;
        if (*next == ' ' || (*next >= '\t' && *next <= '\r')) {
            scanner->offset++;
        } else if (opens_line_comment(scanner, next)) {
            const char *end = memchr(next, '\n', left);
            scanner->offset = end ? (uint32_t)(end - source->bytes) : source->length;
        } else if (next[0] == '/' && next[1] == '*') {
            const char *end = memmem(next + 2, left - 2, "*/", 2);
            if (end)
                scanner->offset = (uint32_t)(end + 2 - source->bytes);
            else
                scanner_error(scanner, (Span){source->id, scanner->offset, scanner->offset + 2},
                              "this comment is never closed");
        } else {
            return;
        }
    }
}

Scanner scanner_start(Context *context, const Source *source, Status blame, const char *name_marks) {
    Scanner scanner = {.context = context, .source = source, .blame = blame, .name_marks = name_marks};
    skip_layout(&scanner);
    return scanner;
}

void scanner_add_line_comment(Scanner *scanner, const char *opener) {
    scanner->line_comment = opener;
    skip_layout(scanner);
}

bool scanner_at_line_start(const Scanner *scanner) {
    return !scanner->previous_end || memchr(scanner->source->bytes + scanner->previous_end, '\n',
                                            scanner->offset - scanner->previous_end);
}

void scanner_advance(Scanner *scanner, uint32_t length) {
    uint32_t left = scanner->source->length - scanner->offset;
    scanner->previous_end = scanner->offset += length < left ? length : left;
    skip_layout(scanner);
}

bool scanner_sees(const Scanner *scanner, const char *token) {
    // The source's final zero byte is in no token.
    const char *next = scanner->source->bytes + scanner->offset;
    uint32_t length = 0;
    for (; token[length]; length++)
        if (next[length] != token[length])
            return false;
    return !starts_name(token[0]) || !continues_name(scanner, length);
}

bool scanner_accept(Scanner *scanner, const char *token) {
    if (scanner->source->bytes[scanner->offset] != token[0] || !scanner_sees(scanner, token))
        return false;
    scanner_advance(scanner, (uint32_t)strlen(token));
    return true;
}

bool scanner_expect(Scanner *scanner, const char *token) {
    if (scanner_accept(scanner, token))
        return true;
    scanner_expected(scanner, string_format(scanner->context->arena, "`%s`", token));
    return false;
}

const Symbol *scanner_name(Scanner *scanner) {
    uint32_t length = name_length(scanner);
    if (!length)
        return NULL;
    const Symbol *name =
        context_intern(scanner->context, (Text){scanner->source->bytes + scanner->offset, length});
    scanner_advance(scanner, length);
    return name;
}

static int hex_digit(char byte) {
    if (is_digit(byte))
        return byte - '0';
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'f' ? (byte | 0x20) - 'a' + 10 : -1;
}

// Adds the escape whose backslash is `at` bytes ahead, and returns its length, or 0 if it is none.
static uint32_t add_escape(const Scanner *scanner, uint32_t at, Buffer *value) {
    static const char LETTERS[] = "ntr\\\"'";
    static const char MEANINGS[] = "\n\t\r\\\"'";
    char letter = scanner_peek(scanner, at + 1);
    const char *found = letter ? strchr(LETTERS, letter) : NULL;
    if (found) {
        buffer_add_byte(value, MEANINGS[found - LETTERS]);
        return 2;
    }
    int high = hex_digit(scanner_peek(scanner, at + 2));
    int low = hex_digit(scanner_peek(scanner, at + 3));
    if (letter != 'x' || high < 0 || low < 0) {
        buffer_add_byte(value, '\\');
        return scanner->keeps_unknown_escapes;
    }
    buffer_add_byte(value, (char)(high * 16 + low));
    return 4;
}

const Symbol *scanner_string(Scanner *scanner) {
    if (scanner_peek(scanner, 0) != '"')
        return NULL;
    Buffer value = {.arena = scanner->context->arena};
    uint32_t length = 1;
    for (char byte; (byte = scanner_peek(scanner, length)) != '"';) {
        uint32_t at = scanner->offset + length;
        if (at >= scanner->source->length || byte == '\n') {
            scanner_error(scanner, scanner_here(scanner), "this string is never closed");
            return NULL;
        }
        uint32_t taken = 1;
        if (byte == '\\')
            taken = add_escape(scanner, length, &value);
        else
            buffer_add_byte(&value, byte);
        if (!taken) {
            scanner_error(scanner, (Span){scanner->source->id, at, at + 1},
                          "unknown escape; write \\\\ for a backslash");
            return NULL;
        }
        length += taken;
    }
    scanner_advance(scanner, length + 1);
    return context_intern(scanner->context, buffer_text(&value));
}

bool scanner_integer(Scanner *scanner, int64_t *value) {
    bool negative = scanner_peek(scanner, 0) == '-';
    uint32_t length = negative;
    if (!is_digit(scanner_peek(scanner, length)))
        return false;
    bool overflow = false;
    for (*value = 0; is_digit(scanner_peek(scanner, length)); length++) {
        int digit = scanner_peek(scanner, length) - '0';
        overflow |= __builtin_mul_overflow(*value, 10, value);
        overflow |= __builtin_add_overflow(*value, negative ? -digit : digit, value);
    }
    uint32_t start = scanner->offset;
    scanner_advance(scanner, length);
    if (overflow)
        scanner_error(scanner, scanner_since(scanner, start), "this number is too large");
    return !overflow;
}

Span scanner_here(const Scanner *scanner) {
    uint32_t length = name_length(scanner);
    if (!length && !scanner_at_end(scanner))
        for (length = 1; ((unsigned char)scanner_peek(scanner, length) & 0xC0) == 0x80 && length < 4;)
            length++;
    return (Span){scanner->source->id, scanner->offset, scanner->offset + length};
}

Span scanner_since(const Scanner *scanner, uint32_t start) {
    return (Span){scanner->source->id, start, scanner->previous_end > start ? scanner->previous_end : start};
}

void scanner_error(Scanner *scanner, Span span, const char *format, ...) {
    if (scanner->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    report_verror(scanner->context, scanner->blame, span, format, arguments);
    va_end(arguments);
    scanner->failed = true;
    scanner->offset = scanner->source->length;
}

void scanner_expected(Scanner *scanner, const char *what) {
    Span here = scanner_here(scanner);
    Text found = context_text_of(scanner->context, here);
    if (scanner_at_end(scanner))
        scanner_error(scanner, here, "expected %s, but the file ends here", what);
    else
        scanner_error(scanner, here, "expected %s, but found `%.*s`", what, (int)found.length, found.bytes);
}
