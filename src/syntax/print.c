// Writes a derivation down. White space is only asked for until a token comes, so an empty list leaves no
// blank line, and only the white space that the grammar's layout allows is ever written.
#include "syntax/print.h"

#include <ctype.h>
#include <inttypes.h>

#include "syntax/sample.h"
#include "syntax/unparser.h"

typedef enum Gap {
    GAP_NONE,
    GAP_USUAL, // no template says: a space, but not inside brackets or before a comma
    GAP_SPACE,
    GAP_LINE,
} Gap;

typedef struct Printer {
    Unparser *unparser;
    PrintStyle style;
    Buffer text;
    Gap gap;
    size_t gap_indent;
    uint32_t last_start; // of the last token
    uint32_t last_lexeme;
} Printer;

// Where a derivation stands.
typedef struct Place {
    const Element *element; // as the production has it, with the white space of its separator
    size_t indent;
    bool is_enclosed; // by a production with other symbols
} Place;

static void ask_for(Printer *printer, Gap gap, size_t indent) {
    printer->gap = gap > printer->gap ? gap : printer->gap;
    printer->gap_indent = gap == GAP_LINE ? indent : printer->gap_indent;
}

// What follows the last line break, or SIZE_MAX if there is none.
static size_t indentation_of(Text space) {
    const char *line_break = space.length ? memrchr(space.bytes, '\n', space.length) : NULL;
    return line_break ? (size_t)(space.bytes + space.length - line_break - 1) : SIZE_MAX;
}

// A template's white space may hold `<>`, which is none, and `<\n>`.
static Gap gap_of(Text space) {
    if (!space.length)
        return GAP_NONE;
    if (indentation_of(space) != SIZE_MAX || memmem(space.bytes, space.length, "\\n", 2))
        return GAP_LINE;
    return strspn(space.bytes, "<>[]") < space.length ? GAP_SPACE : GAP_NONE;
}

static bool is_word_byte(char byte) {
    return isalnum((unsigned char)byte) || byte == '_' || byte & 0x80;
}

static bool is_operator_byte(char byte) {
    return ispunct((unsigned char)byte) && !strchr("()[]{},;\"'_", byte);
}

// Whether the token at `start` would not be read apart from the one before it.
static bool runs_together(Printer *printer, uint32_t start) {
    Unparser *unparser = printer->unparser;
    Text text = buffer_text(&printer->text);
    char before = text.bytes[start - 1];
    char after = text.bytes[start];
    if ((is_word_byte(before) && is_word_byte(after)) ||
        (is_operator_byte(before) && is_operator_byte(after)))
        return true;
    unparser_look_at(unparser, text);
    unparser->matches.count = 0;
    uint32_t layout = unparser->generator.tables.header.layout_item;
    return (printer->last_lexeme && lexer_is_restricted(unparser->lexer, printer->last_lexeme, start)) ||
           lexer_scan(unparser->lexer, lexer_state_for(unparser->lexer, layout), printer->last_start,
                      &unparser->matches) > start;
}

static void write_gap(Printer *printer, Text next) {
    const Unparser *unparser = printer->unparser;
    Buffer *text = &printer->text;
    char before = text->bytes[text->length - 1];
    Gap gap = printer->gap;
    if (gap == GAP_USUAL && ((next.length == 1 && strchr(")],;", next.bytes[0])) || strchr("([\n", before)))
        gap = GAP_NONE;
    if (gap == GAP_NONE && (unparser->has_space || unparser->has_line_break)) {
        uint32_t start = (uint32_t)text->length;
        buffer_add(text, next);
        gap = runs_together(printer, start) ? GAP_SPACE : GAP_NONE;
        text->length = start;
    }
    if (gap == GAP_LINE && printer->style == PRINT_LAID_OUT && unparser->has_line_break)
        buffer_printf(text, "\n%*s", unparser->has_space ? (int)printer->gap_indent : 0, "");
    else if (gap != GAP_NONE && (unparser->has_space || unparser->has_line_break))
        buffer_add_byte(text, unparser->has_space ? ' ' : '\n');
}

static void write_token(Printer *printer, Text token, uint32_t lexeme) {
    if (!token.length)
        return;
    if (printer->text.length)
        write_gap(printer, token);
    printer->gap = GAP_NONE;
    printer->last_start = (uint32_t)printer->text.length;
    printer->last_lexeme = lexeme;
    buffer_add(&printer->text, token);
}

static Text text_of_token(Arena *arena, const Derivation *token) {
    if (token->token && token->token->kind == TERM_INTEGER)
        return text_of(string_format(arena, "%" PRId64, token->token->integer));
    return symbol_text(token->token ? token->token->symbol : token->element->text);
}

static void write_separator(Printer *printer, const Element *list, Place place) {
    const char *spelling = list->full_separator.bytes;
    for (uint32_t i = 1; i <= list->parts.count; i++) {
        Text space = {spelling, spelling ? strspn(spelling, " \t\r\n") : 0};
        bool ends_line = !place.is_enclosed && i == list->parts.count;
        ask_for(printer, spelling ? gap_of(space) : ends_line ? GAP_LINE : GAP_USUAL, place.indent);
        if (i == list->parts.count)
            return;
        Buffer token = {.arena = printer->text.arena};
        grammar_sample(printer->unparser->generator.grammar, &token, list->parts.items[i], NULL);
        write_token(printer, buffer_text(&token), NO_LEXEME);
        spelling = spelling ? spelling + space.length + token.length : NULL;
    }
}

// The indentation that all lines of a template share.
static size_t margin_of(const Production *production) {
    size_t margin = SIZE_MAX;
    FOR_EACH (element, &production->elements) {
        size_t indentation = indentation_of((*element)->space_before);
        margin = indentation < margin ? indentation : margin;
    }
    return margin;
}

