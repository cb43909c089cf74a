// Finds what a call of each function may do, so that the back ends can leave out what is not needed.
#include "opt/calls.h"
#include "opt/passes.h"

static void gather_effects(Function *function, const Instruction *instruction) {
    if (!ir_is_call(instruction)) {
        function->collects |= ir_has(instruction, COLLECTS);
        function->faults |= ir_has(instruction, FAULTS);
        return;
    }
    Function *callee = instruction->callee;
    function->collects |= !callee || callee->collects;
    function->faults |= !callee || callee->faults;
    if (callee && instruction->opcode == IR_TAIL_CALL)
        callee->tail_called = true;
}

void find_effects(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    CallGraph graph = call_graph(program, scratch);
    FOR_EACH (function, &graph.callees_first) {
        (*function)->checks_stack = graph.recursive[(*function)->index] || (*function)->indirect;
        (*function)->faults = (*function)->checks_stack;
    }
    // Callees come first, so only a recursion takes more than one round.
    for (bool again = true; again;) {
        again = false;
        FOR_EACH (each, &graph.callees_first) {
            Function *function = *each;
            Function before = *function;
            FOR_EACH_IN_FUNCTION (instruction, function)
                gather_effects(function, instruction);
            again |= graph.recursive[function->index] &&
                     (before.collects != function->collects || before.faults != function->faults);
        }
    }
    arena_destroy(scratch);
}
