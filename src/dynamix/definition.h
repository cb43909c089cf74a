// A Dynamix definition in memory. read.c builds it from text, bind.c settles what each name means, check.c
// looks for faults in it, and evaluate.c applies it to a program.
#pragma once

#include "dynamix/dynamix.h"
#include "term/pattern.h"

// What `&P` and `$ret` are short for.
#define LINK_LABEL "LinkLabel"
#define CONTINUATION_LABEL "ContLabel"

// Faults that both the checker and a compilation find.
#define NO_EVAL "there is no rule `eval`, which is where compilation starts"
#define NO_FINAL_JUMP "this block has no final jump; end it with `jump`, `jumpz`, `callC` or `callCF`"
#define NO_LAST_JUMP "the program's last block has no final jump; end this rule with `exit(int(0))`"
#define BINDS_RUN_TIME "`=` binds a compile-time value, but this is known only at run time; write `%s <- ...`"

typedef struct Expression Expression;
typedef struct Builtin Builtin;

// A variable as it is written. Each application of a rule has one array of slots for all of its variables,
// those of its quoted blocks included.
typedef struct Name {
    const Symbol *symbol;
    uint32_t splices; // the number of `~` before it
    uint32_t slot;
    Span span;
} Name;

typedef enum StatementKind {
    STATEMENT_EXPRESSION, // e, or return(e)
    STATEMENT_DECLARE,    // !v
    STATEMENT_BLOCK,      // v = < ... >
    STATEMENT_BIND,       // v = e
    STATEMENT_INTRODUCE,  // v <- e, where v is new
    STATEMENT_ASSIGN,     // v <- e
} StatementKind;

typedef struct Statement {
    StatementKind kind;
    bool returns;
    Name name;
    Expression *expression;
} Statement;

typedef VECTOR(Statement) Body;
typedef VECTOR(Expression *) Expressions;
typedef VECTOR(Pattern *) Patterns;

typedef enum ExpressionKind {
    EXPRESSION_CONSTANT,    // constant
    EXPRESSION_VARIABLE,    // name
    EXPRESSION_CONSTRUCTOR, // name(operands)
    EXPRESSION_TUPLE,       // (operands)
    EXPRESSION_LIST,        // [operands | head], where head is the tail and may be NULL
    EXPRESSION_PLACE,       // operands[0] @ operands[1]
    EXPRESSION_ADD,
    EXPRESSION_SUBTRACT,
    EXPRESSION_MULTIPLY,
    EXPRESSION_BLOCK, // < body >
    EXPRESSION_RULE,  // name[operands]: `callee`, or else the rule parameter `name`
    EXPRESSION_CALL,  // head(operands), where head is an EXPRESSION_RULE
} ExpressionKind;

struct Expression {
    ExpressionKind kind;
    Span span;
    Name name;
    Expressions operands;
    union {
        Term *constant;
        Expression *head;
        const struct Callee *callee;
        Body body;
    };
};

// name[parameters](matchers); continuation(result) = body
typedef struct Rule {
    const Module *module;
    Name name;
    Span head;
    uint32_t parameter_count;
    VECTOR(Name) variables; // the parameters, then what the matchers bind
    Patterns matchers;
    Name continuation; // without a symbol if the rule has none
    Expression *result;
    Body body;
    uint32_t slot_count;
    IndexVector assigned; // those of `variables` that the body assigns to
} Rule;

typedef VECTOR(Rule *) Rules;

// What a name in a call stands for: a primitive, or rules to try in order.
typedef struct Callee {
    const Symbol *name;
    const Builtin *builtin;
    Rules rules;
    uint32_t most_slots;
} Callee;

struct Dynamix {
    Span header;       // of the first module
    Rules rules;       // all, those of the first module first
    const char *root;  // the folder of the language's own modules
    Map callees;       // by name; rules only
    Map namespaces;    // those whose declarations have slots; all of them, if this is empty
    int64_t init_size; // the largest that a signature asks for
};

static inline bool dynamix_owns(const Dynamix *dynamix, const Rule *rule) {
    return !strcmp(rule->module->root, dynamix->root);
}

// Adds the module's signature to `dynamix`, its imports to `set` and its rules to `rules`.
void dynamix_read_module(ModuleSet *set, Module *module, Arena *arena, Dynamix *dynamix, Rules *rules);

// Gives every variable a slot and every call a callee, and reports the names that mean nothing.
void dynamix_bind(Context *context, Arena *arena, const Dynamix *dynamix, const Rules *rules);

// Why the callee cannot be applied to so many rule parameters and arguments, or NULL if it can.
const char *dynamix_arity_problem(Arena *arena, const Callee *callee, uint32_t parameters,
                                  uint32_t arguments);
