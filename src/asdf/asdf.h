// ASDF modules: constructs of abstract syntax, each with equations that give its action. They are translated
// to an SDF3 grammar and to `.rules`, which do the parsing and the rewriting.
#pragma once

#include "action/action.h"
#include "syntax/syntax.h"

#define ASDF_EXTENSION ".asdf"

typedef struct Asdf Asdf;

// Reads and checks the module in `source` with its imports. NULL after an error.
Asdf *asdf_load(Context *context, const Source *source, const SearchPath *search_path);

// What the modules are translated to. A message about either points into the modules.
const Source *asdf_grammar_source(const Asdf *asdf);
const Source *asdf_rules_source(const Asdf *asdf);

// A program as a tree of constructs, with the semantic function of its sort.
typedef struct AsdfProgram {
    const Asdf *asdf;
    Status blame; // for a fault in the tree
    Term *tree;
    const Symbol *function;
} AsdfProgram;

// False, with the reason reported, if the tree is not made of the modules' constructs.
bool asdf_admit(AsdfProgram *program, const Asdf *asdf, const Term *tree, Status blame);
// The action as the equations write it. NULL after an error.
Term *asdf_action_term(const AsdfProgram *program);
// The same in the kernel. NULL after an error.
const ActionProgram *asdf_action(const AsdfProgram *program);

// Each adds text that reads back: by the grammar, and as the right side of an equation.
void asdf_print_tree(Buffer *out, const AsdfProgram *program);
void asdf_print_action(Buffer *out, const Asdf *asdf, const Term *action);
