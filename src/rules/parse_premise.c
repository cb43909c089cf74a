// Premises. Those that open with a keyword are ours. Any other is read by walking the tree of declared forms
// as far as it fits, so premises need nothing between them.
#include "rules/builtin.h"
#include "rules/parser.h"

static FormNode *after_word(const FormNode *node, const Symbol *word) {
    FormNode *next = node->after_word;
    while (next && next->word != word)
        next = next->sibling;
    return next;
}

const Relation *rules_add_form(Arena *arena, RuleSet *set, Relation *judgement) {
    FormNode *node = &set->forms;
    FOR_EACH (part, &judgement->form) {
        FormNode **link = part->is_position ? &node->after_position : &node->after_word;
        while (*link && !part->is_position && (*link)->word != part->word)
            link = &(*link)->sibling;
        node = *link ? *link : (*link = ARENA_NEW(arena, FormNode));
        node->word = part->word;
    }
    if (node->complete)
        return node->complete;
    node->complete = judgement;
    VECTOR_PUSH(arena, &set->judgements, judgement);
    return NULL;
}

static const char *hint_among(Parser *parser, const FormNode *node, const Symbol *wanted) {
    Suggestion suggestion = {.wanted = wanted->string};
    for (const FormNode *next = node->after_word; next; next = next->sibling)
        suggestion_offer(&suggestion, next->word->string);
    return suggestion_hint(parser->arena, &suggestion);
}

static void report_no_form(Parser *parser, const FormNode *node) {
    const Token *token = parser_peek(parser, 0);
    const char *hint =
        token->kind == TOKEN_NAME && !token->starts_line ? hint_among(parser, node, token->text) : "";
    Buffer words = {.arena = parser->arena};
    for (const FormNode *next = node->after_word; next; next = next->sibling)
        buffer_printf(&words, "%s`%s`",
                      !words.length   ? ""
                      : next->sibling ? ", "
                                      : " or ",
                      next->word->string);
    if (*hint)
        scanner_error(&parser->scanner, token->span, "no judgement has this form%s", hint);
    else if (token->starts_line)
        scanner_error(&parser->scanner, parser_last(parser)->span,
                      "no judgement has this form: expected %s after this", buffer_string(&words));
    else
        scanner_error(&parser->scanner, token->span, "no judgement has this form: expected %s here",
                      buffer_string(&words));
}

bool rules_is_named_call(const Parser *parser, const Expression *expression) {
    if (expression->kind != EXPRESSION_CALL)
        return false;
    const Premise *call = expression->call;
    return call->name_span.start == call->span.start &&
           text_equal(context_text_of(parser->context, call->name_span), symbol_text(call->name));
}

// A call that stands alone was probably meant as a judgement.
static void report_no_judgement(Parser *parser, const FormNode *node, const ExpressionVector *operands) {
    const FormNode *root = &parser->set->forms;
    const Token *next = parser_peek(parser, 0);
    if (node == root->after_position && operands->count && rules_is_named_call(parser, operands->items[0]) &&
        (next->starts_line || next->kind != TOKEN_SYMBOL)) {
        const Premise *call = operands->items[0]->call;
        scanner_error(&parser->scanner, call->name_span, "unknown judgement `%s`%s", call->name->string,
                      hint_among(parser, root, call->name));
    } else {
        report_no_form(parser, node);
    }
}

// Takes the next part of a form, a word for preference. NULL when there is none that fits.
static const FormNode *advance_form(Parser *parser, const FormNode *node, ExpressionVector *operands) {
    const Token *token = parser_peek(parser, 0);
    // Only a symbol carries a complete form on to another line.
    bool may_end = node->complete && token->starts_line;
    const FormNode *next = token->kind == TOKEN_SYMBOL || (token->kind == TOKEN_NAME && !may_end)
                               ? after_word(node, token->text)
                               : NULL;
    if (next) {
        parser_take(parser);
        return next;
    }
    if (may_end || !node->after_position)
        return NULL;
    VECTOR_PUSH(parser->arena, operands, rules_parse_expression(parser));
    return node->after_position;
}

