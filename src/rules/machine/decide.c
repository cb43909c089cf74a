// Chooses what a node does, from what its route knows. It is the first rule's next move, unless the world
// needs attention first, or a cheap test may show that no later rule is left to come back to.
#include "rules/machine/route.h"

typedef struct Decision {
    Plan *plan;
    Knowledge known;
    Node *node;
} Decision;

static void leave_undecided(Plan *plan, Node *node, Route route) {
    *node = (Node){OPERATION_DECIDE, route.height, .route = arena_copy(plan->arena, &route, sizeof route)};
}

void plan_open(Plan *plan, Procedure *procedure) {
    procedure->value_count = procedure->input_count;
    leave_undecided(plan, &procedure->entry, (Route){procedure, .height = procedure->input_count});
    if (procedure->input_count > plan->most_slots)
        plan->most_slots = procedure->input_count;
}

static Node *node_for(const Decision *decision, Route route) {
    Node *node = ARENA_NEW(decision->plan->arena, Node);
    leave_undecided(decision->plan, node, route);
    return node;
}

static Route with_fact(const Decision *decision, Route route, const Action *action, bool has_held) {
    route.facts =
        arena_copy(decision->plan->arena, &(Fact){action, has_held, route.height, route.facts}, sizeof(Fact));
    route.height += has_held ? action->result_count : action->kind == ACTION_CALL;
    route.last_act = action->traits & TRAIT_ACTS ? action : route.last_act;
    return route;
}

static void set_operands(Decision *decision, IndexVector values) {
    Node *node = decision->node;
    uint32_t *slots = ARENA_ARRAY(decision->plan->arena, uint32_t, values.count + 2);
    for (uint32_t i = 0; i < values.count; i++)
        slots[i] = decision->known.slots[values.items[i]] - 1;
    node->operands = slots;
    node->count = values.count;
    node->first = slots[0];
    node->second = slots[1];
}

static void decide_switch(Decision *decision, const Action *const *matches, uint32_t count) {
    Node *node = decision->node;
    node->operation = OPERATION_SWITCH;
    for (node->mask = 3; node->mask < 4 * count;)
        node->mask = node->mask * 2 + 1;
    Case *cases = ARENA_ARRAY(decision->plan->arena, Case, node->mask + 1);
    Route none = decision->known.route;
    for (uint32_t i = 0; i < count; i++) {
        Head head = head_of(matches[i]->term);
        uint32_t place = head_hash(head) & node->mask;
        while (cases[place].node)
            place = (place + 1) & node->mask;
        cases[place] =
            (Case){head, node_for(decision, with_fact(decision, decision->known.route, matches[i], true))};
        none = with_fact(decision, none, matches[i], false);
    }
    node->cases = cases;
    node->otherwise = node_for(decision, none);
}

// All the heads that any rule wants of the value are told apart at once.
static void decide_match(Decision *decision, const Action *match) {
    VECTOR(const Action *) matches = {0};
    Map seen = {0};
    Arena *scratch = decision->plan->scratch;
    FOR_EACH (row, &decision->known.route.rows) {
        FOR_EACH (move, &(*row)->moves) {
            const Action *other = move->action;
            if (other->kind == ACTION_MATCH && other->operands.items[0] == match->operands.items[0] &&
                !route_has_decided(&decision->known, other) &&
                !map_entry(scratch, &seen, other->number)->number++)
                VECTOR_PUSH(scratch, &matches, other);
        }
    }
    decision->node->operation = OPERATION_MATCH;
    decision->node->head = head_of(match->term);
    if (matches.count > 2)
        decide_switch(decision, matches.items, matches.count);
}

