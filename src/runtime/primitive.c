#include "runtime/primitive.h"

const PrimitiveInfo PRIMITIVES[PRIMITIVE_COUNT] = {
#define PRIMITIVE(identifier, ...) {#identifier, __VA_ARGS__},
#include "runtime/primitives.def"
#undef PRIMITIVE
};
