// Hashing for tables and cache keys. Not cryptographic.
#pragma once

#include <stddef.h>
#include <stdint.h>

static inline uint64_t hash_mix(uint64_t hash, uint64_t word) {
    __uint128_t product = (__uint128_t)(hash ^ word ^ 0xA0761D6478BD642FU) * 0x9E3779B97F4A7C15U;
    return ((uint64_t)product ^ (uint64_t)(product >> 64)) + (hash << 1);
}

// Continues `hash` over the bytes and their length.
uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length);
