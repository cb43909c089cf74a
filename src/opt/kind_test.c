#include "opt/kind_test.h"

#include "base/vector.h"

typedef struct BitPattern {
    Kinds kinds; // all that match it
    Value mask;
    Value bits;
} BitPattern;

// The cheapest first.
static const BitPattern PATTERNS[] = {
    {KINDS(KIND_NULL), WHOLE_VALUE, VALUE_NULL},
    {KINDS(KIND_ABSENT), WHOLE_VALUE, VALUE_ABSENT},
    {KINDS(KIND_EMPTY), WHOLE_VALUE, VALUE_EMPTY},
    {KINDS(KIND_INTEGER), 1, 0},
    {KINDS(KIND_FRAME), TAG_MASK, TAG_FRAME},
    {KINDS(KIND_CONTROL), TAG_MASK, TAG_CONTROL},
    {KINDS_OTHER_OBJECTS, TAG_MASK, TAG_OBJECT},
    {KINDS(KIND_CODE), 0xFF, VALUE_IMMEDIATE(KIND_CODE, 0)},
    {KINDS(KIND_SYMBOL), 0xFF, VALUE_IMMEDIATE(KIND_SYMBOL, 0)},
    {KINDS(KIND_CHARACTER), 0xFF, VALUE_IMMEDIATE(KIND_CHARACTER, 0)},
    {KINDS(KIND_TAG), 0xFF, VALUE_IMMEDIATE(KIND_TAG, 0)},
};

KindTest kind_test(Kinds possible, Kinds wanted) {
    for (size_t i = 0; i < COUNT_OF(PATTERNS); i++) {
        const BitPattern *pattern = &PATTERNS[i];
        Kinds matching = pattern->kinds & possible;
        if (matching == (possible & wanted) || matching == (possible & ~wanted))
            return (KindTest){pattern->mask, pattern->bits, matching != (possible & wanted)};
    }
    return (KindTest){0};
}
