#include "runtime/runtime.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/status.h"
#include "runtime/constants.h"
#include "runtime/fault.h"

RuntimeOptions runtime_default_options(void) {
    return (RuntimeOptions){.max_heap = (size_t)2 << 30,
                            .max_stack = (size_t)1 << 30,
                            .always_collect = getenv("DENOTA_ALWAYS_COLLECT"),
                            .input = STDIN_FILENO,
                            .output = STDOUT_FILENO,
                            .errors = stderr};
}

static void run_engine(Runtime *runtime) {
    switch (setjmp(runtime->finished)) {
    case OUTCOME_STARTED: runtime->engine.run(runtime); break;
    case OUTCOME_CAUGHT: runtime->engine.resume(runtime); break;
    default: break;
    }
}

int runtime_run(Runtime *runtime, Engine engine, const RuntimeOptions *options) {
    runtime->engine = engine;
    runtime->options = *options;
    while (options->arguments && options->arguments[runtime->argument_count])
        runtime->argument_count++;
    stream_open(&runtime->input, options->input);
    stream_open(&runtime->output, options->output);
    clock_gettime(CLOCK_MONOTONIC, &runtime->timer);
    for (int byte = 0; byte <= 256; byte++)
        constant_from_bytes(runtime->short_strings[byte], KIND_STRING, &(char){(char)byte}, byte < 256);
    if (!heap_open(&runtime->heap)) {
        source_print_message(options->errors, NULL, NO_SPAN, "error", FAULT_NO_MEMORY);
        runtime->status = STATUS_FAULT;
    } else {
        if (options->always_collect)
            runtime->heap.limit = runtime->heap.free;
        run_engine(runtime);
    }
    heap_close(&runtime->heap);
    symbols_close(&runtime->symbols);
    free(runtime->scratch);
    return runtime->status;
}

bool runtime_reserve_scratch(Runtime *runtime, size_t size) {
    if (size <= runtime->scratch_size)
        return true;
    char *grown = realloc(runtime->scratch, size);
    if (grown) {
        runtime->scratch = grown;
        runtime->scratch_size = size;
    }
    return grown;
}

void runtime_stop(Runtime *runtime, int status) {
    runtime->status = status;
    longjmp(runtime->finished, OUTCOME_STOPPED);
}

void runtime_exit(Runtime *runtime, int64_t status) {
    if (!stream_flush(&runtime->output))
        fault_output(runtime);
    runtime_stop(runtime, (int)(status & 0xFF));
}
