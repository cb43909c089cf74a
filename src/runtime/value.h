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
#define KIND(identifier, ...) KIND_##identifier,
#include "runtime/kinds.def"
#undef KIND
    KIND_COUNT,
} Kind;

// A set of kinds.
typedef uint32_t Kinds;

#define KINDS(kind) (1U << (kind))
enum {
    KINDS_ALL = KINDS(KIND_CALL) - 1,
    KINDS_VISIBLE = KINDS(KIND_ABSENT) - 1,
    KINDS_EXACT = KINDS(KIND_INTEGER) | KINDS(KIND_BIG),
    KINDS_NUMBER = KINDS_EXACT | KINDS(KIND_FLOAT),
    // The objects that hold bytes, not values.
    KINDS_BYTES = KINDS(KIND_STRING) | KINDS(KIND_FLOAT) | KINDS(KIND_BIG) | KINDS(KIND_TEXT),
    KINDS_TAGGED = KINDS(KIND_RECORD) | KINDS(KIND_CLOSURE),
    // Those with TAG_OBJECT.
    KINDS_OTHER_OBJECTS =
        KINDS_BYTES | KINDS_TAGGED | KINDS(KIND_CONTINUATION) | KINDS(KIND_TABLE) | KINDS(KIND_CELL),
    KINDS_POINTER = KINDS_OTHER_OBJECTS | KINDS(KIND_FRAME) | KINDS(KIND_CONTROL),
};

enum { TAG_MASK = 7, TAG_FRAME = 1, TAG_OBJECT = 3, TAG_CONTROL = 5, TAG_IMMEDIATE = 7 };

#define VALUE_IMMEDIATE(kind, number) ((Value)(number) << 8 | (kind) << 3 | TAG_IMMEDIATE)
#define VALUE_NULL VALUE_IMMEDIATE(KIND_NULL, 0)
#define VALUE_ABSENT VALUE_IMMEDIATE(KIND_ABSENT, 0)
#define VALUE_EMPTY VALUE_IMMEDIATE(KIND_EMPTY, 0)

// An object holds `size` values and then `links` more; one of KINDS_BYTES holds `size` bytes instead. A
// record or closure has a tag_word in place of a size, and counts all its values as links.
typedef struct Object {
    uint32_t info;        // a byte each: flags, the kind, the number of links, and one for the kind's own use
    uint32_t tagged_size; // as an integer value, so that a bounds check is one comparison
    Value fields[];
} Object;

// OBJECT_PRESENT is clear only while the collector keeps a forwarding address in the header.
enum { OBJECT_PRESENT = 1, OBJECT_STATIC = 2, OBJECT_LARGE = 4, OBJECT_MARKED = 8 };

#define OBJECT_INFO(kind, links) ((uint32_t)(links) << 16 | (uint32_t)(kind) << 8 | OBJECT_PRESENT)
#define OBJECT_EXTRA(byte) ((uint32_t)(byte) << 24)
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
    return object->info >> 16 & 0xFF;
}

static inline uint32_t object_extra(const Object *object) {
    return object->info >> 24;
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

// In this order, so that little is left of it when `kinds` is a constant.
static inline __attribute__((always_inline)) bool value_is(Value value, Kinds kinds) {
    if (kinds & KINDS(KIND_INTEGER) && __builtin_expect(value_is_integer(value), true))
        return true;
    if (kinds & KINDS_OTHER_OBJECTS && !((value - TAG_OBJECT) & TAG_MASK))
        return kinds >> object_kind((Object *)(value - TAG_OBJECT)) & 1;
    return kinds & ~(KINDS_OTHER_OBJECTS | KINDS(KIND_INTEGER)) && kinds >> value_kind(value) & 1;
}

// For a record's tag or a closure's code. It is odd, so no other object has it for a size.
static inline uint32_t tag_word(Kind kind, uint32_t number) {
    return number << 2 | (kind == KIND_RECORD ? 1 : 3);
}

static inline bool value_has_tag(Value value, uint32_t word) {
    return !((value - TAG_OBJECT) & TAG_MASK) && ((Object *)(value - TAG_OBJECT))->tagged_size == word;
}

// The number of a record's tag. Any other value gives one that no tag has, since its low bits are rotated to
// the top.
static inline __attribute__((always_inline)) uint32_t value_record_number(Value value) {
    if ((value - TAG_OBJECT) & TAG_MASK)
        return UINT32_MAX;
    uint32_t word = ((Object *)(value - TAG_OBJECT))->tagged_size - tag_word(KIND_RECORD, 0);
    return word >> 2 | word << 30;
}

// A record's tag, or a closure's code pointer.
static inline Value tag_from_word(Kind kind, uint32_t word) {
    return kind == KIND_RECORD ? VALUE_IMMEDIATE(KIND_TAG, word >> 2) : VALUE_IMMEDIATE(KIND_CODE, word >> 2);
}

static inline Value value_tag(Kind kind, Value tagged) {
    return tag_from_word(kind, ((Object *)(tagged - TAG_OBJECT))->tagged_size);
}

static inline Value closure_info(Value closure) {
    return value_from_integer(object_extra((Object *)(closure - TAG_OBJECT)));
}

// These two serve all of KINDS_BYTES. A float is a double, and a text has a uint32_t for each character.
static inline unsigned char *string_bytes(Value string) {
    return (unsigned char *)((Object *)(string - TAG_OBJECT))->fields;
}

static inline uint32_t string_length(Value string) {
    return object_size((Object *)(string - TAG_OBJECT));
}

static inline double float_value(Value boxed) {
    double number;
    __builtin_memcpy(&number, string_bytes(boxed), sizeof number);
    return number;
}

// With the header.
static inline size_t object_words(Kind kind, size_t size, size_t links) {
    if (KINDS(kind) & KINDS_BYTES)
        return 1 + (size + sizeof(Value) - 1) / sizeof(Value);
    return 1 + (KINDS(kind) & KINDS_TAGGED ? 0 : size) + links;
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
