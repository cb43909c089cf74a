// Premises that loop or choose become procedures of their own, which take the variables that they use:
//
//   for x in xs, y in ys: P     f([], ...) = []                  f([x | xs], ...) = [y | f(xs, ...)]  where P
//   not P                       f(...) = 1  where P              f(...) = 0
//   split, with body P          f(back, front, ...) = P's new variables  where P
//                               f([x | back], front, ...) = f(back, [x | front], ...)
#include "rules/machine/lowering.h"

typedef struct Helper {
    Plan *plan;
    const Rule *rule;
    const Premise *premise;
    IndexVector captured; // slots of the rule
    uint32_t own_count;   // of the inputs that come before those
    Procedure *procedure;
} Helper;

static void capture(Helper *helper, uint32_t slot) {
    FOR_EACH (known, &helper->captured)
        if (*known == slot)
            return;
    if (slot < helper->premise->first_slot)
        VECTOR_PUSH(helper->plan->arena, &helper->captured, slot);
}

static void capture_in_expression(const Visitor *visitor, const Expression *expression) {
    if (expression->kind == EXPRESSION_VARIABLE)
        capture(visitor->data, expression->slot);
}

static void capture_in_pattern(const Visitor *visitor, const Pattern *pattern) {
    context_guard_depth(visitor->context, pattern->span);
    if (pattern->kind == PATTERN_SAME)
        capture(visitor->data, pattern->slot);
    for (uint32_t i = 0; i < pattern->count; i++)
        capture_in_pattern(visitor, pattern->children[i]);
}

static void capture_in_premise(const Visitor *visitor, const Premise *premise) {
    FOR_EACH (iterator, &premise->iterators)
        if (iterator->pattern)
            capture_in_pattern(visitor, iterator->pattern);
}

// A row in which the captured variables have their values. Whatever fails in it counts as having been tried.
static Lowering start_row(const Helper *helper) {
    Lowering lowering = lowering_start(helper->plan, helper->procedure, helper->rule);
    for (uint32_t i = 0; i < helper->captured.count; i++)
        lowering.row->variables[helper->captured.items[i]] = 1 + helper->own_count + i;
    return lowering;
}

static void begin_body(const Helper *helper, Lowering *lowering) {
    lowering->next = (Move){.premise = helper->premise, .progress = 1};
}

static ValueNumber call(const Helper *helper, Lowering *lowering, IndexVector arguments,
                        uint32_t result_count) {
    FOR_EACH (slot, &helper->captured)
        VECTOR_PUSH(helper->plan->arena, &arguments, lowering->row->variables[*slot]);
    return lowering_call(lowering, helper->procedure, arguments, result_count);
}

static void give(Lowering *lowering, ValueNumber value) {
    VECTOR_PUSH(lowering->plan->arena, &lowering->row->results, value);
}

static ValueNumber cons(Lowering *lowering, ValueNumber head, ValueNumber tail) {
    return lowering_build(lowering, term_new(lowering->plan->arena, TERM_CONS, 2),
                          (IndexVector){(ValueNumber[]){head, tail}, 2, 2});
}

static ValueNumber match_cons(Lowering *lowering, ValueNumber list) {
    return lowering_match(lowering, term_new(lowering->plan->arena, TERM_CONS, 2), list);
}

static void define_for(const Helper *helper) {
    const Premise *premise = helper->premise;
    Arena *arena = helper->plan->arena;
    Lowering end = start_row(helper);
    for (ValueNumber list = 1; list <= helper->own_count; list++)
        lowering_match(&end, term_nil(arena), list);
    for (uint32_t i = 0; i < premise->outputs.count; i++)
        give(&end, lowering_nil(&end));

    Lowering round = start_row(helper);
    IndexVector tails = {0};
    FOR_EACH (iterator, &premise->iterators) {
        if (!iterator->pattern)
            continue;
        ValueNumber element = match_cons(&round, 1 + tails.count);
        VECTOR_PUSH(arena, &tails, element + 1);
        lowering_match_pattern(&round, iterator->pattern, element);
    }
    begin_body(helper, &round);
    lowering_add_premises(&round, &premise->body);
    FOR_EACH (iterator, &premise->iterators)
        if (!iterator->pattern)
            give(&round, lowering_evaluate(&round, iterator->element));
    ValueNumber rest = call(helper, &round, tails, premise->outputs.count);
    FOR_EACH (result, &round.row->results)
        *result = cons(&round, *result, rest++);
}

