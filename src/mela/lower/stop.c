// Ends a run with a message. An interpreter puts it at the piece of syntax that the failing equation is
// about.
#include "mela/lower/lowering.h"

void stop_at_node(Lowering *lowering, Node message, Node node) {
    Residual *code = lowering->code;
    residual_emit(code, CALL_PRIMITIVE(stop_at_node, message, lower_global(code, GLOBAL_PROGRAM), node));
}

static bool is_syntax(const Lowering *lowering, const MelaDomain *domain) {
    return domain_has_node(lowering, domain) ||
           (lowering->is_interpreter && domain->is_syntactic && domain->kind == MELA_UNION);
}

static void stop_at_product(Lowering *lowering, const MelaDomain *domain, Node message, Node value) {
    Residual *code = lowering->code;
    if (!domain_has_node(lowering, domain))
        return;
    Block *other = residual_branch(code, NODE(HAS_TAG, value, domain_tag(lowering, domain)));
    stop_at_node(lowering, message, domain_field(lowering, domain, value, domain->parts.count));
    residual_jump(code, other);
    residual_enter(code, other);
}

static void write_stop_at(Lowering *lowering, const void *subject, const Node *parameters) {
    Residual *code = lowering->code;
    const MelaDomain *domain = subject;
    stop_at_product(lowering, domain, parameters[0], parameters[1]);
    if (domain->kind == MELA_UNION)
        FOR_EACH (addend, &domain->parts)
            stop_at_product(lowering, addend->domain, parameters[0], parameters[1]);
    residual_return(code, LEAF(NULL, 0));
}

// The run goes on from here if the value stands nowhere in the program.
static void stop_at(Lowering *lowering, const MelaDomain *domain, Node message, Node value) {
    Residual *code = lowering->code;
    CALL_ROUTINE(lower_routine_for(lowering, "stop at", domain, 2, write_stop_at), message, value);
}

static bool stop_at_variable(Lowering *lowering, const MelaVariable *variable, Node message) {
    const MelaDomain *domain = variable->domain;
    Node value = lowering->variables[variable->number];
    if (is_syntax(lowering, domain)) {
        stop_at(lowering, domain, message, value);
        return true;
    }
    // What a lambda saw has become the factors of a product.
    for (uint32_t i = 0; domain->kind == MELA_PRODUCT && i < domain->parts.count; i++)
        if (is_syntax(lowering, domain->parts.items[i].domain)) {
            stop_at(lowering, domain->parts.items[i].domain, message,
                    domain_field(lowering, domain, value, i));
            return true;
        }
    return false;
}

void stop_with(Lowering *lowering, Node message) {
    Residual *code = lowering->code;
    uint32_t depth = lowering->scope.count;
    while (depth && !stop_at_variable(lowering, lowering->scope.items[depth - 1], message))
        depth--;
    residual_end(code, ENDING_STOP, (Node[]){NODE(FAULT, message)}, 1);
}

void stop_unless(Lowering *lowering, Node condition, const char *message) {
    Residual *code = lowering->code;
    Block *failed = residual_branch(code, condition);
    Block *passed = code->block;
    residual_enter(code, failed);
    stop_with(lowering, lower_string(code, message));
    code->block = passed;
}
