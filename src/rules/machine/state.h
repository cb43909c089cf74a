// The machine while it runs.
//
// A frame's slots start at its base. Below them are its subject and the call that it returns to, whose height
// says where the caller's base is. Terms never change, so none points to a younger one, and the
// collector needs no roots but the frames. It copies what they reach from the nursery to the old space, and
// now and then the old space to a new one.
#pragma once

#include "rules/machine.h"
#include "rules/machine/plan.h"

enum { FRAME_CALLER = -2, FRAME_SUBJECT = -1, FRAME_HEADER = 2 };

// A bit of FRAME_CALLER: the frames below have not changed since the last collection.
enum { CALLERS_ARE_OLD = 1 };

struct Machine {
    Solver *solver;
    Plan plan;
    Solver helper;      // for built-ins; its arena is the nursery, and its steps are the fuel
    Frame frame;        // of the helper's goals
    int64_t calls_left; // whose fuel is taken already
    size_t nursery_limit;
    Arena *old;
    size_t old_limit;
    size_t permanent_before; // the size of the context's arena, where strings are kept for good
    TermVector uncopied;
    Arena *stack_arena;
    Term **stack;
    size_t stack_size;  // in slots
    Term **stack_limit; // the highest base with room for any frame
};

static inline const Node *frame_caller(Term *const *base) {
    return (const Node *)((uintptr_t)base[FRAME_CALLER] & ~(uintptr_t)CALLERS_ARE_OLD);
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
// Moves the terms to the solver's arena, and frees all others.
void machine_export(Machine *machine, Term **terms, uint32_t count);
