#include "base/context.h"

__attribute__((format(printf, 4, 0))) static void add(Context *context, Severity severity, Span span,
                                                      const char *format, va_list arguments) {
    Buffer message = {.arena = context->arena};
    buffer_vprintf(&message, format, arguments);
    VECTOR_PUSH(context->arena, &context->diagnostics,
                (Diagnostic){severity, context_origin_of(context, span), buffer_string(&message)});
}

void report_verror(Context *context, Status status, Span span, const char *format, va_list arguments) {
    add(context, SEVERITY_ERROR, span, format, arguments);
    context->error_count++;
    if (context->status == STATUS_OK || status == STATUS_DEFINITION)
        context->status = status;
}

void report_error(Context *context, Status status, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_verror(context, status, span, format, arguments);
    va_end(arguments);
}

void report_warning(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(context, SEVERITY_WARNING, span, format, arguments);
    va_end(arguments);
}

void report_note(Context *context, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(context, SEVERITY_NOTE, span, format, arguments);
    va_end(arguments);
}

void context_print_diagnostics(Context *context, FILE *out) {
    static const char *const NAMES[] = {"error", "warning", "note"};
    FOR_EACH (diagnostic, &context->diagnostics)
        source_print_message(out, context_source_of(context, diagnostic->span), diagnostic->span,
                             NAMES[diagnostic->severity], diagnostic->message);
    if (context->exhausted)
        source_print_message(out, NULL, NO_SPAN, NAMES[SEVERITY_ERROR], "out of memory");
    context->diagnostics.count = 0;
    context->exhausted = false;
}
