// Values, as all three engines hold them: one word, with a tag in its low bits.
//
//   ..0  an integer of 63 bits, so that sums, differences and comparisons need no untagging
//   001  a data frame
//   011  any other object; its header says which
//   101  a control frame
//   111  an immediate: the low byte says which
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

typedef uint64_t Value;

typedef enum Kind {
    KIND_INTEGER,
    KIND_NULL,
    KIND_CODE,
    KIND_STRING,
    KIND_FRAME,
    KIND_CONTROL,
    KIND_CONTINUATION,
    // No program sees the rest.
    KIND_ABSENT, // an unassigned register, or a missing link or continuation
    KIND_EMPTY,  // an empty return stack
    KIND_CELL,   // part of a return stack
    KIND_CALL,   // marks a call in progress on an engine's stack
    KIND_COUNT,
} Kind;

enum { TAG_MASK = 7, TAG_FRAME = 1, TAG_OBJECT = 3, TAG_CONTROL = 5, TAG_IMMEDIATE = 7 };

#define VALUE_IMMEDIATE(kind, number) ((Value)(number) << 8 | (kind) << 3 | TAG_IMMEDIATE)
#define VALUE_NULL VALUE_IMMEDIATE(KIND_NULL, 0)
#define VALUE_ABSENT VALUE_IMMEDIATE(KIND_ABSENT, 0)
#define VALUE_EMPTY VALUE_IMMEDIATE(KIND_EMPTY, 0)

// An object holds `size` values and then `links` more; a string holds `size` bytes instead.
typedef struct Object {
    uint32_t info;        // flags, then the kind, then the number of links, a byte each
    uint32_t tagged_size; // as an integer value, so that a bounds check is one comparison
    Value fields[];
} Object;

// OBJECT_PRESENT is clear only while the collector keeps a forwarding address in the header.
enum { OBJECT_PRESENT = 1, OBJECT_STATIC = 2, OBJECT_LARGE = 4, OBJECT_MARKED = 8 };

#define OBJECT_INFO(kind, links) ((uint32_t)(links) << 16 | (uint32_t)(kind) << 8 | OBJECT_PRESENT)
#define OBJECT_LARGEST_SIZE INT32_MAX

static inline Value value_from_integer(int64_t integer) {
    return (Value)integer << 1;
}

static inline int64_t value_integer(Value value) {
    return (int64_t)value >> 1;
}

static inline bool value_is_integer(Value value) {
    return !(value & 1);
}

static inline bool value_is_frame(Value value) {
    return !((value - TAG_FRAME) & TAG_MASK);
}

static inline bool value_is_pointer(Value value) {
    return (value & 1) && (value & TAG_MASK) != TAG_IMMEDIATE;
}

// The number in an immediate, such as which block a code pointer names.
static inline uint32_t value_number(Value value) {
    return (uint32_t)(value >> 8);
}

static inline Object *value_object(Value value) {
    return (Object *)(value & ~(Value)TAG_MASK);
}

// Quicker than value_object, since the subtraction folds into the address of a field.
static inline Object *value_frame(Value value) {
    return (Object *)(value - TAG_FRAME);
}

// An integer value is twice its number, so half a slot's width scales it.
static inline Value *frame_slot(Value frame, Value index) {
    return (Value *)((char *)value_frame(frame)->fields + index * (sizeof(Value) / 2));
}

static inline Value kind_tag(Kind kind) {
    return kind == KIND_FRAME ? TAG_FRAME : kind == KIND_CONTROL ? TAG_CONTROL : TAG_OBJECT;
}

static inline Kind object_kind(const Object *object) {
    return (Kind)(object->info >> 8 & 0xFF);
}

static inline uint32_t object_links(const Object *object) {
    return object->info >> 16;
}

static inline uint32_t object_size(const Object *object) {
    return object->tagged_size >> 1;
}

static inline Value value_from_object(const Object *object) {
    return (Value)object + kind_tag(object_kind(object));
}

static inline Kind value_kind(Value value) {
    switch (value & TAG_MASK) {
    case TAG_FRAME: return KIND_FRAME;
    case TAG_CONTROL: return KIND_CONTROL;
    case TAG_OBJECT: return object_kind(value_object(value));
    case TAG_IMMEDIATE: return (Kind)((value & 0xFF) >> 3);
    default: return KIND_INTEGER;
    }
}

static inline unsigned char *string_bytes(Value string) {
    return (unsigned char *)((Object *)(string - TAG_OBJECT))->fields;
}

static inline uint32_t string_length(Value string) {
    return object_size((Object *)(string - TAG_OBJECT));
}

// With the header.
static inline size_t object_words(Kind kind, size_t size, size_t links) {
    return 1 + (kind == KIND_STRING ? (size + sizeof(Value) - 1) / sizeof(Value) : size + links);
}

// The arithmetic that is not simply that of words. The divisor is not 0.

static inline Value value_multiply(Value a, Value b) {
    return (Value)value_integer(a) * b;
}

static inline Value value_divide(Value a, Value b) {
    return value_from_integer((int64_t)a / (int64_t)b);
}

static inline Value value_modulo(Value a, Value b) {
    return (Value)((int64_t)a % (int64_t)b);
}
