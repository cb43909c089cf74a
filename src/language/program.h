// One program on its way through the stages.
#pragma once

#include "language/definition.h"
#include "language/pipeline.h"
#include "vm/vm.h"

// A program, and what has been made of it so far.
typedef struct Program {
    Context *context;
    const Source *source;
    const Language *language; // it changes if the semantics translates to another
    Term *tree;
    bool is_translated; // from another language, whose statics it has passed
    bool is_analysed;
    Analysis *analysis;
    uint32_t links_done;     // of the semantics' chain
    const MelaProgram *mela; // if the program is itself MELA
    RogerProgram *roger;
    IrProgram *optimised;
    Bytecode *bytecode;
    Buffer c;
} Program;

// All that return a bool are false after an error. Each goes on from where the program is.

// Chooses the language and reads the file.
bool program_open(Program *program, Context *context, const LanguageChoice *choice, const char *path);
// Runs the stages up to the goal, once `context`, `language` and `source` or `tree` are set.
bool program_advance(Program *program, Stage goal);
// Joins the prelude to the tree, and desugars both: what the statics are given.
bool program_desugar(Program *program);
// Runs the semantics' translations up to the given link, which is not run.
bool program_translate(Program *program, const ChainLink *until);
// Makes it what the link that runs it is given, through any other languages. NULL after an error.
const ChainLink *program_reach_last_link(Program *program);
// The same, if that link has constructs.
bool program_reach_constructs(Program *program, AsdfProgram *constructs);
// The MELA that the program is, or that its language's semantics ends in.
const MelaProgram *program_mela(Program *program);
// The language's semantics, which must be one MELA module, as an interpreter: see mela/lower.h. NULL after an
// error.
RogerProgram *program_interpreter(Context *context, const Language *language);
// False if the program could not be made ready. Warnings and faults go to `options->errors`. Native code
// takes this process's place.
bool program_run(Program *program, EngineKind engine, const RuntimeOptions *options, int *status);
void program_build(const Program *program, const char *output);
