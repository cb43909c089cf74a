#include "opt/ir.h"

#include "runtime/constants.h"
#include "runtime/fault.h"

typedef struct OpcodeInfo {
    const char *name;
    unsigned properties;
    Kinds kinds;
} OpcodeInfo;

enum {
    RESULT_NONE = 0,
    RESULT_ANY = KINDS_ALL,
    RESULT_INTEGER = KINDS(KIND_INTEGER),
    RESULT_FRAME = KINDS(KIND_FRAME),
    RESULT_CONTROL = KINDS(KIND_CONTROL),
    RESULT_CONTINUATION = KINDS(KIND_CONTINUATION),
};

static const OpcodeInfo OPCODES[] = {
#define OPCODE(identifier, name, properties, kinds) {name, properties, RESULT_##kinds},
#include "opt/opcodes.def"
#undef OPCODE
};

unsigned ir_properties(const Instruction *instruction) {
    if (instruction->opcode != IR_PRIMITIVE)
        return OPCODES[instruction->opcode].properties;
    unsigned effects = PRIMITIVES[instruction->immediate].effects;
    bool may_fault = effects & (MAY_FAULT | ALLOCATES | ACTS);
    return (may_fault ? FAULTS : 0) | (may_fault && !(effects & ARITHMETIC) ? EFFECT : 0) |
           (effects & ALLOCATES ? COLLECTS : 0) | (effects & (ALLOCATES | ACTS | READS) ? 0 : REPEATABLE);
}

ObjectHeader ir_header(const Instruction *object) {
    uint32_t size = object->tag ? 0 : (uint32_t)object->immediate;
    return (ObjectHeader){OBJECT_INFO(object->object, object->operands.count - size) |
                              OBJECT_EXTRA(object->closure_info),
                          object->tag ? object->tag : size << 1};
}

const char *ir_name(const Instruction *instruction) {
    return instruction->opcode == IR_PRIMITIVE ? PRIMITIVES[instruction->immediate].name
                                               : OPCODES[instruction->opcode].name;
}

bool ir_has_result(const Instruction *instruction) {
    return instruction->opcode == IR_PRIMITIVE ? PRIMITIVES[instruction->immediate].result[0] != '\0'
                                               : OPCODES[instruction->opcode].kinds != 0;
}

int64_t field_position(const Instruction *object, int64_t field) {
    int64_t size = object->immediate;
    if (field >= 0)
        return field < size ? field : -1;
    return size - 1 - field < object->operands.count ? size - 1 - field : -1;
}

int64_t field_at(const Instruction *object, uint32_t position) {
    return position < object->immediate ? position : field_of_link(position - (uint32_t)object->immediate);
}

Field *shape_field(const Shape *shape, int64_t field) {
    return field >= 0 && shape->elements ? shape->elements : map_get(&shape->fields, (uint64_t)field);
}

Field *field_accessed(const IrProgram *program, const Instruction *access) {
    if (access->opcode == IR_LOAD_GLOBAL || access->opcode == IR_STORE_GLOBAL)
        return &program->globals.items[access->immediate].field;
    return access->shape ? shape_field(access->shape, access->immediate) : NULL;
}

Instruction *ir_new(IrProgram *program, Opcode opcode, int64_t immediate, Instruction *const *operands,
                    uint32_t count) {
    Instruction *instruction =
        arena_allocate(program->arena, sizeof(Instruction) + count * sizeof(Instruction *));
    instruction->opcode = opcode;
    instruction->object = KIND_FRAME;
    instruction->kinds = OPCODES[opcode].kinds;
    instruction->immediate = immediate;
    instruction->operands.items = (Instruction **)(instruction + 1);
    instruction->operands.count = instruction->operands.capacity = count;
    for (uint32_t i = 0; i < count; i++)
        OPERAND(instruction, i) = operands[i];
    if (opcode == IR_PRIMITIVE) {
        instruction->kinds = 0;
        for (const char *letter = PRIMITIVES[immediate].result; *letter; letter++)
            instruction->kinds |= kinds_from_letter(*letter);
    }
    return instruction;
}

Instruction *ir_copy(IrProgram *program, const Instruction *original) {
    Instruction *copy = ir_new(program, original->opcode, original->immediate, original->operands.items,
                               original->operands.count);
    copy->object = original->object;
    copy->closure_info = original->closure_info;
    copy->tag = original->tag;
    copy->kinds = original->kinds;
    copy->origin = original->origin;
    copy->shape = original->shape;
    return copy;
}

Instruction *ir_constant(IrProgram *program, Value value) {
    MapEntry *entry = map_entry(program->arena, &program->constants, value);
    if (!entry->pointer) {
        Instruction *constant = IR_LEAF(program, IR_CONSTANT, (int64_t)value);
        constant->kinds = KINDS(value_kind(value));
        entry->pointer = constant;
    }
    return entry->pointer;
}

Instruction *ir_integer(IrProgram *program, int64_t integer) {
    return ir_constant(program, value_from_integer(integer));
}

Instruction *ir_string(IrProgram *program, Text text) {
    void *storage = arena_allocate(program->arena, constant_size(text.length));
    return ir_constant(program, constant_from_bytes(storage, KIND_STRING, text.bytes, text.length));
}

uint32_t ir_origin(IrProgram *program, Span span) {
    Origin origin = {span, 0};
    if (memcmp(&VECTOR_LAST(&program->origins), &origin, sizeof origin) != 0)
        VECTOR_PUSH(program->arena, &program->origins, origin);
    return program->origins.count - 1;
}

