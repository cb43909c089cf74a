// The state of the reference machine, for its rules and for its picture.
#pragma once

#include "roger/constants.h"
#include "runtime/frames.h"
#include "runtime/runtime.h"

// The fields of the machine's own objects. A return stack is VALUE_EMPTY or a cell.
enum { CONTROL_FRAME, CONTROL_REGISTERS, CONTROL_CONTINUATIONS };
enum {
    CONTINUATION_CONTROL,
    CONTINUATION_CODE,
    CONTINUATION_RESULTS,
    CONTINUATION_DEPTH,  // how long its chain of `$ret` was when it was made
    CONTINUATION_ORIGIN, // its newC node, whose address passes for an integer; 0 for the machine's own two
    CONTINUATION_SIZE
};
enum { CELL_SIZE = CELL_REST + 1 };

typedef struct Machine {
    Context *context;
    const RogerProgram *program;
    const IndexVector *needed_registers;
    RogerConstants constants;
    int64_t fault_label;
    Kinds kinds[128]; // by their letters in signatures
    Runtime runtime;
    const RogerNode *node; // being applied
    uint32_t next_block;   // until a block ends, that block
    Buffer picture;        // from the latest debug()

    // The collector's roots.
    Value control;
    Value results;
    Value unfinished; // part of an object that is still to be allocated
    Value *globals;   // by name
    VECTOR(Value) operands;
} Machine;

static inline Value *fields(Value object) {
    return value_object(object)->fields;
}

// The data frames and the control graph that the machine can reach, in Graphviz's DOT.
void machine_draw(const Machine *machine, Buffer *out);
// As runtime_run, but the output is held back until the end, when a picture, if one was drawn, replaces it.
int machine_run_for_picture(Machine *machine, Engine engine, const RuntimeOptions *options);
