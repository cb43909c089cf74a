#include "crosscheck/crew.h"

#include <errno.h>
#include <fcntl.h>
#include <ftw.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "base/process.h"

enum { REMOVAL_TRIES = 100, MICROSECONDS_BETWEEN = 10000, OPEN_FOLDERS = 8 };

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
    (void)status;
    (void)kind;
    (void)place;
    (void)remove(path);
    return 0;
}

// A signal for the parent's process group, as from Ctrl-C, does not reach this one.
static _Noreturn void be_keeper(int pipe, const char *folder) {
    (void)signal(SIGTERM, SIG_IGN);
    (void)signal(SIGINT, SIG_IGN);
    (void)signal(SIGHUP, SIG_IGN);
    setpgid(0, 0);
    char byte;
    while (read(pipe, &byte, 1) < 0 && errno == EINTR)
        continue;
    kill(-getpid(), SIGTERM);
    // A dying member may yet write a file.
    for (int i = 0; folder && i < REMOVAL_TRIES && folder_exists(folder); i++) {
        usleep(i ? MICROSECONDS_BETWEEN : 0);
        nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
    }
    _exit(0);
}

bool crew_open(Context *context, Crew *crew) {
    int ends[2];
    *crew = (Crew){.keeper = -1, .folder = folder_create_temporary(context->arena)};
    if (!pipe2(ends, O_CLOEXEC) && !(crew->keeper = fork())) {
        close(ends[1]);
        be_keeper(ends[0], crew->folder);
    }
    if (crew->keeper < 0) {
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot start a process: %s", strerror(errno));
        if (crew->folder)
            rmdir(crew->folder);
        return false;
    }
    setpgid(crew->keeper, crew->keeper);
    close(ends[0]);
    crew->pipe = ends[1];
    return true;
}

// The member holds the pipe open until it has joined the group, so the keeper cannot miss it.
pid_t crew_fork(const Crew *crew) {
    pid_t member = process_fork(0);
    if (member)
        return member;
    (void)signal(SIGTERM, SIG_DFL);
    (void)signal(SIGTTOU, SIG_IGN);
    setpgid(0, crew->keeper);
    close(crew->pipe);
    if (crew->folder)
        setenv("TMPDIR", crew->folder, 1);
    return 0;
}

void crew_close(const Crew *crew) {
    close(crew->pipe);
    process_wait(crew->keeper);
}
