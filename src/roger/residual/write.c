// Writes a linked residual program as Roger.
//
// A call passes a data frame with a slot for each parameter, and then one for each free variable. The frame
// of an entry has just the closure and the datum; the closure holds the free variables.
#include <ctype.h>

#include "roger/residual.h"

#define GLOBAL_CALL "called at"

typedef struct Writer {
    Residual *code;
    uint32_t block; // in Roger
    VECTOR(Span) origins;
    Map origin_numbers; // by source and start
} Writer;

// Blocks.

static uint32_t add_block(Residual *code, const Routine *routine) {
    Buffer name = {.arena = code->arena};
    for (const char *letter = routine->name; *letter; letter++)
        if (isalpha((unsigned char)*letter))
            buffer_add_byte(&name, (char)toupper(*letter));
    if (code->roger->blocks.count)
        buffer_printf(&name, "%s_%u", name.length ? "" : "OPERATOR", code->roger->blocks.count);
    return roger_add_block(code->roger, context_intern(code->context, buffer_text(&name)));
}

static Node new_label(Residual *code) {
    return LEAF(LABEL, add_block(code, code->routine));
}

static Node label_of(Residual *code, const Block *block) {
    return LEAF(LABEL, block->label - 1);
}

static void add(Writer *writer, Node instruction) {
    roger_add_instruction(writer->code->roger, writer->block, instruction);
}

static void end_and_enter(Writer *writer, Node instruction, Node label) {
    add(writer, instruction);
    writer->block = (uint32_t)label->immediate;
}

// Values.

static Node origin_of(Writer *writer, Span span) {
    Residual *code = writer->code;
    MapEntry *entry = map_entry(code->arena, &writer->origin_numbers, map_pair(span.source, span.start));
    if (!entry->number || writer->origins.items[entry->number - 1].end != span.end) {
        VECTOR_PUSH(code->arena, &writer->origins, span);
        entry->number = writer->origins.count;
    }
    return LEAF(INTEGER, (int64_t)entry->number - 1);
}

static Node global_of(Residual *code, int64_t variable) {
    return residual_tag(code, string_format(code->arena, "variable %u", (unsigned)variable));
}

static Node environment_tag(Residual *code, const Routine *entry) {
    return residual_tag(code, string_format(code->arena, "environment %u", entry->index));
}

static Node assignment(Residual *code, int64_t variable, Node value) {
    if (code->variables.items[variable].is_global)
        return NODE(SET_GLOBAL, global_of(code, variable), value);
    return ROGER_NODE(code->roger, ROGER_ASSIGN, variable, code->span, value);
}

static Node admitted(Residual *code, Node node) {
    roger_admit(code->roger, node);
    return node;
}

static void add_free_variables(Residual *code, NodeVector *nodes, const Routine *routine) {
    FOR_EACH (variable, &routine->free)
        VECTOR_PUSH(code->arena, nodes, LEAF(REGISTER, *variable));
}

static Node closure_of(Residual *code, const Routine *entry) {
    NodeVector free = {0};
    add_free_variables(code, &free, entry);
    Node held = free.count ? free.items[0] : LEAF(NULL, 0);
    if (free.count > ROGER_MOST_FIELDS)
        held = residual_frame(code, free.items, free.count);
    else if (free.count > 1)
        held = admitted(code, residual_record(code, environment_tag(code, entry), free.items, free.count));
    return NODE(CLOSURE, label_of(code, entry->start), LEAF(INTEGER, entry->closure_info), held);
}

static Node held_by_closure(Residual *code, const Routine *entry, uint32_t index) {
    Node held = NODE(CLOSURE_VALUE, entry->parameters.items[0], label_of(code, entry->start));
    if (entry->free.count > ROGER_MOST_FIELDS)
        return NODE(GET, held, LEAF(INTEGER, index));
    return entry->free.count > 1 ? residual_field(code, held, environment_tag(code, entry), index) : held;
}

static Node spelt_out(Writer *writer, Node node) {
    Residual *code = writer->code;
    if (node->operation == ROGER_REGISTER && code->variables.items[node->immediate].is_global)
        return NODE(GLOBAL, global_of(code, node->immediate));
    if (node->operation == ROGER_ORIGIN)
        return origin_of(writer, node->span);
    if (node->operation == ROGER_CLOSURE_OF)
        return closure_of(code, code->routines.items[node->immediate]);
    if (node->operation == ROGER_ASSIGN)
        return assignment(code, node->immediate, spelt_out(writer, node->operands[0]));
    Node *operands = NULL;
    for (uint32_t i = 0; i < node->count; i++) {
        Node operand = spelt_out(writer, node->operands[i]);
        if (operand != node->operands[i] && !operands)
            operands = arena_copy(code->arena, node->operands, node->count * sizeof(Node));
        if (operands)
            operands[i] = operand;
    }
    if (operands)
        node = roger_node(code->roger, node->operation, node->immediate, node->span, operands, node->count);
    return node->operation == ROGER_RECORD ? admitted(code, node) : node;
}

