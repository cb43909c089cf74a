#include "spt/isolation.h"

#include <errno.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/process.h"

// Statuses that nothing else ends a process with.
enum { EXIT_PASSED = 100, EXIT_FAILED = 101 };

static void judge_in_child(void *judge) {
    judge_test(judge);
}

static _Noreturn void be_child(Judge *judge) {
    int reason = process_attempt(judge->context, judge_in_child, judge);
    if (reason) {
        source_print_message(judge->report, judge->suite->source, judge->test->span, "error",
                             reason == MEMORY_EXHAUSTED ? "this test ran out of memory"
                                                        : "this test was abandoned");
        context_print_diagnostics(judge->context, judge->report);
    }
    (void)fflush(judge->report);
    _exit(reason || judge->has_failed ? EXIT_FAILED : EXIT_PASSED);
}

// Why the child gave no verdict, or NULL if it did.
static const char *await_verdict(Arena *arena, pid_t child, double seconds, bool *has_passed) {
    ProcessEnd end = process_wait(child);
    if (end.error)
        return string_format(arena, "cannot run this test: %s", strerror(end.error));
    if (end.timed_out)
        return string_format(arena, "this test did not end within %g s; --timeout allows more", seconds);
    if (end.signal)
        return string_format(arena, "this test was ended by a signal: %s", strsignal(end.signal));
    *has_passed = end.status == EXIT_PASSED;
    if (*has_passed || end.status == EXIT_FAILED)
        return NULL;
    return string_format(arena, "this test's process ended early, with status %d", end.status);
}

const char *isolation_judge(Judge judge, double seconds_allowed) {
    Arena *arena = judge.context->arena;
    judge.report = fdopen(memfd_create("report", 0), "a");
    if (!judge.report)
        return string_format(arena, "cannot run this test: %s\n", strerror(errno));
    // What is said before a time-out is then kept.
    (void)setvbuf(judge.report, NULL, _IOLBF, 0);
    pid_t child = process_fork(seconds_allowed);
    if (!child)
        be_child(&judge);
    bool has_passed = false;
    const char *mishap = await_verdict(arena, child, seconds_allowed, &has_passed);
    if (mishap)
        source_print_message(judge.report, judge.suite->source, judge.test->span, "error", mishap);
    Text failure = {0};
    if (!has_passed && (fflush(judge.report) || !file_reread(arena, fileno(judge.report), &failure)))
        failure = text_of("cannot read what was wrong with this test\n");
    (void)fclose(judge.report);
    return failure.bytes;
}
