#include "opt/order.h"

typedef struct Visit {
    Block *block;
    uint32_t edges_followed;
} Visit;

// What is followed first comes last: so the way out of a loop, or else a branch's second successor.
static Block *successor_to_follow(const Block *block, uint32_t turn) {
    if (block->successor_count == 1)
        return block->successors[0];
    bool first_leaves = block->successors[0]->loop_depth < block->successors[1]->loop_depth;
    return block->successors[first_leaves ? turn : 1 - turn];
}

static void sort_blocks(IrProgram *program, Arena *scratch, Function *function) {
    BlockVector *blocks = &function->blocks;
    uint32_t seen = program_new_mark(program);
    Block **postorder = ARENA_ARRAY(scratch, Block *, blocks->count);
    Visit *stack = ARENA_ARRAY(scratch, Visit, blocks->count);
    uint32_t count = 0;
    uint32_t depth = 1;
    stack[0].block = blocks->items[0];
    stack[0].block->mark = seen;
    while (depth) {
        Visit *visit = &stack[depth - 1];
        if (visit->edges_followed == visit->block->successor_count) {
            postorder[count++] = stack[--depth].block;
            continue;
        }
        Block *successor = successor_to_follow(visit->block, visit->edges_followed++);
        if (successor->mark != seen) {
            successor->mark = seen;
            stack[depth++] = (Visit){successor, 0};
        }
    }
    FOR_EACH (block, blocks)
        while ((*block)->mark != seen && (*block)->successor_count)
            block_remove_successor(*block, 0);
    blocks->count = count;
    for (uint32_t i = 0; i < count; i++) {
        blocks->items[i] = postorder[count - 1 - i];
        blocks->items[i]->index = i;
    }
}

Block *block_common_dominator(Block *a, Block *b) {
    while (a != b) {
        if (a->index > b->index)
            a = a->dominator;
        else
            b = b->dominator;
    }
    return a;
}

// The common dominator of the predecessors so far. No block is passed twice, however many predecessors there
// are.
static Block *dominator_of_predecessors(IrProgram *program, const Block *block) {
    uint32_t passed = program_new_mark(program);
    Block *dominator = NULL;
    FOR_EACH (predecessor, &block->predecessors) {
        if (!(*predecessor)->dominator)
            continue;
        dominator = dominator ? dominator : *predecessor;
        for (Block *above = *predecessor; above != dominator && above->mark != passed;) {
            Block **deeper = above->index > dominator->index ? &above : &dominator;
            (*deeper)->mark = passed;
            *deeper = (*deeper)->dominator;
        }
    }
    return dominator;
}

// The iteration of Cooper, Harvey and Kennedy.
static void find_dominators(IrProgram *program, Function *function) {
    BlockVector *blocks = &function->blocks;
    FOR_EACH (block, blocks)
        (*block)->dominator = NULL;
    blocks->items[0]->dominator = blocks->items[0];
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 1; i < blocks->count; i++) {
            Block *block = blocks->items[i];
            Block *dominator = dominator_of_predecessors(program, block);
            changed |= dominator != block->dominator;
            block->dominator = dominator;
        }
    }
}

static void number_tree(Arena *scratch, Function *function) {
    BlockVector *blocks = &function->blocks;
    FOR_EACH (block, blocks)
        (*block)->tree_size = 1;
    for (uint32_t i = blocks->count - 1; i; i--)
        blocks->items[i]->dominator->tree_size += blocks->items[i]->tree_size;
    uint32_t *next_child = ARENA_ARRAY(scratch, uint32_t, blocks->count);
    for (uint32_t i = 0; i < blocks->count; i++) {
        Block *block = blocks->items[i];
        block->tree_index = next_child[block->dominator->index];
        next_child[block->dominator->index] += block->tree_size;
        next_child[i] = block->tree_index + 1;
    }
}

// Every block on a cycle ends up in some loop, even when the cycle has several entries.
static void mark_loop(IrProgram *program, Arena *scratch, Block *header, BlockVector *pending) {
    uint32_t seen = program_new_mark(program);
    header->mark = seen;
    header->outer_loop = header->loop;
    header->loop = header;
    header->loop_depth++;
    while (pending->count) {
        Block *block = VECTOR_POP(pending);
        if (block->mark == seen || block->index < header->index)
            continue;
        block->mark = seen;
        block->loop = header;
        block->loop_depth = header->loop_depth;
        FOR_EACH (predecessor, &block->predecessors)
            VECTOR_PUSH(scratch, pending, *predecessor);
    }
}

static void find_loops(IrProgram *program, Arena *scratch, Function *function) {
    FOR_EACH (block, &function->blocks) {
        (*block)->loop = (*block)->outer_loop = NULL;
        (*block)->loop_depth = 0;
    }
    function->irreducible = false;
    BlockVector pending = {0};
    FOR_EACH (header, &function->blocks) {
        FOR_EACH (predecessor, &(*header)->predecessors) {
            if ((*predecessor)->index >= (*header)->index) {
                VECTOR_PUSH(scratch, &pending, *predecessor);
                function->irreducible |= !block_dominates(*header, *predecessor);
            }
        }
        if (pending.count)
            mark_loop(program, scratch, *header, &pending);
    }
}

bool block_in_loop(const Block *block, const Block *header) {
    const Block *loop = block->loop;
    while (loop && loop->index > header->index)
        loop = loop->outer_loop;
    return loop == header;
}

void function_order(IrProgram *program, Function *function) {
    Arena *scratch = program_scratch(program);
    sort_blocks(program, scratch, function);
    find_dominators(program, function);
    number_tree(scratch, function);
    find_loops(program, scratch, function);
    arena_destroy(scratch);
}

Block *loop_entrance(const Block *header) {
    FOR_EACH (predecessor, &header->predecessors)
        if ((*predecessor)->index < header->index && *predecessor != header->dominator)
            return NULL;
    return header->dominator;
}
