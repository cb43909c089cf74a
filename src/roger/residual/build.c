#include "roger/residual.h"

static Block *block_in(Residual *code, Routine *routine, Ending ending) {
    Block *block = ARENA_NEW(code->arena, Block);
    *block = (Block){.routine = routine, .ending = ending, .span = code->span};
    return block;
}

static Node variable_of(Residual *code, Routine *owner, bool is_set_once) {
    VECTOR_PUSH(code->arena, &code->variables, (Variable){owner, is_set_once, false});
    return ROGER_LEAF(code->roger, ROGER_REGISTER, code->variables.count - 1, NO_SPAN);
}

Routine *residual_routine(Residual *code, const char *name, uint32_t parameter_count) {
    Routine *routine = ARENA_NEW(code->arena, Routine);
    *routine = (Routine){.name = name,
                         .index = code->routines.count,
                         .span = code->span,
                         .start = block_in(code, routine, ENDING_OPEN),
                         .passes_on = block_in(code, routine, ENDING_PASS_ON),
                         .fails = block_in(code, routine, ENDING_FAIL)};
    VECTOR_PUSH(code->arena, &code->routines, routine);
    while (parameter_count--)
        residual_parameter(code, routine);
    return routine;
}

Node residual_parameter(Residual *code, Routine *routine) {
    VECTOR_PUSH(code->arena, &routine->parameters, variable_of(code, routine, false));
    return VECTOR_LAST(&routine->parameters);
}

void residual_begin(Residual *code, Routine *routine) {
    code->routine = routine;
    code->block = routine->start;
    code->span = routine->span;
}

Block *residual_block(Residual *code) {
    return block_in(code, code->routine, ENDING_OPEN);
}

void residual_enter(Residual *code, Block *block) {
    code->block = block->entries ? block : NULL;
    if (block->entries == 1 && block->jumped_from) {
        code->block = block->jumped_from;
        code->block->ending = ENDING_OPEN;
    }
}

Node residual_tag(Residual *code, const char *name) {
    return LEAF(TAG, roger_name_index(code->roger, &code->roger->names, context_symbol(code->context, name)));
}

Node residual_string(Residual *code, RogerOperation operation, const Symbol *text) {
    RogerProgram *roger = code->roger;
    RogerNames *table = operation == ROGER_SYMBOL ? &roger->names : &roger->strings;
    return ROGER_LEAF(roger, operation, roger_name_index(roger, table, text), code->span);
}

Node residual_field(Residual *code, Node record, Node tag, uint32_t index) {
    return NODE(FIELD, record, tag, LEAF(INTEGER, index));
}

Node residual_record(Residual *code, Node tag, const Node *fields, uint32_t count) {
    Node *operands = ARENA_ARRAY(code->arena, Node, count + 1);
    operands[0] = tag;
    memcpy(operands + 1, fields, count * sizeof(Node));
    return roger_node(code->roger, ROGER_RECORD, 0, code->span, operands, count + 1);
}

Node residual_frame(Residual *code, const Node *slots, uint32_t count) {
    return roger_node(code->roger, ROGER_NEW_RECORD, 0, code->span, slots, count);
}

void residual_emit(Residual *code, Node instruction) {
    if (code->block)
        VECTOR_PUSH(code->arena, &code->block->instructions, instruction);
}

Node residual_variable(Residual *code) {
    return variable_of(code, code->routine, code->routine == code->main && !code->loop_depth);
}

void residual_assign(Residual *code, Node variable, Node value) {
    residual_emit(code, ROGER_NODE(code->roger, ROGER_ASSIGN, variable->immediate, code->span, value));
}

Node residual_hold(Residual *code, Node value) {
    Node variable = residual_variable(code);
    residual_assign(code, variable, value);
    return variable;
}

void residual_end(Residual *code, Ending ending, const Node *operands, uint32_t count) {
    Block *block = code->block;
    if (!block)
        return;
    block->ending = ending;
    block->span = code->span;
    for (uint32_t i = 0; i < count; i++)
        VECTOR_PUSH(code->arena, &block->operands, operands[i]);
    code->block = NULL;
}

void residual_return(Residual *code, Node value) {
    residual_end(code, ENDING_RETURN, &value, 1);
}

void residual_jump(Residual *code, Block *target) {
    if (!code->block)
        return;
    code->block->next = target;
    target->entries++;
    target->jumped_from = code->block;
    residual_end(code, ENDING_JUMP, NULL, 0);
}

// Ends the block, and goes on in its `next`.
static void end_and_go_on(Residual *code, Ending ending, const Node *operands, uint32_t count) {
    Block *next = code->block->next = residual_block(code);
    residual_end(code, ending, operands, count);
    code->block = next;
}

void residual_require(Residual *code, Node condition, Block *otherwise) {
    if (!code->block)
        return;
    code->block->otherwise = otherwise;
    otherwise->entries++;
    end_and_go_on(code, ENDING_BRANCH, &condition, 1);
}

Block *residual_branch(Residual *code, Node condition) {
    Block *otherwise = residual_block(code);
    residual_require(code, condition, otherwise);
    return otherwise;
}

Node residual_call(Residual *code, Call call, const Node *arguments, uint32_t count) {
    call.result = residual_variable(code);
    if (!code->block)
        return call.result;
    if (call.thrown) {
        call.thrown->entries++;
        call.failed->entries++;
    }
    code->block->call = arena_copy(code->arena, &call, sizeof call);
    VECTOR_PUSH(code->arena, &code->routine->calls, code->block);
    end_and_go_on(code, ENDING_CALL, arguments, count);
    return call.result;
}

Node residual_call_plainly(Residual *code, Routine *callee, const Node *arguments, uint32_t count) {
    return residual_call(code, (Call){.callee = callee}, arguments, count);
}
