// Alpha-conversion. In the tree a use points at its variable, so names may clash; in text they must not.
#pragma once

#include "mela/tree.h"

// The name to print for each of the function's variables, by number: its own, unless that would hide
// something that is used in its scope. `taken` holds the names of the program's functions, and grows.
const Symbol **mela_choose_names(Context *context, NameSupply *taken, const MelaFunction *function);
