// Keeps floats bare from one operation to the next, and round loops. One is boxed only on the way to a use
// that needs an object. A bare double passes for an integer, so the collector leaves it alone.
#include "opt/order.h"
#include "opt/passes.h"
#include "opt/uses.h"
#include "runtime/primitive.h"

// How far up the dominators a test of a value's kind is looked for.
enum { MOST_STEPS_TO_TEST = 8 };

static bool is_float(const Instruction *value) {
    return value->kinds == KINDS(KIND_FLOAT);
}

static bool is_tested_for_other_kind(const Instruction *value, const Block *block) {
    for (uint32_t step = 0; step < MOST_STEPS_TO_TEST && block->predecessors.count; step++) {
        const Block *above = block->dominator;
        const Instruction *test = above->last->opcode == IR_BRANCH ? OPERAND(above->last, 0) : NULL;
        if (test && block->predecessors.count == 1 && above->successors[0] == block &&
            test->opcode == IR_IS && OPERAND(test, 0) == value && !(test->immediate & KINDS(KIND_FLOAT)))
            return true;
        block = above;
    }
    return false;
}

// Whether the program could tell a float from another box of the same number.
static bool compares_boxes(IrProgram *program) {
    FOR_EACH_IN_PROGRAM (test, program) {
        bool compares = test->opcode == IR_EQUAL || test->opcode == IR_NOT_EQUAL;
        if (compares && OPERAND(test, 0)->kinds & OPERAND(test, 1)->kinds & KINDS(KIND_FLOAT) &&
            !is_tested_for_other_kind(OPERAND(test, 0), test->block) &&
            !is_tested_for_other_kind(OPERAND(test, 1), test->block))
            return true;
    }
    return false;
}

// PRIMITIVE_COUNT if it has none.
static Primitive bare_form(const Instruction *call) {
    if (call->opcode != IR_PRIMITIVE || !call->operands.count)
        return PRIMITIVE_COUNT;
    bool either = is_float(OPERAND(call, 0)) || is_float(VECTOR_LAST(&call->operands));
    bool both = is_float(OPERAND(call, 0)) && is_float(VECTOR_LAST(&call->operands));
    switch (call->immediate) {
    case PRIMITIVE_float_add: return PRIMITIVE_bare_add;
    case PRIMITIVE_float_subtract: return PRIMITIVE_bare_subtract;
    case PRIMITIVE_float_multiply: return PRIMITIVE_bare_multiply;
    case PRIMITIVE_float_quotient: return PRIMITIVE_bare_quotient;
    case PRIMITIVE_float_negate: return PRIMITIVE_bare_negate;
    case PRIMITIVE_float_less: return PRIMITIVE_bare_less;
    case PRIMITIVE_float_less_equal: return PRIMITIVE_bare_less_equal;
    case PRIMITIVE_float_equal: return PRIMITIVE_bare_equal;
    case PRIMITIVE_float_sqrt: return PRIMITIVE_bare_sqrt;
    case PRIMITIVE_number_to_float: return PRIMITIVE_bare_of_number;
    case PRIMITIVE_number_add: return either ? PRIMITIVE_bare_add : PRIMITIVE_COUNT;
    case PRIMITIVE_number_subtract: return either ? PRIMITIVE_bare_subtract : PRIMITIVE_COUNT;
    case PRIMITIVE_number_multiply: return either ? PRIMITIVE_bare_multiply : PRIMITIVE_COUNT;
    case PRIMITIVE_float_divide: return either ? PRIMITIVE_bare_quotient : PRIMITIVE_COUNT;
    case PRIMITIVE_number_negate: return either ? PRIMITIVE_bare_negate : PRIMITIVE_COUNT;
    case PRIMITIVE_number_less: return both ? PRIMITIVE_bare_less : PRIMITIVE_COUNT;
    case PRIMITIVE_number_less_equal: return both ? PRIMITIVE_bare_less_equal : PRIMITIVE_COUNT;
    case PRIMITIVE_number_equal: return both ? PRIMITIVE_bare_equal : PRIMITIVE_COUNT;
    default: return PRIMITIVE_COUNT;
    }
}

static bool is_box(const Instruction *value) {
    return value->opcode == IR_PRIMITIVE && value->immediate == PRIMITIVE_bare_box;
}

