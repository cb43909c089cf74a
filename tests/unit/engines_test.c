// The VM and native code must agree with the reference machine on random programs: in output, status and the
// text of a fault.
//
//   DENOTA_TEST_COUNT=100000 DENOTA_TEST_SEED=1 engines_test    a long run
//   DENOTA_TEST_PRINT=17 engines_test > 17.rgr                  one seed's program, for `denota run`
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "native/emit.h"
#include "native/toolchain.h"
#include "roger/reference.h"
#include "roger/text.h"
#include "support/roger_generator.h"
#include "support/trials.h"
#include "vm/vm.h"

enum { DEFAULT_COUNT = 150, SEEDS_FOR_EACH_BUILD = 15, ALWAYS_COLLECT_EVERY = 4 };

typedef int (*Runner)(Context *context, const RogerProgram *program, const RuntimeOptions *options);

// The runtime's archive is two folders above this test, and its headers are in the working directory's `src`.
static const char *build_executable(Context *context, const RogerProgram *program) {
    Arena *arena = context->arena;
    char self[PATH_MAX] = {0};
    if (readlink("/proc/self/exe", self, sizeof self - 1) < 0)
        context_abandon(context);
    Buffer code = {.arena = arena};
    native_emit(context, &code, optimise(context, arena, program), "main");
    const char *executable = string_format(arena, "%s-%d", self, getpid());
    Toolchain toolchain = {context, "src",
                           path_join(arena, path_folder(arena, self), "../../libdenota-runtime.a")};
    toolchain_build(toolchain, buffer_text(&code), executable);
    if (context->error_count)
        context_abandon(context);
    return executable;
}

static int run_natively(Context *context, const RogerProgram *program, const RuntimeOptions *options) {
    char *command[] = {(char *)build_executable(context, program), NULL};
    char *environment[] = {options->always_collect ? "DENOTA_ALWAYS_COLLECT=1" : NULL, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, options->output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(options->errors), STDERR_FILENO);
    pid_t child;
    int status = 0;
    bool ran = !posix_spawn(&child, command[0], &actions, NULL, command, environment) &&
               waitpid(child, &status, 0) > 0;
    posix_spawn_file_actions_destroy(&actions);
    unlink(command[0]);
    return ran && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static Outcome observe(Context *context, Runner run, const RogerProgram *program, bool always_collect) {
    RuntimeOptions options = observed_options(always_collect);
    return observed_outcome(context, &options, run(context, program, &options));
}

static const RogerProgram *read_text(Context *context, Text text) {
    const RogerProgram *program = roger_read(
        context, context->arena, context_add_source(context, "random.rgr", text), &(SearchPath){0});
    if (!program)
        context_abandon(context);
    return program;
}

static Text print_text(Context *context, const RogerProgram *program) {
    Buffer text = {.arena = context->arena};
    roger_print(context, &text, program);
    return buffer_text(&text);
}

static void try_vm(Context *context, void *data) {
    Trial *trial = data;
    const RogerProgram *program = read_text(context, roger_generate(context->arena, trial->seed));
    trial->expected = observe(context, reference_run, program, false);
    trial->found = observe(context, run_on_vm, program, trial->seed % ALWAYS_COLLECT_EVERY == 0);
    compare(trial, true);
}

static void try_native(Context *context, void *data) {
    Trial *trial = data;
    const RogerProgram *program = read_text(context, roger_generate(context->arena, trial->seed));
    trial->expected = observe(context, reference_run, program, false);
    trial->found = observe(context, run_natively, program, trial->seed % 2);
    compare(trial, true);
}

static void try_collecting(Context *context, void *data) {
    Trial *trial = data;
    const RogerProgram *program = read_text(context, roger_generate(context->arena, trial->seed));
    trial->expected = observe(context, reference_run, program, false);
    trial->found = observe(context, reference_run, program, true);
    compare(trial, true);
}

static void try_printing(Context *context, void *data) {
    Trial *trial = data;
    const RogerProgram *program = read_text(context, roger_generate(context->arena, trial->seed));
    Text printed = print_text(context, program);
    const RogerProgram *read_back = read_text(context, printed);
    trial->expected = observe(context, reference_run, program, false);
    trial->found = observe(context, reference_run, read_back, false);
    compare(trial, false);
    if (!text_equal(printed, print_text(context, read_back)))
        trial->complaint = "it prints differently after being read back";
}

static void test_vm_agrees_with_reference(void **state) {
    (void)state;
    uint64_t count = setting("DENOTA_TEST_COUNT", DEFAULT_COUNT);
    assert_int_equal(run_trials(try_vm, setting("DENOTA_TEST_SEED", 1), count).failures, 0);
}

static void test_native_code_agrees_with_reference(void **state) {
    (void)state;
    uint64_t count = setting("DENOTA_TEST_COUNT", DEFAULT_COUNT) / SEEDS_FOR_EACH_BUILD;
    assert_int_equal(run_trials(try_native, setting("DENOTA_TEST_SEED", 1), count).failures, 0);
}

static void test_reference_survives_any_collection(void **state) {
    (void)state;
    assert_int_equal(run_trials(try_collecting, 1, DEFAULT_COUNT / ALWAYS_COLLECT_EVERY).failures, 0);
}

static void test_printed_programs_read_back(void **state) {
    (void)state;
    Tally tally = run_trials(try_printing, 1, 100);
    assert_int_equal(tally.failures, 0);
    // The programs are worth comparing only if most of them get somewhere, and some of them fault.
    assert_in_range(tally.long_runs, 60, 100);
    assert_in_range(tally.faults, 5, 40);
}

static void print_program(Context *context, void *data) {
    *(bool *)data =
        file_write_all(STDOUT_FILENO, roger_generate(context->arena, setting("DENOTA_TEST_PRINT", 0)));
}

int main(void) {
    if (getenv("DENOTA_TEST_PRINT")) {
        Context *context = context_create();
        bool printed = false;
        context_run(context, print_program, &printed);
        context_destroy(context);
        return printed ? EXIT_SUCCESS : EXIT_FAILURE;
    }
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_printed_programs_read_back),
        cmocka_unit_test(test_reference_survives_any_collection),
        cmocka_unit_test(test_vm_agrees_with_reference),
        cmocka_unit_test(test_native_code_agrees_with_reference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
