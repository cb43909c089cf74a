// From the optimiser's functions to bytecode: the order of blocks, and the jumps between them.
#include "opt/tag_switch.h"
#include "vm/compiler.h"
#include "vm/prepare.h"

// A jump to a block of up to so many instructions that ends in a branch or return is replaced by a copy.
enum { LONGEST_COPIED_BLOCK = 6 };

static bool needs_moves(const Compiler *compiler, const Block *block) {
    const Block *successor = block->successors[0];
    if (successor->first->opcode != IR_PHI)
        return false;
    uint32_t position = block_predecessor_index(successor, block);
    for (const Instruction *phi = successor->first; phi->opcode == IR_PHI; phi = phi->next) {
        const Instruction *value = OPERAND(phi, position);
        if (value->opcode == IR_CONSTANT || register_of(compiler, value) != register_of(compiler, phi))
            return true;
    }
    return false;
}

static void move_into_phis(Compiler *compiler, const Block *block) {
    const Block *successor = block->successors[0];
    uint32_t position = block_predecessor_index(successor, block);
    VECTOR(Move) moves = {0};
    for (const Instruction *phi = successor->first; phi->opcode == IR_PHI; phi = phi->next)
        VECTOR_PUSH(compiler->scratch, &moves, (Move){register_of(compiler, phi), OPERAND(phi, position)});
    assemble_moves(compiler, moves.items, moves.count);
}

// A block that needs no code of its own has for its note the block to go to instead.
static Block *destination(Block *block) {
    while (block->note)
        block = block->note;
    return block;
}

// `if i < limit then i := i + 1 and go round again`: the block that does the adding, or NULL.
static Block *stepping_block(const Compiler *compiler, const Block *block) {
    const Instruction *test = block->last->previous;
    if (block->last->opcode != IR_BRANCH || !test || test->opcode != IR_LESS || !is_fused_test(test))
        return NULL;
    Block *step = block->successors[0];
    const Instruction *sum = step->first;
    bool adds_one = sum->opcode == IR_ADD && OPERAND(sum, 0) == OPERAND(test, 0) &&
                    ir_is_constant(OPERAND(sum, 1), value_from_integer(1)) &&
                    register_of(compiler, sum) == register_of(compiler, OPERAND(sum, 0));
    return adds_one && step->predecessors.count == 1 && sum->next->opcode == IR_JUMP &&
                   !needs_moves(compiler, step)
               ? step
               : NULL;
}

static void find_blocks_without_code(const Compiler *compiler, const Function *function) {
    FOR_EACH (block, &function->blocks)
        (*block)->note = NULL;
    FOR_EACH (each, &function->blocks) {
        Block *block = *each;
        bool is_empty =
            block->index && block_first_after_phis(block)->opcode == IR_JUMP && !needs_moves(compiler, block);
        Block *skipped = is_empty ? block : stepping_block(compiler, block);
        if (skipped && destination(skipped->successors[0]) != skipped)
            skipped->note = skipped->successors[0];
    }
}

static bool is_worth_copying(const Block *block) {
    if (block->last->opcode != IR_BRANCH && block->last->opcode != IR_RETURN)
        return false;
    uint32_t length = 0;
    for (const Instruction *instruction = block->last;
         instruction && instruction->opcode != IR_PHI && length <= LONGEST_COPIED_BLOCK;
         instruction = instruction->previous)
        length++;
    return length <= LONGEST_COPIED_BLOCK;
}

static void compile_block(Compiler *compiler, Block *block, const Block *next);

static void go_to(Compiler *compiler, Block *target, const Block *next, bool may_copy) {
    if (target == next)
        return;
    if (may_copy && is_worth_copying(target)) {
        compile_block(compiler, target, next);
    } else {
        EMIT(compiler, OP_JUMP);
        assemble_jump(compiler, target);
    }
}

static bool compile_switch(Compiler *compiler, const Block *block) {
    TagSwitch chain = tag_switch_at(compiler->scratch, block);
    if (!chain.subject)
        return false;
    uint32_t count = chain.highest - chain.lowest + 1;
    Block *otherwise = destination(chain.last->successors[1]);
    Block **table = ARENA_ARRAY(compiler->scratch, Block *, count);
    FOR_EACH (each, &chain.cases)
        table[each->number - chain.lowest] = destination(each->test->successors[0]);
    EMIT(compiler, OP_SWITCH_TAG, register_of(compiler, chain.subject), chain.lowest);
    assemble_jump(compiler, otherwise);
    assemble_word(compiler, count);
    for (uint32_t i = 0; i < count; i++)
        assemble_jump(compiler, table[i] ? table[i] : otherwise);
    return true;
}

