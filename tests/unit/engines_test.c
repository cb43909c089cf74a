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
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "native/emit.h"
#include "native/toolchain.h"
#include "roger/reference.h"
#include "roger/text.h"
#include "support/roger_generator.h"
#include "vm/vm.h"

enum {
    DEFAULT_COUNT = 150,
    SEEDS_FOR_EACH_BUILD = 15,
    ALWAYS_COLLECT_EVERY = 4,
    SECONDS_BEFORE_HANG = 120,
    LONG_OUTPUT = 200
};

typedef struct Outcome {
    int status;
    const char *output;
    const char *errors;
} Outcome;

typedef struct Trial {
    uint64_t seed;
    Outcome expected;
    Outcome found;
    const char *complaint; // NULL while all is well
} Trial;

typedef int (*Runner)(Context *context, const RogerProgram *program, const RuntimeOptions *options);

static uint64_t setting(const char *name, uint64_t otherwise) {
    const char *value = getenv(name);
    return value ? strtoull(value, NULL, 10) : otherwise;
}

static int run_on_vm(Context *context, const RogerProgram *program, const RuntimeOptions *options) {
    return vm_run(context,
                  bytecode_compile(context, context->arena, optimise(context, context->arena, program)),
                  options);
}

// The runtime's archive is two folders above this test, and its headers are in the working directory's `src`.
static const char *build_executable(Context *context, const RogerProgram *program) {
    Arena *arena = context->arena;
    char self[PATH_MAX] = {0};
    if (readlink("/proc/self/exe", self, sizeof self - 1) < 0)
        context_abandon(context);
    Buffer code = {.arena = arena};
    native_emit(context, &code, optimise(context, arena, program));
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

static const char *contents_of(Context *context, int file) {
    Text text;
    if (!file_read(context->arena, string_format(context->arena, "/proc/self/fd/%d", file), &text))
        context_abandon(context);
    return text.bytes;
}

static Outcome observe(Context *context, Runner run, const RogerProgram *program, bool always_collect) {
    RuntimeOptions options = runtime_default_options();
    options.always_collect = always_collect;
    options.output = memfd_create("output", 0);
    options.errors = fdopen(memfd_create("errors", 0), "w");
    Outcome outcome = {.status = run(context, program, &options)};
    outcome.output = contents_of(context, options.output);
    outcome.errors = contents_of(context, fileno(options.errors));
    (void)fclose(options.errors);
    close(options.output);
    return outcome;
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

static void compare(Trial *trial, bool errors_too) {
    if (strcmp(trial->expected.output, trial->found.output) != 0)
        trial->complaint = "the outputs differ";
    else if (trial->expected.status != trial->found.status)
        trial->complaint = "the statuses differ";
    else if (errors_too && strcmp(trial->expected.errors, trial->found.errors) != 0)
        trial->complaint = "the faults differ";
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

// A signal handler can be told nothing but through a global.
static char last_words[64];

static void name_the_seed(int signal_number) {
    _exit(write(STDERR_FILENO, last_words, strlen(last_words)) > 0 ? signal_number : EXIT_FAILURE);
}

static void expect_crash_or_hang(uint64_t seed) {
    static const int SIGNALS[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGALRM};
    (void)snprintf(last_words, sizeof last_words, "seed %" PRIu64 ": a crash or a hang\n", seed);
    for (size_t i = 0; i < COUNT_OF(SIGNALS); i++)
        (void)signal(SIGNALS[i], name_the_seed);
    alarm(SECONDS_BEFORE_HANG);
}

typedef struct Tally {
    uint64_t failures;
    uint64_t faults;
    uint64_t long_runs;
} Tally;

static Tally run_trials(void (*try)(Context *, void *), uint64_t first, uint64_t count) {
    Tally tally = {0};
    for (uint64_t seed = first; seed < first + count; seed++) {
        Context *context = context_create();
        Trial trial = {.seed = seed};
        expect_crash_or_hang(seed);
        if (!context_run(context, try, &trial)) {
            print_error("seed %" PRIu64 ": the trial was abandoned\n", seed);
            context_print_diagnostics(context, stderr);
            tally.failures++;
        } else if (trial.complaint) {
            print_error("seed %" PRIu64 ": %s\n", seed, trial.complaint);
            print_error("expected status %d\n%.800s", trial.expected.status, trial.expected.errors);
            print_error("found status %d\n%.800s", trial.found.status, trial.found.errors);
            tally.failures++;
        } else {
            tally.faults += trial.expected.errors[0] != '\0';
            tally.long_runs += strlen(trial.expected.output) >= LONG_OUTPUT;
        }
        alarm(0);
        context_destroy(context);
    }
    return tally;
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
