// What `run --check-frames` asks of a frame. Only the reference machine keeps frames as they were made, so no
// notation can name the primitive that asks it.
#pragma once

#include "base/source.h"

// The start of the primitive's string. Then come a name that the scope declares, and for each link its index
// in a byte and its label. Each name ends in a zero byte.
typedef struct FrameShape {
    uint32_t scope; // its number
    uint32_t size;
    uint32_t link_count;
    uint32_t owner_link; // where a frame keeps the number of the scope that it was first used for
    Span program;
    Span access; // in the definition
    Span rule;
} FrameShape;
