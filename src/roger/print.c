// Prints Roger in the thesis's spelling, with the sugar that is one expression: paths, `curC`, `getC($k)`.
#include <inttypes.h>

#include "roger/text.h"

typedef struct Printer {
    Context *context;
    Buffer *out;
    const RogerProgram *program;
} Printer;

static void print_node(const Printer *printer, const RogerNode *node);

static void print_name(const Printer *printer, const RogerNode *node) {
    buffer_add_quoted(printer->out, symbol_text(printer->program->names.symbols.items[node->immediate]));
}

static void print_operands(const Printer *printer, const RogerNode *node, uint32_t first) {
    for (uint32_t i = first; i < node->count; i++) {
        buffer_add_string(printer->out, i > first ? ", " : "");
        const RogerNode *operand = node->operands[i];
        if (roger_operand_kind(node, i) == 'T')
            print_name(printer, operand);
        else if (roger_operand_kind(node, i) == 'N')
            buffer_printf(printer->out, "%" PRId64, operand->immediate);
        else
            print_node(printer, operand);
    }
}

static const char *name_in(const RogerNames *names, const RogerNode *node) {
    return names->symbols.items[node->immediate]->string;
}

static bool has_constant_slot(const RogerNode *node) {
    return node->operands[1]->operation == ROGER_INTEGER && node->operands[1]->immediate >= 0;
}

static bool is_step(const RogerNode *node) {
    return node->operation == ROGER_GET_LINK || (node->operation == ROGER_GET && has_constant_slot(node));
}

// Prints the frame where the path starts, unless it is the current one, and the path without its `]`.
static void print_path(const Printer *printer, const RogerNode *step) {
    context_guard_depth(printer->context, step->span);
    const RogerNode *frame = step->operands[0];
    if (is_step(frame)) {
        print_path(printer, frame);
        buffer_add_string(printer->out, ", ");
    } else if (frame->operation == ROGER_CURRENT) {
        buffer_add_string(printer->out, "[");
    } else {
        print_node(printer, frame);
        buffer_add_string(printer->out, ", [");
    }
    if (step->operation == ROGER_GET_LINK)
        buffer_printf(printer->out, "&%s", name_in(&printer->program->links, step));
    else
        buffer_printf(printer->out, "%" PRId64, step->operands[1]->immediate);
}

static void print_continuation_access(const Printer *printer, const RogerNode *node) {
    if (node->operands[0]->operation != ROGER_CURRENT_CONTROL) {
        print_node(printer, node->operands[0]);
        buffer_add_string(printer->out, ", ");
    }
    buffer_printf(printer->out, "$%s%s", name_in(&printer->program->continuations, node),
                  node->count > 1 ? ", " : "");
    print_operands(printer, node, 1);
}

static void print_call(const Printer *printer, const RogerNode *node) {
    const RogerOperationInfo *info = &ROGER_OPERATIONS[node->operation];
    Buffer *out = printer->out;
    buffer_printf(out, "%s(",
                  node->operation == ROGER_PRIMITIVE ? PRIMITIVES[node->immediate].name : info->name);
    if (info->immediate == IMMEDIATE_CONTINUATION)
        print_continuation_access(printer, node);
    else
        print_operands(printer, node, 0);
    if (info->immediate == IMMEDIATE_INTEGER)
        buffer_printf(out, "%" PRId64, node->immediate);
    if (info->immediate == IMMEDIATE_STRING)
        buffer_add_quoted(out, symbol_text(printer->program->strings.symbols.items[node->immediate]));
    if (info->immediate == IMMEDIATE_NAME)
        print_name(printer, node);
    if (info->immediate == IMMEDIATE_LINK)
        buffer_printf(out, ", &%s", name_in(&printer->program->links, node));
    buffer_add_string(out, ")");
}

static void print_between(const Printer *printer, const char *open, const RogerNode *node, uint32_t first,
                          const char *close) {
    buffer_add_string(printer->out, open);
    print_operands(printer, node, first);
    buffer_add_string(printer->out, close);
}

static void print_node(const Printer *printer, const RogerNode *node) {
    context_guard_depth(printer->context, node->span);
    Buffer *out = printer->out;
    RogerOperation operation = node->operation;
    if (operation == ROGER_REGISTER || operation == ROGER_ASSIGN) {
        buffer_printf(out, "r%" PRId64, node->immediate);
        print_between(printer, node->count ? " <- " : "", node, 0, "");
    } else if (operation == ROGER_LABEL) {
        buffer_add_string(out, printer->program->blocks.items[node->immediate]->name->string);
    } else if (operation == ROGER_NEW_RECORD) {
        print_between(printer, node->count ? "new{" : "new(iload(0)", node, 0, node->count ? "}" : ")");
    } else if (operation == ROGER_GET_SELF) {
        print_between(printer, "get(", node, 0, ", [])");
    } else if (is_step(node)) {
        buffer_add_string(out, "get(");
        print_path(printer, node);
        buffer_add_string(out, "])");
    } else if (operation == ROGER_SET && has_constant_slot(node)) {
        buffer_add_string(out, "set(");
        print_path(printer, node);
        print_between(printer, "], ", node, 2, ")");
    } else if (operation == ROGER_NEW_CONTINUATION && node->operands[0]->operation == ROGER_CURRENT_CONTROL) {
        print_between(printer, "curC(", node, 1, ")");
    } else {
        print_call(printer, node);
    }
}

// Every label is declared, so that none is taken for one of the reader's predefined aliases.
static void print_header(Buffer *out, const RogerProgram *program) {
    const Symbol *start = program->blocks.items[program->start]->name;
    if (!symbol_is(start, "MAIN"))
        buffer_printf(out, "#start %s\n", start->string);
    if (program->initial_size)
        buffer_printf(out, "#init %u\n", program->initial_size);
    for (uint32_t i = 0; i < program->links.symbols.count; i++)
        buffer_printf(out, "#link &%s -> %u\n", program->links.symbols.items[i]->string, i);
    for (uint32_t i = ROGER_EXCEPTION + 1; i < program->continuations.symbols.count; i++)
        buffer_printf(out, "#cont $%s -> %u\n", program->continuations.symbols.items[i]->string, i);
}

void roger_print(Context *context, Buffer *out, const RogerProgram *program) {
    Printer printer = {context, out, program};
    size_t start = out->length;
    print_header(out, program);
    FOR_EACH (block, &program->blocks) {
        buffer_printf(out, "%s%s:\n", out->length > start ? "\n" : "", (*block)->name->string);
        FOR_EACH (instruction, &(*block)->instructions) {
            buffer_add_string(out, "    ");
            print_node(&printer, *instruction);
            buffer_add_string(out, "\n");
        }
    }
}
