// Rewrites a function's instructions in one walk down its dominator tree: folds them, reuses equal ones, and
// drops the checks and branches that what came before has decided.
#include "base/hash.h"
#include "opt/fold.h"
#include "opt/memory.h"
#include "opt/order.h"
#include "opt/passes.h"

enum { MOST_ROUNDS = 12 };

typedef enum Truth { TRUTH_UNKNOWN, TRUTH_ZERO, TRUTH_NOT_ZERO } Truth;

// What holds of a value in the blocks that `block` dominates. A value's note is its latest fact.
typedef struct Fact {
    const Block *block;
    Kinds kinds;
    Truth truth;
    uint32_t least_size;      // of a frame
    bool is_natural;          // of an integer: it is not negative
    const Instruction *below; // and what it is less than, if anything
    struct Fact *earlier;
} Fact;

typedef struct Simplifier {
    IrProgram *program;
    Arena *scratch;
    Block *block;
    Map latest_by_hash;
    KnownMemory memory;
} Simplifier;

static Fact known(const Simplifier *simplifier, Instruction *value) {
    if (value->opcode == IR_CONSTANT)
        return (Fact){.kinds = value->kinds, .truth = value->immediate ? TRUTH_NOT_ZERO : TRUTH_ZERO};
    Fact *fact = value->note;
    while (fact && !block_dominates(fact->block, simplifier->block))
        fact = fact->earlier;
    value->note = fact;
    return fact ? *fact : (Fact){.kinds = value->kinds};
}

// A copy of what is known, for the caller to add to.
static Fact *new_fact(Simplifier *simplifier, Instruction *value) {
    Fact *fact = ARENA_NEW(simplifier->scratch, Fact);
    *fact = known(simplifier, value);
    fact->block = simplifier->block;
    fact->earlier = value->note;
    if (value->opcode != IR_CONSTANT)
        value->note = fact;
    return fact;
}

static void learn(Simplifier *simplifier, Instruction *value, Kinds kinds, Truth truth) {
    Fact *fact = new_fact(simplifier, value);
    fact->kinds &= kinds;
    fact->truth = truth ? truth : fact->truth;
}

// That `lower` + `gap` is at most `upper`, where the gap is 0 or 1.
static void learn_order(Simplifier *simplifier, Instruction *lower, Instruction *upper, int64_t gap) {
    int64_t least = ir_is_integer(lower) ? value_integer((Value)lower->immediate) + gap : -1;
    if (least >= 0 && least <= UINT32_MAX && upper->opcode == IR_SIZE) {
        Fact *frame = new_fact(simplifier, OPERAND(upper, 0));
        frame->least_size = frame->least_size > least ? frame->least_size : (uint32_t)least;
    } else if (least >= 0) {
        new_fact(simplifier, upper)->is_natural = true;
    } else if (gap && (upper->opcode == IR_SIZE || ir_is_integer(upper))) {
        new_fact(simplifier, lower)->below = upper;
    }
}

static void learn_condition(Simplifier *simplifier, Instruction *condition, bool holds) {
    learn(simplifier, condition, KINDS_ALL, holds ? TRUTH_NOT_ZERO : TRUTH_ZERO);
    if (condition->opcode == IR_IS)
        learn(simplifier, OPERAND(condition, 0), holds ? condition->immediate : ~condition->immediate,
              TRUTH_UNKNOWN);
    else if (condition->opcode == IR_HAS_TAG && holds)
        learn(simplifier, OPERAND(condition, 0), KINDS(condition->object), TRUTH_UNKNOWN);
    else if (condition->opcode == IR_EQUAL && ir_is_constant(OPERAND(condition, 1), 0) && !holds)
        learn(simplifier, OPERAND(condition, 0), KINDS_ALL, TRUTH_NOT_ZERO);
    else if (condition->opcode == IR_EQUAL && holds && OPERAND(condition, 0)->opcode == IR_SIZE)
        learn_order(simplifier, OPERAND(condition, 1), OPERAND(condition, 0), 0);
    else if (condition->opcode == IR_LESS || condition->opcode == IR_LESS_EQUAL)
        learn_order(simplifier, OPERAND(condition, !holds), OPERAND(condition, holds),
                    (condition->opcode == IR_LESS) == holds);
}

