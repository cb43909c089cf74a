// One run of one program: its heap, input and output, and how it ends. The runtime knows no compiler; an
// engine plugs into it with four functions. See also heap.h, fault.h and primitives.h.
#pragma once

#include <setjmp.h>
#include <time.h>

#include "base/source.h"
#include "runtime/heap.h"
#include "runtime/stream.h"
#include "runtime/symbols.h"

typedef struct RuntimeOptions {
    size_t max_heap;     // in bytes of live data
    size_t max_stack;    // in bytes
    uint64_t fuel;       // the most steps, as roger/fuel.h or the rule engine counts them; 0 for no limit
    bool always_collect; // at every allocation: for tests
    int input;           // file descriptors
    int output;
    FILE *errors;
    char *const *arguments; // the program's own, ending in NULL; NULL for none
} RuntimeOptions;

// The default limits and the standard streams.
RuntimeOptions runtime_default_options(void);

typedef struct Engine {
    // Never returns: it ends by runtime_exit or a fault.
    void (*run)(Runtime *runtime);
    // After a caught fault: drops every call in progress, and calls the handler with what fault_caught gives.
    void (*resume)(Runtime *runtime);
    // Replaces each root by heap_visit of it.
    void (*visit_roots)(Runtime *runtime);
    // At a fault: calls fault_add_position for the fault itself, then for each call, innermost first.
    void (*trace_calls)(Runtime *runtime);
    void *state;
    const Source *const *sources; // the source with id n is at n - 1
    const Value *names;           // strings, for the program's own symbols and tags, by their numbers
    uint32_t name_count;
} Engine;

enum { RUNTIME_HELD_VALUES = 2, LONGEST_FAULT_MESSAGE = 1024 };

// Why control has come back to runtime_run.
typedef enum RuntimeOutcome { OUTCOME_STARTED, OUTCOME_STOPPED, OUTCOME_CAUGHT } RuntimeOutcome;

struct Runtime {
    Heap heap;
    Engine engine;
    RuntimeOptions options;
    Value held[RUNTIME_HELD_VALUES]; // roots for the runtime's own functions
    Value handler;                   // the running control frame's `$fault`, if it is a continuation
    struct Trace *trace;
    char fault_message[LONGEST_FAULT_MESSAGE];
    uint32_t fault_class;
    int status;
    jmp_buf finished;
    int64_t fuel_burnt;
    struct timespec timer;
    uint32_t high_surrogate;         // that printc is waiting to complete
    Value short_strings[256 + 1][2]; // each string of one byte, then the empty one
    Symbols symbols;
    uint32_t argument_count;
    char *scratch; // for one primitive at a time; it is the run's, so that a fault cannot leak it
    size_t scratch_size;
    Stream input;
    Stream output;
};

// Runs the engine in `runtime`, which the caller provides zeroed, and returns the exit status.
int runtime_run(Runtime *runtime, Engine engine, const RuntimeOptions *options);
// Flushes the output and ends the run. The status is taken modulo 256.
_Noreturn void runtime_exit(Runtime *runtime, int64_t status);
// Ends the run at once.
_Noreturn void runtime_stop(Runtime *runtime, int status);

// Grows the scratch space to at least this size, and keeps what it holds. False if there is no memory.
bool runtime_reserve_scratch(Runtime *runtime, size_t size);

// Stores in a field of an object that may be old.
static inline __attribute__((always_inline)) void runtime_store(Runtime *runtime, Value *field, Value value) {
    const Heap *heap = &runtime->heap;
    if (heap_is_young(heap, value) && UNLIKELY(!heap_is_young(heap, (Value)field)))
        heap_remember(runtime, field);
    *field = value;
}