static void define_not(const Helper *helper) {
    Lowering holds = start_row(helper);
    begin_body(helper, &holds);
    lowering_add_premises(&holds, &helper->premise->body);
    give(&holds, lowering_constant(&holds, term_integer(helper->plan->context->arena, 1)));
    Lowering fails = start_row(helper);
    give(&fails, lowering_constant(&fails, term_integer(helper->plan->context->arena, 0)));
}

// Returns the slots of the variables that it gives.
static IndexVector define_split(const Helper *helper) {
    enum { BACK = 1, FRONT = 2 };
    const Premise *premise = helper->premise;
    Arena *arena = helper->plan->arena;
    Lowering here = start_row(helper);
    here.row->variables[premise->first_slot] = FRONT;
    here.row->variables[premise->first_slot + 1] = BACK;
    begin_body(helper, &here);
    lowering_add_premises(&here, &premise->body);
    IndexVector slots = {0};
    for (uint32_t slot = premise->first_slot + 2; slot < premise->end_slot; slot++) {
        if (here.row->variables[slot]) {
            VECTOR_PUSH(arena, &slots, slot);
            give(&here, here.row->variables[slot]);
        }
    }

    Lowering further = start_row(helper);
    ValueNumber element = match_cons(&further, BACK);
    IndexVector arguments = {0};
    VECTOR_PUSH(arena, &arguments, element + 1);
    VECTOR_PUSH(arena, &arguments, cons(&further, element, FRONT));
    ValueNumber found = call(helper, &further, arguments, slots.count);
    for (uint32_t i = 0; i < slots.count; i++)
        give(&further, found + i);
    return slots;
}

static void create_procedure(Helper *helper, const Premise *premise) {
    Plan *plan = helper->plan;
    Procedure *procedure = helper->procedure = ARENA_NEW(plan->arena, Procedure);
    procedure->traits = plan_traits_of(plan, premise);
    procedure->cannot_fail = premise->kind == PREMISE_NOT;
    procedure->input_count = helper->own_count + helper->captured.count +
                             (procedure->traits & TRAIT_NEEDS_CONTEXTS ? plan->set->parameters.count : 0);
    plan_open(plan, procedure);
}

// Premises that read the same, and find the same variables with values, have one helper: so rules can share
// them.
static MapEntry *entry_for(const Helper *helper) {
    Plan *plan = helper->plan;
    Span span = helper->premise->span;
    Buffer key = {.arena = plan->arena};
    buffer_printf(&key, "%u %u ", span.source, helper->own_count);
    ExpressionVector known = rules_variables_in(plan->context, plan->arena, helper->premise);
    FOR_EACH (variable, &known)
        buffer_add_byte(&key, (*variable)->slot < helper->premise->first_slot ? '+' : '-');
    buffer_printf(&key, " %u ", helper->captured.count);
    buffer_add(&key, context_text_of(plan->context, span));
    return map_entry(plan->arena, &plan->helpers, map_key(context_intern(plan->context, buffer_text(&key))));
}

static ValueNumber call_split(Helper *helper, Lowering *lowering, IndexVector inputs) {
    VECTOR_PUSH(helper->plan->arena, &inputs, lowering_nil(lowering));
    helper->own_count = inputs.count;
    create_procedure(helper, helper->premise);
    IndexVector slots = define_split(helper);
    ValueNumber found = call(helper, lowering, inputs, slots.count);
    FOR_EACH (slot, &slots)
        lowering->row->variables[*slot] = found++;
    return 0;
}

ValueNumber lowering_call_helper(Lowering *lowering, const Premise *premise, IndexVector inputs) {
    Plan *plan = lowering->plan;
    // The inputs, the outputs and an `else error` are the caller's business.
    Premise inner = *premise;
    inner.inputs.count = inner.outputs.count = 0;
    inner.otherwise = NULL;
    Helper helper = {plan, lowering->row->rule, premise, .own_count = inputs.count};
    rules_visit_premise(&(Visitor){plan->context, capture_in_premise, capture_in_expression, &helper},
                        &inner);
    if (premise->kind == PREMISE_SPLIT)
        return call_split(&helper, lowering, inputs);
    MapEntry *entry = entry_for(&helper);
    if (!(helper.procedure = entry->pointer)) {
        create_procedure(&helper, &inner);
        entry->pointer = helper.procedure;
        (premise->kind == PREMISE_FOR ? define_for : define_not)(&helper);
    }
    if (premise->kind == PREMISE_FOR)
        return call(&helper, lowering, inputs, premise->outputs.count);
    return lowering_match(lowering, term_integer(plan->arena, 0), call(&helper, lowering, inputs, 1));
}
