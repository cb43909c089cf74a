// Random Roger programs that always end. A seed gives the same program with any compiler.
#pragma once

#include <stdint.h>

#include "base/text.h"

Text roger_generate(Arena *arena, uint64_t seed);
