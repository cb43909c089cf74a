#include "trials.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>
#include <inttypes.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/random.h"
#include "vm/vm.h"

enum { SECONDS_BEFORE_HANG = 120, LONG_OUTPUT = 200 };

uint64_t setting(const char *name, uint64_t otherwise) {
    const char *value = getenv(name);
    return value ? strtoull(value, NULL, 10) : otherwise;
}

int run_on_vm(Context *context, const RogerProgram *program, const RuntimeOptions *options) {
    return vm_run(context,
                  bytecode_compile(context, context->arena, optimise(context, context->arena, program)),
                  options);
}

static const char *contents_of(Context *context, int file) {
    Text text;
    if (!file_read(context->arena, string_format(context->arena, "/proc/self/fd/%d", file), &text))
        context_abandon(context);
    return text.bytes;
}

RuntimeOptions observed_options(bool always_collect) {
    RuntimeOptions options = runtime_default_options();
    options.always_collect = always_collect;
    options.output = memfd_create("output", 0);
    options.errors = fdopen(memfd_create("errors", 0), "w");
    return options;
}

Outcome observed_outcome(Context *context, const RuntimeOptions *options, int status) {
    Outcome outcome = {status, contents_of(context, options->output),
                       contents_of(context, fileno(options->errors))};
    (void)fclose(options->errors);
    close(options->output);
    return outcome;
}

Outcome without_calls(Context *context, Outcome outcome) {
    outcome.errors = text_to_string(context->arena, (Text){outcome.errors, strcspn(outcome.errors, "\n")});
    return outcome;
}

int random_input(Context *context, uint64_t seed, size_t count) {
    Random random = random_stream(seed, 1);
    char *bytes = arena_allocate(context->arena, count);
    for (size_t i = 0; i < count; i++)
        bytes[i] = (char)random_below(&random, 3);
    int file = memfd_create("input", 0);
    if (pwrite(file, bytes, count, 0) < 0)
        context_abandon(context);
    return file;
}

void compare(Trial *trial, bool errors_too) {
    if (strcmp(trial->expected.output, trial->found.output) != 0)
        trial->complaint = "the outputs differ";
    else if (trial->expected.status != trial->found.status)
        trial->complaint = "the statuses differ";
    else if (errors_too && strcmp(trial->expected.errors, trial->found.errors) != 0)
        trial->complaint = "the faults differ";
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

Tally run_trials(void (*try)(Context *, void *), uint64_t first, uint64_t count) {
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
            print_error("expected status %d\n%.800s\n", trial.expected.status, trial.expected.errors);
            print_error("found status %d\n%.800s\n", trial.found.status, trial.found.errors);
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
