// A line that rewrites itself on a terminal; elsewhere, a line now and then.
#pragma once

#include <stdio.h>

#include "base/text.h"

typedef struct Progress {
    FILE *out;
    bool is_terminal;
    bool is_showing;
    double last_shown;
} Progress;

Progress progress_start(FILE *out);
// Cheap when it is too soon to show anything.
void progress_show(Progress *progress, const char *format, ...) PRINTF_LIKE(2);
// Before anything else is printed.
void progress_clear(Progress *progress);
