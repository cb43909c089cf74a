// Lays nested text out over lines. A group stays on one line if it fits, and otherwise breaks at all its own
// gaps.
#pragma once

#include "base/text.h"
#include "base/vector.h"

typedef enum MarkKind { MARK_OPEN, MARK_CLOSE, MARK_SPACE, MARK_GAP } MarkKind;

typedef struct Mark {
    MarkKind kind;
    uint32_t indent; // that a group adds
    size_t offset;   // in the text
    size_t end;      // of a group
} Mark;

// Add to `text` as if it were all one line.
typedef struct Layout {
    Buffer text;
    VECTOR(Mark) marks;
    IndexVector open;
} Layout;

void layout_open(Layout *layout, uint32_t indent);
void layout_close(Layout *layout);
// Where a line may break: in place of a space, or of nothing.
void layout_space(Layout *layout);
void layout_gap(Layout *layout);
void layout_write(Buffer *out, Layout *layout);
