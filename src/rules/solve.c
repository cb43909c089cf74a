// Running premises. Every premise goes the same way: its inputs are evaluated into a goal, the goal is
// attempted, and what it gives is unified with the premise's outputs.
#include "rules/solver.h"

static const Term *own_subject(const Goal *goal) {
    const Term *subject = NULL;
    for (uint32_t i = 0; i < goal->premise->inputs.count; i++) {
        const Term *input = term_resolve(goal->inputs[i]);
        if (input->index && input->kind == TERM_APPLICATION)
            return input;
        if (input->index && !subject)
            subject = input;
    }
    return subject;
}

const Term *solver_subject(const Goal *goal) {
    const Term *subject = own_subject(goal);
    return subject ? subject : goal->frame->subject;
}

const Term *solver_subject_in_run(const Goal *goal) {
    const Relation *relation = goal->premise->relation;
    const Term *input = relation->input_count ? term_resolve(goal->inputs[relation->subject_position]) : NULL;
    return input && input->index ? input : goal->frame->subject;
}

bool solver_is_about_syntax(const Goal *goal) {
    const Term *subject = own_subject(goal);
    return subject && subject->kind == TERM_APPLICATION;
}

void solver_halt(Solver *solver, const Goal *goal, const char *symptom) {
    if (solver->has_halted)
        return;
    const Rule *rule = goal->frame->rule;
    solver->has_halted = true;
    report_error(solver->context, STATUS_DEFINITION, goal->premise->span, "%s `%s` does not seem to end: %s",
                 rule->name ? "rule" : "function", (rule->name ? rule->name : rule->conclusion->name)->string,
                 symptom);
    report_note(solver->context, solver_subject(goal)->span, "while checking this");
}

bool solver_spend(Solver *solver, const Goal *goal, uint64_t steps) {
    if (solver->run && steps > solver->steps_left)
        solver_exceed(solver, goal->frame->subject, LIMIT_FUEL);
    else if (solver->run && solver->moment && arena_size(solver->arena) > solver->run->options->max_heap)
        solver_exceed(solver, goal->frame->subject, LIMIT_HEAP);
    else if (steps > solver->steps_left)
        solver_halt(solver, goal, "it has taken far more steps than the program's size explains");
    solver->steps_left -= steps;
    return !solver->has_halted;
}

Frame *solver_copy_frame(Solver *solver, const Frame *frame) {
    Frame *copy = arena_copy(solver->arena, frame, sizeof(Frame));
    copy->slots = arena_copy(solver->arena, frame->slots, frame->rule->slot_count * sizeof(Term *));
    return copy;
}

static Outcome run_known(Solver *solver, Goal *goal) {
    Term *term = term_resolve(goal->inputs[0]);
    if (term == solver->poison || (term->kind == TERM_VARIABLE && solver_rests_on_placeholder(solver, term)))
        return solver_give_poison(solver, goal);
    return term->kind == TERM_VARIABLE ? solver_fail(solver, FAILURE_UNPROVED, goal) : HOLDS;
}

static Outcome attempt(Solver *solver, Goal *goal) {
    switch (goal->premise->kind) {
    case PREMISE_RELATION: return solver_apply(solver, goal);
    case PREMISE_BUILTIN: return solver_run_builtin(solver, goal);
    case PREMISE_UNIFY: goal->outputs[0] = goal->inputs[0]; return HOLDS;
    case PREMISE_FRESH: goal->outputs[0] = solver_unknown(solver); return HOLDS;
    case PREMISE_KNOWN: return run_known(solver, goal);
    case PREMISE_ATTACH: return solver_attach(solver, goal, goal->inputs[0], goal->inputs[1]);
    case PREMISE_ERROR: goal->frame->is_broken = true; return solver_fail(solver, FAILURE_UNPROVED, goal);
    case PREMISE_WARNING: solver_warn(solver, goal); return HOLDS;
    case PREMISE_NOT: return solver_run_not(solver, goal);
    case PREMISE_SPLIT: return solver_run_split(solver, goal);
    case PREMISE_FOR: return solver_run_for(solver, goal);
    case PREMISE_WITH: return solver_run_with(solver, goal);
    case PREMISE_GROUP:
        return solver_run_premises(solver, &goal->premise->body, goal->frame, &goal->fallback);
    default: return solver_run_scope_premise(solver, goal);
    }
}

