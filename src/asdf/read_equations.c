// Equations, and the abstract syntax on both their sides. It is read by the sort that its place wants, which
// settles overloaded constructors.
#include <ctype.h>

#include "asdf/reader.h"

static const Piece *read_field(Reader *reader, const Field *field);

static Piece *new_piece(const Reader *reader, Piece piece) {
    return arena_copy(reader->asdf->arena, &piece, sizeof piece);
}

// The module's own declaration, or else those of the others if they agree, or else one that is built in.
static const SortVariable *find_variable(Reader *reader, Text name, Span span) {
    const SortVariable *found = NULL, *rival = NULL;
    FOR_EACH (variable, &reader->asdf->variables) {
        if (!text_equal(symbol_text(variable->name), name))
            continue;
        if (variable->span.source == span.source)
            return variable;
        if (!found || !found->span.source)
            found = variable;
        else if (variable->sort != found->sort)
            rival = variable;
    }
    if (rival)
        READER_ERROR(reader, span, "`%s` is %s in one module and %s in another; declare it in this one",
                     found->name->string, asdf_a_sort(reader->asdf, found->sort),
                     asdf_a_sort(reader->asdf, rival->sort));
    return found;
}

// `E : Exp` declares E, E1 and E2'.
static const AsdfSort *sort_of_variable(Reader *reader, const Lexeme *name) {
    Text stem = {name->text->string, strcspn(name->text->string, "'")};
    const SortVariable *variable = find_variable(reader, stem, name->span);
    while (!variable && isdigit((unsigned char)stem.bytes[stem.length - 1])) {
        stem.length--;
        variable = find_variable(reader, stem, name->span);
    }
    if (variable)
        return variable->sort;
    const char *wanted = text_to_string(reader->asdf->arena, stem);
    READER_ERROR(reader, name->span, "unknown variable `%s`; declare it under `requires`, as `%s : SORT`",
                 name->text->string, wanted);
    return NULL;
}

static void report_unbound(Reader *reader, const Piece *variable) {
    Buffer bound = {.arena = reader->asdf->arena};
    FOR_EACH (other, &reader->equation->variables)
        buffer_printf(&bound, "%s`%s`", bound.length ? ", " : ", which binds ", (*other)->text->string);
    READER_ERROR(reader, variable->span, "`%s` is not on the left side%s", variable->text->string,
                 buffer_string(&bound));
}

Piece *reader_read_variable(Reader *reader) {
    Context *context = reader->asdf->context;
    const Lexeme *name = reader_take(reader);
    Piece *variable = new_piece(reader, (Piece){PIECE_VARIABLE, name->span,
                                                context_intern(context, context_text_of(context, name->span)),
                                                .repeat = name->repeat});
    FOR_EACH (bound, &reader->equation->variables)
        if ((*bound)->text == variable->text)
            variable->sort = (*bound)->sort;
    if (reader->is_on_left && variable->sort) {
        READER_ERROR(reader, name->span, "`%s` is on the left side twice; number them",
                     variable->text->string);
    } else if (reader->is_on_left) {
        variable->sort = sort_of_variable(reader, name);
        VECTOR_PUSH(reader->asdf->arena, &reader->equation->variables, variable);
    } else if (!variable->sort) {
        report_unbound(reader, variable);
    }
    return reader->scanner.failed ? NULL : variable;
}

const AsdfSort *reader_literal_sort(const Reader *reader) {
    LexemeKind kind = reader_peek(reader, 0)->kind;
    return kind >= LEXEME_INTEGER && kind <= LEXEME_STRING
               ? reader->asdf->lexical[DATUM_INTEGER + kind - LEXEME_INTEGER]
               : NULL;
}

Piece *reader_read_token(Reader *reader, const AsdfSort *sort) {
    const Lexeme *token = reader_take(reader);
    if (reader->is_on_left)
        READER_ERROR(reader, token->span, "a literal cannot stand on the left side; use a variable");
    return new_piece(reader, (Piece){PIECE_TOKEN, token->span, token->text, .sort = sort});
}

// Among trees, a token is wrapped as a literal.
static const Piece *put_in_place(Reader *reader, Piece *piece, const AsdfSort *place) {
    const Asdf *asdf = reader->asdf;
    if (!piece)
        return NULL;
    Text text = context_text_of(asdf->context, piece->span);
    if (!asdf_sort_within(asdf, piece->sort, place))
        READER_ERROR(reader, piece->span, "`%.*s` is %s%s, but %s belongs here", (int)text.length, text.bytes,
                     asdf_a_sort(asdf, piece->sort), repeat_mark(piece->repeat), asdf_a_sort(asdf, place));
    bool is_wrapped = piece->sort->literal && !place->literal;
    if (piece->repeat && (is_wrapped || (reader->is_on_left && piece->sort != place)))
        READER_ERROR(reader, piece->span, "a variable for a list here must be of the sort %s",
                     place->name->string);
    piece->place = is_wrapped ? piece->sort : place;
    if (!is_wrapped)
        return piece;
    Piece *wrapper = new_piece(
        reader, (Piece){PIECE_CONSTRUCT, piece->span, .place = place, .construct = piece->sort->literal});
    VECTOR_PUSH(asdf->arena, &wrapper->parts, piece);
    return wrapper;
}

