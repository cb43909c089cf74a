// The VM as an engine of the runtime: its stack, its roots and its call stack.
#include <sys/mman.h>

#include "runtime/fault.h"
#include "vm/machine.h"

// A call in progress, and a word of the instruction that it has got to.
typedef struct Activation {
    const Word *place;
    Value *window;
} Activation;

static const Site *site_of(const Machine *machine, Activation activation) {
    const Bytecode *bytecode = machine->bytecode;
    return &bytecode->sites.items[bytecode->site_at.items[activation.place - machine->code]];
}

static Activation caller_of(const Machine *machine, Activation activation) {
    if (activation.window == machine->first_window)
        return (Activation){0};
    return (Activation){(const Word *)activation.window[RETURN_ADDRESS] - 1,
                        (Value *)activation.window[CALLER_WINDOW]};
}

#define FOR_EACH_ACTIVATION(activation, machine)                                           \
    for (Activation activation = {(machine)->place, (machine)->window}; activation.window; \
         activation = caller_of(machine, activation))

static void visit_roots(Runtime *runtime) {
    Machine *machine = (Machine *)runtime;
    FOR_EACH_ACTIVATION (activation, machine) {
        const Site *site = site_of(machine, activation);
        for (uint32_t i = 0; i < site->root_count; i++)
            activation.window[site->roots[i]] = heap_visit(runtime, activation.window[site->roots[i]]);
        // Passing a window takes time even when it holds no root, and the nursery is sized by that time.
        runtime->heap.roots_seen++;
    }
    for (uint32_t i = 0; i < machine->bytecode->global_count; i++)
        machine->globals[i] = heap_visit(runtime, machine->globals[i]);
    machine->outer = heap_visit(runtime, machine->outer);
}

static void trace_calls(Runtime *runtime) {
    const Machine *machine = (Machine *)runtime;
    const Bytecode *bytecode = machine->bytecode;
    FOR_EACH_ACTIVATION (activation, machine)
        frames_trace_origin(runtime, bytecode->origins, site_of(machine, activation)->origin);
    frames_trace_outer(runtime, bytecode->origins, bytecode->code_origins, machine->outer);
}

static void run(Runtime *runtime) {
    Machine *machine = (Machine *)runtime;
    if (machine->first_window == MAP_FAILED)
        fault_nowhere(runtime, STATUS_FAULT, FAULT_NO_MEMORY);
    machine->window_limit = machine->first_window + runtime->options.max_stack / sizeof(Value);
    machine_thread_code(machine);
    machine_dispatch(machine, machine->code);
}

static void resume(Runtime *runtime) {
    Machine *machine = (Machine *)runtime;
    machine->window = NULL;
    machine->first_window[1] = fault_caught(runtime);
    machine->first_window[0] = runtime->handler;
    uint32_t routine = value_number(value_object(runtime->handler)->fields[CONTROL_CODE]);
    machine_dispatch(machine, machine->code + machine->bytecode->routines.items[routine].entry);
}

int vm_run(Context *context, const Bytecode *bytecode, const RuntimeOptions *options) {
    Arena *arena = arena_create(&context->memory);
    Machine *machine = arena_allocate(arena, sizeof(Machine) + bytecode->global_count * sizeof(Value));
    machine->bytecode = bytecode;
    machine->code = arena_copy(arena, bytecode->code.items, bytecode->code.count * sizeof(Word));
    size_t stack_size = options->max_stack + bytecode->largest_window * sizeof(Value);
    machine->first_window =
        mmap(NULL, stack_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    Engine engine = {.run = run,
                     .resume = resume,
                     .names = bytecode->names,
                     .name_count = bytecode->name_count,
                     .visit_roots = visit_roots,
                     .trace_calls = trace_calls,
                     .sources = context->sources.items};
    int status = runtime_run(&machine->runtime, engine, options);
    if (machine->first_window != MAP_FAILED)
        munmap(machine->first_window, stack_size);
    arena_destroy(arena);
    return status;
}
