// Choosing a rule. Those whose conclusions match are tried in order, and one that fails is undone, but for
// the first premises that the next rule asks too: their results are kept. Otherwise two rules for one
// operator would take exponential time on a chain of it. When no rule applies and nobody is there to deal
// with that, the rule that got furthest reports its errors.
#include "base/coverage.h"
#include "rules/machine.h"

typedef struct Choice {
    Goal *goal;
    VECTOR(Frame *) candidates;
    Term *awaited; // that decides whether one more rule matches, after the candidates
    Fallback next_rule;
    Fallback last_resort;
    Mark start;
    VECTOR(Step) steps; // of the first premises of the rule tried last
    const Impasse *nearest;
    uint32_t reached;  // the premise at which that rule stopped
    Term *placeholder; // that keeps some rule from matching
} Choice;

enum { STACK_FOR_ONE_RULE = 64 << 10 };
static const uint32_t THROUGHOUT = UINT32_MAX;

// Leaves the rule's variables in the scratch slots.
static MatchResult match_rule(Solver *solver, const Rule *rule, Choice *choice) {
    memset(solver->scratch_slots, 0, rule->slot_count * sizeof(Term *));
    Matcher matcher = {.context = solver->context, .bindings = solver->scratch_slots};
    MatchResult result = MATCH_YES;
    for (uint32_t i = 0; i < rule->conclusion->inputs.count && result != MATCH_NO; i++) {
        MatchResult one = pattern_match(&matcher, rule->patterns[i], choice->goal->inputs[i]);
        result = one == MATCH_YES ? result : one;
    }
    if (result == MATCH_UNDECIDED)
        choice->awaited = matcher.waiting_for;
    return result;
}

static Frame *new_frame(Solver *solver, const Goal *goal, const Rule *rule) {
    Frame frame = {.rule = rule,
                   .subject = solver->run ? solver_subject_in_run(goal) : solver_subject(goal),
                   .settings = goal->frame->settings,
                   .slots = solver->scratch_slots,
                   .proved =
                       solver_wants_proof(solver, goal) ? ARENA_NEW(solver->arena, const Proof *) : NULL,
                   .depth = goal->frame->depth + 1};
    return solver_copy_frame(solver, &frame);
}

static void look_for_placeholder(Solver *solver, Choice *choice, const Rule *rule) {
    Term *placeholder = solver_placeholder_in_way(solver, rule, choice->goal->inputs);
    if (!placeholder)
        return;
    choice->placeholder = placeholder;
    solver_doubt_scopes(solver, choice->goal, rule);
    choice->start = solver_mark(solver);
}

static void find_candidates(Solver *solver, Choice *choice) {
    const Relation *relation = choice->goal->premise->relation;
    const Term *key =
        relation->input_count ? term_resolve(choice->goal->inputs[relation->key_position]) : NULL;
    bool is_key_known = key && key->kind != TERM_VARIABLE;
    const Symbol *constructor = is_key_known && key->kind == TERM_APPLICATION ? key->symbol : NULL;
    bool is_incomplete = solver_lets_placeholders_pass(solver);
    FOR_EACH (rule, &relation->rules) {
        if (is_incomplete)
            look_for_placeholder(solver, choice, *rule);
        if (is_key_known && (*rule)->key && (*rule)->key != constructor)
            continue;
        MatchResult match = match_rule(solver, *rule, choice);
        // A message cannot wait: `show` goes on to an equation that needs to know less.
        if (match == MATCH_UNDECIDED && solver->is_wording) {
            choice->awaited = NULL;
            continue;
        }
        if (match == MATCH_YES) {
            VECTOR_PUSH(solver->arena, &choice->candidates, new_frame(solver, choice->goal, *rule));
            VECTOR_LAST(&choice->candidates)->is_guess = choice->placeholder;
        }
        if (match == MATCH_UNDECIDED || (match == MATCH_YES && (*rule)->cannot_fail))
            return;
    }
}

static Mark end_of_steps(const Choice *choice) {
    return choice->steps.count ? VECTOR_LAST(&choice->steps).after : choice->start;
}

// Whether a premise of a rule that has not begun asks what a step did.
static bool repeats(const Premise *premise, const Frame *frame, const Step *step) {
    bool same = premise->kind == PREMISE_RELATION && premise->relation == step->goal.premise->relation;
    for (uint32_t i = 0; i < premise->inputs.count && same; i++) {
        const Expression *input = premise->inputs.items[i];
        same = input->kind == EXPRESSION_VARIABLE &&
               step->goal.premise->inputs.items[i]->kind != EXPRESSION_CALL &&
               frame->slots[input->slot] == step->goal.inputs[i];
    }
    return same;
}

