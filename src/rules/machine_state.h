// The machine's memory: shared by the files machine*.c.
//
// A frame's slots start at its base. Below them are its subject and the call that it returns to, whose height
// says where the caller's base is. Terms never change, and those outside the heap never point into it, so the
// collector simply copies what the frames can reach.
#pragma once

#include "rules/machine.h"
#include "rules/plan.h"

enum { FRAME_CALLER = -2, FRAME_SUBJECT = -1, FRAME_HEADER = 2 };

struct Machine {
    Solver *solver;
    Plan plan;
    Solver helper;      // for built-ins; its arena is the heap, and its steps are the fuel
    Frame frame;        // of the helper's goals
    int64_t calls_left; // whose fuel is taken already
    Arena *spare;       // the heap after next
    size_t collect_at;
    size_t permanent_before; // the size of the context's arena, where strings are kept for good
    TermVector uncopied;
    Arena *stack_arena;
    Term **stack;
    size_t stack_size;  // in slots
    Term **stack_limit; // the highest base with room for any frame
};

static inline const Node *frame_caller(Term *const *base) {
    return (const Node *)base[FRAME_CALLER];
}

// Runs the procedure, whose frame is ready. Returns the OPERATION_FINISH that it comes to; NULL if the run
// ends.
const Node *machine_run(Machine *machine, const Procedure *procedure, Term **base);
// For an OPERATION_FAIL.
Term *machine_record_failure(Arena *heap, const Node *node, Term *const *base);

void machine_open_memory(Machine *machine);
void machine_close_memory(Machine *machine);

// Each is false, or NULL, when a limit has ended the run. `height` slots of the frame at `base` are in use.
bool machine_collect(Machine *machine, Term **base, uint32_t height);
// Returns where the frame is now.
Term **machine_make_room(Machine *machine, Term **base, uint32_t height);
// Moves the terms out of the heap, to the solver's arena, and empties the heap.
void machine_export(Machine *machine, Term **terms, uint32_t count);
