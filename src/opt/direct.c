// Finds the functions that can call and return on a stack, and rewrites the calls of them.
//
// A function is direct when it does nothing with its continuation but resume it or pass it on as the one to
// return to, makes continuations only for that same purpose, and calls only direct functions. The others run
// at the bottom of the stack, with their continuations on the heap. A direct function may still resume one of
// those, as `throw` does: that drops the whole stack.
#include "opt/passes.h"

typedef VECTOR(Function *) FunctionVector;

static bool is_return_of(const Function *function, const Instruction *value) {
    return value->opcode == IR_CAPTURE ||
           (function->parameters.count && value == function->parameters.items[0]);
}

static bool is_use_as_return(const Instruction *user, uint32_t index) {
    if (user->opcode == IR_CAPTURE)
        return index == CONTROL_RETURN;
    return index == 0 && (user->opcode == IR_RESUME || user->opcode == IR_TAIL_CALL);
}

// Functions that became one tangle of loops pass their continuation round it, in phis that only feed each
// other.
static void drop_phis_of_return(IrProgram *program, Function *function) {
    if (!function->parameters.count)
        return;
    Instruction *own_return = function->parameters.items[0];
    uint32_t differs = program_new_mark(program);
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        FOR_EACH (block, &function->blocks)
            for (Instruction *phi = (*block)->first; phi->opcode == IR_PHI; phi = phi->next)
                FOR_EACH (operand, &phi->operands)
                    if (phi->mark != differs && *operand != own_return &&
                        ((*operand)->opcode != IR_PHI || (*operand)->mark == differs)) {
                        phi->mark = differs;
                        has_grown = true;
                    }
    }
    FOR_EACH_IN_FUNCTION (instruction, function)
        if (instruction->opcode == IR_PHI && instruction->mark != differs)
            ir_replace(instruction, own_return);
    FOR_EACH_IN_FUNCTION (instruction, function)
        ir_resolve_operands(instruction);
}

static bool keeps_stack_discipline(const Function *function) {
    FOR_EACH_IN_FUNCTION (instruction, function) {
        if (instruction->opcode == IR_TAIL_CALL && !is_return_of(function, OPERAND(instruction, 0)))
            return false;
        for (uint32_t i = 0; i < instruction->operands.count; i++)
            if (is_return_of(function, OPERAND(instruction, i)) && !is_use_as_return(instruction, i))
                return false;
    }
    return true;
}

// A function's note lists those that cannot be direct unless it is. `indirect` stands for every unknown
// callee.
static void classify(IrProgram *program, Arena *scratch, Function *indirect) {
    FunctionVector pending = {0};
    indirect->note = ARENA_NEW(scratch, FunctionVector);
    FOR_EACH (function, &program->functions)
        (*function)->note = ARENA_NEW(scratch, FunctionVector);
    FOR_EACH (each, &program->functions) {
        Function *function = *each;
        drop_phis_of_return(program, function);
        function->direct = function->index && keeps_stack_discipline(function);
        if (!function->direct)
            VECTOR_PUSH(scratch, &pending, function);
        if (function->indirect) {
            VECTOR_PUSH(scratch, (FunctionVector *)function->note, indirect);
            VECTOR_PUSH(scratch, (FunctionVector *)indirect->note, function);
        }
        FOR_EACH (block, &function->blocks) {
            const Instruction *call = (*block)->last;
            if (call->opcode == IR_TAIL_CALL)
                VECTOR_PUSH(scratch, (FunctionVector *)(call->callee ? call->callee : indirect)->note,
                            function);
        }
    }
    while (pending.count) {
        const FunctionVector *dependants = VECTOR_POP(&pending)->note;
        FOR_EACH (dependant, dependants) {
            if ((*dependant)->direct)
                VECTOR_PUSH(scratch, &pending, *dependant);
            (*dependant)->direct = false;
        }
    }
}

static void remove_first(InstructionVector *vector) {
    vector->items++;
    vector->count--;
    vector->capacity--;
}

// Where the call stack goes on beneath a call that returns to this continuation.
static Instruction *outer_of(Instruction *continuation) {
    return continuation->opcode == IR_CAPTURE && continuation->origin ? OPERAND(continuation, CONTROL_RETURN)
                                                                      : continuation;
}

// Whether any call has beneath it something other than what the function itself was called with.
static bool changes_outer(const Function *function) {
    FOR_EACH (block, &function->blocks) {
        const Instruction *call = (*block)->last;
        const Instruction *outer = call->opcode == IR_TAIL_CALL ? outer_of(OPERAND(call, 0)) : NULL;
        if (outer && (outer->opcode == IR_CAPTURE ? outer->origin != 0 : !is_return_of(function, outer)))
            return true;
    }
    return false;
}

static void rewrite_call(IrProgram *program, Instruction *call, const Instruction *own_return,
                         bool sets_outer) {
    Instruction *continuation = OPERAND(call, 0);
    if (sets_outer)
        ir_insert_before(call, IR_NEW(program, IR_SET_OUTER, 0, outer_of(continuation)));
    remove_first(&call->operands);
    call->block->function->changed = true;
    if (continuation == own_return)
        return;
    call->opcode = IR_CALL;
    call->kinds = KINDS_ALL;
    call->origin = continuation->opcode == IR_CAPTURE ? continuation->origin : 0;
    ir_append(call->block, IR_NEW(program, IR_RESUME, 0, continuation, call));
}

static void rewrite_function(IrProgram *program, Function *function, const Function *indirect) {
    const Instruction *own_return = function->direct ? function->parameters.items[0] : NULL;
    bool sets_outer = !function->direct && changes_outer(function);
    FOR_EACH (block, &function->blocks) {
        Instruction *end = (*block)->last;
        if (end->opcode == IR_TAIL_CALL && (end->callee ? end->callee : indirect)->direct)
            rewrite_call(program, end, own_return, sets_outer);
        else if (end->opcode == IR_RESUME && OPERAND(end, 0) == own_return)
            ir_become(program, end, IR_RETURN, OPERAND(end, 1), NULL);
        else if (end->opcode == IR_CAPTURE && own_return)
            OPERAND(end, CONTROL_RETURN) = ir_constant(program, VALUE_ABSENT);
    }
    if (own_return)
        remove_first(&function->parameters);
}

void make_functions_direct(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    Function indirect = {.direct = true};
    classify(program, scratch, &indirect);
    FOR_EACH (function, &program->functions)
        if ((*function)->blocks.count)
            rewrite_function(program, *function, &indirect);
    arena_destroy(scratch);
}
