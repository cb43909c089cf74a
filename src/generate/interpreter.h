// The semantics of a project, as C that people may read and compile with warnings on.
#pragma once

#include "roger/roger.h"

// It defines `interpret`: see driver.h.
void interpreter_write_c(Context *context, Buffer *out, const RogerProgram *roger);
