#include "runtime/primitives.h"

const PrimitiveInfo PRIMITIVES[PRIMITIVE_COUNT] = {
#define PRIMITIVE(identifier, ...) {#identifier, __VA_ARGS__},
#include "runtime/primitives.def"
#undef PRIMITIVE
};

Value primitive_call(Runtime *runtime, Primitive primitive, const Value *arguments) {
    static Value (*const FUNCTIONS[PRIMITIVE_COUNT])(Runtime *, Value, Value, Value) = {
#define PRIMITIVE(identifier, ...) primitive_##identifier,
#include "runtime/primitives.def"
#undef PRIMITIVE
    };
    Value given[PRIMITIVE_MOST_PARAMETERS] = {0};
    for (size_t i = 0; PRIMITIVES[primitive].parameters[i]; i++)
        given[i] = arguments[i];
    return FUNCTIONS[primitive](runtime, given[0], given[1], given[2]);
}
