// Child processes, for work that may loop, crash or eat memory. A child inherits all that is loaded.
#pragma once

#include <sys/types.h>

#include "base/context.h"

// A child cannot make a file longer than this.
enum { LARGEST_OUTPUT = 16 << 20 };

typedef struct ProcessEnd {
    int error; // an errno, if there was no process to wait for
    bool timed_out;
    int signal; // that ended it, or 0
    int status;
} ProcessEnd;

// Like fork. The child has `seconds` to live, even in another program; 0 is for ever.
pid_t process_fork(double seconds);
// Takes what process_fork gave, even after a failure.
ProcessEnd process_wait(pid_t child);
// In a child, which has no caller to go back to: runs the work, and returns 0, or the value that setjmp gives
// if it is abandoned.
int process_attempt(Context *context, void (*work)(void *), void *data);
// Zeroed memory that children share with this process, or NULL. Release it with munmap.
void *process_share(size_t size);
// Of a clock that never jumps.
double process_seconds(void);
