// Missing and overlapping equations. The left sides of a function are the rows of a matrix, whose first
// column is split into the cases that it can be until either no row or no column is left. NULL matches
// anything.
#include "asdf/check.h"

enum { MOST_REPORTS = 8 };

typedef VECTOR(Pieces) Rows;

// What a column was taken to be. In order, these spell out a tree.
typedef struct Case {
    Field column;
    const Construct *construct; // NULL for any tree, and for a list
    bool has_length;
    bool may_be_longer;
    uint32_t length;
} Case;

typedef struct Search {
    const Asdf *asdf;
    Arena *arena;
    const SemanticFunction *function;
    VECTOR(Case) cases;
    uint32_t reports;
    Span last_place;
} Search;

static bool has_length(const Piece *list, uint32_t length) {
    ListShape shape = list_shape(list);
    return shape.run ? length >= shape.shortest : length == shape.shortest;
}

static const Piece *item_at(const Piece *list, uint32_t length, uint32_t index) {
    ListShape shape = list_shape(list);
    return index < shape.before            ? list->parts.items[index]
           : index + shape.after >= length ? list->parts.items[list->parts.count + index - length]
                                           : NULL;
}

static void show_case(const Search *search, Buffer *out, uint32_t *next, const Field *column);

static void show_fields(const Search *search, Buffer *out, uint32_t *next, const Fields *fields) {
    FOR_EACH (field, fields) {
        buffer_add_string(out, field == fields->items ? "" : ", ");
        show_case(search, out, next, field);
    }
}

static void show_case(const Search *search, Buffer *out, uint32_t *next, const Field *column) {
    Case one = *next < search->cases.count ? search->cases.items[(*next)++] : (Case){.column = *column};
    const char *sort = column->sort->name->string;
    if (one.has_length) {
        for (uint32_t i = 0; i < one.length; i++) {
            buffer_add_string(out, i ? " " : "");
            show_case(search, out, next, &(Field){.sort = column->sort});
        }
        if (one.may_be_longer)
            buffer_printf(out, " %s*", sort);
    } else if (!one.construct) {
        buffer_printf(out, "%s%s", sort, repeat_mark(column->repeat));
    } else if (one.construct->is_literal) {
        show_fields(search, out, next, &one.construct->fields);
    } else {
        buffer_printf(out, "%s%s", one.construct->name->string, one.construct->fields.count ? "(" : "");
        show_fields(search, out, next, &one.construct->fields);
        buffer_add_string(out, one.construct->fields.count ? ")" : "");
    }
}

// The declaration that brings the case about.
static Span place_of(const Search *search) {
    const Case *first = search->cases.items;
    if (!first->construct)
        return search->function->span;
    FOR_EACH (injection, &first->column.sort->injections)
        if (asdf_sort_has(injection->sort, first->construct))
            return injection->span;
    return first->construct->span.source ? first->construct->span : search->function->span;
}

static void report_missing(Search *search) {
    const SemanticFunction *function = search->function;
    Span place = place_of(search);
    if (span_contains(search->last_place, place) || search->reports++ >= MOST_REPORTS)
        return;
    search->last_place = place;
    Buffer tree = {.arena = search->arena};
    show_fields(search, &tree, &(uint32_t){0}, &function->parameters);
    bool is_bare = function->parameters.count == 1 && !function->parameters.items[0].repeat;
    ASDF_FAULT(search->asdf, place, "there is no equation for `%s %s%s%s`", function->name->string,
               is_bare ? "" : "(", buffer_string(&tree), is_bare ? "" : ")");
}

static bool is_in_case(const Piece *piece, Case one) {
    if (!piece || (!one.construct && !one.has_length))
        return true;
    if (one.has_length)
        return has_length(piece, one.length);
    return piece->kind == PIECE_VARIABLE ? variable_admits(piece, one.construct)
                                         : piece->construct == one.construct;
}

static const Piece *part_in_case(const Piece *piece, Case one, uint32_t index) {
    if (!piece || piece->kind == PIECE_VARIABLE)
        return NULL;
    return one.has_length ? item_at(piece, one.length, index) : piece->parts.items[index];
}

static void search_columns(Search *search, Fields columns, Rows rows);

// The first column makes way for its parts.
static void search_case(Search *search, Fields columns, Rows rows, Case one) {
    uint32_t part_count = one.construct ? one.construct->fields.count : one.length;
    Fields new_columns = {0};
    Rows new_rows = {0};
    for (uint32_t i = 0; i < part_count; i++)
        VECTOR_PUSH(search->arena, &new_columns,
                    one.construct ? one.construct->fields.items[i] : (Field){.sort = one.column.sort});
    for (uint32_t i = 1; i < columns.count; i++)
        VECTOR_PUSH(search->arena, &new_columns, columns.items[i]);
    FOR_EACH (row, &rows) {
        if (!is_in_case(row->items[0], one))
            continue;
        Pieces new_row = {0};
        for (uint32_t i = 0; i < part_count; i++)
            VECTOR_PUSH(search->arena, &new_row, part_in_case(row->items[0], one, i));
        for (uint32_t i = 1; i < row->count; i++)
            VECTOR_PUSH(search->arena, &new_row, row->items[i]);
        VECTOR_PUSH(search->arena, &new_rows, new_row);
    }
    VECTOR_PUSH(search->arena, &search->cases, one);
    search_columns(search, new_columns, new_rows);
    search->cases.count--;
}

