// Walks over the parts of a checked rule.
#include "rules/definition.h"

static void visit_expressions(const Visitor *visitor, const ExpressionVector *expressions) {
    FOR_EACH (expression, expressions)
        rules_visit_expression(visitor, *expression);
}

void rules_visit_expression(const Visitor *visitor, const Expression *expression) {
    context_guard_depth(visitor->context, expression->span);
    if (visitor->expression)
        visitor->expression(visitor, expression);
    if (expression->kind == EXPRESSION_CALL)
        rules_visit_premise(visitor, expression->call);
    visit_expressions(visitor, &expression->children);
}

void rules_visit_premise(const Visitor *visitor, const Premise *premise) {
    context_guard_depth(visitor->context, premise->span);
    if (visitor->premise)
        visitor->premise(visitor, premise);
    visit_expressions(visitor, &premise->inputs);
    FOR_EACH (inner, &premise->body)
        rules_visit_premise(visitor, *inner);
    FOR_EACH (iterator, &premise->iterators)
        if (premise->kind == PREMISE_FOR && !iterator->pattern)
            rules_visit_expression(visitor, iterator->element);
    visit_expressions(visitor, &premise->outputs);
    if (premise->otherwise)
        visit_expressions(visitor, &premise->otherwise->pieces);
    if (premise->otherwise && premise->otherwise->place)
        rules_visit_expression(visitor, premise->otherwise->place);
}

void rules_visit_rule(const Visitor *visitor, const Rule *rule) {
    FOR_EACH (premise, &rule->premises)
        rules_visit_premise(visitor, *premise);
    visit_expressions(visitor, &rule->conclusion->outputs);
}

typedef struct Gathering {
    Arena *arena;
    Span span;
    ExpressionVector variables;
} Gathering;

static void gather_variable(const Visitor *visitor, const Expression *expression) {
    Gathering *gathering = visitor->data;
    ExpressionVector *variables = &gathering->variables;
    if (expression->kind != EXPRESSION_VARIABLE || !span_contains(gathering->span, expression->span))
        return;
    VECTOR_PUSH(gathering->arena, variables, (Expression *)expression);
    uint32_t i = variables->count - 1;
    for (; i && variables->items[i - 1]->span.start > expression->span.start; i--)
        variables->items[i] = variables->items[i - 1];
    variables->items[i] = (Expression *)expression;
}

ExpressionVector rules_variables_in(Context *context, Arena *arena, const Premise *premise) {
    Gathering gathering = {arena, premise->span, {0}};
    rules_visit_premise(&(Visitor){context, .expression = gather_variable, .data = &gathering}, premise);
    return gathering.variables;
}
