// The optimised program as text.
#include "opt/print.h"

#include <inttypes.h>

void ir_print_constant(Buffer *out, Value value) {
    switch (value_kind(value)) {
    case KIND_INTEGER: buffer_printf(out, "%" PRId64, value_integer(value)); break;
    case KIND_STRING:
        buffer_add_quoted(out, (Text){(const char *)string_bytes(value), string_length(value)});
        break;
    case KIND_FLOAT: buffer_printf(out, "float %g", float_value(value)); break;
    case KIND_TEXT: buffer_printf(out, "text of %zu", string_length(value) / sizeof(uint32_t)); break;
    case KIND_SYMBOL: buffer_printf(out, "symbol %u", value_number(value)); break;
    case KIND_CHARACTER: buffer_printf(out, "U+%04X", value_number(value)); break;
    case KIND_TAG: buffer_printf(out, "tag %u", value_number(value)); break;
    case KIND_CODE: buffer_printf(out, "f%u", value_number(value)); break;
    case KIND_NULL: buffer_add_string(out, "null"); break;
    case KIND_EMPTY: buffer_add_string(out, "empty"); break;
    default: buffer_add_string(out, "absent"); break;
    }
}

static void print_kinds(Buffer *out, Kinds kinds) {
    static const char *const NAMES[] = {
#define KIND(identifier, listed, ...) listed,
#include "runtime/kinds.def"
#undef KIND
    };
    if (!kinds || kinds == KINDS_ALL) {
        buffer_add_string(out, kinds ? "any" : "none");
        return;
    }
    if (__builtin_popcount(KINDS_ALL & ~kinds) == 1) {
        buffer_add_string(out, "not ");
        kinds = KINDS_ALL & ~kinds;
    }
    for (size_t kind = 0; kind < COUNT_OF(NAMES); kind++)
        if (kinds & KINDS(kind))
            buffer_printf(out, "%s%s", NAMES[kind], kinds >> (kind + 1) ? "|" : "");
}

static void print_immediate(Buffer *out, const Instruction *instruction) {
    switch (instruction->opcode) {
    case IR_IS:
    case IR_CHECK:
        buffer_add_string(out, " [");
        print_kinds(out, (Kinds)instruction->immediate);
        buffer_add_byte(out, ']');
        break;
    case IR_NEW:
    case IR_LOAD:
    case IR_STORE:
    case IR_LOAD_GLOBAL:
    case IR_STORE_GLOBAL: buffer_printf(out, " [%" PRId64 "]", instruction->immediate); break;
    default:
        if (ir_is_call(instruction) && instruction->callee)
            buffer_printf(out, " [f%u]", instruction->callee->index);
    }
}

static void print_instruction(Buffer *out, const Instruction *instruction) {
    buffer_add_string(out, "    ");
    if (ir_has_result(instruction))
        buffer_printf(out, "v%u = ", instruction->id);
    buffer_add_string(out, ir_name(instruction));
    if (instruction->tag) {
        buffer_add_byte(out, ' ');
        ir_print_constant(out, tag_from_word(instruction->object, instruction->tag));
    }
    print_immediate(out, instruction);
    for (uint32_t i = 0; i < instruction->operands.count; i++) {
        const Instruction *operand = OPERAND(instruction, i);
        buffer_add_string(out, i ? ", " : " ");
        if (instruction->opcode == IR_PHI)
            buffer_printf(out, "b%u: ", instruction->block->predecessors.items[i]->index);
        if (operand->opcode == IR_CONSTANT)
            ir_print_constant(out, (Value)operand->immediate);
        else
            buffer_printf(out, "v%u", operand->id);
    }
    for (uint32_t i = 0; !instruction->next && i < instruction->block->successor_count; i++)
        buffer_printf(out, "%s b%u", i ? "," : " to", instruction->block->successors[i]->index);
    if (ir_has_result(instruction) && instruction->kinds != KINDS(KIND_INTEGER)) {
        buffer_add_string(out, " : ");
        print_kinds(out, instruction->kinds);
    }
    buffer_add_byte(out, '\n');
}

static void print_function(Buffer *out, Function *function) {
    function_number(function);
    buffer_printf(out, "%s f%u(", function->direct ? "function" : "continuing function", function->index);
    FOR_EACH (parameter, &function->parameters) {
        buffer_printf(out, "%sv%u: ", (*parameter)->id ? ", " : "", (*parameter)->id);
        print_kinds(out, (*parameter)->kinds);
    }
    buffer_printf(out, ") // %s\n", function->name);
    FOR_EACH (block, &function->blocks) {
        buffer_printf(out, "  b%u:\n", (*block)->index);
        FOR_EACH_INSTRUCTION (instruction, *block)
            print_instruction(out, instruction);
    }
}

void ir_print(Buffer *out, const IrProgram *program) {
    FOR_EACH (function, &program->functions) {
        if ((*function)->blocks.count) {
            buffer_add_string(out, (*function)->index ? "\n" : "");
            print_function(out, *function);
        }
    }
}
