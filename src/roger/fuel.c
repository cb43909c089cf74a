// Every cycle of control passes a block whose label is used as a value, or a jump back to a block that is
// still being explored. Those blocks burn the fuel.
#include "roger/fuel.h"

typedef enum Visit { UNSEEN, OPEN, CLOSED } Visit;

typedef struct Meter {
    Context *context;
    const RogerProgram *program;
    bool *burns;   // by block
    Visit *visits; // likewise
} Meter;

static bool is_jump(const RogerNode *node) {
    return node->operation == ROGER_JUMP || node->operation == ROGER_JUMP_ZERO;
}

static void find_label_values(Meter *meter, const RogerNode *node) {
    context_guard_depth(meter->context, node->span);
    for (uint32_t i = 0; i < node->count; i++) {
        const RogerNode *operand = node->operands[i];
        if (operand->operation == ROGER_LABEL)
            meter->burns[operand->immediate] |= !is_jump(node);
        else
            find_label_values(meter, operand);
    }
}

static void find_loops(Meter *meter, int64_t block) {
    const RogerNode *last = VECTOR_LAST(&meter->program->blocks.items[block]->instructions);
    context_guard_depth(meter->context, last->span);
    meter->burns[block] |= meter->visits[block] == OPEN;
    if (meter->visits[block] != UNSEEN)
        return;
    meter->visits[block] = OPEN;
    for (uint32_t i = 0; is_jump(last) && i < last->count; i++)
        if (last->operands[i]->operation == ROGER_LABEL)
            find_loops(meter, last->operands[i]->immediate);
    meter->visits[block] = CLOSED;
}

static const RogerNode *burning(RogerProgram *program, const RogerBlock *block, uint64_t fuel) {
    Span span = NO_SPAN;
    FOR_EACH (instruction, &block->instructions)
        span = span.source ? span : (*instruction)->span;
    int64_t limit = fuel < ROGER_LARGEST_INTEGER ? (int64_t)fuel : ROGER_LARGEST_INTEGER;
    return ROGER_NODE(program, ROGER_PRIMITIVE, PRIMITIVE_burn_fuel, span,
                      ROGER_LEAF(program, ROGER_INTEGER, limit, span));
}

RogerProgram *roger_with_fuel(Context *context, RogerProgram *program, uint64_t fuel) {
    if (!fuel)
        return program;
    Arena *arena = program->arena;
    uint32_t count = program->blocks.count;
    Meter meter = {context, program, ARENA_ARRAY(arena, bool, count), ARENA_ARRAY(arena, Visit, count)};
    for (uint32_t block = 0; block < count; block++) {
        FOR_EACH (instruction, &program->blocks.items[block]->instructions)
            find_label_values(&meter, *instruction);
        find_loops(&meter, block);
    }
    RogerProgram *metered = arena_copy(arena, program, sizeof *program);
    memset(&metered->blocks, 0, sizeof metered->blocks);
    for (uint32_t block = 0; block < count; block++) {
        const RogerBlock *plain = program->blocks.items[block];
        roger_add_block(metered, plain->name);
        if (meter.burns[block])
            roger_add_instruction(metered, block, burning(metered, plain, fuel));
        FOR_EACH (instruction, &plain->instructions)
            roger_add_instruction(metered, block, *instruction);
    }
    return metered;
}
