#include "opt/paths.h"

#include "opt/once.h"
#include "opt/passes.h"

void path_steps(Arena *arena, const Instruction *follow, PathSteps *steps) {
    steps->count = 0;
    for (const RogerNode *node = (const RogerNode *)follow->immediate; node->operation == ROGER_GET_LINK;
         node = node->operands[0])
        VECTOR_PUSH(arena, steps, node);
}

// NULL unless the link is the one that the frame was made with.
static Instruction *initial_link(const Instruction *frame, int64_t field) {
    const Field *link = frame->opcode == IR_NEW && frame->shape ? shape_field(frame->shape, field) : NULL;
    return link && !link->stored ? ir_resolve(OPERAND(frame, field_position(frame, field))) : NULL;
}

static Instruction *take_step(IrProgram *program, Instruction *follow, Instruction *frame,
                              const RogerNode *step) {
    int64_t field = field_of_link((uint32_t)step->immediate);
    Instruction *target = initial_link(frame, field);
    if (!target)
        target = ir_insert_before(follow, IR_NEW(program, IR_LOAD, field, frame));
    if (!follow->shape) {
        Instruction *check = IR_NEW(program, IR_CHECK, KINDS_ALL & ~KINDS(KIND_ABSENT), target,
                                    program->missing_link_messages[step->immediate]);
        ir_insert_before(follow, check)->origin = ir_origin(program, step->span);
    }
    return target;
}

// The frame's id becomes that of its global, plus one.
static Instruction *load_from_global(IrProgram *program, Instruction *follow, Instruction *frame) {
    if (!frame->id) {
        ir_insert_before(frame->next, IR_NEW(program, IR_STORE_GLOBAL, program->globals.count, frame));
        VECTOR_PUSH(program->arena, &program->globals, (Global){.kinds = KINDS_ALL});
        frame->id = program->globals.count;
    }
    return ir_insert_before(follow, IR_LEAF(program, IR_LOAD_GLOBAL, frame->id - 1));
}

void resolve_paths(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    uint32_t once = mark_run_once(program, scratch);
    // Such a shape's note is the instruction that makes its one frame.
    uint32_t made_once = program_new_mark(program);
    FOR_EACH_IN_PROGRAM (frame, program) {
        if ((frame->opcode == IR_NEW || frame->opcode == IR_NEW_FILLED) && frame->block->mark == once &&
            frame->shape && frame->shape->sites == 1) {
            frame->shape->mark = made_once;
            frame->shape->note = frame;
            frame->id = 0;
        }
    }
    PathSteps steps = {0};
    FOR_EACH_IN_PROGRAM (follow, program) {
        if (follow->opcode != IR_FOLLOW)
            continue;
        Instruction *frame = ir_resolve(OPERAND(follow, 0));
        if (follow->shape && follow->shape->mark == made_once) {
            frame = load_from_global(program, follow, follow->shape->note);
        } else {
            for (path_steps(scratch, follow, &steps); steps.count;)
                frame = take_step(program, follow, frame, VECTOR_POP(&steps));
        }
        ir_replace(follow, frame);
    }
    program->has_paths = false;
    arena_destroy(scratch);
}
