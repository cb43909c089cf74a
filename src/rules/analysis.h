// What the static semantics found: a scope graph, where each name leads in it, and the types of terms.
// An occurrence is a term's index together with a name and a namespace, so `"x"@term` is one too.
#pragma once

#include "term/term.h"

typedef struct Analysis Analysis;
typedef struct Scope Scope;

typedef struct Declaration {
    uint32_t id; // dense
    const Symbol *namespace;
    Term *name;
    Term *data; // what the rules declared with it, such as its type; may be NULL
    Scope *scope;
} Declaration;

// From the scope where a name was looked up to its declaration.
typedef struct Resolution {
    const Declaration *declaration;
    const Symbol *const *labels; // of the edges followed
    uint32_t length;
} Resolution;

// The program as the statics elaborated it, or else as it was.
Term *analysis_program(const Analysis *analysis);
// False unless `name` is a reference or a declaration. A declaration resolves to itself by the empty path.
bool analysis_resolve(const Analysis *analysis, Arena *arena, const Term *name, const Symbol *namespace,
                      Resolution *resolution);
// The declaration of the first name that is looked up within `span`. NULL if it has none, or several;
// `reference` is NULL if there is no such name.
const Declaration *analysis_resolve_at(const Analysis *analysis, Span span, const Term **reference);
// A scope's declarations, in the order of their names in the source.
const Declaration *const *analysis_declarations(const Scope *scope, uint32_t *count);
// The scope that a term inside a type stands for, or NULL when it is something else.
Scope *analysis_as_scope(const Term *term);
// NULL when the term has none. Its children may be bound variables: see term_resolve.
Term *analysis_type_of(const Analysis *analysis, const Term *term);

// The scope graph as text.
void analysis_print(Context *context, Buffer *out, const Analysis *analysis);
