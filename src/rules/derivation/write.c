// Writes a derivation as an indented tree, or hands it to a writer of figures.
#include "rules/derivation/figure.h"

// Indentation is bounded, or a long loop would take quadratic space.
enum { DEEPEST_START = 12, DEEPEST_BRANCH = 8 };

typedef struct TreeWriter {
    Arena *arena;
    Buffer *out;
    Buffer margin;
    VECTOR(const Derivation *) parts;
} TreeWriter;

static void write_tree(TreeWriter *writer, const Derivation *derivation, uint32_t depth) {
    Buffer *out = writer->out;
    if (derivation->rule)
        buffer_printf(out, "[%s] ", derivation_printable(writer->arena, derivation->rule));
    buffer_add_string(out, derivation_printable(writer->arena, derivation->conclusion));
    if (derivation->is_stuck)
        buffer_add_string(out, "  ✗ stuck");
    if (derivation->is_cut)
        buffer_add_string(out, "  ⋯ proof not shown");
    if (depth == DEEPEST_START && derivation_is_deeper(derivation, DEEPEST_BRANCH)) {
        VECTOR_PUSH(writer->arena, &writer->parts, derivation);
        buffer_printf(out, "  ⋯ see D%u\n", writer->parts.count);
        return;
    }
    buffer_add_byte(out, '\n');

    size_t margin = writer->margin.length;
    FOR_EACH (premise, &derivation->premises) {
        bool is_last = premise == &VECTOR_LAST(&derivation->premises);
        buffer_add(out, buffer_text(&writer->margin));
        buffer_add_string(out, is_last ? "└─ " : "├─ ");
        buffer_add_string(&writer->margin, is_last ? "   " : "│  ");
        write_tree(writer, *premise, depth + 1);
        writer->margin.length = margin;
    }
}

static void write_text(Arena *arena, Buffer *out, const Derivation *derivation) {
    TreeWriter writer = {.arena = arena, .out = out, .margin = {.arena = arena}};
    VECTOR_PUSH(arena, &writer.parts, derivation);
    for (uint32_t i = 0; i < writer.parts.count; i++) {
        if (i)
            buffer_printf(out, "\nD%u:\n", i + 1);
        write_tree(&writer, writer.parts.items[i], 0);
    }
}

void derivation_write(Context *context, Buffer *out, const Derivation *derivation, DerivationFormat format) {
    Arena *arena = arena_create(&context->memory);
    if (format == DERIVATION_TEXT) {
        write_text(arena, out, derivation);
    } else {
        Parts parts = derivation_lay_out(arena, derivation);
        (format == DERIVATION_LATEX ? derivation_write_latex : derivation_write_svg)(out, &parts);
    }
    arena_destroy(arena);
}
