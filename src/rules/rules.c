// Running a definition as a static semantics: prove its start judgement of the program, then make sure that
// nothing is left waiting and that no query was answered too early.
#include "rules/solver.h"
#include "term/place.h"
#include "term/placeholder.h"

// Statics that need more than this, for each term of the program, are taken not to end.
enum { BASIC_DEPTH = 50000, DEPTH_PER_TERM = 8, BASIC_STEPS = 2000000, STEPS_PER_TERM = 200 };

Goal solver_start_goal(Solver *solver, Term *program) {
    Relation *start = solver->set->start;
    Premise *premise = ARENA_NEW(solver->arena, Premise);
    *premise = (Premise){.kind = PREMISE_RELATION, .span = start->span, .relation = start, .inputs.count = 1};
    Frame *frame = ARENA_NEW(solver->arena, Frame);
    *frame = (Frame){.rule = ARENA_NEW(solver->arena, Rule),
                     .subject = program,
                     .proved = solver->proofs_left ? ARENA_NEW(solver->arena, const Proof *) : NULL};
    return (Goal){.premise = premise,
                  .frame = frame,
                  .fallback.kind = solver->run ? FALLBACK_CHOICE : FALLBACK_NONE,
                  .output_count = start->output_count,
                  .inputs = {program}};
}

// After an error, a goal may well wait for what the failed premise would have given.
static void check_nothing_waits(Solver *solver) {
    FOR_EACH (suspension, &solver->suspensions) {
        const Goal *goal = &(*suspension)->goal;
        if (!(*suspension)->awaited || solver_is_poisoned(solver, 0))
            continue;
        Complaint *complaint = solver_complain(solver, STATUS_DEFINITION, goal->premise->span,
                                               "this waits for an unknown that nothing determines");
        solver_note_subject(solver, complaint, solver_subject(goal));
    }
}

static void check_queries(Solver *solver) {
    ScopeGraph *graph = &solver->analysis->graph;
    Map blamed = {0};
    FOR_EACH (query, &graph->queries) {
        const Stamp *latecomer = scope_graph_find_latecomer(graph, *query);
        Span premise = (*query)->stamp.premise;
        if (!latecomer ||
            map_entry(solver->arena, &blamed, map_pair(premise.source, premise.start))->number++)
            continue;
        // What was said of the program may rest on the wrong answer.
        if (blamed.count == 1)
            solver->complaints.count = 0;
        Complaint *complaint = solver_complain(solver, STATUS_DEFINITION, premise,
                                               "this query was answered before its scopes were complete");
        solver_add_note(solver, complaint, latecomer->premise,
                        "this premise ran later, and changes the answer; make it run first");
        solver_note_subject(solver, complaint, (*query)->reference);
    }
}

static Analysis *new_analysis(Context *context, Arena *arena) {
    uint32_t term_count = context->last_term_index + 1;
    Analysis *analysis = ARENA_NEW(arena, Analysis);
    *analysis = (Analysis){.graph = {.context = context, .arena = arena},
                           .types = ARENA_ARRAY(arena, Term *, term_count),
                           .type_count = term_count};
    return analysis;
}

void solver_start(Solver *solver, Context *context, Arena *arena, const RuleSet *rules, Analysis *analysis,
                  World *world) {
    if (!world) {
        world = ARENA_NEW(arena, World);
        world->now.fresh = context->last_fresh_number;
    }
    *solver = (Solver){.context = context,
                       .arena = arena,
                       .set = rules,
                       .analysis = analysis ? analysis : new_analysis(context, arena),
                       .world = world,
                       .moment = arena_copy(arena, &world->now, sizeof(Moment)),
                       .scratch_slots = ARENA_ARRAY(arena, Term *, rules->most_slots),
                       .depth_left = BASIC_DEPTH + (uint64_t)DEPTH_PER_TERM * context->last_term_index,
                       .steps_left = BASIC_STEPS + (uint64_t)STEPS_PER_TERM * context->last_term_index};
    solver->poison = solver_unknown(solver);
}

