// Expressions. Patterns are read as expressions too; the checker converts them.
#include "rules/parser.h"
#include "term/integer.h"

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

static ExpressionVector parse_separated(Parser *parser, Expression *(*parse_one)(Parser *),
                                        const char *close) {
    ExpressionVector expressions = {0};
    if (parser_sees(parser, close))
        return expressions;
    do
        VECTOR_PUSH(parser->arena, &expressions, parse_one(parser));
    while (parser_accept(parser, ","));
    return expressions;
}

// arguments = "(" (expression ("," expression)*)? ")"
static ExpressionVector parse_arguments(Parser *parser) {
    rules_expect(parser, "(");
    ExpressionVector arguments = parse_separated(parser, rules_parse_expression, ")");
    rules_expect(parser, ")");
    return arguments;
}

// string = '"' (character | "{" expression "}")* '"'
ExpressionVector rules_parse_string(Parser *parser) {
    ExpressionVector pieces = {0};
    const Token *token = rules_expect_kind(parser, TOKEN_STRING, "a string");
    for (;; token = rules_expect_kind(parser, TOKEN_STRING_REST, "`}`")) {
        VECTOR_PUSH(parser->arena, &pieces,
                    expression_constant(parser->arena, term_string(parser->arena, token->text), token->span));
        if (!token->opens_hole)
            return pieces;
        VECTOR_PUSH(parser->arena, &pieces, rules_parse_expression(parser));
    }
}

static Expression *built_in(Parser *parser, const char *name, Expression *const *arguments, uint32_t count,
                            Span span) {
    return expression_built_in(parser->context, parser->arena, name, arguments, count, span);
}

static Expression *parse_text(Parser *parser) {
    Span start = parser_peek(parser, 0)->span;
    ExpressionVector pieces = rules_parse_string(parser);
    if (pieces.count == 1)
        return pieces.items[0];
    Span span = parser_since(parser, start);
    Expression *all = expression_list(parser->arena, pieces, NULL, span);
    return built_in(parser, "{}", &all, 1, span);
}

// element = expression "..."?
static Expression *parse_element(Parser *parser) {
    Expression *element = rules_parse_expression(parser);
    return parser_accept(parser, "...") ? expression_segment(parser->context, parser->arena, element,
                                                             parser_since(parser, element->span))
                                        : element;
}

// list = "[" (element ("," element)*)? ("|" expression)? "]"
static Expression *parse_list(Parser *parser) {
    Span start = parser_take(parser)->span;
    ExpressionVector elements = parse_separated(parser, parse_element, "]");
    Expression *tail = parser_accept(parser, "|") ? rules_parse_expression(parser) : NULL;
    rules_expect(parser, "]");
    return expression_list(parser->arena, elements, tail, parser_since(parser, start));
}

// entry = expression arrow expression
static Expression *parse_entry(Parser *parser, Expression *map, const char *arrow, const char *fine_arrow) {
    Expression *key = rules_parse_expression(parser);
    if (!parser_accept(parser, fine_arrow))
        rules_expect(parser, arrow);
    Expression *arguments[] = {map, key, rules_parse_expression(parser)};
    return built_in(parser, "[<-]", arguments, COUNT_OF(arguments), parser_since(parser, map->span));
}

// map = "{" (entry ("," entry)*)? "}"
static Expression *parse_map(Parser *parser) {
    Span start = parser_take(parser)->span;
    Expression *map = expression_constant(parser->arena, term_new(parser->arena, TERM_MAP, 0), start);
    for (bool more = !parser_sees(parser, "}"); more; more = parser_accept(parser, ","))
        map = parse_entry(parser, map, "|->", "↦");
    rules_expect(parser, "}");
    map->span = parser_since(parser, start);
    return map;
}

// named = Constructor arguments | function arguments | variable | "_"
static Expression *parse_named(Parser *parser) {
    bool is_call = parser_sees_call(parser);
    const Token *name = parser_take(parser);
    if (is_call) {
        ExpressionVector arguments = parse_arguments(parser);
        Span span = parser_since(parser, name->span);
        return name->kind == TOKEN_NAME
                   ? expression_call(parser->arena, name->text, name->span, arguments, span)
                   : expression_shape(parser->arena, TERM_APPLICATION, name->text, arguments, span);
    }
    if (name->kind == TOKEN_CAPITALISED)
        scanner_error(&parser->scanner, name->span,
                      "write `%s()` for a constructor; a variable starts with a small letter",
                      name->text->string);
    Expression *variable = expression_new(
        parser->arena, token_is(name, "_") ? EXPRESSION_WILDCARD : EXPRESSION_VARIABLE, name->span);
    variable->name = name->text;
    return variable;
}

// primary = "-"? integer | string | list | map | quotation | arguments | named
static Expression *parse_primary(Parser *parser) {
    const Token *token = parser_peek(parser, 0);
    context_guard_depth(parser->context, token->span);
    bool is_negative = token_is(token, "-") && parser_peek(parser, 1)->kind == TOKEN_INTEGER;
    if (is_negative || token->kind == TOKEN_INTEGER) {
        parser->next += is_negative;
        const char *digits = parser_take(parser)->text->string;
        Text text = text_of(is_negative ? string_format(parser->scratch, "-%s", digits) : digits);
        return expression_constant(parser->arena, integer_read(parser->arena, text),
                                   parser_since(parser, token->span));
    }
    if (token->kind == TOKEN_STRING)
        return parse_text(parser);
    if (token_is(token, "["))
        return parse_list(parser);
    if (token_is(token, "{"))
        return parse_map(parser);
    if (rules_sees_quotation(parser))
        return rules_parse_quotation(parser);
    if (token_is(token, "(")) {
        ExpressionVector parts = parse_arguments(parser);
        return parts.count == 1 ? parts.items[0]
                                : expression_shape(parser->arena, TERM_TUPLE, NULL, parts,
                                                   parser_since(parser, token->span));
    }
    if (token->kind == TOKEN_CAPITALISED || (token->kind == TOKEN_NAME && !token_is(token, "rule")))
        return parse_named(parser);
    rules_expected(parser, "a term");
    return expression_new(parser->arena, EXPRESSION_WILDCARD, token->span);
}

// operand = primary ("[" entry ("," entry)* "]")*, with no space before a bracket
static Expression *parse_operand(Parser *parser) {
    Span start = parser_peek(parser, 0)->span;
    Expression *operand = parse_primary(parser);
    while (parser_sees(parser, "[") && parser_peek(parser, 0)->span.start == parser_last(parser)->span.end) {
        parser_take(parser);
        do
            operand = parse_entry(parser, operand, "<-", "←");
        while (parser_accept(parser, ","));
        rules_expect(parser, "]");
        operand->span = operand->call->span = parser_since(parser, start);
    }
    return operand;
}

// expression = operand (operator operand)*
static Expression *parse_operators(Parser *parser, int loosest) {
    Span start = parser_peek(parser, 0)->span;
    Expression *left = parse_operand(parser);
    for (int tightness;
         (tightness = tightness_of(parser_peek(parser, 0))) >= loosest && !rules_sees_edge(parser);) {
        const Token *symbol = parser_take(parser);
        Expression *operands[] = {left, parse_operators(parser, tightness + 1)};
        left = expression_call(parser->arena, symbol->text, symbol->span,
                               expression_vector(parser->arena, operands, 2), parser_since(parser, start));
    }
    return left;
}

Expression *rules_parse_expression(Parser *parser) {
    return parse_operators(parser, LOOSEST);
}