static void write_derivation(Printer *printer, const Derivation *derivation, Place place) {
    context_guard_depth(printer->unparser->generator.grammar->context, NO_SPAN);
    const PhraseRule *rule = derivation->rule;
    if (!rule) {
        write_token(printer, text_of_token(printer->text.arena, derivation), derivation->lexeme);
        return;
    }
    bool is_list = rule->shape == SHAPE_FIRST_ITEM;
    const Production *production = rule->production;
    Place inner = place;
    inner.is_enclosed |= is_list || derivation->count > 1;
    for (uint32_t i = 0; i < derivation->count; i++) {
        if (production || is_list)
            inner.element = production ? production->elements.items[i] : NULL;
        if (i && is_list) {
            write_separator(
                printer,
                place.element && grammar_is_list(place.element) ? place.element : derivation->element, place);
        } else if (i && production && production->is_template) {
            Text space = inner.element->space_before;
            if (indentation_of(space) != SIZE_MAX)
                inner.indent = place.indent + indentation_of(space) - margin_of(production);
            ask_for(printer, gap_of(space), inner.indent);
        } else if (i) {
            ask_for(printer, GAP_USUAL, 0);
        }
        write_derivation(printer, derivation->children[i], inner);
    }
}

typedef struct Job {
    Context *context;
    Arena *scratch;
    const Syntax *syntax;
    PrintStyle style;
    bool is_draft;
} Job;

// Without bytes if the term has no derivation in this manner.
static Text print_in_manner(const Job *job, const Term *term, Manner manner, const Root **root) {
    Printer printer = {syntax_unparser(job->syntax), job->style, {.arena = job->scratch}, GAP_NONE, 0, 0, 0};
    const Derivation *derivation = unparser_derive(printer.unparser, job->scratch, term, manner, root);
    if (!derivation)
        return (Text){0};
    write_derivation(&printer, derivation, (Place){0});
    return buffer_text(&printer.text);
}

// Tokens are as they were printed, so only the shapes can differ.
static bool has_same_shape(Context *context, const Term *meant, const Term *read) {
    context_guard_depth(context, meant->span);
    for (;; meant = meant->children[meant->count - 1], read = read->children[read->count - 1]) {
        meant = term_resolve(meant);
        if (read->kind == TERM_STRING || !term_same_head(meant, read))
            return read->kind == TERM_STRING && !meant->count;
        if (!meant->count)
            return true;
        for (uint32_t i = 0; i + 1 < meant->count; i++)
            if (!has_same_shape(context, meant->children[i], read->children[i]))
                return false;
    }
}

static bool gives_back(const Job *job, Text text, const Root *root, const Term *term) {
    const Term *read = syntax_parse_quietly(job->context, job->scratch, job->syntax, text,
                                            root->is_start ? NULL : root->sort);
    return read && has_same_shape(job->context, term, read);
}

static Text print_tree(const Job *job, const Term *term) {
    const Root *root;
    Text text = print_in_manner(job, term, MANNER_EXACT, &root);
    if (!text.bytes)
        return print_in_manner(job, term, MANNER_LENIENT, &root);
    if (job->is_draft || !root->sort)
        return text;
    // Priorities do not settle everything, so where more brackets are possible the parser has the last word.
    Text bracketed = print_in_manner(job, term, MANNER_BRACKETED, &root);
    bool needs_brackets = !text_equal(text, bracketed) && !gives_back(job, text, root, term) &&
                          gives_back(job, bracketed, root, term);
    return needs_brackets ? bracketed : text;
}

// For a list that the grammar has no place for.
static Text print_items(const Job *job, const Term *list) {
    Buffer text = {.arena = job->scratch};
    FOR_EACH_ELEMENT (cell, list) {
        const Term *item = term_resolve(cell->children[0]);
        Text piece = item->kind == TERM_APPLICATION ? print_tree(job, item) : (Text){0};
        if (!piece.bytes)
            return piece;
        buffer_add(&text, piece);
        list = term_resolve(cell->children[1]);
        buffer_add_string(&text, list->kind != TERM_CONS ? "" : job->style == PRINT_ONE_LINE ? ", " : "\n");
    }
    return list->kind == TERM_NIL ? buffer_text(&text) : (Text){0};
}

// For a grammar whose start symbol is lexical.
static Text print_token(const Job *job, const Symbol *token) {
    FOR_EACH (start, &syntax_grammar(job->syntax)->start_symbols)
        if (syntax_is_token(job->syntax, *start, token))
            return symbol_text(token);
    return (Text){0};
}

static bool print(Job job, Buffer *out, const Term *term) {
    if (!syntax_unparser(job.syntax))
        return false;
    job.scratch = arena_create(&job.context->memory);
    term = term_resolve(term);
    Text text = print_tree(&job, term);
    if (!text.bytes && term->kind == TERM_CONS)
        text = print_items(&job, term);
    if (!text.bytes && term->kind == TERM_STRING)
        text = print_token(&job, term->symbol);
    if (text.bytes)
        buffer_add(out, text);
    arena_destroy(job.scratch);
    return text.bytes;
}

bool syntax_print(Context *context, Buffer *out, const Syntax *syntax, const Term *term, PrintStyle style) {
    return print((Job){context, .syntax = syntax, .style = style}, out, term);
}

bool syntax_print_draft(Context *context, Buffer *out, const Syntax *syntax, const Term *term,
                        PrintStyle style) {
    return print((Job){context, .syntax = syntax, .style = style, .is_draft = true}, out, term);
}