// Of the parenthesis that comes next. `()` has one, which is empty.
static uint32_t count_arguments(const Reader *reader) {
    uint32_t count = 1;
    for (uint32_t ahead = 1, depth = 1; depth && reader_peek(reader, ahead)->kind > LEXEME_SECTION; ahead++) {
        const Lexeme *lexeme = reader_peek(reader, ahead);
        depth += lexeme_is(lexeme, "(") - lexeme_is(lexeme, ")");
        count += depth == 1 && lexeme_is(lexeme, ",");
        if (lexeme_is(lexeme, "="))
            break;
    }
    return count;
}

static void report_construct(Reader *reader, const Lexeme *name, const AsdfSort *place, uint32_t count) {
    const Asdf *asdf = reader->asdf;
    Suggestion suggestion = {.wanted = name->text->string};
    FOR_EACH (construct, &place->constructs) {
        suggestion_offer(&suggestion, (*construct)->name->string);
        if ((*construct)->name == name->text)
            READER_ERROR(reader, name->span, "`%s` has %u argument%s, but here it is given %u",
                         asdf_show_construct(asdf, *construct), (*construct)->fields.count,
                         plural((*construct)->fields.count), count);
    }
    FOR_EACH (construct, &asdf->constructs)
        if ((*construct)->name == name->text)
            READER_ERROR(reader, name->span, "`%s` is %s, but %s belongs here", suggestion.wanted,
                         asdf_a_sort(asdf, (*construct)->sort), asdf_a_sort(asdf, place));
    READER_ERROR(reader, name->span, "%s has no constructor `%s`%s", place->name->string, suggestion.wanted,
                 suggestion_hint(asdf->arena, &suggestion));
}

// arguments = "(" field ("," field)* ")"
static Pieces read_fields(Reader *reader, const Fields *fields) {
    Pieces pieces = {0};
    reader_expect(reader, "(");
    FOR_EACH (field, fields) {
        if (pieces.count)
            reader_expect(reader, ",");
        VECTOR_PUSH(reader->asdf->arena, &pieces, read_field(reader, field));
    }
    reader_expect(reader, ")");
    return pieces;
}

// construct = name arguments?
static const Piece *read_construct(Reader *reader, const AsdfSort *place) {
    const Lexeme *name = reader_take(reader);
    bool has_arguments = reader_sees(reader, "(");
    bool is_empty = has_arguments && lexeme_is(reader_peek(reader, 1), ")");
    uint32_t count = has_arguments ? count_arguments(reader) : 0;
    FOR_EACH (entry, &place->constructs) {
        const Construct *construct = *entry;
        if (construct->name != name->text ||
            (construct->fields.count != count && (construct->fields.count || !is_empty)))
            continue;
        Pieces parts = has_arguments ? read_fields(reader, &construct->fields) : (Pieces){0};
        return new_piece(reader, (Piece){PIECE_CONSTRUCT, reader_since(reader, name->span), .place = place,
                                         .construct = construct, .parts = parts});
    }
    report_construct(reader, name, place, count);
    return NULL;
}

// item = Variable | literal | construct | "(" item ")". NULL after an error.
static const Piece *read_item(Reader *reader, const AsdfSort *place, bool is_in_list) {
    const Asdf *asdf = reader->asdf;
    const Lexeme *next = reader_peek(reader, 0);
    context_guard_depth(asdf->context, next->span);
    if (next->repeat && !is_in_list)
        READER_ERROR(reader, next->span, "this is a list, but just one %s belongs here", place->name->string);
    if (reader_sees_kind(reader, LEXEME_CAPITALISED))
        return put_in_place(reader, reader_read_variable(reader), place);
    if (place == asdf->lexical[DATUM_TOKEN] && (next->kind == LEXEME_NAME || next->kind == LEXEME_STRING))
        return put_in_place(reader, reader_read_token(reader, place), place);
    if (reader_literal_sort(reader))
        return put_in_place(reader, reader_read_token(reader, reader_literal_sort(reader)), place);
    if (reader_sees_kind(reader, LEXEME_NAME))
        return read_construct(reader, place);
    if (!reader_accept(reader, "(")) {
        reader_expected(reader, asdf_a_sort(asdf, place));
        return NULL;
    }
    const Piece *inner = read_item(reader, place, is_in_list);
    reader_expect(reader, ")");
    return inner;
}

