// The evaluator's state, and how it holds values.
//
// An Int is the runtime's exact number. A Bool or a constant is its index, and an Ide is its Symbol, whose
// address passes for an integer, as any node's does. A tuple is a frame of its components. The frames below
// are the rest; an empty list, store or environment is null.
#pragma once

#include "mela/mela.h"
#include "runtime/primitives.h"

enum { INJECTED_ADDEND, INJECTED_VALUE, INJECTED_SIZE };
enum { LIST_HEAD, LIST_TAIL, LIST_SIZE };
enum { CLOSURE_LAMBDA, CLOSURE_ENVIRONMENT, CLOSURE_SIZE };
enum { BINDING_VARIABLE, BINDING_VALUE, BINDING_REST, BINDING_SIZE };
// A search tree that branches on the bits of a key's hash.
enum { STORE_KEY, STORE_VALUE, STORE_BRANCHES, STORE_SIZE = STORE_BRANCHES + 2 };

typedef struct Evaluator {
    Runtime runtime;
    Arena *scratch;
    const MelaFunction *entry;

    const MelaExpression *expression; // being evaluated
    const MelaExpression *call;       // the innermost in progress
    Value environment;
    // For each expression that waits: the operands that it has so far, and its Pending. From `base` on are
    // those of `expression`. Any allocation may move a value that is neither here nor in the environment.
    Value *stack;
    size_t base;
    size_t depth;
} Evaluator;

static inline Value *fields_of(Value frame) {
    return value_frame(frame)->fields;
}

static inline void push(Evaluator *evaluator, Value value) {
    if ((evaluator->depth + 1) * sizeof(Value) > evaluator->runtime.options.max_stack)
        fault_limit(&evaluator->runtime, FAULT_STACK);
    evaluator->stack[evaluator->depth++] = value;
}

static inline Value pop(Evaluator *evaluator) {
    return evaluator->stack[--evaluator->depth];
}

// Pops its fields.
static inline Value pop_frame(Evaluator *evaluator, size_t size) {
    Runtime *runtime = &evaluator->runtime;
    bool is_quick =
        size < LARGE_OBJECT_WORDS / 2 && heap_has_room(&runtime->heap, object_words(KIND_FRAME, size, 0));
    Object *frame = is_quick ? heap_bump(&runtime->heap, KIND_FRAME, (uint32_t)size, 0)
                             : heap_allocate(runtime, KIND_FRAME, size, 0);
    evaluator->depth -= size;
    for (size_t i = 0; i < size; i++)
        frame->fields[i] = evaluator->stack[evaluator->depth + i];
    return value_from_object(frame);
}

// operations.c
// Of the operands on the stack. Not for `and` and `or`.
Value mela_operate(Evaluator *evaluator, const MelaExpression *expression);

// show.c
// Of an Int or an Ide, until the next of these.
Text mela_spell(Runtime *runtime, const MelaDomain *domain, Value value);
void mela_show(Evaluator *evaluator, const MelaDomain *domain, Value value);
