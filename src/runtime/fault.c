#include "runtime/fault.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

#include "runtime/frames.h"

enum { MOST_TRACE_LINES = 20 };

const char *const FAULT_CLASS_NAMES[CLASS_COUNT] = {"division", "index", "kind", "other"};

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

static const Source *source_of(const Runtime *runtime, Span span) {
    return span.source ? runtime->engine.sources[span.source - 1] : NULL;
}

static bool is_in_library(const Runtime *runtime, Span span) {
    return span.source && source_of(runtime, span)->is_library;
}

void fault_add_position(Runtime *runtime, Span span) {
    Trace *trace = runtime->trace;
    if (trace->line_count && !span.source)
        return;
    // A fault in a library belongs to the first call that is the program's own, if there is one.
    if (trace->line_count == 1 && is_in_library(runtime, trace->lines[0].span)) {
        if (!is_in_library(runtime, span))
            trace->lines[0].span = span;
        return;
    }
    if (trace->line_count && is_in_library(runtime, span))
        return;
    TraceLine *last = trace->line_count > 1 ? &trace->lines[trace->line_count - 1] : NULL;
    if (last && !trace->left_out && !memcmp(&last->span, &span, sizeof span))
        last->count++;
    else if (trace->line_count < MOST_TRACE_LINES)
        trace->lines[trace->line_count++] = (TraceLine){span, 1};
    else
        trace->left_out++;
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

static _Noreturn void report(Runtime *runtime, const char *message) {
    Trace trace = {0};
    runtime->trace = &trace;
    runtime->engine.trace_calls(runtime);
    runtime->trace = NULL;
    finish(runtime, &trace, message, STATUS_FAULT);
}

static _Noreturn void raise_fault(Runtime *runtime, FaultClass class) {
    if (value_kind(runtime->handler) != KIND_CONTINUATION)
        report(runtime, runtime->fault_message);
    runtime->fault_class = class;
    longjmp(runtime->finished, OUTCOME_CAUGHT);
}

Value fault_caught(Runtime *runtime) {
    size_t length = strlen(runtime->fault_message);
    Value message = value_from_object(heap_allocate(runtime, KIND_STRING, length, 0));
    memcpy(string_bytes(message), runtime->fault_message, length);
    return results_append(runtime, message, VALUE_IMMEDIATE(KIND_SYMBOL, runtime->fault_class));
}

void fault(Runtime *runtime, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(runtime->fault_message, sizeof runtime->fault_message, format, arguments);
    va_end(arguments);
    raise_fault(runtime, strcmp(runtime->fault_message, FAULT_DIVISION) ? CLASS_OTHER : CLASS_DIVISION);
}

void fault_limit(Runtime *runtime, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(runtime->fault_message, sizeof runtime->fault_message, format, arguments);
    va_end(arguments);
    report(runtime, runtime->fault_message);
}

void fault_message(Runtime *runtime, Value string) {
    fault(runtime, "%.*s", (int)string_length(string), (const char *)string_bytes(string));
}

static const char *kind_name(Kind kind) {
    static const char *const NAMES[KIND_COUNT] = {
#define KIND(identifier, listed, described) described,
#include "runtime/kinds.def"
#undef KIND
    };
    return NAMES[kind];
}

Kinds kinds_from_letter(char letter) {
    switch (letter) {
    case 'i': return KINDS(KIND_INTEGER);
    case 'z': return KINDS_EXACT;
    case 'd': return KINDS(KIND_FLOAT);
    case 'n': return KINDS_NUMBER;
    case 's': return KINDS(KIND_STRING);
    case 't': return KINDS(KIND_TEXT);
    case 'y': return KINDS(KIND_SYMBOL);
    case 'c': return KINDS(KIND_CHARACTER);
    case 'h': return KINDS(KIND_TABLE);
    case 'r': return KINDS(KIND_RECORD);
    case 'p': return KINDS(KIND_CLOSURE);
    case 'f': return KINDS(KIND_FRAME);
    case 'F': return KINDS(KIND_CONTROL);
    case 'k': return KINDS(KIND_CONTINUATION);
    case 'l': return KINDS(KIND_CODE);
    case '0': return KINDS(KIND_NULL);
    default: return KINDS_VISIBLE;
    }
}

void fault_kind(Runtime *runtime, Kinds expected, Value found) {
    (void)snprintf(runtime->fault_message, sizeof runtime->fault_message, "expected %s, but found %s",
                   expected == KINDS_NUMBER ? "a number" : kind_name((Kind)__builtin_ctz(expected)),
                   kind_name(value_kind(found)));
    raise_fault(runtime, CLASS_KIND);
}

void fault_index(Runtime *runtime, Value index, uint32_t size) {
    (void)snprintf(runtime->fault_message, sizeof runtime->fault_message,
                   "index %" PRId64 " is out of range for size %u", value_integer(index), size);
    raise_fault(runtime, CLASS_INDEX);
}

void fault_slice(Runtime *runtime, const char *units, int64_t start, int64_t count, uint32_t size) {
    (void)snprintf(runtime->fault_message, sizeof runtime->fault_message,
                   "%" PRId64 " %s from index %" PRId64 " are out of range for size %u", count, units, start,
                   size);
    raise_fault(runtime, CLASS_INDEX);
}

void fault_nowhere(Runtime *runtime, Status status, const char *format, ...) {
    char message[LONGEST_FAULT_MESSAGE];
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
