// Faults at run time that are the language definition's, not the program's. No handler sees them.
#include "runtime/definition_fault.h"

#include <inttypes.h>
#include <stdarg.h>

#include "runtime/primitives.h"

enum { LONGEST_MESSAGE = 512 };

static void print_at(const Runtime *runtime, Span span, const char *severity, const char *message) {
    const Source *source = span.source ? runtime->engine.sources[span.source - 1] : NULL;
    source_print_message(runtime->options.errors, source, span, severity, message);
}

static _Noreturn __attribute__((format(printf, 4, 5))) void
mismatch(Runtime *runtime, const FrameShape *shape, const char *declared, const char *format, ...) {
    char flaw[LONGEST_MESSAGE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(flaw, sizeof flaw, format, arguments);
    va_end(arguments);
    char message[2 * LONGEST_MESSAGE];
    (void)snprintf(message, sizeof message, "the frame for scope #%u%s%.200s%s %s", shape->scope,
                   *declared ? ", which declares `" : "", declared, *declared ? "`," : "", flaw);
    (void)stream_flush(&runtime->output);
    print_at(runtime, shape->program, "error", message);
    print_at(runtime, shape->access, "note", "the definition follows a path through it here");
    print_at(runtime, shape->rule, "note", "while applying this rule");
    (void)fflush(runtime->options.errors);
    runtime_stop(runtime, STATUS_DEFINITION);
}

// What is no frame at all, such as a null record, is left for the access to fault on.
PRIMITIVE_FUNCTION(check_frame) {
    if (!value_is_frame(first))
        return first;
    FrameShape shape;
    memcpy(&shape, string_bytes(second), sizeof shape);
    const char *declared = (const char *)string_bytes(second) + sizeof shape;
    Object *frame = value_frame(first);
    uint32_t size = object_size(frame);
    Value *links = frame->fields + size;

    Value *owner = &links[shape.owner_link];
    if (*owner != VALUE_ABSENT && *owner != value_from_integer(shape.scope))
        mismatch(runtime, &shape, declared, "already serves scope #%" PRId64, value_integer(*owner));
    *owner = value_from_integer(shape.scope);
    if (size != shape.size)
        mismatch(runtime, &shape, declared, "has %u slot%s, but should have %u", size, size == 1 ? "" : "s",
                 shape.size);
    const char *label = declared;
    for (uint32_t i = 0; i < shape.link_count; i++) {
        label += strlen(label) + 1;
        if (links[(unsigned char)*label++] == VALUE_ABSENT)
            mismatch(runtime, &shape, declared, "has no link &%s", label);
    }
    return first;
}
