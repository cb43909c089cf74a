// Writes one function as C. Value n is the variable vn; a phi also has pn, which its predecessors assign.
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "native/writer.h"
#include "opt/kind_test.h"
#include "opt/liveness.h"
#include "opt/tag_switch.h"

void write_constant(Writer *writer, Value constant) {
    if (!value_is_pointer(constant)) {
        buffer_printf(writer->out, "0x%" PRIx64 "ULL", constant);
        return;
    }
    MapEntry *entry = map_entry(writer->scratch, &writer->object_numbers, constant);
    if (!entry->number) {
        VECTOR_PUSH(writer->scratch, &writer->objects, constant);
        entry->number = writer->objects.count;
    }
    buffer_printf(writer->out, "((Value)&s%" PRIu64 " + TAG_OBJECT)", entry->number);
}

// The number keeps names apart, from each other and from C's.
void write_function_name(Buffer *out, const Function *function) {
    const char *name = function->routine;
    if (!name || !isalpha((unsigned char)*name)) {
        buffer_printf(out, "f%u", function->index);
        return;
    }
    for (; *name; name++)
        buffer_add_byte(out, isalnum((unsigned char)*name) ? *name : '_');
    buffer_printf(out, "_%u", function->index);
}

static void write_value(Writer *writer, const Instruction *value) {
    if (value->opcode == IR_CONSTANT)
        write_constant(writer, (Value)value->immediate);
    else
        buffer_printf(writer->out, "v%u", value->id);
}

// Writes a template about an instruction: $0 to $9 are its operands, $r its result, $i its immediate, $o its
// origin; and of the object that it works on, $k is the kind, $t the pointer's tag and $w the tag word.
static void say(Writer *writer, const Instruction *instruction, const char *template) {
    for (const char *letter = template; *letter; letter++) {
        if (*letter != '$') {
            buffer_add_byte(writer->out, *letter);
            continue;
        }
        switch (*++letter) {
        case 'r': write_value(writer, instruction); break;
        case 'i': buffer_printf(writer->out, "%" PRId64, instruction->immediate); break;
        case 'o': buffer_printf(writer->out, "%u", instruction->origin); break;
        case 'k': buffer_printf(writer->out, "%d", instruction->object); break;
        case 'w': buffer_printf(writer->out, "%u", instruction->tag); break;
        case 't': buffer_printf(writer->out, "%u", (unsigned)kind_tag(instruction->object)); break;
        default: write_value(writer, OPERAND(instruction, *letter - '0')); break;
        }
    }
}

// The instructions that need no more than a template.
static const char *const TEMPLATES[] = {
    [IR_COPY] = "$r = $0;",
    [IR_ADD] = "$r = $0 + $1;",
    [IR_SUBTRACT] = "$r = $0 - $1;",
    [IR_MULTIPLY] = "$r = value_multiply($1, $0);",
    [IR_DIVIDE] = "$r = value_divide($0, $1);",
    [IR_MODULO] = "$r = value_modulo($0, $1);",
    [IR_AND] = "$r = $0 & $1;",
    [IR_OR] = "$r = $0 | $1;",
    [IR_XOR] = "$r = $0 ^ $1;",
    [IR_EQUAL] = "$r = $0 == $1 ? 2 : 0;",
    [IR_NOT_EQUAL] = "$r = $0 != $1 ? 2 : 0;",
    [IR_LESS] = "$r = (int64_t)$0 < (int64_t)$1 ? 2 : 0;",
    [IR_LESS_EQUAL] = "$r = (int64_t)$0 <= (int64_t)$1 ? 2 : 0;",
    [IR_HAS_TAG] = "$r = value_has_tag($0, $w) ? 2 : 0;",
    [IR_GUARD] = "if (!$0) executable_fault_message(&self, top, $o, $1);",
    [IR_SIZE] = "$r = value_frame($0)->tagged_size;",
    [IR_TAG_OF] = "$r = value_tag($k, $0);",
    [IR_CLOSURE_INFO] = "$r = closure_info($0);",
    [IR_LOAD] = "$r = ((Object *)($0 - $t))->fields[$i];",
    [IR_LOAD_INDEXED] = "$r = *frame_slot($0, $1);",
    [IR_LOAD_GLOBAL] = "$r = g$i;",
    [IR_STORE_GLOBAL] = "g$i = $0;",
    [IR_UNPACK] = "$r = $0 + (TAG_CONTROL - TAG_OBJECT);",
    [IR_TOP] = "$r = results_top($0);",
    [IR_REST] = "$r = results_rest($0);",
    [IR_SET_OUTER] = "self.outer = $0;",
    [IR_SET_HANDLER] = "self.runtime.handler = $0;",
    [IR_RETURN] = "return $0;",
    [IR_UNWIND] = "executable_unwind(&self, $0, $1, $2);",
    [IR_FAULT] = "executable_fault_message(&self, top, $o, $0);",
    [IR_EXIT] = "fault_unless_exit(&self.runtime, $0);",
    [IR_UNCAUGHT] = "fault_uncaught(&self.runtime, $0);",
};

