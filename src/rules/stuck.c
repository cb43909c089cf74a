// Why a program is stuck. The goals that no rule proves form a chain, each a premise of the one before. The
// report starts at the last one that is about a piece of the program, and goes down from there.
#include "rules/solver.h"

enum { MOST_CAUSES_SHOWN = 4 };

Impasse *solver_note_impasse(Solver *solver, const Goal *goal, const Frame *frame, uint32_t reached) {
    const Failure *failure = &solver->failure;
    Impasse *impasse = ARENA_NEW(solver->arena, Impasse);
    *impasse = (Impasse){
        .relation = goal->premise->relation,
        .inputs = arena_copy(solver->arena, goal->inputs, goal->premise->inputs.count * sizeof(Term *)),
        .subject = solver_subject_in_run(goal),
        .is_ending = solver->has_halted,
        .moment = solver->moment ? solver->moment : &solver->world->now,
        .revision = solver->world->revision};
    if (!frame)
        return impasse;
    impasse->rule = frame->rule;
    impasse->progress = solver_progress(reached, failure->impasse);
    impasse->is_recorded = frame->proved;
    impasse->proved = frame->proved ? *frame->proved : NULL;
    if (!failure->goal.premise)
        return impasse;
    impasse->premise = failure->goal.premise;
    impasse->slots = failure->goal.frame->slots;
    impasse->cause = failure->impasse;
    if (impasse->cause) {
        impasse->moment = impasse->cause->moment;
        impasse->revision = impasse->cause->revision;
    }
    if (failure->kind == FAILURE_MISMATCH)
        impasse->found =
            arena_copy(solver->arena, failure->goal.outputs, failure->goal.output_count * sizeof(Term *));
    return impasse;
}

const Impasse *solver_nearer(const Impasse *earlier, const Impasse *later) {
    if (earlier && earlier->moment->printed != later->moment->printed)
        return earlier->moment->printed > later->moment->printed ? earlier : later;
    return earlier && earlier->progress >= later->progress ? earlier : later;
}

// It may have its subject from a goal that the machine left by a tail call.
static bool is_about_program(const Impasse *impasse, const Impasse *outer) {
    const Relation *relation = impasse->relation;
    if (impasse->subject != outer->subject && solver_is_syntax(impasse->subject))
        return !impasse->is_summary;
    return !impasse->is_summary && relation->input_count &&
           solver_is_syntax(term_resolve(impasse->inputs[relation->subject_position]));
}

static bool matches(Solver *solver, const Rule *rule, const Impasse *impasse) {
    memset(solver->scratch_slots, 0, rule->slot_count * sizeof(Term *));
    Matcher matcher = {.context = solver->context, .bindings = solver->scratch_slots};
    for (uint32_t i = 0; i < impasse->relation->input_count; i++)
        if (pattern_match(&matcher, rule->patterns[i], impasse->inputs[i]) == MATCH_NO)
            return false;
    return true;
}

static void add_name(Solver *solver, Buffer *out, const Rule *rule) {
    if (rule->name)
        buffer_printf(out, "`%s`", rule->name->string);
    else
        buffer_printf(out, "the equation on line %u",
                      source_position(context_source_of(solver->context, rule->span), rule->span.start).line);
}

static void add_rules_tried(Solver *solver, Buffer *out, const Impasse *impasse) {
    VECTOR(const Rule *) tried = {0};
    FOR_EACH (rule, &impasse->relation->rules)
        if (matches(solver, *rule, impasse))
            VECTOR_PUSH(solver->arena, &tried, *rule);
    for (uint32_t i = 0; i < tried.count; i++) {
        buffer_add_string(out, !i ? "tried " : i + 1 < tried.count ? ", " : " and ");
        add_name(solver, out, tried.items[i]);
    }
    if (tried.count > 1) {
        buffer_add_string(out, "; the nearest is ");
        add_name(solver, out, impasse->rule);
    }
}

static void add_values(Solver *solver, Buffer *out, const Impasse *impasse) {
    const Premise *premise = impasse->premise;
    Map said = {0};
    ExpressionVector variables = solver_variables_in(solver, premise, impasse->slots);
    FOR_EACH (each, &variables) {
        const Expression *variable = *each;
        bool is_output = premise->end_slot && variable->slot >= premise->first_slot;
        if (!is_output && !map_entry(solver->arena, &said, variable->slot)->number++)
            buffer_printf(out, "%s%s = %s", said.count == 1 ? ", with " : ", ", variable->name->string,
                          solver_display(solver, impasse->slots[variable->slot]));
    }
    bool is_news = premise->kind != PREMISE_UNIFY || premise->inputs.items[0]->kind == EXPRESSION_CALL;
    for (uint32_t i = 0; impasse->found && is_news && i < premise->outputs.count; i++)
        buffer_printf(out, "%s%s", i ? ", " : "; it gives ", solver_display(solver, impasse->found[i]));
}

static const char *describe(Solver *solver, const Impasse *impasse) {
    return string_format(solver->arena, impasse->relation->name ? "`%s` has no value" : "no rule proves `%s`",
                         solver_display_goal(solver, impasse->relation, impasse->inputs, NULL));
}

static void report_attempt(Solver *solver, const Impasse *impasse, bool is_first) {
    Buffer note = {.arena = solver->arena};
    if (!is_first)
        buffer_printf(&note, "%s: ", describe(solver, impasse));
    if (impasse->rule) {
        add_rules_tried(solver, &note, impasse);
        buffer_add_string(&note, ", which fails here");
        add_values(solver, &note, impasse);
    } else {
        buffer_add_string(&note,
                          impasse->relation->name ? "no equation matches" : "no rule's conclusion matches");
    }
    report_note(solver->context, impasse->rule ? impasse->premise->span : impasse->relation->span, "%s",
                buffer_string(&note));
}

void solver_report_impasse(Solver *solver, const Impasse *impasse) {
    const Impasse *first = NULL;
    for (; impasse; impasse = impasse->cause)
        if (first ? is_about_program(impasse, first) : !impasse->is_summary)
            first = impasse;
    if (!first)
        return;
    bool is_translation = solver->run->is_translation;
    report_error(solver->context, is_translation ? STATUS_DEFINITION : STATUS_FAULT, first->subject->span,
                 "the %s is stuck: %s", is_translation ? "translation" : "program", describe(solver, first));
    uint32_t shown = 0;
    for (impasse = first; impasse; impasse = impasse->cause) {
        // A function that calls itself fails for the reason that its last call does.
        bool repeats = impasse != first && impasse->cause && impasse->cause->relation == impasse->relation;
        if (!impasse->is_summary && !repeats && (shown++ < MOST_CAUSES_SHOWN || !impasse->cause))
            report_attempt(solver, impasse, impasse == first);
    }
}
