// The call graph, as it stands now.
#pragma once

#include "opt/ir.h"

typedef struct CallGraph {
    InstructionVector *calls_of; // by function index: the calls that name it
    bool *recursive;             // by function index, through calls that name their callee
    VECTOR(Function *) callees_first;
    InstructionVector unknown_calls; // that name no callee
} CallGraph;

CallGraph call_graph(IrProgram *program, Arena *arena);

// Whether every call of the function is in `calls_of`, so that its parameters may change.
static inline bool function_has_known_callers(const Function *function) {
    return function->index && function->blocks.count && !function->address_taken;
}