static void decide_builtin(Node *node, const Premise *premise) {
    static const struct {
        const char *name;
        Operation operation;
        uint32_t mask;
    } QUICK[] = {
        {"+", OPERATION_ADD, 0},          {"-", OPERATION_SUBTRACT, 0},     {"*", OPERATION_ARITHMETIC, 0},
        {"/", OPERATION_ARITHMETIC, 0},   {"%", OPERATION_ARITHMETIC, 0},   {"<", OPERATION_COMPARE, 1},
        {"<=", OPERATION_COMPARE, 3},     {">", OPERATION_COMPARE, 4},      {">=", OPERATION_COMPARE, 6},
        {"Int", OPERATION_IS_INTEGER, 0}, {"lookup", OPERATION_LOOK_UP, 0}, {"in", OPERATION_LOOK_UP, 0},
        {"[<-]", OPERATION_PUT, 0}};
    node->operation = OPERATION_BUILTIN;
    node->premise = premise;
    for (size_t i = 0; i < COUNT_OF(QUICK); i++) {
        if (!strcmp(premise->builtin->name, QUICK[i].name)) {
            node->operation = QUICK[i].operation;
            node->mask = QUICK[i].mask;
        }
    }
    if (node->operation == OPERATION_ARITHMETIC)
        node->symbol = premise->builtin->name[0];
}

static bool is_exact_tail(const Row *row, const Move *move) {
    const Action *call = move->action;
    bool is_exact = move == &VECTOR_LAST(&row->moves) && !move->must_fail && !move->otherwise &&
                    row->results.count == call->result_count;
    for (uint32_t i = 0; i < row->results.count && is_exact; i++)
        is_exact = row->results.items[i] == call->first_result + i;
    return is_exact;
}

// A relation's frame stays while its helper runs, so that a failure there can be told as the relation's.
static bool may_leave_frame(const Route *route, const Move *move) {
    const Row *row = route->rows.items[0];
    const Procedure *callee = move->action->callee;
    return callee && (callee->relation || callee == route->procedure) &&
           (move == row->last_call || is_exact_tail(row, move));
}

static void decide_call(Decision *decision, const Move *move) {
    Node *node = decision->node;
    const Route *route = &decision->known.route;
    const Relation *relation = move->action->callee->relation;
    node->operation = OPERATION_CALL;
    node->callee = move->action->callee;
    node->subject =
        relation && relation->input_count ? node->operands[relation->subject_position] : NO_SUBJECT;
    if (route->rows.count > 1 || route->moments || !may_leave_frame(route, move))
        return;
    if (is_exact_tail(route->rows.items[0], move))
        node->operation = OPERATION_TAIL_CALL;
    else
        node->ending = route->rows.items[0]->ending;
}

static void decide_move(Decision *decision, const Move *move) {
    const Action *action = move->action;
    Node *node = decision->node;
    set_operands(decision, action->operands);
    node->next = node_for(decision, with_fact(decision, decision->known.route, action, true));
    if (action->kind != ACTION_CONSTANT && action->kind != ACTION_BUILD)
        node->otherwise = node_for(decision, with_fact(decision, decision->known.route, action, false));
    switch (action->kind) {
    case ACTION_CONSTANT:
        node->operation = OPERATION_CONSTANT;
        node->constant = action->term;
        break;
    case ACTION_BUILD:
        node->operation = decision->plan->places_nodes && action->term->kind == TERM_APPLICATION
                              ? OPERATION_BUILD_IN_PLACE
                              : OPERATION_BUILD;
        node->head = head_of(action->term);
        break;
    case ACTION_MATCH: decide_match(decision, action); break;
    case ACTION_EQUAL: node->operation = OPERATION_EQUAL; break;
    case ACTION_BUILTIN: decide_builtin(node, action->premise); break;
    case ACTION_CALL: decide_call(decision, move); break;
    case ACTION_RAISE: node->operation = OPERATION_RAISE; break;
    }
}

static void decide_failure(Decision *decision) {
    const Route *route = &decision->known.route;
    const Move *move = route->nearest_move;
    const Fact *fact =
        move && move->action->kind == ACTION_CALL ? decision->known.facts[move->action->number] : NULL;
    Arena *arena = decision->plan->arena;
    DeadEnd end = {
        route->procedure, route->nearest, move, fact && !fact->has_held ? 1 + fact->slot : 0,
        arena_copy(arena, decision->known.slots, (route->procedure->value_count + 1) * sizeof(uint32_t))};
    decision->node->operation = OPERATION_FAIL;
    decision->node->dead_end = arena_copy(arena, &end, sizeof end);
}

// The world

static void go_on(Decision *decision, Operation operation, Route route) {
    decision->node->operation = operation;
    decision->node->next = node_for(decision, route);
}

