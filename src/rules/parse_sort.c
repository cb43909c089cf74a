// Sorts, as declarations and the positions of judgements write them.
#include "rules/parser.h"

static TermSort *parse_sort(Parser *parser);

static bool accept_suffix(Parser *parser, const char *suffix) {
    return parser_peek(parser, 0)->span.start == parser_last(parser)->span.end &&
           parser_accept(parser, suffix);
}

static TermSort *named(Parser *parser, TermSortKind kind, const Token *name) {
    TermSort *sort = sort_new(parser->arena, kind, NULL, NULL);
    sort->name = name->text;
    sort->span = name->span;
    return sort;
}

bool rules_sees_sort_name(const Parser *parser) {
    return parser_peek(parser, 0)->kind == TOKEN_CAPITALISED ||
           (parser_peek(parser, 0)->kind == TOKEN_NAME && token_is(parser_peek(parser, 1), ".") &&
            parser_peek(parser, 2)->kind == TOKEN_CAPITALISED && parser_touches(parser, 0) &&
            parser_touches(parser, 1));
}

// name = (grammar ".")? Sort
static TermSort *parse_name(Parser *parser) {
    const Syntax *grammar = NULL;
    if (rules_sees_sort_name(parser) && parser_peek(parser, 0)->kind == TOKEN_NAME)
        grammar = rules_parse_grammar_name(parser);
    TermSort *sort = named(parser, SORT_NAME, rules_expect_kind(parser, TOKEN_CAPITALISED, "a sort"));
    sort->grammar = grammar;
    return sort;
}

// position = name "*"?
TermSort *rules_parse_position_sort(Parser *parser) {
    TermSort *sort = parse_name(parser);
    return accept_suffix(parser, "*") ? sort_new(parser->arena, SORT_LIST, sort, NULL) : sort;
}

// parts = "(" (sort ("," sort)*)? ")"
static TermSort *parse_parts(Parser *parser, TermSort *node) {
    rules_expect(parser, "(");
    for (bool more = !parser_sees(parser, ")"); more; more = parser_accept(parser, ","))
        VECTOR_PUSH(parser->arena, &node->parts, parse_sort(parser));
    rules_expect(parser, ")");
    return node;
}

// alternative = "_" | "[" sort "]" | "{" sort "|->" sort "}" | Constructor? parts | position
static TermSort *parse_alternative(Parser *parser) {
    Arena *arena = parser->arena;
    context_guard_depth(parser->context, parser_peek(parser, 0)->span);
    if (parser_accept(parser, "_"))
        return sort_new(arena, SORT_ANY, NULL, NULL);
    if (parser_accept(parser, "[")) {
        TermSort *element = parse_sort(parser);
        rules_expect(parser, "]");
        return sort_new(arena, SORT_LIST, element, NULL);
    }
    if (parser_accept(parser, "{")) {
        TermSort *key = parse_sort(parser);
        if (!parser_accept(parser, "↦"))
            rules_expect(parser, "|->");
        TermSort *value = parse_sort(parser);
        rules_expect(parser, "}");
        return sort_new(arena, SORT_MAP, key, value);
    }
    if (parser_sees(parser, "(")) {
        TermSort *tuple = parse_parts(parser, sort_new(arena, SORT_NODE, NULL, NULL));
        return tuple->parts.count == 1 ? tuple->parts.items[0] : tuple;
    }
    if (parser_peek(parser, 0)->kind == TOKEN_CAPITALISED && parser_sees_call(parser))
        return parse_parts(parser, named(parser, SORT_NODE, parser_take(parser)));
    return rules_parse_position_sort(parser);
}

// sort = alternative ("|" alternative)*
static TermSort *parse_sort(Parser *parser) {
    TermSort *choice = sort_new(parser->arena, SORT_CHOICE, NULL, NULL);
    do
        VECTOR_PUSH(parser->arena, &choice->parts, parse_alternative(parser));
    while (parser_accept(parser, "|"));
    return choice->parts.count == 1 ? choice->parts.items[0] : choice;
}

// "sort" name ("=" | "+=") sort
void rules_parse_sort_declaration(Parser *parser) {
    SortDeclaration declaration = {EXTENDS_SORT, parse_name(parser), NULL};
    if (!parser_accept(parser, "+=")) {
        declaration.kind = DECLARES_SORT;
        rules_expect(parser, declaration.head->grammar ? "+=" : "=");
    }
    declaration.body = parse_sort(parser);
    VECTOR_PUSH(parser->arena, &parser->set->sorts, declaration);
}

// "function" name parts ":" sort
void rules_parse_signature(Parser *parser) {
    TermSort *head = named(parser, SORT_NAME, rules_expect_kind(parser, TOKEN_NAME, "a function's name"));
    TermSort *positions = parse_parts(parser, sort_new(parser->arena, SORT_NODE, NULL, NULL));
    rules_expect(parser, ":");
    VECTOR_PUSH(parser->arena, &positions->parts, parse_sort(parser));
    VECTOR_PUSH(parser->arena, &parser->set->sorts, (SortDeclaration){DECLARES_FUNCTION, head, positions});
}
