#include "base/process.h"

#include <errno.h>
#include <signal.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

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

pid_t process_fork(double seconds) {
    pid_t child = fork();
    if (!child)
        set_limits(seconds);
    return child;
}

ProcessEnd process_wait(pid_t child) {
    int status = 0;
    while (child > 0 && waitpid(child, &status, 0) < 0)
        child = errno == EINTR ? child : -1;
    if (child < 0)
        return (ProcessEnd){.error = errno};
    if (WIFSIGNALED(status))
        return (ProcessEnd){.timed_out = WTERMSIG(status) == SIGALRM, .signal = WTERMSIG(status)};
    return (ProcessEnd){.status = WEXITSTATUS(status)};
}

int process_attempt(Context *context, void (*work)(void *), void *data) {
    jmp_buf escape;
    jmp_buf *outer = context->memory.escape;
    context->memory.escape = &escape;
    int reason = setjmp(escape);
    if (!reason)
        work(data);
    context->memory.escape = outer;
    return reason;
}

void *process_share(size_t size) {
    void *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return shared == MAP_FAILED ? NULL : shared;
}

double process_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
