#include "syntax/syntax.h"

#include "base/hash.h"
#include "syntax/parser.h"

struct Syntax {
    const Grammar *grammar;
    const Tables *tables;
};

static void start_from(Grammar *grammar, const Symbol *start, Span span) {
    Element *sort = grammar_element(grammar, (Element){ELEMENT_SORT, span, .text = start});
    grammar->has_context_free_start |=
        !grammar->start_symbols.count || grammar_sort(grammar, sort)->has_context_free_syntax;
    grammar->start_symbols.count = 0;
    VECTOR_PUSH(grammar->arena, &grammar->start_symbols, sort);
    grammar->hash = hash_bytes(grammar->hash, start->string, start->length);
}

Syntax *syntax_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path,
                    const Symbol *start, Span start_span) {
    Grammar *grammar = grammar_read(context, arena, source, search_path);
    if (!grammar)
        return NULL;
    if (start)
        start_from(grammar, start, start_span);
    Syntax syntax = {grammar, tables_for(grammar)};
    return syntax.tables ? arena_copy(arena, &syntax, sizeof syntax) : NULL;
}

// The cause is nearly always an ambiguity, which a small part of the text shows as well as the whole.
static void report_overwhelmed(const Parse *parse, Forest forest) {
    FOR_EACH (tree, &forest.trees) {
        Ambiguity ambiguity;
        if (!forest_to_term(parse, parse->scratch, (TreeVector){tree, 1, 1}, &ambiguity)) {
            parse_report_ambiguity(parse, &ambiguity);
            return;
        }
    }
    report_error(parse->context, STATUS_FAULT, parse_span(parse, forest.position, forest.position),
                 "the grammar allows too many ways to read the text up to here");
}

Term *syntax_parse(Context *context, Arena *arena, const Syntax *syntax, const Source *source) {
    Arena *scratch = arena_create(&context->memory);
    Parse parse = {context,        scratch, syntax->grammar,
                   syntax->tables, source,  lexer_create(context, scratch, syntax->tables, source)};
    Forest forest = glr_parse(&parse);
    Term *term = NULL;
    Ambiguity ambiguity;
    if (forest.verdict == VERDICT_STUCK)
        parse_report_stuck(&parse, forest.position);
    else if (forest.verdict == VERDICT_OVERWHELMED)
        report_overwhelmed(&parse, forest);
    else if (!(term = forest_to_term(&parse, arena, forest.trees, &ambiguity)))
        parse_report_ambiguity(&parse, &ambiguity);
    arena_destroy(scratch);
    return term;
}
