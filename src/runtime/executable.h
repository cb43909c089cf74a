// What the C that native/emit.c writes is built on. A program defines one Executable, and a C function for
// each of its own.
//
// The collector cannot see C's stack, so a second one runs beside it: `top` is where a function may put the
// values that must survive a collection, and under each call a mark with its origin, for the call stack. The
// two stacks grow towards each other in one region, so that one comparison finds when either is full.
#pragma once

#include "runtime/frames.h"
#include "runtime/primitives.h"

typedef struct Executable Executable;

// The part that is known when the program is compiled.
typedef struct ExecutableImage {
    Value (*start)(Value *top);
    // Runs a continuation's code.
    Value (*resume)(Value *top, Value continuation, Value results, Value code);
    void (*visit_globals)(Runtime *runtime);
    const Source *const *sources;
    const Value *names;
    uint32_t name_count;
    const Origin *origins;
    const uint32_t *code_origins;
    size_t headroom; // the most bytes that calls can take between two checks of the stack
} ExecutableImage;

struct Executable {
    Runtime runtime; // first, so that the engine's functions find the executable from it
    const ExecutableImage *image;
    Value *bottom;
    Value outer;
    // Where it was when it last did something that may fault or collect.
    Value *top;
    uint32_t origin;
    jmp_buf unwound;
    Value resumption[3];
};

// All of `main`.
int executable_main(Executable *self, const ExecutableImage *image, char *const *arguments);

#define CALL_MARK(origin) VALUE_IMMEDIATE(KIND_CALL, origin)

#define BYTES_CONSTANT(name, kind, length, text)         \
    static const struct {                                \
        uint32_t info;                                   \
        uint32_t tagged_size;                            \
        char bytes[(length) + 1];                        \
    } __attribute__((may_alias, aligned(sizeof(Value)))) \
    name = {OBJECT_INFO(kind, 0) | OBJECT_STATIC, 2 * (length), text}

static inline Runtime *executable_at(Executable *self, Value *top, uint32_t origin) {
    self->top = top;
    self->origin = origin;
    return &self->runtime;
}

// The same as their namesakes in fault.h and heap.h, but shorter where they are called.
FAULT_FUNCTION executable_fault_message(Executable *self, Value *top, uint32_t origin, Value message);
FAULT_FUNCTION executable_fault_kind(Executable *self, Value *top, uint32_t origin, Kinds expected,
                                     Value found);
FAULT_FUNCTION executable_fault_index(Executable *self, Value *top, uint32_t origin, Value frame,
                                      Value index);
FAULT_FUNCTION executable_fault_stack(Executable *self, Value *top, uint32_t origin);
__attribute__((cold)) void executable_collect(Executable *self, Value *top, uint32_t origin);

// Makes `count` objects, and puts them at `top`, after the `saved` values there. For each the table has the
// number of fields, the two halves of the header, and the fields: constants, or marks for places at `top`.
#define PLACE_MARK(place) CALL_MARK(place)
void executable_make_objects(Executable *self, Value *top, uint32_t saved, uint32_t origin,
                             const Value *table, uint32_t count);

// Drops every call in progress, and runs the continuation.
_Noreturn void executable_unwind(Executable *self, Value continuation, Value results, Value code);

static inline __attribute__((always_inline)) bool executable_stack_is_full(const Value *top,
                                                                           size_t headroom) {
    uintptr_t pointer;
#if defined(__x86_64__)
    __asm__("mov %%rsp, %0" : "=r"(pointer)); // The builtin would tie up a register as a frame pointer.
#else
    pointer = (uintptr_t)__builtin_frame_address(0);
#endif
    return (uintptr_t)top + headroom > pointer;
}
