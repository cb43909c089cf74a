// The state of a running VM.
#pragma once

#include "vm/bytecode.h"

typedef struct Machine {
    Runtime runtime; // first, so that the engine's functions find the machine from it
    const Bytecode *bytecode;
    Word *code; // a copy, which dispatch.c threads
    Value *first_window;
    Value *window_limit;
    Value outer;
    // Where it was when it last did something that may fault or collect.
    const Word *place;
    Value *window;
    Value globals[];
} Machine;

void machine_thread_code(Machine *machine);
// Runs in the first window, until it leaves by runtime_exit or a fault.
void machine_dispatch(Machine *machine, const Word *start);
