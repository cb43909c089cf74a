// Faults at run time, worded once for all engines. Each flushes the output, asks the engine where it is,
// prints the message with the call stack, and ends the run with STATUS_FAULT; unless it is caught, which
// happens when there is a handler and it is neither a limit nor a fault_nowhere.
#pragma once

#include "base/status.h"
#include "runtime/runtime.h"

#define FAULT_UNASSIGNED "register r%u has no value"
#define FAULT_NO_LINK "this frame has no link &%s"
#define FAULT_NO_CONTINUATION "this control frame has no continuation $%s"
#define FAULT_NO_TAG "expected a record with the tag %s"
#define FAULT_NO_FIELD "a record with the tag %s has no field %d"
#define FAULT_OTHER_CLOSURE "this is no closure of the code that asks for its value"
#define FAULT_NO_RESULT "the return stack is empty"
#define FAULT_DIVISION "division by zero"
#define FAULT_STACK "the call stack is full: the recursion is too deep or has no end"
#define FAULT_NO_FUEL "the program has run out of fuel"
#define FAULT_FULL_HEAP "the heap is full: the program needs more than %zu MiB"
#define FAULT_NO_MEMORY "out of memory"

// A handler gets a symbol for the class. These are the first names of every program.
typedef enum FaultClass { CLASS_DIVISION, CLASS_INDEX, CLASS_KIND, CLASS_OTHER, CLASS_COUNT } FaultClass;
extern const char *const FAULT_CLASS_NAMES[CLASS_COUNT];

#define FAULT_FUNCTION _Noreturn __attribute__((cold)) void

FAULT_FUNCTION fault(Runtime *runtime, const char *format, ...) __attribute__((format(printf, 2, 3)));
FAULT_FUNCTION fault_limit(Runtime *runtime, const char *format, ...) __attribute__((format(printf, 2, 3)));
FAULT_FUNCTION fault_message(Runtime *runtime, Value string);
FAULT_FUNCTION fault_kind(Runtime *runtime, Kinds expected, Value found);
// `index` is an integer value outside 0 to `size` - 1.
FAULT_FUNCTION fault_index(Runtime *runtime, Value index, uint32_t size);
FAULT_FUNCTION fault_slice(Runtime *runtime, const char *units, int64_t start, int64_t count, uint32_t size);

// For when the engine cannot say where it is, such as in the middle of a collection.
FAULT_FUNCTION fault_nowhere(Runtime *runtime, Status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
FAULT_FUNCTION fault_output(Runtime *runtime);
// What the machine's initial `$ret` and `$ex` do with the top of their return stack, which is VALUE_EMPTY
// when there is none. Neither has a position.
FAULT_FUNCTION fault_unless_exit(Runtime *runtime, Value status);
FAULT_FUNCTION fault_uncaught(Runtime *runtime, Value exception);

void fault_add_position(Runtime *runtime, Span span);

// The return stack for a handler, as a cell: the class on top of the message. It may collect.
Value fault_caught(Runtime *runtime);

// What a letter in a signature stands for; see primitives.def.
Kinds kinds_from_letter(char letter);
