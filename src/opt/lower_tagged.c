// Lowers the operations on records, closures and the machine's globals.
#include "opt/lowering.h"
#include "runtime/fault.h"

static uint32_t number_of(const Instruction *constant) {
    return value_number((Value)constant->immediate);
}

static Instruction *tagged(Instruction *instruction, Kind kind, const Instruction *tag) {
    instruction->object = kind;
    instruction->tag = tag_word(kind, number_of(tag));
    return instruction;
}

static Instruction *lower_new(Lowering *lowering, Kind kind, const Instruction *tag, Instruction **fields,
                              uint32_t count) {
    Instruction *object = tagged(ir_new(lowering->program, IR_NEW, count, fields, count), kind, tag);
    object->kinds = KINDS(kind);
    return lower_emit(lowering, object);
}

static Instruction *lower_has_tag(Lowering *lowering, Instruction *value, Kind kind, const Instruction *tag) {
    return tagged(EMIT(lowering, IR_HAS_TAG, 0, value), kind, tag);
}

// `in` is the record, its tag, the index, and for a store the value.
static Instruction *lower_field(Lowering *lowering, const RogerNode *node, Instruction **in) {
    IrProgram *program = lowering->program;
    const char *name = lowering->roger->names.symbols.items[number_of(in[1])]->string;
    int64_t index = node->operands[2]->immediate;
    EMIT(lowering, IR_GUARD, 0, lower_has_tag(lowering, in[0], KIND_RECORD, in[1]),
         lower_message(lowering, FAULT_NO_TAG, name));
    if (index >= roger_record_size(lowering->roger, number_of(in[1]))) {
        EMIT(lowering, IR_GUARD, 0, ir_integer(program, 0),
             lower_message(lowering, FAULT_NO_FIELD, name, (int)index));
        return ir_constant(program, VALUE_NULL);
    }
    Instruction *access = node->operation == ROGER_FIELD ? EMIT(lowering, IR_LOAD, index, in[0])
                                                         : EMIT(lowering, IR_STORE, index, in[0], in[3]);
    return tagged(access, KIND_RECORD, in[1]);
}

static Instruction *lower_closure_value(Lowering *lowering, Instruction *closure, const Instruction *code) {
    EMIT(lowering, IR_GUARD, 0, lower_has_tag(lowering, closure, KIND_CLOSURE, code),
         lower_message(lowering, FAULT_OTHER_CLOSURE));
    return tagged(EMIT(lowering, IR_LOAD, 0, closure), KIND_CLOSURE, code);
}

static Instruction *lower_tag_of(Lowering *lowering, Instruction *object, Kind kind) {
    Instruction *tag = EMIT(lowering, IR_TAG_OF, 0, object);
    tag->object = kind;
    tag->kinds = KINDS(kind == KIND_RECORD ? KIND_TAG : KIND_CODE);
    return tag;
}

static int64_t global_named(Lowering *lowering, const Instruction *name) {
    IrProgram *program = lowering->program;
    MapEntry *entry = map_entry(lowering->scratch, &lowering->globals, number_of(name));
    if (!entry->number) {
        ir_prepend(
            program->functions.items[0]->blocks.items[0],
            IR_NEW(program, IR_STORE_GLOBAL, program->globals.count, ir_constant(program, VALUE_NULL)));
        VECTOR_PUSH(program->arena, &program->globals, (Global){KINDS_ALL, {.stored = true}});
        entry->number = program->globals.count;
    }
    return (int64_t)entry->number - 1;
}

Instruction *lower_tagged_node(Lowering *lowering, const RogerNode *node) {
    Instruction **in = lower_operands(lowering, node);
    Instruction *closure;
    switch (node->operation) {
    case ROGER_RECORD: return lower_new(lowering, KIND_RECORD, in[0], in + 1, node->count - 1);
    case ROGER_HAS_TAG: return lower_has_tag(lowering, in[0], KIND_RECORD, in[1]);
    case ROGER_FIELD:
    case ROGER_SET_FIELD: return lower_field(lowering, node, in);
    case ROGER_TAG_OF: return lower_tag_of(lowering, in[0], KIND_RECORD);
    case ROGER_CLOSURE:
        closure = lower_new(lowering, KIND_CLOSURE, in[0], in + 2, 1);
        closure->closure_info = (uint8_t)node->operands[1]->immediate;
        return closure;
    case ROGER_CLOSURE_CODE: return lower_tag_of(lowering, in[0], KIND_CLOSURE);
    case ROGER_CLOSURE_INFO: return EMIT(lowering, IR_CLOSURE_INFO, 0, in[0]);
    case ROGER_CLOSURE_VALUE: return lower_closure_value(lowering, in[0], in[1]);
    case ROGER_GLOBAL:
        return lower_emit(lowering,
                          IR_LEAF(lowering->program, IR_LOAD_GLOBAL, global_named(lowering, in[0])));
    default: return EMIT(lowering, IR_STORE_GLOBAL, global_named(lowering, in[0]), in[1]);
    }
}
