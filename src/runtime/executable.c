// A built program as an engine of the runtime.
#include "runtime/executable.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { PAGE_SIZE_MULTIPLE = 1 << 16 };

void executable_fault_message(Executable *self, Value *top, uint32_t origin, Value message) {
    fault_message(executable_at(self, top, origin), message);
}

void executable_fault_kind(Executable *self, Value *top, uint32_t origin, Kinds expected, Value found) {
    fault_kind(executable_at(self, top, origin), expected, found);
}

void executable_fault_index(Executable *self, Value *top, uint32_t origin, Value frame, Value index) {
    fault_index(executable_at(self, top, origin), index, object_size(value_frame(frame)));
}

void executable_fault_stack(Executable *self, Value *top, uint32_t origin) {
    fault_limit(executable_at(self, top, origin), FAULT_STACK);
}

void executable_collect(Executable *self, Value *top, uint32_t origin) {
    heap_collect(executable_at(self, top, origin));
}

static bool is_mark(Value word) {
    return (word & 0xFF) == CALL_MARK(0);
}

void executable_make_objects(Executable *self, Value *top, uint32_t saved, uint32_t origin,
                             const Value *table, uint32_t count) {
    for (Value *made = top + saved; made < top + saved + count; made++) {
        size_t fields = *table++;
        if (!heap_has_room(&self->runtime.heap, 1 + fields))
            executable_collect(self, made, origin);
        Object *object = heap_take(&self->runtime.heap, 1 + fields);
        object->info = (uint32_t)*table++;
        object->tagged_size = (uint32_t)*table++;
        for (size_t i = 0; i < fields; i++, table++)
            object->fields[i] = is_mark(*table) ? top[value_number(*table)] : *table;
        *made = value_from_object(object);
    }
}

void executable_unwind(Executable *self, Value continuation, Value results, Value code) {
    self->resumption[0] = continuation;
    self->resumption[1] = results;
    self->resumption[2] = code;
    longjmp(self->unwound, 1);
}

static void visit_roots(Runtime *runtime) {
    Executable *self = (Executable *)runtime;
    for (Value *root = self->bottom; root < self->top; root++)
        *root = heap_visit(runtime, *root);
    self->outer = heap_visit(runtime, self->outer);
    self->image->visit_globals(runtime);
}

static void trace_calls(Runtime *runtime) {
    const Executable *self = (Executable *)runtime;
    const ExecutableImage *image = self->image;
    frames_trace_origin(runtime, image->origins, self->origin);
    for (const Value *word = self->top; word-- > self->bottom;)
        if (is_mark(*word))
            frames_trace_origin(runtime, image->origins, value_number(*word));
    frames_trace_outer(runtime, image->origins, image->code_origins, self->outer);
}

static void run(Runtime *runtime) {
    Executable *self = (Executable *)runtime;
    (void)setjmp(self->unwound);
    if (self->resumption[0])
        self->image->resume(self->bottom, self->resumption[0], self->resumption[1], self->resumption[2]);
    else
        self->image->start(self->bottom);
}

static void resume(Runtime *runtime) {
    Executable *self = (Executable *)runtime;
    self->resumption[1] = fault_caught(executable_at(self, self->bottom, 0));
    self->resumption[0] = runtime->handler;
    self->resumption[2] = value_object(runtime->handler)->fields[CONTROL_CODE];
    run(runtime);
}

static void *run_on_thread(void *argument) {
    Executable *self = argument;
    Engine engine = {.run = run,
                     .resume = resume,
                     .names = self->image->names,
                     .name_count = self->image->name_count,
                     .visit_roots = visit_roots,
                     .trace_calls = trace_calls,
                     .sources = self->image->sources};
    RuntimeOptions options = self->runtime.options;
    runtime_run(&self->runtime, engine, &options);
    return NULL;
}

static bool read_limit(const char *variable, size_t *limit) {
    const char *text = getenv(variable);
    if (!text)
        return true;
    char *end;
    errno = 0;
    *limit = strtoull(text, &end, 10);
    if (*text >= '0' && *text <= '9' && !*end && !errno && *limit <= SIZE_MAX / 4)
        return true;
    char message[128];
    (void)snprintf(message, sizeof message, "%s must be a number of bytes, not `%.40s`", variable, text);
    source_print_message(stderr, NULL, NO_SPAN, "error", message);
    return false;
}

static bool run_on_own_stack(Executable *self) {
    // The thread's own data and the runtime's first calls come out of the region too.
    size_t size = self->runtime.options.max_stack + self->image->headroom + 2 * PAGE_SIZE_MULTIPLE;
    size -= size % PAGE_SIZE_MULTIPLE;
    self->bottom =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    pthread_attr_t attributes;
    pthread_t thread;
    return self->bottom != MAP_FAILED && !pthread_attr_init(&attributes) &&
           !pthread_attr_setstack(&attributes, self->bottom, size) &&
           !pthread_create(&thread, &attributes, run_on_thread, self) && !pthread_join(thread, NULL);
}

int executable_main(Executable *self, const ExecutableImage *image, char *const *arguments) {
    RuntimeOptions *options = &self->runtime.options;
    *options = runtime_default_options();
    options->arguments = arguments;
    if (!read_limit("DENOTA_MAX_HEAP", &options->max_heap) ||
        !read_limit("DENOTA_MAX_STACK", &options->max_stack))
        return STATUS_USAGE;
    // A write that fails is reported as a fault.
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    self->image = image;
    if (run_on_own_stack(self))
        return self->runtime.status;
    source_print_message(stderr, NULL, NO_SPAN, "error", FAULT_NO_MEMORY);
    return STATUS_FAULT;
}
