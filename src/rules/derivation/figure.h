// The classic layout of a derivation, premises above a bar, which the LaTeX and SVG writers share.
// Sizes are in columns and lines of a fixed-width font, and every figure's are bounded.
#pragma once

#include "rules/derivation.h"

enum { PREMISE_GAP = 4 };

typedef struct FigureLine {
    const char *text; // printable UTF-8
    uint32_t width;
} FigureLine;

typedef struct FigureRow {
    VECTOR(struct Figure *) figures;
    uint32_t width, height;
} FigureRow;

typedef struct Figure {
    VECTOR(FigureRow) rows;   // the premises, from the top
    VECTOR(FigureLine) lines; // the conclusion; none where the figure only continues a run of premises
    FigureLine label;         // beside the bar
    bool has_bar;
    bool is_stuck;
    struct Part *reference; // set if the figure is just the name of another part
    uint32_t bar_width, width, height;
} Figure;

typedef struct Part {
    uint32_t number;
    Figure *figure;
    const Derivation *derivation;
    uint32_t first_premise;
} Part;

typedef VECTOR(Part *) Parts;

// The first part has the root, and each of the others is named in one before it.
Parts derivation_lay_out(Arena *arena, const Derivation *derivation);

// Whether a branch is so long that it should go on in a part of its own, where its siblings stay.
bool derivation_is_deeper(const Derivation *derivation, uint32_t levels);
// With a visible character in place of each control character, and of each byte that is not UTF-8.
const char *derivation_printable(Arena *arena, const char *text);

void derivation_write_latex(Buffer *out, const Parts *parts);
void derivation_write_svg(Buffer *out, const Parts *parts);
