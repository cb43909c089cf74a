// From rules to rows.
#include "base/hash.h"
#include "rules/machine/lowering.h"

static IndexVector one_value(ValueNumber *value) {
    return (IndexVector){value, 1, 1};
}

static bool same_values(IndexVector a, IndexVector b) {
    return a.count == b.count && (!a.count || !memcmp(a.items, b.items, a.count * sizeof(ValueNumber)));
}

static bool same_action(Context *context, const Action *a, const Action *b) {
    if (a->kind != b->kind || a->callee != b->callee || a->after != b->after ||
        !same_values(a->operands, b->operands))
        return false;
    if (a->kind == ACTION_BUILTIN)
        return a->premise->builtin == b->premise->builtin &&
               (a->premise == b->premise || !symbol_is(a->premise->name, "lift"));
    return !a->term || (a->kind == ACTION_CONSTANT ? term_equal(context, a->term, b->term)
                                                   : term_same_head(a->term, b->term));
}

static const Action *intern(Plan *plan, Procedure *procedure, Action action) {
    uint64_t hash =
        hash_mix(action.kind, action.term ? head_hash(head_of(action.term)) : map_key(action.callee));
    FOR_EACH (operand, &action.operands)
        hash = hash_mix(hash, *operand);
    action.same_hash = map_get(&procedure->actions, hash);
    for (const Action *known = action.same_hash; known; known = known->same_hash)
        if (same_action(plan->context, known, &action))
            return known;
    action.operands.items =
        arena_copy(plan->arena, action.operands.items, action.operands.count * sizeof(ValueNumber));
    action.number = procedure->action_count++;
    action.first_result = procedure->value_count + 1;
    procedure->value_count += action.result_count;
    if (action.result_count > plan->most_results)
        plan->most_results = action.result_count;
    Action *kept = arena_copy(plan->arena, &action, sizeof action);
    map_put(plan->arena, &procedure->actions, hash, kept);
    return kept;
}

ValueNumber lowering_add(Lowering *lowering, Action action) {
    Row *row = lowering->row;
    bool acts = action.traits & TRAIT_ACTS;
    action.after = acts ? row->last_act : NULL;
    Move move = lowering->next;
    move.action = intern(lowering->plan, lowering->procedure, action);
    VECTOR_PUSH(lowering->plan->arena, &row->moves, move);
    row->last_act = acts ? move.action : row->last_act;
    return move.action->first_result;
}

ValueNumber lowering_constant(Lowering *lowering, Term *term) {
    return lowering_add(lowering, (Action){ACTION_CONSTANT, term, .result_count = 1});
}

ValueNumber lowering_nil(Lowering *lowering) {
    return lowering_constant(lowering, term_nil(lowering->plan->context->arena));
}

static void require_equal(Lowering *lowering, ValueNumber a, ValueNumber b) {
    ValueNumber operands[] = {a < b ? a : b, a < b ? b : a};
    lowering_add(lowering, (Action){ACTION_EQUAL, .operands = {operands, 2, 2}});
}

ValueNumber lowering_match(Lowering *lowering, Term *head, ValueNumber value) {
    if (head->kind != TERM_BIG)
        return lowering_add(lowering, (Action){ACTION_MATCH, head, .operands = one_value(&value),
                                               .result_count = head->count});
    require_equal(lowering, value, lowering_constant(lowering, head));
    return 0;
}

// A term that the row has taken apart is used as it is. That keeps its place, and lets rules share a premise
// whether they name a configuration or spell it out.
ValueNumber lowering_build(Lowering *lowering, Term *head, IndexVector children) {
    FOR_EACH (move, &lowering->row->moves) {
        const Action *match = move->action;
        bool is_whole = match->kind == ACTION_MATCH && !move->must_fail && children.count &&
                        term_same_head(match->term, head);
        for (uint32_t i = 0; i < children.count && is_whole; i++)
            is_whole = children.items[i] == match->first_result + i;
        if (is_whole)
            return match->operands.items[0];
    }
    return lowering_add(lowering, (Action){ACTION_BUILD, head, .operands = children, .result_count = 1});
}

ValueNumber lowering_call(Lowering *lowering, Procedure *callee, IndexVector arguments,
                          uint32_t result_count) {
    for (uint32_t i = 0; arguments.count < callee->input_count; i++)
        VECTOR_PUSH(lowering->plan->arena, &arguments, lowering->contexts[i]);
    return lowering_add(lowering, (Action){ACTION_CALL, .callee = callee, .operands = arguments,
                                           .result_count = result_count, .traits = callee->traits});
}

static IndexVector evaluate_all(Lowering *lowering, const ExpressionVector *expressions) {
    uint32_t count = expressions->count;
    IndexVector values = {ARENA_ARRAY(lowering->plan->arena, ValueNumber, count), count, count};
    for (uint32_t i = 0; i < count; i++)
        values.items[i] = lowering_evaluate(lowering, expressions->items[i]);
    return values;
}