// Undoes all of the last rule that the next does not repeat.
static void keep_shared_steps(Solver *solver, Choice *choice, const Frame *next, uint32_t tentative) {
    const PremiseVector *premises = &next->rule->premises;
    uint32_t shared = 0;
    for (; shared < choice->steps.count && shared < premises->count; shared++) {
        const Step *step = &choice->steps.items[shared];
        // To be reported, a failure has to happen again.
        bool wants_reason = premises->items[shared]->otherwise ||
                            (shared >= tentative && choice->last_resort.kind != FALLBACK_CHOICE);
        if (!repeats(premises->items[shared], next, step) || (step->outcome != HOLDS && wants_reason))
            break;
    }
    choice->steps.count = shared;
    solver_undo(solver, end_of_steps(choice));
}

// Where the result of a premise is, or is to be, kept. NULL when no other rule could use it.
static Step *step_for(Solver *solver, Choice *choice, const Premise *premise, uint32_t index, bool has_next) {
    if (index < choice->steps.count)
        return &choice->steps.items[index];
    Mark now = solver_mark(solver);
    Mark end = end_of_steps(choice);
    if (!has_next || index > choice->steps.count || premise->kind != PREMISE_RELATION || premise->otherwise ||
        memcmp(&now, &end, sizeof(Mark)) != 0)
        return NULL;
    VECTOR_PUSH(solver->arena, &choice->steps, (Step){.after = now});
    return &VECTOR_LAST(&choice->steps);
}

static Term *at_position(const Goal *goal, const FormPart *position) {
    return position->is_output ? goal->outputs[position->index] : goal->inputs[position->index];
}

static Outcome conclude(Solver *solver, Goal *goal, Frame *frame, const Fallback *fallback) {
    coverage_reach(solver->context, frame->rule->span);
    const Relation *relation = goal->premise->relation;
    goal->use = frame;
    if ((frame->is_broken || frame->is_guess) && solver->complaints.count)
        return solver_give_poison(solver, goal);
    for (uint32_t i = 0; i < goal->output_count; i++) {
        Outcome outcome = solver_evaluate(solver, frame->rule->conclusion->outputs.items[i], frame, fallback,
                                          &goal->outputs[i]);
        if (outcome != HOLDS)
            return outcome;
        // The rest of an incomplete program must still be elaborated, so only the type is withheld.
        if ((frame->is_broken || frame->is_guess) && !solver->run && solver_gives_type(relation, i))
            goal->outputs[i] = solver->poison;
    }
    if (!relation->attached_type)
        return HOLDS;
    return solver_attach(solver, goal, at_position(goal, relation->attached_type),
                         at_position(goal, relation->attached_to));
}

// A failure in the first `tentative` premises leads to another rule, and a later one to the last resort.
static Outcome run_rule(Solver *solver, Choice *choice, Frame *frame, uint32_t tentative) {
    const PremiseVector *premises = &frame->rule->premises;
    keep_shared_steps(solver, choice, frame, tentative);
    for (uint32_t i = 0;; i++) {
        const Fallback *fallback = i < tentative ? &choice->next_rule : &choice->last_resort;
        choice->reached = i;
        if (i == premises->count)
            return conclude(solver, choice->goal, frame, fallback);
        Step *step = step_for(solver, choice, premises->items[i], i, tentative == THROUGHOUT);
        Outcome outcome = solver_run_premise(solver, premises->items[i], frame, fallback, step);
        if (outcome != HOLDS)
            return outcome;
    }
}

static Outcome run_for_errors(Solver *solver, Choice *choice, const Rule *rule) {
    choice->steps.count = 0;
    solver_undo(solver, choice->start);
    match_rule(solver, rule, choice);
    Frame *frame = new_frame(solver, choice->goal, rule);
    frame->is_contested = true;
    frame->is_guess = choice->placeholder;
    return run_rule(solver, choice, frame, 0);
}

