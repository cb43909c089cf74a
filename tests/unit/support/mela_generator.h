// Random well-typed MELA programs. Recursion reads a byte of input at each round, and stops at its end; only
// a function that is given itself can run for ever.
#pragma once

#include <stdint.h>

#include "base/text.h"

Text mela_generate(Arena *arena, uint64_t seed);
