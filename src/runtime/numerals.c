// Numbers to numerals and back.
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "runtime/big.h"
#include "runtime/byte_strings.h"

enum { LARGEST_RADIX = 36, LONGEST_FLOAT_NUMERAL = 48 };
// A float is written without an exponent from 1e-6 to below 1e21.
enum { LEAST_PLAIN_POINT = -5, MOST_PLAIN_POINT = 21 };

static char *scratch_of_size(Runtime *runtime, size_t size) {
    if (!runtime_reserve_scratch(runtime, size))
        fault_limit(runtime, FAULT_NO_MEMORY);
    return runtime->scratch;
}

static int checked_radix(Runtime *runtime, Value radix) {
    if (value_integer(radix) < 2 || value_integer(radix) > LARGEST_RADIX)
        fault(runtime, "%" PRId64 " is not a radix, from 2 to %d", value_integer(radix), LARGEST_RADIX);
    return (int)value_integer(radix);
}

// Writing.

// `digits` * 10^`exponent`
typedef struct Decimal {
    uint64_t digits;
    int exponent;
} Decimal;

static Decimal nearest_decimal(double number, int digit_count) {
    char numeral[LONGEST_FLOAT_NUMERAL];
    (void)snprintf(numeral, sizeof numeral, "%.*e", digit_count - 1, number);
    Decimal decimal = {0};
    const char *next = numeral;
    for (; *next != 'e'; next++)
        if (*next >= '0' && *next <= '9')
            decimal.digits = decimal.digits * 10 + (uint64_t)(*next - '0');
    decimal.exponent = (int)strtol(next + 1, NULL, 10) - (digit_count - 1);
    return decimal;
}

static bool reads_back(Decimal decimal, double number) {
    char numeral[LONGEST_FLOAT_NUMERAL];
    (void)snprintf(numeral, sizeof numeral, "%" PRIu64 "e%d", decimal.digits, decimal.exponent);
    return strtod(numeral, NULL) == number;
}

// Of a positive number, though it may end in zeros: a normal double keeps any DBL_DIG digits, so fewer need
// no trying.
static Decimal shortest_decimal(double number) {
    for (int count = isnormal(number) ? DBL_DIG : 1; count < DBL_DECIMAL_DIG; count++) {
        Decimal decimal = nearest_decimal(number, count);
        if (reads_back(decimal, number))
            return decimal;
        // Above a power of two the doubles are further apart, so the next decimal may do though it is
        // further.
        decimal.digits++;
        if (frexp(number, &(int){0}) == 0.5 && reads_back(decimal, number))
            return decimal;
    }
    return nearest_decimal(number, DBL_DECIMAL_DIG);
}

static void write_decimal(char *out, size_t size, Decimal decimal) {
    static const char ZEROS[] = "00000000000000000000";
    for (; decimal.digits % 10 == 0; decimal.digits /= 10)
        decimal.exponent++;
    char digits[sizeof ZEROS];
    int count = snprintf(digits, sizeof digits, "%" PRIu64, decimal.digits);
    int point = count + decimal.exponent;
    if (point < LEAST_PLAIN_POINT || point > MOST_PLAIN_POINT)
        (void)snprintf(out, size, "%c%s%se%d", *digits, count > 1 ? "." : "", digits + 1, point - 1);
    else if (point <= 0)
        (void)snprintf(out, size, "0.%.*s%s", -point, ZEROS, digits);
    else if (point >= count)
        (void)snprintf(out, size, "%s%.*s.0", digits, point - count, ZEROS);
    else
        (void)snprintf(out, size, "%.*s.%s", point, digits, digits + point);
}

static const char *float_numeral(Runtime *runtime, double number) {
    if (isnan(number))
        return "nan";
    if (isinf(number))
        return number < 0 ? "-inf" : "inf";
    if (number == 0)
        return signbit(number) ? "-0.0" : "0.0";
    char *numeral = scratch_of_size(runtime, 1 + LONGEST_FLOAT_NUMERAL);
    *numeral = '-';
    write_decimal(numeral + 1, LONGEST_FLOAT_NUMERAL, shortest_decimal(fabs(number)));
    return number < 0 ? numeral : numeral + 1;
}

const char *number_numeral(Runtime *runtime, Value number, int radix) {
    if (number_is_float(number)) {
        if (radix != 10)
            fault(runtime, "a float is written in radix 10, not %d", radix);
        return float_numeral(runtime, float_value(number));
    }
    char *numeral = scratch_of_size(runtime, mpz_sizeinbase(VIEW(number), radix) + sizeof "-");
    big_need_workspace(runtime, exact_limb_count(number));
    return mpz_get_str(numeral, radix, VIEW(number));
}

PRIMITIVE_FUNCTION(number_to_string) {
    const char *numeral = number_numeral(runtime, first, checked_radix(runtime, second));
    return string_from_bytes(runtime, numeral, strlen(numeral));
}

// Reading.

static int digit_value(char digit) {
    if (digit >= '0' && digit <= '9')
        return digit - '0';
    int letter = (digit | ('a' - 'A')) - 'a';
    return letter >= 0 ? 10 + letter : LARGEST_RADIX;
}

static const char *skip_digits(const char *next, int radix) {
    while (digit_value(*next) < radix)
        next++;
    return next;
}

static const char *skip_sign(const char *next) {
    return next + (*next == '+' || *next == '-');
}

// (digits [. [digits]] | . digits) [e [sign] digits]
static bool is_decimal(const char *start, const char *end) {
    const char *next = skip_digits(start, 10);
    bool has_point = *next == '.';
    next = skip_digits(next + has_point, 10);
    if (next == start + has_point)
        return false;
    if (*next != 'e' && *next != 'E')
        return next == end;
    next = skip_sign(next + 1);
    return next != end && skip_digits(next, 10) == end;
}

static Value read_integer(Runtime *runtime, const char *digits, size_t count, int radix, bool is_negative) {
    size_t bits = count * (size_t)(32 - __builtin_clz((unsigned)radix - 1));
    if (bits <= 62)
        return value_from_integer(strtoll(digits, NULL, radix) * (is_negative ? -1 : 1));
    Value room = big_new(runtime, bits / GMP_NUMB_BITS + 1, &(Value){0}, &(Value){0});
    big_need_workspace(runtime, count / sizeof(mp_limb_t));
    mpz_t integer;
    mpz_init_set_str(integer, digits, radix);
    if (is_negative)
        mpz_neg(integer, integer);
    return big_take(room, integer);
}

PRIMITIVE_FUNCTION(string_to_number) {
    int radix = checked_radix(runtime, second);
    char *numeral = scratch_of_size(runtime, (size_t)string_length(first) + 1);
    char *end = mempcpy(numeral, string_bytes(first), string_length(first));
    *end = '\0';
    const char *digits = skip_sign(numeral);
    if (digits != end && skip_digits(digits, radix) == end)
        return read_integer(runtime, digits, (size_t)(end - digits), radix, *numeral == '-');
    return radix == 10 && is_decimal(digits, end) ? float_new(runtime, strtod(numeral, NULL)) : VALUE_NULL;
}
