// What the allocator asks of the collector, beyond heap.h.
#pragma once

#include "runtime/heap.h"

// Small enough for the second-level cache.
enum { SMALLEST_NURSERY_WORDS = 1 << 16, SMALLEST_OLD_THRESHOLD = 256 << 10 };

// Collects everything; a fault unless `bytes` more then fit within the limit.
void collector_make_room(Runtime *runtime, size_t bytes);
