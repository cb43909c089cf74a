#include "opt/once.h"

#include "opt/calls.h"
#include "opt/order.h"

// Gives `mark` to the blocks that run at most once each time that the function is called.
static void mark_blocks_run_once(Function *function, uint32_t mark) {
    FOR_EACH (each, &function->blocks) {
        Block *block = *each;
        // A block's note says whether a continuation leads to it.
        block->note = block_is_continuation_entry(block) ? block : NULL;
        FOR_EACH (predecessor, &block->predecessors)
            if ((*predecessor)->index < block->index && (*predecessor)->note)
                block->note = block;
        if (!block->note && !block->loop && !function->irreducible)
            block->mark = mark;
    }
}

uint32_t mark_run_once(IrProgram *program, Arena *scratch) {
    CallGraph graph = call_graph(program, scratch);
    uint32_t once = program_new_mark(program);
    for (uint32_t i = graph.callees_first.count; i--;) {
        Function *function = graph.callees_first.items[i];
        const InstructionVector *calls = &graph.calls_of[function->index];
        if (!function->index || (function_has_known_callers(function) && calls->count == 1 &&
                                 calls->items[0]->block->mark == once))
            mark_blocks_run_once(function, once);
    }
    return once;
}
