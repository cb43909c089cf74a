// Writes what flow analysis found into the program.
#include "opt/analyser.h"

static Instruction *only_value(IrProgram *program, const Contents *contents) {
    switch (contents->kinds) {
    case KINDS(KIND_NULL): return ir_constant(program, VALUE_NULL);
    case KINDS(KIND_ABSENT): return ir_constant(program, VALUE_ABSENT);
    case KINDS(KIND_EMPTY): return ir_constant(program, VALUE_EMPTY);
    case KINDS(KIND_CODE):
        return contents->code == MANY_CONSTANTS ? NULL : ir_constant(program, contents->code);
    default:
        return !contents->kinds || contents->kinds & ~KINDS_LITERAL || contents->constant == MANY_CONSTANTS
                   ? NULL
                   : ir_constant(program, contents->constant);
    }
}

static void annotate_value(Analyser *analyser, Instruction *value) {
    const FlowNode *node = analyser_node(analyser, value);
    value->block->function->changed |= value->kinds != node->contents.kinds;
    value->kinds = node->contents.kinds;
    if (value->opcode == IR_NEW || value->opcode == IR_NEW_FILLED || value->opcode == IR_CAPTURE)
        value->shape =
            value->tag ? analyser_tagged_shape(analyser, value->tag) : flow_shape(node, family_of(value));
}

static void annotate_call(Analyser *analyser, Instruction *call) {
    if (call->callee)
        return;
    call->callee = analyser_only_callee(analyser, call);
    if (call->callee) {
        call->operands.count--;
    } else if (analyser_node(analyser, VECTOR_LAST(&call->operands))->contents.code != MANY_CONSTANTS) {
        // The check before it always fails.
        IrProgram *program = analyser->graph.program;
        if (call->opcode == IR_CALL)
            ir_replace(call, ir_integer(program, 0));
        else
            ir_become(program, call, IR_EXIT, ir_integer(program, 0), NULL);
    }
}

static void annotate_access(Analyser *analyser, Instruction *access) {
    Shape *shape = access->shape = analyser_shape_accessed(analyser, access);
    if (!shape)
        return;
    bool one_size = shape->smallest_size == shape->largest_size;
    if (access->opcode == IR_SIZE && one_size) {
        ir_replace(access, ir_integer(analyser->graph.program, shape->smallest_size));
    } else if (access->opcode == IR_CHECK_INDEX) {
        const Instruction *index = OPERAND(access, 1);
        access->immediate = one_size ? (int64_t)shape->smallest_size : -1;
        if (ir_is_integer(index) && (Value)index->immediate < value_from_integer(shape->smallest_size))
            ir_remove(access);
    } else if (access->opcode == IR_LOAD) {
        access->block->function->changed |= !flow_field(&analyser->graph, shape, access->immediate)->stored;
    }
}

// When only one tag can get here, the kind is test enough.
static void annotate_tag_test(Analyser *analyser, Instruction *test) {
    IrProgram *program = analyser->graph.program;
    Value tag = tag_in(&analyser_node(analyser, OPERAND(test, 0))->contents, test->object);
    if (tag == tag_from_word(test->object, test->tag)) {
        ir_become(program, test, IR_IS, OPERAND(test, 0), NULL);
        test->immediate = KINDS(test->object);
        test->object = KIND_FRAME;
        test->tag = 0;
    } else if (tag != MANY_CONSTANTS || !analyser_tagged_shape(analyser, test->tag)->sites) {
        ir_replace(test, ir_integer(program, 0));
    }
}

static void annotate_path(Analyser *analyser, Instruction *follow) {
    bool may_be_absent = false;
    const FlowNode *end = analyser_walk_path(analyser, follow, &may_be_absent);
    follow->shape = may_be_absent ? NULL : flow_shape(end, FAMILY_FRAMES);
}

static void annotate(Analyser *analyser, Instruction *instruction) {
    if (ir_has_result(instruction))
        annotate_value(analyser, instruction);
    switch (instruction->opcode) {
    case IR_CALL:
    case IR_TAIL_CALL: annotate_call(analyser, instruction); break;
    case IR_HAS_TAG: annotate_tag_test(analyser, instruction); break;
    case IR_FOLLOW: annotate_path(analyser, instruction); break;
    case IR_SIZE:
    case IR_CHECK_INDEX:
    case IR_LOAD ... IR_STORE_INDEXED: annotate_access(analyser, instruction); break;
    default: break;
    }
}

// The value that an operand is known to have, or the operand.
static Instruction *known_value(Analyser *analyser, Instruction *operand) {
    if (operand->opcode == IR_CONSTANT || operand->replacement)
        return operand;
    if (reads_own_capture(operand) && !analyser_is_unpacked(analyser, OPERAND(operand, 0)))
        return known_value(analyser, OPERAND(OPERAND(operand, 0), operand->immediate));
    Instruction *value = only_value(analyser->graph.program, &analyser_node(analyser, operand)->contents);
    return value ? value : operand;
}

void analyser_apply(Analyser *analyser, Function *function) {
    IrProgram *program = analyser->graph.program;
    FOR_EACH (parameter, &function->parameters)
        annotate_value(analyser, *parameter);
    FOR_EACH_IN_FUNCTION (instruction, function)
        annotate(analyser, instruction);
    FOR_EACH_IN_FUNCTION (instruction, function) {
        FOR_EACH (operand, &instruction->operands) {
            Instruction *value = known_value(analyser, *operand);
            function->changed |= value != *operand;
            *operand = value;
        }
    }
    // What no one can unpack need hold nothing but `$ret`, for the call stack.
    FOR_EACH (block, &function->blocks) {
        Instruction *capture = (*block)->last;
        if (capture->opcode != IR_CAPTURE)
            continue;
        capture->shape->is_unpacked = analyser_is_unpacked(analyser, capture);
        function->changed |= program->unpacks_continuations; // resuming it may now be a jump
        for (uint32_t i = CONTROL_RETURN + 1; i < capture->operands.count && !capture->shape->is_unpacked;
             i++)
            OPERAND(capture, i) = ir_constant(program, VALUE_ABSENT);
    }
}
