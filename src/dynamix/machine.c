// The primitives that generate code and are more than one entry of Roger's tables: constants, paths and
// sugar.
#include <ctype.h>

#include "dynamix/builtin.h"
#include "dynamix/paths.h"
#include "term/integer.h"

static const RogerNode *node(Compiler *compiler, RogerOperation operation, int64_t immediate,
                             const RogerNode *const *operands, uint32_t count) {
    return roger_node(compiler->code.program, operation, immediate, compiler->code.span, operands, count);
}

static const RogerNode *take(const Use *use, uint32_t index) {
    return code_take(&use->compiler->code, use->arguments[index]);
}

static Term *add(const Use *use, const RogerNode *result) {
    return code_add(&use->compiler->code, result);
}

static Term *add_if_admitted(const Use *use, const RogerNode *result) {
    const char *flaw = roger_admit(use->compiler->code.program, result);
    if (flaw)
        compiler_fail(use->compiler, use->call->span, "%s", flaw);
    return add(use, result);
}

static const RogerNode *tag_node(Compiler *compiler, const Term *name) {
    RogerProgram *program = compiler->code.program;
    return COMPILER_LEAF(compiler, ROGER_TAG, roger_name_index(program, &program->names, name->symbol));
}

Term *machine_apply_operation(const Use *use) {
    Compiler *compiler = use->compiler;
    RogerProgram *program = compiler->code.program;
    const RogerNode **operands = ARENA_ARRAY(compiler->arena, const RogerNode *, use->count);
    uint32_t count = 0;
    int64_t immediate = use->builtin->immediate;
    RogerImmediate takes = ROGER_OPERATIONS[use->builtin->operation].immediate;
    for (uint32_t i = 0; i < use->count; i++) {
        const Symbol *link = builtin_label_name(use->arguments[i], compiler->link_label);
        const Symbol *continuation = builtin_label_name(use->arguments[i], compiler->continuation_label);
        if (link)
            immediate = paths_link_index(compiler, builtin_argument_span(use, i), link);
        else if (continuation)
            immediate = roger_name_index(program, &program->continuations, continuation);
        else if (takes == IMMEDIATE_STRING || takes == IMMEDIATE_NAME)
            immediate =
                roger_name_index(program, takes == IMMEDIATE_NAME ? &program->names : &program->strings,
                                 use->arguments[i]->symbol);
        else if (use->arguments[i]->kind == TERM_STRING)
            operands[count++] = tag_node(compiler, use->arguments[i]);
        else if (use->arguments[i]->kind == TERM_INTEGER)
            operands[count++] = COMPILER_LEAF(compiler, ROGER_INTEGER, use->arguments[i]->integer);
        else
            operands[count++] = take(use, i);
    }
    return add_if_admitted(use, node(compiler, use->builtin->operation, immediate, operands, count));
}

// Constants

// False if the text is no decimal numeral. One that is too large gives a number that does not fit.
static bool read_numeral(const Symbol *text, int64_t *integer) {
    bool negative = text->string[0] == '-';
    uint32_t first = negative || text->string[0] == '+';
    *integer = 0;
    for (uint32_t i = first; i < text->length; i++) {
        if (!isdigit((unsigned char)text->string[i]))
            return false;
        int digit = text->string[i] - '0';
        if (__builtin_mul_overflow(*integer, 10, integer) ||
            __builtin_add_overflow(*integer, negative ? -digit : digit, integer))
            *integer = INT64_MAX;
    }
    return first < text->length;
}

const RogerNode *machine_integer(Compiler *compiler, const Term *place, int64_t integer) {
    if (integer < ROGER_SMALLEST_INTEGER || integer > ROGER_LARGEST_INTEGER)
        compiler_refuse(compiler, place, "this number does not fit: integers go from %lld to %lld",
                        (long long)ROGER_SMALLEST_INTEGER, (long long)ROGER_LARGEST_INTEGER);
    return COMPILER_LEAF(compiler, ROGER_INTEGER, integer);
}

static Term *apply_int(const Use *use) {
    const Term *value = use->arguments[0];
    int64_t integer = value->kind == TERM_BIG ? INT64_MAX : value->integer;
    if (!term_is_integer(value) && !(value->kind == TERM_STRING && read_numeral(value->symbol, &integer)))
        compiler_mismatch(use->compiler, builtin_argument_span(use, 0),
                          "a compile-time integer, or its digits in a string", value);
    return add(use, machine_integer(use->compiler, value, integer));
}

