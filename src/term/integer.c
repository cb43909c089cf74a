// A result's term is allocated before GMP computes it, so that running out of memory leaks nothing.
#include "term/integer.h"

#include <gmp.h>
#include <inttypes.h>

enum { DIGITS_PER_LIMB = 19 };

_Static_assert(sizeof(mp_limb_t) == sizeof(Term *) && sizeof(long) == sizeof(int64_t), "words of 64 bits");

// An integer as GMP reads it, without a copy.
typedef struct View {
    mpz_t number;
    mp_limb_t limb;
} View;

static mpz_srcptr view(View *view, const Term *term) {
    if (term->kind == TERM_BIG)
        return mpz_roinit_n(view->number, (const mp_limb_t *)term->children, term->integer);
    view->limb = term->integer < 0 ? -(mp_limb_t)term->integer : (mp_limb_t)term->integer;
    return mpz_roinit_n(view->number, &view->limb, term->integer < 0 ? -1 : 1);
}

static Term *with_room(Arena *arena, size_t limbs) {
    return arena_allocate(arena, sizeof(Term) + limbs * sizeof(mp_limb_t));
}

// Moves the number into the term.
static Term *fill(Term *term, mpz_ptr number) {
    if (mpz_fits_slong_p(number)) {
        term->kind = TERM_INTEGER;
        term->integer = mpz_get_si(number);
    } else {
        term->kind = TERM_BIG;
        term->integer = mpz_sgn(number) * (int64_t)mpz_size(number);
        memcpy(term->children, mpz_limbs_read(number), mpz_size(number) * sizeof(mp_limb_t));
    }
    mpz_clear(number);
    return term;
}

Term *integer_read(Arena *arena, Text text) {
    size_t sign = text.length && text.bytes[0] == '-';
    uint64_t value = 0;
    for (size_t i = sign; i < text.length; i++) {
        if (text.bytes[i] < '0' || text.bytes[i] > '9')
            return NULL;
        value = value * 10 + (uint64_t)(text.bytes[i] - '0');
    }
    if (text.length == sign)
        return NULL;
    if (text.length < DIGITS_PER_LIMB)
        return term_integer(arena, sign ? -(int64_t)value : (int64_t)value);
    Term *term = with_room(arena, text.length / DIGITS_PER_LIMB + 1);
    const char *digits = text_to_string(arena, text);
    mpz_t number;
    mpz_init_set_str(number, digits, 10);
    return fill(term, number);
}

void integer_print(Buffer *out, const Term *integer) {
    if (integer->kind == TERM_INTEGER) {
        buffer_printf(out, "%" PRId64, integer->integer);
        return;
    }
    View room;
    mpz_srcptr number = view(&room, integer);
    out->length += strlen(mpz_get_str(buffer_reserve(out, mpz_sizeinbase(number, 10) + 1), 10, number));
}

int integer_compare(const Term *a, const Term *b) {
    if (a->kind == TERM_INTEGER && b->kind == TERM_INTEGER)
        return (a->integer > b->integer) - (a->integer < b->integer);
    View views[2];
    return mpz_cmp(view(&views[0], a), view(&views[1], b));
}

Term *integer_compute(Arena *arena, char operation, const Term *a, const Term *b) {
    int64_t small;
    if (a->kind == TERM_INTEGER && b->kind == TERM_INTEGER &&
        integer_compute_small(operation, a->integer, b->integer, &small))
        return term_integer(arena, small);
    if ((operation == '/' || operation == '%') && !b->integer)
        return NULL;
    Term *term = with_room(arena, integer_words(a) + integer_words(b));
    void (*compute)(mpz_ptr, mpz_srcptr, mpz_srcptr) = operation == '+'   ? mpz_add
                                                       : operation == '-' ? mpz_sub
                                                       : operation == '*' ? mpz_mul
                                                       : operation == '/' ? mpz_tdiv_q
                                                                          : mpz_tdiv_r;
    View views[2];
    mpz_t result;
    mpz_init(result);
    compute(result, view(&views[0], a), view(&views[1], b));
    return fill(term, result);
}
