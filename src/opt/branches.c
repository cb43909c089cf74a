// Rewrites the edges between a function's blocks.
#include "opt/fold.h"
#include "opt/order.h"
#include "opt/passes.h"

static bool is_successor(const Block *block, const Block *successor) {
    return (block->successor_count > 0 && block->successors[0] == successor) ||
           (block->successor_count > 1 && block->successors[1] == successor);
}

// Makes an edge from `block` to `successor` that gives its phis what the edge from `model` does.
static void add_edge_like(IrProgram *program, Block *block, Block *successor, const Block *model) {
    uint32_t position = block_predecessor_index(successor, model);
    block_add_successor(program, block, successor);
    for (Instruction *phi = successor->first; phi->opcode == IR_PHI; phi = phi->next) {
        Instruction *value = OPERAND(phi, position);
        value->uses++;
        VECTOR_PUSH(program->arena, &phi->operands, value);
    }
}

// Sends the edge from `block` to `via` straight on to `successor`, one of via's own.
static void bypass(IrProgram *program, Block *block, Block *via, Block *successor) {
    uint32_t index = block->successors[0] != via;
    block_remove_successor(block, index);
    add_edge_like(program, block, successor, via);
    if (block->successor_count == 2 && index == 0) {
        block->successors[1] = block->successors[0];
        block->successors[0] = successor;
    }
}

static void skip_empty_block(IrProgram *program, Block *block) {
    Block *successor = block->successors[0];
    for (uint32_t i = block->predecessors.count; i-- && successor != block;)
        if (!is_successor(block->predecessors.items[i], successor))
            bypass(program, block->predecessors.items[i], block, successor);
}

// A block that only branches on a test of its phi, as on a language's own true and false: the predecessors do
// the test instead, if any of them can know the outcome. The phi becomes one of outcomes.
static void test_before_phi(IrProgram *program, Block *block) {
    Instruction *phi = block->first;
    Instruction *test = phi->next;
    if (phi->uses != 1 || !ir_has(test, TEST) || test->uses != 1 || OPERAND(test, 0) != phi ||
        (test->operands.count == 2 && OPERAND(test, 1)->opcode != IR_CONSTANT) ||
        test->next->opcode != IR_BRANCH || OPERAND(test->next, 0) != test || block->loop == block)
        return;
    bool any_known = false;
    FOR_EACH (operand, &phi->operands) {
        if ((*operand)->opcode == IR_CAPTURE)
            return;
        any_known |= (*operand)->opcode == IR_CONSTANT || (*operand)->opcode == IR_NEW;
    }
    if (!any_known)
        return;
    for (uint32_t i = 0; i < phi->operands.count; i++) {
        Instruction *copy = ir_copy(program, test);
        OPERAND(copy, 0) = OPERAND(phi, i);
        copy->uses = 1;
        OPERAND(phi, i) = ir_insert_before(block->predecessors.items[i]->last, copy);
    }
    phi->kinds = test->kinds;
    OPERAND(test->next, 0) = phi;
    ir_remove(test);
}

// A block that only branches on its phi, or returns it: each predecessor can do that itself, and one that
// brings a constant need not even branch. This is what makes jumps of `and` and `or`.
static void thread_through_phi(IrProgram *program, Block *block) {
    Instruction *phi = block->first;
    Instruction *end = block->last;
    if (phi->uses != 1 || (end->opcode != IR_BRANCH && end->opcode != IR_RETURN) || OPERAND(end, 0) != phi ||
        block->loop == block)
        return;
    for (uint32_t i = block->predecessors.count; i--;) {
        Block *predecessor = block->predecessors.items[i];
        Instruction *value = OPERAND(phi, i);
        if (end->opcode == IR_BRANCH && value->opcode == IR_CONSTANT) {
            Block *successor = block->successors[!value->immediate];
            if (!is_successor(predecessor, successor))
                bypass(program, predecessor, block, successor);
        } else if (predecessor->last->opcode == IR_JUMP) {
            block_remove_successor(predecessor, 0);
            ir_become(program, predecessor->last, end->opcode, value, NULL);
            for (uint32_t j = 0; j < block->successor_count; j++)
                add_edge_like(program, predecessor, block->successors[j], block);
        }
    }
}

// A branch to a block that only faults is a check, which needs no block.
static void guard_instead_of_branch(IrProgram *program, Block *block) {
    Instruction *branch = block->last;
    for (uint32_t i = 0; i < 2; i++) {
        const Instruction *fault = block->successors[i]->first;
        if (fault->opcode != IR_FAULT)
            continue;
        Instruction *condition = OPERAND(branch, 0);
        if (i == 0)
            condition = ir_insert_before(branch, fold_is_zero(program, condition));
        ir_insert_before(branch, IR_NEW(program, IR_GUARD, 0, condition, OPERAND(fault, 0)))->origin =
            fault->origin;
        OPERAND(branch, 0)->uses++;
        OPERAND(fault, 0)->uses++;
        block_remove_successor(block, i);
        ir_become(program, branch, IR_JUMP, NULL, NULL);
        return;
    }
}

