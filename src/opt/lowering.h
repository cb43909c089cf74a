// Shared by the parts of lowering: lower_control.c, which makes the machine's state explicit, and
// lower_tagged.c and lower_data.c, which translate everything else.
//
// The state is a set of variables. Those of the control frame come first, numbered like the fields of the
// object that would hold them: the continuations, the data frame, and the shared registers. A register is
// shared if it is read where nothing in scope assigns it, so that its value has to travel with the frame.
#pragma once

#include "opt/plan.h"
#include "opt/variables.h"
#include "roger/constants.h"

typedef struct PendingBlock {
    const RogerBlock *source;
    Block *block;
} PendingBlock;

typedef struct Lowering {
    IrProgram *program;
    Arena *scratch;
    const RogerProgram *roger;
    const Plan *plan;
    IndexVector shared_registers;
    bool *is_shared;
    uint32_t *register_variables;
    uint32_t frame_field;
    uint32_t field_count;
    uint32_t results_variable;
    uint32_t running_variable; // the running control frame, when it is an object
    IndexVector passed;        // the variables that every function takes
    Variables variables;
    Function **functions; // for each Roger block that starts one
    Block **blocks;
    VECTOR(PendingBlock) pending;
    RogerConstants constants;
    Map messages;
    Map globals;         // by name, from 1
    int64_t fault_label; // -1 when no fault can be caught
    uint32_t block_count;
    Block *block;
    Span span;
} Lowering;

// Appends to the current block, at the current span.
Instruction *lower_emit(Lowering *lowering, Instruction *instruction);
#define EMIT(lowering, opcode, immediate, ...) \
    lower_emit(lowering, IR_NEW((lowering)->program, opcode, immediate, __VA_ARGS__))

Instruction *lower_message(Lowering *lowering, const char *format, ...) PRINTF_LIKE(2);
// Before an instruction that may fault.
void lower_set_handler(Lowering *lowering);

// Evaluates and checks a node's operands. curCF() as a control frame and a label as a place to go are left
// NULL, because they need not become values.
Instruction **lower_operands(Lowering *lowering, const RogerNode *node);
void lower_check_operand(Lowering *lowering, const RogerNode *node, uint32_t index, Instruction *value);
// NULL for an instruction.
Instruction *lower_node(Lowering *lowering, const RogerNode *node);
Instruction *lower_tagged_node(Lowering *lowering, const RogerNode *node);
// The operations that read or change the machine's state.
Instruction *lower_control_node(Lowering *lowering, const RogerNode *node);
