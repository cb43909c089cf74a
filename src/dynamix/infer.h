// Infers what rules give, by applying them to forms. Each call is worked out once for the forms of its rule
// parameters and arguments; recursive calls take their outcome from the round before, until none changes.
#pragma once

#include "dynamix/form.h"

// How the current block may stand after some code. No bit at all means that the code is never finished.
enum {
    ENDS_UNCHANGED = 1, // nothing was added to it
    ENDS_OPEN = 2,
    ENDS_IN_CONTROL = 4,
};

// What goes wrong whenever some code is compiled.
typedef struct Fault {
    Span span;
    const char *message;
    const struct Fault *cause; // if `span` is a call, the fault inside `callee`
    const Callee *callee;
} Fault;

// Where the cases of a call differ, rules that some program is seen to reach. Any may be NULL.
typedef struct Givers {
    const Rule *of_term;     // a compile-time value
    const Rule *of_computed; // a run-time expression
} Givers;

typedef struct Outcome {
    const Form *value;
    unsigned endings;
    bool may_match;
    const Fault *fault;
    Givers givers;
    const Rule *leaves_open; // likewise, one that ends with no control instruction
} Outcome;

// `rule` is a FORM_RULE of rules, not of a primitive, and `arguments` a tuple.
Outcome infer_call(Checker *checker, Span call, const Form *rule, const Form *arguments);
// Of the rule's body, with the slots of its parameters and matchers filled in. `is_alone` says that they
// stand for all that the rule can ever be given.
Outcome infer_rule(Checker *checker, const Rule *rule, const Form **slots, bool is_alone);
// Of the rule on whatever it may be given.
Outcome infer_rule_alone(Checker *checker, const Rule *rule);

// Warns if only some cases end in a control instruction, and returns whether none does.
bool infer_lacks_final_jump(Checker *checker, Span block, unsigned endings, const Rule *leaves_open);

enum { DEEPEST_FORM = 6 };
