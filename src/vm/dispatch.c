// The VM's inner loop. Before it starts, each opcode is replaced by the distance to its handler.
//
// Going from one handler to the next costs as much as a simple instruction. So a PAIRED instruction followed
// by one of the SECONDS has a handler that runs both. The second stays as it is, so jumps can still go to it.
#include "vm/operations.h"

// gcc would merge the handlers' ends into one jump, which the processor predicts far worse, and move cold
// handlers to another section, out of reach of a distance.
#ifndef __clang__
#pragma GCC optimize("no-crossjumping", "no-gcse", "no-tree-tail-merge", "no-reorder-blocks-and-partition")
#endif

#define SECONDS(X, first)                                                                                    \
    X(first, MOVE)                                                                                           \
    X(first, CONSTANT) X(first, ADD) X(first, ADD_CONSTANT) X(first, SUBTRACT) X(first, MULTIPLY)            \
        X(first, MULTIPLY_CONSTANT) X(first, MODULO_CONSTANT) X(first, JUMP) X(first, IF_EQUAL)              \
            X(first, IF_NOT_EQUAL) X(first, IF_LESS) X(first, IF_LESS_EQUAL) X(first, IF_EQUAL_CONSTANT)     \
                X(first, IF_NOT_EQUAL_CONSTANT) X(first, IF_LESS_CONSTANT) X(first, IF_GREATER_CONSTANT)     \
                    X(first, STEP) X(first, STEP_CONSTANT) X(first, NEW_2) X(first, LOAD)                    \
                        X(first, LOAD_CHECKED) X(first, STORE) X(first, STORE_POINTER) X(first, LOAD_GLOBAL) \
                            X(first, STORE_GLOBAL) X(first, GET) X(first, SET) X(first, SET_CONSTANT)        \
                                X(first, STORE_INDEXED) X(first, STORE_INDEXED_CONSTANT) X(first, CALL_1)    \
                                    X(first, CALL_2) X(first, CALL_3) X(first, CALL_4) X(first, RETURN)      \
                                        X(first, RETURN_CONSTANT)

#define IF_PAIRED(...) __VA_ARGS__
#define IF_ALONE(...)

typedef enum Second {
#define NUMBER_SECOND(first, second) SECOND_##second,
    SECOND_NONE,
    SECONDS(NUMBER_SECOND, ) SECOND_COUNT
} Second;

static const uint8_t SECOND_OF[OPERATION_COUNT] = {
#define FIND_SECOND(first, second) [OP_##second] = SECOND_##second,
    SECONDS(FIND_SECOND, )};

// For each operation: alone, and before each second. 0 where there is none.
typedef int32_t Handlers[OPERATION_COUNT][SECOND_COUNT];

static void thread_code(Machine *machine, const Handlers handlers) {
    const Word *end = machine->code + machine->bytecode->code.count;
    for (Word *at = machine->code, *next; at < end; at = next) {
        next = at + bytecode_length(at);
        int32_t paired = next < end ? handlers[*at][SECOND_OF[*next]] : 0;
        *at = (Word)(paired ? paired : handlers[*at][SECOND_NONE]);
    }
}

#define DISTANCE(label) (int32_t)((char *)&&label - (char *)&&do_MOVE)
#define DISPATCH() goto *((char *)&&do_MOVE + (int32_t)*cursor.at)

void machine_dispatch(Machine *machine) {
    static const Handlers HANDLERS = {
#define PAIR(first, second) DISTANCE(do_##first##_then_##second),
#define INSTRUCTION(identifier, operands, pairing) \
    {DISTANCE(do_##identifier), IF_##pairing(SECONDS(PAIR, identifier))},
#include "vm/instructions.def"
#undef INSTRUCTION
#undef PAIR
    };
    thread_code(machine, HANDLERS);
    Cursor cursor = {machine->code, machine->first_window, machine};
    DISPATCH();

#define PAIR(first, second)                                             \
    do_##first##_then_##second : if (!run_##first(&cursor)) DISPATCH(); \
    if (run_##second(&cursor))                                          \
        DISPATCH();                                                     \
    DISPATCH();
#define INSTRUCTION(identifier, operands, pairing)               \
    do_##identifier : if (run_##identifier(&cursor)) DISPATCH(); \
    DISPATCH();                                                  \
    IF_##pairing(SECONDS(PAIR, identifier))
#include "vm/instructions.def"
}
