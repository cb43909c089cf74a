// The table of primitives, from primitives.def.
#pragma once

#include <stdint.h>

typedef enum Primitive {
#define PRIMITIVE(identifier, ...) PRIMITIVE_##identifier,
#include "runtime/primitives.def"
#undef PRIMITIVE
    PRIMITIVE_COUNT
} Primitive;

// What the optimiser and the back ends have to know. Only a PURE primitive may be given no runtime.
typedef enum PrimitiveEffect {
    PURE = 0,
    MAY_FAULT = 1,
    ALLOCATES = 2, // and may fault
    ACTS = 4,      // changes something, and may fault
    READS = 8,     // something that can change, or that only the runtime has
    // Its `v` arguments may come back as the `v` result of any such primitive. Nothing else may give a `v`,
    // keep an object that the program made, or look inside one.
    KEEPS = 16,
    COPIES = 32, // gives a copy of the frames that its first argument reaches
    // It never faults. The result is a float if an argument is, and otherwise exact.
    ARITHMETIC = 64,
    // There is an inline `bool quick_NAME(Value first, Value second, Value *result)` for the usual case,
    // which neither faults nor allocates.
    HAS_QUICK = 128,
    // It takes or gives the bits of a double in place of an integer. They are no value, and so no constant.
    BARE = 256,
} PrimitiveEffect;

enum { PRIMITIVE_MOST_PARAMETERS = 3 };

typedef struct PrimitiveInfo {
    const char *identifier;
    const char *name;
    const char *parameters;
    const char *result;
    uint16_t effects;
    const char *documentation;
} PrimitiveInfo;

extern const PrimitiveInfo PRIMITIVES[PRIMITIVE_COUNT];
