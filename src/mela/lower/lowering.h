// What the files of the lowering share. Each MELA function becomes a routine of a residual program.
//
// A value is the same in every union, so an injection does nothing:
//   Int        an exact integer
//   Ide        a symbol
//   constant   a tag; so are true, false and each empty list
//   product    a record with its domain's tag. In an interpreter, a syntactic one ends with its node
//   list       records of a head and a tail
//   store      a record: see store.c
// In an interpreter, a value of a syntactic domain may also be a placeholder.
#pragma once

#include "mela/mela.h"
#include "roger/residual.h"

typedef struct Lowering Lowering;

// Writes the body of a routine that has been begun.
typedef void Writing(Lowering *lowering, const void *subject, const Node *parameters);

typedef struct Job {
    Routine *routine;
    Writing *write;
    const void *subject;
} Job;

struct Lowering {
    Residual *code;
    Context *context;
    Arena *arena;
    const MelaProgram *program;
    bool is_interpreter;
    Map routines; // by name
    VECTOR(Job) jobs;
    Map threaded; // by the number of a store's domain: see store.c

    // Of the function that is being written.
    Node *variables;
    VECTOR(const MelaVariable *) scope; // the innermost last
};

#define GLOBAL_PROGRAM "program" // the encoded tree; a node is an offset in it

// lower.c

// The one routine of this name, which is written later.
Routine *lower_routine(Lowering *lowering, const char *name, uint32_t parameter_count, Writing *write,
                       const void *subject);
// The same, named for what it does with a domain.
Routine *lower_routine_for(Lowering *lowering, const char *verb, const MelaDomain *domain,
                           uint32_t parameter_count, Writing *write);
Node lower_string(Residual *code, const char *text);
Node lower_global(Residual *code, const char *name);
// Goes on in a new block, to which jumps may come back.
Block *lower_begin_loop(Residual *code);

// domain.c

Node domain_constant(Lowering *lowering, const MelaDomain *domain, uint32_t index);
Node domain_empty_list(Lowering *lowering, const MelaDomain *domain);
Node domain_tag(Lowering *lowering, const MelaDomain *domain);
// Gives the addends of each union neighbouring tags, so that a letcase can become a table.
void domain_number_tags(Lowering *lowering);
bool domain_has_node(const Lowering *lowering, const MelaDomain *domain);
// Of a product or a list. `node` may be NULL.
Node domain_record(Lowering *lowering, const MelaDomain *domain, const Node *fields, Node node);
// The index after the last factor gives the node.
Node domain_field(Lowering *lowering, const MelaDomain *domain, Node record, uint32_t index);
Node domain_placeholder(Lowering *lowering, Node message, Node node);
// A value on its way out of the tree. It stops at a placeholder, unless that can wait for a letcase or
// projection.
Node domain_admit(Lowering *lowering, const MelaDomain *domain, Node value);
// A part of a product or list. It stops at a placeholder for the whole.
Node domain_take_part(Lowering *lowering, const MelaDomain *domain, Node record, uint32_t index);
// The indices of a union's addends. If they are many, the products come first, so that their tests are one
// switch.
IndexVector domain_test_order(Lowering *lowering, const MelaDomain *domain);
// Goes on if the union's value is of its addend `index`. Returns the block for those not yet tested.
Block *domain_select(Lowering *lowering, const MelaDomain *domain, Node value, uint32_t index, bool is_last);

// stop.c

// At the piece of the interpreted program that is nearest in scope, or else at the definition.
void stop_with(Lowering *lowering, Node message);
void stop_unless(Lowering *lowering, Node condition, const char *message);
void stop_at_node(Lowering *lowering, Node message, Node node);

// expression.c

Routine *lower_function(Lowering *lowering, const MelaFunction *function);

// operation.c

// Of an operation that evaluates all its operands. A test gives 0 or 1 here.
Node lower_operation(Lowering *lowering, const MelaExpression *operation, const Node *in);

// store.c

Node store_empty(Lowering *lowering, const MelaDomain *domain);
// Null if there is nothing under the key.
Node store_find(Lowering *lowering, const MelaDomain *domain, Node store, Node key);
Node store_update(Lowering *lowering, const MelaDomain *domain, Node store, Node key, Node value);

// threading.c

// Whether no store of the domain can be used again once any has been updated.
bool store_is_single_threaded(Context *context, Arena *arena, const MelaProgram *program,
                              const MelaDomain *store);

// show.c

// The string for an Int or an Ide.
Node show_text(Lowering *lowering, const MelaDomain *domain, Node value);
void show_value(Lowering *lowering, const MelaDomain *domain, Node value);

// decode.c

Node decode_program(Lowering *lowering, const MelaDomain *domain);