static const KeptMoment *kept_moment(const Route *route, const Action *after) {
    const KeptMoment *moment = route->moments;
    while (moment && moment->after != after)
        moment = moment->earlier;
    return moment;
}

static bool may_go_back(const Route *route) {
    FOR_EACH (row, &route->rows)
        if (route_common_act(route, *row) != route->last_act)
            return true;
    return false;
}

static void decide_rewind(Decision *decision, const Action *after) {
    Route route = decision->known.route;
    route.moments = kept_moment(&route, after);
    route.last_act = after;
    decision->node->first = route.moments->slot;
    go_on(decision, OPERATION_REWIND, route);
}

// Whether a later row would need the world as it is now, were `act` done.
static bool must_keep_moment(const Route *route, const Action *act) {
    FOR_EACH (row, &route->rows)
        if (route_common_act(route, *row) == route->last_act && !route_leads_through((*row)->last_act, act))
            return true;
    return false;
}

static void decide_hold(Decision *decision) {
    Route route = decision->known.route;
    decision->node->takes_hold = !route.moments;
    route.moments =
        arena_copy(decision->plan->arena, &(KeptMoment){route.last_act, route.height++, route.moments},
                   sizeof(KeptMoment));
    go_on(decision, OPERATION_HOLD, route);
}

// Choosing

// A cheap move of a later row, which may rule that row out.
static const Move *look_ahead(const Knowledge *known) {
    for (uint32_t i = 1; i < known->route.rows.count; i++) {
        const Row *row = known->route.rows.items[i];
        const Move *move = route_is_sure(known, row) ? NULL : route_next_move(known, row);
        if (move && !(move->action->traits & (TRAIT_ACTS | TRAIT_MAY_STOP | TRAIT_RECURS | TRAIT_WALKS)))
            return move;
    }
    return NULL;
}

static bool must_cover(const Decision *decision) {
    const Route *route = &decision->known.route;
    return decision->plan->context->coverage && route->procedure->relation && !route->is_covered &&
           route->rows.count == 1;
}

static void decide_for_row(Decision *decision, const Row *row) {
    Route route = decision->known.route;
    const Move *move = route_next_move(&decision->known, row);
    const Action *action = move ? move->action : NULL;
    bool acts = action && action->traits & TRAIT_ACTS;
    bool is_last = !action || may_leave_frame(&route, move);
    bool raises = action && action->kind == ACTION_RAISE;
    bool is_error = raises && move->premise->kind == PREMISE_ERROR;
    const Move *ahead = acts || is_last ? look_ahead(&decision->known) : NULL;
    const Action *world = acts                ? action->after
                          : is_last || raises ? route_common_act(&route, row)
                                              : route.last_act;
    // The message of an `else error` goes on from wherever the failure has left the world.
    if (world != route.last_act && !kept_moment(&route, world))
        route.last_act = decision->known.route.last_act = world;
    if (ahead) {
        decide_move(decision, ahead);
    } else if (world != route.last_act) {
        decide_rewind(decision, world);
    } else if (acts && !kept_moment(&route, route.last_act) && must_keep_moment(&route, action)) {
        decide_hold(decision);
    } else if ((is_last || is_error) && must_cover(decision)) {
        route.is_covered = true;
        decision->node->rule = row->rule;
        go_on(decision, OPERATION_COVER, route);
    } else if (action) {
        decide_move(decision, move);
    } else {
        decision->node->operation = OPERATION_RETURN;
        set_operands(decision, row->results);
    }
}

static bool must_release(const Route *route) {
    return route->moments && !may_go_back(route) &&
           (route->rows.count <= 1 || route->moments->after != route->last_act);
}

void plan_decide(Plan *plan, Node *node) {
    Decision decision = {plan, route_survey(plan, node->route), node};
    Route route = decision.known.route;
    *node = (Node){.height = route.height};
    if (must_release(&route)) {
        route.moments = NULL;
        go_on(&decision, OPERATION_RELEASE, route);
    } else if (route.rows.count) {
        decide_for_row(&decision, route.rows.items[0]);
    } else {
        decide_failure(&decision);
    }
    uint32_t used = route.height + node->count + plan->most_results;
    plan->most_slots = used > plan->most_slots ? used : plan->most_slots;
    arena_reset(plan->scratch);
}
