// Translating and running. The solver proves the start goal, and hands to the machine every goal that it can:
// usually the very first.
#include "rules/builtin.h"
#include "rules/machine.h"
#include "runtime/fault.h"
#include "term/place.h"
#include "term/placeholder.h"

// A translation that needs more than this, for each term of the program, is taken not to end.
enum { BASIC_STEPS = 20000000, STEPS_PER_TERM = 5000, MOST_PROOFS = 20000 };

typedef struct Runner {
    Solver solver;
    Run run;
    Goal goal;
    uint32_t errors_before;
} Runner;

void solver_exceed(Solver *solver, const Term *subject, Limit limit) {
    Context *context = solver->context;
    if (solver->has_halted)
        return;
    solver->has_halted = true;
    solver->failure = (Failure){0};
    if (solver->run->is_translation) {
        report_error(context, STATUS_DEFINITION, solver->set->start->span,
                     "this translation does not seem to end");
        report_note(context, subject->span, "while translating this");
    } else if (limit == LIMIT_HEAP) {
        report_error(context, STATUS_FAULT, subject->span, FAULT_FULL_HEAP,
                     solver->run->options->max_heap >> 20);
    } else {
        report_error(context, STATUS_FAULT, subject->span, limit == LIMIT_FUEL ? FAULT_NO_FUEL : FAULT_STACK);
    }
}

void solver_raise(Solver *solver, const Term *pieces, const Term *place, const Term *subject) {
    Buffer message = {.arena = solver->arena};
    Frame frame = {.subject = subject};
    solver->is_wording = true;
    builtin_show_all(solver, &message, pieces, &frame);
    place = term_resolve(place);
    if (!solver->has_halted)
        report_error(solver->context, solver->run->is_translation ? STATUS_REFUSED : STATUS_FAULT,
                     place->span.source ? place->span : subject->span, "%s", buffer_string(&message));
    solver->has_halted = true;
}

static Stream *open_stream(Arena *arena, int descriptor) {
    Stream *stream = ARENA_NEW(arena, Stream);
    stream_open(stream, descriptor);
    return stream;
}

static void begin(Runner *runner, Context *context, const RuleSet *rules, Analysis *analysis,
                  const RuntimeOptions *options) {
    Solver *solver = &runner->solver;
    solver_start(solver, context, context->arena, rules, analysis, NULL);
    runner->run = (Run){.options = options};
    runner->errors_before = context->error_count;
    solver->run = &runner->run;
    solver->depth_left = UINT64_MAX;
    solver->steps_left = options->fuel ? options->fuel : UINT64_MAX;
    solver->world->taken.bytes.arena = solver->world->printed.bytes.arena = context->arena;
}

// Whether the start goal holds, with no error.
static bool prove(Runner *runner, Term *program, bool is_plain) {
    Solver *solver = &runner->solver;
    solver->machine = is_plain ? NULL : machine_create(solver);
    // Unlike the machine, the solver does not know when it can no longer go back.
    if (!solver->machine || solver->proofs_left)
        world_hold(solver->world);
    runner->goal = solver_start_goal(solver, program);
    Outcome outcome = solver_prove(solver, &runner->goal);
    if (solver->machine)
        machine_destroy(solver->machine);
    solver->machine = NULL;
    // A stuck program has printed all that came before the reason, though every rule has been undone since.
    const Impasse *impasse = outcome == FAILS ? solver->failure.impasse : NULL;
    if (impasse && impasse->revision == solver->world->revision)
        solver->moment = impasse->moment;
    solver_enter_world(solver);
    if (solver->has_halted)
        return false;
    if (outcome == HOLDS) {
        solver_finish(solver);
    } else {
        // Showing values runs rules, which leave failures of their own.
        Failure failure = solver->failure;
        solver_report_impasse(solver, failure.impasse);
        solver->failure = failure;
    }
    return outcome == HOLDS && solver->context->error_count == runner->errors_before;
}

static RuntimeOptions limits_of_translation(const Context *context) {
    RuntimeOptions options = runtime_default_options();
    options.fuel = BASIC_STEPS + (uint64_t)STEPS_PER_TERM * context->last_term_index;
    return options;
}

Term *rules_translate(Context *context, const RuleSet *rules, Term *program, Analysis *analysis) {
    if (!rules_can_start(context, rules, RULES_TRANSLATE))
        return NULL;
    RuntimeOptions options = limits_of_translation(context);
    ReportMark mark = report_mark(context);
    Runner runner;
    for (;;) {
        begin(&runner, context, rules, analysis, &options);
        runner.run.is_translation = runner.solver.places_nodes = true;
        // Only the solver lets placeholders through.
        if (prove(&runner, program, context->placeholders.count))
            break;
        program =
            context->status == STATUS_DEFINITION ? placeholder_absorb_error(context, program, mark) : NULL;
        if (!program)
            return NULL;
    }
    context->last_fresh_number = runner.solver.world->now.fresh;
    Term *result = term_settle(context, context->arena, runner.goal.outputs[0], program->span);
    return context->placeholders.count ? placeholders_fill_gaps(context, result, program->span) : result;
}

static void print_outputs(Solver *solver, const Goal *goal) {
    solver->is_wording = false;
    for (uint32_t i = 0; i < goal->output_count; i++) {
        Buffer line = {.arena = solver->arena};
        solver_show(solver, &line, goal->outputs[i], goal->frame);
        buffer_add_byte(&line, '\n');
        world_print(solver->world, buffer_text(&line));
    }
}

int rules_run(Context *context, const RuleSet *rules, Term *program, Analysis *analysis,
              const RuntimeOptions *options, bool is_plain) {
    if (!rules_can_start(context, rules, RULES_RUN))
        return context->status;
    Runner runner;
    begin(&runner, context, rules, analysis, options);
    World *world = runner.solver.world;
    world->input = open_stream(context->arena, options->input);
    world->output = open_stream(context->arena, options->output);
    if (prove(&runner, program, is_plain))
        print_outputs(&runner.solver, &runner.goal);
    if (!world_flush(world))
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot write the output: %s",
                     strerror(world->output->error));
    return context->error_count == runner.errors_before ? runner.run.status : (int)context->status;
}

const Derivation *rules_derive(Context *context, const RuleSet *rules, RulesPurpose purpose, Term *program,
                               Analysis *analysis, const RuntimeOptions *options, uint32_t depth) {
    if (!rules_can_start(context, rules, purpose))
        return NULL;
    Runner runner;
    Solver *solver = &runner.solver;
    if (purpose == RULES_CHECK)
        solver_start(solver, context, context->arena, rules, NULL, NULL);
    else
        begin(&runner, context, rules, analysis, options);
    solver->deepest_proof = depth;
    solver->proofs_left = MOST_PROOFS;
    if (purpose == RULES_CHECK) {
        runner.goal = solver_start_goal(solver, program);
        solver_prove(solver, &runner.goal);
        return solver_derivation_of(solver, &runner.goal);
    }
    solver->world->input = open_stream(context->arena, options->input);
    if (prove(&runner, program, false))
        return solver_derivation_of(solver, &runner.goal);
    return solver->failure.impasse ? solver_derivation_up_to(solver, solver->failure.impasse) : NULL;
}

bool rules_show(Context *context, Buffer *out, const RuleSet *rules, Term *term) {
    RuntimeOptions options = limits_of_translation(context);
    Runner runner;
    begin(&runner, context, rules, NULL, &options);
    return solver_show_by_definition(&runner.solver, out, term, &(Frame){.subject = term});
}
