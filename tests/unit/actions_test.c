// Compiled actions must agree with the performer on random programs: in output, status and the first line of
// a fault. A disagreement is shrunk before it is shown.
//
//   DENOTA_TEST_COUNT=100000 DENOTA_TEST_SEED=1 actions_test    a long run
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <unistd.h>

#include "action/compile.h"
#include "action/perform.h"
#include "base/file.h"
#include "roger/fuel.h"
#include "roger/reference.h"
#include "runtime/fault.h"
#include "support/action_generator.h"
#include "support/trials.h"

enum {
    DEFAULT_COUNT = 200,
    INPUT_BYTES = 80,
    MOST_PERFORMED_STEPS = 10 * INPUT_BYTES,
    STEPS_BEFORE_HANG = 30000,
    MOST_SHRINKING_ATTEMPTS = 6000
};

typedef enum Way { PERFORMED, PERFORMED_COLLECTING, ON_REFERENCE, ON_VM } Way;

static Outcome observe(Context *context, const ActionProgram *program, uint64_t seed, Way way) {
    RogerProgram *code = way >= ON_REFERENCE ? action_compile(context, context->arena, program) : NULL;
    if (way >= ON_REFERENCE && !code)
        return (Outcome){STATUS_DEFINITION, "", VECTOR_LAST(&context->diagnostics).message};
    if (way == ON_REFERENCE)
        code = roger_with_fuel(context, code, STEPS_BEFORE_HANG);
    RuntimeOptions options = observed_options(way == PERFORMED_COLLECTING);
    options.fuel = code ? 0 : MOST_PERFORMED_STEPS;
    options.input = random_input(context, seed, INPUT_BYTES);
    int status = code ? (way == ON_VM ? run_on_vm : reference_run)(context, code, &options)
                      : action_perform(context, program, &options);
    close(options.input);
    return without_calls(context, observed_outcome(context, &options, status));
}

static Trial judge(Context *context, const ActionProgram *program, uint64_t seed, Way way) {
    Trial trial = {.seed = seed, .expected = observe(context, program, seed, PERFORMED)};
    // Shrinking may take away what ends a loop.
    if (strstr(trial.expected.errors, FAULT_NO_FUEL))
        return trial;
    trial.found = observe(context, program, seed, way);
    compare(&trial, true);
    return trial;
}

static void shrink(Context *context, ActionProgram *program, Trial *trial, Way way) {
    uint32_t attempt = 0;
    uint32_t size_at_start = program->action->size;
    for (int left = MOST_SHRINKING_ATTEMPTS; left; left--) {
        ActionProgram smaller = action_shrink(context->arena, program, attempt++);
        if (!smaller.action && program->action->size == size_at_start)
            return;
        if (!smaller.action) {
            attempt = 0;
            size_at_start = program->action->size;
        } else if (smaller.action != program->action) {
            Trial retrial = judge(context, &smaller, trial->seed, way);
            if (retrial.complaint) {
                *program = smaller;
                *trial = retrial;
                attempt--;
            }
        }
    }
}

static void try_way(Context *context, Trial *trial, Way way) {
    ActionProgram program = action_generate(context, trial->seed);
    *trial = judge(context, &program, trial->seed, way);
    if (!trial->complaint)
        return;
    shrink(context, &program, trial, way);
    Buffer text = {.arena = context->arena};
    action_show(&text, &program);
    (void)fprintf(stderr, "\n%s\nexpected output: %s\nfound output: %s\n", buffer_string(&text),
                  trial->expected.output, trial->found.output);
}

static void try_collecting(Context *context, void *trial) {
    try_way(context, trial, PERFORMED_COLLECTING);
}

static void try_compiling(Context *context, void *trial) {
    try_way(context, trial, ON_REFERENCE);
    if (!((Trial *)trial)->complaint)
        try_way(context, trial, ON_VM);
}

static Tally run_seeds(void (*try)(Context *, void *), uint64_t count) {
    return run_trials(try, setting("DENOTA_TEST_SEED", 1), count);
}

static void test_performer_survives_any_collection(void **state) {
    (void)state;
    uint64_t count = setting("DENOTA_TEST_COUNT", DEFAULT_COUNT);
    Tally tally = run_seeds(try_collecting, count);
    assert_int_equal(tally.failures, 0);
    // The programs are worth comparing only if most of them end normally, and some do not.
    assert_in_range(tally.faults, count / 20, count / 2);
}

static void test_compiled_code_agrees_with_performer(void **state) {
    (void)state;
    assert_int_equal(run_seeds(try_compiling, setting("DENOTA_TEST_COUNT", DEFAULT_COUNT)).failures, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_performer_survives_any_collection),
        cmocka_unit_test(test_compiled_code_agrees_with_performer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
