// Disposable results under $XDG_CACHE_HOME/denota, keyed by a hash of everything that they came from.
// Nothing here reports an error: a missing, stale, damaged or read-only cache costs time only.
#pragma once

#include <stdint.h>

#include "base/text.h"

// Where the entry would be, or NULL when there is no usable cache folder. Another build of Denota has other
// entries, so their formats need no version.
const char *cache_path(Arena *arena, const char *kind, uint64_t key);

// The contents are verified against a checksum, and aligned like any arena allocation.
bool cache_load(Arena *arena, const char *kind, uint64_t key, Text *contents);
void cache_store(Arena *arena, const char *kind, uint64_t key, Text contents);
