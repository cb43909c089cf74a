// Proves that a domain of stores is single-threaded, so that an update may change the store in place.
//
// It is if, wherever an update can happen, nothing that may hold such a store is still needed afterwards:
// no variable, and no operand that is waiting for the others. The update's result is then the only one.
// The program is first-order, so what a function has captured shows in its domain.
#include "mela/lower/lowering.h"

#define NOT_NEEDED UINT32_MAX

typedef struct Threading {
    Context *context;
    const MelaDomain *store;
    bool *holds;      // by domain
    bool *updates;    // by function
    uint32_t *depths; // by variable: how many binding forms are around its own
    bool is_refuted;
} Threading;

typedef struct Summary {
    bool updates;
    uint32_t needed; // the least depth of a variable that it uses and that may hold a store
} Summary;

static bool holds_by_parts(const Threading *threading, const MelaDomain *domain) {
    FOR_EACH (part, &domain->parts)
        if (part->domain && threading->holds[part->domain->number])
            return true;
    return domain == threading->store || (domain->result && threading->holds[domain->result->number]);
}

static bool only_projects(const MelaExpression *expression) {
    while (expression->form == MELA_PROJECTION)
        expression = expression->operands.items[0];
    return expression->form == MELA_VARIABLE;
}

// Parameters have depth 0, so a variable is bound outside the expression if its depth is less than `depth`.
static Summary summarise(Threading *threading, const MelaExpression *expression, uint32_t depth) {
    context_guard_depth(threading->context, expression->span);
    MelaForm form = expression->form;
    bool gives_store = threading->holds[expression->domain->number];
    if (form == MELA_VARIABLE && gives_store)
        return (Summary){false, threading->depths[expression->variable->number]};
    Summary whole = {false, NOT_NEEDED};
    if (!gives_store && only_projects(expression))
        return whole;
    FOR_EACH (variable, &expression->variables)
        threading->depths[(*variable)->number] = depth;

    bool chooses = form == MELA_IF || form == MELA_LETCASE;
    bool has_updated = false;
    bool is_waiting = false;
    for (uint32_t i = 0; i < expression->operands.count; i++) {
        const MelaExpression *operand = expression->operands.items[i];
        bool is_body = chooses ? i > 0 : form == MELA_LET && i + 1 == expression->operands.count;
        Summary part = summarise(threading, operand, depth + 1);
        threading->is_refuted |= has_updated && part.needed < depth;
        if (!is_body) {
            threading->is_refuted |= is_waiting && part.updates;
            has_updated |= part.updates;
            is_waiting |= threading->holds[operand->domain->number];
        }
        whole.updates |= part.updates;
        whole.needed = part.needed < whole.needed ? part.needed : whole.needed;
    }
    if (form == MELA_CALL)
        whole.updates |= threading->updates[expression->function->number];
    if (form == MELA_OPERATION && expression->operation == MELA_UPDATE)
        whole.updates |= expression->domain == threading->store;
    return whole;
}

bool store_is_single_threaded(Context *context, Arena *arena, const MelaProgram *program,
                              const MelaDomain *store) {
    Threading threading = {context, store, ARENA_ARRAY(arena, bool, program->domains.count),
                           .updates = ARENA_ARRAY(arena, bool, program->functions.count)};
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        FOR_EACH (domain, &program->domains)
            if (!threading.holds[(*domain)->number] && holds_by_parts(&threading, *domain))
                has_grown = threading.holds[(*domain)->number] = true;
    }
    threading.is_refuted = threading.holds[store->result->number];
    for (bool has_grown = true; has_grown && !threading.is_refuted;) {
        has_grown = false;
        FOR_EACH (function, &program->functions) {
            threading.depths = ARENA_ARRAY(arena, uint32_t, (*function)->variable_count);
            if (summarise(&threading, (*function)->body, 1).updates &&
                !threading.updates[(*function)->number])
                has_grown = threading.updates[(*function)->number] = true;
        }
    }
    return !threading.is_refuted;
}
