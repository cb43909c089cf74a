// Making the expressions and premises of a definition.
#pragma once

#include "rules/definition.h"

Premise *premise_new(Arena *arena, PremiseKind kind, Span span);
Expression *expression_new(Arena *arena, ExpressionKind kind, Span span);
ExpressionVector expression_vector(Arena *arena, Expression *const *items, uint32_t count);
Expression *expression_constant(Arena *arena, Term *term, Span span);
// A shape over constants is a constant, built once.
Expression *expression_shape(Arena *arena, TermKind kind, const Symbol *symbol, ExpressionVector children,
                             Span span);
// `xs...`, which may only be given to expression_list.
Expression *expression_segment(Context *context, Arena *arena, Expression *elements, Span span);
// `tail` may be NULL for the empty list.
Expression *expression_list(Arena *arena, ExpressionVector elements, Expression *tail, Span span);
Expression *expression_call(Arena *arena, const Symbol *name, Span name_span, ExpressionVector arguments,
                            Span span);
Expression *expression_built_in(Context *context, Arena *arena, const char *name,
                                Expression *const *arguments, uint32_t count, Span span);
