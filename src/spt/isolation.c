#include "spt/isolation.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"

// Statuses that nothing else ends a process with.
enum { EXIT_PASSED = 100, EXIT_FAILED = 101 };

void *isolation_share(size_t size) {
    void *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return shared == MAP_FAILED ? NULL : shared;
}

static void set_limits(double seconds) {
    struct rlimit size;
    if (!getrlimit(RLIMIT_FSIZE, &size) && size.rlim_cur > LARGEST_OUTPUT)
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){LARGEST_OUTPUT, size.rlim_max});
    (void)signal(SIGXFSZ, SIG_IGN);
    (void)signal(SIGALRM, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    pthread_sigmask(SIG_SETMASK, &none, NULL);
    time_t whole = (time_t)seconds;
    struct itimerval timer = {.it_value = {whole, (suseconds_t)((seconds - (double)whole) * 1e6)}};
    setitimer(ITIMER_REAL, &timer, NULL);
}

static _Noreturn void be_child(Judge *judge, double seconds) {
    set_limits(seconds);
    jmp_buf escape;
    judge->context->memory.escape = &escape;
    int reason = setjmp(escape);
    if (reason) {
        source_print_message(judge->report, judge->suite->source, judge->test->span, "error",
                             reason == MEMORY_EXHAUSTED ? "this test ran out of memory"
                                                        : "this test was abandoned");
        context_print_diagnostics(judge->context, judge->report);
    } else {
        judge_test(judge);
    }
    (void)fflush(judge->report);
    _exit(reason || judge->has_failed ? EXIT_FAILED : EXIT_PASSED);
}

// Why the child gave no verdict, or NULL if it did.
static const char *await_verdict(Arena *arena, pid_t child, double seconds, bool *has_passed) {
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0)
        child = errno == EINTR ? child : -1;
    if (child < 0)
        return string_format(arena, "cannot run this test: %s", strerror(errno));
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        return string_format(arena, "this test did not end within %g s; --timeout allows more", seconds);
    if (WIFSIGNALED(status))
        return string_format(arena, "this test was ended by a signal: %s", strsignal(WTERMSIG(status)));
    *has_passed = WEXITSTATUS(status) == EXIT_PASSED;
    if (*has_passed || WEXITSTATUS(status) == EXIT_FAILED)
        return NULL;
    return string_format(arena, "this test's process ended early, with status %d", WEXITSTATUS(status));
}

const char *isolation_judge(Judge judge, double seconds_allowed) {
    Arena *arena = judge.context->arena;
    judge.report = fdopen(memfd_create("report", 0), "a");
    if (!judge.report)
        return string_format(arena, "cannot run this test: %s\n", strerror(errno));
    // What is said before a time-out is then kept.
    (void)setvbuf(judge.report, NULL, _IOLBF, 0);
    pid_t child = fork();
    if (!child)
        be_child(&judge, seconds_allowed);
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
