// Gives each value of a prepared function a register.
#pragma once

#include "opt/liveness.h"

typedef struct Registers {
    uint32_t *of; // by id; the parameters have the first ones, in order
    uint32_t count;
} Registers;

Registers allocate_registers(Arena *arena, Liveness *liveness, const Function *function);
