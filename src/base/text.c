#include "base/text.h"

#include <stdio.h>

char *text_to_string(Arena *arena, Text text) {
    char *string = arena_allocate(arena, text.length + 1);
    return text.length ? memcpy(string, text.bytes, text.length) : string;
}

char *string_format(Arena *arena, const char *format, ...) {
    Buffer buffer = {.arena = arena};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&buffer, format, arguments);
    va_end(arguments);
    return buffer_string(&buffer);
}

char *buffer_reserve(Buffer *buffer, size_t extra) {
    if (!buffer->bytes || buffer->length + extra >= buffer->capacity) {
        size_t capacity = buffer->capacity * 2 + extra + 16;
        char *bytes = arena_allocate(buffer->arena, capacity);
        if (buffer->bytes)
            memcpy(bytes, buffer->bytes, buffer->length);
        buffer->bytes = bytes;
        buffer->capacity = capacity;
    }
    return buffer->bytes + buffer->length;
}

void buffer_add(Buffer *buffer, Text text) {
    if (text.length)
        memcpy(buffer_reserve(buffer, text.length), text.bytes, text.length);
    buffer->length += text.length;
}

void buffer_add_string(Buffer *buffer, const char *string) {
    buffer_add(buffer, text_of(string));
}

void buffer_add_byte(Buffer *buffer, char byte) {
    *buffer_reserve(buffer, 1) = byte;
    buffer->length++;
}

void buffer_add_quoted(Buffer *buffer, Text text) {
    buffer_add_byte(buffer, '"');
    for (size_t i = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte == '"' || byte == '\\')
            buffer_printf(buffer, "\\%c", byte);
        else if (byte == '\n' || byte == '\t' || byte == '\r')
            buffer_add_string(buffer, byte == '\n' ? "\\n" : byte == '\t' ? "\\t" : "\\r");
        else if (byte < ' ' || byte == 0x7F)
            buffer_printf(buffer, "\\x%02x", byte);
        else
            buffer_add_byte(buffer, (char)byte);
    }
    buffer_add_byte(buffer, '"');
}

void buffer_vprintf(Buffer *buffer, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    char *end = buffer_reserve(buffer, 0);
    size_t room = buffer->capacity - buffer->length;
    int written = vsnprintf(end, room, format, arguments);
    size_t length = written < 0 ? 0 : (size_t)written;
    if (length >= room)
        (void)vsnprintf(buffer_reserve(buffer, length), length + 1, format, again);
    va_end(again);
    buffer->length += length;
}

void buffer_printf(Buffer *buffer, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

char *buffer_string(Buffer *buffer) {
    *buffer_reserve(buffer, 0) = '\0';
    return buffer->bytes;
}
