// In SSA form, any free register will do when values are taken in the order of their blocks. What is left to
// choose is how to avoid moves: the values that phis join form a web, which has a register set aside for as
// long as any of them lives. A member takes it unless another member still holds it.
#include "vm/registers.h"

enum { NO_REGISTER = UINT32_MAX, BITS = 64 };

typedef struct Web {
    struct Web *joined_to;
    uint32_t home;
    uint32_t last_block;
    struct Web *next_to_end; // in the same block
} Web;

typedef struct Allocator {
    Arena *arena;
    Liveness *liveness;
    Registers registers;
    Web **webs;         // by id; NULL for a value that no phi touches
    Web **ending_in;    // by block index
    Instruction **last; // by id: its last use in the block at hand, if it dies there
    uint64_t *occupied;
    uint64_t *set_aside;
} Allocator;

static bool has_bit(const uint64_t *bits, uint32_t index) {
    return bits[index / BITS] >> index % BITS & 1;
}

static void put_bit(uint64_t *bits, uint32_t index, bool set) {
    bits[index / BITS] = (bits[index / BITS] & ~(1ULL << index % BITS)) | (uint64_t)set << index % BITS;
}

static Web *web_of(Allocator *allocator, const Instruction *value) {
    Web *web = value->opcode == IR_CONSTANT ? NULL : allocator->webs[value->id];
    for (; web && web->joined_to; web = web->joined_to)
        if (web->joined_to->joined_to)
            web->joined_to = web->joined_to->joined_to;
    return web;
}

static Web *make_web(Allocator *allocator, const Instruction *value) {
    if (!allocator->webs[value->id]) {
        allocator->webs[value->id] = ARENA_NEW(allocator->arena, Web);
        allocator->webs[value->id]->home = NO_REGISTER;
    }
    return web_of(allocator, value);
}

// An operand that is still needed beside the phi could never share its register.
static void join_webs(Allocator *allocator, const Block *block, uint32_t *live_in_block) {
    FOR_EACH (value, &allocator->liveness->live_in[block->index])
        live_in_block[(*value)->id] = block->index;
    for (const Instruction *phi = block->first; phi->opcode == IR_PHI; phi = phi->next) {
        FOR_EACH (operand, &phi->operands) {
            if ((*operand)->opcode == IR_CONSTANT || live_in_block[(*operand)->id] == block->index ||
                ((*operand)->opcode == IR_PHI && (*operand)->block == block))
                continue;
            Web *own = make_web(allocator, phi);
            Web *other = make_web(allocator, *operand);
            if (own != other)
                other->joined_to = own;
        }
    }
}

static void extend_web(Allocator *allocator, const Instruction *value, const Block *block) {
    Web *web = web_of(allocator, value);
    if (web && web->last_block < block->index)
        web->last_block = block->index;
}

static void find_webs(Allocator *allocator, const Function *function) {
    uint32_t *live_in_block = ARENA_ARRAY(allocator->arena, uint32_t, allocator->liveness->value_count);
    FOR_EACH (block, &function->blocks)
        if ((*block)->first->opcode == IR_PHI)
            join_webs(allocator, *block, live_in_block);
    FOR_EACH_IN_FUNCTION (instruction, function)
        extend_web(allocator, instruction, instruction->block);
}

static uint32_t lowest_free(const Allocator *allocator) {
    for (uint32_t word = 0;; word++) {
        uint64_t vacant = ~(allocator->occupied[word] | allocator->set_aside[word]);
        if (vacant)
            return word * BITS + (uint32_t)__builtin_ctzll(vacant);
    }
}

static void assign(Allocator *allocator, const Instruction *value) {
    Web *web = web_of(allocator, value);
    bool goes_home = web && web->home != NO_REGISTER && !has_bit(allocator->occupied, web->home);
    uint32_t chosen = goes_home && value->opcode != IR_PARAMETER ? web->home : lowest_free(allocator);
    if (web && web->home == NO_REGISTER) {
        web->home = chosen;
        put_bit(allocator->set_aside, chosen, true);
        web->next_to_end = allocator->ending_in[web->last_block];
        allocator->ending_in[web->last_block] = web;
    }
    put_bit(allocator->occupied, chosen, true);
    allocator->registers.of[value->id] = chosen;
    if (allocator->registers.count <= chosen)
        allocator->registers.count = chosen + 1;
}

// A value that is never used counts as its own last use.
static void find_last_uses(Allocator *allocator, const Block *block) {
    Liveness *liveness = allocator->liveness;
    liveness_start_at_end(liveness, block);
    for (uint32_t i = 0; i < liveness->live.count; i++)
        allocator->last[liveness->live.members[i]->id] = NULL;
    for (Instruction *user = block->last; user && user->opcode != IR_PHI; user = user->previous) {
        if (!liveness_has(liveness, user))
            allocator->last[user->id] = user;
        FOR_EACH (operand, &user->operands)
            if ((*operand)->opcode != IR_CONSTANT && !liveness_has(liveness, *operand))
                allocator->last[(*operand)->id] = user;
        liveness_step_back(liveness, user);
    }
}

static void release_if_dead(Allocator *allocator, const Instruction *value, const Instruction *user) {
    if (value->opcode != IR_CONSTANT && allocator->last[value->id] == user)
        put_bit(allocator->occupied, allocator->registers.of[value->id], false);
}

static void allocate_block(Allocator *allocator, const Block *block) {
    find_last_uses(allocator, block);
    memset(allocator->occupied, 0, (allocator->registers.count / BITS + 1) * sizeof(uint64_t));
    FOR_EACH (value, &allocator->liveness->live_in[block->index])
        put_bit(allocator->occupied, allocator->registers.of[(*value)->id], true);
    if (!block->index)
        FOR_EACH (parameter, &block->function->parameters)
            assign(allocator, *parameter);
    FOR_EACH_INSTRUCTION (instruction, block) {
        if (instruction->opcode != IR_PHI)
            FOR_EACH (operand, &instruction->operands)
                release_if_dead(allocator, *operand, instruction);
        if (ir_has_result(instruction)) {
            assign(allocator, instruction);
            release_if_dead(allocator, instruction, instruction);
        }
    }
    for (const Web *web = allocator->ending_in[block->index]; web; web = web->next_to_end)
        put_bit(allocator->set_aside, web->home, false);
}

Registers allocate_registers(Arena *arena, Liveness *liveness, const Function *function) {
    uint32_t count = liveness->value_count;
    Allocator allocator = {.arena = arena,
                           .liveness = liveness,
                           .registers.of = ARENA_ARRAY(arena, uint32_t, count),
                           .webs = ARENA_ARRAY(arena, Web *, count),
                           .ending_in = ARENA_ARRAY(arena, Web *, function->blocks.count),
                           .last = ARENA_ARRAY(arena, Instruction *, count),
                           .occupied = ARENA_ARRAY(arena, uint64_t, count / BITS + 1),
                           .set_aside = ARENA_ARRAY(arena, uint64_t, count / BITS + 1)};
    find_webs(&allocator, function);
    FOR_EACH (block, &function->blocks)
        allocate_block(&allocator, *block);
    return allocator.registers;
}
