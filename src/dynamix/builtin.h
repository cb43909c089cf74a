// Dynamix's primitives: those that generate code (machine.c) and those that compute at compile time
// (static.c).
#pragma once

#include "dynamix/compiler.h"

// One application of a primitive. Its arguments have the kinds that the primitive asks for.
typedef struct Use {
    Compiler *compiler;
    const Builtin *builtin;
    const Expression *call;
    Term **arguments;
    uint32_t count;
} Use;

// In `parameters` any other letter is a run-time operand, as in operations.def, and `*` repeats the kind
// before it.
enum {
    WANTS_ANYTHING = '?',
    WANTS_INTEGER = '#',
    WANTS_STRING = '"',
    WANTS_TAG = 'T',  // a compile-time string too
    WANTS_BYTE = 'N', // a compile-time integer too
    WANTS_LIST = '[',
    WANTS_PATH = '/', // a list of link labels and indices, or one index
    WANTS_LINK = '&',
    WANTS_CONTINUATION = '$',
    // These say more to the checker than to builtin_accept: the primitive has its own words for a mismatch.
    WANTS_LITERAL = '=', // an integer or a string
    WANTS_NAME = '@',
    WANTS_SEQUENCE = '~', // a list, a tuple or a string
};

typedef enum Gives {
    GIVES_CODE, // what `operation` does
    GIVES_INTEGER,
    GIVES_STRING,
    GIVES_LIST,
    GIVES_NOTHING,
    GIVES_ARGUMENT,
    GIVES_UP, // the compilation ends
} Gives;

struct Builtin {
    const char *name;
    const char *parameters;
    Term *(*apply)(const Use *use);
    RogerOperation operation; // the last that it adds
    int64_t immediate;
    Gives gives;
};

// Each ends with an entry that has no name.
extern const Builtin BUILTINS_MACHINE[];
extern const Builtin BUILTINS_STATIC[];

// NULL when there is none.
const Builtin *builtin_find(Arena *arena, const char *name);
void builtin_suggest(Suggestion *suggestion);
// The least number of arguments.
uint32_t builtin_arity(const Builtin *builtin, bool *or_more);

// Checks the argument at `index`, straight after it is evaluated, and returns what the primitive gets.
Term *builtin_accept(const Use *use, uint32_t index, Term *value);
// `value` if it is a run-time value. No value will do in dead code.
Term *builtin_need_operand(Compiler *compiler, Span span, Term *value);
// The name in `&name` or `$name`, or NULL if the value is not such a label.
const Symbol *builtin_label_name(const Term *value, const Symbol *constructor);

static inline Span builtin_argument_span(const Use *use, uint32_t index) {
    return use->call->operands.items[index]->span;
}

// What applies the entries of Roger's own tables.
Term *machine_apply_operation(const Use *use);
// One that does not fit is the program's fault, at `place`.
const RogerNode *machine_integer(Compiler *compiler, const Term *place, int64_t integer);
Term *machine_string(Compiler *compiler, const Symbol *string);
// A list of integers. A byte that is not part of a UTF-8 sequence stands for itself.
Term *static_utf16_units(Compiler *compiler, const Symbol *string);
