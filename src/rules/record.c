// Recording a derivation. A frame whose proof is wanted keeps the goals of its premises, and the goal of a
// judgement keeps the frame that proved it. They are put into words at the end, when all unknowns are known.
#include "rules/solver.h"

bool solver_wants_proof(const Solver *solver, const Goal *goal) {
    const Frame *frame = goal->frame;
    return frame->proved && frame->depth < solver->deepest_proof && solver->proofs_left &&
           (!goal->premise->relation->name || !frame->depth);
}

static bool is_shown(const Premise *premise) {
    switch (premise->kind) {
    case PREMISE_RELATION:
    case PREMISE_BUILTIN:
    case PREMISE_NOT:
    case PREMISE_DECLARE:
    case PREMISE_RESOLVE:
    case PREMISE_MEMBERS: return true;
    case PREMISE_UNIFY: return !premise->is_fixed;
    default: return false;
    }
}

void solver_record(Solver *solver, const Goal *goal) {
    if (!is_shown(goal->premise))
        return;
    Proof proof = {arena_copy(solver->arena, goal, sizeof(Goal)), *goal->frame->proved};
    *goal->frame->proved = arena_copy(solver->arena, &proof, sizeof proof);
    solver->proofs_left -= solver->proofs_left != 0;
}

// The premise as it is written, with values for its variables.
static const char *fill_in(Solver *solver, const Premise *premise, Term *const *slots) {
    Buffer out = {.arena = solver->arena};
    Span rest = premise->span;
    ExpressionVector variables = solver_variables_in(solver, premise, slots);
    FOR_EACH (each, &variables) {
        const Expression *variable = *each;
        if (variable->span.start < rest.start)
            continue;
        buffer_add(&out,
                   context_text_of(solver->context, (Span){rest.source, rest.start, variable->span.start}));
        bool is_hole = out.length && out.bytes[out.length - 1] == '$';
        buffer_printf(&out, is_hole ? "{%s}" : "%s", solver_display(solver, slots[variable->slot]));
        rest.start = variable->span.end;
    }
    buffer_add(&out, context_text_of(solver->context, rest));
    Buffer line = {.arena = solver->arena};
    solver_add_on_one_line(&line, buffer_text(&out), SIZE_MAX);
    return buffer_string(&line);
}

static void add_premises(Solver *solver, Derivation *derivation, const Rule *rule, const Proof *last) {
    derivation->rule = (rule->name ? rule->name : rule->conclusion->name)->string;
    VECTOR(const Goal *) goals = {0};
    for (; last; last = last->earlier)
        VECTOR_PUSH(solver->arena, &goals, last->goal);
    while (goals.count)
        VECTOR_PUSH(solver->arena, &derivation->premises, solver_derivation_of(solver, VECTOR_POP(&goals)));
}

const Derivation *solver_derivation_of(Solver *solver, const Goal *goal) {
    context_guard_depth(solver->context, goal->frame->subject->span);
    Derivation *derivation = ARENA_NEW(solver->arena, Derivation);
    if (goal->premise->kind != PREMISE_RELATION) {
        derivation->conclusion = fill_in(solver, goal->premise, goal->frame->slots);
        return derivation;
    }
    derivation->conclusion =
        solver_display_goal(solver, goal->premise->relation, goal->inputs, goal->outputs);
    derivation->is_cut = !goal->use || !goal->use->proved;
    if (!derivation->is_cut)
        add_premises(solver, derivation, goal->use->rule, *goal->use->proved);
    return derivation;
}

const Derivation *solver_derivation_up_to(Solver *solver, const Impasse *impasse) {
    context_guard_depth(solver->context, impasse->subject->span);
    Derivation *derivation = ARENA_NEW(solver->arena, Derivation);
    derivation->conclusion = solver_display_goal(solver, impasse->relation, impasse->inputs, NULL);
    derivation->is_cut = impasse->is_summary || (impasse->rule && !impasse->is_recorded);
    derivation->is_stuck = !impasse->is_ending && !impasse->rule;
    if (derivation->is_cut || !impasse->rule)
        return derivation;
    add_premises(solver, derivation, impasse->rule, impasse->proved);
    if (impasse->cause && !impasse->cause->relation->name) {
        VECTOR_PUSH(solver->arena, &derivation->premises, solver_derivation_up_to(solver, impasse->cause));
    } else if (impasse->premise) {
        Derivation last = {.conclusion = fill_in(solver, impasse->premise, impasse->slots),
                           .is_stuck = !impasse->is_ending};
        VECTOR_PUSH(solver->arena, &derivation->premises, arena_copy(solver->arena, &last, sizeof last));
    }
    return derivation;
}