// Attempts a goal. One that must wait is put aside, with unknowns for outputs, unless a choice hangs on it.
static Outcome pursue(Solver *solver, Goal *goal) {
    Outcome outcome = attempt(solver, goal);
    if (outcome != WAITS)
        return outcome;
    if (solver->awaited == solver->poison)
        return solver_give_poison(solver, goal);
    if (goal->fallback.kind == FALLBACK_CHOICE && solver_age_of(solver->awaited) < goal->fallback.age)
        return WAITS;
    for (uint32_t i = 0; i < goal->output_count; i++)
        goal->outputs[i] = solver_unknown(solver);
    solver_suspend(solver, goal);
    return HOLDS;
}

static Outcome pursue_premise(Solver *solver, Goal *goal) {
    const ExpressionVector *inputs = &goal->premise->inputs;
    for (uint32_t i = 0; i < inputs->count; i++) {
        // A constant stays the one term, so that a goal that is asked again is known again.
        if (inputs->items[i]->kind == EXPRESSION_CONSTANT && !solver->run &&
            goal->premise->kind == PREMISE_RELATION && !goal->premise->relation->name) {
            goal->inputs[i] = inputs->items[i]->term;
            continue;
        }
        Outcome outcome =
            solver_evaluate(solver, inputs->items[i], goal->frame, &goal->fallback, &goal->inputs[i]);
        if (outcome != HOLDS)
            return outcome;
    }
    return pursue(solver, goal);
}

Term *solver_parameter(const Frame *frame, const Parameter *parameter) {
    for (const Setting *setting = frame->settings; setting; setting = setting->outer)
        if (setting->parameter == parameter)
            return setting->value;
    return parameter->initial->term;
}

static Outcome evaluate_call(Solver *solver, const Premise *call, Frame *frame, const Fallback *fallback,
                             Term **value) {
    Goal goal = {.premise = call, .frame = frame, .fallback = *fallback, .output_count = 1};
    Outcome outcome = pursue_premise(solver, &goal);
    *value = goal.outputs[0];
    return outcome;
}

Outcome solver_evaluate(Solver *solver, const Expression *expression, Frame *frame, const Fallback *fallback,
                        Term **value) {
    context_guard_depth(solver->context, frame->subject->span);
    Outcome outcome = HOLDS;
    switch (solver->places_nodes && rules_may_make_node(expression) ? EXPRESSION_SHAPE : expression->kind) {
    case EXPRESSION_CONSTANT: *value = expression->term; break;
    case EXPRESSION_BOTH:
        outcome = solver_evaluate(solver, expression->children.items[1], frame, fallback, value);
        frame->slots[expression->children.items[0]->slot] = *value;
        break;
    case EXPRESSION_WILDCARD: *value = solver_unknown(solver); break;
    case EXPRESSION_PARAMETER: *value = solver_parameter(frame, expression->parameter); break;
    case EXPRESSION_CALL: return evaluate_call(solver, expression->call, frame, fallback, value);
    case EXPRESSION_VARIABLE:
        if (!frame->slots[expression->slot])
            frame->slots[expression->slot] = solver_unknown(solver);
        *value = frame->slots[expression->slot];
        break;
    case EXPRESSION_SHAPE:
        *value = term_new(solver->arena, expression->term->kind, expression->children.count);
        (*value)->symbol = expression->term->symbol;
        if (solver->places_nodes && expression->term->kind == TERM_APPLICATION)
            (*value)->span = frame->subject->span;
        for (uint32_t i = 0; i < expression->children.count && outcome == HOLDS; i++)
            outcome = solver_evaluate(solver, expression->children.items[i], frame, fallback,
                                      &(*value)->children[i]);
        break;
    }
    return outcome;
}

