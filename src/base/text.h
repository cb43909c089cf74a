// Runs of bytes, and buffers that build them.
#pragma once

#include <stdarg.h>
#include <stdbool.h>
#include <string.h>

#include "base/arena.h"

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

// A view: it owns nothing and need not end in a zero byte.
typedef struct Text {
    const char *bytes;
    size_t length;
} Text;

static inline Text text_of(const char *string) {
    return (Text){string, strlen(string)};
}

static inline bool text_equal(Text a, Text b) {
    return a.length == b.length && (!a.length || !memcmp(a.bytes, b.bytes, a.length));
}

char *text_to_string(Arena *arena, Text text);
char *string_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);

// Start one as `Buffer buffer = {.arena = arena}`.
typedef struct Buffer {
    Arena *arena;
    char *bytes;
    size_t length;
    size_t capacity;
} Buffer;

// Makes room for `extra` more bytes and a zero after them, and returns where they go.
char *buffer_reserve(Buffer *buffer, size_t extra);
void buffer_add(Buffer *buffer, Text text);
void buffer_add_string(Buffer *buffer, const char *string);
void buffer_add_byte(Buffer *buffer, char byte);
// In double quotes, with the escapes that scanner_string reads.
void buffer_add_quoted(Buffer *buffer, Text text);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0), nonnull(2)));
// The contents so far, followed by a zero byte.
char *buffer_string(Buffer *buffer);

static inline Text buffer_text(Buffer *buffer) {
    return (Text){buffer_string(buffer), buffer->length};
}
