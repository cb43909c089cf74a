// A whole program's action, in the kernel of Action Notation. Actions and yielders are one kind of tree.
#pragma once

#include "action/data.h"
#include "runtime/primitive.h"

typedef enum ActionForm {
#define FORM(identifier, ...) ACTION_##identifier,
#include "action/forms.def"
#undef FORM
} ActionForm;

// Nodes do not change once they are made, and none has two parents.
typedef struct Action {
    ActionForm form;
    uint32_t count;   // of operands
    Span span;        // the piece of the program that it comes from
    uint32_t size;    // in nodes
    bool applies;     // whether it has an APPLY
    bool reads_given; // false if the given data make no difference to it
    bool may_fail;    // false if it cannot fail, though an UNFOLD in it may if its UNFOLDING does
    const Symbol *symbol;
    union {
        uint32_t number;
        uint32_t kind;
        Primitive primitive;
        const DataSort *sort;
    };
    const struct Action *operands[];
} Action;

typedef struct ActionProgram {
    const DataSignature *signature;
    const Action *action; // performed with no data and no bindings
} ActionProgram;

// The caller fills in `symbol` and the union.
Action *action_new(Arena *arena, ActionForm form, Span span, const Action *const *operands, uint32_t count);

// What both ways to run an action say when it ends otherwise than normally. See `describe` for the first.
#define ACTION_UNCAUGHT "uncaught exception "
#define ACTION_UNDEFINED \
    "this is undefined: a name is not bound, or a value is not of the sort that is needed"
#define ACTION_FAILED "the program failed, with no alternative left to try"