// edge = "-" Label "->" expression
static Premise *parse_edge(Parser *parser, Expression *source) {
    Premise *edge = premise_new(parser->arena, PREMISE_EDGE, source->span);
    parser_take(parser);
    edge->name = rules_parse_label(parser);
    parser_take(parser);
    VECTOR_PUSH(parser->arena, &edge->inputs, source);
    VECTOR_PUSH(parser->arena, &edge->inputs, rules_parse_expression(parser));
    edge->span = parser_since(parser, source->span);
    return edge;
}

static bool sees_kind_test(const Parser *parser) {
    const Token *kind = parser_peek(parser, 1);
    return parser_sees(parser, "in") && kind->kind == TOKEN_CAPITALISED && rules_find_builtin(kind->text) &&
           !(parser_touches(parser, 1) && token_is(parser_peek(parser, 2), "("));
}

// Makes the premise a test, or an action, on one term.
static void make_built_in(Parser *parser, Premise *premise, const Token *name, Expression *operand) {
    premise->name = name->text;
    premise->name_span = name->span;
    premise->builtin = rules_find_builtin(name->text);
    VECTOR_PUSH(parser->arena, &premise->inputs, operand);
}

// kind-test = expression "in" Kind
static Premise *parse_kind_test(Parser *parser, Expression *operand) {
    parser_take(parser);
    const Token *kind = parser_take(parser);
    Premise *test = premise_new(parser->arena, PREMISE_BUILTIN, parser_since(parser, operand->span));
    make_built_in(parser, test, kind, operand);
    return test;
}

Premise *rules_parse_formula(Parser *parser) {
    Span start = parser_peek(parser, 0)->span;
    const FormNode *node = &parser->set->forms;
    Expression *room[MOST_POSITIONS];
    ExpressionVector operands = {room, 0, MOST_POSITIONS};
    for (const FormNode *next; (next = advance_form(parser, node, &operands)); node = next) {
        bool is_after_first = next == parser->set->forms.after_position && operands.count;
        if (is_after_first && rules_sees_edge(parser))
            return parse_edge(parser, operands.items[0]);
        if (is_after_first && sees_kind_test(parser))
            return parse_kind_test(parser, operands.items[0]);
    }
    Premise *premise = premise_new(parser->arena, PREMISE_RELATION, parser_since(parser, start));
    Relation *relation = premise->relation = node->complete;
    if (!relation) {
        report_no_judgement(parser, node, &operands);
        return premise;
    }
    for (uint32_t i = 0, taken = 0; i < relation->form.count && taken < operands.count; i++)
        if (relation->form.items[i].is_position)
            VECTOR_PUSH(parser->arena,
                        relation->form.items[i].is_output ? &premise->outputs : &premise->inputs,
                        operands.items[taken++]);
    if (relation->name) {
        premise->kind = symbol_is(relation->name, "=") ? PREMISE_UNIFY : PREMISE_BUILTIN;
        premise->name = relation->name;
        premise->builtin = rules_find_builtin(relation->name);
    }
    return premise;
}

static void parse_input(Parser *parser, Premise *premise) {
    VECTOR_PUSH(parser->arena, &premise->inputs, rules_parse_expression(parser));
}

// An output that follows `word`, or else a wildcard.
static void parse_optional_output(Parser *parser, Premise *premise, const char *word) {
    VECTOR_PUSH(parser->arena, &premise->outputs,
                parser_accept(parser, word)
                    ? rules_parse_expression(parser)
                    : expression_new(parser->arena, EXPRESSION_WILDCARD, premise->span));
}

static void parse_name(Parser *parser, Premise *premise, TokenKind kind, const char *what) {
    const Token *name = rules_expect_kind(parser, kind, what);
    premise->name = name->text;
    premise->name_span = name->span;
}

static Expression *parse_variable(Parser *parser) {
    const Token *name = rules_expect_kind(parser, TOKEN_NAME, "a variable");
    Expression *variable = expression_new(parser->arena, EXPRESSION_VARIABLE, name->span);
    variable->name = name->text;
    return variable;
}

