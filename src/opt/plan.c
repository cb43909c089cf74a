#include "opt/plan.h"

typedef struct Planner {
    Context *context;
    Arena *arena;
    const RogerProgram *roger;
    Plan plan;
    bool *gets_return;    // for each register: it may hold a control frame with another `$ret`
    IndexVector *targets; // for each block: the blocks that it names as a place to go
    uint32_t block;
    bool replaced_return; // so far in this block
} Planner;

static bool is_target(const RogerNode *parent, uint32_t index) {
    return roger_operand_kind(parent, index) == 'l';
}

// If it is a control frame, its `$ret` need not be the running one's.
static bool comes_from_elsewhere(const RogerNode *node) {
    return node->operation != ROGER_REGISTER && node->operation != ROGER_NEW_CONTROL &&
           node->operation != ROGER_CURRENT_CONTROL;
}

static bool enters_with_new_return(const Planner *planner, const RogerNode *parent) {
    if (parent->operation != ROGER_NEW_CONTINUATION)
        return planner->replaced_return;
    const RogerNode *control = parent->operands[0];
    return comes_from_elsewhere(control) ||
           (control->operation == ROGER_REGISTER && planner->gets_return[control->immediate]);
}

static void survey(Planner *planner, const RogerNode *node) {
    context_guard_depth(planner->context, node->span);
    while (node->operation == ROGER_GET_LINK && node->operands[0]->operation == ROGER_GET_LINK)
        node = node->operands[0];
    planner->plan.unpacks_continuations |= node->operation == ROGER_UNPACK_CONTINUATION;
    for (uint32_t i = 0; i < node->count; i++) {
        const RogerNode *operand = node->operands[i];
        if (operand->operation == ROGER_CURRENT_CONTROL) {
            planner->plan.running_frame_escapes |= roger_operand_kind(node, i) != 'F';
        } else if (operand->operation == ROGER_LABEL) {
            if (!is_target(node, i) || enters_with_new_return(planner, node))
                planner->plan.starts_function[operand->immediate] = true;
            VECTOR_PUSH(planner->arena, &planner->targets[planner->block], (uint32_t)operand->immediate);
        } else {
            survey(planner, operand);
        }
    }
}

// The control frame that an instruction gives a new `$ret`, if any.
static const RogerNode *given_return(const RogerNode *instruction) {
    bool sets = instruction->operation == ROGER_SET_CONTINUATION && instruction->immediate == ROGER_RETURN;
    return sets ? instruction->operands[0] : NULL;
}

static void survey_blocks(Planner *planner) {
    FOR_EACH (block, &planner->roger->blocks) {
        FOR_EACH (instruction, &(*block)->instructions) {
            const RogerNode *control = given_return(*instruction);
            if (control && control->operation == ROGER_REGISTER)
                planner->gets_return[control->immediate] = true;
            if ((*instruction)->operation == ROGER_ASSIGN &&
                comes_from_elsewhere((*instruction)->operands[0]))
                planner->gets_return[(*instruction)->immediate] = true;
        }
    }
    FOR_EACH (block, &planner->roger->blocks) {
        planner->block = (uint32_t)(block - planner->roger->blocks.items);
        planner->replaced_return = false;
        FOR_EACH (instruction, &(*block)->instructions) {
            const RogerNode *control = given_return(*instruction);
            survey(planner, *instruction);
            planner->replaced_return |= control && control->operation == ROGER_CURRENT_CONTROL;
        }
    }
}

// Claims what `head` reaches; true if that makes a new function of a block that another has claimed.
static bool claim_blocks(Planner *planner, uint32_t head, uint32_t *owners, IndexVector *pending) {
    bool *starts_function = planner->plan.starts_function;
    bool shared = false;
    owners[head] = head + 1;
    VECTOR_PUSH(planner->arena, pending, head);
    while (pending->count) {
        const IndexVector *targets = &planner->targets[VECTOR_POP(pending)];
        FOR_EACH (target, targets) {
            if (starts_function[*target] || owners[*target] == head + 1)
                continue;
            if (owners[*target]) {
                shared = starts_function[*target] = true;
            } else {
                owners[*target] = head + 1;
                VECTOR_PUSH(planner->arena, pending, *target);
            }
        }
    }
    return shared;
}

static void separate_shared_blocks(Planner *planner) {
    const RogerProgram *roger = planner->roger;
    uint32_t *owners = ARENA_ARRAY(planner->arena, uint32_t, roger->blocks.count);
    IndexVector pending = {0};
    for (bool again = true; again;) {
        memset(owners, 0, roger->blocks.count * sizeof *owners);
        again = claim_blocks(planner, roger->start, owners, &pending);
        for (uint32_t block = 0; block < roger->blocks.count; block++)
            if (planner->plan.starts_function[block] && block != roger->start)
                again |= claim_blocks(planner, block, owners, &pending);
    }
}

Plan plan_program(Context *context, Arena *arena, const RogerProgram *roger) {
    Planner planner = {.context = context,
                       .arena = arena,
                       .roger = roger,
                       .plan.starts_function = ARENA_ARRAY(arena, bool, roger->blocks.count),
                       .gets_return = ARENA_ARRAY(arena, bool, roger->register_count),
                       .targets = ARENA_ARRAY(arena, IndexVector, roger->blocks.count)};
    survey_blocks(&planner);
    separate_shared_blocks(&planner);
    return planner.plan;
}
