// Quotations, and the grammars that parse them. A quotation becomes the expression that its tree spells out,
// so nothing after the parser knows of it.
#include "rules/parser.h"
#include "syntax/quotation.h"

// What stands for a hole in the quoted tree.
typedef struct Filler {
    Opaque opaque;
    Expression *expression;
} Filler;

static void print_filler(Context *context, Buffer *out, const Opaque *object) {
    buffer_printf(out, "$");
    buffer_add(out, context_text_of(context, ((const Filler *)object)->expression->span));
}

static const OpaqueClass FILLER = {print_filler};

// `syntax` is NULL if it is broken, which is then reported only once.
static const Syntax *keep_grammar(Parser *parser, const void *key, const Syntax *syntax) {
    map_put(parser->scratch, &parser->grammars->loaded, map_key(key), (void *)syntax);
    if (syntax)
        VECTOR_PUSH(parser->arena, &parser->set->grammars, syntax);
    return syntax;
}

// `name` is NULL for the language that the rules belong to.
static const Syntax *grammar_of_language(Parser *parser, const char *name, Span span) {
    const Symbol *key = context_symbol(parser->context, name ? name : "");
    const MapEntry *known = map_find(&parser->grammars->loaded, map_key(key));
    const GrammarFinder *finder = parser->grammars->finder;
    if (known)
        return known->pointer;
    if (!finder)
        scanner_error(&parser->scanner, span, "these rules belong to no language; declare a `grammar`");
    return keep_grammar(parser, key, finder ? finder->find(parser->context, finder->data, name, span) : NULL);
}

static const Syntax *read_grammar_module(Parser *parser, const Module *importer) {
    ModuleSet *modules = &parser->grammars->modules;
    if (!module_read_import(modules, importer, &parser->scanner))
        return NULL;
    const Module *module = VECTOR_LAST(&modules->imports).imported;
    const MapEntry *known = map_find(&parser->grammars->loaded, map_key(module));
    return known ? known->pointer
                 : keep_grammar(parser, module,
                                syntax_load(parser->context, parser->arena, module->source,
                                            modules->search_path, NULL, NO_SPAN));
}

static const Syntax *read_language(Parser *parser) {
    Scanner *scanner = &parser->scanner;
    uint32_t start = scanner->offset;
    const char *name = module_read_name(scanner);
    return name ? grammar_of_language(parser, name, scanner_since(scanner, start)) : NULL;
}

static const Syntax *read_constructs(Parser *parser, const Module *importer) {
    Scanner *scanner = &parser->scanner;
    const GrammarFinder *finder = parser->grammars->finder;
    uint32_t start = scanner->offset;
    const char *name = module_read_name(scanner);
    Span span = scanner_since(scanner, start);
    if (!finder)
        scanner_error(scanner, span, "these rules belong to no language, so they can have no constructs");
    const Syntax *syntax =
        name && finder ? finder->find_constructs(parser->context, finder->data, importer, name, span) : NULL;
    return map_find(&parser->grammars->loaded, map_key(syntax)) ? syntax
                                                                : keep_grammar(parser, syntax, syntax);
}

// Alone on its line, the word is the name of an SDF3 module.
static bool accept_constructs(Scanner *scanner) {
    Scanner after = *scanner;
    if (!module_sees_word(scanner, "constructs") || !scanner_accept(&after, "constructs") ||
        scanner_at_end(&after) || scanner_at_line_start(&after))
        return false;
    *scanner = after;
    return true;
}

// grammar = (name "=")? ("language" name | "constructs" module | module)
void rules_read_grammar(Parser *parser, const Module *module) {
    Scanner *scanner = &parser->scanner;
    Scanner after = *scanner;
    Span span = scanner_here(scanner);
    const Symbol *name = scanner_name(&after);
    if (name && scanner_accept(&after, "="))
        *scanner = after;
    else
        name = NULL;
    bool is_language = module_sees_word(scanner, "language") && scanner_accept(scanner, "language");
    const Syntax *syntax = is_language                  ? read_language(parser)
                           : accept_constructs(scanner) ? read_constructs(parser, module)
                                                        : read_grammar_module(parser, module);
    const Syntax *earlier = name ? map_get(&parser->grammars->named, map_key(name)) : parser->grammar;
    if (syntax && earlier && earlier != syntax)
        scanner_error(scanner, span,
                      name ? "another grammar already has this name"
                           : "this module already has a grammar; name this one: `grammar NAME = ...`");
    if (name)
        map_put(parser->scratch, &parser->grammars->named, map_key(name), (void *)syntax);
    else
        parser->grammar = syntax;
}