// message = string ("at" expression)?
static void parse_message(Parser *parser, Premise *premise) {
    Message *message = ARENA_NEW(parser->arena, Message);
    message->pieces = rules_parse_string(parser);
    message->place = parser_accept(parser, "at") ? rules_parse_expression(parser) : NULL;
    premise->otherwise = message;
}

// "fresh" variable ("," variable)*
static void parse_fresh(Parser *parser, Premise *group) {
    do {
        Premise *fresh = premise_new(parser->arena, PREMISE_FRESH, group->span);
        VECTOR_PUSH(parser->arena, &fresh->outputs, parse_variable(parser));
        VECTOR_PUSH(parser->arena, &group->body, fresh);
    } while (parser_accept(parser, ","));
}

// "new" variable ("named" expression)? edge*
static void parse_new(Parser *parser, Premise *group) {
    Premise *creation = premise_new(parser->arena, PREMISE_NEW, group->span);
    Expression *scope = parse_variable(parser);
    VECTOR_PUSH(parser->arena, &creation->outputs, scope);
    if (parser_accept(parser, "named"))
        parse_input(parser, creation);
    VECTOR_PUSH(parser->arena, &group->body, creation);
    while (rules_sees_edge(parser))
        VECTOR_PUSH(parser->arena, &group->body, parse_edge(parser, scope));
}

// "declare" Namespace expression (":" expression)? "in" expression ("->" expression)?
static void parse_declare(Parser *parser, Premise *premise) {
    parse_name(parser, premise, TOKEN_CAPITALISED, "a namespace");
    parse_input(parser, premise);
    Expression *data = parser_accept(parser, ":") ? rules_parse_expression(parser) : NULL;
    rules_expect(parser, "in");
    parse_input(parser, premise);
    if (data)
        VECTOR_PUSH(parser->arena, &premise->inputs, data);
    parse_optional_output(parser, premise, "->");
}

// "resolve" Namespace expression (":" expression)? "from" expression ("via" policy)? ("->" expression)?
static void parse_resolve(Parser *parser, Premise *premise) {
    parse_name(parser, premise, TOKEN_CAPITALISED, "a namespace");
    parse_input(parser, premise);
    parse_optional_output(parser, premise, ":");
    rules_expect(parser, "from");
    parse_input(parser, premise);
    if (parser_accept(parser, "via"))
        premise->policy = rules_parse_policy(parser);
    parse_optional_output(parser, premise, "->");
}

// "members" Namespace "of" expression "->" expression
static void parse_members(Parser *parser, Premise *premise) {
    parse_name(parser, premise, TOKEN_CAPITALISED, "a namespace");
    rules_expect(parser, "of");
    parse_input(parser, premise);
    rules_expect(parser, "->");
    VECTOR_PUSH(parser->arena, &premise->outputs, rules_parse_expression(parser));
}

// "attach" expression "to" expression
static void parse_attach(Parser *parser, Premise *premise) {
    parse_input(parser, premise);
    rules_expect(parser, "to");
    parse_input(parser, premise);
}

// "print" expression. The pieces of a string are printed one by one, so that no string has to be made.
static void parse_print(Parser *parser, Premise *premise) {
    const Token *keyword = parser_last(parser);
    Expression *text = rules_parse_expression(parser);
    make_built_in(parser, premise, keyword,
                  rules_is_call_of(text, "{}")
                      ? text->call->inputs.items[0]
                      : expression_list(parser->arena, (ExpressionVector){&text, 1, 1}, NULL, text->span));
}

// "exit" expression
static void parse_exit(Parser *parser, Premise *premise) {
    const Token *keyword = parser_last(parser);
    make_built_in(parser, premise, keyword, rules_parse_expression(parser));
}

static Premise *parse_claim(Parser *parser);

// "not" claim
static void parse_not(Parser *parser, Premise *premise) {
    VECTOR_PUSH(parser->arena, &premise->body, parse_claim(parser));
}

