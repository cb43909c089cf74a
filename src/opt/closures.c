// Turns the continuations that are left into objects, and their entries into functions.
//
// A function with captures is cut into regions: one from its entry, one from each continuation's entry, and
// one from each block that several regions lead to. Each becomes a function of what is live at its start, and
// an edge between regions becomes a tail call.
#include "opt/liveness.h"
#include "opt/order.h"
#include "opt/passes.h"

typedef struct Region {
    Block *head;
    Function *function;
    InstructionVector imports; // the values that it needs from outside, apart from its head's phis
    Map local_values;
} Region;

typedef struct Converter {
    IrProgram *program;
    Arena *scratch;
    Function *function;
} Converter;

static Region *region_of(const Block *block) {
    return block->note;
}

static void start_region(Converter *converter, const Liveness *liveness, Block *head) {
    Region *region = head->note = ARENA_NEW(converter->scratch, Region);
    *region = (Region){.head = head, .imports = liveness->live_in[head->index]};
}

static bool is_head(const Block *block) {
    return region_of(block) && region_of(block)->head == block;
}

// The region of the blocks before it, or with `all` of those after it too; NULL unless there is just one.
static Region *region_around(const Block *block, bool all) {
    Region *region = NULL;
    FOR_EACH (predecessor, &block->predecessors) {
        if (!all && (*predecessor)->index >= block->index)
            continue;
        if (region && region != region_of(*predecessor))
            return NULL;
        region = region_of(*predecessor);
    }
    return region;
}

static void find_regions(Converter *converter, const Liveness *liveness) {
    const BlockVector *blocks = &converter->function->blocks;
    FOR_EACH (block, blocks)
        (*block)->note = NULL;
    for (bool again = true; again;) {
        FOR_EACH (block, blocks) {
            if (is_head(*block))
                continue;
            (*block)->note = region_around(*block, false);
            if (!(*block)->note || block_is_continuation_entry(*block))
                start_region(converter, liveness, *block);
        }
        again = false;
        FOR_EACH (block, blocks) {
            if (!is_head(*block) && !region_around(*block, true)) {
                start_region(converter, liveness, *block);
                again = true;
            }
        }
    }
}

static Instruction *load_field(IrProgram *program, Instruction *continuation, int64_t field, Kinds kinds) {
    Instruction *load = IR_NEW(program, IR_LOAD, field, continuation);
    load->object = KIND_CONTINUATION;
    load->kinds = kinds;
    return load;
}

static void set_local(Converter *converter, Region *region, const Instruction *value, Instruction *local) {
    map_put(converter->scratch, &region->local_values, map_key(value), local);
}

// A continuation's function takes the continuation and a return stack, and finds the rest in the object.
static void start_entry(Converter *converter, Region *region) {
    IrProgram *program = converter->program;
    Instruction *receive = region->head->first;
    const Instruction *capture = region->head->predecessors.items[0]->last;
    Block *entry = region->function->blocks.items[0];
    Instruction *self = function_add_parameter(program, region->function, KINDS(KIND_CONTINUATION));
    set_local(converter, region, receive, function_add_parameter(program, region->function, receive->kinds));
    ir_remove(receive);
    region->function->indirect = true;
    region->function->origin = capture->origin;
    ir_append(entry, IR_NEW(program, IR_SET_OUTER, 0,
                            ir_append(entry, load_field(program, self, CONTROL_RETURN, KINDS_ALL))));
    int64_t field = capture->immediate;
    FOR_EACH (value, &region->imports)
        set_local(converter, region, *value,
                  *value == capture ? self
                                    : ir_append(entry, load_field(program, self, field++, (*value)->kinds)));
}

// The head keeps its phis, for the edges from inside the region, with one more operand for the new entry.
static void start_join(Converter *converter, Region *region) {
    IrProgram *program = converter->program;
    FOR_EACH (value, &region->imports)
        set_local(converter, region, *value,
                  function_add_parameter(program, region->function, (*value)->kinds));
    for (Instruction *phi = region->head->first; phi->opcode == IR_PHI; phi = phi->next)
        VECTOR_PUSH(program->arena, &phi->operands,
                    function_add_parameter(program, region->function, phi->kinds));
}

static void make_object(Converter *converter, Block *block) {
    IrProgram *program = converter->program;
    Instruction *capture = block->last;
    const Region *region = region_of(block->successors[1]);
    capture->opcode = IR_NEW;
    OPERAND(capture, CONTROL_CODE) =
        ir_constant(program, VALUE_IMMEDIATE(KIND_CODE, region->function->index));
    FOR_EACH (value, &region->imports)
        if (*value != capture)
            VECTOR_PUSH(program->arena, &capture->operands, *value);
    capture->immediate = capture->operands.count;
    block_remove_successor(block, 1);
    ir_append(block, IR_LEAF(program, IR_JUMP, 0));
}

