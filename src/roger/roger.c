#include "roger/roger.h"

const RogerOperationInfo ROGER_OPERATIONS[ROGER_OPERATION_COUNT] = {
#define OPERATION(identifier, name, dynamix_name, role, operands, immediate, documentation) \
    {name, dynamix_name, ROLE_##role, operands, IMMEDIATE_##immediate, documentation},
#include "roger/operations.def"
#undef OPERATION
};

RogerProgram *roger_program_new(Context *context, Arena *arena) {
    RogerProgram *program = ARENA_NEW(arena, RogerProgram);
    program->arena = arena;
    roger_name_index(program, &program->continuations, context_symbol(context, "ret"));
    roger_name_index(program, &program->continuations, context_symbol(context, "ex"));
    return program;
}

uint32_t roger_add_block(RogerProgram *program, const Symbol *name) {
    RogerBlock *block = ARENA_NEW(program->arena, RogerBlock);
    block->name = name;
    VECTOR_PUSH(program->arena, &program->blocks, block);
    return program->blocks.count - 1;
}

void roger_add_instruction(RogerProgram *program, uint32_t block, const RogerNode *instruction) {
    VECTOR_PUSH(program->arena, &program->blocks.items[block]->instructions, instruction);
}

uint32_t roger_name_index(RogerProgram *program, RogerNames *names, const Symbol *name) {
    const MapEntry *entry = map_find(&names->indices, map_key(name));
    if (entry)
        return (uint32_t)entry->number;
    map_entry(program->arena, &names->indices, map_key(name))->number = names->symbols.count;
    VECTOR_PUSH(program->arena, &names->symbols, name);
    return names->symbols.count - 1;
}

const RogerNode *roger_node(RogerProgram *program, RogerOperation operation, int64_t immediate, Span span,
                            const RogerNode *const *operands, uint32_t count) {
    RogerNode *node = arena_allocate(program->arena, sizeof(RogerNode) + count * sizeof(RogerNode *));
    node->operation = operation;
    node->count = count;
    node->immediate = immediate;
    node->span = span;
    for (uint32_t i = 0; i < count; i++)
        node->operands[i] = operands[i];
    return node;
}

RogerRole roger_role(const RogerNode *node) {
    if (node->operation == ROGER_PRIMITIVE && !PRIMITIVES[node->immediate].result[0])
        return ROLE_INSTRUCTION;
    return ROGER_OPERATIONS[node->operation].role;
}

char roger_operand_kind(const RogerNode *node, uint32_t index) {
    const char *kinds = node->operation == ROGER_PRIMITIVE ? PRIMITIVES[node->immediate].parameters
                                                           : ROGER_OPERATIONS[node->operation].operands;
    for (; index && kinds[1] != '*'; index--)
        kinds++;
    return *kinds;
}
