// Compiles a checked MELA program, which need not be first-order yet, to Roger in the context's arena.
// The result calls `entry`, prints its value and exits.
#pragma once

#include "mela/mela.h"
#include "roger/roger.h"

// `entry` has no parameter.
RogerProgram *mela_lower(Context *context, const MelaProgram *program, const MelaFunction *entry);

// `entry` has one parameter, for the tree that term_encode gave. If `encoded` is NULL, the tree is the first
// argument of the running program.
RogerProgram *mela_lower_interpreter(Context *context, const MelaProgram *program, const MelaFunction *entry,
                                     const Text *encoded);
