// The table of primitives, from primitives.def.
#pragma once

#include <stdint.h>

typedef enum Primitive {
#define PRIMITIVE(identifier, ...) PRIMITIVE_##identifier,
#include "runtime/primitives.def"
#undef PRIMITIVE
    PRIMITIVE_COUNT
} Primitive;

// A primitive that allocates or acts may also fault.
typedef enum PrimitiveEffect { PURE = 0, MAY_FAULT = 1, ALLOCATES = 2, ACTS = 4 } PrimitiveEffect;

enum { PRIMITIVE_MOST_PARAMETERS = 3 };

typedef struct PrimitiveInfo {
    const char *identifier;
    const char *name;
    const char *parameters;
    const char *result;
    uint8_t effects;
    const char *documentation;
} PrimitiveInfo;

extern const PrimitiveInfo PRIMITIVES[PRIMITIVE_COUNT];
