// The checking mode: code that follows a resolved path verifies each frame on the way against its scope.
#pragma once

#include "dynamix/compiler.h"

void frame_checks_start(Compiler *compiler);
// As paths_term, but each cell of the list, and its end, remembers the scope that it starts from.
Term *frame_checks_path(Compiler *compiler, const Term *path, const Term *name, const Symbol *namespace);
// `frame`, verified if `rest` is what is left of such a path. `span` is where the definition follows it.
const RogerNode *frame_checks_guard(Compiler *compiler, Span span, const RogerNode *frame, const Term *rest);
// Tells the checks the sizes of their scopes, which are not settled until all code is there.
void frame_checks_finish(Compiler *compiler);
