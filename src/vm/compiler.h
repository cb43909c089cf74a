// Shared by the parts of the bytecode compiler: compile.c lays out functions and blocks, select.c chooses the
// instructions for data, conditions.c those for tests, and assemble.c writes the words.
#pragma once

#include "vm/bytecode.h"
#include "vm/registers.h"

// A jump whose target has no position yet.
typedef struct Jump {
    uint32_t instruction;
    uint32_t operand;
    const void *target; // a Block, a Function, or the Instruction whose failure it reports
} Jump;

// What is still to be done to one register, in the middle of assemble_moves.
typedef struct Transfer {
    bool pending;
    Word source;
    uint32_t readers;
} Transfer;

typedef struct Compiler {
    IrProgram *program;
    Arena *arena;
    Arena *scratch;
    Bytecode *bytecode;
    VECTOR(Jump) jumps;
    Map positions;   // by target
    uint32_t latest; // the position of the instruction being written

    // For the function at hand.
    Registers registers;
    uint32_t spare_register;
    Transfer *transfers;
    const InstructionVector *roots;
    InstructionVector failures; // the checks that need code to report them
} Compiler;

static inline Word register_of(const Compiler *compiler, const Instruction *value) {
    return compiler->registers.of[value->id];
}

// In two words, for EMIT.
#define WIDE(value) (Word)(value), (Word)((Value)(value) >> 32)

// Starts an instruction; the other functions add to it.
#define EMIT(compiler, ...) \
    assemble_instruction(compiler, (Word[]){__VA_ARGS__}, sizeof((Word[]){__VA_ARGS__}) / sizeof(Word))
void assemble_instruction(Compiler *compiler, const Word *words, size_t count);
void assemble_word(Compiler *compiler, Word word);
void assemble_registers(Compiler *compiler, Instruction *const *values, uint32_t count);
void assemble_jump(Compiler *compiler, const void *target);
// A jump to code that reports the failure of this check.
void assemble_failure(Compiler *compiler, Instruction *check);
// Gives the whole instruction the origin and roots of `source`.
void assemble_site(Compiler *compiler, const Instruction *source);
void assemble_label(Compiler *compiler, const void *target);
void assemble_finish(Compiler *compiler);
// From a register or a constant.
void assemble_move(Compiler *compiler, Word to, const Instruction *value);

typedef struct Move {
    Word to;
    const Instruction *value;
} Move;

// As if all at once.
void assemble_moves(Compiler *compiler, const Move *moves, uint32_t count);

// Compiles an instruction that goes to no other block, and perhaps the next with it. Returns the one after.
Instruction *select_instruction(Compiler *compiler, Instruction *instruction);
void select_failure(Compiler *compiler, const Instruction *check);

// Each starts an instruction that lacks only its jump, which is taken when the outcome is as given.
void select_condition(Compiler *compiler, const Instruction *condition, bool outcome);
void select_kind_condition(Compiler *compiler, const Instruction *value, Kinds kinds, bool outcome);