static bool same_computation(const Instruction *a, const Instruction *b) {
    return a->opcode == b->opcode && a->immediate == b->immediate && a->object == b->object &&
           a->tag == b->tag && a->operands.count == b->operands.count &&
           !memcmp(a->operands.items, b->operands.items, a->operands.count * sizeof(Instruction *));
}

// In this order of blocks, an instruction that fails to dominate one block dominates no later one.
static Instruction *find_equal(Simplifier *simplifier, Instruction *instruction) {
    uint64_t hash =
        hash_mix(map_pair(instruction->tag, instruction->opcode), (uint64_t)instruction->immediate);
    FOR_EACH (operand, &instruction->operands)
        hash = hash_mix(hash, map_key(*operand));
    MapEntry *entry = map_entry(simplifier->scratch, &simplifier->latest_by_hash, hash);
    Instruction *earlier = entry->pointer;
    if (earlier && earlier->block && block_dominates(earlier->block, simplifier->block) &&
        same_computation(earlier, instruction))
        return earlier;
    return entry->pointer = instruction;
}

static bool index_is_in_range(const Simplifier *simplifier, Instruction *check) {
    Instruction *frame = OPERAND(check, 0);
    Instruction *index = OPERAND(check, 1);
    if (frame->opcode == IR_NEW)
        check->immediate = frame->immediate;
    Value size =
        value_from_integer(check->immediate >= 0 ? check->immediate : known(simplifier, frame).least_size);
    if (ir_is_integer(index))
        return (Value)index->immediate < size;
    Fact fact = known(simplifier, index);
    if (!fact.is_natural || !fact.below)
        return false;
    return fact.below->opcode == IR_SIZE ? OPERAND(fact.below, 0) == frame
                                         : (Value)fact.below->immediate <= size;
}

// Like fold, by what is known here; NULL for a check that is not needed.
static Instruction *decide(Simplifier *simplifier, Instruction *instruction) {
    if (!instruction->operands.count)
        return instruction;
    Instruction *subject = OPERAND(instruction, 0);
    Fact fact = known(simplifier, subject);
    switch (instruction->opcode) {
    case IR_IS:
        if (fact.kinds & instruction->immediate && fact.kinds & ~instruction->immediate)
            return instruction;
        return ir_integer(simplifier->program, (fact.kinds & instruction->immediate) != 0);
    case IR_HAS_TAG:
        return fact.kinds & KINDS(instruction->object) ? instruction : ir_integer(simplifier->program, 0);
    case IR_CHECK:
        if (!(fact.kinds & ~instruction->immediate))
            return NULL;
        learn(simplifier, subject, (Kinds)instruction->immediate, TRUTH_UNKNOWN);
        return instruction;
    case IR_GUARD:
        if (fact.truth == TRUTH_NOT_ZERO)
            return NULL;
        learn_condition(simplifier, subject, true);
        return instruction;
    case IR_CHECK_INDEX: return index_is_in_range(simplifier, instruction) ? NULL : instruction;
    case IR_BRANCH:
        if (fact.truth) {
            block_remove_successor(instruction->block, fact.truth == TRUTH_NOT_ZERO);
            ir_become(simplifier->program, instruction, IR_JUMP, NULL, NULL);
        }
        return instruction;
    default: return instruction;
    }
}

static Instruction *rewrite(Simplifier *simplifier, Instruction *instruction) {
    IrProgram *program = simplifier->program;
    Instruction *outcome;
    Opcode before;
    do {
        before = instruction->opcode;
        outcome = fold(program, instruction);
    } while (outcome == instruction && instruction->opcode != before);
    if (outcome == instruction)
        outcome = decide(simplifier, instruction);
    if (outcome == instruction)
        outcome = memory_step(program, &simplifier->memory, instruction);
    if (outcome == instruction &&
        (ir_has(instruction, REPEATABLE) || memory_reads_fixed_field(program, instruction)))
        outcome = find_equal(simplifier, instruction);
    return outcome;
}

// True if the phi was trivial, and is gone.
static bool simplify_phi(Instruction *phi) {
    Instruction *only = NULL;
    Kinds kinds = 0;
    bool trivial = true;
    ir_resolve_operands(phi);
    FOR_EACH (operand, &phi->operands) {
        if (*operand == phi)
            continue;
        trivial &= !only || only == *operand;
        only = *operand;
        kinds |= only->kinds;
    }
    phi->kinds &= kinds;
    if (trivial && only)
        ir_replace(phi, only);
    return trivial && only;
}

