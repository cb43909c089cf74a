// The primitives on hash tables, and the sameness that their keys go by.
#pragma once

#include "runtime/primitive_function.h"

PRIMITIVE_FUNCTION(table_new);
PRIMITIVE_FUNCTION(table_get);
PRIMITIVE_FUNCTION(table_set);
PRIMITIVE_FUNCTION(table_remove);
PRIMITIVE_FUNCTION(table_count);
PRIMITIVE_FUNCTION(table_key);
PRIMITIVE_FUNCTION(table_value);

// For an `a` of KINDS_BYTES: whether `b` has the same kind and contents. Every `nan` is the same.
__attribute__((pure)) bool same_contents(Value a, Value b);

ALWAYS_INLINE PRIMITIVE_FUNCTION(same_value) {
    return value_from_integer(first == second || (value_is(first, KINDS(KIND_FLOAT) | KINDS(KIND_BIG)) &&
                                                  same_contents(first, second)));
}
