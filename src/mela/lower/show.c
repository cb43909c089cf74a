// Prints values in MELA's own syntax, by a routine for each domain.
#include "mela/lower/lowering.h"

static void write_text(Residual *code, const char *text) {
    residual_emit(code, CALL_PRIMITIVE(write_string, lower_string(code, text)));
}

Node show_text(Lowering *lowering, const MelaDomain *domain, Node value) {
    Residual *code = lowering->code;
    return domain->kind == MELA_INT ? CALL_PRIMITIVE(number_to_string, value, LEAF(INTEGER, 10))
                                    : CALL_PRIMITIVE(symbol_to_string, value);
}

static void show_constant(Lowering *lowering, const MelaDomain *domain, Node value) {
    Residual *code = lowering->code;
    bool is_truth = domain->kind == MELA_BOOL;
    for (uint32_t i = 0; i < (is_truth ? 2 : domain->parts.count); i++) {
        Block *others = residual_branch(code, NODE(SAME, value, domain_constant(lowering, domain, i)));
        write_text(code, !is_truth ? domain->parts.items[i].name->string : i ? "true" : "false");
        residual_return(code, LEAF(NULL, 0));
        residual_enter(code, others);
    }
}

static void show_union(Lowering *lowering, const MelaDomain *domain, Node value) {
    Residual *code = lowering->code;
    for (uint32_t i = 0; i < domain->parts.count; i++) {
        Block *others = domain_select(lowering, domain, value, i, i + 1 == domain->parts.count);
        show_value(lowering, domain->parts.items[i].domain, value);
        residual_return(code, LEAF(NULL, 0));
        residual_enter(code, others);
    }
}

static void show_factors(Lowering *lowering, const MelaDomain *domain, Node value) {
    for (uint32_t i = 0; i < domain->parts.count; i++) {
        write_text(lowering->code, i ? ", " : " ");
        show_value(lowering, domain->parts.items[i].domain, domain_take_part(lowering, domain, value, i));
    }
}

static void show_elements(Lowering *lowering, const MelaDomain *domain, Node list) {
    Residual *code = lowering->code;
    Node separator = residual_hold(code, lower_string(code, " "));
    Block *loop = lower_begin_loop(code);
    Block *end = residual_branch(code, NODE(HAS_TAG, list, domain_tag(lowering, domain)));
    residual_emit(code, CALL_PRIMITIVE(write_string, separator));
    show_value(lowering, domain->parts.items[0].domain, domain_take_part(lowering, domain, list, 0));
    residual_assign(code, list, domain_field(lowering, domain, list, 1));
    residual_assign(code, separator, lower_string(code, ", "));
    residual_jump(code, loop);
    residual_enter(code, end);
}

static void write_show(Lowering *lowering, const void *subject, const Node *parameters) {
    Residual *code = lowering->code;
    const MelaDomain *domain = subject;
    Node value = parameters[0];
    switch (domain->kind) {
    case MELA_INT:
    case MELA_IDE:
        residual_emit(code, CALL_PRIMITIVE(write_string, show_text(lowering, domain, value)));
        break;
    case MELA_BOOL:
    case MELA_ENUMERATION: show_constant(lowering, domain, value); break;
    case MELA_UNION: show_union(lowering, domain, value); break;
    default:
        write_text(code, string_format(lowering->arena, "[%s|", domain->name->string));
        (domain->kind == MELA_LIST ? show_elements : show_factors)(lowering, domain, value);
        write_text(code, "]");
    }
    residual_return(code, LEAF(NULL, 0));
}

void show_value(Lowering *lowering, const MelaDomain *domain, Node value) {
    Residual *code = lowering->code;
    if (domain->shown)
        write_text(code, domain->shown->string);
    else
        CALL_ROUTINE(lower_routine_for(lowering, "show", domain, 1, write_show), value);
}
