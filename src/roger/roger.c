#include "roger/roger.h"

#include "roger/constants.h"
#include "runtime/fault.h"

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
    for (size_t i = 0; i < CLASS_COUNT; i++)
        roger_name_index(program, &program->names, context_symbol(context, FAULT_CLASS_NAMES[i]));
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

static const char *admit_record(RogerProgram *program, const RogerNode *record) {
    int64_t tag = record->operands[0]->immediate;
    uint32_t size = record->count - 1;
    if (size > ROGER_MOST_FIELDS)
        return string_format(program->arena, "a record can have at most %d fields", ROGER_MOST_FIELDS);
    const MapEntry *earlier = map_find(&program->record_sizes, (uint64_t)tag);
    if (earlier && earlier->number != size)
        return string_format(program->arena,
                             "this record has size %u, but another with the tag %s has size %u", size,
                             program->names.symbols.items[tag]->string, (unsigned)earlier->number);
    map_entry(program->arena, &program->record_sizes, (uint64_t)tag)->number = size;
    return NULL;
}

const char *roger_admit(RogerProgram *program, const RogerNode *node) {
    if (node->operation == ROGER_FLOAT &&
        !roger_is_float_text(program->strings.symbols.items[node->immediate]))
        return "expected a numeral, such as \"1.5\" or \"-2e10\"";
    for (uint32_t i = 0; i < node->count; i++) {
        char kind = roger_operand_kind(node, i);
        if (kind == 'L' && node->operands[i]->operation != ROGER_LABEL)
            return "a closure's block has to be named, not computed";
        if (kind == 'N' && (uint64_t)node->operands[i]->immediate > UINT8_MAX)
            return "the number here must be from 0 to 255";
    }
    return node->operation == ROGER_RECORD ? admit_record(program, node) : NULL;
}

uint32_t roger_record_size(const RogerProgram *program, uint32_t tag) {
    const MapEntry *entry = map_find(&program->record_sizes, tag);
    return entry ? (uint32_t)entry->number : 0;
}

int64_t roger_fault_label(const RogerProgram *program) {
    for (uint32_t i = 0; i < program->continuations.symbols.count; i++)
        if (symbol_is(program->continuations.symbols.items[i], "fault"))
            return i;
    return -1;
}

const RogerNode *roger_find_debug(const RogerProgram *program) {
    FOR_EACH (block, &program->blocks)
        FOR_EACH (instruction, &(*block)->instructions)
            if ((*instruction)->operation == ROGER_DEBUG || (*instruction)->operation == ROGER_DEBUG_STOP)
                return *instruction;
    return NULL;
}

Kinds roger_tested_kinds(RogerOperation operation) {
    static const Kinds TESTED[ROGER_OPERATION_COUNT] = {
        [ROGER_IS_NULL] = KINDS(KIND_NULL),
        [ROGER_IS_INTEGER] = KINDS(KIND_INTEGER),
        [ROGER_IS_STRING] = KINDS(KIND_STRING),
        [ROGER_IS_FRAME] = KINDS(KIND_FRAME),
        [ROGER_IS_CONTROL] = KINDS(KIND_CONTROL),
        [ROGER_IS_CONTINUATION] = KINDS(KIND_CONTINUATION),
        [ROGER_IS_CODE] = KINDS(KIND_CODE),
        [ROGER_IS_FLOAT] = KINDS(KIND_FLOAT),
        [ROGER_IS_BIG] = KINDS(KIND_BIG),
        [ROGER_IS_TEXT] = KINDS(KIND_TEXT),
        [ROGER_IS_TABLE] = KINDS(KIND_TABLE),
        [ROGER_IS_RECORD] = KINDS(KIND_RECORD),
        [ROGER_IS_CLOSURE] = KINDS(KIND_CLOSURE),
        [ROGER_IS_SYMBOL] = KINDS(KIND_SYMBOL),
        [ROGER_IS_CHARACTER] = KINDS(KIND_CHARACTER),
        [ROGER_IS_TAG] = KINDS(KIND_TAG),
        [ROGER_IS_NUMBER] = KINDS_NUMBER,
    };
    return TESTED[operation];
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
