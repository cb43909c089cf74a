// The holes of a quotation, as the parser meets them. To the lexer a hole is the end of the text, so no token
// runs into one and no follow restriction sees it.
#include "syntax/parser.h"

static const Hole *first_hole_from(const Parse *parse, uint32_t position) {
    FOR_EACH (hole, &parse->quotation->holes)
        if (hole->span.start >= position)
            return hole;
    return NULL;
}

const Hole *holes_look_from(const Parse *parse, uint32_t position) {
    const Hole *hole = first_hole_from(parse, position);
    parse->stretch->length = hole ? hole->span.start : parse->source->length;
    return hole;
}

const Hole *holes_at(const Parse *parse, uint32_t position) {
    const Hole *hole = first_hole_from(parse, position);
    return hole && hole->span.start == position ? hole : NULL;
}

bool holes_fit(const Tables *tables, const Hole *hole, uint32_t terminal) {
    static const TerminalRole ROLES[] = {
        [HOLE_TREE] = ROLE_TREE_HOLE, [HOLE_RUN] = ROLE_RUN_HOLE, [HOLE_OPTION] = ROLE_OPTION_HOLE};
    const Terminal *entry = &tables->terminals.items[terminal];
    bool is_lexical_sort = entry->role == ROLE_TOKEN && !entry->is_literal;
    return (entry->role == ROLES[hole->kind] || (hole->kind == HOLE_TREE && is_lexical_sort)) &&
           (!hole->sort || symbol_is(hole->sort, tables_terminal_name(tables, terminal)));
}

// NO_INDEX, with an error, when there is no such sort.
static uint32_t find_opener(const Parse *parse, const Symbol *sort, Span span) {
    const Tables *tables = parse->tables;
    Suggestion suggestion = {.wanted = sort ? sort->string : ""};
    for (uint32_t terminal = 0; terminal < tables->terminals.count; terminal++) {
        const char *name = tables_terminal_name(tables, terminal);
        if (tables->terminals.items[terminal].role != ROLE_OPENER)
            continue;
        if (!strcmp(name, suggestion.wanted))
            return terminal;
        if (*name)
            suggestion_offer(&suggestion, name);
    }
    if (!sort)
        report_error(parse->context, STATUS_DEFINITION, span,
                     "the grammar has no context-free sort to quote");
    else if (suggestion.best)
        report_error(parse->context, STATUS_DEFINITION, span,
                     "the grammar has no sort `%s`; did you mean `%s`?", sort->string, suggestion.best);
    else
        report_error(parse->context, STATUS_DEFINITION, span, "the grammar has no sort `%s`", sort->string);
    return NO_INDEX;
}

bool holes_prepare(Parse *parse) {
    FOR_EACH (hole, &parse->quotation->holes)
        if (hole->sort && find_opener(parse, hole->sort, hole->span) == NO_INDEX)
            return false;
    parse->opener = find_opener(parse, parse->quotation->sort, parse->quotation->span);
    return parse->opener != NO_INDEX;
}
