// The order of the passes.
#include "opt/passes.h"

// Each round takes apart about one more level of nested functions.
enum { ROUNDS = 3, MOST_LEVELS_UNPACKED = 32 };

// For the checked build. Any other verifies only the result.
#ifndef VERIFY_EACH_PASS
#define VERIFY_EACH_PASS false
#endif

static void finish_pass(IrProgram *program, const char *name) {
    simplify_program(program);
    if (VERIFY_EACH_PASS)
        verify_program(program, name);
}

#define RUN(pass) (pass(program), finish_pass(program, #pass))

static void analyse(IrProgram *program) {
    RUN(analyse_flow);
    RUN(remove_dead_code);
}

static void remove_frames(IrProgram *program) {
    RUN(make_globals);
    RUN(remove_dead_code);
    for (uint32_t level = 0; level < MOST_LEVELS_UNPACKED && unpack_read_arguments(program); level++)
        finish_pass(program, "unpack_read_arguments");
    finish_pass(program, "unpack_read_arguments");
}

static void pass_fields(IrProgram *program) {
    RUN(dissolve_objects);
    RUN(unpack_fresh_arguments);
    RUN(join_objects);
    RUN(dissolve_objects);
}

IrProgram *optimise(Context *context, Arena *arena, const RogerProgram *roger) {
    IrProgram *program = lower(context, arena, roger);
    finish_pass(program, "lower");
    RUN(dissolve_objects);
    analyse(program);
    RUN(make_functions_direct);
    pass_fields(program);
    if (program->has_paths) {
        analyse(program);
        RUN(resolve_paths);
    }
    for (uint32_t round = 0; round < ROUNDS; round++) {
        analyse(program);
        remove_frames(program);
        if (round < ROUNDS - 1) {
            RUN(inline_calls);
            RUN(remove_dead_code);
        }
        RUN(localise_globals);
        pass_fields(program);
    }
    analyse(program);
    RUN(unbox_floats);
    lay_out_objects(program);
    make_continuations_closures(program);
    find_effects(program);
    verify_program(program, "the last pass");
    return program;
}
