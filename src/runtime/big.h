// Exact integers as GMP sees them. A big integer holds the limbs of its magnitude, and its sign in
// OBJECT_EXTRA. A result is allocated before GMP computes it, at the most that it can take: so one that is
// too large is a fault of the heap, and no fault leaves anything of GMP's behind.
#pragma once

#include <gmp.h>

#include "runtime/numbers.h"

_Static_assert(GMP_NUMB_BITS == 64, "a limb holds any small integer");

typedef struct ExactView {
    mpz_t integer;
    mp_limb_t small;
} ExactView;

static inline mp_limb_t *big_limbs(Value big) {
    return (mp_limb_t *)string_bytes(big);
}

// At least 1.
static inline size_t exact_limb_count(Value exact) {
    return value_is_integer(exact) ? 1 : string_length(exact) / sizeof(mp_limb_t);
}

static inline bool exact_is_negative(Value exact) {
    return value_is_integer(exact) ? value_integer(exact) < 0 : object_extra(value_object(exact));
}

// To read only, and only until the next allocation.
static inline mpz_srcptr exact_view(ExactView *view, Value exact) {
    bool is_small = value_is_integer(exact);
    int count = exact ? (int)exact_limb_count(exact) : 0;
    view->small = (mp_limb_t)(value_integer(exact) < 0 ? -value_integer(exact) : value_integer(exact));
    const mpz_t integer =
        MPZ_ROINIT_N(is_small ? &view->small : big_limbs(exact), exact_is_negative(exact) ? -count : count);
    *view->integer = *integer;
    return view->integer;
}

#define VIEW(exact) exact_view(&(ExactView){0}, exact)

// A fault unless the system has memory for GMP to work on so many limbs, since GMP itself would abort.
void big_need_workspace(Runtime *runtime, size_t limbs);
// Room for a result. `a` and `b` are kept across the allocation.
Value big_new(Runtime *runtime, size_t limbs, Value *a, Value *b);
// The exact number whose magnitude is the first `limbs` in `room`.
Value big_finish(Value room, size_t limbs, bool is_negative);
// The exact number that `result` was; this clears it.
Value big_take(Value room, mpz_ptr result);

// For exact numbers of any size.
Value exact_add(Runtime *runtime, Value a, Value b);
Value exact_subtract(Runtime *runtime, Value a, Value b);
Value exact_multiply(Runtime *runtime, Value a, Value b);
// The nearest double to a / b, where b is not 0.
double exact_ratio(Runtime *runtime, Value a, Value b);
