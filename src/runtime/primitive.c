#include "runtime/primitives.h"

const PrimitiveInfo PRIMITIVES[PRIMITIVE_COUNT] = {
#define PRIMITIVE(identifier, ...) {#identifier, __VA_ARGS__},
#include "runtime/primitives.def"
#undef PRIMITIVE
};

Value primitive_call(Runtime *runtime, Primitive primitive, const Value *arguments) {
    static Value (*const FUNCTIONS[PRIMITIVE_COUNT])(Runtime *, const Value *) = {
#define PRIMITIVE(identifier, ...) primitive_##identifier,
#include "runtime/primitives.def"
#undef PRIMITIVE
    };
    return FUNCTIONS[primitive](runtime, arguments);
}