static const Piece *finish_list(Reader *reader, const Field *field, Pieces items, Span start) {
    Span span = reader_since(reader, start);
    if (reader->scanner.failed)
        return NULL;
    uint32_t lists = 0, least = 0;
    FOR_EACH (item, &items) {
        lists += (*item)->repeat != REPEAT_NOT;
        least += (*item)->repeat != REPEAT_STAR;
    }
    if (reader->is_on_left && lists > 1)
        READER_ERROR(reader, span,
                     "this could match in several ways; it may have only one variable for a list");
    if (field->repeat == REPEAT_PLUS && !least && !(reader->is_on_left && lists))
        READER_ERROR(reader, span, "this list %s empty, but %s+ belongs here", lists ? "may be" : "is",
                     asdf_a_sort(reader->asdf, field->sort));
    return new_piece(reader, (Piece){PIECE_LIST, span, .place = field->sort, .parts = items});
}

// field = item | item* | "(" item* ")"
static const Piece *read_field(Reader *reader, const Field *field) {
    if (!field->repeat)
        return read_item(reader, field->sort, false);
    Span start = reader_peek(reader, 0)->span;
    Pieces items = {0};
    bool is_bracketed = reader_accept(reader, "(");
    while (!reader_sees(reader, ",") && !reader_sees(reader, ")") && !reader->scanner.failed)
        VECTOR_PUSH(reader->asdf->arena, &items, read_item(reader, field->sort, true));
    if (is_bracketed)
        reader_expect(reader, ")");
    return finish_list(reader, field, items, start);
}

// One argument needs no parentheses, unless it is a list of several.
Pieces reader_read_arguments(Reader *reader, const SemanticFunction *function) {
    Arena *arena = reader->asdf->arena;
    const Field *first = function->parameters.items;
    if (reader_sees(reader, "(") || function->parameters.count > 1)
        return read_fields(reader, &function->parameters);
    Span start = reader_peek(reader, 0)->span;
    Pieces item = {0}, list = {0};
    VECTOR_PUSH(arena, &item, read_item(reader, first->sort, first->repeat));
    if (!first->repeat)
        return item;
    VECTOR_PUSH(arena, &list, finish_list(reader, first, item, start));
    return list;
}

static SemanticFunction *read_function(Reader *reader) {
    const Asdf *asdf = reader->asdf;
    const Lexeme *name = reader_peek(reader, 0);
    SemanticFunction *function = map_get(&asdf->functions_by_name, map_key(name->text));
    if (function && name->kind == LEXEME_NAME) {
        reader_take(reader);
        return function;
    }
    Suggestion suggestion = {.wanted = name->text->string};
    FOR_EACH (other, &asdf->functions)
        suggestion_offer(&suggestion, (*other)->name->string);
    if (name->kind != LEXEME_NAME || asdf_word_spelt(asdf, name->text) != NO_WORD)
        reader_expected(reader,
                        reader->equation ? "a combinator, such as `then`, or an equation" : "an equation");
    READER_ERROR(reader, name->span, "unknown semantic function `%s`%s", suggestion.wanted,
                 suggestion.best ? suggestion_hint(asdf->arena, &suggestion)
                                 : string_format(asdf->arena, "; declare it, as `%s : SORT -> Action`",
                                                 suggestion.wanted));
    return NULL;
}

// equation = ("[" tag? "]")? function arguments "=" action
static void read_equation(Reader *reader) {
    Arena *arena = reader->asdf->arena;
    if (reader_accept(reader, "[")) {
        while (!reader_sees(reader, "]") && !reader_sees(reader, "=") && !reader_at_section_end(reader))
            reader_take(reader);
        reader_expect(reader, "]");
    }
    Span start = reader_peek(reader, 0)->span;
    SemanticFunction *function = read_function(reader);
    if (!function)
        return;
    Equation *equation = reader->equation = ARENA_NEW(arena, Equation);
    reader->is_on_left = true;
    equation->function = function;
    equation->patterns = reader_read_arguments(reader, function);
    equation->span = reader_since(reader, start);
    reader->is_on_left = false;
    reader_expect(reader, "=");
    equation->action = reader_read_action(reader);
    VECTOR_PUSH(arena, &function->equations, equation);
}

void reader_read_equations(Reader *reader) {
    while (!reader_sees_kind(reader, LEXEME_END))
        if (reader_sees_kind(reader, LEXEME_SECTION))
            reader_take(reader);
        else
            read_equation(reader);
}