static Outcome try_candidates(Solver *solver, Choice *choice) {
    bool reports = choice->last_resort.kind == FALLBACK_NONE;
    const Rule *best = NULL;
    uint32_t furthest = 0;
    for (uint32_t i = 0; i < choice->candidates.count; i++) {
        Frame *frame = choice->candidates.items[i];
        bool is_last = i + 1 == choice->candidates.count && !choice->awaited;
        frame->is_contested = best != NULL;
        Outcome outcome = run_rule(solver, choice, frame, !is_last ? THROUGHOUT : reports ? furthest : 0);
        // A derivation shows a run that has ended, as far as it got.
        if (solver->has_halted && solver->run && frame->proved) {
            const Impasse *impasse = solver_note_impasse(solver, choice->goal, frame, 0);
            solver_fail(solver, FAILURE_UNPROVED, choice->goal);
            solver->failure.impasse = impasse;
        }
        if (outcome == HOLDS || solver->has_halted)
            return outcome;
        if (outcome == WAITS) {
            solver_undo(solver, choice->start);
            return WAITS;
        }
        if (is_last && reports)
            return best && choice->reached < furthest ? run_for_errors(solver, choice, best) : FAILS;
        if (!best || choice->reached > furthest) {
            best = frame->rule;
            furthest = choice->reached;
        }
        if (solver->run)
            choice->nearest = solver_nearer(
                choice->nearest, solver_note_impasse(solver, choice->goal, frame, choice->reached));
    }
    solver_undo(solver, choice->start);
    if (choice->awaited)
        return solver_wait(solver, choice->awaited);
    if (!best && solver->run && !solver->run->is_translation &&
        solver_stop_at_placeholder(solver, choice->goal->premise->relation, choice->goal->inputs))
        return FAILS;
    solver_fail(solver, best ? FAILURE_UNPROVED : FAILURE_NO_RULE, choice->goal);
    if (solver->run)
        solver->failure.impasse = best ? choice->nearest : solver_note_impasse(solver, choice->goal, NULL, 0);
    return FAILS;
}

static bool is_on_detour(const Solver *solver, const Choice *choice) {
    for (const Detour *detour = solver->detour; detour; detour = detour->outer)
        if (detour->relation == choice->goal->premise->relation &&
            span_contains(detour->placeholder->span, choice->placeholder->span))
            return true;
    return false;
}

// A rule that need not look inside the placeholder is tried first, unless it has led back here. In a
// translation, a judgement without outputs is a test, which a placeholder does not pass.
static Outcome go_round_placeholder(Solver *solver, Choice *choice) {
    Goal *goal = choice->goal;
    Detour detour = {goal->premise->relation, choice->placeholder, solver->detour};
    bool is_test = solver->run && !goal->output_count;
    if (is_test || (choice->candidates.count && !is_on_detour(solver, choice))) {
        solver->detour = &detour;
        Outcome outcome = try_candidates(solver, choice);
        solver->detour = detour.outer;
        if (is_test || solver->has_halted || outcome == WAITS || (outcome == HOLDS && !goal->use->is_broken))
            return outcome;
        solver_undo(solver, choice->start);
    }
    return solver_pass_placeholder(solver, goal, choice->placeholder);
}

static Outcome choose(Solver *solver, Goal *goal) {
    // A judgement that computes something of a piece of the program reports the errors inside that piece
    // itself.
    bool reports_itself = goal->fallback.kind == FALLBACK_MESSAGE && goal->output_count &&
                          !goal->premise->relation->name && solver_is_about_syntax(goal);
    Frame *first_candidates[2];
    Choice choice = {.goal = goal,
                     .candidates = {first_candidates, 0, COUNT_OF(first_candidates)},
                     .next_rule = solver_new_choice(solver),
                     .last_resort = reports_itself ? (Fallback){0} : goal->fallback,
                     .start = solver_mark(solver)};
    find_candidates(solver, &choice);
    Outcome outcome =
        choice.placeholder ? go_round_placeholder(solver, &choice) : try_candidates(solver, &choice);
    if (outcome != FAILS || !reports_itself || solver->has_halted)
        return outcome;
    solver_report_failure(solver, &choice.last_resort);
    return solver_give_poison(solver, goal);
}

Outcome solver_apply(Solver *solver, Goal *goal) {
    // This gives up a little early, so that the blame falls on the program and not on some pattern.
    bool is_too_deep =
        (uintptr_t)__builtin_frame_address(0) < solver->context->stack_floor + STACK_FOR_ONE_RULE;
    if (is_too_deep && solver->run)
        solver_exceed(solver, goal->frame->subject, LIMIT_STACK);
    else if (is_too_deep)
        context_too_deep(solver->context, goal->frame->subject->span);
    if (!solver->depth_left)
        solver_halt(solver, goal, "this premise leads back to itself again and again");
    if (!solver_spend(solver, goal, 1))
        return FAILS;
    if (solver->machine && !solver_wants_proof(solver, goal))
        return machine_prove(solver->machine, goal);
    Outcome outcome;
    if (solver_recall(solver, goal, &outcome))
        return outcome;
    Onset onset = solver_onset(solver);
    solver->depth_left--;
    outcome = choose(solver, goal);
    solver->depth_left++;
    if (goal->fallback.kind == FALLBACK_CHOICE)
        solver_remember(solver, goal, &onset, outcome);
    return outcome;
}