static ValueNumber ask(Lowering *lowering, const Premise *premise, IndexVector inputs,
                       uint32_t result_count) {
    if (premise->kind == PREMISE_RELATION)
        return lowering_call(lowering, map_get(&lowering->plan->procedures, map_key(premise->relation)),
                             inputs, result_count);
    return lowering_add(lowering, (Action){ACTION_BUILTIN, .premise = premise, .operands = inputs,
                                           .result_count = result_count, .traits = premise->builtin->traits});
}

static ValueNumber evaluate_call(Lowering *lowering, const Premise *call) {
    IndexVector inputs = evaluate_all(lowering, &call->inputs);
    Move outer = lowering->next;
    lowering->next.premise = call;
    lowering->next.found = NULL;
    ValueNumber result = ask(lowering, call, inputs, 1);
    lowering->next = outer;
    return result;
}

static ValueNumber *context_of(const Lowering *lowering, const Parameter *parameter) {
    uint32_t index = 0;
    while (lowering->plan->set->parameters.items[index] != parameter)
        index++;
    return &lowering->contexts[index];
}

ValueNumber lowering_evaluate(Lowering *lowering, const Expression *expression) {
    context_guard_depth(lowering->plan->context, expression->span);
    switch (lowering->plan->places_nodes && rules_may_make_node(expression) ? EXPRESSION_SHAPE
                                                                            : expression->kind) {
    case EXPRESSION_CONSTANT: return lowering_constant(lowering, expression->term);
    case EXPRESSION_PARAMETER: return *context_of(lowering, expression->parameter);
    case EXPRESSION_CALL: return evaluate_call(lowering, expression->call);
    case EXPRESSION_SHAPE:
        return lowering_build(lowering, expression->term, evaluate_all(lowering, &expression->children));
    default: return lowering->row->variables[expression->slot];
    }
}

static void bind(Lowering *lowering, uint32_t slot, ValueNumber value) {
    ValueNumber *variable = &lowering->row->variables[slot];
    if (*variable)
        require_equal(lowering, *variable, value);
    else
        *variable = value;
}

void lowering_match_pattern(Lowering *lowering, const Pattern *pattern, ValueNumber value) {
    context_guard_depth(lowering->plan->context, pattern->span);
    if (pattern->kind == PATTERN_SHAPE)
        value = lowering_match(lowering, (Term *)pattern->shape, value);
    else if (pattern->kind != PATTERN_ANY)
        bind(lowering, pattern->slot, value);
    for (uint32_t i = 0; i < pattern->count; i++)
        lowering_match_pattern(lowering, pattern->children[i], value + i);
}

static void receive(Lowering *lowering, const Expression *output, ValueNumber value) {
    context_guard_depth(lowering->plan->context, output->span);
    switch (output->kind) {
    case EXPRESSION_WILDCARD: break;
    case EXPRESSION_VARIABLE: bind(lowering, output->slot, value); break;
    case EXPRESSION_BOTH:
        FOR_EACH (side, &output->children)
            receive(lowering, *side, value);
        break;
    case EXPRESSION_CONSTANT:
    case EXPRESSION_SHAPE:
        value = lowering_match(lowering, output->term, value);
        FOR_EACH (child, &output->children)
            receive(lowering, *child, value++);
        break;
    default: require_equal(lowering, value, lowering_evaluate(lowering, output));
    }
}

static void receive_outputs(Lowering *lowering, const Premise *premise, ValueNumber first) {
    IndexVector *found = ARENA_NEW(lowering->plan->arena, IndexVector);
    for (uint32_t i = 0; i < premise->outputs.count; i++)
        VECTOR_PUSH(lowering->plan->arena, found, first + i);
    lowering->next.found = found;
    for (uint32_t i = 0; i < found->count; i++)
        receive(lowering, premise->outputs.items[i], found->items[i]);
}

static bool is_atom(const Expression *expression) {
    return expression->kind == EXPRESSION_CONSTANT && !expression->children.count;
}

// As the failure of the very action that `a = b`, or a pattern, would be.
static void require_different(Lowering *lowering, Expression *const *sides) {
    const Expression *last = sides[!is_atom(sides[0])];
    ValueNumber first = lowering_evaluate(lowering, sides[is_atom(sides[0])]);
    if (is_atom(last))
        lowering_match(lowering, last->term, first);
    else
        require_equal(lowering, first, lowering_evaluate(lowering, last));
    VECTOR_LAST(&lowering->row->moves).must_fail = true;
}

static void note_call(const Visitor *visitor, const Premise *premise) {
    (void)premise;
    ++*(uint32_t *)visitor->data;
}

// Whether it is a single action that changes nothing, so that `not` can simply want that to fail.
static bool is_plain_test(const Lowering *lowering, const Premise *premise) {
    uint32_t asked = 0;
    rules_visit_premise(&(Visitor){lowering->plan->context, note_call, .data = &asked}, premise);
    bool is_plain = asked == 1 &&
                    (premise->kind == PREMISE_RELATION ||
                     (premise->kind == PREMISE_BUILTIN && !symbol_is(premise->name, "!="))) &&
                    !(plan_traits_of(lowering->plan, premise) & TRAIT_ACTS);
    FOR_EACH (output, &premise->outputs)
        is_plain &= (*output)->kind == EXPRESSION_WILDCARD;
    return is_plain;
}

