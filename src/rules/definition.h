// A loaded `.rules` definition. The parser builds it, the checker numbers its variables and links its calls,
// and the solver runs it. A function is a relation with one output, and a call is a premise inside an
// expression, so that all of them are chosen, delayed and undone by the same code.
#pragma once

#include "rules/policy.h"
#include "rules/rules.h"
#include "rules/sorts/sort.h"
#include "term/pattern.h"

enum { MOST_POSITIONS = 10 };

typedef struct Builtin Builtin;
typedef struct Expression Expression;
typedef struct Premise Premise;
typedef struct Relation Relation;
typedef struct Rule Rule;
typedef VECTOR(Expression *) ExpressionVector;
typedef VECTOR(Premise *) PremiseVector;

typedef struct Namespace {
    const Symbol *name;
    const char *noun; // what messages call one of its names
    const Policy *policy;
    Span span;
} Namespace;

// `context name = initial`: a value that premises inherit without mentioning it.
typedef struct Parameter {
    const Symbol *name;
    Expression *initial;
    Span span;
} Parameter;

typedef enum ExpressionKind {
    EXPRESSION_CONSTANT,
    EXPRESSION_SHAPE, // the head of `term`, over `children`
    EXPRESSION_VARIABLE,
    EXPRESSION_PARAMETER,
    EXPRESSION_WILDCARD,
    EXPRESSION_CALL,
    EXPRESSION_BOTH, // `x@pattern` in an output: the children are the two sides
} ExpressionKind;

struct Expression {
    ExpressionKind kind;
    uint32_t slot; // of a variable
    Span span;
    union {
        Term *term;
        const Symbol *name; // of a variable
        const Parameter *parameter;
        Premise *call;
    };
    ExpressionVector children;
    const Syntax *quoted_in; // of a node that a quotation spells out
};

// The comments give a premise's inputs and, after the arrow, its outputs.
typedef enum PremiseKind {
    PREMISE_RELATION, // as its form says
    PREMISE_BUILTIN,  // arguments -> a result, unless it is a test
    PREMISE_UNIFY,    // a term -> that term
    PREMISE_FRESH,    // -> an unknown
    PREMISE_KNOWN,    // a term
    PREMISE_ATTACH,   // a type, a term
    PREMISE_NEW,      // perhaps a name -> a scope
    PREMISE_EDGE,     // source, target
    PREMISE_DECLARE,  // name, scope, perhaps data -> a declaration
    PREMISE_RESOLVE,  // name, scope -> data, a declaration
    PREMISE_MEMBERS,  // a scope -> its declarations
    PREMISE_ERROR,
    PREMISE_WARNING,
    PREMISE_NOT,
    PREMISE_FOR,  // the lists that it walks -> the lists that it collects
    PREMISE_WITH, // a parameter's value
    PREMISE_GROUP,
    // A list, cut in two at each place in turn until the body holds. The elements of its two iterators are
    // its first variables: the front in reverse, and the back. It is made of `[xs..., y]` and the premises
    // after.
    PREMISE_SPLIT,
} PremiseKind;

// `element in list`, in a `for`. It either walks a known list with a pattern, or collects a new one.
typedef struct Iterator {
    Expression *element;
    Expression *list;
    Pattern *pattern; // NULL when it collects
} Iterator;

typedef struct Message {
    ExpressionVector pieces;
    Expression *place; // may be NULL
} Message;

// Where the result of `lift` is to stand.
typedef struct Quoting {
    const Syntax *syntax;
    const Symbol *sort; // may be NULL
} Quoting;

struct Premise {
    PremiseKind kind;
    Span span;
    ExpressionVector inputs;
    ExpressionVector outputs;
    const Symbol *name; // of the function, label, namespace or parameter
    Span name_span;
    union {
        Relation *relation;
        const Builtin *builtin;
        const Namespace *namespace;
        const Parameter *parameter;
    };
    const Policy *policy;
    const Quoting *quoting; // of a call that fills a hole
    bool is_fixed;          // Denota wrote it: no function of the user's hides it, and no derivation shows it
    bool is_segment;        // a call of `++` that was written `[xs..., ...]`
    PremiseVector body;
    VECTOR(Iterator) iterators;
    const Message *otherwise;
    uint32_t first_slot; // the variables that it introduces
    uint32_t end_slot;
};

