#include "language/capture.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"

// `end` is where `path:line:column` ends.
static Position position_before(const char *line, const char *end) {
    const char *column = memrchr(line, ':', (size_t)(end - line));
    const char *number = column ? memrchr(line, ':', (size_t)(column - line)) : NULL;
    if (!number)
        return (Position){0};
    return (Position){(uint32_t)strtoul(number + 1, NULL, 10), (uint32_t)strtoul(column + 1, NULL, 10)};
}

// A fault ends the run with `place: error: message` on a line of its own, above its source and its calls.
static void find_fault(Execution *execution) {
    static const char MARK[] = ": error: ";
    Text errors = execution->errors;
    for (const char *line = errors.bytes; line < errors.bytes + errors.length;) {
        const char *end = line + strcspn(line, "\n");
        const char *mark = memmem(line, (size_t)(end - line), MARK, strlen(MARK));
        if (mark && line[0] != ' ' && !memmem(line, (size_t)(mark - line), " | ", 3)) {
            execution->fault = (Text){mark + strlen(MARK), (size_t)(end - mark) - strlen(MARK)};
            execution->place = position_before(line, mark);
        }
        line = end + 1;
    }
}

bool capture_open(RuntimeOptions *options, Text input) {
    options->input = memfd_create("input", 0);
    options->output = memfd_create("output", 0);
    options->errors = fdopen(memfd_create("errors", 0), "a");
    return options->input >= 0 && options->output >= 0 && options->errors &&
           file_write_all(options->input, input) && !lseek(options->input, 0, SEEK_SET);
}

bool capture_close(Arena *arena, const RuntimeOptions *options, Execution *execution) {
    (void)fflush(options->errors);
    bool is_read = file_reread(arena, options->output, &execution->output) &&
                   file_reread(arena, fileno(options->errors), &execution->errors);
    close(options->input);
    close(options->output);
    (void)fclose(options->errors);
    int status = execution->status;
    if (is_read && (status == STATUS_FAULT || status == STATUS_UNCAUGHT || status == STATUS_DEFINITION ||
                    status == STATUS_REFUSED))
        find_fault(execution);
    return is_read;
}