// A branch whose one arm does nothing but join the other. False if it is no such branch.
static bool jump_instead_of_branch(IrProgram *program, Block *block) {
    for (uint32_t i = 0; i < 2; i++) {
        const Block *arm = block->successors[i];
        const Block *join = block->successors[1 - i];
        if (arm->first->opcode != IR_JUMP || arm->successors[0] != join)
            continue;
        const Instruction *phi = join->first;
        while (phi->opcode == IR_PHI && OPERAND(phi, block_predecessor_index(join, arm)) ==
                                            OPERAND(phi, block_predecessor_index(join, block)))
            phi = phi->next;
        if (phi->opcode != IR_PHI) {
            block_remove_successor(block, i);
            ir_become(program, block->last, IR_JUMP, NULL, NULL);
            return true;
        }
    }
    return false;
}

// setC may give it another `$ret`, and only its own entry tells the call stack of that.
static bool may_be_unpacked(const IrProgram *program, const Instruction *capture) {
    return program->unpacks_continuations && (!capture->shape || capture->shape->is_unpacked);
}

// Resuming a continuation that was captured in this very function is a jump.
static void jump_instead_of_resume(IrProgram *program, Block *block) {
    Instruction *resume = block->last;
    Block *capturing = OPERAND(resume, 0)->block;
    Block *entry = capturing->successors[1];
    Instruction *results = entry->first;
    Block *new_entry = block_new(program, block->function);
    Instruction *received = ir_append(new_entry, IR_LEAF(program, IR_RECEIVE, 0));
    received->kinds = results->kinds;
    block_remove_successor(capturing, 1);
    block_add_successor(program, capturing, new_entry);
    block_end_with_jump(program, new_entry, entry);
    ir_become(program, results, IR_PHI, received, OPERAND(resume, 1));
    results->kinds |= OPERAND(resume, 1)->kinds;
    ir_become(program, resume, IR_JUMP, NULL, NULL);
    block_add_successor(program, block, entry);
}

static bool is_tail_call_of_itself(const Instruction *end) {
    return end && end->opcode == IR_TAIL_CALL && end->callee == end->block->function && end->callee->direct;
}

// A function's tail calls of itself are one loop.
static void loop_instead_of_tail_calls(IrProgram *program, Function *function) {
    Block *entry = function->blocks.items[0];
    Block *header = block_split(program, entry->first);
    block_end_with_jump(program, entry, header);
    InstructionVector phis = function->parameters;
    function->parameters = (InstructionVector){0};
    FOR_EACH (phi, &phis) {
        ir_prepend(header, *phi);
        ir_become(program, *phi, IR_PHI, function_add_parameter(program, function, (*phi)->kinds), NULL);
        VECTOR_LAST(&function->parameters)->shape = (*phi)->shape;
    }
    FOR_EACH (block, &function->blocks) {
        Instruction *call = (*block)->last;
        if (!is_tail_call_of_itself(call))
            continue;
        for (uint32_t i = 0; i < phis.count; i++)
            VECTOR_PUSH(program->arena, &phis.items[i]->operands, OPERAND(call, i));
        ir_become(program, call, IR_JUMP, NULL, NULL);
        block_add_successor(program, *block, header);
    }
}

static void absorb_successors(Block *block) {
    while (block->last->opcode == IR_JUMP && block->successors[0]->predecessors.count == 1 &&
           block->successors[0] != block) {
        Block *successor = block->successors[0];
        ir_remove(block->last);
        FOR_EACH_INSTRUCTION (instruction, successor) {
            if (instruction->opcode == IR_PHI) {
                ir_replace(instruction, OPERAND(instruction, 0));
            } else {
                ir_remove(instruction);
                ir_append(block, instruction);
            }
        }
        block->successor_count = successor->predecessors.count = 0;
        block_move_successors(successor, block);
    }
}

static void simplify_ending(IrProgram *program, Block *block) {
    const Instruction *end = block->last;
    if (end->opcode == IR_BRANCH && !jump_instead_of_branch(program, block))
        guard_instead_of_branch(program, block);
    else if (end->opcode == IR_RESUME && OPERAND(end, 0)->opcode == IR_CAPTURE &&
             !may_be_unpacked(program, OPERAND(end, 0)))
        jump_instead_of_resume(program, block);
    else if (is_tail_call_of_itself(end))
        loop_instead_of_tail_calls(program, block->function);
}

void simplify_branches(IrProgram *program, Function *function) {
    BlockVector *blocks = &function->blocks;
    function_count_uses(function);
    // Backwards, so that a chain of `and`s comes apart in one go.
    for (uint32_t i = blocks->count - 1; i; i--) {
        Block *block = blocks->items[i];
        if (block->first->opcode == IR_PHI && block->first->next != block->last)
            test_before_phi(program, block);
        else if (block->first->opcode == IR_PHI)
            thread_through_phi(program, block);
        else if (block->first->opcode == IR_JUMP && block->successors[0]->loop != block->successors[0])
            skip_empty_block(program, block);
    }
    if (function->changed)
        function_order(program, function);
    for (uint32_t i = 0, count = blocks->count; i < count; i++)
        simplify_ending(program, blocks->items[i]);
    FOR_EACH (block, blocks)
        if ((*block)->first && ((*block)->predecessors.count || block == blocks->items))
            absorb_successors(*block);
}
