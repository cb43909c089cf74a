// A form stands for all the values that an expression may have. Where it cannot say exactly which, it stands
// for more, so that what is wrong with all of a form is wrong for certain. Equal forms are the same object.
#pragma once

#include "dynamix/checker.h"

// Sets of the sorts of value. The low bits are the kinds of term.
typedef unsigned Traits;

enum {
    MAY_BE_APPLICATION = 1 << TERM_APPLICATION,
    MAY_BE_TUPLE = 1 << TERM_TUPLE,
    MAY_BE_LIST = 1 << TERM_NIL | 1 << TERM_CONS,
    MAY_BE_INTEGER = 1 << TERM_INTEGER,
    MAY_BE_STRING = 1 << TERM_STRING,
    MAY_BE_TERM = (2 << TERM_OPAQUE) - 1,
    MAY_BE_HELD = 2 << TERM_OPAQUE,     // a register, a block or a run-time constant
    MAY_BE_COMPUTED = 4 << TERM_OPAQUE, // a run-time expression
    MAY_BE_MISSING = 8 << TERM_OPAQUE,  // no value
    MAY_BE_RUN_TIME = MAY_BE_HELD | MAY_BE_COMPUTED,
    MAY_BE_KEPT = MAY_BE_TERM | MAY_BE_HELD, // in a variable or inside a term
    MAY_BE_VALUE = MAY_BE_TERM | MAY_BE_RUN_TIME,
};

typedef enum FormKind {
    FORM_VAGUE, // anything with these traits; with none, the expression never gives a result
    FORM_SORT,  // the trees of a choice in the grammar
    FORM_LIST,  // any number of children[0]; `type` is not NULL if it comes from the grammar
    FORM_SHAPE, // one head over the children
    FORM_RULE,  // a rule parameter: `callee`, with the children as its own parameters
} FormKind;

typedef struct Form {
    FormKind kind;
    Traits traits;
    uint32_t count; // of children
    uint32_t depth;
    union {
        int64_t identity; // of an integer, its value
        const Symbol *symbol;
        const TreeType *type;
        const Callee *callee;
    };
    const struct Form *children[];
} Form;

typedef VECTOR(const Form *) Forms;

// The cases of a form that a matcher tells apart.
typedef struct Split {
    const Form *divided; // the sort or list, somewhere inside the form
    Forms parts;         // its alternatives
    Forms wholes;        // the form, with each of those in its place
} Split;

const Form *form_vague(Checker *checker, Traits traits);
// `symbol` is NULL where the kind has none.
const Form *form_shape(Checker *checker, TermKind kind, const Symbol *symbol, const Form *const *children,
                       uint32_t count);
const Form *form_rule(Checker *checker, const Callee *callee, const Form *const *parameters, uint32_t count);
const Form *form_of_term(Checker *checker, const Term *term);
const Form *form_of_type(Checker *checker, const TreeType *type);

const Form *form_join(Checker *checker, const Form *a, const Form *b);
// Forgets what lies deeper than `depth`, so that there are only so many forms.
const Form *form_prune(Checker *checker, const Form *form, uint32_t depth);
// Forgets all of a term but its sort, or a constructor without children.
const Form *form_blur(Checker *checker, const Form *form);

// Matches the children of `arguments`, and fills in the slots of the matchers' variables.
MatchResult form_match(Checker *checker, const Form *arguments, const Patterns *matchers, const Form **slots);
// False if no case is worth telling apart.
bool form_split(Checker *checker, const Form *arguments, const Patterns *matchers, Split *split);

// As a matcher, such as `Add(_, Number(_))`.
const char *form_show(Checker *checker, const Form *form);
// As what follows "this" in a message, such as "is a compile-time list".
const char *form_describe(Checker *checker, const Form *form);
