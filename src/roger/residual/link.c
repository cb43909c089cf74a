// Looks at the whole residual program, to settle how routines end and what they are passed.
//
// A routine throws or fails by returning null, with the rest in globals, so every routine calls and returns
// on a stack. A caller tests for null only if the callee may do either. Two cases need no test, and so keep
// tail calls what they are: a throw that no handler can see ends the program on the spot, and a failure that
// every caller would turn into the same exception or fault is turned into it by the callee.
#include "roger/residual.h"

typedef struct Linker {
    Residual *code;
    BlockVector pending;
    RoutineVector entries; // that have been reached
} Linker;

// Which failures are reported.

static bool leaves_routine(const Block *block) {
    return block->call->failed == block->routine->fails && block->call->thrown == block->routine->passes_on;
}

static void let_report_failure(Residual *code, Routine *routine) {
    if (routine->reports_failure)
        return;
    context_guard_depth(code->context, routine->span);
    routine->reports_failure = true;
    FOR_EACH (block, &routine->calls)
        if (leaves_routine(*block))
            let_report_failure(code, (*block)->call->callee);
    if (routine == code->unknown)
        FOR_EACH (each, &code->routines)
            if ((*each)->is_entry)
                let_report_failure(code, *each);
}

static void find_reported_failures(Residual *code) {
    let_report_failure(code, code->main);
    FOR_EACH (routine, &code->routines) {
        if (!code->fallback)
            let_report_failure(code, *routine);
        FOR_EACH (block, &(*routine)->calls)
            if (!(*block)->call->falls_back && !leaves_routine(*block))
                let_report_failure(code, (*block)->call->callee);
    }
}

// What is reached.

static void reach(Linker *linker, Block *block) {
    if (block->is_reached)
        return;
    block->is_reached = true;
    VECTOR_PUSH(linker->code->arena, &linker->pending, block);
}

static void let_end(Linker *linker, Routine *routine, bool throws, bool fails);

static void follow_call(Linker *linker, const Block *block) {
    const Call *call = block->call;
    if (routine_returns_thrown(call->callee))
        reach(linker, call->thrown);
    if (routine_returns_failure(call->callee))
        reach(linker, call->failed);
    else if (call->callee->may_fail && leaves_routine(block))
        let_end(linker, block->routine, false, true);
}

static void tell_callers(Linker *linker, const Routine *routine) {
    context_guard_depth(linker->code->context, routine->span);
    FOR_EACH (block, &routine->called_from)
        follow_call(linker, *block);
}

static void let_end(Linker *linker, Routine *routine, bool throws, bool fails) {
    if ((routine->may_throw || !throws) && (routine->may_fail || !fails))
        return;
    routine->may_throw |= throws;
    routine->may_fail |= fails;
    tell_callers(linker, routine);
    if (routine->is_entry)
        let_end(linker, linker->code->unknown, throws, fails);
}

static void put_under_handler(Linker *linker, Routine *routine) {
    if (routine->is_under_handler)
        return;
    routine->is_under_handler = true;
    tell_callers(linker, routine);
    FOR_EACH (block, &routine->calls)
        if ((*block)->is_reached && (*block)->call->thrown)
            put_under_handler(linker, (*block)->call->callee);
    if (routine == linker->code->unknown)
        FOR_EACH (entry, &linker->entries)
            put_under_handler(linker, *entry);
}

static void use_routine(Linker *linker, Routine *user, Routine *routine) {
    Residual *code = linker->code;
    if (routine->is_entry && !routine->start->is_reached)
        VECTOR_PUSH(code->arena, &linker->entries, routine);
    if (routine->is_entry && code->unknown->is_under_handler)
        put_under_handler(linker, routine);
    VECTOR_PUSH(code->arena, &routine->users, user);
    reach(linker, routine->start);
}

static void visit_call(Linker *linker, Block *block) {
    const Call *call = block->call;
    reach(linker, block->next);
    if (call->callee != linker->code->unknown)
        use_routine(linker, block->routine, call->callee);
    if (!call->thrown)
        return;
    VECTOR_PUSH(linker->code->arena, &call->callee->called_from, block);
    if (block->routine->is_under_handler || call->thrown != block->routine->passes_on)
        put_under_handler(linker, call->callee);
    follow_call(linker, block);
}

static void visit(Linker *linker, Block *block) {
    Residual *code = linker->code;
    Routine *routine = block->routine;
    VECTOR_PUSH(code->arena, &routine->reached, block);
    FOR_EACH (instruction, &block->instructions)
        if ((*instruction)->operation == ROGER_ASSIGN &&
            (*instruction)->operands[0]->operation == ROGER_CLOSURE_OF)
            use_routine(linker, routine, code->routines.items[(*instruction)->operands[0]->immediate]);
    switch (block->ending) {
    case ENDING_BRANCH:
        reach(linker, block->otherwise);
        reach(linker, block->next);
        break;
    case ENDING_JUMP: reach(linker, block->next); break;
    case ENDING_CALL: visit_call(linker, block); break;
    case ENDING_THROW:
    case ENDING_PASS_ON: let_end(linker, routine, true, false); break;
    case ENDING_FAIL:
        let_end(linker, routine, !routine->reports_failure && code->fallback->operation == ROGER_TAG, true);
        break;
    default: break;
    }
}

// Free variables.

static void need_variable(Residual *code, Routine *routine, uint32_t number) {
    Variable *variable = &code->variables.items[number];
    if (variable->owner == routine || map_find(&routine->is_free, number))
        return;
    if (variable->is_set_once) {
        variable->is_global = true;
        return;
    }
    context_guard_depth(code->context, routine->span);
    map_entry(code->arena, &routine->is_free, number);
    VECTOR_PUSH(code->arena, &routine->free, number);
    FOR_EACH (user, &routine->users)
        need_variable(code, *user, number);
}

static void find_variables(Residual *code, Routine *routine, Node node) {
    if (node->operation == ROGER_REGISTER)
        need_variable(code, routine, (uint32_t)node->immediate);
    for (uint32_t i = 0; i < node->count; i++)
        find_variables(code, routine, node->operands[i]);
}

static void skip_empty_handlers(Residual *code) {
    FOR_EACH (routine, &code->routines) {
        FOR_EACH (block, &(*routine)->calls) {
            Block **thrown = &(*block)->call->thrown;
            while (*thrown && (*thrown)->ending == ENDING_JUMP && !(*thrown)->instructions.count &&
                   !(*thrown)->next->is_loop)
                *thrown = (*thrown)->next;
        }
    }
}

void residual_link(Residual *code) {
    Linker linker = {.code = code};
    skip_empty_handlers(code);
    find_reported_failures(code);
    if (code->uncaught)
        reach(&linker, code->uncaught->start);
    reach(&linker, code->main->start);
    while (linker.pending.count)
        visit(&linker, VECTOR_POP(&linker.pending));
    FOR_EACH (routine, &code->routines) {
        FOR_EACH (block, &(*routine)->reached) {
            FOR_EACH (instruction, &(*block)->instructions)
                find_variables(code, *routine, *instruction);
            FOR_EACH (operand, &(*block)->operands)
                find_variables(code, *routine, *operand);
        }
    }
}