static Node global(Residual *code, const char *name) {
    return NODE(GLOBAL, residual_tag(code, name));
}

static void set_global(Writer *writer, const char *name, Node value) {
    Residual *code = writer->code;
    add(writer, NODE(SET_GLOBAL, residual_tag(code, name), value));
}

// Calls and returns.

static void write_return(Writer *writer, Node value) {
    Residual *code = writer->code;
    Node back =
        ROGER_NODE(code->roger, ROGER_GET_CONTINUATION, ROGER_RETURN, code->span, LEAF(CURRENT_CONTROL, 0));
    add(writer, NODE(CALL, back, value));
}

// Goes on where the callee returns to.
static void write_inner_call(Writer *writer, Node frame, Node callee) {
    Residual *code = writer->code;
    Node control = residual_variable(code);
    Node back = new_label(code);
    add(writer, assignment(code, control->immediate, NODE(NEW_CONTROL, frame)));
    add(writer, ROGER_NODE(code->roger, ROGER_SET_CONTINUATION, ROGER_RETURN, code->span, control,
                           NODE(NEW_CONTINUATION, LEAF(CURRENT_CONTROL, 0), back)));
    end_and_enter(writer, NODE(CALL, NODE(NEW_CONTINUATION, control, callee)), back);
}

static void write_end(Writer *writer, Node reason, Node origin) {
    Residual *code = writer->code;
    code->span = NO_SPAN;
    write_inner_call(writer, NODE(NEW_RECORD, reason, origin), label_of(code, code->uncaught->start));
    add(writer, NODE(EXIT, LEAF(RESULT, 0)));
}

static void write_throw(Writer *writer, Node data, Node origin) {
    Residual *code = writer->code;
    if (code->routine->is_under_handler) {
        set_global(writer, GLOBAL_THROWN, data);
        set_global(writer, GLOBAL_ORIGIN, origin);
        write_return(writer, LEAF(NULL, 0));
    } else {
        write_end(writer, data, origin);
    }
}

static void write_failure(Writer *writer) {
    Residual *code = writer->code;
    if (code->routine == code->main) {
        code->span = NO_SPAN;
        add(writer,
            NODE(FAULT, residual_string(code, ROGER_STRING, context_symbol(code->context, code->failed))));
    } else if (code->routine->reports_failure) {
        set_global(writer, GLOBAL_THROWN, LEAF(NULL, 0));
        write_return(writer, LEAF(NULL, 0));
    } else if (code->fallback->operation == ROGER_STRING) {
        write_end(writer, code->fallback, global(code, GLOBAL_CALL));
    } else {
        write_throw(writer, NODE(NEW_RECORD, code->fallback), global(code, GLOBAL_CALL));
    }
}

// Whether all that happens from here on is that the variable is returned.
static bool only_returns(const Block *block, int64_t variable) {
    for (; block->ending == ENDING_JUMP || block->ending == ENDING_RETURN; block = block->next) {
        FOR_EACH (move, &block->instructions) {
            Node value = (*move)->operation == ROGER_ASSIGN ? (*move)->operands[0] : NULL;
            if (!value || value->count || value->operation == ROGER_PRIMITIVE)
                return false;
            if (value->operation == ROGER_REGISTER && value->immediate == variable)
                variable = (*move)->immediate;
        }
        if (block->ending == ENDING_RETURN)
            return block->operands.items[0]->operation == ROGER_REGISTER &&
                   block->operands.items[0]->immediate == variable;
        if (block->next->is_loop)
            return false;
    }
    return false;
}

static bool is_tail_call(const Block *block) {
    const Call *call = block->call;
    const Routine *routine = block->routine;
    if (routine_returns_thrown(call->callee) &&
        (call->thrown != routine->passes_on || !routine->is_under_handler))
        return false;
    if (routine_returns_failure(call->callee) &&
        (call->failed != routine->fails || !routine->reports_failure))
        return false;
    return only_returns(block->next, call->result->immediate);
}

static void write_after_call(Writer *writer, const Block *block) {
    Residual *code = writer->code;
    const Call *call = block->call;
    bool throws = routine_returns_thrown(call->callee);
    bool fails = routine_returns_failure(call->callee);
    add(writer, assignment(code, call->result->immediate, LEAF(RESULT, 0)));
    if (!throws && !fails) {
        add(writer, NODE(JUMP, label_of(code, block->next)));
        return;
    }
    Node other = throws && fails ? new_label(code) : label_of(code, throws ? call->thrown : call->failed);
    Node is_abrupt = NODE(IS_NULL, spelt_out(writer, call->result));
    end_and_enter(writer, NODE(JUMP_ZERO, is_abrupt, label_of(code, block->next), other), other);
    if (throws && fails)
        add(writer, NODE(JUMP_ZERO, NODE(IS_NULL, global(code, GLOBAL_THROWN)), label_of(code, call->thrown),
                         label_of(code, call->failed)));
}

