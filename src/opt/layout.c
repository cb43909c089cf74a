// Gives the frames of each shape the links that are read and no others, and turns links into plain fields.
#include "opt/passes.h"

static bool accesses_link(const Instruction *instruction) {
    return (instruction->opcode == IR_LOAD || instruction->opcode == IR_STORE) && instruction->immediate < 0;
}

static uint32_t link_of(const Instruction *access) {
    return (uint32_t)(-1 - access->immediate);
}

static void place_link(IrProgram *program, Instruction *access) {
    const Shape *shape = access->shape;
    uint32_t link = link_of(access);
    // Without a shape, no frame ever gets here.
    if (!shape || shape->smallest_size == shape->largest_size) {
        access->immediate = (shape ? shape->smallest_size : 0) + (int64_t)link;
        return;
    }
    Instruction *frame = OPERAND(access, 0);
    Instruction *size = ir_insert_before(access, IR_NEW(program, IR_SIZE, 0, frame));
    Instruction *index =
        ir_insert_before(access, IR_NEW(program, IR_ADD, 0, size, ir_integer(program, link)));
    Instruction *value = access->opcode == IR_STORE ? OPERAND(access, 1) : NULL;
    ir_become(program, access, value ? IR_STORE_INDEXED : IR_LOAD_INDEXED, frame, index);
    access->immediate = 0;
    if (value)
        VECTOR_PUSH(program->arena, &access->operands, value);
}

void lay_out_objects(IrProgram *program) {
    FOR_EACH_IN_PROGRAM (access, program)
        if (accesses_link(access) && access->shape && access->shape->links <= link_of(access))
            access->shape->links = link_of(access) + 1;
    FOR_EACH_IN_PROGRAM (instruction, program) {
        if (accesses_link(instruction))
            place_link(program, instruction);
        else if (instruction->opcode == IR_NEW && instruction->object == KIND_FRAME)
            instruction->operands.count = (uint32_t)instruction->immediate + instruction->shape->links;
        else if (instruction->opcode == IR_NEW_FILLED)
            instruction->immediate = instruction->shape->links;
    }
}
