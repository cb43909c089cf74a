// What each instruction does. Only dispatch.c includes this, and inlines all of it.
#pragma once

#include "runtime/primitives.h"
#include "vm/machine.h"

// Kept in the processor's registers.
typedef struct Cursor {
    const Word *at;
    Value *window;
    Machine *machine;
} Cursor;

#define INLINE static inline __attribute__((always_inline))
// Each moves the cursor on, and says whether that is to the instruction that follows.
#define OPERATION(identifier) INLINE bool run_##identifier(Cursor *cursor)

// The operands, from 1.
#define NUMBER(index) (cursor->at[index])
#define REGISTER(index) (cursor->window[NUMBER(index)])
#define CONSTANT(index) ((Value)(int32_t)NUMBER(index))
#define WIDE(index) ((Value)NUMBER((index) + 1) << 32 | NUMBER(index))
#define SIGNED(value) ((int64_t)(value))

INLINE bool advance(Cursor *cursor, size_t operands) {
    cursor->at += 1 + operands;
    return true;
}

INLINE bool result(Cursor *cursor, size_t operands, Value value) {
    REGISTER(1) = value;
    return advance(cursor, operands);
}

INLINE bool jump(Cursor *cursor, size_t operand) {
    cursor->at += (int32_t)NUMBER(operand);
    return false;
}

// The jump is the last operand.
INLINE bool jump_if(Cursor *cursor, size_t operands, bool condition) {
    if (!condition)
        return advance(cursor, operands);
    __asm__ volatile(""); // A conditional move would make the next dispatch wait for the comparison.
    return jump(cursor, operands);
}

// For anything that may fault or collect.
INLINE Runtime *runtime_here(const Cursor *cursor) {
    cursor->machine->place = cursor->at;
    cursor->machine->window = cursor->window;
    return &cursor->machine->runtime;
}

// Arithmetic.

#define COMPUTE(identifier, operands, value)    \
    OPERATION(identifier) {                     \
        return result(cursor, operands, value); \
    }

// The quotient by the constant that operands 3 to 7 describe.
INLINE int64_t quotient(const Cursor *cursor) {
    int64_t dividend = SIGNED(REGISTER(2));
    return ((int64_t)((__int128)dividend * SIGNED(WIDE(5)) >> 64) >> NUMBER(7)) - (dividend >> 63);
}

COMPUTE(MOVE, 2, REGISTER(2))
COMPUTE(CONSTANT, 2, CONSTANT(2))
COMPUTE(WIDE_CONSTANT, 3, WIDE(2))
COMPUTE(ADD, 3, REGISTER(2) + REGISTER(3))
COMPUTE(ADD_CONSTANT, 3, REGISTER(2) + CONSTANT(3))
COMPUTE(SUBTRACT, 3, REGISTER(2) - REGISTER(3))
COMPUTE(MULTIPLY, 3, value_multiply(REGISTER(2), REGISTER(3)))
COMPUTE(MULTIPLY_CONSTANT, 3, value_multiply(CONSTANT(3), REGISTER(2)))
COMPUTE(DIVIDE, 3, value_divide(REGISTER(2), REGISTER(3)))
COMPUTE(MODULO, 3, value_modulo(REGISTER(2), REGISTER(3)))
COMPUTE(DIVIDE_CONSTANT, 7, value_from_integer(quotient(cursor)))
COMPUTE(MODULO_CONSTANT, 7, REGISTER(2) - (Value)quotient(cursor) * WIDE(3))
COMPUTE(AND, 3, REGISTER(2) & REGISTER(3))
COMPUTE(OR, 3, REGISTER(2) | REGISTER(3))
COMPUTE(XOR, 3, REGISTER(2) ^ REGISTER(3))
COMPUTE(EQUAL, 3, value_from_integer(REGISTER(2) == REGISTER(3)))
COMPUTE(NOT_EQUAL, 3, value_from_integer(REGISTER(2) != REGISTER(3)))
COMPUTE(LESS, 3, value_from_integer(SIGNED(REGISTER(2)) < SIGNED(REGISTER(3))))
COMPUTE(LESS_EQUAL, 3, value_from_integer(SIGNED(REGISTER(2)) <= SIGNED(REGISTER(3))))
COMPUTE(IS, 3, value_from_integer(value_is(REGISTER(2), (Kinds)NUMBER(3))))
COMPUTE(HAS_TAG, 3, value_from_integer(value_has_tag(REGISTER(2), NUMBER(3))))

// Jumps.

#define BRANCH(identifier, operands, condition)      \
    OPERATION(identifier) {                          \
        return jump_if(cursor, operands, condition); \
    }

