// From text to term by the tables alone: all that a generated interpreter has of this folder starts here.
#include "syntax/parser.h"

// NULL, with the ambiguity reported, when the trees have no one term.
static Term *term_of(const Parse *parse, Arena *arena, TreeVector trees) {
    Ambiguity ambiguity;
    Term *term = forest_to_term(parse, arena, trees, &ambiguity);
    if (!term)
        parse_report_ambiguity(parse, &ambiguity);
    return term;
}

// The cause is nearly always an ambiguity, which a small part of the text shows as well as the whole.
static void report_overwhelmed(const Parse *parse, Forest forest) {
    FOR_EACH (tree, &forest.trees)
        if (!term_of(parse, parse->scratch, (TreeVector){tree, 1, 1}))
            return;
    report_error(parse->context, parse->quotation ? STATUS_DEFINITION : STATUS_FAULT,
                 parse_span(parse, forest.position, forest.position),
                 "the grammar allows too many ways to read the text up to here");
}

static Forest parse_with_placeholders(Parse *parse, Forest without) {
    const Tables *tables = parse->parser->find_placeholder_tables(parse->parser);
    if (!tables)
        return without;
    parse->tables = tables;
    parse->lexer = lexer_create(parse->context, parse->scratch, tables, parse->source);
    parse->placeholder_ends = ARENA_NEW(parse->scratch, Map);
    return glr_parse(parse);
}

Term *parse_run(Parse *parse, Arena *arena) {
    parse->scratch = arena_create(&parse->context->memory);
    if (!parse->lexer)
        parse->lexer = lexer_create(parse->context, parse->scratch, parse->tables, parse->source);
    Forest forest = glr_parse(parse);
    if (forest.verdict == VERDICT_STUCK && !parse->quotation && placeholders_may_occur(parse->source))
        forest = parse_with_placeholders(parse, forest);
    Term *term = NULL;
    switch (forest.verdict) {
    case VERDICT_ACCEPTED: term = term_of(parse, arena, forest.trees); break;
    case VERDICT_STUCK: parse_report_stuck(parse, forest.position); break;
    case VERDICT_OVERWHELMED: report_overwhelmed(parse, forest); break;
    }
    arena_destroy(parse->scratch);
    return term;
}
