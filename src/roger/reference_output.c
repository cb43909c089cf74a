// The output of a program with debug() in it.
#include <errno.h>
#include <unistd.h>

#include "base/file.h"
#include "roger/reference_machine.h"

static bool copy_file(int from, int to) {
    char bytes[1 << 14];
    for (off_t offset = 0;;) {
        ssize_t count = pread(from, bytes, sizeof bytes, offset);
        if (count <= 0)
            return !count;
        if (!file_write_all(to, (Text){bytes, (size_t)count}))
            return false;
        offset += count;
    }
}

static int report_lost_output(const Machine *machine, const RuntimeOptions *options) {
    const char *message =
        string_format(machine->context->arena, "cannot write the output: %s", strerror(errno));
    source_print_message(options->errors, NULL, NO_SPAN, "error", message);
    return STATUS_FAULT;
}

int machine_run_for_picture(Machine *machine, Engine engine, const RuntimeOptions *options) {
    FILE *held = tmpfile();
    if (!held)
        return report_lost_output(machine, options);
    RuntimeOptions holding = *options;
    holding.output = fileno(held);
    int status = runtime_run(&machine->runtime, engine, &holding);
    if (machine->picture.length ? !file_write_all(options->output, buffer_text(&machine->picture))
                                : !copy_file(holding.output, options->output))
        status = report_lost_output(machine, options);
    (void)fclose(held);
    return status;
}
