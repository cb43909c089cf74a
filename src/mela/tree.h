// What the stages that make or print MELA trees share.
#pragma once

#include "mela/mela.h"

// From the loosest to the tightest.
typedef enum MelaNotation {
    NOTATION_STRUCTURE, // `if` and the three kinds of `let`
    NOTATION_DISJUNCTION,
    NOTATION_CONJUNCTION,
    NOTATION_NEGATION,
    NOTATION_COMPARISON,
    NOTATION_CONSTRUCTION, // the only one that groups to the right
    NOTATION_SUM,
    NOTATION_TERM,
    NOTATION_PREFIX,
    NOTATION_CALLED,
} MelaNotation;

typedef struct MelaOperationInfo {
    const char *spelling;
    const char *parameters;
    MelaNotation notation;
    char result;
} MelaOperationInfo;

enum {
    MELA_OPERATION_COUNT = 0
#define OPERATION(...) +1 // NOLINT(bugprone-macro-parentheses)
#include "mela/operations.def"
#undef OPERATION
};

extern const MelaOperationInfo MELA_OPERATIONS[MELA_OPERATION_COUNT];

#define MELA_FUNCTION_SHOWN "<function>"

// With just the primitive domains.
MelaProgram *mela_new_program(Context *context);
MelaDomain *mela_add_domain(Arena *arena, MelaProgram *program, MelaDomainKind kind, const Symbol *name,
                            Span span);
MelaFunction *mela_add_function(Arena *arena, MelaProgram *program, const Symbol *name, Span span);
MelaVariable *mela_add_variable(Arena *arena, MelaFunction *function, const Symbol *name, MelaDomain *domain,
                                Span span);

MelaExpression *mela_expression(Arena *arena, MelaForm form, MelaDomain *domain, Span span);
// With one operand, and its span.
MelaExpression *mela_around(Arena *arena, MelaForm form, MelaDomain *domain, MelaExpression *operand);
MelaExpression *mela_use(Arena *arena, MelaVariable *variable, Span span);
// The value itself if it has the domain already.
MelaExpression *mela_inject(Arena *arena, MelaExpression *value, MelaDomain *domain);

// What stands after the `=` of its definition, on one line. Not for a primitive domain.
void mela_print_definition(Buffer *out, const MelaDomain *domain);

// The names of one kind that are taken. A zeroed one is empty.
typedef struct NameSupply {
    Map tries; // by symbol: how many numbers have been tried after it
} NameSupply;

// False if it was taken already.
bool name_supply_take(Arena *arena, NameSupply *supply, const Symbol *name);
// Takes the name that is wanted, or failing that the same with `_` and a number.
const Symbol *name_supply_fresh(Context *context, NameSupply *supply, const char *wanted);
