// One program on its way through the stages.
#pragma once

#include "language/definition.h"
#include "language/pipeline.h"
#include "vm/vm.h"

// A program, and what has been made of it so far.
typedef struct Program {
    Context *context;
    const Source *source;
    const Language *language;
    Term *tree;
    Analysis *analysis;
    RogerProgram *roger;
    IrProgram *optimised;
    Bytecode *bytecode;
    Buffer c;
} Program;

// Chooses the language and reads the file. False after an error.
bool program_open(Program *program, Context *context, const LanguageChoice *choice, const char *path);
// Runs the stages up to the goal, once `context`, `language` and `source` are set. A program that has
// reached Roger goes on from there. False after an error.
bool program_advance(Program *program, Stage goal);
