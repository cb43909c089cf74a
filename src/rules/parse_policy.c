// Path patterns and label orders. A pattern ends with its line.
#include "rules/parser.h"

typedef struct PathReader {
    Parser *parser;
    Policy *policy;
    uint32_t taken; // characters of the next token: `*|` is one token, but two operators
} PathReader;

const Symbol *rules_parse_label(Parser *parser) {
    const Token *label = rules_expect_kind(parser, TOKEN_CAPITALISED, "a label");
    VECTOR_PUSH(parser->arena, &parser->set->label_uses, (NameUse){label->text, label->span});
    return label->text;
}

static bool accept_operator(PathReader *reader, char symbol) {
    const Token *token = parser_peek(reader->parser, 0);
    if (token->kind != TOKEN_SYMBOL || token->text->string[reader->taken] != symbol ||
        strspn(token->text->string, "*+?|") != token->text->length)
        return false;
    if (++reader->taken == token->text->length) {
        reader->taken = 0;
        parser_take(reader->parser);
    }
    return true;
}

static PathPiece parse_alternatives(PathReader *reader);

// atom = Label | "(" alternatives? ")"
static PathPiece parse_atom(PathReader *reader) {
    Parser *parser = reader->parser;
    Span span = parser_peek(parser, 0)->span;
    context_guard_depth(parser->context, span);
    if (parser_accept(parser, "(")) {
        PathPiece piece = parser_sees(parser, ")") ? EMPTY_PATH : parse_alternatives(reader);
        rules_expect(parser, ")");
        return piece;
    }
    if (reader->policy->followers.count <= MOST_PATH_LABELS)
        return policy_label(parser->arena, reader->policy, rules_parse_label(parser));
    scanner_error(&parser->scanner, span, "a path pattern may have at most %d labels", MOST_PATH_LABELS);
    return EMPTY_PATH;
}

// repetition = atom ("*" | "+" | "?")*
static PathPiece parse_repetition(PathReader *reader) {
    PathPiece piece = parse_atom(reader);
    for (;;) {
        bool is_star = accept_operator(reader, '*');
        if (is_star || accept_operator(reader, '+')) {
            policy_repeat(reader->policy, piece);
            piece.may_be_empty |= is_star;
        } else if (accept_operator(reader, '?')) {
            piece.may_be_empty = true;
        } else {
            return piece;
        }
    }
}

// alternatives = repetition+ ("|" repetition+)*
static PathPiece parse_alternatives(PathReader *reader) {
    PathPiece all = {0};
    do {
        PathPiece piece = EMPTY_PATH;
        const Token *next;
        do {
            piece = policy_sequence(reader->policy, piece, parse_repetition(reader));
            next = parser_peek(reader->parser, 0);
        } while (!next->starts_line && (next->kind == TOKEN_CAPITALISED || token_is(next, "(")));
        all = policy_either(all, piece);
    } while (accept_operator(reader, '|'));
    return all;
}

// direction = Label | "$"
static const Direction *parse_direction(Parser *parser, const Policy *policy) {
    if (parser_accept(parser, "$"))
        return policy_direction(policy, NULL);
    const Token *label = rules_expect_kind(parser, TOKEN_CAPITALISED, "a label or `$`");
    const Direction *direction = policy_direction(policy, label->text);
    if (!direction)
        scanner_error(&parser->scanner, label->span, "the path pattern has no label `%s`",
                      label->text->string);
    return direction;
}

// chain = direction ("<" direction)+
static void parse_chain(Parser *parser, Policy *policy) {
    Span start = parser_peek(parser, 0)->span;
    const Direction *better = parse_direction(parser, policy);
    rules_expect(parser, "<");
    do {
        const Direction *worse = parse_direction(parser, policy);
        if (better && worse && !policy_prefer(policy, better, worse))
            scanner_error(&parser->scanner, parser_since(parser, start), "this makes the label order cyclic");
        better = worse;
    } while (parser_accept(parser, "<"));
}

// policy = alternatives ("preferring" chain ("," chain)*)?
const Policy *rules_parse_policy(Parser *parser) {
    PathReader reader = {parser, policy_new(parser->arena), 0};
    PathPiece whole = parse_alternatives(&reader);
    if (parser_accept(parser, "preferring")) {
        do
            parse_chain(parser, reader.policy);
        while (parser_accept(parser, ","));
    }
    policy_finish(reader.policy, whole);
    return reader.policy;
}
