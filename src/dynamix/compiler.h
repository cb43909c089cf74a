// The state of one compilation, and how it fails. Values are terms, and NULL is no value; what exists only at
// run time travels inside terms as an Operand (code.h).
#pragma once

#include "dynamix/code.h"
#include "dynamix/definition.h"

// A rule that is being applied.
typedef struct Application {
    const struct Application *caller;
    const Rule *rule;
    Span call;           // in the definition
    const Term *subject; // the innermost program term that is being compiled
    Term **slots;
} Application;

enum { LARGEST_SPARE_ARRAY = 31 };

typedef struct Compiler {
    Context *context;
    Arena *arena; // for all but the result
    const Dynamix *dynamix;
    const Analysis *analysis;
    Code code;
    const Application *application;
    uint64_t depth;                               // of applications
    uint64_t steps;                               // applications so far
    uint64_t input_size;                          // in bytes: what bounds those two
    Map layouts;                                  // by scope (slots.c)
    struct Paths *paths;                          // paths.c
    struct FrameChecks *frame_checks;             // NULL unless the code is to check its frames
    Term **spare_arrays[LARGEST_SPARE_ARRAY + 1]; // by length, each chained through its first element
    const Symbol *link_label;
    const Symbol *continuation_label;
    jmp_buf escape;
    bool is_refused; // the program is at fault
} Compiler;

// Nodes at the term being compiled.
#define COMPILER_LEAF(compiler, operation, immediate) \
    ROGER_LEAF((compiler)->code.program, operation, immediate, (compiler)->code.span)
#define COMPILER_NODE(compiler, operation, immediate, ...) \
    ROGER_NODE((compiler)->code.program, operation, immediate, (compiler)->code.span, __VA_ARGS__)

// Blames the definition at `span`, with notes that lead to the program term, and ends the compilation.
_Noreturn void compiler_fail(Compiler *compiler, Span span, const char *format, ...) PRINTF_LIKE(3);
// The same, after the caller has reported the error itself.
_Noreturn void compiler_give_up(Compiler *compiler, const Term *subject);
// Blames the program: at `place` if that has a span, and otherwise at the term being compiled.
_Noreturn void compiler_refuse(Compiler *compiler, const Term *place, const char *format, ...) PRINTF_LIKE(3);
// Fails with "expected WANTED, but this is ...".
_Noreturn void compiler_mismatch(Compiler *compiler, Span span, const char *wanted, const Term *value);

// Adds a note at a rule that seems meant for this argument but does not match it. False if there is none.
bool compiler_note_near_rule(Compiler *compiler, const Callee *callee, uint32_t position,
                             const Term *argument);

// incomplete.c
// Ends the current block with the message of the placeholder that explains `subject`, and so each that was
// set aside after the first `diversions`. It gives null.
Term *compiler_stop_at_placeholder(Compiler *compiler, const Term *subject, uint32_t diversions);
// Does so in each block that has been left without an end.
void compiler_close_blocks(Compiler *compiler, const Term *subject);

// For messages.
const char *compiler_show(Compiler *compiler, const Term *value);
