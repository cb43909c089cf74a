// The way through this folder: read_*.c make a Grammar of the modules, the passes of generator.h make Tables
// of that, and parse.c has glr.c and the lexer make a forest of a text, and forest.c the term.
#include "syntax/syntax.h"

#include "base/hash.h"
#include "syntax/parser.h"
#include "syntax/unparser.h"

struct Syntax {
    Parser parser;    // first, so that its functions find the rest
    Grammar *grammar; // read only when something needs more than the tables
    const Tables *tables;
    const Symbol *start;
    Lexer **quotation_lexer; // NULL there until the first quotation; the others use the automaton that it has
                             // built
    Unparser **unparser;     // likewise until the first printing
};

static void start_from(Grammar *grammar, const Symbol *start, Span span) {
    Element *sort = grammar_element(grammar, (Element){ELEMENT_SORT, span, .text = start});
    grammar->has_context_free_start |=
        !grammar->start_symbols.count || grammar_sort(grammar, sort)->has_context_free_syntax;
    grammar->start_symbols.count = 0;
    VECTOR_PUSH(grammar->arena, &grammar->start_symbols, sort);
}

static uint64_t key_of(const Grammar *grammar, const Symbol *start) {
    return hash_mix(grammar->hash, start ? hash_bytes(0, start->string, start->length) : 0);
}

static const Tables *find_tables(Grammar *grammar, const Symbol *start, Span start_span) {
    const Tables *tables = tables_load(grammar->arena, key_of(grammar, start));
    if (tables)
        return tables;
    uint32_t diagnostics_before = grammar->context->diagnostics.count;
    if (!grammar_read(grammar))
        return NULL;
    // Imports that follow other sections are only found now, and they change the hash.
    uint64_t key = key_of(grammar, start);
    tables = tables_load(grammar->arena, key);
    if (tables)
        return tables;
    if (start)
        start_from(grammar, start, start_span);
    if (!grammar_check(grammar))
        return NULL;
    // The cache must not hide a warning from the next run.
    return tables_generate(grammar, FOR_PROGRAMS,
                           grammar->context->diagnostics.count == diagnostics_before ? &key : NULL);
}

static const Tables *find_placeholder_tables(const Parser *parser) {
    const Syntax *syntax = (const Syntax *)parser;
    Grammar *grammar = syntax->grammar;
    uint64_t key = hash_mix(key_of(grammar, syntax->start), FOR_PLACEHOLDERS);
    const Tables *tables = tables_load(grammar->arena, key);
    return tables || !syntax_grammar(syntax) ? tables : tables_generate(grammar, FOR_PLACEHOLDERS, &key);
}

static void note_unexpected(const Parse *parse, IndexVector expected, Span found) {
    Grammar *grammar = ((const Syntax *)parse->parser)->grammar;
    if (grammar_read(grammar))
        parse_note_non_associative(parse, grammar, expected, found);
}

static const char *name_production(const Parse *parse, uint32_t index, Span *span) {
    Grammar *grammar = ((const Syntax *)parse->parser)->grammar;
    if (!grammar_read(grammar) || index >= grammar->productions.count)
        return NULL;
    *span = grammar->productions.items[index]->span;
    return grammar_production_name(parse->scratch, grammar->productions.items[index]);
}

Syntax *syntax_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path,
                    const Symbol *start, Span start_span) {
    Grammar *grammar = grammar_open(context, arena, source, search_path);
    Syntax syntax = {{find_placeholder_tables, note_unexpected, name_production},
                     grammar,
                     grammar ? find_tables(grammar, start, start_span) : NULL,
                     start,
                     ARENA_NEW(arena, Lexer *),
                     ARENA_NEW(arena, Unparser *)};
    return syntax.tables ? arena_copy(arena, &syntax, sizeof syntax) : NULL;
}

const Grammar *syntax_grammar(const Syntax *syntax) {
    if (!grammar_read(syntax->grammar))
        return NULL;
    if (syntax->start)
        start_from(syntax->grammar, syntax->start, NO_SPAN);
    return syntax->grammar;
}

const Signature *syntax_signature(const Syntax *syntax) {
    return syntax_grammar(syntax) ? grammar_signature(syntax->grammar) : NULL;
}

const Tables *syntax_tables(const Syntax *syntax, bool with_placeholders) {
    return with_placeholders ? find_placeholder_tables(&syntax->parser) : syntax->tables;
}

Unparser *syntax_unparser(const Syntax *syntax) {
    if (!*syntax->unparser && syntax_grammar(syntax))
        *syntax->unparser = unparser_create(syntax->grammar);
    return *syntax->unparser;
}

Term *syntax_parse(Context *context, Arena *arena, const Syntax *syntax, const Source *source) {
    return parse_run(&(Parse){context, &syntax->parser, .tables = syntax->tables, .source = source}, arena);
}

static const Tables *find_quotation_tables(Grammar *grammar) {
    uint64_t key = hash_mix(grammar->hash, FOR_QUOTATIONS);
    const Tables *tables = tables_load(grammar->arena, key);
    return tables || !grammar_read(grammar) ? tables : tables_generate(grammar, FOR_QUOTATIONS, &key);
}

Term *syntax_parse_quotation(Context *context, Arena *arena, const Syntax *syntax,
                             const Quotation *quotation) {
    Lexer *lexer = *syntax->quotation_lexer;
    const Tables *tables = lexer ? lexer->tables : find_quotation_tables(syntax->grammar);
    if (!tables)
        return NULL;
    if (!lexer)
        lexer = *syntax->quotation_lexer = lexer_create(context, syntax->grammar->arena, tables, NULL);
    Source source = *context_source_of(context, quotation->span);
    source.length = quotation->span.end;
    Source stretch = source;
    lexer_change_source(lexer, &stretch);
    Parse parse = {context,           &syntax->parser,        .tables = tables,   .lexer = lexer,
                   .source = &source, .quotation = quotation, .stretch = &stretch};
    return holes_prepare(&parse) ? parse_run(&parse, arena) : NULL;
}

Term *syntax_parse_quietly(Context *context, Arena *arena, const Syntax *syntax, Text text,
                           const Symbol *sort) {
    ReportMark mark = report_mark(context);
    uint32_t last_term_index = context->last_term_index;
    Source source = {"", text.bytes, (uint32_t)text.length, .id = context->sources.count + 1};
    VECTOR_PUSH(context->arena, &context->sources, &source);
    Quotation quotation = {{source.id, 0, source.length}, .sort = sort};
    Term *term = sort ? syntax_parse_quotation(context, arena, syntax, &quotation)
                      : syntax_parse(context, arena, syntax, &source);
    context->sources.count--;
    context->last_term_index = last_term_index;
    report_forget_since(context, mark);
    return term;
}
