// What our own allocator tells AddressSanitizer. In any other build this is nothing.
#pragma once

#include <stddef.h>

#if defined(__has_feature)
#if __has_feature(address_sanitizer)
#define SANITIZER_ON
#endif
#endif

#if defined(__SANITIZE_ADDRESS__) || defined(SANITIZER_ON)
#include <sanitizer/asan_interface.h>
enum { SANITIZER_GAP = 8 };
static inline void sanitizer_forbid(void *bytes, size_t size) {
    __asan_poison_memory_region(bytes, size);
}
#else
enum { SANITIZER_GAP = 0 };
static inline void sanitizer_forbid(void *bytes, size_t size) {
    (void)bytes;
    (void)size;
}
#endif