BRANCH(JUMP, 1, true)
BRANCH(IF_EQUAL, 3, REGISTER(1) == REGISTER(2))
BRANCH(IF_NOT_EQUAL, 3, REGISTER(1) != REGISTER(2))
BRANCH(IF_LESS, 3, SIGNED(REGISTER(1)) < SIGNED(REGISTER(2)))
BRANCH(IF_LESS_EQUAL, 3, SIGNED(REGISTER(1)) <= SIGNED(REGISTER(2)))
BRANCH(IF_EQUAL_CONSTANT, 3, REGISTER(1) == CONSTANT(2))
BRANCH(IF_NOT_EQUAL_CONSTANT, 3, REGISTER(1) != CONSTANT(2))
BRANCH(IF_LESS_CONSTANT, 3, SIGNED(REGISTER(1)) < SIGNED(CONSTANT(2)))
BRANCH(IF_GREATER_CONSTANT, 3, SIGNED(REGISTER(1)) > SIGNED(CONSTANT(2)))
BRANCH(IF_BITS, 4, (REGISTER(1) & NUMBER(2)) == NUMBER(3))
BRANCH(IF_NOT_BITS, 4, (REGISTER(1) & NUMBER(2)) != NUMBER(3))
BRANCH(IF_KINDS, 3, value_is(REGISTER(1), NUMBER(2)))
BRANCH(IF_NOT_KINDS, 3, !value_is(REGISTER(1), NUMBER(2)))
BRANCH(IF_TAG, 3, value_has_tag(REGISTER(1), NUMBER(2)))
BRANCH(IF_NOT_TAG, 3, !value_has_tag(REGISTER(1), NUMBER(2)))

OPERATION(SWITCH_TAG) {
    uint32_t index = value_record_number(REGISTER(1)) - NUMBER(2);
    return jump(cursor, index < NUMBER(4) ? 5 + index : 3);
}

INLINE bool step(Cursor *cursor, Value limit) {
    if (UNLIKELY(SIGNED(REGISTER(1)) >= SIGNED(limit)))
        return advance(cursor, 3);
    REGISTER(1) += value_from_integer(1);
    return jump(cursor, 3);
}

OPERATION(STEP) {
    return step(cursor, REGISTER(2));
}

OPERATION(STEP_CONSTANT) {
    return step(cursor, CONSTANT(2));
}

// Objects.

INLINE bool make_object(Cursor *cursor, size_t first, size_t count) {
    Heap *heap = &cursor->machine->runtime.heap;
    if (UNLIKELY(!heap_has_room(heap, 1 + count)))
        heap_collect(runtime_here(cursor));
    Object *object = heap_take(heap, 1 + count);
    *object = (Object){NUMBER(2), NUMBER(3)};
    for (size_t i = 0; i < count; i++)
        object->fields[i] = REGISTER(first + i);
    return result(cursor, first + count - 1, (Value)object + NUMBER(4));
}

OPERATION(NEW) {
    return make_object(cursor, 6, NUMBER(5));
}

OPERATION(NEW_2) {
    return make_object(cursor, 5, 2);
}

OPERATION(NEW_3) {
    return make_object(cursor, 5, 3);
}

INLINE Value *field(const Cursor *cursor, size_t object) {
    return (Value *)(REGISTER(object) + NUMBER(object + 1));
}

INLINE Value *element(const Cursor *cursor, size_t frame) {
    return frame_slot(REGISTER(frame), REGISTER(frame + 1));
}

INLINE Value *checked_element(const Cursor *cursor, size_t frame) {
    const Object *object = value_frame(REGISTER(frame));
    if (UNLIKELY(REGISTER(frame + 1) >= object->tagged_size))
        fault_index(runtime_here(cursor), REGISTER(frame + 1), object_size(object));
    return element(cursor, frame);
}

COMPUTE(NEW_FILLED, 4, heap_new_frame(runtime_here(cursor), REGISTER(2), REGISTER(3), NUMBER(4)))
COMPUTE(SIZE, 2, value_frame(REGISTER(2))->tagged_size)
COMPUTE(TAG_OF, 3, value_tag((Kind)NUMBER(3), REGISTER(2)))
COMPUTE(CLOSURE_INFO, 2, closure_info(REGISTER(2)))
COMPUTE(LOAD, 3, *field(cursor, 2))
COMPUTE(LOAD_INDEXED, 3, *element(cursor, 2))
COMPUTE(GET, 3, *checked_element(cursor, 2))
COMPUTE(LOAD_GLOBAL, 2, cursor->machine->globals[NUMBER(2)])
COMPUTE(APPEND, 3, results_append(runtime_here(cursor), REGISTER(2), REGISTER(3)))
COMPUTE(TOP, 2, results_top(REGISTER(2)))
COMPUTE(REST, 2, results_rest(REGISTER(2)))