static void write_kind_test(Writer *writer, const Instruction *instruction) {
    KindTest test = kind_test(OPERAND(instruction, 0)->kinds, (Kinds)instruction->immediate);
    if (!test.mask) {
        say(writer, instruction, "value_is($0, $i)");
    } else if (test.mask == WHOLE_VALUE) {
        say(writer, instruction, "($0");
        buffer_printf(writer->out, " %s %u)", test.negated ? "!=" : "==", (unsigned)test.bits);
    } else {
        say(writer, instruction, test.negated ? "!!(($0" : "!(($0");
        buffer_printf(writer->out, " - %u) & %u)", (unsigned)test.bits, (unsigned)test.mask);
    }
}

static void write_check(Writer *writer, const Instruction *check) {
    say(writer, check, "if (!");
    write_kind_test(writer, check);
    say(writer, check,
        check->operands.count == 2 ? ") executable_fault_message(&self, top, $o, $1);"
                                   : ") executable_fault_kind(&self, top, $o, $i, $0);");
}

static void write_store(Writer *writer, const Instruction *store) {
    bool needs_barrier = ir_may_move(VECTOR_LAST(&store->operands));
    say(writer, store, needs_barrier ? "runtime_store(&self.runtime, " : "*");
    say(writer, store,
        store->opcode == IR_STORE ? "&((Object *)($0 - $t))->fields[$i]" : "frame_slot($0, $1)");
    say(writer, store, needs_barrier ? ", " : " = ");
    write_value(writer, VECTOR_LAST(&store->operands));
    say(writer, store, needs_barrier ? ");" : ";");
}

// Roots.

static int compare_ids(const void *a, const void *b) {
    uint32_t first = (*(Instruction *const *)a)->id;
    uint32_t second = (*(Instruction *const *)b)->id;
    return (first > second) - (first < second);
}

// In a fixed order, a root mostly keeps its place from call to call, and the compiler drops the store.
static void save_roots(Writer *writer, const InstructionVector *roots) {
    if (roots->count)
        qsort(roots->items, roots->count, sizeof(Instruction *), compare_ids);
    for (uint32_t i = 0; i < roots->count; i++)
        buffer_printf(writer->out, "top[%u] = v%u; ", i, roots->items[i]->id);
}

static void restore_roots(Writer *writer, const InstructionVector *roots) {
    for (uint32_t i = 0; i < roots->count; i++)
        buffer_printf(writer->out, " v%u = top[%u];", roots->items[i]->id, i);
}

static void write_new(Writer *writer, const Instruction *object, const InstructionVector *roots) {
    Buffer *out = writer->out;
    uint32_t count = object->operands.count;
    buffer_printf(out, "if (UNLIKELY(!heap_has_room(&self.runtime.heap, %u))) { ", count + 1);
    save_roots(writer, roots);
    buffer_printf(out, "executable_collect(&self, top + %u, %u);", roots->count, object->origin);
    restore_roots(writer, roots);
    buffer_printf(out, " }\n    made = heap_take(&self.runtime.heap, %u); *made = (Object){0x%x, %u};",
                  count + 1, ir_header(object).info, ir_header(object).tagged_size);
    for (uint32_t i = 0; i < count; i++) {
        buffer_printf(out, " made->fields[%u] = ", i);
        write_value(writer, OPERAND(object, i));
        buffer_add_byte(out, ';');
    }
    say(writer, object, " $r = (Value)made + $t;");
}

// A call of `function`, whose first argument is the runtime and whose others are the operands.
static void write_runtime_call(Writer *writer, const Instruction *call, const InstructionVector *roots,
                               const char *function, const char *ending) {
    save_roots(writer, roots);
    if (ir_has_result(call))
        say(writer, call, "$r = ");
    if (ir_has(call, FAULTS))
        buffer_printf(writer->out, "%s(executable_at(&self, top + %u, %u)", function, roots->count,
                      call->origin);
    else
        buffer_printf(writer->out, "%s(&self.runtime", function);
    FOR_EACH (operand, &call->operands) {
        buffer_add_string(writer->out, ", ");
        write_value(writer, *operand);
    }
    say(writer, call, ending);
    restore_roots(writer, roots);
}

