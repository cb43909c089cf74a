// The placeholders of a program, as the parser meets them. They are looked for only where a token may start,
// and only in a text that does not parse without them. `$Exp` gives way to any token of the language's own;
// the longer spellings do not.
#include <ctype.h>

#include "syntax/parser.h"

typedef struct Spelling {
    const char *opener;
    char closer; // or 0
} Spelling;

static const Spelling SPELLINGS[] = {{"$", 0}, {"${", '}'}, {"#$", '#'}};

static bool is_in_name(char byte) {
    return isalnum((unsigned char)byte) || byte == '_';
}

// How a placeholder could start at `text`, or NULL.
static const Spelling *spelling_at(const char *text) {
    for (const Spelling *spelling = SPELLINGS; spelling < SPELLINGS + COUNT_OF(SPELLINGS); spelling++)
        if (*text == *spelling->opener && !strncmp(text, spelling->opener, strlen(spelling->opener)) &&
            isalpha((unsigned char)text[strlen(spelling->opener)]))
            return spelling;
    return NULL;
}

bool placeholders_may_occur(const Source *source) {
    for (uint32_t i = 0; i < source->length; i++)
        if (spelling_at(source->bytes + i))
            return true;
    return false;
}

// NULL unless a placeholder can stand for the terminal.
static const char *sort_of(const Tables *tables, uint32_t terminal) {
    const Terminal *entry = &tables->terminals.items[terminal];
    const char *name = tables_terminal_name(tables, terminal);
    return terminal != END_OF_TEXT && !entry->is_literal && isalpha((unsigned char)*name) ? name : NULL;
}

// The longest sort that is spelt there, since a name may hold `-`. Without a sort if there is none.
static Hole placeholder_at(const Parse *parse, uint32_t start) {
    const char *text = parse->source->bytes + start;
    const Spelling *spelling = spelling_at(text);
    const char *name = spelling ? text + strlen(spelling->opener) : NULL;
    Hole found = {.kind = HOLE_TREE};
    for (uint32_t terminal = 0; name && terminal < parse->tables->terminals.count; terminal++) {
        const char *sort = sort_of(parse->tables, terminal);
        size_t length = sort ? strlen(sort) : 0;
        if (!sort || strncmp(name, sort, length) != 0 ||
            (spelling->closer ? name[length] != spelling->closer : is_in_name(name[length])) ||
            (found.sort && found.sort->length > length))
            continue;
        found.sort = context_symbol(parse->context, sort);
        found.span = parse_span(parse, start, start + (uint32_t)(name + length - text) + !!spelling->closer);
    }
    return found;
}

void placeholders_offer(const Parse *parse, uint32_t start, MatchVector *tokens) {
    Hole hole = placeholder_at(parse, start);
    if (!hole.sort || (tokens->count && !spelling_at(parse->source->bytes + start)->closer))
        return;
    tokens->count = 0;
    map_entry(parse->scratch, parse->placeholder_ends, start)->number = hole.span.end;
    for (uint32_t terminal = END_OF_TEXT + 1; terminal < parse->tables->terminals.count; terminal++)
        if (holes_fit(parse->tables, &hole, terminal))
            VECTOR_PUSH(parse->scratch, tokens, (Match){terminal, start, hole.span.end});
}

static void report_misplaced(const Parse *parse, const Hole *hole, IndexVector expected) {
    Buffer fitting = {.arena = parse->scratch};
    FOR_EACH (terminal, &expected)
        if (sort_of(parse->tables, *terminal))
            buffer_printf(&fitting, "%s`$%s`",
                          fitting.length ? ", " : "; these can: ", sort_of(parse->tables, *terminal));
    report_error(parse->context, STATUS_REFUSED, hole->span, "the placeholder `$%s` cannot stand here%s",
                 hole->sort->string, buffer_string(&fitting));
}

// False if the text is more likely a mistake of another kind.
static bool report_unknown(const Parse *parse, uint32_t start, IndexVector expected) {
    const char *text = parse->source->bytes + start;
    const char *name = text + strlen(spelling_at(text)->opener);
    const char *end = name;
    while (is_in_name(*end))
        end++;
    Suggestion suggestion = {.wanted = text_to_string(parse->scratch, (Text){name, (size_t)(end - name)})};
    const char *fitting = NULL;
    FOR_EACH (terminal, &expected)
        if (parse->tables->terminals.items[*terminal].role == ROLE_TREE_HOLE && !fitting)
            fitting = sort_of(parse->tables, *terminal);
    for (uint32_t terminal = 0; terminal < parse->tables->terminals.count; terminal++)
        if (sort_of(parse->tables, terminal))
            suggestion_offer(&suggestion, sort_of(parse->tables, terminal));
    const char *advice = suggestion.best ? suggestion.best : isupper((unsigned char)*name) ? fitting : NULL;
    if (!advice || !strcmp(advice, suggestion.wanted))
        return false;
    report_error(parse->context, STATUS_REFUSED,
                 parse_span(parse, start, (uint32_t)(end - parse->source->bytes)),
                 "the grammar has no sort `%s` to make a placeholder of; did you mean `%s`?",
                 suggestion.wanted, advice);
    return true;
}

bool placeholders_report(const Parse *parse, uint32_t position, uint32_t start) {
    const char *bytes = parse->source->bytes;
    // The language may have taken the beginning of a misspelt one for tokens.
    uint32_t name = start;
    while (name && is_in_name(bytes[name - 1]))
        name--;
    if (name >= 2 && spelling_at(bytes + name - 2) && spelling_at(bytes + name - 2)->closer)
        start = name - 2;
    else if (start && bytes[start - 1] == '$')
        start--;
    if (!spelling_at(bytes + start))
        return false;
    IndexVector expected = glr_expected(parse, position, true);
    Hole hole = placeholder_at(parse, start);
    if (!hole.sort)
        return report_unknown(parse, start, expected);
    if (start >= position)
        report_misplaced(parse, &hole, expected);
    return start >= position;
}
