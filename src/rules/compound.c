// The premises that have premises inside them.
#include "rules/solver.h"
#include "term/placeholder.h"

Outcome solver_run_not(Solver *solver, Goal *goal) {
    Mark mark = solver_mark(solver);
    Fallback fallback = solver_new_choice(solver);
    Frame *frame = solver_copy_frame(solver, goal->frame);
    frame->proved = NULL;
    Outcome outcome = solver_run_premises(solver, &goal->premise->body, frame, &fallback);
    if (solver->has_halted)
        return FAILS;
    // A fault of the definition is no answer, and must not be undone.
    for (uint32_t i = mark.complaints; i < solver->complaints.count; i++)
        if (solver->complaints.items[i]->status == STATUS_DEFINITION)
            return HOLDS;
    Mark end = solver_mark(solver);
    solver_undo(solver, mark);
    if (outcome == WAITS)
        return WAITS;
    if (outcome == FAILS || end.complaints > mark.complaints)
        return HOLDS;
    return end.poison_uses != mark.poison_uses ? solver_give_poison(solver, goal)
                                               : solver_fail(solver, FAILURE_UNPROVED, goal);
}

Outcome solver_run_split(Solver *solver, Goal *goal) {
    const Premise *premise = goal->premise;
    uint32_t length;
    Outcome outcome = solver_measure(solver, goal->inputs[0], &length);
    Term **slots = goal->frame->slots + premise->first_slot;
    Term *front = term_nil(solver->arena);
    Mark mark = solver_mark(solver);
    Fallback fallback = solver_new_choice(solver);
    const Proof *proved = goal->frame->proved ? *goal->frame->proved : NULL;
    for (Term *back = term_resolve(goal->inputs[0]); outcome == HOLDS && solver_spend(solver, goal, 1);
         back = term_resolve(back->children[1])) {
        slots[0] = front;
        slots[1] = back;
        Outcome found = solver_run_premises(solver, &premise->body, goal->frame, &fallback);
        if (found == HOLDS || solver->has_halted)
            return found;
        solver_undo(solver, mark);
        memset(slots, 0, (premise->end_slot - premise->first_slot) * sizeof(Term *));
        if (goal->frame->proved)
            *goal->frame->proved = proved;
        if (found == WAITS)
            return WAITS;
        if (!back->count)
            break;
        front = term_cons(solver->arena, back->children[0], front);
    }
    return outcome == WAITS ? WAITS : solver_fail(solver, FAILURE_UNPROVED, goal);
}

// Takes the next element of each list that a `for` walks, into the frame. `*gap` becomes a placeholder that
// keeps one from matching.
static Outcome match_elements(Solver *solver, Goal *goal, Term **lists, Frame *frame, Term **gap) {
    Matcher matcher = {.context = solver->context, .bindings = frame->slots};
    FOR_EACH (iterator, &goal->premise->iterators) {
        if (!iterator->pattern)
            continue;
        Term *cell = term_resolve(*lists);
        *lists++ = cell->children[1];
        MatchResult match = pattern_match(&matcher, iterator->pattern, cell->children[0]);
        if (match == MATCH_UNDECIDED)
            return solver_wait(solver, matcher.waiting_for);
        if (match == MATCH_NO &&
            !(*gap = solver_placeholder_against(solver, iterator->pattern, cell->children[0])))
            return solver_fail(solver, FAILURE_UNPROVED, goal);
    }
    return HOLDS;
}

typedef struct Round {
    Frame *frame;
    Term *gap; // a placeholder, for which the round is left out
} Round;

// A frame for each round of a `for`. They are all matched first, so that a `for` waits before it does
// anything.
static Outcome plan_rounds(Solver *solver, Goal *goal, Round **rounds, uint32_t *count) {
    Term *lists[MOST_POSITIONS];
    memcpy(lists, goal->inputs, sizeof(lists));
    for (uint32_t i = 0; i < goal->premise->inputs.count; i++) {
        uint32_t length;
        Outcome outcome = solver_measure(solver, lists[i], &length);
        if (outcome == WAITS)
            return WAITS;
        if (outcome == FAILS && !solver->run && term_is_placeholder(term_resolve(lists[i])))
            return solver_wait(solver, solver->poison);
        if (outcome == FAILS || (i && length != *count))
            return solver_fail(solver, FAILURE_UNPROVED, goal);
        *count = length;
    }
    *rounds = ARENA_ARRAY(solver->arena, Round, *count);
    Outcome outcome = solver_spend(solver, goal, *count) ? HOLDS : FAILS;
    for (uint32_t i = 0; i < *count && outcome == HOLDS; i++) {
        Frame *frame = (*rounds)[i].frame = solver_copy_frame(solver, goal->frame);
        const Term *element = term_resolve(term_resolve(lists[0])->children[0]);
        frame->subject = element->index && !solver->run ? element : frame->subject;
        outcome = match_elements(solver, goal, lists, frame, &(*rounds)[i].gap);
    }
    return outcome;
}

Outcome solver_run_for(Solver *solver, Goal *goal) {
    Round *rounds = NULL;
    uint32_t count = 0;
    TermVector *collected = ARENA_ARRAY(solver->arena, TermVector, goal->output_count);
    Outcome outcome = plan_rounds(solver, goal, &rounds, &count);
    for (uint32_t i = 0; i < count && outcome == HOLDS; i++) {
        Round round = rounds[i];
        if (round.gap)
            solver_doubt_body(solver, goal);
        else
            outcome = solver_run_premises(solver, &goal->premise->body, round.frame, &goal->fallback);
        goal->frame->is_guess |= round.frame->is_guess;
        TermVector *list = collected;
        FOR_EACH (iterator, &goal->premise->iterators) {
            if (iterator->pattern || outcome != HOLDS)
                continue;
            Term *element = round.gap;
            if (!element)
                outcome = solver_evaluate(solver, iterator->element, round.frame, &goal->fallback, &element);
            VECTOR_PUSH(solver->arena, list++, element);
        }
    }
    for (uint32_t i = 0; i < goal->output_count && outcome == HOLDS; i++)
        goal->outputs[i] = term_list(solver->arena, collected[i].items, collected[i].count, NULL);
    return outcome;
}

Outcome solver_run_with(Solver *solver, Goal *goal) {
    Setting *setting = ARENA_NEW(solver->arena, Setting);
    *setting = (Setting){goal->premise->parameter, goal->inputs[0], goal->frame->settings};
    Frame *inner = arena_copy(solver->arena, goal->frame, sizeof(Frame));
    inner->settings = setting;
    Outcome outcome = solver_run_premises(solver, &goal->premise->body, inner, &goal->fallback);
    goal->frame->is_guess = inner->is_guess;
    goal->frame->is_broken = inner->is_broken;
    return outcome;
}
