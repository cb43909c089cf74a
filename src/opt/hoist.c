// Moves what does not change in a loop to the block before it.
#include "opt/order.h"
#include "opt/passes.h"

typedef struct Hoister {
    Arena *scratch;
    bool *has_call; // by the index of a loop's header
    Map stored;     // pairs of such an index and a global
} Hoister;

static void note_effect(Hoister *hoister, const Instruction *instruction) {
    if (instruction->opcode != IR_CALL && instruction->opcode != IR_STORE_GLOBAL)
        return;
    for (const Block *loop = instruction->block->loop; loop; loop = loop->outer_loop) {
        if (instruction->opcode == IR_CALL)
            hoister->has_call[loop->index] = true;
        else
            map_entry(hoister->scratch, &hoister->stored, map_pair(loop->index, instruction->immediate));
    }
}

static bool is_invariant(const Hoister *hoister, const IrProgram *program, const Instruction *instruction,
                         const Block *loop) {
    if (instruction->opcode == IR_LOAD_GLOBAL)
        return !field_accessed(program, instruction)->stored ||
               (!hoister->has_call[loop->index] &&
                !map_find(&hoister->stored, map_pair(loop->index, instruction->immediate)));
    if (!ir_has(instruction, MOVABLE))
        return false;
    FOR_EACH (operand, &instruction->operands)
        if ((*operand)->block && block_in_loop((*operand)->block, loop))
            return false;
    return true;
}

void hoist_invariants(IrProgram *program, Function *function) {
    if (function->irreducible)
        return;
    Hoister hoister = {.scratch = program_scratch(program)};
    hoister.has_call = ARENA_ARRAY(hoister.scratch, bool, function->blocks.count);
    FOR_EACH_IN_FUNCTION (instruction, function)
        note_effect(&hoister, instruction);
    FOR_EACH_IN_FUNCTION (instruction, function) {
        Block *home = instruction->block;
        while (home->loop && is_invariant(&hoister, program, instruction, home->loop) &&
               loop_entrance(home->loop))
            home = loop_entrance(home->loop);
        if (home != instruction->block) {
            ir_remove(instruction);
            ir_insert_before(home->last, instruction);
        }
    }
    arena_destroy(hoister.scratch);
}
