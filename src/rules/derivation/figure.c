// Cuts a derivation into parts that fit a page. A branch that is too deep is put off until its part's turn,
// which bounds the recursion. Premises that are too wide give up their largest proofs, and then wrap.
#include "rules/derivation/figure.h"

#include <utf8proc.h>

#include "base/utf8.h"

enum {
    WIDEST_ROW = 170,
    WIDEST_LINE = 100,
    MOST_LINES = 24,
    MOST_PREMISES = 12,
    DEEPEST_START = 8,
    DEEPEST_BRANCH = 4,
    TALLEST_SMALL_PROOF = 3,
    REFERENCE_WIDTH = 8,
};
enum { CONTROL_PICTURES = 0x2400, REPLACEMENT = 0xFFFD };

static uint32_t larger(uint32_t a, uint32_t b) {
    return a > b ? a : b;
}

bool derivation_is_deeper(const Derivation *derivation, uint32_t levels) {
    FOR_EACH (premise, &derivation->premises)
        if (!levels || derivation_is_deeper(*premise, levels - 1))
            return true;
    return false;
}

const char *derivation_printable(Arena *arena, const char *text) {
    Buffer printable = {.arena = arena};
    while (*text) {
        uint32_t character;
        text += utf8_decode(text, &character);
        utf8proc_category_t category = utf8proc_category((int32_t)character);
        if (character < ' ')
            character += CONTROL_PICTURES;
        else if (category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_CS ||
                 character >> 1 == 0x7FFF)
            character = REPLACEMENT;
        printable.length +=
            utf8proc_encode_char((int32_t)character, (uint8_t *)buffer_reserve(&printable, 4));
    }
    return buffer_string(&printable);
}

// Takes a line off the front of the text, up to a space if there is one late enough.
// The last line that there is room for ends in an ellipsis instead.
static FigureLine take_line(Arena *arena, const char **text, bool is_last) {
    const char *start = *text, *end = start, *space = NULL;
    uint32_t width = 0, width_at_space = 0;
    for (uint32_t used = 0; *end && used < WIDEST_LINE;) {
        if (*end == ' ' && used > WIDEST_LINE / 2) {
            space = end;
            width_at_space = width;
        }
        uint32_t character;
        end += utf8_decode(end, &character);
        uint32_t columns = (uint32_t)utf8proc_charwidth((int32_t)character);
        width += columns;
        used += larger(columns, 1);
    }
    if (*end && is_last) {
        *text = "";
        return (FigureLine){string_format(arena, "%.*s…", (int)(end - start), start), width + 1};
    }
    bool at_space = *end && space;
    *text = at_space ? space + 1 : end;
    Text line = {start, (size_t)((at_space ? space : end) - start)};
    return (FigureLine){text_to_string(arena, line), at_space ? width_at_space : width};
}

static void add_lines(Arena *arena, Figure *figure, const char *text) {
    text = derivation_printable(arena, text);
    do
        VECTOR_PUSH(arena, &figure->lines, take_line(arena, &text, figure->lines.count + 1 == MOST_LINES));
    while (*text);
}

static FigureLine label_of(Arena *arena, const Derivation *derivation) {
    const char *label = derivation->rule ? derivation_printable(arena, derivation->rule) : "";
    if (derivation->is_stuck)
        label = *label ? string_format(arena, "%s: stuck", label) : "stuck";
    return take_line(arena, &label, true);
}

static Figure *measured(Figure *figure) {
    FOR_EACH (row, &figure->rows) {
        figure->bar_width = larger(figure->bar_width, row->width);
        figure->height += row->height;
    }
    FOR_EACH (line, &figure->lines)
        figure->bar_width = larger(figure->bar_width, line->width);
    figure->height += figure->lines.count + (figure->has_bar && !figure->rows.count);
    figure->width = figure->bar_width + (figure->label.width ? figure->label.width + 1 : 0);
    return figure;
}

static Figure *reference_to(Arena *arena, Part part) {
    Figure *figure = ARENA_NEW(arena, Figure);
    figure->reference = arena_copy(arena, &part, sizeof part);
    figure->bar_width = REFERENCE_WIDTH;
    figure->height = 1;
    return measured(figure);
}

static void add_to_row(Arena *arena, FigureRow *row, Figure *figure) {
    row->width += figure->width + (row->figures.count ? PREMISE_GAP : 0);
    row->height = larger(row->height, figure->height);
    VECTOR_PUSH(arena, &row->figures, figure);
}

static void detach_widest(Arena *arena, FigureRow *premises) {
    while (premises->width > WIDEST_ROW) {
        Figure **widest = NULL;
        FOR_EACH (premise, &premises->figures)
            if ((*premise)->height > TALLEST_SMALL_PROOF && (!widest || (*premise)->width > (*widest)->width))
                widest = premise;
        if (!widest)
            return;
        premises->width = premises->width + REFERENCE_WIDTH - (*widest)->width;
        *widest = reference_to(arena, (Part){.figure = *widest});
    }
}

static void add_rows(Arena *arena, Figure *figure, FigureRow *premises) {
    detach_widest(arena, premises);
    FOR_EACH (premise, &premises->figures) {
        if (!figure->rows.count ||
            VECTOR_LAST(&figure->rows).width + PREMISE_GAP + (*premise)->width > WIDEST_ROW)
            VECTOR_PUSH(arena, &figure->rows, (FigureRow){0});
        add_to_row(arena, &VECTOR_LAST(&figure->rows), *premise);
    }
}

static Figure *figure_of(Arena *arena, const Derivation *derivation, uint32_t first_premise, uint32_t depth) {
    if (depth == DEEPEST_START && derivation_is_deeper(derivation, DEEPEST_BRANCH))
        return reference_to(arena, (Part){.derivation = derivation});

    FigureRow premises = {0};
    uint32_t count = derivation->premises.count, next = first_premise;
    for (; next < count && next < first_premise + MOST_PREMISES; next++)
        add_to_row(arena, &premises, figure_of(arena, derivation->premises.items[next], 0, depth + 1));
    if (next < count)
        add_to_row(arena, &premises,
                   reference_to(arena, (Part){.derivation = derivation, .first_premise = next}));
    else if (derivation->is_cut)
        add_to_row(arena, &premises, figure_of(arena, &(Derivation){.conclusion = "⋮"}, 0, depth + 1));

    Figure *figure = ARENA_NEW(arena, Figure);
    add_rows(arena, figure, &premises);
    if (!first_premise) {
        add_lines(arena, figure, derivation->conclusion);
        figure->label = label_of(arena, derivation);
        figure->has_bar = derivation->rule || derivation->is_stuck || figure->rows.count;
        figure->is_stuck = derivation->is_stuck;
    }
    return measured(figure);
}

static void number_references(Arena *arena, Parts *parts, const Figure *figure) {
    if (figure->reference) {
        VECTOR_PUSH(arena, parts, figure->reference);
        figure->reference->number = parts->count;
    }
    FOR_EACH (row, &figure->rows)
        FOR_EACH (premise, &row->figures)
            number_references(arena, parts, *premise);
}

Parts derivation_lay_out(Arena *arena, const Derivation *derivation) {
    Parts parts = {0};
    number_references(arena, &parts, reference_to(arena, (Part){.derivation = derivation}));
    for (uint32_t i = 0; i < parts.count; i++) {
        Part *part = parts.items[i];
        if (!part->figure)
            part->figure = figure_of(arena, part->derivation, part->first_premise, 0);
        number_references(arena, &parts, part->figure);
    }
    return parts;
}
