// Usage: measure REPORT COMMAND...
//
// Runs the command, and writes its seconds of wall time and its peak resident KiB to the file REPORT.
// Linux starts a child's peak at the size of the process that it was forked from, so a command that Python
// started itself would seem at least as large as Python. This process is smaller than any that it measures.
#include <stdio.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

// Exit statuses, as a shell gives them.
enum { OWN_FAILURE = 125, CANNOT_RUN = 127, SIGNAL_BASE = 128 };

static double seconds_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static int fail(const char *subject) {
    perror(subject);
    return OWN_FAILURE;
}

int main(int argument_count, char **arguments) {
    if (argument_count < 3) {
        fputs("usage: measure REPORT COMMAND...\n", stderr);
        return OWN_FAILURE;
    }
    const char *report_path = arguments[1];
    char **command = arguments + 2;

    double start = seconds_now();
    pid_t child = fork();
    if (child == 0) {
        execvp(command[0], command);
        perror(command[0]);
        _exit(CANNOT_RUN);
    }
    int status;
    struct rusage usage;
    if (child < 0 || wait4(child, &status, 0, &usage) < 0)
        return fail(command[0]);
    double seconds = seconds_now() - start;

    FILE *report = fopen(report_path, "w");
    if (!report)
        return fail(report_path);
    fprintf(report, "%.6f %ld\n", seconds, usage.ru_maxrss);
    if (fclose(report))
        return fail(report_path);
    return WIFEXITED(status) ? WEXITSTATUS(status) : SIGNAL_BASE + WTERMSIG(status);
}