// Unifies an output with its value. A new variable just takes its part, which saves the occurs check.
static Outcome receive(Solver *solver, const Goal *goal, const Expression *output, Term *value) {
    context_guard_depth(solver->context, goal->frame->subject->span);
    value = term_resolve(value);
    if (output->kind == EXPRESSION_WILDCARD)
        return HOLDS;
    if (output->kind == EXPRESSION_VARIABLE && !goal->frame->slots[output->slot]) {
        goal->frame->slots[output->slot] = value;
        return HOLDS;
    }
    Outcome outcome = HOLDS;
    if (output->kind == EXPRESSION_BOTH) {
        for (uint32_t i = 0; i < output->children.count && outcome == HOLDS; i++)
            outcome = receive(solver, goal, output->children.items[i], value);
        return outcome;
    }
    if (output->kind == EXPRESSION_SHAPE && term_same_head(output->term, value)) {
        for (uint32_t i = 0; i < value->count && outcome == HOLDS; i++)
            outcome = receive(solver, goal, output->children.items[i], value->children[i]);
        return outcome;
    }
    Term *expected = NULL;
    outcome = solver_evaluate(solver, output, goal->frame, &goal->fallback, &expected);
    return outcome != HOLDS || solver_unify(solver, expected, value)
               ? outcome
               : solver_fail_by_mismatch(solver, goal, expected, value);
}

static Outcome receive_outputs(Solver *solver, const Goal *goal) {
    Mark mark = solver_mark(solver);
    for (uint32_t i = 0; i < goal->output_count; i++) {
        const Expression *output = goal->premise->outputs.items[i];
        Outcome outcome = receive(solver, goal, output, goal->outputs[i]);
        if (outcome == HOLDS)
            continue;
        solver_undo(solver, mark);
        // Our own message shows the two terms whole, not only the parts that differ.
        Term *whole = NULL;
        if (outcome == FAILS && goal->fallback.kind == FALLBACK_NONE &&
            solver->failure.kind == FAILURE_MISMATCH &&
            solver_evaluate(solver, output, goal->frame, &goal->fallback, &whole) == HOLDS)
            return solver_fail_by_mismatch(solver, goal, whole, goal->outputs[i]);
        return outcome;
    }
    return HOLDS;
}

// Pursues a premise, unless the step already has its result.
static Outcome take_step(Solver *solver, Goal *goal, Step *step) {
    if (step->goal.premise) {
        memcpy(goal->inputs, step->goal.inputs, sizeof(goal->inputs));
        memcpy(goal->outputs, step->goal.outputs, sizeof(goal->outputs));
        goal->use = step->goal.use;
        solver->poison_uses += step->uses_poison;
        return step->outcome;
    }
    uint32_t poison_uses = solver->poison_uses;
    Outcome outcome = pursue_premise(solver, goal);
    step->goal = *goal;
    step->outcome = outcome;
    step->uses_poison = solver->poison_uses != poison_uses;
    if (outcome == HOLDS)
        step->after = solver_mark(solver);
    return outcome;
}

// A message that has no value is one more failure.
static Outcome raise_error(Solver *solver, const Message *message, Frame *frame, const Fallback *fallback) {
    TermVector pieces = {ARENA_ARRAY(solver->arena, Term *, message->pieces.count), 0, 0};
    Term *place = (Term *)frame->subject;
    Outcome outcome =
        message->place ? solver_evaluate(solver, message->place, frame, fallback, &place) : HOLDS;
    for (; pieces.count < message->pieces.count && outcome == HOLDS; pieces.count++)
        outcome = solver_evaluate(solver, message->pieces.items[pieces.count], frame, fallback,
                                  &pieces.items[pieces.count]);
    if (outcome == HOLDS)
        solver_raise(solver, term_list(solver->arena, pieces.items, pieces.count, NULL), place,
                     frame->subject);
    return FAILS;
}

