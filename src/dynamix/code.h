// Builds Roger blocks in order of evaluation.
//
// A run-time expression stays pending, as a tree, until something takes it as an operand. If an instruction
// is emitted first, or the value may be used more than once, every pending expression is put in a register,
// oldest first. So each is evaluated exactly once, left to right, and simple rules still give nested
// expressions.
#pragma once

#include "roger/roger.h"
#include "term/term.h"

#define NO_BLOCK UINT32_MAX

typedef enum OperandKind {
    OPERAND_CONSTANT, // node
    OPERAND_PENDING,  // node
    OPERAND_TAKEN,    // it was pending
    OPERAND_REGISTER, // index
    OPERAND_LABEL,    // name; index is NO_BLOCK until the block is used or begun
    OPERAND_CONTROL,  // curCF(), as evaluated in the block at index: free to repeat within that block
} OperandKind;

typedef struct Operand {
    Opaque opaque;
    OperandKind kind;
    uint32_t index;
    union {
        const RogerNode *node;
        const Symbol *name;
    };
} Operand;

// Where code is going.
typedef struct Cursor {
    uint32_t block;   // NO_BLOCK after a control instruction: what follows is dead, and is dropped
    uint32_t pending; // the first of the pending operands that belongs to this block
} Cursor;

typedef struct Code {
    Context *context;
    Arena *arena; // for all but the program
    RogerProgram *program;
    Span span; // for new nodes
    Cursor cursor;
    VECTOR(Cursor) set_aside;
    VECTOR(Operand *) pending;
} Code;

// Makes the program, and begins its first block.
void code_start(Code *code, Context *context, Arena *arena, Arena *program_arena);

static inline bool code_is_dead(const Code *code) {
    return code->cursor.block == NO_BLOCK;
}

// Whether the operation's value is never pending, so that `=` can name it.
static inline bool code_is_held(RogerOperation operation) {
    return (operation >= ROGER_INTEGER && operation <= ROGER_NULL) || operation == ROGER_CURRENT_CONTROL;
}

// NULL for a compile-time value.
Operand *code_operand(const Term *value);

// The value of a node that is an expression; any other node is emitted, and gives NULL.
Term *code_add(Code *code, const RogerNode *node);
// A node for the run-time value, to be an operand of the next node that is added.
const RogerNode *code_take(Code *code, Term *value);
// Makes any value safe to keep and to use many times.
Term *code_keep(Code *code, Term *value);
// Any value that is not wanted; it is still evaluated.
void code_discard(Code *code, Term *value);
// Any value as it is now: a later assignment to its register does not change the result.
Term *code_read(Code *code, Term *value);

Term *code_new_register(Code *code);
void code_assign(Code *code, const Term *target, Term *value);

Term *code_new_label(Code *code, const Symbol *name);
// Sets the current block aside and begins the label's, until code_resume.
void code_divert(Code *code, Term *label);
void code_resume(Code *code);
// Goes on at the label: the current block falls through to it.
void code_join(Code *code, Term *label);
