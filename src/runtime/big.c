// Arithmetic on exact integers of any size. Sums and products go straight into the heap; the rest go by mpz.
#include "runtime/big.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FAULT_TOO_LARGE "the heap has no room for so large an integer"

// GMP's temporaries stay within this many times its operands and result.
enum { WORKSPACE_FACTOR = 8, LIMBS_WORTH_ASKING_FOR = 1 << 12 };

void big_need_workspace(Runtime *runtime, size_t limbs) {
    if (limbs < LIMBS_WORTH_ASKING_FOR)
        return;
    void *volatile trial = malloc(limbs * sizeof(mp_limb_t) * WORKSPACE_FACTOR);
    if (!trial)
        fault_limit(runtime, FAULT_NO_MEMORY);
    free(trial);
}

static Value new_limbs(Runtime *runtime, size_t limbs, Value *a, Value *b) {
    if (limbs > OBJECT_LARGEST_SIZE / sizeof(mp_limb_t))
        fault_limit(runtime, FAULT_TOO_LARGE);
    return bytes_new(runtime, KIND_BIG, limbs * sizeof(mp_limb_t), a, b);
}

static size_t longer(Value a, Value b) {
    return exact_limb_count(a) > exact_limb_count(b) ? exact_limb_count(a) : exact_limb_count(b);
}

Value big_new(Runtime *runtime, size_t limbs, Value *a, Value *b) {
    Value room = new_limbs(runtime, limbs, a, b);
    big_need_workspace(runtime, limbs > longer(*a, *b) ? limbs : longer(*a, *b));
    return room;
}

Value big_finish(Value room, size_t limbs, bool is_negative) {
    const mp_limb_t *magnitude = big_limbs(room);
    while (limbs && !magnitude[limbs - 1])
        limbs--;
    if (!limbs)
        return value_from_integer(0);
    if (limbs == 1 && *magnitude < ((mp_limb_t)1 << 62) + is_negative)
        return value_from_integer(is_negative ? -(int64_t)*magnitude : (int64_t)*magnitude);
    value_object(room)->info |= OBJECT_EXTRA(is_negative);
    return bytes_shorten(room, limbs * sizeof(mp_limb_t));
}

Value big_take(Value room, mpz_ptr result) {
    memcpy(big_limbs(room), mpz_limbs_read(result), mpz_size(result) * sizeof(mp_limb_t));
    Value exact = big_finish(room, mpz_size(result), mpz_sgn(result) < 0);
    mpz_clear(result);
    return exact;
}

// Sums and products.

// Unlike mpz_limbs_read, this is no call.
static const mp_limb_t *limbs_of(mpz_srcptr integer) {
    return integer->_mp_d;
}

static Value add_signed(Runtime *runtime, Value a, Value b, bool b_is_negative) {
    Value room = new_limbs(runtime, longer(a, b) + 1, &a, &b);
    mpz_srcptr x = VIEW(a);
    mpz_srcptr y = VIEW(b);
    bool signs_agree = exact_is_negative(a) == b_is_negative;
    bool y_leads = signs_agree ? mpz_size(x) < mpz_size(y) : mpz_cmpabs(x, y) < 0;
    mpz_srcptr more = y_leads ? y : x;
    mpz_srcptr less = y_leads ? x : y;
    mp_limb_t *sum = big_limbs(room);
    mp_size_t count = (mp_size_t)mpz_size(more);
    sum[count] = signs_agree ? mpn_add(sum, limbs_of(more), count, limbs_of(less), (mp_size_t)mpz_size(less))
                             : mpn_sub(sum, limbs_of(more), count, limbs_of(less), (mp_size_t)mpz_size(less));
    return big_finish(room, (size_t)count + 1, y_leads ? b_is_negative : exact_is_negative(a));
}

Value exact_add(Runtime *runtime, Value a, Value b) {
    return add_signed(runtime, a, b, exact_is_negative(b));
}

Value exact_subtract(Runtime *runtime, Value a, Value b) {
    return add_signed(runtime, a, b, !exact_is_negative(b));
}

