// The reference machine's state as a Graphviz graph. An object is a node that lists its plain values, and
// has an edge for each object that it holds. Nodes are numbered as they are found, breadth first.
#include <inttypes.h>

#include "roger/reference_machine.h"
#include "roger/reference_registers.h"

enum { MOST_SHOWN_CHARACTERS = 40 };

typedef struct Drawing {
    const Machine *machine;
    Arena *arena;
    Map numbers; // by object
    VECTOR(Value) objects;
    Buffer data;
    Buffer control;
    Buffer edges;
    Buffer *nodes;    // the one of those two that the open node is in
    const char *node; // its name
} Drawing;

static const char *node_name(Drawing *drawing, Value object) {
    if (!map_find(&drawing->numbers, object)) {
        map_entry(drawing->arena, &drawing->numbers, object)->number = drawing->objects.count;
        VECTOR_PUSH(drawing->arena, &drawing->objects, object);
    }
    return string_format(drawing->arena, "n%" PRIu64, map_find(&drawing->numbers, object)->number);
}

// Plain values

// Graphviz takes only valid UTF-8, and gives `&` a meaning, so a label is ASCII with entities.
static void add_escaped(Buffer *out, const char *text) {
    for (; *text; text++)
        if (*text == '"' || *text == '\\')
            buffer_printf(out, "\\%c", *text);
        else if (*text == '&')
            buffer_add_string(out, "&amp;");
        else
            buffer_add_byte(out, *text);
}

// The characters are bytes, or `width` bytes each.
static const char *quote(Drawing *drawing, const void *characters, size_t count, size_t width) {
    Buffer out = {.arena = drawing->arena};
    for (size_t i = 0; i < count && i < MOST_SHOWN_CHARACTERS; i++) {
        uint32_t code =
            width == 1 ? ((const unsigned char *)characters)[i] : ((const uint32_t *)characters)[i];
        if (code < ' ' || code > '~')
            buffer_printf(&out, code > 0xFF ? "\\u{%X}" : "\\x%02X", code);
        else
            buffer_printf(&out, "%s%c", code == '"' || code == '\\' ? "\\" : "", (char)code);
    }
    return string_format(drawing->arena, "\"%s\"%s", buffer_string(&out),
                         count > MOST_SHOWN_CHARACTERS ? "..." : "");
}

// Of a symbol, a tag or a global.
static const char *name_of(Drawing *drawing, uint32_t number) {
    const RogerNames *names = &drawing->machine->program->names;
    if (number >= names->symbols.count)
        return string_format(drawing->arena, "#%u", number);
    const Symbol *name = names->symbols.items[number];
    return quote(drawing, name->string, name->length, 1);
}

static const char *code_name(const Drawing *drawing, Value code) {
    const RogerProgram *program = drawing->machine->program;
    uint32_t block = value_number(code);
    if (block < program->blocks.count)
        return program->blocks.items[block]->name->string;
    return block == program->blocks.count + ROGER_RETURN ? "exit" : "uncaught exception";
}

// NULL for a value that gets a node.
static const char *describe(Drawing *drawing, Value value) {
    Arena *arena = drawing->arena;
    double number;
    switch (value_kind(value)) {
    case KIND_INTEGER: return string_format(arena, "%" PRId64, value_integer(value));
    case KIND_NULL: return "null";
    case KIND_CODE: return code_name(drawing, value);
    case KIND_STRING: return quote(drawing, string_bytes(value), string_length(value), 1);
    case KIND_TEXT:
        return string_format(
            arena, "text %s",
            quote(drawing, string_bytes(value), string_length(value) / sizeof(uint32_t), sizeof(uint32_t)));
    case KIND_FLOAT:
        memcpy(&number, string_bytes(value), sizeof number);
        return string_format(arena, "float %.15g", number);
    case KIND_SYMBOL: return string_format(arena, "symbol %s", name_of(drawing, value_number(value)));
    case KIND_TAG: return string_format(arena, "tag %s", name_of(drawing, value_number(value)));
    case KIND_CHARACTER: return string_format(arena, "character U+%04X", value_number(value));
    case KIND_BIG: return "a big integer";
    case KIND_TABLE: return "a table";
    default: return NULL;
    }
}

// Nodes

// Each line is a string of its own, since Graphviz limits the length of one.
static void add_line(Drawing *drawing, const char *line) {
    buffer_add_string(drawing->nodes, " + \"");
    add_escaped(drawing->nodes, line);
    buffer_add_string(drawing->nodes, "\\l\"");
}

static void open_node(Drawing *drawing, Buffer *nodes, const char *style, const char *title) {
    drawing->nodes = nodes;
    buffer_printf(nodes, "    %s [%slabel=\"", drawing->node, style);
    add_escaped(nodes, title);
    buffer_add_string(nodes, "\\n\"");
}

static void close_node(Drawing *drawing) {
    buffer_add_string(drawing->nodes, "];\n");
}

