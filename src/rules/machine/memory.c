#include "rules/machine/state.h"

enum { FIRST_STACK_SLOTS = 1 << 10, NURSERY_SIZE = 256 << 10, LARGEST_NURSERY_KEPT = 16 * NURSERY_SIZE };

// All that the helper has made lies in the nursery, so it starts afresh too.
static void empty_nursery(Machine *machine) {
    const Solver *solver = machine->solver;
    Solver *helper = &machine->helper;
    Arena *nursery = helper->arena;
    if (nursery && arena_size(nursery) > LARGEST_NURSERY_KEPT) {
        arena_destroy(nursery);
        nursery = NULL;
    }
    if (nursery)
        arena_reset(nursery);
    uint64_t fuel = helper->steps_left;
    solver_start(helper, solver->context, nursery ? nursery : arena_create(&solver->context->memory),
                 solver->set, solver->analysis, solver->world);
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
    machine->old = arena_create(&context->memory);
    machine->nursery_limit = machine->solver->run->options->always_collect ? 0 : NURSERY_SIZE;
    machine->permanent_before = arena_size(context->arena);
    empty_nursery(machine);
    replace_stack(machine, FIRST_STACK_SLOTS, 0);
}

void machine_close_memory(Machine *machine) {
    arena_destroy(machine->old);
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

typedef struct Removal {
    Machine *machine;
    const Arena *from;
    Arena *to;
} Removal;

// A term that has been moved is left as a variable that is bound to its copy.
static inline void move(Removal removal, Term **place) {
    Term *term = *place;
    if (!arena_holds(removal.from, term))
        return;
    if (term->kind != TERM_VARIABLE) {
        size_t size = term_size(term);
        Term *copy = memcpy(arena_allocate(removal.to, size), term, size);
        term->kind = TERM_VARIABLE;
        term->binding = copy;
        if (copy->count)
            VECTOR_PUSH(removal.machine->plan.arena, &removal.machine->uncopied, copy);
    }
    *place = term->binding;
}

static void move_all(Removal removal, Term **terms, uint32_t count) {
    TermVector *uncopied = &removal.machine->uncopied;
    for (uint32_t i = 0; i < count; i++)
        move(removal, &terms[i]);
    while (uncopied->count) {
        Term *copy = VECTOR_POP(uncopied);
        // The head of a list is finished before its tail, which keeps few waiting.
        for (uint32_t i = copy->count; i--;)
            move(removal, &copy->children[i]);
    }
}

static void move_frames(Removal removal, Term **frame, uint32_t height) {
    for (;; frame -= height + FRAME_HEADER) {
        move_all(removal, frame + FRAME_SUBJECT, height + 1);
        uintptr_t caller = (uintptr_t)frame[FRAME_CALLER];
        frame[FRAME_CALLER] = (Term *)(caller | CALLERS_ARE_OLD);
        if (frame == removal.machine->stack + FRAME_HEADER ||
            (caller & CALLERS_ARE_OLD && removal.from != removal.machine->old))
            return;
        height = frame_caller(frame)->height;
    }
}

static void replace_old_space(Machine *machine, Arena *old) {
    arena_destroy(machine->old);
    machine->old = old;
}

static size_t size_of_old(const Machine *machine) {
    return arena_size(machine->old) + arena_size(machine->plan.context->arena) - machine->permanent_before;
}

bool machine_collect(Machine *machine, Term **base, uint32_t height) {
    move_frames((Removal){machine, machine->helper.arena, machine->old}, base, height);
    empty_nursery(machine);
    if (size_of_old(machine) <= machine->old_limit)
        return true;
    Arena *old = arena_create(&machine->plan.context->memory);
    arena_reserve(old, arena_size(machine->old));
    move_frames((Removal){machine, machine->old, old}, base, height);
    replace_old_space(machine, old);
    size_t live = size_of_old(machine);
    size_t most = machine->solver->run->options->max_heap;
    if (live > most) {
        solver_exceed(&machine->helper, base[FRAME_SUBJECT], LIMIT_HEAP);
        return false;
    }
    // A little room past the limit keeps a nearly full heap from being copied at every turn.
    size_t growth = 2 * live + (size_t)(base - machine->stack) * sizeof(Term *) + machine->nursery_limit;
    size_t room = most - live + most / 8;
    machine->old_limit = live + (growth < room ? growth : room);
    return true;
}

void machine_export(Machine *machine, Term **terms, uint32_t count) {
    move_all((Removal){machine, machine->helper.arena, machine->old}, terms, count);
    move_all((Removal){machine, machine->old, machine->solver->arena}, terms, count);
    empty_nursery(machine);
    replace_old_space(machine, arena_create(&machine->plan.context->memory));
}
