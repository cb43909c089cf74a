#include "vm/prepare.h"

#include "opt/order.h"
#include "opt/passes.h"

static void split_edge(IrProgram *program, Block *block, uint32_t index) {
    Block *successor = block->successors[index];
    Block *between = block->successors[index] = block_new(program, block->function);
    between->loop_depth = successor->loop_depth;
    ir_append(between, IR_LEAF(program, IR_JUMP, 0));
    VECTOR_PUSH(program->arena, &between->predecessors, block);
    between->successors[between->successor_count++] = successor;
    successor->predecessors.items[block_predecessor_index(successor, block)] = between;
}

static void split_edges_to_phis(IrProgram *program, Function *function) {
    for (uint32_t i = 0, count = function->blocks.count; i < count; i++) {
        Block *block = function->blocks.items[i];
        for (uint32_t j = 0; j < 2 && block->successor_count == 2; j++)
            if (block->successors[j]->first->opcode == IR_PHI)
                split_edge(program, block, j);
    }
}

static void move_tests_to_their_users(Function *function) {
    function_count_uses(function);
    FOR_EACH_IN_FUNCTION (user, function) {
        if (user->opcode != IR_BRANCH && user->opcode != IR_GUARD)
            continue;
        Instruction *test = OPERAND(user, 0);
        if (ir_has(test, TEST) && test->uses == 1 && test->block->loop == user->block->loop) {
            ir_remove(test);
            ir_insert_before(user, test);
        }
    }
}

static bool has_room_for(const Instruction *instruction, uint32_t index) {
    const Instruction *constant = OPERAND(instruction, index);
    switch (instruction->opcode) {
    case IR_PHI:
    case IR_COPY:
    case IR_TAIL_CALL: return true;
    case IR_CHECK:
    case IR_GUARD: return index == 1;
    case IR_DIVIDE:
    case IR_MODULO: return index == 1 && ir_is_integer(constant) && value_integer(constant->immediate) > 1;
    case IR_ADD:
    case IR_MULTIPLY: return index == 1 && fits_in_word(constant);
    case IR_STORE:
    case IR_STORE_INDEXED:
    case IR_RETURN: return index + 1 == instruction->operands.count && fits_in_word(constant);
    case IR_EQUAL ... IR_LESS_EQUAL:
        return is_fused_test(instruction) && fits_in_word(constant) &&
               OPERAND(instruction, 1 - index)->opcode != IR_CONSTANT;
    default: return false;
    }
}

// Nothing may come between a test and its user, or an index check and its access.
static Instruction *place_before(Instruction *instruction) {
    Instruction *previous = instruction->previous;
    return previous && (is_fused_test(previous) || previous->opcode == IR_CHECK_INDEX) ? previous
                                                                                       : instruction;
}

// A loop's constants are loaded once, before it. A constant's note is its latest copy.
static Instruction *copy_of(IrProgram *program, Instruction *constant, Instruction *user, uint32_t seen) {
    Instruction *place = user;
    while (place->block->loop && !place->block->function->irreducible)
        place = place->block->loop->dominator->last;
    Instruction *copy = constant->mark == seen ? constant->note : NULL;
    if (!copy || copy->block != place->block) {
        copy = constant->note = ir_insert_before(place_before(place), IR_NEW(program, IR_COPY, 0, constant));
        copy->kinds = constant->kinds;
        constant->mark = seen;
    }
    return copy;
}

void prepare_function(IrProgram *program, Function *function) {
    split_edges_to_phis(program, function);
    function_order(program, function);
    function_order(program, function);
    hoist_invariants(program, function);
    move_tests_to_their_users(function);
    uint32_t seen = program_new_mark(program);
    FOR_EACH_IN_FUNCTION (instruction, function)
        for (uint32_t i = 0; i < instruction->operands.count; i++)
            if (OPERAND(instruction, i)->opcode == IR_CONSTANT && !has_room_for(instruction, i))
                OPERAND(instruction, i) = copy_of(program, OPERAND(instruction, i), instruction, seen);
}
