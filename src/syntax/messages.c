// Words a syntax error or an ambiguity. The lexer is asked again what lies where the parser got stuck, to
// tell a token in the wrong place from a token or a comment that is itself broken.
#include <ctype.h>
#include <stdlib.h>

#include "syntax/parser.h"
#include "term/aterm.h"

enum { LONGEST_QUOTE = 40, MOST_PARTS = 8, FEW_CHOICES = 2 };

// How far the search for a lexeme got, and its longest match.
typedef struct Attempt {
    uint32_t reach;
    uint32_t end;
} Attempt;

static Attempt attempt(const Parse *parse, uint32_t lexeme, uint32_t start) {
    MatchVector matches = {0};
    Attempt result = {lexer_scan(parse->lexer, lexer_state_for(parse->lexer, lexeme), start, &matches),
                      start};
    FOR_EACH (match, &matches)
        if (match->lexeme == lexeme)
            result.end = match->end;
    return result;
}

static const char *name_of_whole(const Parse *parse) {
    return parse->quotation ? "quotation" : "file";
}

static uint32_t character_start(const Parse *parse, uint32_t position) {
    for (int i = 0; i < 3 && position && ((unsigned char)parse->source->bytes[position] & 0xC0) == 0x80; i++)
        position--;
    return position;
}

static void add_on_one_line(Buffer *out, const Parse *parse, uint32_t start, uint32_t end) {
    for (uint32_t i = start; i < end; i++) {
        char byte = parse->source->bytes[i];
        if ((unsigned char)byte > ' ' && byte != 0x7F)
            buffer_add_byte(out, byte);
        else if (!out->length || out->bytes[out->length - 1] != ' ')
            buffer_add_byte(out, ' ');
    }
}

static void add_excerpt(Buffer *out, const Parse *parse, uint32_t start, uint32_t end) {
    if (end > start + LONGEST_QUOTE) {
        add_on_one_line(out, parse, start, character_start(parse, start + LONGEST_QUOTE / 2));
        buffer_add_string(out, " ... ");
        start = character_start(parse, end - LONGEST_QUOTE / 4);
    }
    add_on_one_line(out, parse, start, end);
}

static Span character_at(const Parse *parse, uint32_t start) {
    uint32_t end = start;
    lexer_next_block(parse->lexer, &end);
    return parse_span(parse, start, end);
}

static const char *describe_text(const Parse *parse, Span span) {
    const char *bytes = parse->source->bytes + span.start;
    uint32_t character;
    uint32_t length = utf8_decode(bytes, &character);
    if (character == '\n' || character == '\r')
        return "the end of the line";
    if (character >= 0x80 && length == 1)
        return string_format(parse->scratch, "the byte 0x%02X, which is not UTF-8", (unsigned char)*bytes);
    if (character <= ' ' || (character >= 0x7F && character <= 0xA0))
        return character == ' ' ? "a space"
                                : string_format(parse->scratch, "the character U+%04X", character);
    Buffer text = {.arena = parse->scratch};
    buffer_add_byte(&text, '`');
    add_excerpt(&text, parse, span.start, span.end);
    buffer_add_byte(&text, '`');
    if (character >= 0x80 && span.end - span.start == length)
        buffer_printf(&text, " (U+%04X)", character);
    return buffer_string(&text);
}

static void report_broken(const Parse *parse, const char *what, uint32_t start, uint32_t reach) {
    char stopper = parse->source->bytes[reach];
    Span opening = character_at(parse, start);
    if (reach == parse->source->length || stopper == '\n' || stopper == '\r') {
        report_error(parse->context, parse_blame(parse), opening,
                     "this %s is not closed before the end of the %s", what,
                     reach == parse->source->length ? name_of_whole(parse) : "line");
        return;
    }
    Span culprit = character_at(parse, reach);
    report_error(parse->context, parse_blame(parse), culprit, "this %s cannot go on with %s", what,
                 describe_text(parse, culprit));
    report_note(parse->context, opening, "the %s starts here", what);
}

