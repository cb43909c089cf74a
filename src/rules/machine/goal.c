// Between the solver and the machine: a goal goes in, and its outputs or the reason for its failure come out.
#include "rules/machine/state.h"

// A failure's record is a tuple of these and then the frame's slots, with its dead end where a symbol would
// be. Its index says whether it is about a piece of the program, and so explains enough.
enum { RECORD_SUBJECT, RECORD_SLOTS };

static const DeadEnd *dead_end_of(const Term *record) {
    return (const DeadEnd *)record->opaque;
}

Term *machine_record_failure(Arena *heap, const Node *node, Term *const *base) {
    const DeadEnd *end = node->dead_end;
    const Relation *relation = end->procedure->relation;
    Term *cause = end->cause_slot ? base[end->cause_slot - 1] : NULL;
    bool is_about_program =
        relation && relation->input_count && solver_is_syntax(base[relation->subject_position]);
    if (cause && (cause->index || (!is_about_program && dead_end_of(cause)->procedure == end->procedure)))
        return cause;
    Term *record = term_new(heap, TERM_TUPLE, RECORD_SLOTS + node->height);
    record->opaque = (Opaque *)end;
    record->index = is_about_program;
    memcpy(record->children, base + FRAME_SUBJECT, record->count * sizeof(Term *));
    return record;
}

static Term *const *values_in(Arena *arena, const Term *record, const ValueNumber *values, uint32_t count) {
    Term **terms = ARENA_ARRAY(arena, Term *, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t slot = dead_end_of(record)->slots[values[i]];
        terms[i] = slot ? record->children[RECORD_SLOTS + slot - 1] : NULL;
    }
    return terms;
}

// A helper's failure only says more exactly where its caller's rule failed.
static const Impasse *read_record(Arena *arena, const Term *record) {
    const Impasse *first = NULL;
    const Impasse **link = &first;
    for (Impasse *impasse = NULL; record;) {
        const DeadEnd *end = dead_end_of(record);
        Term *const *slots = record->children + RECORD_SLOTS;
        if (end->procedure->relation) {
            *link = impasse = ARENA_NEW(arena, Impasse);
            *impasse = (Impasse){end->procedure->relation, slots, .subject = record->children[RECORD_SUBJECT],
                                 .rule = end->row ? end->row->rule : NULL};
            link = &impasse->cause;
        }
        if (impasse && end->row) {
            const IndexVector *found = end->move->found;
            impasse->premise = end->move->premise;
            impasse->slots = values_in(arena, record, end->row->variables, end->row->rule->slot_count);
            impasse->found = found ? values_in(arena, record, found->items, found->count) : NULL;
        }
        record = end->cause_slot ? slots[end->cause_slot - 1] : NULL;
    }
    return first;
}

Machine *machine_create(Solver *solver) {
    Context *context = solver->context;
    const RuleSet *set = solver->set;
    Arena *arena = arena_create(&context->memory);
    Machine *machine = ARENA_NEW(arena, Machine);
    *machine = (Machine){solver, .plan = {context, arena, .set = set, .places_nodes = solver->places_nodes}};
    Trait traits = plan_survey(&machine->plan, set->start)->traits;
    // The helper that runs `show` does not know the contexts.
    if (traits & TRAIT_SOLVES ||
        (set->show && plan_survey(&machine->plan, set->show)->traits & TRAIT_NEEDS_CONTEXTS)) {
        arena_destroy(arena);
        return NULL;
    }
    machine->plan.scratch = arena_create(&context->memory);
    machine_open_memory(machine);
    return machine;
}

void machine_destroy(Machine *machine) {
    machine_close_memory(machine);
    arena_destroy(machine->plan.scratch);
    arena_destroy(machine->plan.arena);
}

// NULL when there is no room for it.
static Term **first_frame(Machine *machine, const Goal *goal, const Procedure *procedure,
                          const Node *caller) {
    Term **base = machine->stack + FRAME_HEADER;
    base[FRAME_CALLER] = (Term *)caller;
    base[FRAME_SUBJECT] = (Term *)solver_subject_in_run(goal);
    base = machine_make_room(machine, base, 0);
    uint32_t own = procedure->relation->input_count;
    for (uint32_t i = 0; i < procedure->input_count && base; i++)
        base[i] = i < own ? goal->inputs[i]
                          : solver_parameter(goal->frame, machine->plan.set->parameters.items[i - own]);
    return base;
}

Outcome machine_prove(Machine *machine, Goal *goal) {
    Solver *solver = machine->solver;
    const Procedure *procedure = map_get(&machine->plan.procedures, map_key(goal->premise->relation));
    Node holds = {.operation = OPERATION_FINISH};
    Node fails = {.operation = OPERATION_FINISH};
    Node caller = {OPERATION_CALL, .next = &holds, .otherwise = &fails};
    machine->helper.steps_left = solver->steps_left;
    machine->calls_left = 0;
    solver_enter_world(solver);
    Term **base = first_frame(machine, goal, procedure, &caller);
    const Node *end = base ? machine_run(machine, procedure, base) : NULL;
    solver_leave_world(solver);
    solver->steps_left = machine->helper.steps_left + (uint64_t)machine->calls_left;
    solver->has_halted = !end;
    machine_export(machine, machine->stack, end == &holds ? goal->output_count : end == &fails);
    if (end == &holds) {
        memcpy(goal->outputs, machine->stack, goal->output_count * sizeof(Term *));
        return HOLDS;
    }
    Impasse *summary = solver_note_impasse(solver, goal, NULL, 0);
    summary->is_summary = true;
    summary->cause = end ? read_record(solver->arena, machine->stack[0]) : NULL;
    solver_fail(solver, FAILURE_UNPROVED, goal);
    solver->failure.impasse = summary;
    return FAILS;
}