OPERATION(LOAD_CHECKED) {
    return UNLIKELY(!value_is_frame(REGISTER(2))) ? jump(cursor, 4) : result(cursor, 4, *field(cursor, 2));
}

OPERATION(CHECK_INDEX) {
    checked_element(cursor, 1);
    return advance(cursor, 2);
}

OPERATION(STORE_GLOBAL) {
    cursor->machine->globals[NUMBER(1)] = REGISTER(2);
    return advance(cursor, 2);
}

#define STORES(identifier, place)                                                \
    OPERATION(identifier) {                                                      \
        *place(cursor, 1) = REGISTER(3);                                         \
        return advance(cursor, 3);                                               \
    }                                                                            \
    OPERATION(identifier##_CONSTANT) {                                           \
        *place(cursor, 1) = CONSTANT(3);                                         \
        return advance(cursor, 3);                                               \
    }                                                                            \
    OPERATION(identifier##_POINTER) {                                            \
        runtime_store(&cursor->machine->runtime, place(cursor, 1), REGISTER(3)); \
        return advance(cursor, 3);                                               \
    }

STORES(STORE, field)
STORES(STORE_INDEXED, element)
STORES(SET, checked_element)

// Calls.

INLINE const Word *entry_of(const Cursor *cursor, Value code) {
    return cursor->machine->code + cursor->machine->bytecode->routines.items[value_number(code)].entry;
}

INLINE bool call(Cursor *cursor, const Word *entry, size_t first, size_t count) {
    Value *window = cursor->window + NUMBER(2);
    if (UNLIKELY(window > cursor->machine->window_limit))
        fault_limit(runtime_here(cursor), FAULT_STACK);
    window[CALLER_WINDOW] = (Value)cursor->window;
    window[RETURN_ADDRESS] = (Value)(cursor->at + first + count + 1);
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        window[i] = REGISTER(first + i);
    cursor->window = window;
    cursor->at = entry;
    return false;
}

#define CALL(identifier, first, count)                                      \
    OPERATION(identifier) {                                                 \
        return call(cursor, cursor->at + (int32_t)NUMBER(1), first, count); \
    }

CALL(CALL, 4, NUMBER(3))
CALL(CALL_1, 3, 1)
CALL(CALL_2, 3, 2)
CALL(CALL_3, 3, 3)
CALL(CALL_4, 3, 4)

OPERATION(CALL_INDIRECT) {
    return call(cursor, entry_of(cursor, REGISTER(1)), 4, NUMBER(3));
}

OPERATION(JUMP_INDIRECT) {
    cursor->at = entry_of(cursor, REGISTER(1));
    return false;
}

INLINE bool give_back(Cursor *cursor, Value value) {
    cursor->at = (const Word *)cursor->window[RETURN_ADDRESS];
    cursor->window = (Value *)cursor->window[CALLER_WINDOW];
    REGISTER(-1) = value;
    return false;
}

OPERATION(RETURN) {
    return give_back(cursor, REGISTER(1));
}

OPERATION(RETURN_CONSTANT) {
    return give_back(cursor, CONSTANT(1));
}

OPERATION(UNWIND) {
    Value continuation = REGISTER(1);
    Value results = REGISTER(2);
    cursor->at = entry_of(cursor, REGISTER(3));
    cursor->window = cursor->machine->first_window;
    cursor->window[0] = continuation;
    cursor->window[1] = results;
    return false;
}

OPERATION(SET_OUTER) {
    cursor->machine->outer = REGISTER(1);
    return advance(cursor, 1);
}

OPERATION(SET_HANDLER) {
    cursor->machine->runtime.handler = REGISTER(1);
    return advance(cursor, 1);
}

// Endings.

OPERATION(FAULT) {
    fault_message(runtime_here(cursor), REGISTER(1));
}

OPERATION(FAULT_KIND) {
    fault_kind(runtime_here(cursor), NUMBER(2), REGISTER(1));
}

OPERATION(EXIT) {
    fault_unless_exit(runtime_here(cursor), REGISTER(1));
}

OPERATION(UNCAUGHT) {
    fault_uncaught(runtime_here(cursor), REGISTER(1));
}

#define ARGUMENT(parameters, index) ((index) + 1 < sizeof(parameters) ? REGISTER(2 + (index)) : 0)
#define PRIMITIVE(identifier, name, parameters, gives, effects, ...)                          \
    COMPUTE(primitive_##identifier, 1 + PRIMITIVE_MOST_PARAMETERS,                            \
            primitive_##identifier(((effects) & ~BARE) == PURE ? NULL : runtime_here(cursor), \
                                   ARGUMENT(parameters, 0), ARGUMENT(parameters, 1),          \
                                   ARGUMENT(parameters, 2)))
#include "runtime/primitives.def"
#undef PRIMITIVE
