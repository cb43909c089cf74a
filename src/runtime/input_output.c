// The primitives that reach outside the program.
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <unistd.h>

#include "runtime/primitives.h"
#include "runtime/utf8.h"

Value output_write(Runtime *runtime, const void *bytes, size_t count) {
    if (!stream_write(&runtime->output, bytes, count))
        fault_output(runtime);
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(write_string) {
    return output_write(runtime, string_bytes(first), string_length(first));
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
    return output_write(runtime, digits + start, sizeof digits - start);
}

static Value write_character(Runtime *runtime, uint32_t character) {
    unsigned char bytes[UTF8_LONGEST];
    return output_write(runtime, bytes, utf8_encode(character, bytes));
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

PRIMITIVE_FUNCTION(write_error) {
    primitive_flush(runtime, 0, 0, 0);
    (void)fwrite(string_bytes(first), 1, string_length(first), runtime->options.errors);
    (void)fflush(runtime->options.errors);
    return VALUE_NULL;
}

// Fills the scratch space, and returns how many bytes that took: -1 after an error, and more than `most` if
// there is no room. It never faults, so that the caller can close the file.
static ssize_t read_all(Runtime *runtime, int file, size_t most) {
    enum { LEAST_READ = 1 << 16 };
    size_t length = 0;
    while (length <= most) {
        if (length == runtime->scratch_size && !runtime_reserve_scratch(runtime, 2 * length + LEAST_READ))
            return (ssize_t)most + 1;
        size_t room = runtime->scratch_size - length;
        ssize_t count =
            read(file, runtime->scratch + length, room <= most - length ? room : most - length + 1);
        if (count > 0)
            length += (size_t)count;
        else if (!count)
            break;
        else if (errno != EINTR)
            return -1;
    }
    return (ssize_t)length;
}

PRIMITIVE_FUNCTION(read_file) {
    char path[PATH_MAX] = "";
    if (string_length(first) >= sizeof path || memchr(string_bytes(first), '\0', string_length(first)))
        return VALUE_NULL;
    memcpy(path, string_bytes(first), string_length(first));
    int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return VALUE_NULL;
    size_t most =
        runtime->options.max_heap < OBJECT_LARGEST_SIZE ? runtime->options.max_heap : OBJECT_LARGEST_SIZE;
    ssize_t length = read_all(runtime, file, most);
    close(file);
    if (length > (ssize_t)most)
        fault_limit(runtime, "the heap has no room for the file %s", path);
    return length < 0 ? VALUE_NULL : string_from_bytes(runtime, runtime->scratch, (size_t)length);
}

PRIMITIVE_FUNCTION(argument_count) {
    return value_from_integer(runtime->argument_count);
}

PRIMITIVE_FUNCTION(argument) {
    const char *argument = runtime->options.arguments[checked_index(runtime, first, runtime->argument_count)];
    return string_from_bytes(runtime, argument, strlen(argument));
}

PRIMITIVE_FUNCTION(burn_fuel) {
    if (++runtime->fuel_burnt > value_integer(first))
        fault_limit(runtime, FAULT_NO_FUEL);
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(stop) {
    fault_limit(runtime, "%.*s", (int)string_length(first), (const char *)string_bytes(first));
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
