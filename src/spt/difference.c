// The lines that two texts share at either end are set aside, and a longest common subsequence aligns the
// rest. Terms are laid out over lines first.
#include "spt/difference.h"

#include "term/aterm.h"

enum { CONTEXT_LINES = 2, MOST_LINES_SHOWN = 60, MOST_LINES_ALIGNED = 500, LONGEST_LINE = 240 };
enum { WIDEST_TERM = 60, DEEPEST_INDENT = 40 };

// Each with its line feed, if it has one.
typedef VECTOR(Text) Lines;

typedef struct Change {
    char sign;
    Text line;
} Change;

typedef VECTOR(Change) Changes;

static Lines split_lines(Arena *arena, Text text) {
    Lines lines = {0};
    while (text.length) {
        const char *feed = memchr(text.bytes, '\n', text.length);
        size_t length = feed ? (size_t)(feed - text.bytes) + 1 : text.length;
        VECTOR_PUSH(arena, &lines, (Text){text.bytes, length});
        text = (Text){text.bytes + length, text.length - length};
    }
    return lines;
}

static uint32_t at_most(uint32_t count, uint32_t most) {
    return count < most ? count : most;
}

// Aligns the first lines of each; those beyond would not be shown anyway.
static void align(Arena *arena, Changes *changes, const Text *a, uint32_t a_count, const Text *b,
                  uint32_t b_count) {
    uint32_t height = at_most(a_count, MOST_LINES_ALIGNED);
    uint32_t width = at_most(b_count, MOST_LINES_ALIGNED);
    uint16_t(*shared)[MOST_LINES_ALIGNED + 1] = arena_allocate_array(arena, height + 1, sizeof *shared);
    for (uint32_t i = height; i--;)
        for (uint32_t j = width; j--;)
            shared[i][j] = text_equal(a[i], b[j])                ? shared[i + 1][j + 1] + 1
                           : shared[i + 1][j] > shared[i][j + 1] ? shared[i + 1][j]
                                                                 : shared[i][j + 1];
    for (uint32_t i = 0, j = 0; i < a_count || j < b_count;) {
        bool has_both = i < a_count && j < b_count;
        if (has_both && text_equal(a[i], b[j])) {
            VECTOR_PUSH(arena, changes, (Change){' ', a[i++]});
            j++;
        } else if (i < height && j < width ? shared[i + 1][j] >= shared[i][j + 1] : i < a_count) {
            VECTOR_PUSH(arena, changes, (Change){'-', a[i++]});
        } else {
            VECTOR_PUSH(arena, changes, (Change){'+', b[j++]});
        }
    }
}

static Changes find_changes(Arena *arena, Lines a, Lines b) {
    Changes changes = {0};
    uint32_t shortest = at_most(a.count, b.count);
    uint32_t front = 0;
    for (; front < shortest && text_equal(a.items[front], b.items[front]); front++)
        VECTOR_PUSH(arena, &changes, (Change){' ', a.items[front]});
    uint32_t back = 0;
    while (front + back < shortest && text_equal(a.items[a.count - 1 - back], b.items[b.count - 1 - back]))
        back++;
    align(arena, &changes, front ? a.items + front : a.items, a.count - front - back,
          front ? b.items + front : b.items, b.count - front - back);
    for (; back; back--)
        VECTOR_PUSH(arena, &changes, (Change){' ', a.items[a.count - back]});
    return changes;
}

static bool is_near_change(const Changes *changes, uint32_t index) {
    for (uint32_t i = index - at_most(index, CONTEXT_LINES); i < changes->count && i <= index + CONTEXT_LINES;
         i++)
        if (changes->items[i].sign != ' ')
            return true;
    return false;
}

static bool ends_in_feed(Text text) {
    return text.length && text.bytes[text.length - 1] == '\n';
}

