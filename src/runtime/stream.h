// A buffered file descriptor, for reading or for writing.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Stream {
    int descriptor;
    bool is_terminal;
    int error; // the errno of a failed write; nothing is written after it
    size_t next;
    size_t count;
    unsigned char bytes[1 << 16];
} Stream;

void stream_open(Stream *stream, int descriptor);

// Each is false once a write has failed. A terminal gets each line as it ends.
bool stream_write(Stream *stream, const void *bytes, size_t count);
bool stream_flush(Stream *stream);

// Reads more, once `next` has reached `count`. False at the end of the input.
bool stream_refill(Stream *stream);