// No row tells lists of this length from longer ones.
static uint32_t telling_length(Rows rows) {
    uint32_t before = 0, after = 0, length = 1;
    FOR_EACH (row, &rows) {
        ListShape shape = row->items[0] ? list_shape(row->items[0]) : (ListShape){0};
        uint32_t own = shape.shortest + !shape.run;
        length = own > length ? own : length;
        before = shape.before > before ? shape.before : before;
        after = shape.after > after ? shape.after : after;
    }
    return before + after > length ? before + after : length;
}

static bool matches_anything(const Piece *piece) {
    if (piece && piece->kind == PIECE_LIST)
        return piece->parts.count == 1 && piece->parts.items[0]->repeat == REPEAT_STAR;
    return !piece || (piece->kind == PIECE_VARIABLE && piece->sort == piece->place);
}

static void search_columns(Search *search, Fields columns, Rows rows) {
    context_guard_depth(search->asdf->context, search->function->span);
    if (!rows.count && search->cases.count) {
        report_missing(search);
        return;
    }
    if (!columns.count || search->reports > MOST_REPORTS)
        return;
    Field column = columns.items[0];
    bool is_split = !rows.count && !column.repeat && !column.sort->literal;
    FOR_EACH (row, &rows)
        is_split |= !matches_anything(row->items[0]);
    if (!is_split) {
        search_case(search, columns, rows, (Case){.column = column});
    } else if (column.repeat) {
        uint32_t longest = telling_length(rows);
        for (uint32_t length = column.repeat == REPEAT_PLUS; length <= longest; length++)
            search_case(search, columns, rows, (Case){column, NULL, true, length == longest, length});
    } else {
        FOR_EACH (construct, &column.sort->constructs)
            search_case(search, columns, rows, (Case){column, .construct = *construct});
    }
}

static bool all_overlap(const Asdf *asdf, Pieces a, Pieces b);

static bool overlap(const Asdf *asdf, const Piece *a, const Piece *b) {
    if (matches_anything(a) || matches_anything(b))
        return true;
    context_guard_depth(asdf->context, a->span);
    if (a->kind == PIECE_LIST) {
        bool is_common = false;
        for (uint32_t length = 0; !is_common && length <= a->parts.count + b->parts.count; length++) {
            is_common = has_length(a, length) && has_length(b, length);
            for (uint32_t i = 0; is_common && i < length; i++)
                is_common = overlap(asdf, item_at(a, length, i), item_at(b, length, i));
        }
        return is_common;
    }
    if (a->kind == PIECE_CONSTRUCT && b->kind == PIECE_CONSTRUCT)
        return a->construct == b->construct && all_overlap(asdf, a->parts, b->parts);
    FOR_EACH (construct, &a->place->constructs)
        if (is_in_case(a, (Case){.construct = *construct}) && is_in_case(b, (Case){.construct = *construct}))
            return true;
    return false;
}

static bool all_overlap(const Asdf *asdf, Pieces a, Pieces b) {
    for (uint32_t i = 0; i < a.count; i++)
        if (!overlap(asdf, a.items[i], b.items[i]))
            return false;
    return true;
}

static void check_overlaps(const Asdf *asdf, const SemanticFunction *function) {
    Equation *const *equations = function->equations.items;
    for (uint32_t later = 1; later < function->equations.count; later++)
        for (uint32_t earlier = 0; earlier < later; earlier++) {
            if (!all_overlap(asdf, equations[earlier]->patterns, equations[later]->patterns))
                continue;
            // Of two modules, the one that was found first is nearer to the user.
            bool is_one_module = equations[earlier]->span.source == equations[later]->span.source;
            ASDF_FAULT(asdf, equations[is_one_module ? later : earlier]->span,
                       "this equation overlaps another: some tree would have two meanings");
            report_note(asdf->context, equations[is_one_module ? earlier : later]->span, "this is the other");
            break;
        }
}

void asdf_check_cases(const Asdf *asdf, const SemanticFunction *function) {
    Search search = {asdf, arena_create(&asdf->context->memory), .function = function};
    Rows rows = {0};
    FOR_EACH (equation, &function->equations)
        VECTOR_PUSH(search.arena, &rows, (*equation)->patterns);
    search_columns(&search, function->parameters, rows);
    arena_destroy(search.arena);
    check_overlaps(asdf, function);
}
