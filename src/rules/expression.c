#include "rules/expression.h"

Premise *premise_new(Arena *arena, PremiseKind kind, Span span) {
    Premise *premise = ARENA_NEW(arena, Premise);
    premise->kind = kind;
    premise->span = span;
    return premise;
}

Expression *expression_new(Arena *arena, ExpressionKind kind, Span span) {
    Expression *expression = ARENA_NEW(arena, Expression);
    expression->kind = kind;
    expression->span = span;
    return expression;
}

ExpressionVector expression_vector(Arena *arena, Expression *const *items, uint32_t count) {
    return (ExpressionVector){arena_copy(arena, items, count * sizeof(Expression *)), count, count};
}

Expression *expression_constant(Arena *arena, Term *term, Span span) {
    Expression *expression = expression_new(arena, EXPRESSION_CONSTANT, span);
    expression->term = term;
    return expression;
}

Expression *expression_shape(Arena *arena, TermKind kind, const Symbol *symbol, ExpressionVector children,
                             Span span) {
    Expression *expression = expression_constant(arena, term_new(arena, kind, children.count), span);
    expression->term->symbol = symbol;
    expression->children = children;
    for (uint32_t i = 0; i < children.count; i++) {
        if (children.items[i]->kind == EXPRESSION_CONSTANT)
            expression->term->children[i] = children.items[i]->term;
        else
            expression->kind = EXPRESSION_SHAPE;
    }
    return expression;
}

// It lacks its second operand until it joins a list.
Expression *expression_segment(Context *context, Arena *arena, Expression *elements, Span span) {
    Expression *segment = expression_built_in(context, arena, "++", &elements, 1, span);
    segment->call->is_segment = true;
    return segment;
}

Expression *expression_list(Arena *arena, ExpressionVector elements, Expression *tail, Span span) {
    Expression *result = tail ? tail : expression_constant(arena, term_nil(arena), span);
    for (bool is_last = !tail; elements.count; is_last = false) {
        Expression *element = VECTOR_POP(&elements);
        if (!rules_is_call_of(element, "++") || element->call->inputs.count != 1) {
            Expression *cell[] = {element, result};
            result = expression_shape(arena, TERM_CONS, NULL, expression_vector(arena, cell, 2), span);
        } else if (is_last) {
            result = element->call->inputs.items[0];
        } else {
            VECTOR_PUSH(arena, &element->call->inputs, result);
            element->span = element->call->span = span;
            result = element;
        }
    }
    return result;
}

Expression *expression_call(Arena *arena, const Symbol *name, Span name_span, ExpressionVector arguments,
                            Span span) {
    Expression *expression = expression_new(arena, EXPRESSION_CALL, span);
    expression->call = premise_new(arena, PREMISE_BUILTIN, span);
    expression->call->name = name;
    expression->call->name_span = name_span;
    expression->call->inputs = arguments;
    return expression;
}

Expression *expression_built_in(Context *context, Arena *arena, const char *name,
                                Expression *const *arguments, uint32_t count, Span span) {
    Expression *expression = expression_call(arena, context_symbol(context, name), span,
                                             expression_vector(arena, arguments, count), span);
    expression->call->is_fixed = true;
    return expression;
}
