// MELA, the notation for denotational definitions: the tree of a checked program, and what makes one.
// Names are resolved, every expression has its domain, and every injection is a node. Domains are equal
// only when they are the same pointer. No node is shared. docs/mela.md describes the notation.
#pragma once

#include "base/module.h"
#include "term/term.h"

typedef struct MelaDomain MelaDomain;
typedef struct MelaExpression MelaExpression;
typedef struct MelaFunction MelaFunction;

typedef enum MelaDomainKind {
    MELA_INT, // of any size
    MELA_BOOL,
    MELA_IDE,
    MELA_ENUMERATION,
    MELA_UNION,
    MELA_PRODUCT,
    MELA_LIST,
    MELA_STORE, // finite maps from Int or Ide; semantic only
    MELA_FUNCTION_SPACE,
} MelaDomainKind;

// One piece of a domain's definition.
typedef struct MelaPart {
    const Symbol *name; // of a constant or projector
    MelaDomain *domain; // NULL for a constant
    Span span;
} MelaPart;

struct MelaDomain {
    MelaDomainKind kind;
    const Symbol *name;
    Span span;       // of the name; nowhere for a primitive domain
    uint32_t number; // its place among the program's domains
    bool is_syntactic;
    // The constants, addends (two or more, distinct, none a union), factors, parameters, or the one domain
    // of a list's elements or a store's keys.
    VECTOR(MelaPart) parts;
    MelaDomain *result;  // of a function space; a store's contents
    const Symbol *shown; // if not NULL, every value of the domain is printed as this text
};

typedef struct MelaVariable {
    const Symbol *name; // others of the same function may have it too
    MelaDomain *domain;
    Span span;
    uint32_t number; // among all that its function binds, lambdas included; the parameters come first
} MelaVariable;

typedef VECTOR(MelaVariable *) MelaVariables;
typedef VECTOR(MelaExpression *) MelaExpressions;

typedef enum MelaOperation {
#define OPERATION(identifier, ...) MELA_##identifier,
#include "mela/operations.def"
#undef OPERATION
} MelaOperation;

#define MELA_EMPTY_LIST "the list is empty"
#define MELA_NOT_STORED "the store holds nothing there"

// Operands are evaluated from left to right, except where it says otherwise.
typedef enum MelaForm {
    MELA_NUMBER,     // `number`
    MELA_TRUTH,      // `index` is 0 or 1
    MELA_IDENTIFIER, // `text`
    MELA_CONSTANT,   // the `index`th of its enumeration
    MELA_VARIABLE,   // `variable`
    MELA_OPERATION,  // `operation` of the operands
    MELA_TUPLE,      // an operand for each factor
    MELA_SEQUENCE,   // the list of the operands, which may be none; or the empty store
    MELA_PROJECTION, // the `index`th factor of the operand
    // The operand as a value of a union. Its domain is an addend, or a union whose addends all are.
    MELA_INJECTION,
    MELA_ERROR, // stops; the message is the operands, each an Ide or Int, one after another
    MELA_CALL,  // `function` of the operands
    MELA_IF,    // the condition, then one of two branches
    MELA_LET,   // an operand for each of `variables`, which only the last operand, the body, sees
    // The first operand is of a union. For the union's addend i, in the order of its definition, operand
    // i + 1 is the case, and sees the value as variable i, whose domain is the addend.
    MELA_LETCASE,

    // A first-order program has none of the rest.
    MELA_LAMBDA, // `variables` are the parameters, and the operand is the body
    MELA_APPLY,  // the first operand, of the others
    MELA_LETREC, // like MELA_LET, but all operands see the variables, and all but the body are lambdas
} MelaForm;

struct MelaExpression {
    MelaForm form;
    MelaDomain *domain;
    Span span;
    MelaExpressions operands;
    MelaVariables variables; // that it binds
    union {
        const Term *number; // see term/integer.h
        uint32_t index;
        const Symbol *text;
        MelaVariable *variable;
        MelaOperation operation;
        MelaFunction *function;
    };
};

struct MelaFunction {
    const Symbol *name;
    Span span;       // of the name
    uint32_t number; // its place among the program's functions
    MelaVariables parameters;
    MelaDomain *result;
    MelaExpression *body;
    uint32_t variable_count;
};

typedef struct MelaProgram {
    VECTOR(MelaDomain *) domains; // the three primitive ones come first, each at the index of its kind
    VECTOR(MelaFunction *) functions;
} MelaProgram;

// Reads and checks a file with all that it imports. NULL after errors, which have the status `blame`.
// Programs live in the context's arena.
const MelaProgram *mela_load(Context *context, const Source *source, const SearchPath *search_path,
                             Status blame);

// A new program that means the same and has no function space. What the original names keeps its name, except
// the function spaces, and its functions keep their numbers.
const MelaProgram *mela_defunctionalise(Context *context, const MelaProgram *program);

// As one module, which mela_load accepts.
void mela_print(Context *context, Buffer *out, const MelaProgram *program);

// NULL if there is none.
const MelaFunction *mela_find_function(const MelaProgram *program, const char *name);

// `main` if its one parameter is a tree of a syntactic domain, or else the first such function, or NULL.
const MelaFunction *mela_find_tree_function(const MelaProgram *program);

// Whether it is the library's stream, whose value has been written already and so is not printed.
static inline bool mela_is_output(const MelaDomain *domain) {
    return domain->kind == MELA_ENUMERATION && domain->parts.count == 1 &&
           symbol_is(domain->name, "Output") && symbol_is(domain->parts.items->name, "output");
}
