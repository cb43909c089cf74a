#include "opt/memory.h"

static bool is_global(const Instruction *access) {
    return access->opcode == IR_LOAD_GLOBAL || access->opcode == IR_STORE_GLOBAL;
}

static bool is_indexed(const Instruction *access) {
    return access->opcode == IR_LOAD_INDEXED || access->opcode == IR_STORE_INDEXED;
}

bool memory_reads_fixed_field(const IrProgram *program, const Instruction *instruction) {
    if (instruction->opcode != IR_LOAD && instruction->opcode != IR_LOAD_GLOBAL)
        return false;
    const Field *field = field_accessed(program, instruction);
    return field && !field->stored;
}

static bool same_place(const Instruction *a, const Instruction *b) {
    if (is_global(a) != is_global(b) || is_indexed(a) != is_indexed(b) || a->immediate != b->immediate)
        return false;
    return is_global(a) ||
           (OPERAND(a, 0) == OPERAND(b, 0) && (!is_indexed(a) || OPERAND(a, 1) == OPERAND(b, 1)));
}

static bool may_overlap(const Instruction *a, const Instruction *b) {
    if (is_global(a) || is_global(b))
        return same_place(a, b);
    if (a->tag != b->tag)
        return false;
    if (a->shape && b->shape && a->shape != b->shape)
        return false;
    return is_indexed(a) || is_indexed(b) ? a->immediate >= 0 && b->immediate >= 0
                                          : a->immediate == b->immediate;
}

static void remember(KnownMemory *memory, const Instruction *access, Instruction *value) {
    if (memory->count == MOST_KNOWN_PLACES)
        memmove(memory->places, memory->places + 1, --memory->count * sizeof(KnownPlace));
    memory->places[memory->count++] = (KnownPlace){access, value};
}

// The operand of a NEW or CAPTURE that a LOAD or STORE on it reaches, or NULL.
static Instruction **initial_value(const Instruction *access) {
    if (access->opcode != IR_LOAD && access->opcode != IR_STORE)
        return NULL;
    const Instruction *object = OPERAND(access, 0);
    if ((object->opcode != IR_NEW && object->opcode != IR_CAPTURE) || object->object != access->object ||
        object->tag != access->tag)
        return NULL;
    int64_t position = field_position(object, access->immediate);
    return position < 0 ? NULL : &OPERAND(object, position);
}

static Instruction *step_load(const IrProgram *program, KnownMemory *memory, Instruction *load) {
    Instruction **initial = initial_value(load);
    if (initial &&
        (OPERAND(load, 0)->mark == memory->private_mark || memory_reads_fixed_field(program, load)))
        return *initial;
    for (uint32_t i = 0; i < memory->count; i++)
        if (same_place(memory->places[i].access, load))
            return memory->places[i].value;
    if (!memory_reads_fixed_field(program, load))
        remember(memory, load, load);
    return load;
}

static Instruction *step_store(KnownMemory *memory, Instruction *store) {
    Instruction *value = VECTOR_LAST(&store->operands);
    Instruction **initial = initial_value(store);
    if (initial && OPERAND(store, 0)->mark == memory->private_mark && value != OPERAND(store, 0)) {
        Instruction *object = OPERAND(store, 0);
        *initial = value;
        value->mark = 0;
        ir_remove(object);
        ir_insert_before(store, object);
        return NULL;
    }
    uint32_t kept = 0;
    for (uint32_t i = 0; i < memory->count; i++)
        if (!may_overlap(memory->places[i].access, store))
            memory->places[kept++] = memory->places[i];
    memory->count = kept;
    remember(memory, store, value);
    return store;
}

Instruction *memory_step(const IrProgram *program, KnownMemory *memory, Instruction *instruction) {
    Instruction *outcome = instruction;
    switch (instruction->opcode) {
    case IR_LOAD:
    case IR_LOAD_INDEXED:
    case IR_LOAD_GLOBAL: outcome = step_load(program, memory, instruction); break;
    case IR_STORE:
    case IR_STORE_INDEXED:
    case IR_STORE_GLOBAL: outcome = step_store(memory, instruction); break;
    case IR_CALL:
    case IR_RECEIVE:
        memory->count = 0;
        memory->handler = NULL;
        break;
    case IR_SET_HANDLER:
        outcome = memory->handler == OPERAND(instruction, 0) ? NULL : instruction;
        memory->handler = OPERAND(instruction, 0);
        break;
    case IR_NEW: instruction->mark = memory->private_mark; break;
    default: break;
    }
    if (outcome == instruction)
        FOR_EACH (operand, &instruction->operands)
            (*operand)->mark = 0;
    return outcome;
}