static void raise_error(Lowering *lowering, const Message *message) {
    Arena *arena = lowering->plan->arena;
    IndexVector pieces = evaluate_all(lowering, &message->pieces);
    ValueNumber operands[2] = {lowering_nil(lowering)};
    while (pieces.count) {
        ValueNumber cell[] = {VECTOR_POP(&pieces), operands[0]};
        operands[0] = lowering_build(lowering, term_new(arena, TERM_CONS, 2), (IndexVector){cell, 2, 2});
    }
    if (message->place)
        operands[1] = lowering_evaluate(lowering, message->place);
    lowering_add(lowering, (Action){ACTION_RAISE, .operands = {operands, message->place ? 2 : 1, 2},
                                    .traits = TRAIT_MAY_STOP});
}

// The row so far, and then the error.
static const Row *row_for_error(Lowering lowering, const Message *message) {
    Row *row = lowering.row = arena_copy(lowering.plan->arena, lowering.row, sizeof(Row));
    row->moves.capacity = row->moves.count;
    raise_error(&lowering, message);
    return row;
}

static void add_claim(Lowering *lowering, const Premise *premise) {
    if (premise->kind == PREMISE_BUILTIN && symbol_is(premise->name, "!=")) {
        require_different(lowering, premise->inputs.items);
        return;
    }
    IndexVector inputs = evaluate_all(lowering, &premise->inputs);
    const Premise *inner = premise->kind == PREMISE_NOT ? premise->body.items[0] : NULL;
    if (inner && is_plain_test(lowering, inner)) {
        ask(lowering, inner, evaluate_all(lowering, &inner->inputs), inner->outputs.count);
        VECTOR_LAST(&lowering->row->moves).must_fail = true;
        return;
    }
    switch (premise->kind) {
    case PREMISE_RELATION:
    case PREMISE_BUILTIN:
        receive_outputs(lowering, premise, ask(lowering, premise, inputs, premise->outputs.count));
        break;
    case PREMISE_UNIFY: receive_outputs(lowering, premise, inputs.items[0]); break;
    case PREMISE_GROUP: lowering_add_premises(lowering, &premise->body); break;
    case PREMISE_WITH: {
        ValueNumber *context = context_of(lowering, premise->parameter);
        ValueNumber outer = *context;
        *context = inputs.items[0];
        lowering_add_premises(lowering, &premise->body);
        *context = outer;
        break;
    }
    default: receive_outputs(lowering, premise, lowering_call_helper(lowering, premise, inputs));
    }
}

static void add_premise(Lowering *lowering, const Premise *premise) {
    context_guard_depth(lowering->plan->context, premise->span);
    Move outer = lowering->next;
    lowering->next.premise = premise;
    if (premise->kind == PREMISE_ERROR) {
        raise_error(lowering, premise->otherwise);
    } else {
        if (premise->otherwise)
            lowering->next.otherwise = row_for_error(*lowering, premise->otherwise);
        add_claim(lowering, premise);
    }
    lowering->next = outer;
}

void lowering_add_premises(Lowering *lowering, const PremiseVector *premises) {
    FOR_EACH (premise, premises)
        add_premise(lowering, *premise);
}

Lowering lowering_start(Plan *plan, Procedure *procedure, const Rule *rule) {
    Row *row = ARENA_NEW(plan->arena, Row);
    *row = (Row){rule, procedure->rows.count, row,
                 .variables = ARENA_ARRAY(plan->arena, ValueNumber, rule->slot_count)};
    VECTOR_PUSH(plan->arena, &procedure->rows, row);
    uint32_t count = plan->set->parameters.count;
    Lowering lowering = {plan, procedure, row, .contexts = ARENA_ARRAY(plan->arena, ValueNumber, count)};
    for (uint32_t i = 0; i < count && procedure->traits & TRAIT_NEEDS_CONTEXTS; i++)
        lowering.contexts[i] = 1 + procedure->input_count - count + i;
    return lowering;
}

// The subject is matched first, since it tells the rules apart best.
static void lower_rule(Plan *plan, Procedure *procedure, const Rule *rule) {
    Lowering lowering = lowering_start(plan, procedure, rule);
    const Relation *relation = procedure->relation;
    for (uint32_t i = 0; i < relation->input_count; i++) {
        uint32_t position = (relation->subject_position + i) % relation->input_count;
        lowering_match_pattern(&lowering, rule->patterns[position], 1 + position);
    }
    FOR_EACH (premise, &rule->premises) {
        lowering.next.progress++;
        add_premise(&lowering, *premise);
    }
    lowering.next.progress++;
    lowering.row->results = evaluate_all(&lowering, &rule->conclusion->outputs);
    plan_find_ending(plan, procedure, lowering.row);
}

void plan_lower(Plan *plan, Procedure *procedure) {
    FOR_EACH (rule, &procedure->relation->rules)
        lower_rule(plan, procedure, *rule);
}