static void call_region(Converter *converter, Block *block, uint32_t index) {
    IrProgram *program = converter->program;
    Block *head = block->successors[index];
    const Region *region = region_of(head);
    Instruction *call = ir_new(program, IR_TAIL_CALL, 0, region->imports.items, region->imports.count);
    call->callee = region->function;
    uint32_t position = block_predecessor_index(head, block);
    for (const Instruction *phi = head->first; phi->opcode == IR_PHI; phi = phi->next)
        VECTOR_PUSH(program->arena, &call->operands, OPERAND(phi, position));
    Block *stub = block_new(program, converter->function);
    stub->note = block->note;
    ir_append(stub, call);
    Block *other = block->successors[1 - index];
    block_remove_successor(block, index);
    block_add_successor(program, block, stub);
    if (block->successor_count == 2) {
        block->successors[index] = stub;
        block->successors[1 - index] = other;
    }
}

static void cut_edges(Converter *converter, Block *block) {
    if (block->last->opcode == IR_CAPTURE)
        make_object(converter, block);
    for (uint32_t i = 0; i < block->successor_count; i++)
        if (region_of(block->successors[i]) != region_of(block))
            call_region(converter, block, i);
}

// Only the fields that someone may read stay in a continuation.
static void trim_captures(Function *function) {
    FOR_EACH (block, &function->blocks) {
        Instruction *capture = (*block)->last;
        if (capture->opcode == IR_CAPTURE && !capture->shape->is_unpacked)
            capture->immediate = capture->operands.count = CONTROL_RETURN + 1;
    }
}

static void split_into_regions(Converter *converter) {
    IrProgram *program = converter->program;
    Function *function = converter->function;
    trim_captures(function);
    Liveness liveness = liveness_of(converter->scratch, function);
    find_regions(converter, &liveness);
    region_of(function->blocks.items[0])->function = function;
    for (uint32_t i = 1; i < function->blocks.count; i++) {
        Block *block = function->blocks.items[i];
        Region *region = region_of(block);
        if (region->head != block)
            continue;
        region->function = function_new(program, function->name);
        if (block_is_continuation_entry(block))
            start_entry(converter, region);
        else
            start_join(converter, region);
        block_end_with_jump(program, region->function->blocks.items[0], block);
    }
    for (uint32_t i = 0, count = function->blocks.count; i < count; i++)
        cut_edges(converter, function->blocks.items[i]);
    BlockVector blocks = function->blocks;
    function->blocks = (BlockVector){0};
    FOR_EACH (block, &blocks) {
        const Region *region = region_of(*block);
        (*block)->function = region->function;
        VECTOR_PUSH(program->arena, &region->function->blocks, *block);
        FOR_EACH_INSTRUCTION (instruction, *block) {
            FOR_EACH (operand, &instruction->operands) {
                Instruction *local = map_get(&region->local_values, map_key(*operand));
                *operand = local ? local : *operand;
            }
        }
    }
}

static void call_instead_of_resume(IrProgram *program, Instruction *resume) {
    Instruction *code = load_field(program, OPERAND(resume, 0), CONTROL_CODE, KINDS(KIND_CODE));
    VECTOR_PUSH(program->arena, &resume->operands, ir_insert_before(resume, code));
    resume->opcode = resume->block->function->direct ? IR_UNWIND : IR_TAIL_CALL;
}

void make_continuations_closures(IrProgram *program) {
    for (uint32_t i = 0, count = program->functions.count; i < count; i++) {
        Function *function = program->functions.items[i];
        bool captures = false;
        FOR_EACH (block, &function->blocks) {
            captures |= (*block)->last->opcode == IR_CAPTURE;
            if ((*block)->last->opcode == IR_RESUME)
                call_instead_of_resume(program, (*block)->last);
        }
        if (!function->direct && function->parameters.count)
            ir_prepend(function->blocks.items[0],
                       IR_NEW(program, IR_SET_OUTER, 0, function->parameters.items[0]));
        if (captures) {
            Converter converter = {program, program_scratch(program), function};
            split_into_regions(&converter);
            arena_destroy(converter.scratch);
        }
    }
    FOR_EACH (function, &program->functions)
        if ((*function)->blocks.count)
            function_order(program, *function);
}
