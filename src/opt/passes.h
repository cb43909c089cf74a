// The optimiser's passes, one a file; optimise.c has their order. A pass may leave replaced operands and
// unreachable blocks behind: simplify_program clears them up, and is what every pass expects before it.
#pragma once

#include "opt/ir.h"

IrProgram *lower(Context *context, Arena *arena, const RogerProgram *roger);

// Local rewriting to a fixed point, for each function that has changed.
void simplify_program(IrProgram *program);
void simplify_function(IrProgram *program, Function *function);
// Parts of that.
void simplify_instructions(IrProgram *program, Function *function);
void simplify_branches(IrProgram *program, Function *function);
void remove_dead_instructions(IrProgram *program, Function *function);

// Finds the kinds and constants of values, the shapes of objects and the targets of calls, and uses them.
void analyse_flow(IrProgram *program);
// Removes the functions, parameters, results, fields and globals that nothing needs.
void remove_dead_code(IrProgram *program);
// Gives call and return to the functions whose continuations are used once, last in first out.
void make_functions_direct(IrProgram *program);
// Keeps the fields of an object in variables for as long as nothing else can see it.
void dissolve_objects(IrProgram *program);
// Makes an object after a phi, where each predecessor made one for it.
void join_objects(IrProgram *program);
// Replaces each FOLLOW, by a global if it can, and otherwise by its steps.
void resolve_paths(IrProgram *program);
// Turns the fields of a frame that is made once into globals, and globals of one function into variables.
void make_globals(IrProgram *program);
void localise_globals(IrProgram *program);
// Passes the fields of a frame in its place: when it is made for the call, or when it is only read.
void unpack_fresh_arguments(IrProgram *program);
bool unpack_read_arguments(IrProgram *program); // true if it did
void inline_calls(IrProgram *program);

// For the back ends.
void unbox_floats(IrProgram *program);
void lay_out_objects(IrProgram *program);
void make_continuations_closures(IrProgram *program);
void find_effects(IrProgram *program);
// For the VM only: a C compiler knows better what its registers can hold.
void hoist_invariants(IrProgram *program, Function *function);

// Reports a fault of the optimiser's own and abandons the work, unless the program is well formed.
void verify_program(IrProgram *program, const char *after_pass);