// How many tokens stand before the quote: 0, `Sort` or `grammar`, or `grammar.Sort`. -1 if there is no quote.
static int prefix_length(const Parser *parser) {
    TokenKind first = parser_peek(parser, 0)->kind;
    if (first == TOKEN_QUOTE)
        return 0;
    if ((first != TOKEN_NAME && first != TOKEN_CAPITALISED) || !parser_touches(parser, 0))
        return -1;
    if (parser_peek(parser, 1)->kind == TOKEN_QUOTE)
        return 1;
    bool has_both = first == TOKEN_NAME && token_is(parser_peek(parser, 1), ".") &&
                    parser_peek(parser, 2)->kind == TOKEN_CAPITALISED &&
                    parser_peek(parser, 3)->kind == TOKEN_QUOTE;
    return has_both ? 3 : -1;
}

bool rules_sees_quotation(const Parser *parser) {
    return prefix_length(parser) >= 0;
}

const Syntax *rules_parse_grammar_name(Parser *parser) {
    const Token *token = parser_peek(parser, 0);
    if (token->kind != TOKEN_NAME)
        return parser->grammar ? parser->grammar : grammar_of_language(parser, NULL, token->span);
    parser_take(parser);
    parser_accept(parser, ".");
    const Syntax *syntax = map_get(&parser->grammars->named, map_key(token->text));
    if (!syntax)
        scanner_error(&parser->scanner, token->span,
                      "unknown grammar `%s`; declare it: `grammar %s = MODULE`", token->text->string,
                      token->text->string);
    return syntax;
}

// hole = ("$" name | "${" expression "}") ("..." | "?")? (":" Sort)?
static Hole parse_hole(Parser *parser, const Syntax *syntax) {
    Span start = parser_take(parser)->span;
    Filler *filler = ARENA_NEW(parser->arena, Filler);
    *filler = (Filler){{&FILLER}, rules_parse_expression(parser)};
    const char *suffix = rules_expect_kind(parser, TOKEN_HOLE_END, "`}`")->text->string;
    const char *colon = strchr(suffix, ':');
    Hole hole = {strchr(suffix, '.')   ? HOLE_RUN
                 : strchr(suffix, '?') ? HOLE_OPTION
                                       : HOLE_TREE,
                 parser_since(parser, start), colon ? context_symbol(parser->context, colon + 1) : NULL,
                 term_opaque(parser->arena, &filler->opaque)};
    if (filler->expression->kind == EXPRESSION_CALL)
        filler->expression->call->quoting =
            arena_copy(parser->arena, &(Quoting){syntax, hole.sort}, sizeof(Quoting));
    if (hole.kind == HOLE_RUN)
        filler->expression =
            expression_segment(parser->context, parser->arena, filler->expression, hole.span);
    return hole;
}

static Expression *spell_out(Parser *parser, const Syntax *syntax, const Term *term) {
    Arena *arena = parser->arena;
    context_guard_depth(parser->context, term->span);
    ExpressionVector parts = {0};
    switch (term->kind) {
    case TERM_OPAQUE: return ((Filler *)term->opaque)->expression;
    case TERM_STRING: return expression_constant(arena, term_string(arena, term->symbol), term->span);
    case TERM_NIL:
    case TERM_CONS:
        FOR_EACH_ELEMENT (cell, term)
            VECTOR_PUSH(arena, &parts, spell_out(parser, syntax, cell->children[0]));
        return expression_list(arena, parts, NULL, term->span);
    default:
        for (uint32_t i = 0; i < term->count; i++)
            VECTOR_PUSH(arena, &parts, spell_out(parser, syntax, term->children[i]));
        Expression *node = expression_shape(arena, term->kind, term->symbol, parts, term->span);
        node->quoted_in = syntax;
        return node;
    }
}

// quotation = (grammar "."?)? Sort? "[|" (text | hole)* "|]"
Expression *rules_parse_quotation(Parser *parser) {
    Span start = parser_peek(parser, 0)->span;
    const Syntax *syntax = rules_parse_grammar_name(parser);
    Quotation quotation = {0};
    if (parser_peek(parser, 0)->kind == TOKEN_CAPITALISED)
        quotation.sort = parser_take(parser)->text;
    Span opener = parser_take(parser)->span;
    while (parser_peek(parser, 0)->kind == TOKEN_HOLE)
        VECTOR_PUSH(parser->scratch, &quotation.holes, parse_hole(parser, syntax));
    quotation.span = (Span){opener.source, opener.end, parser_take(parser)->span.start};
    const Term *tree = syntax && !parser->scanner.failed
                           ? syntax_parse_quotation(parser->context, parser->scratch, syntax, &quotation)
                           : NULL;
    Expression *expression =
        tree ? spell_out(parser, syntax, tree) : expression_new(parser->arena, EXPRESSION_WILDCARD, start);
    if (!tree || tree->kind != TERM_OPAQUE)
        expression->span = parser_since(parser, start);
    return expression;
}
