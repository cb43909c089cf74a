// Loading takes three steps. All modules are read, for their domains and the headings of their functions.
// The domains are checked. Then each function's body is read again and checked: only the domains can say
// which of two nested letcases a case belongs to.
#pragma once

#include "mela/tree.h"

typedef struct Name {
    const Symbol *symbol;
    Span span;
} Name;

// `D: v`
typedef struct Declaration {
    Name domain;
    Name variable;
} Declaration;

typedef VECTOR(Declaration) Declarations;

typedef enum PhraseKind {
    PHRASE_NUMBER,     // its text
    PHRASE_STRING,     // `name` is the contents
    PHRASE_NAME,       // `name`
    PHRASE_OPERATOR,   // `operation` of the operands
    PHRASE_PROJECTION, // `name -> operand`
    PHRASE_CALL,       // the first operand, of the others
    PHRASE_BRACKET,    // `[name| operands]`
    PHRASE_ERROR,      // `[name| Error operands]`
    PHRASE_LAMBDA,     // `[name| lambda (declarations) . operand]`
    PHRASE_IF,
    PHRASE_LET, // an operand for each declaration, and the body
    PHRASE_LETREC,
    PHRASE_LETCASE, // one declaration and its value, and then the cases
    PHRASE_CASE,    // `name => operand`
} PhraseKind;

// An expression as it is written.
typedef struct Phrase {
    PhraseKind kind;
    MelaOperation operation;
    Span span;
    Name name;
    Declarations declarations;
    VECTOR(struct Phrase *) operands;
} Phrase;

typedef struct DomainText {
    MelaDomain *domain;
    VECTOR(Name) mentions; // a domain for each part but a constant, and then a function space's result
} DomainText;

typedef struct FunctionText {
    Name name;
    Declarations parameters;
    Name result;
    Scanner body;
} FunctionText;

typedef struct Loader {
    Context *context;
    Arena *arena;
    Status blame;
    MelaProgram *program;
    VECTOR(DomainText) domain_texts;
    VECTOR(FunctionText) function_texts;
    Map domains; // by name
    Map parts;   // by a domain and the name of its constant, addend or projector: the index
    // Stands for a domain after an error about it, and agrees with every other.
    MelaDomain *unknown;
} Loader;

#define loader_error(loader, span, ...) report_error((loader)->context, (loader)->blame, span, __VA_ARGS__)

// A suggestion looks at every name, so a flood of errors gets none.
static inline bool loader_suggests(const Loader *loader) {
    enum { MOST_SUGGESTIONS = 200 };
    return loader->context->error_count < MOST_SUGGESTIONS;
}

// read_definitions.c
bool mela_read_module(Loader *loader, ModuleSet *set, Module *module);

// read_expression.c
// `what` says what the name is for. After an error the symbol is NULL.
Name mela_read_name(Scanner *scanner, const char *what);
Declarations mela_read_parameters(Scanner *scanner);
bool mela_sees_heading(const Scanner *scanner);
Phrase *mela_read_expression(const Loader *loader, Scanner *scanner);

// check_domains.c
void mela_check_domains(Loader *loader);
// NULL if there is none.
MelaDomain *mela_find_domain(const Loader *loader, const Symbol *name);
// Reports it, and gives the unknown domain, if there is none.
MelaDomain *mela_resolve_domain(Loader *loader, Name name);
// NULL if there is none.
const MelaPart *mela_find_part(const Loader *loader, const MelaDomain *domain, const Symbol *name);
// Reports that the domain has no such `what`, and suggests another.
void mela_report_no_part(Loader *loader, const MelaDomain *domain, Name name, const char *what);
void mela_report_twice(Loader *loader, Name name, Span first, const char *what);
// Its name and definition, in backquotes.
const char *mela_describe(const Loader *loader, const MelaDomain *domain);

// check_functions.c
void mela_check_functions(Loader *loader);
