// Reading bytecode: the length of an instruction, and all of it as text.
#include "vm/bytecode.h"

#include <ctype.h>

#include "opt/print.h"

const char *const OPERATION_OPERANDS[OPERATION_COUNT] = {
#define INSTRUCTION(identifier, operands, ...) operands,
#include "vm/instructions.def"
#undef INSTRUCTION
};

static const char *const OPERATION_NAMES[OPERATION_COUNT] = {
#define INSTRUCTION(identifier, ...) #identifier,
#include "vm/instructions.def"
#undef INSTRUCTION
};

static uint32_t operand_length(char format, const Word *operand) {
    return format == 'w' ? 2 : format == '*' || format == 'J' ? 1 + *operand : 1;
}

uint32_t bytecode_length(const Word *instruction) {
    uint32_t length = 1;
    for (const char *format = OPERATION_OPERANDS[*instruction]; *format; format++)
        length += operand_length(*format, instruction + length);
    return length;
}

static void print_operand(Buffer *out, char format, const Word *operand, uint32_t position) {
    switch (format) {
    case 'r': buffer_printf(out, "r%u", *operand); break;
    case 'g': buffer_printf(out, "g%u", *operand); break;
    case 'j': buffer_printf(out, "@%u", position + *operand); break;
    case 'v': ir_print_constant(out, (Value)(int32_t)*operand); break;
    case 'w': ir_print_constant(out, (Value)operand[1] << 32 | *operand); break;
    case 'J':
    case '*':
        buffer_add_byte(out, '(');
        for (uint32_t i = 1; i <= *operand; i++)
            buffer_printf(out, format == 'J' ? "%s@%u" : "%sr%u", i > 1 ? ", " : "",
                          operand[i] + (format == 'J' ? position : 0));
        buffer_add_byte(out, ')');
        break;
    default: buffer_printf(out, "#%d", (int32_t)*operand); break;
    }
}

static void print_instruction(Buffer *out, const Word *instruction, uint32_t position) {
    buffer_printf(out, "%6u  ", position);
    for (const char *letter = OPERATION_NAMES[*instruction]; *letter; letter++)
        buffer_add_byte(out, (char)(*letter == '_' ? '-' : tolower(*letter)));
    const Word *operand = instruction + 1;
    for (const char *format = OPERATION_OPERANDS[*instruction]; *format; format++) {
        buffer_add_string(out, operand == instruction + 1 ? " " : ", ");
        print_operand(out, *format, operand, position);
        operand += operand_length(*format, operand);
    }
    buffer_add_byte(out, '\n');
}

void bytecode_print(Buffer *out, const Bytecode *bytecode) {
    uint32_t next = 0;
    for (uint32_t at = 0; at < bytecode->code.count; at += bytecode_length(bytecode->code.items + at)) {
        while (next < bytecode->routines.count && !bytecode->routines.items[next].name)
            next++;
        if (next < bytecode->routines.count && bytecode->routines.items[next].entry == at) {
            buffer_printf(out, "%sf%u: // %s\n", at ? "\n" : "", next, bytecode->routines.items[next].name);
            next++;
        }
        print_instruction(out, bytecode->code.items + at, at);
    }
}
