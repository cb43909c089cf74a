// The primitives that reach outside the program.
#include <inttypes.h>

#include "runtime/primitives.h"

static Value write_bytes(Runtime *runtime, const void *bytes, size_t count) {
    if (!stream_write(&runtime->output, bytes, count))
        fault_output(runtime);
    return VALUE_NULL;
}

static Value write_text(Runtime *runtime, const char *text) {
    return write_bytes(runtime, text, strlen(text));
}

PRIMITIVE_FUNCTION(write_string) {
    return write_bytes(runtime, string_bytes(first), string_length(first));
}

PRIMITIVE_FUNCTION(write_int) {
    int64_t integer = value_integer(first);
    uint64_t magnitude = (uint64_t)(integer < 0 ? -integer : integer);
    char digits[24];
    size_t start = sizeof digits;
    do
        digits[--start] = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (integer < 0)
        digits[--start] = '-';
    return write_bytes(runtime, digits + start, sizeof digits - start);
}

static Value write_character(Runtime *runtime, uint32_t character) {
    static const unsigned char LEADS[] = {0x00, 0xC0, 0xE0, 0xF0};
    unsigned char bytes[4];
    size_t more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    for (size_t i = more; i; i--, character >>= 6)
        bytes[i] = 0x80 | (character & 0x3F);
    bytes[0] = LEADS[more] | character;
    return write_bytes(runtime, bytes, more + 1);
}

PRIMITIVE_FUNCTION(printc) {
    enum { HIGH = 0xD800, LOW = 0xDC00, AFTER_LOW = 0xE000, REPLACEMENT = 0xFFFD };
    int64_t unit = value_integer(first);
    if (unit < 0 || unit > 0xFFFF)
        fault(runtime, "%" PRId64 " is not a UTF-16 unit, from 0 to 65535", unit);
    uint32_t high = runtime->high_surrogate;
    runtime->high_surrogate = unit >= HIGH && unit < LOW ? (uint32_t)unit : 0;
    if (unit >= LOW && unit < AFTER_LOW)
        return write_character(runtime, high ? 0x10000 + ((high - HIGH) << 10) + (unit - LOW) : REPLACEMENT);
    if (high)
        write_character(runtime, REPLACEMENT);
    return runtime->high_surrogate ? VALUE_NULL : write_character(runtime, (uint32_t)unit);
}

PRIMITIVE_FUNCTION(print) {
    switch (value_kind(first)) {
    case KIND_INTEGER:
        write_text(runtime, "IntV(");
        primitive_write_int(runtime, first, 0, 0);
        return write_text(runtime, ")\n");
    case KIND_STRING:
        write_text(runtime, "StringV(");
        primitive_write_string(runtime, first, 0, 0);
        return write_text(runtime, ")\n");
    case KIND_CODE: return write_text(runtime, "CodePtr\n");
    case KIND_FRAME: return write_text(runtime, "Frame\n");
    case KIND_CONTROL: return write_text(runtime, "ControlFrame\n");
    case KIND_CONTINUATION: return write_text(runtime, "Continuation\n");
    default: return write_text(runtime, "NULL\n");
    }
}

PRIMITIVE_FUNCTION(flush) {
    if (!stream_flush(&runtime->output))
        fault_output(runtime);
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(read_byte) {
    Stream *input = &runtime->input;
    if (input->next == input->count) {
        // The read may wait, and whoever is to answer should first see the prompt.
        primitive_flush(runtime, 0, 0, 0);
        if (!stream_refill(input))
            return value_from_integer(-1);
    }
    return value_from_integer(input->bytes[input->next++]);
}

PRIMITIVE_FUNCTION(tick) {
    clock_gettime(CLOCK_MONOTONIC, &runtime->timer);
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(tock) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    primitive_flush(runtime, 0, 0, 0);
    (void)fprintf(runtime->options.errors, "%.3f ms\n",
                  (double)(now.tv_sec - runtime->timer.tv_sec) * 1e3 +
                      (double)(now.tv_nsec - runtime->timer.tv_nsec) / 1e6);
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(force_gc) {
    heap_collect_all(runtime);
    return VALUE_NULL;
}