Instruction *ir_resolve(Instruction *instruction) {
    Instruction *end = instruction;
    while (end->replacement)
        end = end->replacement;
    for (Instruction *next; instruction != end; instruction = next) {
        next = instruction->replacement;
        instruction->replacement = end;
    }
    return end;
}

void ir_resolve_operands(Instruction *instruction) {
    FOR_EACH (operand, &instruction->operands)
        if ((*operand)->replacement)
            *operand = ir_resolve(*operand);
}

static Instruction *link_between(Block *block, Instruction *previous, Instruction *next,
                                 Instruction *instruction) {
    instruction->block = block;
    instruction->previous = previous;
    instruction->next = next;
    *(previous ? &previous->next : &block->first) = instruction;
    *(next ? &next->previous : &block->last) = instruction;
    block->function->changed = true;
    return instruction;
}

Instruction *ir_append(Block *block, Instruction *instruction) {
    return link_between(block, block->last, NULL, instruction);
}

Instruction *ir_prepend(Block *block, Instruction *instruction) {
    return link_between(block, NULL, block->first, instruction);
}

Instruction *ir_insert_before(Instruction *place, Instruction *instruction) {
    return link_between(place->block, place->previous, place, instruction);
}

void ir_remove(Instruction *instruction) {
    Block *block = instruction->block;
    *(instruction->previous ? &instruction->previous->next : &block->first) = instruction->next;
    *(instruction->next ? &instruction->next->previous : &block->last) = instruction->previous;
    instruction->block = NULL;
    block->function->changed = true;
}

void ir_replace(Instruction *instruction, Instruction *replacement) {
    instruction->replacement = replacement;
    ir_remove(instruction);
}

void ir_become(IrProgram *program, Instruction *instruction, Opcode opcode, Instruction *first,
               Instruction *second) {
    instruction->opcode = opcode;
    instruction->operands.count = 0;
    if (first)
        VECTOR_PUSH(program->arena, &instruction->operands, first);
    if (second)
        VECTOR_PUSH(program->arena, &instruction->operands, second);
    instruction->block->function->changed = true;
}

Function *function_new(IrProgram *program, const char *name) {
    Function *function = ARENA_NEW(program->arena, Function);
    function->name = name;
    function->index = program->functions.count;
    VECTOR_PUSH(program->arena, &program->functions, function);
    block_new(program, function);
    return function;
}

void function_delete(Function *function) {
    function->blocks.count = function->parameters.count = 0;
    function->indirect = function->address_taken = false;
}

Instruction *function_add_parameter(IrProgram *program, Function *function, Kinds kinds) {
    Instruction *parameter = IR_LEAF(program, IR_PARAMETER, 0);
    parameter->kinds = kinds;
    parameter->block = function->blocks.items[0];
    VECTOR_PUSH(program->arena, &function->parameters, parameter);
    return parameter;
}

uint32_t function_number(Function *function) {
    uint32_t count = 0;
    FOR_EACH (parameter, &function->parameters)
        (*parameter)->id = count++;
    FOR_EACH_IN_FUNCTION (instruction, function)
        instruction->id = count++;
    return count;
}

void function_count_uses(Function *function) {
    FOR_EACH (parameter, &function->parameters)
        (*parameter)->uses = 0;
    FOR_EACH_IN_FUNCTION (instruction, function)
        instruction->uses = 0;
    FOR_EACH_IN_FUNCTION (instruction, function)
        FOR_EACH (operand, &instruction->operands)
            (*operand)->uses++;
}

Block *block_new(IrProgram *program, Function *function) {
    Block *block = ARENA_NEW(program->arena, Block);
    block->function = function;
    VECTOR_PUSH(program->arena, &function->blocks, block);
    return block;
}

void block_add_successor(IrProgram *program, Block *block, Block *successor) {
    block->successors[block->successor_count++] = successor;
    VECTOR_PUSH(program->arena, &successor->predecessors, block);
}

void block_end_with_jump(IrProgram *program, Block *block, Block *successor) {
    ir_append(block, IR_LEAF(program, IR_JUMP, 0));
    block_add_successor(program, block, successor);
}

Instruction *block_first_after_phis(const Block *block) {
    Instruction *instruction = block->first;
    while (instruction->opcode == IR_PHI)
        instruction = instruction->next;
    return instruction;
}

uint32_t block_predecessor_index(const Block *block, const Block *predecessor) {
    uint32_t index = block->predecessors.count - 1;
    while (block->predecessors.items[index] != predecessor)
        index--;
    return index;
}

void block_remove_successor(Block *block, uint32_t index) {
    Block *successor = block->successors[index];
    uint32_t position = block_predecessor_index(successor, block);
    Block *moved = VECTOR_POP(&successor->predecessors);
    successor->predecessors.items[position] = moved;
    for (Instruction *phi = successor->first; phi && phi->opcode == IR_PHI; phi = phi->next) {
        Instruction *operand = VECTOR_POP(&phi->operands);
        OPERAND(phi, position) = operand;
    }
    block->successors[index] = block->successors[--block->successor_count];
    block->function->changed = true;
}

void block_move_successors(Block *from, Block *to) {
    for (uint32_t i = 0; i < from->successor_count; i++) {
        Block *successor = to->successors[i] = from->successors[i];
        successor->predecessors.items[block_predecessor_index(successor, from)] = to;
    }
    to->successor_count = from->successor_count;
    from->successor_count = 0;
}

Block *block_split(IrProgram *program, Instruction *first) {
    Block *block = first->block;
    Block *rest = block_new(program, block->function);
    for (Instruction *instruction = first, *next; instruction; instruction = next) {
        next = instruction->next;
        ir_remove(instruction);
        ir_append(rest, instruction);
    }
    block_move_successors(block, rest);
    return rest;
}