static Instruction *bare(IrProgram *program, Instruction *number, bool is_sure_float, Instruction *place) {
    if (is_box(number))
        return OPERAND(number, 0);
    Primitive unbox = is_sure_float || is_float(number) ? PRIMITIVE_bare_of_float : PRIMITIVE_bare_of_number;
    return ir_insert_before(place, IR_NEW(program, IR_PRIMITIVE, unbox, number));
}

static void become_box(IrProgram *program, Instruction *value, Instruction *content) {
    ir_become(program, value, IR_PRIMITIVE, content, NULL);
    value->immediate = PRIMITIVE_bare_box;
    value->kinds = KINDS(KIND_FLOAT);
}

static void unbox_operation(IrProgram *program, Instruction *call, Primitive form) {
    const PrimitiveInfo *info = &PRIMITIVES[call->immediate];
    FOR_EACH (operand, &call->operands)
        *operand = bare(program, *operand, info->parameters[0] == 'd', call);
    call->immediate = form;
    call->block->function->changed = true;
    if (form == PRIMITIVE_bare_of_number)
        become_box(program, call, OPERAND(call, 0));
    else if (info->result[0] != 'i')
        become_box(program, call,
                   ir_insert_before(call, ir_new(program, IR_PRIMITIVE, form, call->operands.items,
                                                 call->operands.count)));
}

static bool joins_new_float(const Instruction *phi) {
    FOR_EACH (operand, &phi->operands)
        if (is_box(*operand) || bare_form(*operand) != PRIMITIVE_COUNT)
            return true;
    return false;
}

// Each such phi becomes the box of a new one, whose operands are still to be made bare.
static InstructionVector split_phis(IrProgram *program, Arena *scratch, Function *function) {
    InstructionVector split = {0};
    for (uint32_t before = UINT32_MAX; before != split.count;) {
        before = split.count;
        FOR_EACH_IN_FUNCTION (phi, function) {
            if (phi->opcode != IR_PHI || !is_float(phi) || !joins_new_float(phi))
                continue;
            Block *block = phi->block;
            Instruction *copy = ir_prepend(block, ir_copy(program, phi));
            copy->kinds = KINDS(KIND_INTEGER);
            VECTOR_PUSH(scratch, &split, copy);
            ir_remove(phi);
            become_box(program, ir_insert_before(block_first_after_phis(block), phi), copy);
        }
    }
    return split;
}

// Moves a box to just before its uses, though not into a loop.
static void sink(Instruction *box) {
    Block *block = NULL;
    FOR_EACH_USE (use, box)
        block = block ? block_common_dominator(block, use_place(use)->block) : use_place(use)->block;
    while (block && block->loop && !block_in_loop(box->block, block->loop))
        block = block->loop->dominator;
    if (!block || block == box->block)
        return;
    ir_remove(box);
    ir_insert_before(block_first_after_phis(block), box);
}

static void unbox_function(IrProgram *program, Arena *scratch, Function *function) {
    InstructionVector phis = split_phis(program, scratch, function);
    FOR_EACH_IN_FUNCTION (call, function)
        if (bare_form(call) != PRIMITIVE_COUNT)
            unbox_operation(program, call, bare_form(call));
    FOR_EACH (phi, &phis)
        for (uint32_t i = 0; i < (*phi)->operands.count; i++)
            OPERAND(*phi, i) =
                bare(program, OPERAND(*phi, i), true, (*phi)->block->predecessors.items[i]->last);
    if (!function->changed || function->irreducible)
        return;
    function_find_uses(scratch, function);
    FOR_EACH_IN_FUNCTION (box, function)
        if (is_box(box))
            sink(box);
}

// A continuation would keep a bare double in the heap, where the collector looks at every word.
static bool makes_continuations(const Function *function) {
    FOR_EACH (block, &function->blocks)
        if ((*block)->last->opcode == IR_CAPTURE)
            return true;
    return false;
}

void unbox_floats(IrProgram *program) {
    if (compares_boxes(program))
        return;
    Arena *scratch = program_scratch(program);
    FOR_EACH (function, &program->functions)
        if ((*function)->blocks.count && !makes_continuations(*function))
            unbox_function(program, scratch, *function);
    arena_destroy(scratch);
}
