// Which registers a continuation keeps. Were it all of them, `r0 <- curC(L)` in a loop would chain every
// continuation to the one before, and no loop with a call in it would run in constant memory. Leaving out
// those that nothing can read is the reference machine's one liberty, and only debug() can show it.
//
// This is plain liveness over the blocks and two more places. ANY_BLOCK is where a computed code pointer
// leads. ANY_CAPTURE is where a control frame that was passed around as a value may be resumed: since that
// can happen to any control frame, every continuation keeps what is live there.
#include "roger/reference_registers.h"

typedef struct Point {
    uint32_t place;
    uint32_t instruction;
} Point;

typedef VECTOR(Point) Points;

typedef struct Place {
    Points entered_from;
    // About the register being followed, whose number plus one is the stamp.
    uint32_t live_stamp;
    uint32_t assigned_stamp;
    uint32_t first_assignment;
} Place;

typedef struct Mentions {
    Points reads;
    Points assignments;
} Mentions;

typedef struct Liveness {
    Context *context;
    Arena *scratch;
    Place *places;
    uint32_t any_block;
    uint32_t any_capture;
    Map mentions; // by register
    IndexVector registers;
    IndexVector reached;
} Liveness;

static Mentions *mentions_of(Liveness *liveness, uint32_t number) {
    MapEntry *entry = map_entry(liveness->scratch, &liveness->mentions, number);
    if (!entry->pointer) {
        entry->pointer = ARENA_NEW(liveness->scratch, Mentions);
        VECTOR_PUSH(liveness->scratch, &liveness->registers, number);
    }
    return entry->pointer;
}

static void add_edge(Liveness *liveness, Point from, const RogerNode *code) {
    uint32_t to = code->operation == ROGER_LABEL ? (uint32_t)code->immediate : liveness->any_block;
    VECTOR_PUSH(liveness->scratch, &liveness->places[to].entered_from, from);
}

static void survey(Liveness *liveness, const RogerNode *node, Point at) {
    context_guard_depth(liveness->context, node->span);
    if (node->operation == ROGER_REGISTER)
        VECTOR_PUSH(liveness->scratch, &mentions_of(liveness, (uint32_t)node->immediate)->reads, at);
    if (node->operation == ROGER_ASSIGN)
        VECTOR_PUSH(liveness->scratch, &mentions_of(liveness, (uint32_t)node->immediate)->assignments, at);
    if (node->operation == ROGER_LABEL)
        add_edge(liveness, (Point){liveness->any_block, 0}, node);
    bool captures_another =
        node->operation == ROGER_NEW_CONTINUATION && node->operands[0]->operation != ROGER_CURRENT_CONTROL;
    for (uint32_t i = 0; i < node->count; i++) {
        bool is_target = roger_operand_kind(node, i) == 'l';
        if (is_target)
            add_edge(liveness, captures_another ? (Point){liveness->any_capture, 0} : at, node->operands[i]);
        if (!is_target || node->operands[i]->operation != ROGER_LABEL)
            survey(liveness, node->operands[i], at);
    }
}

static void reach(Liveness *liveness, const Points *points, uint32_t stamp) {
    FOR_EACH (point, points) {
        Place *place = &liveness->places[point->place];
        bool assigned = place->assigned_stamp == stamp && place->first_assignment < point->instruction;
        if (!assigned && place->live_stamp != stamp) {
            place->live_stamp = stamp;
            VECTOR_PUSH(liveness->scratch, &liveness->reached, point->place);
        }
    }
}

// Leaves in `reached` the places at whose start the register is live.
static void follow_register(Liveness *liveness, uint32_t number) {
    const Mentions *mentions = mentions_of(liveness, number);
    uint32_t stamp = number + 1;
    FOR_EACH (point, &mentions->assignments) {
        Place *place = &liveness->places[point->place];
        if (place->assigned_stamp != stamp)
            place->first_assignment = point->instruction;
        place->assigned_stamp = stamp;
    }
    liveness->reached.count = 0;
    reach(liveness, &mentions->reads, stamp);
    for (uint32_t i = 0; i < liveness->reached.count; i++)
        reach(liveness, &liveness->places[liveness->reached.items[i]].entered_from, stamp);
}

const IndexVector *registers_needed(Context *context, Arena *arena, const RogerProgram *program) {
    uint32_t block_count = program->blocks.count;
    Arena *scratch = arena_create(&context->memory);
    Liveness liveness = {context, scratch, ARENA_ARRAY(scratch, Place, block_count + 2),
                         .any_block = block_count, .any_capture = block_count + 1};
    for (uint32_t block = 0; block < block_count; block++)
        for (uint32_t i = 0; i < program->blocks.items[block]->instructions.count; i++)
            survey(&liveness, program->blocks.items[block]->instructions.items[i], (Point){block, i});
    IndexVector *needed = ARENA_ARRAY(arena, IndexVector, block_count + 2);
    FOR_EACH (number, &liveness.registers) {
        follow_register(&liveness, *number);
        if (liveness.places[liveness.any_capture].live_stamp == *number + 1)
            for (uint32_t block = 0; block < block_count; block++)
                VECTOR_PUSH(arena, &needed[block], *number);
        else
            FOR_EACH (place, &liveness.reached)
                VECTOR_PUSH(arena, &needed[*place], *number);
    }
    arena_destroy(scratch);
    return needed;
}
