#include "base/source.h"

// A long line is shown only around the span's start.
enum { BYTES_BEFORE = 80, BYTES_AFTER = 100, EXCERPT_BYTES = 48 };

static bool continues_character(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

static uint32_t offset_in_whole(const Source *source, uint32_t offset) {
    const SourcePiece *piece = &source->pieces[source->piece_count - 1];
    while (piece->start > offset)
        piece--;
    return piece->origin + (offset - piece->start);
}

Span source_span_in_whole(const Source *source, Span span) {
    if (!source->whole)
        return span;
    uint32_t start = offset_in_whole(source, span.start);
    return (Span){source->whole->id, start,
                  span.end > span.start ? offset_in_whole(source, span.end - 1) + 1 : start};
}

Position source_position(const Source *source, uint32_t offset) {
    if (source->whole)
        return source_position(source->whole, offset_in_whole(source, offset));
    Position position = {1, 1};
    for (uint32_t i = 0; i < offset && i < source->length; i++) {
        if (source->bytes[i] == '\n')
            position = (Position){position.line + 1, 1};
        else if (!continues_character(source->bytes[i]))
            position.column++;
    }
    return position;
}

// Prints from `start` to the end of its line, or about `most` bytes, and returns where it stopped.
static uint32_t print_part_of_line(FILE *out, const Source *source, uint32_t start, uint32_t most) {
    uint32_t i = start;
    for (; i < source->length && source->bytes[i] != '\n'; i++) {
        char byte = source->bytes[i];
        if (i - start >= most && (!continues_character(byte) || i - start >= most + 3))
            break;
        // Control bytes would move the terminal's cursor.
        (void)fputc(((unsigned char)byte < ' ' && byte != '\t') || byte == 0x7F ? '?' : byte, out);
    }
    return i;
}

static void print_underlined(FILE *out, const Source *source, Span span, uint32_t line) {
    uint32_t start = span.start < source->length ? span.start : source->length;
    uint32_t first = start;
    while (first && source->bytes[first - 1] != '\n' && start - first < BYTES_BEFORE)
        first--;
    while (first < start && continues_character(source->bytes[first]))
        first++;
    (void)fprintf(out, "%5u | ", line);
    uint32_t last = print_part_of_line(out, source, first, start - first + BYTES_AFTER);
    (void)fputs("\n      | ", out);
    for (uint32_t i = first; i < start; i++)
        if (!continues_character(source->bytes[i]))
            (void)fputc(source->bytes[i] == '\t' ? '\t' : ' ', out);
    (void)fputc('^', out);
    for (uint32_t i = start + 1; i < span.end && i < last; i++)
        if (!continues_character(source->bytes[i]))
            (void)fputc('~', out);
    (void)fputc('\n', out);
}

void source_print_message(FILE *out, const Source *source, Span span, const char *severity,
                          const char *message) {
    if (!source) {
        (void)fprintf(out, "denota: %s: %s\n", severity, message);
        return;
    }
    Position position = source_position(source, span.start);
    (void)fprintf(out, "%s:%u:%u: %s: %s\n", source->path, position.line, position.column, severity, message);
    print_underlined(out, source->whole ? source->whole : source, source_span_in_whole(source, span),
                     position.line);
}

void source_print_excerpt(FILE *out, const Source *source, Span span) {
    uint32_t length = span.end - span.start;
    if (print_part_of_line(out, source, span.start, length < EXCERPT_BYTES ? length : EXCERPT_BYTES) <
        span.end)
        (void)fputs(" ...", out);
}
