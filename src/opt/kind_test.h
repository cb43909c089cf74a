// The cheapest way to test a value's kind, given the kinds that it can have at all.
#pragma once

#include "runtime/frames.h"

// The test passes when `(value & mask) == bits`, or with `negated` when it is not so.
typedef struct KindTest {
    Value mask; // 0 when the value's bits do not settle it
    Value bits;
    bool negated;
} KindTest;

#define WHOLE_VALUE (~(Value)0)

KindTest kind_test(Kinds possible, Kinds wanted);