static Term *apply_char(const Use *use) {
    const Term *value = use->arguments[0];
    if (value->kind == TERM_INTEGER)
        return apply_int(use);
    const Term *units = value->kind == TERM_STRING ? static_utf16_units(use->compiler, value->symbol) : NULL;
    if (!units || units->kind != TERM_CONS || units->children[1]->kind != TERM_NIL)
        compiler_mismatch(use->compiler, builtin_argument_span(use, 0), "one character, or its code", value);
    return add(use, COMPILER_LEAF(use->compiler, ROGER_INTEGER, units->children[0]->integer));
}

Term *machine_string(Compiler *compiler, const Symbol *string) {
    RogerProgram *program = compiler->code.program;
    uint32_t index = roger_name_index(program, &program->strings, string);
    return code_add(&compiler->code, COMPILER_LEAF(compiler, ROGER_STRING, index));
}

static Term *apply_string(const Use *use) {
    return machine_string(use->compiler, use->arguments[0]->symbol);
}

// Paths

static Term *apply_get(const Use *use) {
    return add(use, paths_get(use->compiler, builtin_argument_span(use, 1), take(use, 0), use->arguments[1]));
}

static Term *apply_set(const Use *use) {
    const RogerNode *frame = take(use, 0);
    return add(
        use, paths_set(use->compiler, builtin_argument_span(use, 1), frame, use->arguments[1], take(use, 2)));
}

// Sugar

// A node of `first`, unless that is NULL, and the values in the last argument.
static Term *add_list(const Use *use, RogerOperation operation, const RogerNode *first) {
    Compiler *compiler = use->compiler;
    VECTOR(const RogerNode *) values = {0};
    if (first)
        VECTOR_PUSH(compiler->arena, &values, first);
    FOR_EACH_ELEMENT (cell, use->arguments[use->count - 1]) {
        Term *value =
            builtin_need_operand(compiler, builtin_argument_span(use, use->count - 1), cell->children[0]);
        VECTOR_PUSH(compiler->arena, &values, code_take(&compiler->code, value));
    }
    return add_if_admitted(use, node(compiler, operation, 0, values.items, values.count));
}

static Term *apply_new_record(const Use *use) {
    return add_list(use, ROGER_NEW_RECORD, NULL);
}

static Term *apply_record(const Use *use) {
    return add_list(use, ROGER_RECORD, tag_node(use->compiler, use->arguments[0]));
}

static Term *apply_current_continuation(const Use *use) {
    const RogerNode *control = COMPILER_LEAF(use->compiler, ROGER_CURRENT_CONTROL, 0);
    return add(use, COMPILER_NODE(use->compiler, ROGER_NEW_CONTINUATION, 0, control, take(use, 0)));
}

static Term *apply_call_control(const Use *use) {
    const RogerNode *control = take(use, 0);
    const RogerNode *continuation =
        COMPILER_NODE(use->compiler, ROGER_NEW_CONTINUATION, 0, control, take(use, 1));
    return add(use, COMPILER_NODE(use->compiler, ROGER_CALL, 0, continuation));
}

static Term *apply_return_control(const Use *use) {
    const RogerNode **operands = ARENA_ARRAY(use->compiler->arena, const RogerNode *, use->count);
    operands[0] = COMPILER_NODE(use->compiler, ROGER_GET_CONTINUATION, ROGER_RETURN, take(use, 0));
    for (uint32_t i = 1; i < use->count; i++)
        operands[i] = take(use, i);
    return add(use, node(use->compiler, ROGER_CALL, 0, operands, use->count));
}

const Builtin BUILTINS_MACHINE[] = {
    {"int", "=", .apply = apply_int, .operation = ROGER_INTEGER},
    {"char", "=", .apply = apply_char, .operation = ROGER_INTEGER},
    {"string", "\"", .apply = apply_string, .operation = ROGER_STRING},
    {"get", "f/", .apply = apply_get, .operation = ROGER_GET},
    {"set", "f/v", .apply = apply_set, .operation = ROGER_SET},
    {"new-record", "[", .apply = apply_new_record, .operation = ROGER_NEW_RECORD},
    {"record", "T[", .apply = apply_record, .operation = ROGER_RECORD},
    {"curC", "l", .apply = apply_current_continuation, .operation = ROGER_NEW_CONTINUATION},
    {"callCF", "Fl", .apply = apply_call_control, .operation = ROGER_CALL},
    {"returnCF", "Fv*", .apply = apply_return_control, .operation = ROGER_CALL},
    {"is-CF", "v", .apply = machine_apply_operation, .operation = ROGER_IS_CONTROL},
    {0},
};
