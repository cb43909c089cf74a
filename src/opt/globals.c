// Frames that are made at most once in a run.
#include "opt/once.h"
#include "opt/order.h"
#include "opt/passes.h"

// A chosen shape's note is its NEW.
static void choose_shapes(IrProgram *program, uint32_t once, uint32_t chosen) {
    FOR_EACH_IN_PROGRAM (frame, program) {
        Shape *shape = frame->shape;
        if (frame->opcode == IR_NEW && frame->object == KIND_FRAME && frame->block->mark == once && shape &&
            shape->sites == 1 && !shape->elements) {
            shape->mark = chosen;
            shape->note = frame;
        }
    }
    FOR_EACH_IN_PROGRAM (use, program) {
        bool is_access = use->opcode == IR_LOAD || use->opcode == IR_STORE;
        bool needs_size = use->opcode == IR_CHECK_INDEX || use->opcode == IR_SIZE;
        if ((is_access || needs_size) && use->shape && use->shape->mark == chosen &&
            (needs_size || field_position(use->shape->note, use->immediate) < 0))
            use->shape->mark = 0;
    }
}

// The frame stays, empty, for whatever still needs its identity. Its id becomes that of its first global.
static void store_initial_values(IrProgram *program, Instruction *frame) {
    frame->id = program->globals.count;
    for (uint32_t i = 0; i < frame->operands.count; i++) {
        const Field *field = shape_field(frame->shape, field_at(frame, i));
        ir_insert_before(frame, IR_NEW(program, IR_STORE_GLOBAL, program->globals.count, OPERAND(frame, i)));
        VECTOR_PUSH(program->arena, &program->globals, (Global){KINDS_ALL, {.stored = field->stored}});
    }
}

static void empty_frame(IrProgram *program, Instruction *frame) {
    frame->shape = NULL;
    frame->immediate = 0;
    frame->operands.count = program->link_count;
    FOR_EACH (link, &frame->operands)
        *link = ir_constant(program, VALUE_ABSENT);
}

void make_globals(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    uint32_t once = mark_run_once(program, scratch);
    uint32_t chosen = program_new_mark(program);
    choose_shapes(program, once, chosen);
    InstructionVector frames = {0};
    FOR_EACH_IN_PROGRAM (frame, program) {
        if (frame->opcode == IR_NEW && frame->shape && frame->shape->mark == chosen) {
            store_initial_values(program, frame);
            VECTOR_PUSH(scratch, &frames, frame);
        }
    }
    FOR_EACH_IN_PROGRAM (access, program) {
        if ((access->opcode != IR_LOAD && access->opcode != IR_STORE) || !access->shape ||
            access->shape->mark != chosen)
            continue;
        const Instruction *frame = access->shape->note;
        access->immediate = frame->id + field_position(frame, access->immediate);
        access->shape = NULL;
        if (access->opcode == IR_LOAD)
            ir_become(program, access, IR_LOAD_GLOBAL, NULL, NULL);
        else
            ir_become(program, access, IR_STORE_GLOBAL, OPERAND(access, 1), NULL);
    }
    FOR_EACH (frame, &frames)
        empty_frame(program, *frame);
    arena_destroy(scratch);
}

// A live value costs time and space at every block and call. So this bounds the globals that a function takes
// over at a time, multiplied by its size.
enum { MOST_LOCALISING_WORK = 30000 };

typedef struct GlobalUse {
    Instruction *first; // the access that comes first in its function
    bool shared;
    bool in_loop;
} GlobalUse;

static bool accesses_global(const Instruction *instruction) {
    return instruction->opcode == IR_LOAD_GLOBAL || instruction->opcode == IR_STORE_GLOBAL;
}

static bool has_continuations(const Function *function) {
    FOR_EACH (block, &function->blocks)
        if (block_is_continuation_entry(*block))
            return true;
    return false;
}

static void keep_the_rest_global(const IrProgram *program, Arena *scratch, GlobalUse *uses) {
    uint32_t *room = ARENA_ARRAY(scratch, uint32_t, program->functions.count);
    FOR_EACH (function, &program->functions)
        room[(*function)->index] = MOST_LOCALISING_WORK / (function_number(*function) + 1);
    for (int in_loop = 1; in_loop >= 0; in_loop--) {
        for (GlobalUse *use = uses; use < uses + program->globals.count; use++) {
            if (!use->first || use->shared || use->in_loop != in_loop)
                continue;
            uint32_t *left = &room[use->first->block->function->index];
            use->shared = !*left;
            *left -= !use->shared;
        }
    }
}

// A global whose first store runs once and comes before all other accesses, in the same function, becomes a
// frame again: one that is sure to dissolve.
void localise_globals(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    uint32_t once = mark_run_once(program, scratch);
    GlobalUse *uses = ARENA_ARRAY(scratch, GlobalUse, program->globals.count);
    FOR_EACH (function, &program->functions) {
        bool resumable = has_continuations(*function);
        FOR_EACH_IN_FUNCTION (access, *function) {
            if (!accesses_global(access))
                continue;
            GlobalUse *use = &uses[access->immediate];
            if (!use->first)
                use->first = access;
            use->in_loop |= access->block->loop != NULL;
            const Block *home = use->first->block;
            use->shared |= use->first->opcode != IR_STORE_GLOBAL || home->mark != once ||
                           home->function != *function || !block_dominates(home, access->block) ||
                           (resumable && field_accessed(program, access)->stored);
        }
    }
    keep_the_rest_global(program, scratch, uses);
    FOR_EACH_IN_PROGRAM (access, program) {
        if (!accesses_global(access) || uses[access->immediate].shared)
            continue;
        Instruction *frame = uses[access->immediate].first;
        access->immediate = access == frame;
        if (access == frame) {
            ir_become(program, frame, IR_NEW, OPERAND(frame, 0), NULL);
            frame->kinds = KINDS(KIND_FRAME);
            for (uint32_t i = 0; i < program->link_count; i++)
                VECTOR_PUSH(program->arena, &frame->operands, ir_constant(program, VALUE_ABSENT));
        } else if (access->opcode == IR_LOAD_GLOBAL) {
            ir_become(program, access, IR_LOAD, frame, NULL);
        } else {
            ir_become(program, access, IR_STORE, frame, OPERAND(access, 0));
        }
    }
    arena_destroy(scratch);
}
