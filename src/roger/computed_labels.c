// getC and setC with a computed label, as chains of tests.
#include "roger/sugar.h"

static bool has_computed_label(Node node) {
    return (node->operation == ROGER_GET_CONTINUATION && node->count == 2) ||
           (node->operation == ROGER_SET_CONTINUATION && node->count == 3);
}

static bool holds_computed_label(Reader *reader, Node node) {
    context_guard_depth(reader->context, node->span);
    for (uint32_t i = 0; i < node->count; i++)
        if (holds_computed_label(reader, node->operands[i]))
            return true;
    return has_computed_label(node);
}

// The operands are in registers. Returns the register with the result, or NULL for setC.
static Node test_each_label(Reader *reader, Node node, const Node *operands) {
    static const char MESSAGE[] = "no continuation label has this index";
    Span span = node->span;
    Node result = node->operation == ROGER_GET_CONTINUATION ? new_temporary(reader, span) : NULL;
    Node done = new_block(reader, span);
    FOR_EACH (number, &reader->continuations.numbers) {
        uint32_t label = labels_numbered(reader, &reader->continuations, *number);
        Node same = new_block(reader, span);
        Node other = new_block(reader, span);
        end_and_enter(reader, NODE(JUMP_ZERO, NODE(EQUAL, operands[1], LEAF(INTEGER, *number)), other, same),
                      same);
        if (result)
            assign(reader, result, LABELLED(GET_CONTINUATION, label, operands[0]));
        else
            emit(reader, LABELLED(SET_CONTINUATION, label, operands[0], operands[2]));
        end_and_enter(reader, NODE(JUMP, done), other);
    }
    end_and_enter(reader, NODE(FAULT, sugar_string(reader, span, MESSAGE)), done);
    return result;
}

// A chain of tests needs blocks, so everything around it is taken out of its tree, in order.
static Node flatten(Reader *reader, Node node) {
    context_guard_depth(reader->context, node->span);
    if (!node->count)
        return node;
    Node *operands = ARENA_ARRAY(reader->scratch, Node, node->count);
    for (uint32_t i = 0; i < node->count; i++)
        operands[i] = hold(reader, flatten(reader, node->operands[i]));
    if (has_computed_label(node))
        return test_each_label(reader, node, operands);
    return roger_node(reader->program, node->operation, node->immediate, node->span, operands, node->count);
}

void computed_labels_expand(Reader *reader) {
    if (!reader->has_computed_labels)
        return;
    labels_numbered(reader, &reader->continuations, TRY_NEXT);
    for (uint32_t i = 0, count = reader->program->blocks.count; i < count; i++) {
        RogerBlock old = *reader->program->blocks.items[i];
        *reader->program->blocks.items[i] = (RogerBlock){.name = old.name};
        reader->block = i;
        FOR_EACH (instruction, &old.instructions) {
            Node flat =
                holds_computed_label(reader, *instruction) ? flatten(reader, *instruction) : *instruction;
            if (flat)
                emit(reader, flat);
        }
    }
}