static void add_change(Buffer *out, Change change, bool marks_last_feed) {
    size_t length = change.line.length - ends_in_feed(change.line);
    size_t shown = length < LONGEST_LINE ? length : LONGEST_LINE;
    buffer_printf(out, "  %c ", change.sign);
    for (size_t i = 0; i < shown; i++) {
        unsigned char byte = (unsigned char)change.line.bytes[i];
        bool ends_blank = i + 1 == length && (byte == ' ' || byte == '\t') && change.sign != ' ';
        if ((byte < ' ' && byte != '\t') || byte == 0x7F || ends_blank)
            buffer_printf(out, "\\x%02x", byte);
        else
            buffer_add_byte(out, (char)byte);
    }
    buffer_add_string(out, shown < length ? " ...\n" : "\n");
    if (marks_last_feed && !ends_in_feed(change.line))
        buffer_add_string(out, "    (with no line feed)\n");
}

void difference_of_texts(Buffer *out, Text expected, Text found) {
    Changes changes =
        find_changes(out->arena, split_lines(out->arena, expected), split_lines(out->arena, found));
    buffer_add_string(out, "  --- expected\n  +++ found\n");
    uint32_t shown = 0;
    bool is_in_gap = false;
    for (uint32_t i = 0; i < changes.count && shown <= MOST_LINES_SHOWN; i++) {
        bool is_shown = is_near_change(&changes, i) && shown++ < MOST_LINES_SHOWN;
        if (is_shown)
            add_change(out, changes.items[i], ends_in_feed(expected) != ends_in_feed(found));
        else if (!is_in_gap)
            buffer_add_string(out, "    ...\n");
        is_in_gap = !is_shown;
    }
}

static void print_wildcard(Context *context, Buffer *out, const Opaque *object) {
    (void)context;
    (void)object;
    buffer_add_byte(out, '_');
}

// A wildcard becomes the term in its place, or else prints as `_`. `found` may be NULL.
static Term *fill_wildcards(Context *context, Term *expected, Term *found) {
    static const OpaqueClass WILDCARD_CLASS = {print_wildcard};
    context_guard_depth(context, expected->span);
    if (expected->kind == TERM_VARIABLE)
        return found ? found
                     : term_opaque(context->arena,
                                   arena_copy(context->arena, &(Opaque){&WILDCARD_CLASS}, sizeof(Opaque)));
    found = found ? term_resolve(found) : NULL;
    bool is_alike = found && term_same_head(expected, found);
    Term *filled = term_at(context->arena, expected, expected);
    for (uint32_t i = 0; i < expected->count; i++)
        filled->children[i] =
            fill_wildcards(context, expected->children[i], is_alike ? found->children[i] : NULL);
    return filled;
}

// A term that is too wide for a line has each child on a line of its own.
static void lay_out(Context *context, Buffer *out, Term *term, int indent, const char *after) {
    context_guard_depth(context, term->span);
    term = term_resolve(term);
    int margin = indent < DEEPEST_INDENT ? indent : DEEPEST_INDENT;
    buffer_printf(out, "%*s", margin, "");
    if (!term->count || strlen(aterm_abbreviate(context, term, WIDEST_TERM)) < WIDEST_TERM) {
        aterm_print(context, out, term);
    } else if (term->kind == TERM_CONS) {
        buffer_add_string(out, "[\n");
        FOR_EACH_ELEMENT (cell, term)
            lay_out(context, out, cell->children[0], indent + 2,
                    term_resolve(cell->children[1])->kind == TERM_CONS ? "," : "");
        buffer_printf(out, "%*s]", margin, "");
    } else {
        buffer_printf(out, "%s(\n", term->kind == TERM_APPLICATION ? term->symbol->string : "");
        for (uint32_t i = 0; i < term->count; i++)
            lay_out(context, out, term->children[i], indent + 2, i + 1 < term->count ? "," : "");
        buffer_printf(out, "%*s)", margin, "");
    }
    buffer_printf(out, "%s\n", after);
}

void difference_of_terms(Context *context, Buffer *out, Term *expected, Term *found) {
    Buffer expected_text = {.arena = context->arena};
    Buffer found_text = {.arena = context->arena};
    lay_out(context, &expected_text, fill_wildcards(context, expected, found), 0, "");
    lay_out(context, &found_text, found, 0, "");
    difference_of_texts(out, buffer_text(&expected_text), buffer_text(&found_text));
}
