#include "rules/machine/route.h"

typedef enum Verdict { UNKNOWN, HELD, FAILED } Verdict;

bool route_leads_through(const Action *last, const Action *act) {
    while (last && last != act)
        last = last->after;
    return last == act;
}

const Action *route_common_act(const Route *route, const Row *row) {
    const Action *act = row->whole->last_act;
    while (!route_leads_through(route->last_act, act))
        act = act->after;
    return act;
}

// An action on the world that has been taken back must be done again.
static Verdict verdict_on(const Knowledge *known, const Action *action) {
    const Fact *fact = known->facts[action->number];
    if (!fact)
        return action->kind == ACTION_MATCH && known->heads[action->operands.items[0]] ? FAILED : UNKNOWN;
    if (!fact->has_held)
        return FAILED;
    return !(action->traits & TRAIT_ACTS) || route_leads_through(known->route.last_act, action) ? HELD
                                                                                                : UNKNOWN;
}

bool route_has_decided(const Knowledge *known, const Action *action) {
    return verdict_on(known, action) != UNKNOWN;
}

static Verdict verdict_on_move(const Knowledge *known, const Move *move) {
    Verdict verdict = verdict_on(known, move->action);
    return verdict == UNKNOWN || !move->must_fail ? verdict : verdict == HELD ? FAILED : HELD;
}

const Move *route_next_move(const Knowledge *known, const Row *row) {
    FOR_EACH (move, &row->moves)
        if (verdict_on_move(known, move) != HELD)
            return move;
    return NULL;
}

// Premises fail in their order, but a conclusion may fail anywhere.
static const Move *failed_move(const Knowledge *known, const Row *row) {
    const Move *next = route_next_move(known, row);
    for (const Move *move = next;
         move && move < row->moves.items + row->moves.count && (move == next || !move->progress); move++)
        if (verdict_on_move(known, move) == FAILED)
            return move;
    return NULL;
}

static bool can_fail(const Action *action) {
    switch (action->kind) {
    case ACTION_MATCH:
    case ACTION_EQUAL: return true;
    case ACTION_BUILTIN: return !(action->traits & TRAIT_CANNOT_FAIL);
    case ACTION_CALL: return !action->callee->cannot_fail;
    default: return false;
    }
}

// An error that is provided for ends the run, so no later rule is tried then either.
bool route_is_sure(const Knowledge *known, const Row *row) {
    FOR_EACH (move, &row->moves)
        if (!move->otherwise && verdict_on_move(known, move) != HELD &&
            (move->must_fail || can_fail(move->action)))
            return false;
    return true;
}

static uint32_t progress_of(const Move *move) {
    return move ? solver_progress(move->progress, move->action->kind == ACTION_CALL && !move->must_fail) : 0;
}

static void note_failure(Route *route, const Row *row, const Move *move) {
    uint32_t best = progress_of(route->nearest_move);
    uint32_t own = progress_of(move);
    if (own > best || (own && own == best && row->rank < route->nearest->rank)) {
        route->nearest = row;
        route->nearest_move = move;
    }
}

static void keep_survivors(Plan *plan, Knowledge *known, const Row *const *rows, uint32_t count) {
    Route *route = &known->route;
    route->rows.count = route->rows.capacity = 0;
    for (uint32_t i = 0; i < count; i++) {
        const Row *row = rows[i];
        const Move *failed = failed_move(known, row);
        for (; failed && failed->otherwise; failed = failed_move(known, row))
            row = failed->otherwise;
        if (failed) {
            note_failure(route, row, failed);
            continue;
        }
        VECTOR_PUSH(plan->arena, &route->rows, row);
        if (route_is_sure(known, row))
            return;
    }
}

static void learn(Knowledge *known, const Fact *fact) {
    const Action *action = fact->action;
    if (known->facts[action->number])
        return;
    known->facts[action->number] = fact;
    if (fact->has_held && action->kind == ACTION_MATCH)
        known->heads[action->operands.items[0]] = action;
    for (uint32_t i = 0; i < action->result_count && fact->has_held; i++)
        known->slots[action->first_result + i] = 1 + fact->slot + i;
}

Knowledge route_survey(Plan *plan, const Route *route) {
    Procedure *procedure = route->procedure;
    if (procedure->relation && !procedure->rows.count)
        plan_lower(plan, procedure);
    Knowledge known = {*route, ARENA_ARRAY(plan->scratch, const Fact *, procedure->action_count),
                       ARENA_ARRAY(plan->scratch, const Action *, procedure->value_count + 1),
                       ARENA_ARRAY(plan->scratch, uint32_t, procedure->value_count + 1)};
    for (ValueNumber input = 1; input <= procedure->input_count; input++)
        known.slots[input] = input;
    for (const Fact *fact = route->facts; fact; fact = fact->earlier)
        learn(&known, fact);
    if (route->rows.items)
        keep_survivors(plan, &known, route->rows.items, route->rows.count);
    else
        keep_survivors(plan, &known, procedure->rows.items, procedure->rows.count);
    return known;
}
