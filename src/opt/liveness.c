#include "opt/liveness.h"

#include "opt/uses.h"

Liveness liveness_of(Arena *arena, Function *function) {
    function_find_uses(arena, function);
    uint32_t count = function_number(function);
    Liveness liveness = {ARENA_ARRAY(arena, InstructionVector, function->blocks.count),
                         count,
                         {ARENA_ARRAY(arena, Instruction *, count), 0, ARENA_ARRAY(arena, uint32_t, count)}};
    InstructionVector values = {0};
    FOR_EACH (parameter, &function->parameters)
        VECTOR_PUSH(arena, &values, *parameter);
    FOR_EACH_IN_FUNCTION (instruction, function)
        VECTOR_PUSH(arena, &values, instruction);
    BlockVector pending = {0};
    FOR_EACH (value, &values) {
        FOR_EACH_USE (use, *value)
            VECTOR_PUSH(arena, &pending, use_place(use)->block);
        while (pending.count) {
            const Block *block = VECTOR_POP(&pending);
            InstructionVector *live_in = &liveness.live_in[block->index];
            if (block == (*value)->block || (live_in->count && VECTOR_LAST(live_in) == *value))
                continue;
            VECTOR_PUSH(arena, live_in, *value);
            FOR_EACH (predecessor, &block->predecessors)
                VECTOR_PUSH(arena, &pending, *predecessor);
        }
    }
    return liveness;
}

bool liveness_has(const Liveness *liveness, const Instruction *value) {
    const LiveSet *live = &liveness->live;
    if (value->opcode == IR_CONSTANT)
        return false;
    return live->positions[value->id] < live->count && live->members[live->positions[value->id]] == value;
}

static void add(Liveness *liveness, Instruction *value) {
    LiveSet *live = &liveness->live;
    if (value->opcode != IR_CONSTANT && !liveness_has(liveness, value)) {
        live->positions[value->id] = live->count;
        live->members[live->count++] = value;
    }
}

void liveness_start_at_end(Liveness *liveness, const Block *block) {
    liveness->live.count = 0;
    for (uint32_t i = 0; i < block->successor_count; i++) {
        const Block *successor = block->successors[i];
        FOR_EACH (value, &liveness->live_in[successor->index])
            add(liveness, *value);
        if (successor->first->opcode != IR_PHI)
            continue;
        uint32_t position = block_predecessor_index(successor, block);
        for (const Instruction *phi = successor->first; phi->opcode == IR_PHI; phi = phi->next)
            add(liveness, OPERAND(phi, position));
    }
}

void liveness_step_back(Liveness *liveness, const Instruction *instruction) {
    LiveSet *live = &liveness->live;
    if (liveness_has(liveness, instruction)) {
        Instruction *moved = live->members[--live->count];
        live->positions[moved->id] = live->positions[instruction->id];
        live->members[live->positions[moved->id]] = moved;
    }
    if (instruction->opcode != IR_PHI)
        FOR_EACH (operand, &instruction->operands)
            add(liveness, *operand);
}

bool instruction_collects(const Instruction *instruction) {
    if (instruction->opcode == IR_CALL && instruction->callee)
        return instruction->callee->collects;
    return ir_has(instruction, COLLECTS);
}

static InstructionVector movable_values(Arena *arena, const Liveness *liveness, const Instruction *except) {
    InstructionVector values = {0};
    for (uint32_t i = 0; i < liveness->live.count; i++)
        if (liveness->live.members[i] != except && ir_may_move(liveness->live.members[i]))
            VECTOR_PUSH(arena, &values, liveness->live.members[i]);
    return values;
}

InstructionVector *liveness_roots(Arena *arena, Liveness *liveness, const Function *function) {
    InstructionVector *roots = ARENA_ARRAY(arena, InstructionVector, liveness->value_count);
    FOR_EACH (block, &function->blocks) {
        liveness_start_at_end(liveness, *block);
        for (const Instruction *instruction = (*block)->last; instruction;
             instruction = instruction->previous) {
            if (instruction->opcode != IR_NEW && instruction_collects(instruction))
                roots[instruction->id] = movable_values(arena, liveness, instruction);
            liveness_step_back(liveness, instruction);
            if (instruction->opcode == IR_NEW)
                roots[instruction->id] = movable_values(arena, liveness, NULL);
        }
    }
    return roots;
}
