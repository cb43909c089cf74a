// A derivation as an SVG picture, with its parts one under another. Each line of text states its length, so
// the layout holds in whichever fixed-width font the viewer has.
#include <inttypes.h>

#include "rules/derivation/figure.h"

// In pixels. A column is three fifths of the font's size.
enum { FONT_SIZE = 15, COLUMN = 9, LINE = 24, BASELINE = 17, LABEL_BASELINE = 4, MARGIN = 18 };

static const char INK[] = "#000", LABEL_INK[] = "#1a4f9c", STUCK_INK[] = "#c00";

static void write_text(Buffer *out, FigureLine line, uint64_t x, uint64_t y, const char *ink) {
    if (!line.width)
        return;
    buffer_printf(out, "<text x=\"%" PRIu64 "\" y=\"%" PRIu64 "\" textLength=\"%u\"", x, y,
                  line.width * COLUMN);
    if (ink != INK)
        buffer_printf(out, " fill=\"%s\"", ink);
    buffer_add_byte(out, '>');
    for (const char *next = line.text; *next; next++) {
        switch (*next) {
        case '<': buffer_add_string(out, "&lt;"); break;
        case '>': buffer_add_string(out, "&gt;"); break;
        case '&': buffer_add_string(out, "&amp;"); break;
        default: buffer_add_byte(out, *next);
        }
    }
    buffer_add_string(out, "</text>\n");
}

static FigureLine name_of(Buffer *out, const Part *part, const char *suffix) {
    const char *name = string_format(out->arena, "D%u%s", part->number, suffix);
    return (FigureLine){name, (uint32_t)strlen(name)};
}

static uint64_t centred(const Figure *figure, uint64_t left, uint32_t width) {
    return left + (width < figure->bar_width ? (figure->bar_width - width) * COLUMN / 2 : 0);
}

static void write_figure(Buffer *out, const Figure *figure, uint64_t left, uint64_t top) {
    if (figure->reference) {
        FigureLine name = name_of(out, figure->reference, "");
        write_text(out, name, centred(figure, left, name.width), top + BASELINE, LABEL_INK);
        return;
    }
    uint64_t y = top + (figure->height - figure->lines.count) * LINE;
    FOR_EACH (row, &figure->rows) {
        uint64_t x = centred(figure, left, row->width);
        FOR_EACH (premise, &row->figures) {
            write_figure(out, *premise, x, top + (row->height - (*premise)->height) * LINE);
            x += ((*premise)->width + PREMISE_GAP) * COLUMN;
        }
        top += row->height * LINE;
    }
    const char *ink = figure->is_stuck ? STUCK_INK : INK;
    if (figure->has_bar) {
        buffer_printf(out, "<path d=\"M%" PRIu64 " %" PRIu64 ".5h%u\" stroke=\"%s\"/>\n", left, y,
                      figure->bar_width * COLUMN, ink);
        write_text(out, figure->label, left + (figure->bar_width + 1) * COLUMN, y + LABEL_BASELINE,
                   figure->is_stuck ? STUCK_INK : LABEL_INK);
    }
    FOR_EACH (line, &figure->lines) {
        write_text(out, *line, centred(figure, left, line->width), y + BASELINE, ink);
        y += LINE;
    }
}

void derivation_write_svg(Buffer *out, const Parts *parts) {
    uint64_t heading = parts->count > 1 ? LINE : 0, height = MARGIN;
    uint32_t columns = 0;
    FOR_EACH (part, parts) {
        const Figure *figure = (*part)->figure;
        columns = figure->width > columns ? figure->width : columns;
        height += heading + figure->height * LINE + MARGIN;
    }
    uint32_t width = columns * COLUMN + 2 * MARGIN;
    buffer_printf(out,
                  "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                  "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%" PRIu64 "\" "
                  "viewBox=\"0 0 %u %" PRIu64 "\" xml:space=\"preserve\" "
                  "font-family=\"DejaVu Sans Mono, Menlo, monospace\" font-size=\"%d\">\n"
                  "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
                  width, height, width, height, FONT_SIZE);
    uint64_t top = MARGIN;
    FOR_EACH (part, parts) {
        if (heading)
            write_text(out, name_of(out, *part, ":"), MARGIN, top + BASELINE, LABEL_INK);
        write_figure(out, (*part)->figure, MARGIN, top + heading);
        top += heading + (*part)->figure->height * LINE + MARGIN;
    }
    buffer_add_string(out, "</svg>\n");
}
