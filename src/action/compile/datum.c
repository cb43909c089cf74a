// Data as far as the compiler knows them, and tests of their kinds.
#include <errno.h>
#include <stdlib.h>

#include "action/compile/compiler.h"

static Datum *new_datum(Compiler *compiler, Shape shape, uint32_t kind, Node node) {
    Datum *datum = ARENA_NEW(compiler->arena, Datum);
    *datum = (Datum){.shape = shape, .kind = kind, .kinds = kind_set_of(kind), .node = node};
    return datum;
}

const Datum *datum_dynamic(Compiler *compiler, Node variable, KindSet kinds) {
    Datum *datum = new_datum(compiler, SHAPE_DYNAMIC, 0, variable);
    datum->kinds = kind_set_intersection(kinds, compiler->every_kind);
    return datum;
}

const Datum *datum_computed(Compiler *compiler, Node value, KindSet kinds) {
    return datum_dynamic(compiler, residual_hold(compiler->code, value), kinds);
}

const Datum *datum_integer(Compiler *compiler, int64_t value) {
    Residual *code = compiler->code;
    return new_datum(compiler, SHAPE_LITERAL, DATUM_INTEGER, LEAF(INTEGER, value));
}

static const Datum *numeral(Compiler *compiler, const Symbol *text) {
    Residual *code = compiler->code;
    errno = 0;
    int64_t value = strtoll(text->string, NULL, 10);
    if (!errno && value >= ROGER_SMALLEST_INTEGER && value <= ROGER_LARGEST_INTEGER)
        return datum_integer(compiler, value);
    Node big = CALL_PRIMITIVE(string_to_number, residual_string(code, ROGER_STRING, text), LEAF(INTEGER, 10));
    return datum_computed(compiler, big, kind_set_of(DATUM_INTEGER));
}

const Datum *datum_literal(Compiler *compiler, DatumKind kind, const Symbol *text) {
    if (kind == DATUM_INTEGER)
        return numeral(compiler, text);
    Datum *datum = new_datum(compiler, SHAPE_LITERAL, kind, NULL);
    datum->symbol = text;
    return datum;
}

const Datum *datum_boolean(Compiler *compiler, bool value) {
    return datum_built(compiler, value ? DATUM_TRUE : DATUM_FALSE, NULL, (Data){0});
}

const Datum *datum_test(Compiler *compiler, Node condition) {
    Node variable =
        condition->operation == ROGER_REGISTER ? condition : residual_hold(compiler->code, condition);
    Datum *datum = new_datum(compiler, SHAPE_TEST, DATUM_TRUE, variable);
    datum->kinds = kind_set_union(datum->kinds, kind_set_of(DATUM_FALSE));
    return datum;
}

const Datum *datum_built(Compiler *compiler, uint32_t kind, const FlatKey *flat, Data fields) {
    Datum *datum = new_datum(compiler, SHAPE_BUILT, kind, NULL);
    datum->fields = fields;
    datum->flat = flat;
    return datum;
}

const Datum *datum_of_abstraction(Compiler *compiler, Abstraction *abstraction) {
    Datum *datum = new_datum(compiler, SHAPE_ABSTRACTION, DATUM_ACTION, NULL);
    datum->abstraction = abstraction;
    return datum;
}

const Datum *datum_of_bindings(Compiler *compiler, const Bindings *bindings) {
    Datum *datum = new_datum(compiler, SHAPE_BINDINGS, DATUM_BINDINGS, NULL);
    datum->bindings = bindings;
    return datum;
}

// Goes to `target` if the value has one of the kinds. Numbers and strings share a test, which the optimiser
// makes one.
static void leave_if_among(Compiler *compiler, Node value, KindSet kinds, Block *target) {
    Residual *code = compiler->code;
    Node test = NULL;
    for (uint32_t kind = 0; kind < compiler->signature->constructors.count; kind++) {
        if (kind_set_has(kinds, kind)) {
            Node own = represent_has_kind(compiler, value, kind);
            test = test ? NODE(OR, test, own) : own;
        }
        if (!test || kind < DATUM_STRING)
            continue;
        Block *other = residual_branch(code, test);
        residual_jump(code, target);
        residual_enter(code, other);
        test = NULL;
    }
}

const Datum *datum_narrow(Compiler *compiler, const Datum *datum, KindSet kinds, Block *otherwise) {
    Residual *code = compiler->code;
    KindSet wanted = kind_set_intersection(datum->kinds, kinds);
    KindSet unwanted = kind_set_difference(datum->kinds, kinds);
    if (kind_set_is_empty(unwanted))
        return datum;
    if (kind_set_is_empty(wanted)) {
        residual_jump(code, otherwise);
        return compiler->nothing;
    }
    if (datum->shape == SHAPE_TEST) {
        bool is_true = kind_set_has(wanted, DATUM_TRUE);
        residual_require(code, NODE(EQUAL, datum->node, LEAF(INTEGER, is_true)), otherwise);
        return datum_boolean(compiler, is_true);
    }
    // Tagged data have many tags, so they are told by what they are not.
    if (kind_set_has(wanted, DATUM_TAGGED)) {
        leave_if_among(compiler, datum->node, unwanted, otherwise);
    } else {
        Block *found = residual_block(code);
        leave_if_among(compiler, datum->node, wanted, found);
        residual_jump(code, otherwise);
        residual_enter(code, found);
    }
    return datum_dynamic(compiler, datum->node, wanted);
}

const Datum *datum_require(Compiler *compiler, const Datum *datum, KindSet kinds) {
    if (kind_set_within(datum->kinds, kinds))
        return datum;
    return datum_narrow(compiler, datum, kinds, join_undefined(compiler, compiler->undefined));
}

const Datum *datum_require_kind(Compiler *compiler, const Datum *datum, uint32_t kind) {
    return datum_require(compiler, datum, kind_set_of(kind));
}

void datum_require_true(Compiler *compiler, const Datum *datum, Block *otherwise) {
    if (datum->shape == SHAPE_TEST)
        residual_require(compiler->code, datum->node, otherwise);
    else
        datum_narrow(compiler, datum, kind_set_of(DATUM_TRUE), otherwise);
}