static void compile_branch(Compiler *compiler, const Block *block, const Block *next) {
    if (compile_switch(compiler, block))
        return;
    Block *targets[] = {destination(block->successors[0]), destination(block->successors[1])};
    const Instruction *test = OPERAND(block->last, 0);
    // When neither follows, the conditional jump is for the one that stays in the loop.
    bool outcome =
        targets[1] == next || (targets[0] != next && targets[0]->loop_depth >= targets[1]->loop_depth);
    if (stepping_block(compiler, block) && block->successors[0]->note) {
        const Instruction *limit = OPERAND(test, 1);
        if (limit->opcode == IR_CONSTANT)
            EMIT(compiler, OP_STEP_CONSTANT, register_of(compiler, OPERAND(test, 0)), (Word)limit->immediate);
        else
            EMIT(compiler, OP_STEP, register_of(compiler, OPERAND(test, 0)), register_of(compiler, limit));
        outcome = true;
    } else {
        select_condition(compiler, test, outcome);
    }
    assemble_jump(compiler, targets[!outcome]);
    go_to(compiler, targets[outcome], next, false);
}

// The callee takes over the window. A code pointer goes after the arguments.
static void compile_tail_call(Compiler *compiler, const Instruction *call) {
    Move *moves = ARENA_ARRAY(compiler->scratch, Move, call->operands.count);
    for (uint32_t i = 0; i < call->operands.count; i++)
        moves[i] = (Move){i, OPERAND(call, i)};
    assemble_moves(compiler, moves, call->operands.count);
    if (call->callee) {
        EMIT(compiler, OP_JUMP);
        assemble_jump(compiler, call->callee);
    } else {
        EMIT(compiler, OP_JUMP_INDIRECT, ir_argument_count(call));
    }
}

static void compile_block(Compiler *compiler, Block *block, const Block *next) {
    for (Instruction *instruction = block_first_after_phis(block); instruction != block->last;)
        instruction = select_instruction(compiler, instruction);
    switch (block->last->opcode) {
    case IR_JUMP:
        move_into_phis(compiler, block);
        go_to(compiler, destination(block->successors[0]), next, true);
        break;
    case IR_BRANCH: compile_branch(compiler, block, next); break;
    case IR_TAIL_CALL: compile_tail_call(compiler, block->last); break;
    default: select_instruction(compiler, block->last); break;
    }
}

static void choose_registers(Compiler *compiler, Arena *scratch, Function *function) {
    Liveness liveness = liveness_of(scratch, function);
    compiler->roots = liveness_roots(scratch, &liveness, function);
    compiler->registers = allocate_registers(scratch, &liveness, function);
    function_count_uses(function);
    uint32_t spare = compiler->registers.count;
    FOR_EACH (block, &function->blocks)
        if ((*block)->last->opcode == IR_TAIL_CALL && (*block)->last->operands.count > spare)
            spare = (*block)->last->operands.count;
    compiler->spare_register = spare;
    compiler->transfers = ARENA_ARRAY(scratch, Transfer, spare + 1);
    if (compiler->bytecode->largest_window <= spare)
        compiler->bytecode->largest_window = spare + 1;
}

static void compile_function(Compiler *compiler, Function *function) {
    Arena *scratch = program_scratch(compiler->program);
    prepare_function(compiler->program, function);
    choose_registers(compiler, scratch, function);
    find_blocks_without_code(compiler, function);
    BlockVector blocks = {0};
    FOR_EACH (block, &function->blocks)
        if (!(*block)->note)
            VECTOR_PUSH(scratch, &blocks, *block);
    assemble_label(compiler, function);
    for (uint32_t i = 0; i < blocks.count; i++) {
        assemble_label(compiler, blocks.items[i]);
        compile_block(compiler, blocks.items[i], i + 1 < blocks.count ? blocks.items[i + 1] : NULL);
    }
    while (compiler->failures.count) {
        const Instruction *check = VECTOR_POP(&compiler->failures);
        if (!map_find(&compiler->positions, map_key(check))) {
            assemble_label(compiler, check);
            select_failure(compiler, check);
        }
    }
    arena_destroy(scratch);
}

Bytecode *bytecode_compile(Context *context, Arena *arena, IrProgram *program) {
    Bytecode *bytecode = ARENA_NEW(arena, Bytecode);
    uint32_t *code_origins = ARENA_ARRAY(arena, uint32_t, program->functions.count);
    *bytecode = (Bytecode){.origins = program->origins.items,
                           .names = program->names,
                           .name_count = program->name_count,
                           .code_origins = code_origins,
                           .global_count = program->globals.count};
    VECTOR_PUSH(arena, &bytecode->sites, (Site){0});
    Compiler compiler = {
        .program = program, .arena = arena, .scratch = arena_create(&context->memory), .bytecode = bytecode};
    FOR_EACH (each, &program->functions) {
        Function *function = *each;
        VECTOR_PUSH(arena, &bytecode->routines,
                    (Routine){function->blocks.count ? function->name : NULL, bytecode->code.count});
        code_origins[function->index] = function->origin;
        if (function->blocks.count)
            compile_function(&compiler, function);
    }
    assemble_finish(&compiler);
    arena_destroy(compiler.scratch);
    return bytecode;
}
