// Premises. Those that open with a keyword are ours. Any other is read against all the declared forms at
// once, dropping the forms that do not fit, so premises need nothing between them.
#include "rules/parser.h"

// The forms that begin like `leader`, for `length` parts, are those still in the running.
typedef struct FormSearch {
    Relation *leader;
    uint32_t length;
} FormSearch;

static bool is_running(const FormSearch *search, const Relation *relation) {
    if (relation->form.count < search->length)
        return false;
    for (uint32_t i = search->length; i--;) {
        const FormPart *ours = &relation->form.items[i];
        const FormPart *theirs = &search->leader->form.items[i];
        if (ours->is_position != theirs->is_position || (!ours->is_position && ours->word != theirs->word))
            return false;
    }
    return true;
}

static const FormPart *next_part(const FormSearch *search, const Relation *relation) {
    return relation->form.count > search->length ? &relation->form.items[search->length] : NULL;
}

static void report_no_form(Parser *parser, const FormSearch *search) {
    if (parser->scanner.failed)
        return;
    const Token *token = parser_peek(parser, 0);
    Suggestion suggestion = {.wanted = token->kind == TOKEN_NAME ? token->text->string : ""};
    VECTOR(const Symbol *) words = {0};
    FOR_EACH (relation, &parser->set->judgements) {
        const FormPart *part = is_running(search, *relation) ? next_part(search, *relation) : NULL;
        bool is_new = part != NULL;
        FOR_EACH (word, &words)
            is_new = is_new && *word != part->word;
        if (is_new)
            VECTOR_PUSH(parser->arena, &words, part->word);
    }
    Buffer what = {.arena = parser->arena};
    for (uint32_t i = 0; i < words.count; i++) {
        buffer_printf(&what, "%s`%s`", !i ? "" : i + 1 < words.count ? ", " : " or ", words.items[i]->string);
        suggestion_offer(&suggestion, words.items[i]->string);
    }
    if (suggestion.best)
        scanner_error(&parser->scanner, token->span, "no judgement has this form; did you mean `%s`?",
                      suggestion.best);
    else if (token->starts_line)
        scanner_error(&parser->scanner, parser->tokens.items[parser->next - 1].span,
                      "no judgement has this form: expected %s after this", buffer_string(&what));
    else
        scanner_error(&parser->scanner, token->span, "no judgement has this form: expected %s here",
                      buffer_string(&what));
}

static void report_unknown_predicate(Parser *parser, const Premise *call) {
    Suggestion suggestion = {.wanted = call->name->string};
    FOR_EACH (relation, &parser->set->judgements)
        if (!(*relation)->form.items[0].is_position)
            suggestion_offer(&suggestion, (*relation)->form.items[0].word->string);
    const char *hint =
        suggestion.best ? string_format(parser->arena, "; did you mean `%s`?", suggestion.best) : "";
    scanner_error(&parser->scanner, call->name_span, "unknown judgement `%s`%s", call->name->string, hint);
}

// Takes the next part of a form, a token for preference. False when the leader is complete, or nothing fits.
static bool advance_form(Parser *parser, FormSearch *search, ExpressionVector *operands) {
    const Token *token = parser_peek(parser, 0);
    Relation *complete = NULL;
    Relation *wants_term = NULL;
    FOR_EACH (relation, &parser->set->judgements) {
        if (!is_running(search, *relation))
            continue;
        const FormPart *part = next_part(search, *relation);
        if (!part) {
            complete = *relation;
        } else if (part->is_position) {
            wants_term = *relation;
        } else if (token_is_word(token) && token->text == part->word) {
            parser_take(parser);
            *search = (FormSearch){*relation, search->length + 1};
            return true;
        }
    }
    if (wants_term && !(complete && token->starts_line)) {
        VECTOR_PUSH(parser->arena, operands, rules_parse_expression(parser));
        *search = (FormSearch){wants_term, search->length + 1};
        return true;
    }
    if (complete)
        search->leader = complete;
    return false;
}

// edge = "-" Label "->" expression
static Premise *parse_edge(Parser *parser, Expression *source) {
    Premise *edge = rules_new_premise(parser, PREMISE_EDGE, source->span);
    parser_take(parser);
    edge->name = rules_parse_label(parser);
    parser_take(parser);
    VECTOR_PUSH(parser->arena, &edge->inputs, source);
    VECTOR_PUSH(parser->arena, &edge->inputs, rules_parse_expression(parser));
    edge->span = parser_since(parser, source->span);
    return edge;
}

Premise *rules_parse_formula(Parser *parser) {
    Span start = parser_peek(parser, 0)->span;
    FormSearch search = {parser->set->judgements.items[0], 0};
    ExpressionVector operands = {0};
    while (advance_form(parser, &search, &operands))
        if (search.length == 1 && operands.count && rules_sees_edge(parser))
            return parse_edge(parser, operands.items[0]);
    Premise *premise = rules_new_premise(parser, PREMISE_RELATION, parser_since(parser, start));
    Relation *relation = premise->relation = search.leader;
    if (search.length < relation->form.count) {
        const Token *next = parser_peek(parser, 0);
        if (search.length == 1 && operands.count && operands.items[0]->kind == EXPRESSION_CALL &&
            (next->starts_line || next->kind != TOKEN_SYMBOL) &&
            operands.items[0]->call->name_span.start == start.start)
            report_unknown_predicate(parser, operands.items[0]->call);
        report_no_form(parser, &search);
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
                    : rules_new_expression(parser, EXPRESSION_WILDCARD, premise->span));
}

static void parse_name(Parser *parser, Premise *premise, TokenKind kind, const char *what) {
    const Token *name = rules_expect_kind(parser, kind, what);
    premise->name = name->text;
    premise->name_span = name->span;
}

static Expression *parse_variable(Parser *parser) {
    const Token *name = rules_expect_kind(parser, TOKEN_NAME, "a variable");
    Expression *variable = rules_new_expression(parser, EXPRESSION_VARIABLE, name->span);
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
        Premise *fresh = rules_new_premise(parser, PREMISE_FRESH, group->span);
        VECTOR_PUSH(parser->arena, &fresh->outputs, parse_variable(parser));
        VECTOR_PUSH(parser->arena, &group->body, fresh);
    } while (parser_accept(parser, ","));
}

// "new" variable ("named" expression)? edge*
static void parse_new(Parser *parser, Premise *group) {
    Premise *creation = rules_new_premise(parser, PREMISE_NEW, group->span);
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

static Premise *parse_claim(Parser *parser);

// "not" claim
static void parse_not(Parser *parser, Premise *premise) {
    VECTOR_PUSH(parser->arena, &premise->body, parse_claim(parser));
}

// "{" premise* "}"
static void parse_group(Parser *parser, Premise *premise) {
    while (!parser_sees(parser, "}") && !parser_sees(parser, "rule") &&
           parser_peek(parser, 0)->kind != TOKEN_END && parser_peek(parser, 0)->kind != TOKEN_BAR)
        VECTOR_PUSH(parser->arena, &premise->body, rules_parse_premise(parser));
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

// claim = keyword ... | expression edge | formula
static Premise *parse_claim(Parser *parser) {
    const Token *first = parser_peek(parser, 0);
    context_guard_depth(parser->context, first->span);
    const Keyword *keyword = find_keyword(first);
    if (!keyword)
        return rules_parse_formula(parser);
    Premise *premise = rules_new_premise(parser, keyword->kind, parser_take(parser)->span);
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
