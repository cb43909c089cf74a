// The VM's inner loop: a function for each instruction, which ends by jumping to that of the next. Before the
// program starts, each opcode is replaced by the distance to its function.
//
// Going from one function to the next costs as much as a simple instruction. So a PAIRED instruction followed
// by one of the SECONDS has a function that runs both. The second stays as it is, so jumps can still go to
// it.
#include "vm/operations.h"

// gcc has no such attribute, and makes these jumps at -O2, with which this file is always compiled.
#if __has_attribute(musttail)
#define JUMP_TO __attribute__((musttail)) return
#else
#define JUMP_TO return
#endif

// clang-format off
#define SECONDS(X, first)                                                                                \
    X(first, MOVE) X(first, CONSTANT) X(first, ADD) X(first, ADD_CONSTANT) X(first, SUBTRACT)            \
    X(first, MULTIPLY) X(first, MULTIPLY_CONSTANT) X(first, MODULO_CONSTANT) X(first, JUMP)              \
    X(first, IF_EQUAL) X(first, IF_NOT_EQUAL) X(first, IF_LESS) X(first, IF_LESS_EQUAL)                  \
    X(first, IF_EQUAL_CONSTANT) X(first, IF_NOT_EQUAL_CONSTANT) X(first, IF_LESS_CONSTANT)               \
    X(first, IF_GREATER_CONSTANT) X(first, STEP) X(first, STEP_CONSTANT) X(first, NEW_2) X(first, LOAD)  \
    X(first, LOAD_CHECKED) X(first, STORE) X(first, STORE_POINTER) X(first, LOAD_GLOBAL)                 \
    X(first, STORE_GLOBAL) X(first, GET) X(first, SET) X(first, SET_CONSTANT) X(first, STORE_INDEXED)    \
    X(first, STORE_INDEXED_CONSTANT) X(first, CALL_1) X(first, CALL_2) X(first, CALL_3) X(first, CALL_4) \
    X(first, RETURN) X(first, RETURN_CONSTANT)
// clang-format on

#define IF_PAIRED(...) __VA_ARGS__
#define IF_ALONE(...)

// None returns: the program ends by runtime_exit or a fault.
typedef int Handler(const Word *at, Value *window, Machine *machine);

#define HANDLER_AT(at) ((Handler *)((intptr_t)machine_dispatch + (int32_t) * (at)))
#define DISPATCH(cursor) JUMP_TO HANDLER_AT((cursor).at)((cursor).at, (cursor).window, machine)

// A jump that is taken has its own dispatch, for the processor to predict apart.
#define HANDLER(name, runs_on)                                         \
    static int name(const Word *at, Value *window, Machine *machine) { \
        Cursor cursor = {at, window, machine};                         \
        if (runs_on)                                                   \
            DISPATCH(cursor);                                          \
        DISPATCH(cursor);                                              \
    }

#define PAIR(first, second) HANDLER(do_##first##_then_##second, run_##first(&cursor) && run_##second(&cursor))
#define INSTRUCTION(identifier, operands, pairing) \
    HANDLER(do_##identifier, run_##identifier(&cursor)) IF_##pairing(SECONDS(PAIR, identifier))
#include "vm/instructions.def"
#undef INSTRUCTION
#undef PAIR

#define NUMBER_SECOND(first, second) SECOND_##second,
enum { SECOND_NONE, SECONDS(NUMBER_SECOND, ) SECOND_COUNT };

#define FIND_SECOND(first, second) [OP_##second] = SECOND_##second,
static const uint8_t SECOND_OF[OPERATION_COUNT] = {SECONDS(FIND_SECOND, )};

static Handler *const HANDLERS[OPERATION_COUNT][SECOND_COUNT] = {
#define PAIR(first, second) do_##first##_then_##second,
#define INSTRUCTION(identifier, operands, pairing) {do_##identifier, IF_##pairing(SECONDS(PAIR, identifier))},
#include "vm/instructions.def"
};

void machine_thread_code(Machine *machine) {
    const Word *end = machine->code + machine->bytecode->code.count;
    for (Word *at = machine->code, *next; at < end; at = next) {
        next = at + bytecode_length(at);
        Handler *paired = next < end ? HANDLERS[*at][SECOND_OF[*next]] : NULL;
        *at = (Word)((intptr_t)(paired ? paired : HANDLERS[*at][SECOND_NONE]) - (intptr_t)machine_dispatch);
    }
}

void machine_dispatch(Machine *machine, const Word *start) {
    HANDLER_AT(start)(start, machine->first_window, machine);
}
