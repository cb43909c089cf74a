// See code.h. Operands are changed in place when they move to a register, so every holder sees it.
#include "dynamix/code.h"

#include <ctype.h>

static void print_operand(Context *context, Buffer *out, const Opaque *object) {
    (void)context;
    buffer_add_string(out, ((const Operand *)object)->kind == OPERAND_LABEL ? "<block>" : "<run-time value>");
}

static const OpaqueClass OPERAND_CLASS = {print_operand};

static Term *new_operand(Code *code, Operand contents) {
    Operand *operand = arena_copy(code->arena, &contents, sizeof contents);
    operand->opaque.class = &OPERAND_CLASS;
    if (operand->kind == OPERAND_PENDING)
        VECTOR_PUSH(code->arena, &code->pending, operand);
    return term_opaque(code->arena, &operand->opaque);
}

Operand *code_operand(const Term *value) {
    bool is_operand = value && value->kind == TERM_OPAQUE && value->opaque->class == &OPERAND_CLASS;
    return is_operand ? (Operand *)value->opaque : NULL;
}

void code_start(Code *code, Context *context, Arena *arena, Arena *program_arena) {
    *code = (Code){.context = context, .arena = arena, .program = roger_program_new(context, program_arena)};
    code->cursor.block = code->program->start =
        roger_add_block(code->program, context_symbol(context, "MAIN"));
}

static void append(Code *code, const RogerNode *instruction) {
    if (!code_is_dead(code))
        roger_add_instruction(code->program, code->cursor.block, instruction);
}

// Makes the operand a new register, and returns the instruction that gives it its value.
static const RogerNode *move_to_register(Code *code, Operand *operand) {
    operand->kind = OPERAND_REGISTER;
    operand->index = code->program->register_count++;
    return ROGER_NODE(code->program, ROGER_ASSIGN, operand->index, operand->node->span, operand->node);
}

static void settle_pending(Code *code) {
    for (uint32_t i = code->cursor.pending; i < code->pending.count; i++)
        if (code->pending.items[i]->kind == OPERAND_PENDING)
            append(code, move_to_register(code, code->pending.items[i]));
    code->pending.count = code->cursor.pending;
}

Term *code_add(Code *code, const RogerNode *node) {
    RogerRole role = roger_role(node);
    if (role != ROLE_VALUE) {
        settle_pending(code);
        append(code, node);
        if (role == ROLE_CONTROL)
            code->cursor.block = NO_BLOCK;
        return NULL;
    }
    if (node->operation == ROGER_CURRENT_CONTROL)
        return new_operand(code,
                           (Operand){.kind = OPERAND_CONTROL, .index = code->cursor.block, .node = node});
    OperandKind kind = code_is_held(node->operation) ? OPERAND_CONSTANT : OPERAND_PENDING;
    return new_operand(code, (Operand){.kind = kind, .node = node});
}

// A label is upper case, and ends in its number.
static uint32_t block_of(Code *code, Operand *label) {
    if (label->index == NO_BLOCK) {
        char *name = string_format(code->arena, "%s_%u", label->name->string, code->program->blocks.count);
        for (char *letter = name; *letter; letter++)
            *letter = isalnum((unsigned char)*letter) ? (char)toupper((unsigned char)*letter) : '_';
        label->index = roger_add_block(code->program, context_symbol(code->context, name));
    }
    return label->index;
}

// Another block may run in another control frame, so this one is saved after all. It is the same throughout
// its block; saving it at the start puts it in every continuation that the block captures.
static void save_control_frame(Code *code, Operand *operand) {
    uint32_t home = operand->index;
    const RogerNode *assignment = move_to_register(code, operand);
    roger_add_instruction(code->program, home, assignment);
    RogerBlock *block = code->program->blocks.items[home];
    memmove(block->instructions.items + 1, block->instructions.items,
            (block->instructions.count - 1) * sizeof(RogerNode *));
    block->instructions.items[0] = assignment;
}

const RogerNode *code_take(Code *code, Term *value) {
    Operand *operand = code_operand(value);
    if (operand->kind == OPERAND_CONTROL && operand->index != code->cursor.block &&
        operand->index != NO_BLOCK)
        save_control_frame(code, operand);
    switch (operand->kind) {
    case OPERAND_REGISTER: return ROGER_LEAF(code->program, ROGER_REGISTER, operand->index, code->span);
    case OPERAND_LABEL: return ROGER_LEAF(code->program, ROGER_LABEL, block_of(code, operand), code->span);
    case OPERAND_PENDING: operand->kind = OPERAND_TAKEN; return operand->node;
    default: return operand->node;
    }
}

Term *code_keep(Code *code, Term *value) {
    const Operand *operand = code_operand(value);
    if (operand && operand->kind == OPERAND_PENDING)
        settle_pending(code);
    return value;
}

void code_discard(Code *code, Term *value) {
    Operand *operand = code_operand(value);
    if (operand && operand->kind == OPERAND_PENDING && operand->node->operation == ROGER_REGISTER)
        operand->kind = OPERAND_TAKEN;
    code_keep(code, value);
}

Term *code_read(Code *code, Term *value) {
    const Operand *operand = code_operand(value);
    return operand && operand->kind == OPERAND_REGISTER ? code_add(code, code_take(code, value)) : value;
}

Term *code_new_register(Code *code) {
    return new_operand(code, (Operand){.kind = OPERAND_REGISTER, .index = code->program->register_count++});
}

void code_assign(Code *code, const Term *target, Term *value) {
    const RogerNode *node = code_take(code, value);
    code_add(code, ROGER_NODE(code->program, ROGER_ASSIGN, code_operand(target)->index, code->span, node));
}

Term *code_new_label(Code *code, const Symbol *name) {
    return new_operand(code, (Operand){.kind = OPERAND_LABEL, .index = NO_BLOCK, .name = name});
}

void code_divert(Code *code, Term *label) {
    VECTOR_PUSH(code->arena, &code->set_aside, code->cursor);
    code->cursor = (Cursor){block_of(code, code_operand(label)), code->pending.count};
}

void code_resume(Code *code) {
    code->pending.count = code->cursor.pending;
    code->cursor = VECTOR_POP(&code->set_aside);
}

void code_join(Code *code, Term *label) {
    uint32_t block = code_operand(label)->index;
    if (block == NO_BLOCK)
        return;
    code_add(code, ROGER_NODE(code->program, ROGER_JUMP, 0, code->span, code_take(code, label)));
    code->cursor.block = block;
}
