// Where every way into a block has just made an object, passes its fields instead and makes it in the block.
// There it may dissolve. This is what frees a loop of the frame that each round makes for the next.
#include "opt/passes.h"

enum { MOST_JOINED_FIELDS = 64 };

static bool are_alike(const Instruction *a, const Instruction *b) {
    return a->object == b->object && a->tag == b->tag && a->closure_info == b->closure_info &&
           a->immediate == b->immediate && a->operands.count == b->operands.count && a->shape == b->shape;
}

// An object from further back than the predecessor could come by twice, and would then be made twice.
static bool joins_fresh_objects(const Instruction *phi) {
    for (uint32_t i = 0; i < phi->operands.count; i++) {
        const Instruction *object = OPERAND(phi, i);
        if (object->opcode != IR_NEW || object->uses != 1 ||
            object->block != phi->block->predecessors.items[i] || !are_alike(object, OPERAND(phi, 0)))
            return false;
    }
    return OPERAND(phi, 0)->operands.count <= MOST_JOINED_FIELDS;
}

static void join_fields(IrProgram *program, Instruction *phi) {
    Block *block = phi->block;
    Instruction *joined = ir_insert_before(block_first_after_phis(block), ir_copy(program, OPERAND(phi, 0)));
    joined->uses = phi->uses;
    for (uint32_t i = 0; i < joined->operands.count; i++) {
        Instruction *field = OPERAND(joined, i) = ir_prepend(block, IR_LEAF(program, IR_PHI, 0));
        field->uses = 1;
        FOR_EACH (object, &phi->operands)
            VECTOR_PUSH(program->arena, &field->operands, OPERAND(*object, i));
    }
    FOR_EACH (object, &phi->operands)
        ir_remove(*object);
    ir_replace(phi, joined);
}

static bool join_in_block(IrProgram *program, Block *block) {
    bool any = false;
    FOR_EACH_INSTRUCTION (phi, block) {
        if (phi->opcode != IR_PHI)
            break;
        ir_resolve_operands(phi);
        if (joins_fresh_objects(phi)) {
            join_fields(program, phi);
            any = true;
        }
    }
    return any;
}

static void join_in_function(IrProgram *program, Arena *scratch, Function *function) {
    BlockVector pending = {0};
    FOR_EACH (block, &function->blocks)
        if ((*block)->first->opcode == IR_PHI)
            VECTOR_PUSH(scratch, &pending, *block);
    if (pending.count)
        function_count_uses(function);
    while (pending.count) {
        Block *block = VECTOR_POP(&pending);
        if (join_in_block(program, block))
            for (uint32_t i = 0; i < block->successor_count; i++)
                VECTOR_PUSH(scratch, &pending, block->successors[i]);
    }
}

void join_objects(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    FOR_EACH (function, &program->functions)
        join_in_function(program, scratch, *function);
    arena_destroy(scratch);
}
