// The checker of functions turns phrases into the typed tree. The domain that is expected of a phrase goes
// down into its branches, and each of those is injected on its own.
#pragma once

#include "mela/loader.h"

#define MELA_TAKE_APART "; take it apart with letcase"

// What a variable hides while it is in scope.
typedef struct Shadow {
    MelaVariable *variable;
    MelaVariable *hidden;
} Shadow;

typedef struct Checker {
    Loader *loader;
    Arena *arena;
    Map functions; // by name
    MelaFunction *function;
    Map visible; // variables by name
    VECTOR(Shadow) scope;
} Checker;

// check_expression.c
// The result has the domain that is expected, which may be NULL for any. After an error it is of no use but
// for its domain.
MelaExpression *mela_check(Checker *checker, const Phrase *phrase, MelaDomain *expected);
// Injects the value, or reports that it cannot be.
MelaExpression *mela_convert(Checker *checker, MelaExpression *value, MelaDomain *expected);
// Stands for a phrase that has been refused. Its operands from `first` on are checked for errors of their
// own.
MelaExpression *mela_give_up(Checker *checker, const Phrase *phrase, uint32_t first, MelaDomain *domain);

// check_calls.c
MelaExpression *mela_check_name(Checker *checker, const Phrase *phrase, MelaDomain *expected);
MelaExpression *mela_check_call(Checker *checker, const Phrase *phrase);
// The operand's domain, if it is of a kind that the letter stands for: `f` a function space, `t` a product,
// or one of operations.def that leaves a choice. Otherwise an error, and the unknown domain.
MelaDomain *mela_check_kind(Checker *checker, const MelaExpression *operand, char letter);
// The operands are those of the phrase from `first` on.
MelaExpression *mela_check_operation(Checker *checker, const Phrase *phrase, MelaOperation operation,
                                     uint32_t first);
// A lambda that passes its parameters on to `call`, a MELA_CALL or MELA_APPLY that lacks them.
MelaExpression *mela_lambda_around(Checker *checker, MelaDomain *space, MelaExpression *call);

// check_functions.c
MelaVariables mela_declare(Checker *checker, const Declarations *declarations);
void mela_enter(Checker *checker, MelaVariable *variable);
void mela_leave(Checker *checker, uint32_t count);
// Checks the phrase with the variables in scope.
MelaExpression *mela_check_under(Checker *checker, const MelaVariables *variables, const Phrase *phrase,
                                 MelaDomain *expected);

static inline MelaDomain *mela_primitive(const Checker *checker, MelaDomainKind kind) {
    return checker->loader->program->domains.items[kind];
}

static inline bool mela_is_unknown(const Checker *checker, const MelaDomain *domain) {
    return domain == checker->loader->unknown;
}

static inline bool mela_agree(const Checker *checker, const MelaDomain *a, const MelaDomain *b) {
    return a == b || mela_is_unknown(checker, a) || mela_is_unknown(checker, b);
}
