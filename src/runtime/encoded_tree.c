// Faults at a node of the program that an interpreter is running. Roger can pass any string for that.
#include "runtime/encoded_tree.h"

#include "runtime/primitives.h"

typedef struct Reading {
    Value program;
    uint64_t offset;
    bool is_broken;
} Reading;

static const char *take_bytes(Reading *reading, uint64_t count) {
    uint64_t length = string_length(reading->program);
    reading->is_broken |= reading->offset > length || count > length - reading->offset;
    if (reading->is_broken)
        return NULL;
    reading->offset += count;
    return (const char *)string_bytes(reading->program) + reading->offset - count;
}

static uint32_t take_number(Reading *reading) {
    const char *digits = take_bytes(reading, ENCODED_DIGITS);
    uint32_t number = 0;
    for (int i = 0; digits && i < ENCODED_DIGITS; i++)
        number = number * ENCODED_RADIX + (unsigned char)digits[i] % ENCODED_RADIX;
    return number;
}

// Returns if the node stands nowhere.
static void stop_at(Runtime *runtime, Status status, Value message, Value program, Value node) {
    Reading reading = {program, 0, false};
    size_t path_length = take_number(&reading);
    const char *path = take_bytes(&reading, path_length);
    uint32_t length = take_number(&reading);
    const char *bytes = take_bytes(&reading, length);
    reading.is_broken |= (uint64_t)value_integer(node) < reading.offset;
    reading.offset = (uint64_t)value_integer(node);
    Span span = {1, take_number(&reading), 0};
    span.end = take_number(&reading);
    if (reading.is_broken || span.start > span.end || span.end > length ||
        !runtime_reserve_scratch(runtime, path_length + length + 2))
        return;
    char *text = runtime->scratch + path_length + 1;
    *(char *)mempcpy(runtime->scratch, path, path_length) = 0;
    *(char *)mempcpy(text, bytes, length) = 0;
    (void)snprintf(runtime->fault_message, sizeof runtime->fault_message, "%.*s", (int)string_length(message),
                   (const char *)string_bytes(message));
    Source source = {.path = runtime->scratch, .bytes = text, .length = length, .id = 1};
    (void)stream_flush(&runtime->output);
    source_print_message(runtime->options.errors, &source, span, "error", runtime->fault_message);
    (void)fflush(runtime->options.errors);
    runtime_stop(runtime, status);
}

PRIMITIVE_FUNCTION(stop_at_node) {
    stop_at(runtime, STATUS_FAULT, first, second, third);
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(refuse_node) {
    stop_at(runtime, STATUS_DEFINITION, first, second, third);
    fault_nowhere(runtime, STATUS_DEFINITION, "%.*s", (int)string_length(first),
                  (const char *)string_bytes(first));
}
