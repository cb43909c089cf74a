// Source texts, places in them, and the one way a message about a place is printed.
// This depends on nothing else, because built executables print their faults through it too.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

// From `start` on, a source repeats the text that another has at `origin`.
typedef struct SourcePiece {
    uint32_t start;
    uint32_t origin;
} SourcePiece;

typedef struct Source {
    const char *path;
    const char *bytes; // followed by a zero byte
    uint32_t length;
    uint32_t id;     // from 1
    bool is_library; // a prelude: a fault in it belongs to the call that led there
    // If it was put together from pieces of another source, its positions and messages are that one's.
    const struct Source *whole;
    const SourcePiece *pieces; // in order; the first starts at 0
    uint32_t piece_count;
    // If Denota generated it, messages about it point at what it was generated from.
    uint32_t origin_count;
    const struct SourceOrigin *origins; // in order; the first starts at 0
} Source;

// The bytes from `start` up to `end` of a source. A zeroed Span is nowhere.
typedef struct Span {
    uint32_t source;
    uint32_t start;
    uint32_t end;
} Span;

#define NO_SPAN ((Span){0})

// From `start` on, a generated source stands for `span`, which may be nowhere.
typedef struct SourceOrigin {
    uint32_t start;
    Span span;
} SourceOrigin;

static inline Span span_join(Span first, Span last) {
    return (Span){first.source, first.start, last.end};
}

static inline bool span_contains(Span outer, Span inner) {
    return outer.source == inner.source && outer.start <= inner.start && inner.end <= outer.end;
}

static inline bool span_overlaps(Span a, Span b) {
    return a.source == b.source && a.start < b.end && b.start < a.end;
}

// Both count from 1; a column counts characters, not bytes.
typedef struct Position {
    uint32_t line;
    uint32_t column;
} Position;

Position source_position(const Source *source, uint32_t offset);
// The span itself, unless its source was put together from pieces.
Span source_span_in_whole(const Source *source, Span span);

// `path:line:column: severity: message`, then the line with the span underlined. `source` may be NULL.
void source_print_message(FILE *out, const Source *source, Span span, const char *severity,
                          const char *message);
// The start of the span's text, on one line.
void source_print_excerpt(FILE *out, const Source *source, Span span);