struct Rule {
    const Symbol *name; // NULL for a bare equation
    Span span;
    PremiseVector premises;
    Premise *conclusion;
    Pattern **patterns; // of the conclusion's inputs
    uint32_t slot_count;
    bool is_default;
    bool cannot_fail;
    const Symbol *key; // the constructor that it wants at its relation's key position, if any
};

// A token of a judgement's form, or one of its positions.
typedef struct FormPart {
    const Symbol *word; // the token, or the position's sort
    bool is_position;
    bool is_output;
    uint32_t index; // among the inputs, or among the outputs
    Span span;
    const TermSort *sort; // of a position, as it is written
} FormPart;

// The forms of all judgements, as a tree of their common beginnings.
typedef struct FormNode {
    const Symbol *word; // that leads here
    struct FormNode *sibling;
    struct FormNode *after_word;
    struct FormNode *after_position;
    Relation *complete; // whose form ends here
} FormNode;

struct Relation {
    const Symbol *name; // of a function or a built-in test
    Span span;
    VECTOR(FormPart) form; // empty for a function
    uint32_t input_count;
    uint32_t output_count;
    const FormPart *attached_type; // with `attached_to`, from the judgement's `attach` clause
    const FormPart *attached_to;
    VECTOR(Rule *) rules; // in the order in which they are tried
    uint32_t key_position;
    uint32_t subject_position; // the input that is most likely a piece of the program
};

typedef struct NameUse {
    const Symbol *name;
    Span span;
} NameUse;

struct RuleSet {
    Span span; // of the root module's header
    FormNode forms;
    VECTOR(Relation *) judgements;
    VECTOR(Relation *) functions;
    VECTOR(Rule *) rules; // in order of precedence
    VECTOR(Namespace *) namespaces;
    VECTOR(Parameter *) parameters;
    VECTOR(const Symbol *) labels;
    VECTOR(NameUse) label_uses;
    VECTOR(const Syntax *) grammars; // that it declares or quotes
    VECTOR(SortDeclaration) sorts;
    Relation *start;
    NameUse start_function; // its name, until the checker has found it
    Relation *show;
    uint32_t most_slots;
};

// Completes a parsed definition, and reports what is wrong with it.
void rules_check(Context *context, Arena *arena, RuleSet *set);

// Once its rules are checked.
void relation_choose_positions(Context *context, Arena *arena, Relation *relation);

// segments.c: takes the segments out of patterns, for the checker.
// Puts a variable in the place of each segment, and makes the premises from `first` on the body of its split.
void rules_split_segments(Context *context, Arena *arena, const ExpressionVector *patterns,
                          PremiseVector *premises, uint32_t first);
// The same for the outputs of the premise at `index`.
void rules_split_outputs(Context *context, Arena *arena, PremiseVector *premises, uint32_t index);

// visit.c. Either function may be NULL. A call's premise is visited too.
typedef struct Visitor {
    Context *context;
    void (*premise)(const struct Visitor *visitor, const Premise *premise);
    void (*expression)(const struct Visitor *visitor, const Expression *expression);
    void *data;
} Visitor;

void rules_visit_expression(const Visitor *visitor, const Expression *expression);
// With its messages and its body, but not the patterns of a `for`.
void rules_visit_premise(const Visitor *visitor, const Premise *premise);
// Its premises and its conclusion's outputs.
void rules_visit_rule(const Visitor *visitor, const Rule *rule);

// Each place in the premise's own text where a variable stands, in order.
ExpressionVector rules_variables_in(Context *context, Arena *arena, const Premise *premise);

// Whether it is a constant that must be built anew each time if its nodes are to have places.
static inline bool rules_may_make_node(const Expression *expression) {
    return expression->kind == EXPRESSION_CONSTANT &&
           (expression->term->kind == TERM_APPLICATION || expression->children.count);
}

static inline bool rules_is_shape(const Expression *term, TermKind kind) {
    return (term->kind == EXPRESSION_CONSTANT || term->kind == EXPRESSION_SHAPE) && term->term->kind == kind;
}

static inline bool rules_is_call_of(const Expression *expression, const char *name) {
    return expression->kind == EXPRESSION_CALL && symbol_is(expression->call->name, name);
}