// Sorts before literals, words before marks, and the end of the file last.
static int rank_of(const Tables *tables, uint32_t terminal) {
    const char *name = tables_terminal_name(tables, terminal);
    if (terminal == END_OF_TEXT)
        return 3;
    return name[0] != '`' ? 0 : isalpha((unsigned char)name[1]) ? 1 : 2;
}

static int compare_terminals(const void *left, const void *right, void *tables) {
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    int order = rank_of(tables, a) - rank_of(tables, b);
    return order ? order : strcmp(tables_terminal_name(tables, a), tables_terminal_name(tables, b));
}

static void report_unexpected(const Parse *parse, IndexVector expected, Span found) {
    bool at_end = found.start == parse->source->length || found.start == found.end;
    Buffer message = {.arena = parse->scratch};
    if (expected.count)
        qsort_r(expected.items, expected.count, sizeof(uint32_t), compare_terminals, (void *)parse->tables);
    for (uint32_t i = 0; i < expected.count; i++)
        buffer_printf(&message, "%s%s",
                      !i                       ? "expected "
                      : i + 1 < expected.count ? ", "
                                               : " or ",
                      tables_terminal_name(parse->tables, expected.items[i]));
    if (!expected.count)
        buffer_printf(&message, "the grammar does not allow the text before %s",
                      at_end ? tables_terminal_name(parse->tables, END_OF_TEXT)
                             : describe_text(parse, found));
    else if (at_end)
        buffer_printf(&message, ", but the %s ends here", name_of_whole(parse));
    else
        buffer_printf(&message, ", but found %s", describe_text(parse, found));
    report_error(parse->context, parse_blame(parse), found, "%s", buffer_string(&message));
}

// The end of the longest token of any kind at `start`.
static uint32_t token_end(const Parse *parse, uint32_t start) {
    uint32_t end = start;
    FOR_EACH (terminal, &parse->tables->terminals) {
        uint32_t own = attempt(parse, terminal->lexeme, start).end;
        end = own > end ? own : end;
    }
    return end;
}

static uint32_t word_end(const Parse *parse, uint32_t start) {
    uint32_t end = start;
    while (end < parse->source->length && isalnum((unsigned char)parse->source->bytes[end]))
        end++;
    return end;
}

// A text can look like the very token that was expected, and still be ruled out.
static void note_look_alike(const Parse *parse, IndexVector expected, Span found) {
    if (found.start == found.end)
        return;
    const char *text = describe_text(parse, found);
    // Among many choices, a keyword is more likely out of place than meant as a name.
    bool has_few_choices = expected.count <= FEW_CHOICES;
    FOR_EACH (terminal, &expected) {
        const Terminal *entry = &parse->tables->terminals.items[*terminal];
        const char *name = tables_terminal_name(parse->tables, *terminal);
        if (entry->is_literal && !strcmp(name, text) && found.end < parse->source->length &&
            lexer_is_restricted(parse->lexer, entry->lexeme, found.end)) {
            Span next = character_at(parse, found.end);
            report_note(parse->context, next, "%s may not be directly followed by %s", text,
                        describe_text(parse, next));
            return;
        }
        if (has_few_choices && lexer_is_rejected(parse->lexer, entry->lexeme, found.start, found.end)) {
            report_note(parse->context, found, "%s is reserved, so it is no %s", text, name);
            return;
        }
    }
}

void parse_report_stuck(const Parse *parse, uint32_t position) {
    const Tables *tables = parse->tables;
    uint32_t start = position;
    const Hole *hole = parse->quotation ? holes_look_from(parse, position) : NULL;
    Attempt layout;
    while ((layout = attempt(parse, tables->header.layout_item, start)).end > start)
        start = layout.end;
    if (parse->placeholder_ends && placeholders_report(parse, position, start))
        return;
    uint32_t end = token_end(parse, start);
    if (layout.reach > end && (layout.reach > start + 1 || layout.reach == parse->source->length)) {
        report_broken(parse, "comment", start, layout.reach);
        return;
    }
    IndexVector expected = glr_expected(parse, position, false);
    if (hole && hole->span.start == start) {
        report_unexpected(parse, expected, hole->span);
        return;
    }
    uint32_t word = word_end(parse, start);
    FOR_EACH (terminal, &expected) {
        const Terminal *entry = &tables->terminals.items[*terminal];
        uint32_t reach = entry->is_literal ? start : attempt(parse, entry->lexeme, start).reach;
        if (reach > end && reach > word) {
            report_broken(parse, tables_terminal_name(tables, *terminal), start, reach);
            return;
        }
    }
    if (end == start)
        end = word > start ? word : character_at(parse, start).end;
    Span found = start == end ? parse_span(parse, position, position) : parse_span(parse, start, end);
    report_unexpected(parse, expected, found);
    note_look_alike(parse, expected, found);
    if (parse->parser->note_unexpected)
        parse->parser->note_unexpected(parse, expected, found);
}