Value exact_multiply(Runtime *runtime, Value a, Value b) {
    Value more = exact_limb_count(a) < exact_limb_count(b) ? b : a;
    Value less = more == a ? b : a;
    size_t count = exact_limb_count(a) + exact_limb_count(b);
    Value room = big_new(runtime, count, &more, &less);
    if (more == less)
        mpn_sqr(big_limbs(room), limbs_of(VIEW(more)), (mp_size_t)count / 2);
    else
        mpn_mul(big_limbs(room), limbs_of(VIEW(more)), (mp_size_t)exact_limb_count(more),
                limbs_of(VIEW(less)), (mp_size_t)exact_limb_count(less));
    return big_finish(room, count, exact_is_negative(more) != exact_is_negative(less));
}

// Division, powers and roots.

typedef void BinaryOperation(mpz_ptr result, mpz_srcptr a, mpz_srcptr b);

static Value compute(Runtime *runtime, BinaryOperation *operation, size_t limbs, Value a, Value b) {
    Value room = big_new(runtime, limbs, &a, &b);
    mpz_t result;
    mpz_init(result);
    operation(result, VIEW(a), VIEW(b));
    return big_take(room, result);
}

static Value divide(Runtime *runtime, BinaryOperation *operation, size_t limbs, Value a, Value b) {
    if (b == value_from_integer(0))
        fault(runtime, FAULT_DIVISION);
    return compute(runtime, operation, limbs, a, b);
}

SLOW_PRIMITIVE(number_quotient) {
    return divide(runtime, mpz_tdiv_q, exact_limb_count(first), first, second);
}

SLOW_PRIMITIVE(number_remainder) {
    return divide(runtime, mpz_tdiv_r, exact_limb_count(second), first, second);
}

SLOW_PRIMITIVE(number_modulo) {
    return divide(runtime, mpz_fdiv_r, exact_limb_count(second), first, second);
}

PRIMITIVE_FUNCTION(number_gcd) {
    if (both_small(first, second) && first && second) {
        mp_limb_t divisor = mpn_gcd_1(limbs_of(VIEW(first)), 1, *limbs_of(VIEW(second)));
        if (divisor < (mp_limb_t)1 << 62)
            return value_from_integer((int64_t)divisor);
    }
    return compute(runtime, mpz_gcd, longer(first, second), first, second);
}

static void raise_to(mpz_ptr result, mpz_srcptr base, mpz_srcptr exponent) {
    mpz_pow_ui(result, base, mpz_get_ui(exponent));
}

PRIMITIVE_FUNCTION(number_power) {
    if (exact_is_negative(second))
        fault(runtime, "the exponent of an exact power cannot be negative");
    if (second == value_from_integer(0))
        return value_from_integer(1);
    if (mpz_cmpabs_ui(VIEW(first), 1) <= 0)
        return first && !mpz_tstbit(VIEW(second), 0) ? value_from_integer(1) : first;
    size_t bits;
    if (!value_is_integer(second) ||
        __builtin_mul_overflow(mpz_sizeinbase(VIEW(first), 2), value_integer(second), &bits))
        fault_limit(runtime, FAULT_TOO_LARGE);
    return compute(runtime, raise_to, bits / GMP_NUMB_BITS + 1, first, second);
}

PRIMITIVE_FUNCTION(number_square_root) {
    if (exact_is_negative(first))
        fault(runtime, "a negative integer has no square root");
    if (first == value_from_integer(0))
        return first;
    size_t count = exact_limb_count(first);
    Value room = big_new(runtime, (count + 1) / 2, &first, &(Value){0});
    mpn_sqrtrem(big_limbs(room), NULL, limbs_of(VIEW(first)), (mp_size_t)count);
    return big_finish(room, (count + 1) / 2, false);
}

// Bits.

SLOW_PRIMITIVE(bit_and) {
    return compute(runtime, mpz_and, longer(first, second) + 1, first, second);
}

SLOW_PRIMITIVE(bit_or) {
    return compute(runtime, mpz_ior, longer(first, second) + 1, first, second);
}

SLOW_PRIMITIVE(bit_xor) {
    return compute(runtime, mpz_xor, longer(first, second) + 1, first, second);
}

SLOW_PRIMITIVE(bit_not) {
    return exact_subtract(runtime, value_from_integer(-1), first);
}