static void write_primitive(Writer *writer, const Instruction *call, const InstructionVector *roots) {
    static const char *const PADDING[PRIMITIVE_MOST_PARAMETERS + 1] = {", 0, 0, 0);", ", 0, 0);", ", 0);",
                                                                       ");"};
    const PrimitiveInfo *primitive = &PRIMITIVES[call->immediate];
    if (primitive->effects & HAS_QUICK) {
        buffer_printf(writer->out, "if (UNLIKELY(!quick_%s(", primitive->identifier);
        say(writer, call, call->operands.count == 1 ? "$0, 0, &$r))) { " : "$0, $1, &$r))) { ");
    }
    write_runtime_call(writer, call, roots,
                       string_format(writer->scratch, "primitive_%s", primitive->identifier),
                       PADDING[call->operands.count]);
    say(writer, call, primitive->effects & HAS_QUICK ? " }" : "");
}

// Calls.

static uint32_t c_argument_count(const Function *callee, uint32_t count) {
    bool limited = !callee || callee->indirect || callee->tail_called;
    return limited && count > MOST_REGISTER_ARGUMENTS ? MOST_REGISTER_ARGUMENTS : count;
}

static void write_callee(Writer *writer, const Instruction *call, uint32_t count) {
    if (call->callee) {
        write_function_name(writer->out, call->callee);
        return;
    }
    buffer_add_string(writer->out, "((Value (*)(Value *");
    for (uint32_t i = 0; i < count; i++)
        buffer_add_string(writer->out, ", Value");
    buffer_add_string(writer->out, "))functions[value_number(");
    write_value(writer, VECTOR_LAST(&call->operands));
    buffer_add_string(writer->out, ")])");
}

static void write_call(Writer *writer, const Instruction *call, const InstructionVector *roots) {
    Buffer *out = writer->out;
    const Function *callee = call->callee;
    bool is_tail = call->opcode == IR_TAIL_CALL;
    uint32_t count = c_argument_count(callee, ir_argument_count(call));
    uint32_t used = roots->count;
    // Even before a tail call, in case the C compiler makes no jump of it.
    if (!callee || callee->checks_stack)
        say(writer, call,
            "if (executable_stack_is_full(top, HEADROOM)) executable_fault_stack(&self, top, $o);\n    ");
    save_roots(writer, roots);
    if (!is_tail && (!callee || callee->faults))
        buffer_printf(out, "top[%u] = CALL_MARK(%u); ", used++, call->origin);
    for (uint32_t i = count; i < ir_argument_count(call); i++) {
        buffer_printf(out, "passed[%u] = ", i - count);
        write_value(writer, OPERAND(call, i));
        buffer_add_string(out, "; ");
    }
    if (writer->most_passed < ir_argument_count(call) - count)
        writer->most_passed = ir_argument_count(call) - count;
    say(writer, call, is_tail ? "return " : "$r = ");
    write_callee(writer, call, count);
    buffer_printf(out, "(top + %u", used);
    for (uint32_t i = 0; i < count; i++) {
        buffer_add_string(out, ", ");
        write_value(writer, OPERAND(call, i));
    }
    buffer_add_string(out, ");");
    restore_roots(writer, roots);
}

static void write_edge(Writer *writer, const Block *block, const Block *successor) {
    uint32_t position = block_predecessor_index(successor, block);
    for (const Instruction *phi = successor->first; phi->opcode == IR_PHI; phi = phi->next) {
        buffer_printf(writer->out, "p%u = ", phi->id);
        write_value(writer, OPERAND(phi, position));
        buffer_add_string(writer->out, "; ");
    }
    buffer_printf(writer->out, "goto b%u;", successor->index);
}

// If the block starts a chain of tests, the rest of that is left unreached.
static bool write_switch(Writer *writer, const Block *block) {
    TagSwitch chain = tag_switch_at(writer->scratch, block);
    if (!chain.subject)
        return false;
    buffer_add_string(writer->out, "switch (value_record_number(");
    write_value(writer, chain.subject);
    buffer_add_string(writer->out, ")) {");
    FOR_EACH (each, &chain.cases) {
        buffer_printf(writer->out, "\n    case %u: ", each->number);
        write_edge(writer, each->test, each->test->successors[0]);
    }
    buffer_add_string(writer->out, "\n    default: ");
    write_edge(writer, chain.last, chain.last->successors[1]);
    buffer_add_string(writer->out, "\n    }");
    return true;
}

