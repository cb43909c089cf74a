// Writes the words of instructions, with their jumps and sites.
#include "vm/compiler.h"
#include "vm/prepare.h"

void assemble_word(Compiler *compiler, Word word) {
    VECTOR_PUSH(compiler->arena, &compiler->bytecode->code, word);
    VECTOR_PUSH(compiler->arena, &compiler->bytecode->site_at, 0);
}

void assemble_instruction(Compiler *compiler, const Word *words, size_t count) {
    compiler->latest = compiler->bytecode->code.count;
    for (size_t i = 0; i < count; i++)
        assemble_word(compiler, words[i]);
}

void assemble_registers(Compiler *compiler, Instruction *const *values, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        assemble_word(compiler, register_of(compiler, values[i]));
}

void assemble_jump(Compiler *compiler, const void *target) {
    VECTOR_PUSH(compiler->scratch, &compiler->jumps,
                (Jump){compiler->latest, compiler->bytecode->code.count, target});
    assemble_word(compiler, 0);
}

void assemble_failure(Compiler *compiler, Instruction *check) {
    VECTOR_PUSH(compiler->scratch, &compiler->failures, check);
    assemble_jump(compiler, check);
}

void assemble_site(Compiler *compiler, const Instruction *source) {
    Bytecode *bytecode = compiler->bytecode;
    const InstructionVector *values = &compiler->roots[source->id];
    Word *roots = values->count ? ARENA_ARRAY(compiler->arena, Word, values->count) : NULL;
    for (uint32_t i = 0; i < values->count; i++)
        roots[i] = register_of(compiler, values->items[i]);
    for (uint32_t at = compiler->latest; at < bytecode->code.count; at++)
        bytecode->site_at.items[at] = bytecode->sites.count;
    VECTOR_PUSH(compiler->arena, &bytecode->sites, (Site){source->origin, values->count, roots});
}

void assemble_label(Compiler *compiler, const void *target) {
    map_entry(compiler->scratch, &compiler->positions, map_key(target))->number =
        compiler->bytecode->code.count;
}

void assemble_finish(Compiler *compiler) {
    FOR_EACH (jump, &compiler->jumps)
        compiler->bytecode->code.items[jump->operand] =
            (Word)map_find(&compiler->positions, map_key(jump->target))->number - jump->instruction;
}

void assemble_move(Compiler *compiler, Word to, const Instruction *value) {
    if (fits_in_word(value))
        EMIT(compiler, OP_CONSTANT, to, (Word)value->immediate);
    else if (value->opcode == IR_CONSTANT)
        EMIT(compiler, OP_WIDE_CONSTANT, to, WIDE(value->immediate));
    else if (register_of(compiler, value) != to)
        EMIT(compiler, OP_MOVE, to, register_of(compiler, value));
}

// Moves into `to` once nothing needs its old value, then into the register that this frees, and so on.
static void move_chain(Compiler *compiler, Transfer *transfers, Word to) {
    while (transfers[to].pending && !transfers[to].readers) {
        Word source = transfers[to].source;
        EMIT(compiler, OP_MOVE, to, source);
        transfers[to].pending = false;
        transfers[source].readers--;
        to = source;
    }
}

static void move_cycle(Compiler *compiler, Transfer *transfers, Word start) {
    Word spare = compiler->spare_register;
    Word source = transfers[start].source;
    EMIT(compiler, OP_MOVE, spare, source);
    transfers[start].source = spare;
    transfers[spare].readers++;
    transfers[source].readers--;
    move_chain(compiler, transfers, source);
}

void assemble_moves(Compiler *compiler, const Move *moves, uint32_t count) {
    Transfer *transfers = compiler->transfers;
    for (const Move *move = moves; move < moves + count; move++) {
        if (move->value->opcode != IR_CONSTANT && register_of(compiler, move->value) != move->to) {
            transfers[move->to].pending = true;
            transfers[move->to].source = register_of(compiler, move->value);
            transfers[register_of(compiler, move->value)].readers++;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        move_chain(compiler, transfers, moves[i].to);
    for (uint32_t i = 0; i < count; i++)
        if (transfers[moves[i].to].pending)
            move_cycle(compiler, transfers, moves[i].to);
    for (uint32_t i = 0; i < count; i++)
        if (moves[i].value->opcode == IR_CONSTANT)
            assemble_move(compiler, moves[i].to, moves[i].value);
}