void solver_finish(Solver *solver) {
    check_queries(solver);
    check_nothing_waits(solver);
    solver_report_complaints(solver);
}

bool rules_can_start(Context *context, const RuleSet *rules, RulesPurpose purpose) {
    static const char *const LACKS[] = {
        [RULES_CHECK] = "`start judgement` to check a program with",
        [RULES_TRANSLATE] = "`start FUNCTION` or `start judgement` to translate a program with",
        [RULES_RUN] = "`start judgement` to run a program with"};
    const Relation *start = rules->start;
    if (!start)
        report_error(context, STATUS_DEFINITION, rules->span, "these rules have no %s", LACKS[purpose]);
    else if (purpose == RULES_TRANSLATE && start->output_count != 1)
        report_error(context, STATUS_DEFINITION, start->span,
                     "a translation's start judgement has one output: the new program");
    else if (purpose == RULES_CHECK && start->output_count > 1)
        report_error(context, STATUS_DEFINITION, start->span,
                     "the start judgement of statics has at most one output: the elaborated program");
    else
        return true;
    return false;
}

bool rules_elaborate(const RuleSet *rules) {
    return rules->start && rules->start->output_count;
}

Analysis *rules_survey(Context *context, Arena *arena, const RuleSet *rules, Term *program) {
    if (!rules_can_start(context, rules, RULES_CHECK))
        return NULL;
    uint32_t errors_before = context->error_count;
    Solver solver;
    solver_start(&solver, context, arena, rules, NULL, NULL);
    solver.places_nodes = rules_elaborate(rules);
    Goal goal = solver_start_goal(&solver, program);
    solver_prove(&solver, &goal);
    FOR_EACH (type, &solver.open_types)
        solver_poison_unknowns(&solver, *type);
    solver_run_agenda(&solver);
    if (solver.has_halted)
        return NULL;
    solver_finish(&solver);
    analysis_finish(solver.analysis);
    context->last_fresh_number = solver.moment->fresh;
    bool is_elaborated = goal.output_count && context->error_count == errors_before;
    Term *elaborated = is_elaborated ? term_settle(context, arena, goal.outputs[0], program->span) : NULL;
    if (elaborated && context->placeholders.count)
        elaborated = placeholders_fill_gaps(context, elaborated, program->span);
    solver.analysis->program = elaborated ? elaborated : program;
    return solver.analysis;
}

Analysis *rules_analyse(Context *context, Arena *arena, const RuleSet *rules, Term *program) {
    uint32_t errors_before = context->error_count;
    Analysis *analysis = rules_survey(context, arena, rules, program);
    return context->error_count == errors_before ? analysis : NULL;
}

static const Relation *find_function(const RuleSet *rules, const Symbol *name, uint32_t argument_count) {
    FOR_EACH (function, &rules->functions)
        if ((*function)->name == name && (*function)->input_count == argument_count)
            return *function;
    return NULL;
}

bool rules_has_function(const RuleSet *rules, const Symbol *name, uint32_t argument_count) {
    return find_function(rules, name, argument_count);
}

Term *rules_call(Context *context, const RuleSet *rules, Analysis *analysis, const Symbol *name,
                 const TermVector *arguments) {
    uint32_t errors_before = context->error_count;
    Solver solver;
    solver_start(&solver, context, analysis->graph.arena, rules, analysis, NULL);
    const Rule *first = find_function(rules, name, arguments->count)->rules.items[0];
    Frame frame = {.rule = first, .subject = arguments->items[0]};
    Goal goal = {.premise = first->conclusion,
                 .frame = &frame,
                 .fallback = solver_new_choice(&solver),
                 .output_count = 1};
    memcpy(goal.inputs, arguments->items, arguments->count * sizeof(Term *));
    bool holds = solver_apply(&solver, &goal) == HOLDS;
    solver_report_complaints(&solver);
    return holds && context->error_count == errors_before ? goal.outputs[0] : NULL;
}
