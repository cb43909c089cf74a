#include "rules/machine_state.h"

// A heap larger than the last of these is given back after a collection, and not kept for the one after next.
enum { FIRST_STACK_SLOTS = 1 << 10, SMALLEST_HEAP = 256 << 10, LARGEST_SPARE_HEAP = 64 << 20 };

// All that the helper had lay in the old heap.
static void start_helper(Machine *machine, Arena *heap) {
    const Solver *solver = machine->solver;
    Solver *helper = &machine->helper;
    uint64_t fuel = helper->steps_left;
    solver_start(helper, solver->context, heap, solver->set, solver->analysis, solver->world);
    helper->run = solver->run;
    helper->moment = NULL;
    helper->depth_left = solver->depth_left;
    helper->steps_left = fuel;
}

static void replace_stack(Machine *machine, size_t size, size_t used) {
    Arena *arena = arena_create(&machine->plan.context->memory);
    Term **stack = ARENA_ARRAY(arena, Term *, size);
    if (machine->stack) {
        memcpy(stack, machine->stack, used * sizeof(Term *));
        arena_destroy(machine->stack_arena);
    }
    machine->stack_arena = arena;
    machine->stack = stack;
    machine->stack_size = size;
}

void machine_open_memory(Machine *machine) {
    Context *context = machine->plan.context;
    machine->spare = arena_create(&context->memory);
    machine->collect_at = machine->solver->run->options->always_collect ? 0 : SMALLEST_HEAP;
    machine->permanent_before = arena_size(context->arena);
    start_helper(machine, arena_create(&context->memory));
    replace_stack(machine, FIRST_STACK_SLOTS, 0);
}

void machine_close_memory(Machine *machine) {
    arena_destroy(machine->spare);
    arena_destroy(machine->helper.arena);
    arena_destroy(machine->stack_arena);
}

Term **machine_make_room(Machine *machine, Term **base, uint32_t height) {
    size_t offset = (size_t)(base - machine->stack);
    // A call writes the next frame's header and arguments before anything is checked.
    size_t margin = machine->plan.most_slots + 2 * FRAME_HEADER;
    size_t most = machine->solver->run->options->max_stack / sizeof(Term *) + margin;
    if (offset + margin > most) {
        solver_exceed(&machine->helper, base[FRAME_SUBJECT], LIMIT_STACK);
        return NULL;
    }
    if (offset + margin > machine->stack_size)
        replace_stack(machine, 2 * (offset + margin) < most ? 2 * (offset + margin) : most, offset + height);
    machine->stack_limit =
        machine->stack + (machine->stack_size < most ? machine->stack_size : most) - margin;
    return machine->stack + offset;
}

// A term that has been moved is left as a variable that is bound to its copy.
static inline void move(Machine *machine, Arena *target, Term **place) {
    Term *term = *place;
    if (!arena_holds(machine->helper.arena, term))
        return;
    if (term->kind != TERM_VARIABLE) {
        size_t size = term_size(term);
        Term *copy = memcpy(arena_allocate(target, size), term, size);
        term->kind = TERM_VARIABLE;
        term->binding = copy;
        if (copy->count)
            VECTOR_PUSH(machine->plan.arena, &machine->uncopied, copy);
    }
    *place = term->binding;
}

static void move_all(Machine *machine, Arena *target, Term **terms, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        move(machine, target, &terms[i]);
    while (machine->uncopied.count) {
        Term *copy = VECTOR_POP(&machine->uncopied);
        // The head of a list is finished before its tail, which keeps few waiting.
        for (uint32_t i = copy->count; i--;)
            move(machine, target, &copy->children[i]);
    }
}

static Arena *emptied(Machine *machine, Arena *heap) {
    if (arena_size(heap) <= LARGEST_SPARE_HEAP) {
        arena_reset(heap);
        return heap;
    }
    arena_destroy(heap);
    return arena_create(&machine->plan.context->memory);
}

bool machine_collect(Machine *machine, Term **base, uint32_t height) {
    Arena *heap = machine->spare;
    for (Term **frame = base;; frame -= height + FRAME_HEADER) {
        move_all(machine, heap, frame + FRAME_SUBJECT, height + 1);
        if (frame == machine->stack + FRAME_HEADER)
            break;
        height = frame_caller(frame)->height;
    }
    machine->spare = emptied(machine, machine->helper.arena);
    start_helper(machine, heap);
    const RuntimeOptions *options = machine->solver->run->options;
    size_t live = arena_size(heap);
    size_t growth = 2 * live + (size_t)(base - machine->stack) * sizeof(Term *);
    size_t most_growth = options->max_heap / 4;
    machine->collect_at =
        options->always_collect ? 0 : live + SMALLEST_HEAP + (growth < most_growth ? growth : most_growth);
    if (live + arena_size(machine->plan.context->arena) - machine->permanent_before > options->max_heap)
        solver_exceed(&machine->helper, base[FRAME_SUBJECT], LIMIT_HEAP);
    return !machine->helper.has_halted;
}

void machine_export(Machine *machine, Term **terms, uint32_t count) {
    move_all(machine, machine->solver->arena, terms, count);
    start_helper(machine, emptied(machine, machine->helper.arena));
}
