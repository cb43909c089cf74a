// Random MELA programs must mean the same before and after their lambdas are removed: to the evaluator, as
// printed and read again, and compiled.
//
//   DENOTA_TEST_COUNT=100000 DENOTA_TEST_SEED=1 mela_test    a long run
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <unistd.h>

#include "mela/evaluate.h"
#include "mela/lower.h"
#include "runtime/fault.h"
#include "support/mela_generator.h"
#include "support/trials.h"

enum { DEFAULT_COUNT = 100, INPUT_BYTES = 40, MOST_CALLS = 20000 };

typedef enum Way { EVALUATED, EVALUATED_COLLECTING, ON_VM } Way;

static const MelaProgram *load(Context *context, Text text) {
    const MelaProgram *program =
        mela_load(context, context_add_source(context, "random.mela", text), NULL, STATUS_REFUSED);
    if (!program)
        context_abandon(context);
    return program;
}

static Text print(Context *context, const MelaProgram *program) {
    Buffer text = {.arena = context->arena};
    mela_print(context, &text, program);
    return buffer_text(&text);
}

static Outcome observe(Context *context, const MelaProgram *program, uint64_t seed, Way way) {
    const MelaFunction *entry = mela_find_function(program, "main");
    RuntimeOptions options = observed_options(way == EVALUATED_COLLECTING);
    options.fuel = way == ON_VM ? 0 : MOST_CALLS;
    options.input = random_input(context, seed, INPUT_BYTES);
    int status = way == ON_VM ? run_on_vm(context, mela_lower(context, program, entry), &options)
                              : mela_evaluate(context, entry, &options);
    close(options.input);
    return without_calls(context, observed_outcome(context, &options, status));
}

static const char *message_of(const char *errors) {
    return *errors ? strstr(errors, "error: ") : errors;
}

// The positions in another text are others.
static void compare_reread(Context *context, Trial *trial, const MelaProgram *reread) {
    trial->found = observe(context, reread, trial->seed, EVALUATED);
    compare(trial, false);
    if (strcmp(message_of(trial->expected.errors), message_of(trial->found.errors)) != 0)
        trial->complaint = "the messages differ";
}

static void try_transforming(Context *context, Trial *trial, const MelaProgram *program) {
    Text first_order = print(context, mela_defunctionalise(context, program));
    const MelaProgram *reread = load(context, first_order);
    compare_reread(context, trial, reread);
    FOR_EACH (domain, &reread->domains)
        if ((*domain)->kind == MELA_FUNCTION_SPACE)
            trial->complaint = "a function space is left";
    if (!text_equal(print(context, mela_defunctionalise(context, reread)), first_order))
        trial->complaint = "a second transformation changes something";
}

static void try_program(Context *context, void *data) {
    Trial *trial = data;
    Text text = mela_generate(context->arena, trial->seed);
    const MelaProgram *program = load(context, text);
    trial->expected = observe(context, program, trial->seed, EVALUATED);
    try_transforming(context, trial, program);
    if (!trial->complaint)
        compare_reread(context, trial, load(context, print(context, program)));
    bool ends = !strstr(trial->expected.errors, FAULT_NO_FUEL);
    for (Way way = EVALUATED_COLLECTING; way <= ON_VM && ends && !trial->complaint; way++) {
        trial->found = observe(context, program, trial->seed, way);
        compare(trial, true);
    }
    if (trial->complaint)
        (void)fprintf(stderr, "\n%s\nexpected output: %s\nfound output: %s\n", text.bytes,
                      trial->expected.output, trial->found.output);
}

static void test_programs_agree_before_and_after(void **state) {
    (void)state;
    uint64_t count = setting("DENOTA_TEST_COUNT", DEFAULT_COUNT);
    Tally tally = run_trials(try_program, setting("DENOTA_TEST_SEED", 1), count);
    assert_int_equal(tally.failures, 0);
    // The programs are worth comparing only if most of them end normally, and some do not.
    assert_in_range(tally.faults, count / 20, count / 2);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_programs_agree_before_and_after)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