static bool is_bracketed(const Parse *parse, Span span) {
    const char *bytes = parse->source->bytes;
    return span.start && bytes[span.start - 1] == '(' && bytes[span.end] == ')';
}

// A single word among the parts of a production reads better bare, and one pair of brackets is enough.
static bool needs_brackets(const Parse *parse, const Reading *reading, const Term *part) {
    return reading->term->kind == TERM_CONS ||
           (word_end(parse, part->span.start) < part->span.end && !is_bracketed(parse, part->span));
}

static const char *bracket(const Parse *parse, Span span, const Reading *reading, bool every_part) {
    Buffer text = {.arena = parse->scratch};
    uint32_t position = span.start;
    for (uint32_t i = 0; i < reading->parts.count && i < MOST_PARTS; i++) {
        const Term *part = reading->parts.items[i];
        if (!part->span.source || part->span.start < position || part->span.end > span.end ||
            (!every_part && !needs_brackets(parse, reading, part)))
            continue;
        add_excerpt(&text, parse, position, part->span.start);
        buffer_add_byte(&text, '(');
        add_excerpt(&text, parse, part->span.start, part->span.end);
        buffer_add_byte(&text, ')');
        position = part->span.end;
    }
    add_excerpt(&text, parse, position, span.end);
    return buffer_string(&text);
}

static void note_reading(const Parse *parse, const char *lead, const char *text, const Reading *reading) {
    const Term *term = reading->term;
    Span span;
    const char *name = parse->parser->name_production
                           ? parse->parser->name_production(parse, reading->production, &span)
                           : NULL;
    if (name)
        report_note(parse->context, span, "%s `%s`, by %s", lead, text, name);
    else
        report_note(parse->context, term->span, "%s `%s`, giving %s", lead, text,
                    aterm_abbreviate(parse->context, term, LONGEST_QUOTE));
}

static const char *advice(const Ambiguity *ambiguity) {
    const Reading *readings = ambiguity->readings;
    if (readings[0].term->kind == TERM_CONS)
        return "a follow restriction, a separator or `longest-match`";
    if (readings[0].production == readings[1].production)
        return "`left`, `right`, `longest-match` or a follow restriction";
    return "a priority, `prefer`, `avoid` or `reject`";
}

void parse_report_ambiguity(const Parse *parse, const Ambiguity *ambiguity) {
    const Reading *readings = ambiguity->readings;
    Span span = ambiguity->span;
    if (!readings[1].term) {
        report_error(parse->context, parse_blame(parse), span,
                     "this text is ambiguous: it can be read as a part of itself, without end");
        return;
    }
    bool look_alike =
        !strcmp(bracket(parse, span, &readings[0], false), bracket(parse, span, &readings[1], false));
    if (parse->quotation)
        report_error(
            parse->context, parse_blame(parse), span,
            "this quoted text is ambiguous; give the sort of the quotation or of a hole, or add brackets");
    else
        report_error(parse->context, parse_blame(parse), span,
                     "%s is ambiguous; the grammar could choose with %s",
                     span.start < span.end ? "this text" : "the empty text here", advice(ambiguity));
    for (size_t i = 0; i < COUNT_OF(ambiguity->readings); i++)
        note_reading(parse, i ? "or as" : "it can be read as", bracket(parse, span, &readings[i], look_alike),
                     &readings[i]);
}
