#include "opt/tag_switch.h"

enum { FEWEST_CASES = 5, MOST_NUMBERS_A_CASE = 32 };

static const Instruction *tag_test_of(const Block *block) {
    const Instruction *test = block->last->opcode == IR_BRANCH ? OPERAND(block->last, 0) : NULL;
    return test && test->opcode == IR_HAS_TAG && test->object == KIND_RECORD ? test : NULL;
}

// A later block of a chain does nothing but test, so it can be skipped.
static const Block *next_in_chain(const Block *block) {
    const Instruction *test = tag_test_of(block);
    const Block *next = test ? block->successors[1] : NULL;
    const Instruction *other = next ? tag_test_of(next) : NULL;
    return other && OPERAND(other, 0) == OPERAND(test, 0) && other->uses == 1 && next->first == other &&
                   other->next == next->last && next->predecessors.count == 1
               ? next
               : NULL;
}

TagSwitch tag_switch_at(Arena *arena, const Block *first) {
    if (!next_in_chain(first) ||
        (first->predecessors.count == 1 && next_in_chain(first->predecessors.items[0]) == first))
        return (TagSwitch){0};
    TagSwitch chain = {OPERAND(tag_test_of(first), 0), .lowest = UINT32_MAX};
    Map seen = {0};
    for (const Block *block = first; block; block = next_in_chain(block)) {
        uint32_t number = value_number(tag_from_word(KIND_RECORD, OPERAND(block->last, 0)->tag));
        if (!map_entry(arena, &seen, number)->number++)
            VECTOR_PUSH(arena, &chain.cases, (TagCase){number, block});
        chain.last = block;
        chain.lowest = number < chain.lowest ? number : chain.lowest;
        chain.highest = number > chain.highest ? number : chain.highest;
    }
    bool is_dense = (chain.highest - chain.lowest) / MOST_NUMBERS_A_CASE < chain.cases.count;
    return chain.cases.count >= FEWEST_CASES && is_dense ? chain : (TagSwitch){0};
}
