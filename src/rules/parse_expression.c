// Expressions. Patterns are read as expressions too; the checker converts them.
#include "rules/parser.h"

enum { LOOSEST = 1 };

static const struct {
    const char *symbol;
    int tightness;
} OPERATORS[] = {{"++", 1}, {"+", 2}, {"-", 2}, {"*", 3}, {"/", 3}, {"%", 3}, {"@", 4}};

static int tightness_of(const Token *token) {
    for (size_t i = 0; i < COUNT_OF(OPERATORS) && token->kind == TOKEN_SYMBOL; i++)
        if (token_is(token, OPERATORS[i].symbol))
            return OPERATORS[i].tightness;
    return 0;
}

bool rules_is_operator(const Token *token) {
    return tightness_of(token) != 0;
}

bool rules_sees_edge(const Parser *parser) {
    return parser_sees(parser, "-") && parser_peek(parser, 1)->kind == TOKEN_CAPITALISED &&
           token_is(parser_peek(parser, 2), "->");
}

Premise *rules_new_premise(Parser *parser, PremiseKind kind, Span span) {
    Premise *premise = ARENA_NEW(parser->arena, Premise);
    premise->kind = kind;
    premise->span = span;
    return premise;
}

Expression *rules_new_expression(Parser *parser, ExpressionKind kind, Span span) {
    Expression *expression = ARENA_NEW(parser->arena, Expression);
    expression->kind = kind;
    expression->span = span;
    return expression;
}

static Expression *constant(Parser *parser, Term *term, Span span) {
    Expression *expression = rules_new_expression(parser, EXPRESSION_CONSTANT, span);
    expression->term = term;
    return expression;
}

static ExpressionVector vector_of(Parser *parser, Expression *const *items, uint32_t count) {
    return (ExpressionVector){arena_copy(parser->arena, items, count * sizeof(Expression *)), count, count};
}

