// Puts the bodies of direct functions in place of their calls: small ones, and those that are called once.
#include "opt/calls.h"
#include "opt/order.h"
#include "opt/passes.h"

// In instructions. C compilers and our own passes slow down on very large functions.
enum { SMALL = 16, SMALL_IN_LOOP = 90, LARGEST_CALLER = 2000 };

typedef struct Inliner {
    IrProgram *program;
    Arena *scratch;
    Instruction *call;
    Map origins;
    Block *after; // where the callee's returns go; NULL for a tail call
    Instruction *result;
} Inliner;

// The origin, as reached through the call.
static uint32_t origin_within_call(Inliner *inliner, uint32_t origin) {
    IrProgram *program = inliner->program;
    if (!origin || !inliner->after)
        return inliner->after ? inliner->call->origin : origin;
    const MapEntry *known = map_find(&inliner->origins, origin);
    if (known)
        return (uint32_t)known->number;
    context_guard_depth(program->context, NO_SPAN);
    Origin within = program->origins.items[origin];
    within.caller = origin_within_call(inliner, within.caller);
    VECTOR_PUSH(program->arena, &program->origins, within);
    return (uint32_t)(map_entry(inliner->scratch, &inliner->origins, origin)->number =
                          program->origins.count - 1);
}

// The note of each of the callee's blocks and values is its copy.
static void copy_body(Inliner *inliner, const Function *callee, Function *caller) {
    IrProgram *program = inliner->program;
    for (uint32_t i = 0; i < callee->parameters.count; i++)
        callee->parameters.items[i]->note = OPERAND(inliner->call, i);
    FOR_EACH (block, &callee->blocks) {
        Block *copy = (*block)->note = block_new(program, caller);
        FOR_EACH_INSTRUCTION (original, *block) {
            Instruction *instruction = original->note = ir_append(copy, ir_copy(program, original));
            if (ir_has(original, FAULTS))
                instruction->origin = origin_within_call(inliner, original->origin);
        }
    }
    FOR_EACH (block, &callee->blocks) {
        Block *copy = (*block)->note;
        FOR_EACH (predecessor, &(*block)->predecessors)
            VECTOR_PUSH(program->arena, &copy->predecessors, (*predecessor)->note);
        for (; copy->successor_count < (*block)->successor_count; copy->successor_count++)
            copy->successors[copy->successor_count] = (*block)->successors[copy->successor_count]->note;
        FOR_EACH_INSTRUCTION (instruction, copy) {
            ir_resolve_operands(instruction);
            FOR_EACH (operand, &instruction->operands)
                if ((*operand)->opcode != IR_CONSTANT)
                    *operand = (*operand)->note;
        }
    }
}

static void return_by_jump(Inliner *inliner, Block *block) {
    Instruction *end = block->last;
    Instruction *value = end;
    if (end->opcode == IR_RETURN) {
        value = OPERAND(end, 0);
        ir_remove(end);
    } else if (end->opcode == IR_TAIL_CALL) {
        end->opcode = IR_CALL;
        end->kinds = inliner->call->kinds;
        end->origin = inliner->call->origin;
    } else {
        return;
    }
    block_end_with_jump(inliner->program, block, inliner->after);
    VECTOR_PUSH(inliner->program->arena, &inliner->result->operands, value);
}

static void inline_call(IrProgram *program, Arena *scratch, Instruction *call) {
    Inliner inliner = {.program = program, .scratch = scratch, .call = call};
    Block *before = call->block;
    const Function *callee = call->callee;
    if (call->opcode == IR_CALL) {
        inliner.after = block_split(program, call->next);
        inliner.result = call->replacement = ir_prepend(inliner.after, IR_LEAF(program, IR_PHI, 0));
        inliner.result->kinds = call->kinds;
    }
    ir_remove(call);
    copy_body(&inliner, callee, before->function);
    block_end_with_jump(program, before, callee->blocks.items[0]->note);
    if (inliner.after)
        FOR_EACH (block, &callee->blocks)
            return_by_jump(&inliner, (*block)->note);
}

static uint32_t size_of(const Function *function) {
    uint32_t size = 0;
    FOR_EACH_IN_FUNCTION (instruction, function)
        size += instruction->opcode != IR_PHI && instruction->opcode != IR_JUMP;
    return size;
}

static bool is_worth_inlining(const CallGraph *graph, const uint32_t *sizes, const Instruction *call) {
    const Function *callee = call->callee;
    const Function *caller = call->block->function;
    if (!callee || !callee->direct || graph->recursive[callee->index])
        return false;
    uint32_t size = sizes[callee->index];
    if (size <= SMALL)
        return true;
    bool only_call = graph->calls_of[callee->index].count == 1 && !callee->indirect;
    bool repeated = call->block->loop || graph->recursive[caller->index];
    return sizes[caller->index] + size <= LARGEST_CALLER &&
           (only_call || (repeated && size <= SMALL_IN_LOOP));
}

void inline_calls(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    CallGraph graph = call_graph(program, scratch);
    uint32_t *sizes = ARENA_ARRAY(scratch, uint32_t, program->functions.count);
    FOR_EACH (each, &graph.callees_first) {
        Function *function = *each;
        InstructionVector chosen = {0};
        sizes[function->index] = size_of(function);
        FOR_EACH_IN_FUNCTION (call, function) {
            if (ir_is_call(call) && is_worth_inlining(&graph, sizes, call)) {
                sizes[function->index] += sizes[call->callee->index];
                VECTOR_PUSH(scratch, &chosen, call);
            }
        }
        // The last first, so that splitting a block moves each instruction once.
        while (chosen.count)
            inline_call(program, scratch, VECTOR_POP(&chosen));
        simplify_function(program, function);
        sizes[function->index] = size_of(function);
    }
    arena_destroy(scratch);
}
