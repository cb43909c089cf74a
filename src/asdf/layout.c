#include "asdf/layout.h"

// Indentation stops growing, or a long list that nests to the right would take quadratic space.
enum { WIDTH = 100, DEEPEST_INDENT = 60 };

static void add_mark(Layout *layout, MarkKind kind, uint32_t indent) {
    VECTOR_PUSH(layout->text.arena, &layout->marks, (Mark){kind, indent, .offset = layout->text.length});
}

void layout_open(Layout *layout, uint32_t indent) {
    VECTOR_PUSH(layout->text.arena, &layout->open, layout->marks.count);
    add_mark(layout, MARK_OPEN, indent);
}

void layout_close(Layout *layout) {
    layout->marks.items[VECTOR_POP(&layout->open)].end = layout->text.length;
    add_mark(layout, MARK_CLOSE, 0);
}

void layout_space(Layout *layout) {
    add_mark(layout, MARK_SPACE, 0);
    buffer_add_byte(&layout->text, ' ');
}

void layout_gap(Layout *layout) {
    add_mark(layout, MARK_GAP, 0);
}

void layout_write(Buffer *out, Layout *layout) {
    Text text = buffer_text(&layout->text);
    IndexVector indents = {0}; // of the groups that are broken
    uint32_t unbroken = 0;
    size_t written = 0, line_start = out->length;
    VECTOR_PUSH(out->arena, &indents, 0);
    FOR_EACH (mark, &layout->marks) {
        buffer_add(out, (Text){text.bytes + written, mark->offset - written});
        written = mark->offset;
        uint32_t indent = VECTOR_LAST(&indents);
        if (mark->kind == MARK_OPEN) {
            if (unbroken || out->length - line_start + mark->end - mark->offset <= WIDTH)
                unbroken++;
            else
                VECTOR_PUSH(out->arena, &indents, indent + (indent < DEEPEST_INDENT ? mark->indent : 0));
        } else if (mark->kind == MARK_CLOSE) {
            *(unbroken ? &unbroken : &indents.count) -= 1;
        } else if (!unbroken) {
            line_start = out->length + 1;
            buffer_printf(out, "\n%*s", (int)indent, "");
            written += mark->kind == MARK_SPACE;
        }
    }
    buffer_add(out, (Text){text.bytes + written, text.length - written});
}
