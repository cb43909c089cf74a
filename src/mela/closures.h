// The lambdas of a program, and the variables that each takes from around it: its global variables.
#pragma once

#include "mela/tree.h"

typedef struct Lambda Lambda;
typedef VECTOR(Lambda *) Lambdas;

// One lambda, or all those of a letrec, whose own variables are not among its globals.
typedef struct Closure {
    struct Closure *outer; // the one that it is in, if any
    Lambdas lambdas;
    MelaVariables globals; // in order of first use
    Map global_indices;    // by a variable's number
    MelaDomain *state;     // for the transformation: the product of the globals
} Closure;

struct Lambda {
    const MelaExpression *expression;
    Closure *closure;
    uint32_t index; // among the lambdas of its function space
    // For the transformation: the domain that stands for it, and the variable of that domain in its body.
    MelaDomain *record;
    MelaVariable *self;
};

typedef struct Closures {
    Lambdas *lambdas; // by the number of a function space, in the order of the text
    Map by_origin;    // a Lambda by its expression, and by its variable if a letrec binds it
} Closures;

Closures mela_find_closures(Context *context, const MelaProgram *program);
