// Paths: from the scope graph to lists such as [&P, &P, 1], and from those to Roger.
// `span` is where the definition gives the path, and where it is blamed.
#pragma once

#include "dynamix/compiler.h"

enum { NO_SLOT = -1 };

void paths_start(Compiler *compiler);
void paths_finish(Compiler *compiler);

// As analysis_resolve. The labels last until the next call.
bool paths_resolve(Compiler *compiler, const Term *name, const Symbol *namespace, Resolution *resolution);
// The resolution's labels, and then the slot unless that is NO_SLOT.
Term *paths_term(Compiler *compiler, Resolution resolution, int64_t slot);

uint32_t paths_link_index(Compiler *compiler, Span span, const Symbol *name);
// `path` is a list, or one step.
const RogerNode *paths_get(Compiler *compiler, Span span, const RogerNode *frame, const Term *path);
const RogerNode *paths_set(Compiler *compiler, Span span, const RogerNode *frame, const Term *path,
                           const RogerNode *value);
