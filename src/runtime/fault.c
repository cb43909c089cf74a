#include "runtime/fault.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

enum { MOST_TRACE_LINES = 20, LONGEST_MESSAGE = 1024 };

// A call that repeats takes one line.
typedef struct TraceLine {
    Span span;
    size_t count;
} TraceLine;

typedef struct Trace {
    TraceLine lines[MOST_TRACE_LINES];
    size_t line_count;
    size_t left_out;
} Trace;

void fault_add_position(Runtime *runtime, Span span) {
    Trace *trace = runtime->trace;
    if (trace->line_count && !span.source)
        return;
    TraceLine *last = trace->line_count > 1 ? &trace->lines[trace->line_count - 1] : NULL;
    if (last && !trace->left_out && !memcmp(&last->span, &span, sizeof span))
        last->count++;
    else if (trace->line_count < MOST_TRACE_LINES)
        trace->lines[trace->line_count++] = (TraceLine){span, 1};
    else
        trace->left_out++;
}

static const Source *source_of(const Runtime *runtime, Span span) {
    return span.source ? runtime->engine.sources[span.source - 1] : NULL;
}

static void print_calls(const Runtime *runtime, const Trace *trace) {
    FILE *out = runtime->options.errors;
    for (size_t i = 1; i < trace->line_count; i++) {
        const TraceLine *line = &trace->lines[i];
        const Source *source = source_of(runtime, line->span);
        Position position = source_position(source, line->span.start);
        (void)fprintf(out, "  called from %s:%u:%u: ", source->path, position.line, position.column);
        source_print_excerpt(out, source, line->span);
        if (line->count > 1)
            (void)fprintf(out, " (%zu times)", line->count);
        (void)fputc('\n', out);
    }
    if (trace->left_out)
        (void)fprintf(out, "  and %zu more %s\n", trace->left_out, trace->left_out == 1 ? "call" : "calls");
}

static _Noreturn void finish(Runtime *runtime, const Trace *trace, const char *message, Status status) {
    (void)stream_flush(&runtime->output);
    Span span = trace->lines[0].span;
    source_print_message(runtime->options.errors, source_of(runtime, span), span, "error", message);
    print_calls(runtime, trace);
    (void)fflush(runtime->options.errors);
    runtime_stop(runtime, status);
}

void fault(Runtime *runtime, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    Trace trace = {0};
    runtime->trace = &trace;
    runtime->engine.trace_calls(runtime);
    runtime->trace = NULL;
    finish(runtime, &trace, message, STATUS_FAULT);
}

void fault_message(Runtime *runtime, Value string) {
    fault(runtime, "%.*s", (int)string_length(string), (const char *)string_bytes(string));
}

static const char *kind_name(Kind kind) {
    static const char *const NAMES[KIND_COUNT] = {
        [KIND_INTEGER] = "an integer",          [KIND_NULL] = "null",
        [KIND_CODE] = "a code pointer",         [KIND_STRING] = "a string",
        [KIND_FRAME] = "a data frame",          [KIND_CONTROL] = "a control frame",
        [KIND_CONTINUATION] = "a continuation",
    };
    return NAMES[kind] ? NAMES[kind] : "nothing";
}

Kind kind_from_letter(char letter) {
    switch (letter) {
    case 'i': return KIND_INTEGER;
    case 's': return KIND_STRING;
    case 'f': return KIND_FRAME;
    case 'F': return KIND_CONTROL;
    case 'k': return KIND_CONTINUATION;
    case 'l': return KIND_CODE;
    default: return KIND_COUNT;
    }
}

void fault_kind(Runtime *runtime, Kind expected, Value found) {
    fault(runtime, "expected %s, but found %s", kind_name(expected), kind_name(value_kind(found)));
}

void fault_index(Runtime *runtime, Value index, uint32_t size) {
    fault(runtime, "index %" PRId64 " is out of range for size %u", value_integer(index), size);
}

void fault_nowhere(Runtime *runtime, Status status, const char *format, ...) {
    char message[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    finish(runtime, &(Trace){0}, message, status);
}

void fault_unless_exit(Runtime *runtime, Value status) {
    if (value_is_integer(status))
        runtime_exit(runtime, value_integer(status));
    fault_nowhere(runtime, STATUS_FAULT, "the program returned %s, not an exit status",
                  kind_name(value_kind(status)));
}

void fault_uncaught(Runtime *runtime, Value exception) {
    if (value_is_integer(exception))
        fault_nowhere(runtime, STATUS_UNCAUGHT, "uncaught exception: %" PRId64, value_integer(exception));
    fault_nowhere(runtime, STATUS_UNCAUGHT, "uncaught exception: %s", kind_name(value_kind(exception)));
}

void fault_output(Runtime *runtime) {
    fault_nowhere(runtime, STATUS_FAULT, "cannot write the output: %s", strerror(runtime->output.error));
}
