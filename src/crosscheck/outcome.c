#include "crosscheck/outcome.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/process.h"
#include "runtime/fault.h"

enum { SECONDS_TO_COMPILE = 120, HEAP = 256 << 20, STACK = 256 << 20 };

// A child ends itself with one of these signals where a status could be the program's own.
enum { SIGNAL_REJECTED = SIGUSR1, SIGNAL_EXHAUSTED = SIGUSR2 };

typedef struct Run {
    Subject *subject;
    const Side *side;
    Text text;
    RuntimeOptions options;
    int status;
} Run;

static bool starts_with(Text text, const char *start) {
    return text.length >= strlen(start) && !memcmp(text.bytes, start, strlen(start));
}

static Ending ending_of(const Execution *execution) {
    static const char *const LIMITS[] = {FAULT_NO_FUEL,
                                         FAULT_STACK,
                                         FAULT_NO_MEMORY,
                                         "the heap ",
                                         "this is nested too deeply",
                                         "cannot write the output"};
    if (!execution->fault.bytes)
        return ENDING_FINISHED;
    for (size_t i = 0; i < COUNT_OF(LIMITS); i++)
        if (starts_with(execution->fault, LIMITS[i]))
            return ENDING_LIMIT;
    if (starts_with(execution->fault, "a fault in Denota") || starts_with(execution->fault, "the C compiler"))
        return ENDING_CRASH;
    // Such as "cannot start the C compiler": the machine lacks something.
    if (!execution->place.line && starts_with(execution->fault, "cannot "))
        return ENDING_NOT_RUN;
    return execution->status == STATUS_DEFINITION ? ENDING_BROKEN : ENDING_FAULT;
}

static Outcome finish(Arena *arena, const RuntimeOptions *options, int status) {
    Outcome outcome = {ENDING_NOT_RUN, {.status = status}};
    if (capture_close(arena, options, &outcome.execution))
        outcome.ending = ending_of(&outcome.execution);
    return outcome;
}

// As `denota run` would, it prints what keeps the program from running.
static int execute(Subject *subject, const Side *side, Term *tree, const Analysis *analysis,
                   const RuntimeOptions *options) {
    Context *context = subject->context;
    ReportMark mark = report_mark(context);
    int status = 0;
    subject->trial.engine = side->engine;
    if (!trial_run(&subject->trial, side->semantics, tree, analysis, options, &status) ||
        context->error_count > mark.error_count) {
        status = (int)context->status;
        context_print_diagnostics(context, options->errors);
    }
    report_forget_since(context, mark);
    return status;
}

Outcome outcome_here(Subject *subject, const Side *side, Term *tree, const Analysis *analysis, Text input,
                     RuntimeOptions limits) {
    if (!capture_open(&limits, input))
        return (Outcome){0};
    return finish(subject->context->arena, &limits, execute(subject, side, tree, analysis, &limits));
}

const Source *outcome_source(const Subject *subject, Text text) {
    const Manifest *manifest = subject_manifest(subject);
    const char *extension = manifest->extensions.count ? manifest->extensions.items[0] : "";
    return context_add_source(subject->context,
                              string_format(subject->context->arena, "program%s", extension), text);
}

static void run_from_text(void *data) {
    Run *run = data;
    Subject *subject = run->subject;
    Context *context = subject->context;
    Term *tree = trial_parse(&subject->trial, outcome_source(subject, run->text));
    const Analysis *analysis = tree ? trial_analyse(&subject->trial, &tree) : NULL;
    if (context->error_count) {
        context_print_diagnostics(context, stderr);
        (void)raise(SIGNAL_REJECTED);
    }
    context->diagnostics.count = 0;
    run->status = execute(subject, run->side, tree, analysis, &run->options);
}

// Native code, and whatever reports a crash, know only the standard streams.
static _Noreturn void be_child(Run run) {
    dup2(run.options.input, STDIN_FILENO);
    dup2(run.options.output, STDOUT_FILENO);
    dup2(fileno(run.options.errors), STDERR_FILENO);
    run.options.errors = stderr;
    (void)signal(SIGNAL_REJECTED, SIG_DFL);
    (void)signal(SIGNAL_EXHAUSTED, SIG_DFL);
    // An executable that runs once is not worth a place in the cache.
    if (run.side->engine == ENGINE_NATIVE)
        setenv("XDG_CACHE_HOME", "/dev/null", 1);
    int abandoned = process_attempt(run.subject->context, run_from_text, &run);
    if (abandoned == MEMORY_EXHAUSTED)
        (void)raise(SIGNAL_EXHAUSTED);
    if (abandoned)
        context_print_diagnostics(run.subject->context, stderr);
    (void)fflush(stderr);
    _exit(abandoned ? STATUS_FAULT : run.status);
}

Outcome outcome_apart(Subject *subject, Arena *arena, const Side *side, Sample sample, uint64_t fuel) {
    Run run = {subject, side, sample.text, runtime_default_options(), 0};
    run.options.max_heap = HEAP;
    run.options.max_stack = STACK;
    run.options.fuel = fuel;
    if (!capture_open(&run.options, sample.input))
        return (Outcome){0};
    pid_t child = process_fork(subject->request->seconds_allowed +
                               (side->engine == ENGINE_NATIVE ? SECONDS_TO_COMPILE : 0));
    if (!child)
        be_child(run);
    ProcessEnd end = process_wait(child);
    Outcome outcome = finish(arena, &run.options, end.status);
    // The system kills a process that takes too much memory.
    if (end.error)
        outcome.ending = ENDING_NOT_RUN;
    else if (end.timed_out || end.signal == SIGNAL_EXHAUSTED || end.signal == SIGKILL)
        outcome.ending = ENDING_LIMIT;
    else if (end.signal)
        outcome.ending = end.signal == SIGNAL_REJECTED ? ENDING_REJECTED : ENDING_CRASH;
    if (end.signal && outcome.ending == ENDING_CRASH)
        outcome.execution.fault = text_of(strsignal(end.signal));
    return outcome;
}