static void write_instruction(Writer *writer, const Instruction *instruction,
                              const InstructionVector *roots) {
    const Block *block = instruction->block;
    switch (instruction->opcode) {
    case IR_PHI: buffer_printf(writer->out, "v%u = p%u;", instruction->id, instruction->id); break;
    case IR_IS:
        say(writer, instruction, "$r = ");
        write_kind_test(writer, instruction);
        say(writer, instruction, " ? 2 : 0;");
        break;
    case IR_CHECK: write_check(writer, instruction); break;
    case IR_CHECK_INDEX:
        say(writer, instruction,
            instruction->immediate < 0 ? "if ($1 >= value_frame($0)->tagged_size)" : "if ($1 >= 2 * $iULL)");
        say(writer, instruction, " executable_fault_index(&self, top, $o, $0, $1);");
        break;
    case IR_NEW: write_new(writer, instruction, roots); break;
    case IR_NEW_FILLED: write_runtime_call(writer, instruction, roots, "heap_new_frame", ", $i);"); break;
    case IR_APPEND: write_runtime_call(writer, instruction, roots, "results_append", ");"); break;
    case IR_STORE:
    case IR_STORE_INDEXED: write_store(writer, instruction); break;
    case IR_PRIMITIVE: write_primitive(writer, instruction, roots); break;
    case IR_CALL:
    case IR_TAIL_CALL: write_call(writer, instruction, roots); break;
    case IR_JUMP: write_edge(writer, block, block->successors[0]); break;
    case IR_BRANCH:
        if (write_switch(writer, block))
            break;
        say(writer, instruction, "if ($0) { ");
        write_edge(writer, block, block->successors[0]);
        say(writer, instruction, " }\n    ");
        write_edge(writer, block, block->successors[1]);
        break;
    default: say(writer, instruction, TEMPLATES[instruction->opcode]); break;
    }
}

void write_signature(Writer *writer, const Function *function) {
    buffer_add_string(writer->out, "static Value ");
    write_function_name(writer->out, function);
    buffer_add_string(writer->out, "(Value *top");
    for (uint32_t i = 0; i < c_argument_count(function, function->parameters.count); i++)
        buffer_printf(writer->out, ", Value v%u", i);
    buffer_add_byte(writer->out, ')');
}

static void write_variables(Writer *writer, const Function *function) {
    enum { ON_A_LINE = 16 };
    Buffer *out = writer->out;
    uint32_t first_passed = c_argument_count(function, function->parameters.count);
    for (uint32_t i = first_passed; i < function->parameters.count; i++)
        buffer_printf(out, "    Value v%u = passed[%u];\n", i, i - first_passed);
    buffer_add_string(out, "    Object *made;");
    uint32_t count = 0;
    FOR_EACH_IN_FUNCTION (instruction, function) {
        if (!ir_has_result(instruction))
            continue;
        buffer_printf(out,
                      count % ON_A_LINE ? ", v%u"
                      : count           ? ";\n    Value v%u"
                                        : "\n    Value v%u",
                      instruction->id);
        if (instruction->opcode == IR_PHI)
            buffer_printf(out, ", p%u", instruction->id);
        count++;
    }
    buffer_add_string(out, count ? ";\n" : "\n");
}

void write_function(Writer *writer, Function *function) {
    Arena *scratch = program_scratch(writer->program);
    Liveness liveness = liveness_of(scratch, function);
    const InstructionVector *roots = liveness_roots(scratch, &liveness, function);
    function_count_uses(function);
    writer->value_count += liveness.value_count;
    buffer_add_byte(writer->out, '\n');
    write_signature(writer, function);
    buffer_add_string(writer->out, " {\n");
    write_variables(writer, function);
    FOR_EACH (block, &function->blocks) {
        if ((*block)->index)
            buffer_printf(writer->out, "b%u:\n", (*block)->index);
        for (Instruction *instruction = (*block)->first; instruction;) {
            buffer_add_string(writer->out, "    ");
            if (starts_literal_objects(instruction)) {
                instruction = write_literal_objects(writer, instruction, &roots[instruction->id]);
            } else {
                write_instruction(writer, instruction, &roots[instruction->id]);
                instruction = instruction->next;
            }
            buffer_add_byte(writer->out, '\n');
        }
    }
    buffer_add_string(writer->out, "}\n");
    arena_destroy(scratch);
}
