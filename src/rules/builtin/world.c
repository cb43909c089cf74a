// Built-ins that act on the world: input, output, exit and fresh names.
#include <inttypes.h>

#include "rules/builtin.h"
#include "term/integer.h"

void solver_enter_world(Solver *solver) {
    if (solver->moment)
        solver->world->now = *solver->moment;
}

void solver_leave_world(Solver *solver) {
    if (solver->moment && memcmp(solver->moment, &solver->world->now, sizeof(Moment)) != 0)
        solver_assign(solver, &solver->moment,
                      arena_copy(solver->arena, &solver->world->now, sizeof(Moment)));
}

Outcome solver_act(Solver *solver, Goal *goal) {
    solver_enter_world(solver);
    Outcome outcome = goal->premise->builtin->run(solver, goal);
    solver_leave_world(solver);
    return outcome;
}

static bool is_running(Solver *solver, const Goal *goal) {
    if (!solver->world->input && !solver->has_halted) {
        report_error(solver->context, STATUS_DEFINITION, goal->premise->span,
                     "`%s` is only for the rules that run a program, not for statics or a translation",
                     goal->premise->name->string);
        solver->has_halted = true;
    }
    return solver->world->input;
}

static Outcome run_print(Solver *solver, Goal *goal) {
    if (!is_running(solver, goal))
        return FAILS;
    World *world = solver->world;
    Buffer text = {.arena = solver->arena};
    builtin_show_all(solver, &text, goal->inputs[0], goal->frame);
    if (!solver->has_halted)
        world_print(world, buffer_text(&text));
    if (world->printed.bytes.length > solver->run->options->max_heap)
        solver_exceed(solver, goal->frame->subject, LIMIT_HEAP);
    // Whoever ends the run reports a failed write.
    solver->has_halted |= world->output && world->output->error;
    return solver->has_halted ? FAILS : HOLDS;
}

static Outcome run_exit(Solver *solver, Goal *goal) {
    if (!is_running(solver, goal))
        return FAILS;
    const Term *status =
        integer_compute(solver->arena, '%', goal->inputs[0], term_integer(solver->arena, 256));
    solver->run->status = (int)(status->integer & 0xFF);
    solver->has_halted = true;
    return FAILS;
}

static Outcome run_read_integer(Solver *solver, Goal *goal) {
    return is_running(solver, goal) ? builtin_give(goal, world_read_integer(solver->world, solver->arena))
                                    : FAILS;
}

static Outcome run_read_character(Solver *solver, Goal *goal) {
    return is_running(solver, goal) ? builtin_give(goal, world_read_character(solver->world, solver->arena))
                                    : FAILS;
}

static Outcome run_read_line(Solver *solver, Goal *goal) {
    return is_running(solver, goal)
               ? builtin_give(goal, world_read_line(solver->world, solver->context, solver->arena))
               : FAILS;
}

static Outcome run_fresh_number(Solver *solver, Goal *goal) {
    return builtin_give(goal, term_integer(solver->arena, (int64_t)++solver->world->now.fresh));
}

static Outcome run_fresh_name(Solver *solver, Goal *goal) {
    const char *name = string_format(solver->arena, "%s#%" PRIu64, goal->inputs[0]->symbol->string,
                                     ++solver->world->now.fresh);
    return builtin_give_text(solver, goal, text_of(name));
}

const Builtin WORLD_BUILTINS[] = {
    {"print", "g", run_print, TRAIT_ACTS | TRAIT_MAY_STOP | TRAIT_CANNOT_FAIL},
    {"exit", "i", run_exit, TRAIT_ACTS | TRAIT_MAY_STOP},
    {"read-integer", "", run_read_integer, TRAIT_ACTS | TRAIT_MAY_STOP},
    {"read-character", "", run_read_character, TRAIT_ACTS | TRAIT_MAY_STOP},
    {"read-line", "", run_read_line, TRAIT_ACTS | TRAIT_MAY_STOP},
    {"fresh-number", "", run_fresh_number, TRAIT_ACTS | TRAIT_CANNOT_FAIL},
    {"fresh-name", "s", run_fresh_name, TRAIT_ACTS},
    {0},
};
