// A long chain of tests of one value's tag, which a back end can make one jump through a table.
#pragma once

#include "opt/ir.h"

typedef struct TagCase {
    uint32_t number;   // of the tag
    const Block *test; // its first successor is the case
} TagCase;

typedef struct TagSwitch {
    const Instruction *subject; // NULL if there is no such chain
    VECTOR(TagCase) cases;      // in the chain's order, with distinct numbers
    const Block *last;          // its second successor takes every other value
    uint32_t lowest;
    uint32_t highest;
} TagSwitch;

// The chain that starts with the branch at the end of this block. Uses must have been counted.
TagSwitch tag_switch_at(Arena *arena, const Block *first);
