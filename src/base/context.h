// What every stage shares: memory, symbols, source texts and the diagnostics so far.
#pragma once

#include "base/map.h"
#include "base/source.h"
#include "base/status.h"
#include "base/symbol.h"
#include "base/vector.h"

typedef enum Severity { SEVERITY_ERROR, SEVERITY_WARNING, SEVERITY_NOTE } Severity;

// A note belongs to the error or warning before it.
typedef struct Diagnostic {
    Severity severity;
    Span span;
    const char *message;
} Diagnostic;

typedef struct Context {
    Memory memory;
    Arena *arena; // lives as long as the context
    SymbolTable symbols;
    VECTOR(const Source *) sources;
    VECTOR(Diagnostic) diagnostics;
    uint32_t error_count;
    Status status; // of the first error, unless a later one blames the definition
    uint32_t last_term_index;
    uint64_t last_fresh_number;         // that rules made up, so that no later stage repeats one
    Map placeholder_sorts;              // that any parse has met: see term/placeholder.h
    VECTOR(struct Term *) placeholders; // of the program at hand, in order
    uintptr_t stack_floor;
    bool exhausted;
    struct Coverage *coverage; // usually NULL: see coverage.h
} Context;

// NULL when there is no memory for it.
Context *context_create(void);
void context_destroy(Context *context);

// Every use of a context happens inside this call. It runs `work` on a deep stack, and returns false, with
// the reason reported, if the work was abandoned for lack of memory or by context_abandon.
bool context_run(Context *context, void (*work)(Context *, void *), void *data);
_Noreturn void context_abandon(Context *context);
_Noreturn void context_too_deep(Context *context, Span span);

// A function whose recursion the input can deepen calls this first: it is what bounds the depth.
static inline void context_guard_depth(Context *context, Span span) {
    if ((uintptr_t)__builtin_frame_address(0) < context->stack_floor)
        context_too_deep(context, span);
}

static inline const Symbol *context_intern(Context *context, Text text) {
    return symbol_intern(&context->symbols, text);
}

static inline const Symbol *context_symbol(Context *context, const char *string) {
    return context_intern(context, text_of(string));
}

// Copies both the path and the text.
Source *context_add_source(Context *context, const char *path, Text text);
// NULL for NO_SPAN.
const Source *context_source_of(const Context *context, Span span);
Text context_text_of(const Context *context, Span span);
// The span itself, unless its source is generated.
Span context_origin_of(const Context *context, Span span);

void report_error(Context *context, Status status, Span span, const char *format, ...) PRINTF_LIKE(4);
void report_verror(Context *context, Status status, Span span, const char *format, va_list arguments)
    __attribute__((format(printf, 4, 0)));
void report_warning(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3);
void report_note(Context *context, Span span, const char *format, ...) PRINTF_LIKE(3);

// What had been reported at some moment: for an attempt whose errors are nobody's concern.
typedef struct ReportMark {
    uint32_t diagnostic_count;
    uint32_t error_count;
    Status status;
} ReportMark;

static inline ReportMark report_mark(const Context *context) {
    return (ReportMark){context->diagnostics.count, context->error_count, context->status};
}

static inline void report_forget_since(Context *context, ReportMark mark) {
    context->diagnostics.count = mark.diagnostic_count;
    context->error_count = mark.error_count;
    context->status = mark.status;
}

// Prints the diagnostics and forgets them; the status stays. It may be called outside context_run.
void context_print_diagnostics(Context *context, FILE *out);