static void shift(mpz_ptr result, mpz_srcptr integer, mpz_srcptr count) {
    (mpz_sgn(count) < 0 ? mpz_fdiv_q_2exp : mpz_mul_2exp)(result, integer, mpz_get_ui(count));
}

SLOW_PRIMITIVE(bit_shift) {
    if (first == value_from_integer(0))
        return first;
    size_t added = exact_is_negative(second) ? 0 : (size_t)value_integer(second) / GMP_NUMB_BITS + 1;
    return compute(runtime, shift, exact_limb_count(first) + added, first, second);
}

// A negative integer's bits are those of its magnitude less one, inverted.
PRIMITIVE_FUNCTION(bit_count) {
    if (value_is_integer(first))
        return value_from_integer(__builtin_popcountll(exact_is_negative(first) ? ~first >> 1 : first));
    mp_bitcnt_t count = mpn_popcount(big_limbs(first), (mp_size_t)exact_limb_count(first));
    return value_from_integer(
        (int64_t)(exact_is_negative(first) ? count - 1 + mpn_scan1(big_limbs(first), 0) : count));
}

PRIMITIVE_FUNCTION(bit_length) {
    if (value_is_integer(first))
        return value_from_integer(63 - __builtin_clrsbll(value_integer(first)));
    size_t length = mpz_sizeinbase(VIEW(first), 2);
    bool shrinks = exact_is_negative(first) && mpn_scan1(big_limbs(first), 0) == length - 1;
    return value_from_integer((int64_t)length - shrinks);
}

// To doubles. GMP's own conversions truncate.

// The nearest double to `integer` * 2^`scale`, with ties to even. `is_inexact` says that the true magnitude
// is a little more; `integer` then has more bits than a double.
static double round_to_double(mpz_srcptr integer, int64_t scale, bool is_inexact) {
    enum { LEAST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG };
    const mp_limb_t *limbs = limbs_of(integer);
    int64_t length = (int64_t)mpz_sizeinbase(integer, 2);
    double sign = mpz_sgn(integer);
    if (length + scale > DBL_MAX_EXP)
        return sign * INFINITY;
    if (length + scale < LEAST_EXPONENT)
        return sign * 0.0;
    int64_t dropped = length - DBL_MANT_DIG;
    if (dropped + scale < LEAST_EXPONENT)
        dropped = LEAST_EXPONENT - scale;
    // The bits to keep, and the one after them.
    mp_size_t limb = (dropped - 1) / GMP_NUMB_BITS;
    unsigned __int128 pair =
        (unsigned __int128)mpz_getlimbn(integer, limb + 1) << GMP_NUMB_BITS | limbs[limb];
    uint64_t kept = (uint64_t)(pair >> (dropped - 1) % GMP_NUMB_BITS);
    bool past_half = is_inexact || (int64_t)mpn_scan1(limbs, 0) < dropped - 1;
    kept = (kept >> 1) + (kept & 1 && (past_half || kept & 2));
    return sign * ldexp((double)kept, (int)(dropped + scale));
}

double big_to_double(Value big) {
    return round_to_double(VIEW(big), 0, false);
}

double exact_ratio(Runtime *runtime, Value a, Value b) {
    if (a == value_from_integer(0))
        return exact_is_negative(b) ? -0.0 : 0.0;
    big_need_workspace(runtime, longer(a, b));
    // Scaled so that the quotient has about a limb of bits.
    int64_t scale = (int64_t)mpz_sizeinbase(VIEW(a), 2) - (int64_t)mpz_sizeinbase(VIEW(b), 2) - GMP_NUMB_BITS;
    mpz_t quotient;
    mpz_t rest;
    mpz_inits(quotient, rest, NULL);
    mpz_mul_2exp(quotient, VIEW(a), (mp_bitcnt_t)(scale < 0 ? -scale : 0));
    mpz_mul_2exp(rest, VIEW(b), (mp_bitcnt_t)(scale > 0 ? scale : 0));
    mpz_tdiv_qr(quotient, rest, quotient, rest);
    double ratio = round_to_double(quotient, scale, mpz_sgn(rest));
    mpz_clears(quotient, rest, NULL);
    return ratio;
}
