// The processes that do the work, and their temporary files. However this process ends, even by SIGKILL, none
// of them is left.
#pragma once

#include <sys/types.h>

#include "base/context.h"

typedef struct Crew {
    pid_t keeper; // leads the crew's process group, and clears up when the pipe closes
    int pipe;
    const char *folder; // or NULL
} Crew;

// False after an error.
bool crew_open(Context *context, Crew *crew);
// Like fork. The child and all that it starts belong to the crew.
pid_t crew_fork(const Crew *crew);
// Ends the members that are left, and returns when their files are gone.
void crew_close(const Crew *crew);
