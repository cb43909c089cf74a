// Where declarations live: a scope is a frame, and each of its declarations one slot.
#pragma once

#include "dynamix/compiler.h"

// `span` is where the definition asks, and where it is blamed.

// The first question about a scope fixes all of its slots.
int64_t slots_index_of(Compiler *compiler, Span span, const Declaration *declaration);
int64_t slots_frame_size(Compiler *compiler, Span span, const Scope *scope);
// Chooses a declaration's slot.
void slots_associate(Compiler *compiler, Span span, const Declaration *declaration, int64_t index);