static void write_call(Writer *writer, const Block *block) {
    Residual *code = writer->code;
    const Routine *callee = block->call->callee;
    NodeVector slots = {0};
    FOR_EACH (operand, &block->operands)
        VECTOR_PUSH(code->arena, &slots, spelt_out(writer, *operand));
    add_free_variables(code, &slots, callee);
    Node frame = residual_frame(code, slots.items, slots.count);
    Node target =
        callee == code->unknown ? NODE(CLOSURE_CODE, frame->operands[0]) : label_of(code, callee->start);
    if (block->call->falls_back && callee->may_fail && !callee->reports_failure)
        set_global(writer, GLOBAL_CALL, origin_of(writer, block->span));
    if (is_tail_call(block)) {
        add(writer, NODE(CALL, NODE(NEW_CONTINUATION, NODE(NEW_CONTROL, frame), target)));
    } else {
        write_inner_call(writer, frame, target);
        write_after_call(writer, block);
    }
}

// A fault stands at its instruction's span, so there is one for each origin, found by bisection.
static void write_fault_at(Writer *writer, const Block *block, uint32_t first, uint32_t end) {
    Residual *code = writer->code;
    if (end - first <= 1) {
        Span span = first < end ? writer->origins.items[first] : NO_SPAN;
        add(writer, ROGER_NODE(code->roger, ROGER_FAULT, 0, span, block->operands.items[0]));
        return;
    }
    uint32_t middle = first + (end - first) / 2;
    Node lower = new_label(code);
    Node upper = new_label(code);
    Node is_lower = NODE(LESS, block->operands.items[1], LEAF(INTEGER, middle));
    end_and_enter(writer, NODE(JUMP_ZERO, is_lower, upper, lower), lower);
    write_fault_at(writer, block, first, middle);
    writer->block = (uint32_t)upper->immediate;
    write_fault_at(writer, block, middle, end);
}

static void write_ending(Writer *writer, const Block *block) {
    Residual *code = writer->code;
    const Node *operands = block->operands.items;
    code->span = block->span;
    switch (block->ending) {
    case ENDING_JUMP: add(writer, NODE(JUMP, label_of(code, block->next))); break;
    case ENDING_BRANCH:
        add(writer, NODE(JUMP_ZERO, spelt_out(writer, operands[0]), label_of(code, block->otherwise),
                         label_of(code, block->next)));
        break;
    case ENDING_CALL: write_call(writer, block); break;
    case ENDING_RETURN: write_return(writer, spelt_out(writer, operands[0])); break;
    case ENDING_THROW:
        write_throw(writer, spelt_out(writer, operands[0]), spelt_out(writer, operands[1]));
        break;
    case ENDING_PASS_ON:
        if (code->routine->is_under_handler)
            write_return(writer, LEAF(NULL, 0));
        else
            write_throw(writer, global(code, GLOBAL_THROWN), global(code, GLOBAL_ORIGIN));
        break;
    case ENDING_FAIL: write_failure(writer); break;
    case ENDING_FAULT_AT: write_fault_at(writer, block, 0, writer->origins.count); break;
    default: add(writer, spelt_out(writer, operands[0]));
    }
}

static void write_prologue(Writer *writer, const Routine *routine) {
    Residual *code = writer->code;
    uint32_t slot = 0;
    FOR_EACH (parameter, &routine->parameters)
        add(writer,
            assignment(code, (*parameter)->immediate, NODE(GET, LEAF(CURRENT, 0), LEAF(INTEGER, slot++))));
    for (uint32_t i = 0; i < routine->free.count; i++) {
        Node value = routine->is_entry ? held_by_closure(code, routine, i)
                                       : NODE(GET, LEAF(CURRENT, 0), LEAF(INTEGER, slot++));
        add(writer, assignment(code, routine->free.items[i], value));
    }
}

static void write_routine(Writer *writer, Routine *routine) {
    residual_begin(writer->code, routine);
    if (routine->start->label)
        writer->code->roger->blocks.items[routine->start->label - 1]->routine =
            context_symbol(writer->code->context, routine->name)->string;
    FOR_EACH (each, &routine->reached) {
        const Block *block = *each;
        writer->block = block->label - 1;
        if (block == routine->start)
            write_prologue(writer, routine);
        FOR_EACH (instruction, &block->instructions)
            add(writer, spelt_out(writer, *instruction));
        write_ending(writer, block);
    }
}

void residual_write(Residual *code) {
    Writer writer = {.code = code};
    FOR_EACH (routine, &code->routines)
        FOR_EACH (block, &(*routine)->reached)
            (*block)->label = add_block(code, *routine) + 1;
    FOR_EACH (routine, &code->routines)
        if (*routine != code->uncaught)
            write_routine(&writer, *routine);
    // Last, since it has to know every origin.
    if (code->uncaught)
        write_routine(&writer, code->uncaught);
    code->roger->start = code->main->start->label - 1;
    code->roger->register_count = code->variables.count;
}
