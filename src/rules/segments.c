// List matching. `f([xs..., x]) = r where P` is rewritten to
//
//   f(list) = r  where  split list into front, back { [x] = back   xs = reverse(front)   P }
//
// so that an engine needs only one way to search. The front is kept in reverse, which makes each try cheap.
#include "rules/expression.h"

typedef struct Splitter {
    Context *context;
    Arena *arena;
    PremiseVector *body; // where the next split goes
} Splitter;

// Its name cannot be written.
static Expression *hidden_variable(const Splitter *splitter, const char *role, Span span) {
    Expression *variable = expression_new(splitter->arena, EXPRESSION_VARIABLE, span);
    variable->name =
        context_symbol(splitter->context, string_format(splitter->arena, " %s %u", role, span.start));
    return variable;
}

static void add_equation(const Splitter *splitter, Expression *pattern, Expression *value, Span span) {
    Premise *equation = premise_new(splitter->arena, PREMISE_UNIFY, span);
    equation->is_fixed = true;
    VECTOR_PUSH(splitter->arena, &equation->inputs, value);
    VECTOR_PUSH(splitter->arena, &equation->outputs, pattern);
    VECTOR_PUSH(splitter->arena, splitter->body, equation);
}

static void add_split(Splitter *splitter, Expression *segment) {
    Arena *arena = splitter->arena;
    Expression *front = segment->call->inputs.items[0];
    Expression *back = segment->call->inputs.items[1];
    Span span = segment->span;
    Span own = segment->call->name_span;
    Premise *split = premise_new(arena, PREMISE_SPLIT, span);
    *segment = *hidden_variable(splitter, "list", own);
    VECTOR_PUSH(arena, &split->inputs, hidden_variable(splitter, "list", own));
    VECTOR_PUSH(arena, &split->iterators, (Iterator){.element = hidden_variable(splitter, "front", own)});
    VECTOR_PUSH(arena, &split->iterators, (Iterator){.element = hidden_variable(splitter, "back", own)});
    VECTOR_PUSH(arena, splitter->body, split);
    splitter->body = &split->body;
    add_equation(splitter, back, hidden_variable(splitter, "back", own), span);
    Expression *reversed = hidden_variable(splitter, "front", own);
    if (front->kind != EXPRESSION_WILDCARD)
        add_equation(splitter, front,
                     expression_built_in(splitter->context, arena, "reverse", &reversed, 1, own), span);
}

static void split_all(Splitter *splitter, const ExpressionVector *patterns) {
    FOR_EACH (each, patterns) {
        Expression *pattern = *each;
        context_guard_depth(splitter->context, pattern->span);
        if (pattern->kind == EXPRESSION_CALL && pattern->call->is_segment)
            add_split(splitter, pattern);
        else
            split_all(splitter, rules_is_call_of(pattern, "@") ? &pattern->call->inputs : &pattern->children);
    }
}

void rules_split_segments(Context *context, Arena *arena, const ExpressionVector *patterns,
                          PremiseVector *premises, uint32_t first) {
    PremiseVector splits = {0};
    Splitter splitter = {context, arena, &splits};
    split_all(&splitter, patterns);
    if (!splits.count)
        return;
    for (uint32_t i = first; i < premises->count; i++)
        VECTOR_PUSH(arena, splitter.body, premises->items[i]);
    premises->count = first;
    VECTOR_PUSH(arena, premises, splits.items[0]);
}

void rules_split_outputs(Context *context, Arena *arena, PremiseVector *premises, uint32_t index) {
    Premise *premise = premises->items[index];
    if (!premise->otherwise) {
        rules_split_segments(context, arena, &premise->outputs, premises, index + 1);
        return;
    }
    // An `else error` is about the whole match, and about nothing after it.
    PremiseVector both = {(Premise *[]){premise, NULL}, 1, 2};
    rules_split_segments(context, arena, &premise->outputs, &both, 1);
    if (both.count == 1)
        return;
    Premise *group = premises->items[index] = premise_new(arena, PREMISE_GROUP, premise->span);
    FOR_EACH (part, &both)
        VECTOR_PUSH(arena, &group->body, *part);
    group->otherwise = premise->otherwise;
    premise->otherwise = NULL;
}
