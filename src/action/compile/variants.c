// An abstraction that is known where it is applied gets a routine for each pattern of the data that it is
// given. So the components of a tuple are passed in its place, and a func that is known is not passed at all.
//
// In a pattern, a tuple has a pattern for its components, a func is itself, and NULL is a parameter.
#include "action/compile/compiler.h"

enum {
    MOST_TUPLE_VARIANTS = 3,
    MOST_PARAMETERS = 12,
    MOST_NESTING = 2,
    LARGEST_SPECIALISED = 2500,
    MOST_GENERATIONS = 4,
};

typedef struct Matcher {
    Compiler *compiler;
    const Abstraction *callee; // NULL if no func is to be kept
    uint32_t generation;       // 0 until a func has been kept
    DatumVector arguments;
} Matcher;

static const Abstraction *known_func(const Datum *datum) {
    bool is_known = datum->shape == SHAPE_BUILT && datum->kind == DATUM_FUNC &&
                    datum->fields.items[0]->shape == SHAPE_ABSTRACTION;
    return is_known ? datum->fields.items[0]->abstraction : NULL;
}

static Data pattern_of(Matcher *matcher, Data data, uint32_t nesting) {
    Compiler *compiler = matcher->compiler;
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, data.count);
    for (uint32_t i = 0; i < data.count; i++) {
        const Datum *datum = data.items[i];
        const Abstraction *func = matcher->callee ? known_func(datum) : NULL;
        // A recursion that wraps its func in another would never come back to the same variant.
        if (func && func->generation < MOST_GENERATIONS && func->maker != matcher->callee) {
            items[i] = datum;
            matcher->generation =
                matcher->generation > func->generation ? matcher->generation : func->generation + 1;
        } else if (nesting && datum->shape == SHAPE_BUILT && datum->kind == DATUM_TUPLE &&
                   !datum->fields.rest && matcher->arguments.count + datum->fields.count <= MOST_PARAMETERS) {
            items[i] =
                datum_built(compiler, DATUM_TUPLE, NULL, pattern_of(matcher, datum->fields, nesting - 1));
        } else {
            VECTOR_PUSH(compiler->arena, &matcher->arguments, datum);
        }
    }
    return (Data){.items = items, .count = data.count, .rest = data.rest};
}

static bool are_same_patterns(Data a, Data b) {
    if (a.count != b.count || !a.rest != !b.rest)
        return false;
    for (uint32_t i = 0; i < a.count; i++) {
        const Datum *first = a.items[i];
        const Datum *second = b.items[i];
        if (!first || !second ? first != second
                              : known_func(first) != known_func(second) ||
                                    (!known_func(first) && !are_same_patterns(first->fields, second->fields)))
            return false;
    }
    return true;
}

static Data fill_in(Compiler *compiler, Data pattern, const Node **parameters) {
    const KindSet *kinds = &compiler->assumptions->kinds;
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, pattern.count);
    for (uint32_t i = 0; i < pattern.count; i++) {
        const Datum *datum = pattern.items[i];
        if (!datum)
            items[i] = datum_dynamic(compiler, *(*parameters)++, *kinds);
        else if (datum->kind == DATUM_TUPLE)
            items[i] = datum_built(compiler, DATUM_TUPLE, NULL, fill_in(compiler, datum->fields, parameters));
        else
            items[i] = represent_once(compiler, datum, NULL);
    }
    return (Data){items, pattern.count, 0, pattern.rest ? **parameters : NULL, kinds};
}

Data variant_given(Compiler *compiler, const Variant *variant) {
    const Node *parameters = variant->routine->parameters.items;
    return fill_in(compiler, variant->pattern, &parameters);
}

Variant *variant_new(Compiler *compiler, Abstraction *abstraction, uint32_t parameter_count) {
    Variant *variant = ARENA_NEW(compiler->arena, Variant);
    const char *name = abstraction->name ? abstraction->name->string : "action";
    *variant = (Variant){abstraction, residual_routine(compiler->code, name, parameter_count),

                         .generation = abstraction->generation};
    variant->routine->span = abstraction->span;
    VECTOR_PUSH(compiler->arena, &compiler->unwritten, variant);
    return variant;
}

static bool can_afford(Compiler *compiler, const Abstraction *abstraction, const Matcher *matcher,
                       uint32_t nesting) {
    if (!nesting)
        return true;
    if (abstraction->size > compiler->variant_budget ||
        (!matcher->generation && abstraction->general_variants >= MOST_TUPLE_VARIANTS))
        return false;
    compiler->variant_budget -= abstraction->size;
    return true;
}

// NULL if it would be one too many.
static const Variant *variant_matching(Matcher *matcher, Abstraction *abstraction, Data given,
                                       uint32_t nesting) {
    Compiler *compiler = matcher->compiler;
    Data pattern = pattern_of(matcher, given, nesting);
    FOR_EACH (variant, &abstraction->variants)
        if (are_same_patterns((*variant)->pattern, pattern))
            return *variant;
    if (!can_afford(compiler, abstraction, matcher, nesting))
        return NULL;
    Variant *variant = variant_new(compiler, abstraction, matcher->arguments.count + (given.rest != NULL));
    variant->pattern = pattern;
    variant->generation =
        variant->generation > matcher->generation ? variant->generation : matcher->generation;
    abstraction->general_variants += !matcher->generation;
    VECTOR_PUSH(compiler->arena, &abstraction->variants, variant);
    return variant;
}

const Variant *variant_for(Compiler *compiler, Abstraction *abstraction, Data given, DatumVector *arguments) {
    Matcher matcher = {compiler, .callee = abstraction->size <= LARGEST_SPECIALISED ? abstraction : NULL};
    const Variant *variant = variant_matching(&matcher, abstraction, given, MOST_NESTING);
    for (uint32_t nesting = MOST_NESTING; !variant; nesting--) {
        matcher = (Matcher){.compiler = compiler};
        variant = variant_matching(&matcher, abstraction, given, nesting);
    }
    *arguments = matcher.arguments;
    return variant;
}
