// Checks the invariants of ir.h, so that a faulty pass is caught where it goes wrong.
#include "opt/order.h"
#include "opt/passes.h"

static bool is_available(const Instruction *value, const Instruction *place) {
    if (value->opcode == IR_CONSTANT)
        return true;
    if (!value->block || value->replacement || value->block->function != place->block->function)
        return false;
    return value->block == place->block ? value->id <= place->id
                                        : block_dominates(value->block, place->block);
}

static uint32_t successors_wanted(const Instruction *end) {
    return end->opcode == IR_JUMP ? 1 : end->opcode == IR_BRANCH || end->opcode == IR_CAPTURE ? 2 : 0;
}

static const char *find_flaw(const Instruction *instruction) {
    const Block *block = instruction->block;
    bool is_phi = instruction->opcode == IR_PHI;
    if (ir_has(instruction, ENDS) != (instruction == block->last))
        return "a block does not end at its ending";
    if (instruction == block->last && successors_wanted(instruction) != block->successor_count)
        return "a block has the wrong number of successors";
    if (is_phi && (instruction->operands.count != block->predecessors.count ||
                   (instruction->previous && instruction->previous->opcode != IR_PHI)))
        return "a phi does not fit its block";
    if (ir_is_call(instruction) && instruction->callee &&
        (!instruction->callee->blocks.count ||
         instruction->callee->parameters.count != instruction->operands.count))
        return "a call does not fit its callee";
    for (uint32_t i = 0; i < instruction->operands.count; i++)
        if (!is_available(OPERAND(instruction, i), is_phi ? block->predecessors.items[i]->last : instruction))
            return "an operand is not available";
    return NULL;
}

void verify_program(IrProgram *program, const char *after_pass) {
    FOR_EACH (function, &program->functions) {
        function_number(*function);
        FOR_EACH_IN_FUNCTION (instruction, *function) {
            const char *flaw = find_flaw(instruction);
            if (!flaw)
                continue;
            report_error(program->context, STATUS_FAULT, NO_SPAN,
                         "a fault in Denota's optimiser: after %s, %s (`%s` in %s); -O0 runs without it",
                         after_pass, flaw, ir_name(instruction), (*function)->name);
            context_abandon(program->context);
        }
    }
}