// The blocks that lead forward to this one have been simplified, and may no longer do so. Heeding that now
// lets a chain of branches, each decided by the one before, go in one walk. False if the block is never
// reached.
static bool settle_entry(Block *block) {
    if (block->index && !block->predecessors.count) {
        block->note = NULL;
        // A capture's edges are for remove_dead_instructions to take.
        while (block->successor_count && block->last->opcode != IR_CAPTURE)
            block_remove_successor(block, 0);
        return false;
    }
    if (block->loop == block || block->function->irreducible)
        return true;
    FOR_EACH_INSTRUCTION (phi, block) {
        if (phi->opcode != IR_PHI)
            break;
        simplify_phi(phi);
    }
    return true;
}

static void simplify_block(Simplifier *simplifier, Block *block) {
    simplifier->block = block;
    simplifier->memory.count = 0;
    simplifier->memory.handler = NULL;
    if (block->predecessors.count == 1 && block->predecessors.items[0] == block->dominator) {
        const Block *before = block->dominator;
        if (before->note)
            simplifier->memory = *(KnownMemory *)before->note;
        if (before->last->opcode == IR_BRANCH)
            learn_condition(simplifier, OPERAND(before->last, 0), before->successors[0] == block);
    }
    simplifier->memory.private_mark = program_new_mark(simplifier->program);
    FOR_EACH_INSTRUCTION (instruction, block) {
        if (instruction->opcode == IR_PHI)
            continue;
        ir_resolve_operands(instruction);
        Instruction *outcome = rewrite(simplifier, instruction);
        if (outcome != instruction)
            ir_replace(instruction, outcome);
    }
    bool passes_on = (simplifier->memory.count || simplifier->memory.handler) && block->successor_count == 2;
    block->note =
        passes_on ? arena_copy(simplifier->scratch, &simplifier->memory, sizeof(KnownMemory)) : NULL;
}

// An outer loop's phi may wait for an inner one's, so the sweeps go each way in turn.
static void simplify_phis(Function *function) {
    const BlockVector *blocks = &function->blocks;
    for (bool again = true, backwards = false; again; backwards = !backwards) {
        again = false;
        for (uint32_t i = 0; i < blocks->count; i++) {
            FOR_EACH_INSTRUCTION (phi, blocks->items[backwards ? blocks->count - 1 - i : i]) {
                if (phi->opcode != IR_PHI)
                    break;
                again |= simplify_phi(phi);
            }
        }
    }
}

void simplify_instructions(IrProgram *program, Function *function) {
    simplify_phis(function);
    Simplifier simplifier = {.program = program, .scratch = program_scratch(program)};
    Block **preorder = ARENA_ARRAY(simplifier.scratch, Block *, function->blocks.count);
    FOR_EACH (block, &function->blocks)
        preorder[(*block)->tree_index] = *block;
    FOR_EACH (parameter, &function->parameters)
        (*parameter)->note = NULL;
    FOR_EACH_IN_FUNCTION (instruction, function)
        instruction->note = NULL;
    for (uint32_t i = 0; i < function->blocks.count; i++)
        if (settle_entry(preorder[i]))
            simplify_block(&simplifier, preorder[i]);
    arena_destroy(simplifier.scratch);
}

void simplify_function(IrProgram *program, Function *function) {
    if (!function->changed || !function->blocks.count)
        return;
    function_order(program, function);
    for (uint32_t round = 0; function->changed && round < MOST_ROUNDS; round++) {
        function->changed = false;
        simplify_instructions(program, function);
        remove_dead_instructions(program, function);
        if (function->changed)
            function_order(program, function);
        bool changed = function->changed;
        function->changed = false;
        simplify_branches(program, function);
        if (function->changed)
            function_order(program, function);
        function->changed |= changed;
    }
    if (function->changed)
        FOR_EACH_IN_FUNCTION (instruction, function)
            ir_resolve_operands(instruction);
}

void simplify_program(IrProgram *program) {
    FOR_EACH (function, &program->functions)
        simplify_function(program, *function);
}