Outcome solver_run_premise(Solver *solver, const Premise *premise, Frame *frame, const Fallback *inherited,
                           Step *step) {
    context_guard_depth(solver->context, frame->subject->span);
    Goal goal = {
        .premise = premise, .frame = frame, .fallback = *inherited, .output_count = premise->outputs.count};
    if (premise->otherwise && !solver->run)
        goal.fallback = (Fallback){.kind = FALLBACK_MESSAGE, .premise = premise, .frame = frame};
    uint32_t poison_uses = solver->poison_uses;
    Outcome outcome = step ? take_step(solver, &goal, step) : pursue_premise(solver, &goal);
    if (outcome == HOLDS)
        outcome = receive_outputs(solver, &goal);
    if (solver->has_halted)
        return FAILS;
    if (outcome == FAILS && premise->otherwise && solver->run && !frame->is_guess)
        return raise_error(solver, premise->otherwise, frame, inherited);
    if (outcome == FAILS && solver->run)
        return FAILS;
    if (outcome == HOLDS && frame->proved)
        solver_record(solver, &goal);
    bool decides = !premise->otherwise && (inherited->kind == FALLBACK_CHOICE || frame->is_contested);
    if (outcome == FAILS && (premise->otherwise || inherited->kind == FALLBACK_NONE)) {
        solver_report_failure(solver, &goal.fallback);
        for (uint32_t slot = premise->first_slot; slot < premise->end_slot; slot++)
            frame->slots[slot] = solver->poison;
        frame->is_broken |= decides;
        outcome = HOLDS;
    }
    frame->is_guess |= decides && solver->poison_uses != poison_uses;
    if (outcome == HOLDS)
        solver_run_agenda(solver);
    return outcome;
}

static void resume(Solver *solver, const Goal *promised) {
    Goal goal = *promised;
    Outcome outcome = solver_spend(solver, &goal, 1) ? pursue(solver, &goal) : FAILS;
    for (uint32_t i = 0; i < goal.output_count && outcome == HOLDS; i++)
        if (!solver_unify(solver, promised->outputs[i], goal.outputs[i]))
            outcome = solver_fail_by_mismatch(solver, &goal, promised->outputs[i], goal.outputs[i]);
    if (outcome == HOLDS || solver->has_halted)
        return;
    solver_report_failure(solver, &goal.fallback);
    for (uint32_t i = 0; i < goal.output_count; i++)
        solver_poison_unknowns(solver, promised->outputs[i]);
}

void solver_run_agenda(Solver *solver) {
    if (solver->is_waking || solver->agenda_done == solver->agenda.count)
        return;
    // The poison that these goals meet is not the running premise's.
    uint32_t poison_uses = solver->poison_uses;
    solver->is_waking = true;
    while (solver->agenda_done < solver->agenda.count && !solver->has_halted)
        resume(solver, &solver->agenda.items[solver->agenda_done++]->goal);
    solver->is_waking = false;
    solver->poison_uses = poison_uses;
}

Outcome solver_run_premises(Solver *solver, const PremiseVector *premises, Frame *frame,
                            const Fallback *fallback) {
    FOR_EACH (premise, premises) {
        Outcome outcome = solver_run_premise(solver, *premise, frame, fallback, NULL);
        if (outcome != HOLDS)
            return outcome;
    }
    return HOLDS;
}

Outcome solver_prove(Solver *solver, Goal *goal) {
    Outcome outcome = pursue(solver, goal);
    if (outcome == FAILS && !solver->has_halted && goal->fallback.kind == FALLBACK_NONE)
        solver_report_failure(solver, &goal->fallback);
    solver_run_agenda(solver);
    return outcome;
}