// A shape over constants is built here, once.
static Expression *shape(Parser *parser, TermKind kind, const Symbol *symbol, ExpressionVector children,
                         Span span) {
    Expression *expression = constant(parser, term_new(parser->arena, kind, children.count), span);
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

static Expression *list(Parser *parser, ExpressionVector elements, Expression *tail, Span span) {
    Expression *result = tail ? tail : constant(parser, term_nil(parser->arena), span);
    while (elements.count) {
        Expression *cell[] = {VECTOR_POP(&elements), result};
        result = shape(parser, TERM_CONS, NULL, vector_of(parser, cell, 2), span);
    }
    return result;
}

static Expression *call(Parser *parser, const Symbol *name, Span name_span, ExpressionVector arguments,
                        Span span) {
    Expression *expression = rules_new_expression(parser, EXPRESSION_CALL, span);
    expression->call = rules_new_premise(parser, PREMISE_BUILTIN, span);
    expression->call->name = name;
    expression->call->name_span = name_span;
    expression->call->inputs = arguments;
    return expression;
}

// expressions = (expression ("," expression)*)?
static ExpressionVector parse_expressions(Parser *parser, const char *close) {
    ExpressionVector expressions = {0};
    if (parser_sees(parser, close))
        return expressions;
    do
        VECTOR_PUSH(parser->arena, &expressions, rules_parse_expression(parser));
    while (parser_accept(parser, ","));
    return expressions;
}

// arguments = "(" expressions ")"
static ExpressionVector parse_arguments(Parser *parser) {
    rules_expect(parser, "(");
    ExpressionVector arguments = parse_expressions(parser, ")");
    rules_expect(parser, ")");
    return arguments;
}

// string = '"' (character | "{" expression "}")* '"'
ExpressionVector rules_parse_string(Parser *parser) {
    ExpressionVector pieces = {0};
    const Token *token = rules_expect_kind(parser, TOKEN_STRING, "a string");
    for (;; token = rules_expect_kind(parser, TOKEN_STRING_REST, "`}`")) {
        VECTOR_PUSH(parser->arena, &pieces,
                    constant(parser, term_string(parser->arena, token->text), token->span));
        if (!token->opens_hole)
            return pieces;
        VECTOR_PUSH(parser->arena, &pieces, rules_parse_expression(parser));
    }
}

static Expression *parse_text(Parser *parser) {
    Span start = parser_peek(parser, 0)->span;
    ExpressionVector pieces = rules_parse_string(parser);
    if (pieces.count == 1)
        return pieces.items[0];
    Span span = parser_since(parser, start);
    Expression *all = list(parser, pieces, NULL, span);
    return call(parser, context_symbol(parser->context, "{}"), span, vector_of(parser, &all, 1), span);
}

// list = "[" expressions ("|" expression)? "]"
static Expression *parse_list(Parser *parser) {
    Span start = parser_take(parser)->span;
    ExpressionVector elements = parse_expressions(parser, "]");
    Expression *tail = parser_accept(parser, "|") ? rules_parse_expression(parser) : NULL;
    rules_expect(parser, "]");
    return list(parser, elements, tail, parser_since(parser, start));
}

// named = Constructor arguments | function arguments | variable | "_"
static Expression *parse_named(Parser *parser) {
    bool is_call = parser_sees_call(parser);
    const Token *name = parser_take(parser);
    if (is_call) {
        ExpressionVector arguments = parse_arguments(parser);
        Span span = parser_since(parser, name->span);
        return name->kind == TOKEN_NAME ? call(parser, name->text, name->span, arguments, span)
                                        : shape(parser, TERM_APPLICATION, name->text, arguments, span);
    }
    if (name->kind == TOKEN_CAPITALISED)
        scanner_error(&parser->scanner, name->span,
                      "write `%s()` for a constructor; a variable starts with a small letter",
                      name->text->string);
    Expression *variable = rules_new_expression(
        parser, token_is(name, "_") ? EXPRESSION_WILDCARD : EXPRESSION_VARIABLE, name->span);
    variable->name = name->text;
    return variable;
}

// primary = "-"? integer | string | list | arguments | named
static Expression *parse_primary(Parser *parser) {
    const Token *token = parser_peek(parser, 0);
    context_guard_depth(parser->context, token->span);
    bool is_negative = token_is(token, "-") && parser_peek(parser, 1)->kind == TOKEN_INTEGER;
    if (is_negative || token->kind == TOKEN_INTEGER) {
        parser->next += is_negative;
        int64_t value = parser_take(parser)->integer;
        return constant(parser, term_integer(parser->arena, is_negative ? -value : value),
                        parser_since(parser, token->span));
    }
    if (token->kind == TOKEN_STRING)
        return parse_text(parser);
    if (token_is(token, "["))
        return parse_list(parser);
    if (token_is(token, "(")) {
        ExpressionVector parts = parse_arguments(parser);
        return parts.count == 1 ? parts.items[0]
                                : shape(parser, TERM_TUPLE, NULL, parts, parser_since(parser, token->span));
    }
    if (token->kind == TOKEN_CAPITALISED || (token->kind == TOKEN_NAME && !token_is(token, "rule")))
        return parse_named(parser);
    rules_expected(parser, "a term");
    return rules_new_expression(parser, EXPRESSION_WILDCARD, token->span);
}

// expression = primary (operator primary)*
static Expression *parse_operators(Parser *parser, int loosest) {
    Span start = parser_peek(parser, 0)->span;
    Expression *left = parse_primary(parser);
    for (int tightness;
         (tightness = tightness_of(parser_peek(parser, 0))) >= loosest && !rules_sees_edge(parser);) {
        const Token *symbol = parser_take(parser);
        Expression *operands[] = {left, parse_operators(parser, tightness + 1)};
        left = call(parser, symbol->text, symbol->span, vector_of(parser, operands, 2),
                    parser_since(parser, start));
    }
    return left;
}

Expression *rules_parse_expression(Parser *parser) {
    return parse_operators(parser, LOOSEST);
}
