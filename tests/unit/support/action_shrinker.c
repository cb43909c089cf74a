#include "action_generator.h"

static const struct {
    const char *name;
    const char *operands;
} FORMS[] = {
#define FORM(identifier, operands) {#identifier, operands},
#include "action/forms.def"
#undef FORM
};

enum { NODES_ON_A_LINE = 12, WAYS_FOR_EACH_NODE = 4 };

static void show(Buffer *out, const DataSignature *signature, const Action *node, int indent) {
    buffer_add_string(out, FORMS[node->form].name);
    if (node->symbol)
        buffer_printf(out, " '%s'", node->symbol->string);
    switch (node->form) {
    case ACTION_CALL:
    case ACTION_OPERATE: buffer_printf(out, " %s", PRIMITIVES[node->primitive].name); break;
    case ACTION_CONSTRUCT:
        buffer_printf(out, " %s", signature->constructors.items[node->kind]->name->string);
        break;
    case ACTION_THE: buffer_printf(out, " %s", node->sort->name->string); break;
    case ACTION_INDEX:
    case ACTION_DROP:
    case ACTION_FLAT_CONSTRUCTOR: buffer_printf(out, " %u", node->number); break;
    default: break;
    }
    for (uint32_t i = 0; i < node->count; i++) {
        buffer_add_string(out, i ? ", " : "(");
        if (node->size > NODES_ON_A_LINE)
            buffer_printf(out, "\n%*s", indent + 2, "");
        show(out, signature, node->operands[i], indent + 2);
    }
    buffer_add_string(out, node->count ? ")" : "");
}

void action_show(Buffer *out, const ActionProgram *program) {
    show(out, program->signature, program->action, 0);
}

static bool is_yielder(const Action *node) {
    return node->form >= ACTION_IT;
}

static const Action *simpler(Arena *arena, const Action *node, uint32_t way) {
    if (way < 2) {
        bool fits = way < node->count && is_yielder(node->operands[way]) == is_yielder(node) &&
                    node->form != ACTION_UNFOLDING;
        return fits ? node->operands[way] : node;
    }
    const Action *yielder = action_new(arena, way == 2 ? ACTION_SEQUENCE : ACTION_IT, node->span, NULL, 0);
    const Action *least =
        is_yielder(node) ? yielder : action_new(arena, ACTION_GIVE, node->span, &yielder, 1);
    return least->size < node->size ? least : node;
}

// Nodes are numbered from 0, each before its operands.
static const Action *with_simpler(Arena *arena, const Action *node, uint32_t number, uint32_t way) {
    if (!number--)
        return simpler(arena, node, way);
    const Action **operands = arena_copy(arena, node->operands, node->count * sizeof *operands);
    uint32_t i = 0;
    for (; number >= operands[i]->size; i++)
        number -= operands[i]->size;
    operands[i] = with_simpler(arena, operands[i], number, way);
    if (operands[i] == node->operands[i])
        return node;
    Action *copy = action_new(arena, node->form, node->span, operands, node->count);
    copy->symbol = node->symbol;
    copy->sort = node->sort;
    return copy;
}

ActionProgram action_shrink(Arena *arena, const ActionProgram *program, uint32_t attempt) {
    uint32_t number = attempt / WAYS_FOR_EACH_NODE;
    if (number >= program->action->size)
        return (ActionProgram){0};
    return (ActionProgram){program->signature,
                           with_simpler(arena, program->action, number, attempt % WAYS_FOR_EACH_NODE)};
}