static void add_part(Drawing *drawing, const char *label, Value value) {
    if (value == VALUE_ABSENT)
        return;
    const char *plain = describe(drawing, value);
    if (plain) {
        add_line(drawing, string_format(drawing->arena, "%s: %s", label, plain));
        return;
    }
    buffer_printf(&drawing->edges, "  %s -> %s [label=\"", drawing->node, node_name(drawing, value));
    add_escaped(&drawing->edges, label);
    buffer_add_string(&drawing->edges, "\"];\n");
}

static void add_labelled(Drawing *drawing, char sigil, const RogerNames *labels, const Value *values) {
    for (uint32_t i = 0; i < labels->symbols.count; i++)
        add_part(drawing, string_format(drawing->arena, "%c%s", sigil, labels->symbols.items[i]->string),
                 values[i]);
}

// A run of equal values takes one line.
static void add_slots(Drawing *drawing, const Value *slots, uint32_t count) {
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && slots[end] == slots[first])
            end++;
        add_part(drawing,
                 end - first > 1 ? string_format(drawing->arena, "%u..%u", first, end - 1)
                                 : string_format(drawing->arena, "%u", first),
                 slots[first]);
    }
}

static void add_results(Drawing *drawing, Value results) {
    for (uint32_t depth = 0; results != VALUE_EMPTY; depth++, results = fields(results)[CELL_REST])
        add_part(drawing, string_format(drawing->arena, "stack %u", depth), fields(results)[CELL_TOP]);
}

static void draw_control(Drawing *drawing, Value control) {
    bool is_running = control == drawing->machine->control;
    open_node(drawing, &drawing->control, is_running ? "style=bold, " : "",
              is_running ? "running control frame" : "control frame");
    add_part(drawing, "frame", fields(control)[CONTROL_FRAME]);
    add_labelled(drawing, '$', &drawing->machine->program->continuations,
                 &fields(control)[CONTROL_CONTINUATIONS]);
    Value table = fields(control)[CONTROL_REGISTERS];
    IndexVector numbers = registers_assigned(drawing->arena, table);
    FOR_EACH (number, &numbers)
        add_part(drawing, string_format(drawing->arena, "r%u", *number), registers_get(table, *number));
}

static void draw_object(Drawing *drawing, Value value) {
    const Object *object = value_object(value);
    Kind kind = value_kind(value);
    drawing->node = node_name(drawing, value);
    if (kind == KIND_FRAME) {
        open_node(drawing, &drawing->data, "", "data frame");
        add_slots(drawing, object->fields, object_size(object));
        add_labelled(drawing, '&', &drawing->machine->program->links, object->fields + object_size(object));
    } else if (kind == KIND_CONTROL) {
        draw_control(drawing, value);
    } else if (kind == KIND_CONTINUATION) {
        const char *code = code_name(drawing, object->fields[CONTINUATION_CODE]);
        open_node(drawing, &drawing->control, "style=rounded, ",
                  string_format(drawing->arena, "continuation at %s", code));
        add_part(drawing, "control", object->fields[CONTINUATION_CONTROL]);
        add_results(drawing, object->fields[CONTINUATION_RESULTS]);
    } else {
        Value tag = value_tag(kind, value);
        open_node(drawing, &drawing->data, "",
                  kind == KIND_RECORD
                      ? string_format(drawing->arena, "record %s", name_of(drawing, value_number(tag)))
                      : string_format(drawing->arena, "closure of %s", code_name(drawing, tag)));
        add_slots(drawing, object->fields, object_links(object));
    }
    close_node(drawing);
}

static void draw_roots(Drawing *drawing) {
    const Machine *machine = drawing->machine;
    drawing->node = "machine";
    open_node(drawing, &drawing->control, "shape=note, ",
              string_format(drawing->arena, "machine in %s",
                            code_name(drawing, VALUE_IMMEDIATE(KIND_CODE, machine->next_block))));
    add_part(drawing, "control", machine->control);
    add_results(drawing, machine->results);
    for (uint32_t i = 0; i < machine->program->names.symbols.count; i++)
        if (machine->globals[i] != VALUE_NULL)
            add_part(drawing, string_format(drawing->arena, "global %s", name_of(drawing, i)),
                     machine->globals[i]);
    close_node(drawing);
}

static void add_cluster(Buffer *out, const char *name, const char *title, Buffer *nodes) {
    buffer_printf(out, "  subgraph cluster_%s {\n    label=\"%s\";\n%s  }\n", name, title,
                  buffer_string(nodes));
}

void machine_draw(const Machine *machine, Buffer *out) {
    Arena *arena = arena_create(&machine->context->memory);
    Drawing drawing = {machine, arena, .data.arena = arena, .control.arena = arena, .edges.arena = arena};
    draw_roots(&drawing);
    for (uint32_t i = 0; i < drawing.objects.count; i++)
        draw_object(&drawing, drawing.objects.items[i]);
    buffer_add_string(out, "digraph state {\n  node [shape=box];\n");
    add_cluster(out, "control", "control graph", &drawing.control);
    add_cluster(out, "data", "data frames", &drawing.data);
    buffer_add(out, buffer_text(&drawing.edges));
    buffer_add_string(out, "}\n");
    arena_destroy(arena);
}
