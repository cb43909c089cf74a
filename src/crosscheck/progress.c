#include "crosscheck/progress.h"

#include <stdlib.h>
#include <unistd.h>

#include "base/process.h"

#define CLEAR_LINE "\r\033[K"

Progress progress_start(FILE *out) {
    const char *terminal = getenv("TERM");
    return (Progress){out, isatty(fileno(out)) && !(terminal && !strcmp(terminal, "dumb")), false, 0};
}

void progress_show(Progress *progress, const char *format, ...) {
    double now = process_seconds();
    if (progress->last_shown > 0 && now - progress->last_shown < (progress->is_terminal ? 0.1 : 5))
        return;
    progress->last_shown = now;
    progress_clear(progress);
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(progress->out, format, arguments);
    va_end(arguments);
    (void)fputs(progress->is_terminal ? "" : "\n", progress->out);
    (void)fflush(progress->out);
    progress->is_showing = progress->is_terminal;
}

void progress_clear(Progress *progress) {
    if (progress->is_showing) {
        (void)fputs(CLEAR_LINE, progress->out);
        (void)fflush(progress->out);
    }
    progress->is_showing = false;
}
