// Objects outside the heap, for a program's constants. Each is made in zeroed storage of
// constant_size(bytes) bytes, which the caller owns.
#pragma once

#include "runtime/value.h"

static inline size_t constant_size(size_t bytes) {
    return object_words(KIND_STRING, bytes, 0) * sizeof(Value);
}

// `kind` is one of KINDS_BYTES.
Value constant_from_bytes(void *storage, Kind kind, const void *bytes, size_t length);
