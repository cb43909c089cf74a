#include "base/context.h"

#include <pthread.h>
#include <stdlib.h>

enum { ABANDONED = MEMORY_EXHAUSTED + 1 };

// Pages are touched only as deep as the work goes. The margin is for the calls between two guards.
static const size_t STACK_SIZE = (size_t)512 << 20;
static const size_t STACK_MARGIN = (size_t)1 << 20;
static const size_t DEFAULT_MEMORY_LIMIT = (size_t)6 << 30;

Context *context_create(void) {
    Context *context = calloc(1, sizeof(Context));
    if (context)
        context->memory.limit = DEFAULT_MEMORY_LIMIT;
    return context;
}

void context_destroy(Context *context) {
    memory_release(&context->memory);
    free(context);
}

typedef struct Job {
    Context *context;
    void (*work)(Context *, void *);
    void *data;
    bool finished;
} Job;

// Reporting would need memory, so this is only a flag.
static void mark_exhausted(Context *context) {
    context->exhausted = true;
    context->error_count++;
    context->status = STATUS_FAULT;
}

static void *run_job(void *argument) {
    Job *job = argument;
    Context *context = job->context;
    jmp_buf escape;
    context->memory.escape = &escape;
    context->stack_floor = (uintptr_t)__builtin_frame_address(0) - STACK_SIZE + STACK_MARGIN;
    switch (setjmp(escape)) {
    case 0:
        if (!context->arena)
            context->arena = context->symbols.arena = arena_create(&context->memory);
        job->work(context, job->data);
        job->finished = true;
        break;
    case MEMORY_EXHAUSTED: mark_exhausted(context); break;
    default: break;
    }
    context->memory.escape = NULL;
    return NULL;
}

bool context_run(Context *context, void (*work)(Context *, void *), void *data) {
    Job job = {context, work, data, false};
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    if (pthread_create(&thread, &attributes, run_job, &job))
        mark_exhausted(context);
    else
        pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    return job.finished;
}

void context_abandon(Context *context) {
    longjmp(*context->memory.escape, ABANDONED);
}

void context_too_deep(Context *context, Span span) {
    report_error(context, STATUS_FAULT, span, "this is nested too deeply");
    context_abandon(context);
}

Source *context_add_source(Context *context, const char *path, Text text) {
    Source *source = ARENA_NEW(context->arena, Source);
    *source = (Source){.path = text_to_string(context->arena, text_of(path)),
                       .bytes = text_to_string(context->arena, text),
                       .length = (uint32_t)text.length,
                       .id = context->sources.count + 1};
    VECTOR_PUSH(context->arena, &context->sources, source);
    return source;
}

const Source *context_source_of(const Context *context, Span span) {
    return span.source ? context->sources.items[span.source - 1] : NULL;
}

Text context_text_of(const Context *context, Span span) {
    const Source *source = context_source_of(context, span);
    return source ? (Text){source->bytes + span.start, span.end - span.start} : text_of("");
}

Span context_origin_of(const Context *context, Span span) {
    const Source *source = context_source_of(context, span);
    if (!source || !source->origins)
        return span;
    const SourceOrigin *origin = &source->origins[source->origin_count - 1];
    while (origin->start > span.start)
        origin--;
    return origin->span;
}