// "{" (premise ","?)* "}"
static void parse_group(Parser *parser, Premise *premise) {
    while (!parser_sees(parser, "}") && !parser_sees(parser, "rule") &&
           parser_peek(parser, 0)->kind != TOKEN_END && parser_peek(parser, 0)->kind != TOKEN_BAR) {
        VECTOR_PUSH(parser->arena, &premise->body, rules_parse_premise(parser));
        parser_accept(parser, ",");
    }
    rules_expect(parser, "}");
}

// body = ":" premise | group
static void parse_body(Parser *parser, Premise *premise) {
    if (parser_accept(parser, "{"))
        parse_group(parser, premise);
    else if (parser_accept(parser, ":"))
        VECTOR_PUSH(parser->arena, &premise->body, rules_parse_premise(parser));
    else
        rules_expected(parser, "`:` or `{`");
}

// "for" expression "in" expression ("," expression "in" expression)* body
static void parse_for(Parser *parser, Premise *premise) {
    do {
        Expression *element = rules_parse_expression(parser);
        rules_expect(parser, "in");
        VECTOR_PUSH(parser->arena, &premise->iterators,
                    (Iterator){element, rules_parse_expression(parser), NULL});
    } while (parser_accept(parser, ","));
    if (premise->iterators.count > MOST_POSITIONS)
        scanner_error(&parser->scanner, premise->span, "a `for` may have at most %d lists", MOST_POSITIONS);
    parse_body(parser, premise);
}

// "with" name "=" expression body
static void parse_with(Parser *parser, Premise *premise) {
    parse_name(parser, premise, TOKEN_NAME, "the name of a context");
    rules_expect(parser, "=");
    parse_input(parser, premise);
    parse_body(parser, premise);
}

typedef struct Keyword {
    const char *word;
    PremiseKind kind;
    void (*parse_rest)(Parser *parser, Premise *premise);
} Keyword;

static const Keyword KEYWORDS[] = {
    {"fresh", PREMISE_GROUP, parse_fresh},
    {"new", PREMISE_GROUP, parse_new},
    {"declare", PREMISE_DECLARE, parse_declare},
    {"resolve", PREMISE_RESOLVE, parse_resolve},
    {"members", PREMISE_MEMBERS, parse_members},
    {"attach", PREMISE_ATTACH, parse_attach},
    {"known", PREMISE_KNOWN, parse_input},
    {"error", PREMISE_ERROR, parse_message},
    {"warning", PREMISE_WARNING, parse_message},
    {"print", PREMISE_BUILTIN, parse_print},
    {"exit", PREMISE_BUILTIN, parse_exit},
    {"not", PREMISE_NOT, parse_not},
    {"for", PREMISE_FOR, parse_for},
    {"with", PREMISE_WITH, parse_with},
    {"{", PREMISE_GROUP, parse_group},
};

static const Keyword *find_keyword(const Token *token) {
    for (size_t i = 0; i < COUNT_OF(KEYWORDS); i++)
        if (token_is(token, KEYWORDS[i].word))
            return &KEYWORDS[i];
    return NULL;
}

bool rules_is_premise_keyword(const Token *token) {
    return find_keyword(token) != NULL;
}

// Where a group could start too.
static bool sees_map(const Parser *parser) {
    return parser_sees(parser, "{") && parser_touches(parser, 0) &&
           (token_is(parser_peek(parser, 1), "}") || token_is(parser_peek(parser, 2), "|->") ||
            token_is(parser_peek(parser, 2), "↦"));
}

// claim = keyword ... | expression edge | formula
static Premise *parse_claim(Parser *parser) {
    const Token *first = parser_peek(parser, 0);
    context_guard_depth(parser->context, first->span);
    const Keyword *keyword = find_keyword(first);
    if (!keyword || sees_map(parser))
        return rules_parse_formula(parser);
    Premise *premise = premise_new(parser->arena, keyword->kind, parser_take(parser)->span);
    keyword->parse_rest(parser, premise);
    premise->span = parser_since(parser, first->span);
    return premise;
}

// premise = claim ("else" "error" message)?
Premise *rules_parse_premise(Parser *parser) {
    Premise *premise = parse_claim(parser);
    if (!premise->otherwise && parser_accept(parser, "else")) {
        rules_expect(parser, "error");
        parse_message(parser, premise);
    }
    return premise;
}
