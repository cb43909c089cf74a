// The abstract syntax that a definition's syntactic domains describe, and how it meets a grammar's trees.
#pragma once

#include "mela/mela.h"
#include "term/signature.h"

typedef enum MelaReadingKind {
    READING_TUPLE,    // each child is a factor
    READING_CONSTANT, // `index` says which; of Bool, it is 0 or 1
    READING_TOKEN,    // by its text
    READING_WRAPPED,  // as its one child
    READING_CONS,
    READING_NIL,
} MelaReadingKind;

// One way for a node of a tree to be a value of a domain.
typedef struct MelaReading {
    MelaReadingKind kind;
    const Symbol *head;       // as term/encode.h has it
    const MelaDomain *addend; // the domain itself, unless that is a union
    uint32_t index;
} MelaReading;

typedef VECTOR(MelaReading) MelaReadings;

// In the order in which they are tried.
MelaReadings mela_readings(Context *context, const MelaDomain *domain);

// The function that gives a program its meaning: `main` if it takes one syntactic argument, or else the
// first that does. If there is none, the definition is blamed at `where`.
const MelaFunction *mela_semantic_entry(Context *context, const MelaProgram *program, Span where);

// Blames the definition for each kind of tree that the grammar can make and `entry` cannot take. With
// `warns`, also names the syntactic domains that the grammar never makes.
void mela_check_signature(Context *context, const MelaProgram *program, const MelaFunction *entry,
                          const Signature *grammar, bool warns);

// As in section 6.1 of the paper: non-terminals, terminals and classes.
void mela_print_signature(Context *context, Buffer *out, const MelaProgram *program);
