// Writes a long run of allocations, such as a literal list, as a table for executable_make_objects. As code,
// each would cost the C compiler milliseconds.
#include "native/writer.h"
#include "runtime/executable.h"

// A table is slower than code, which matters little in the start function outside its loops.
enum { SHORTEST_RUN = 24, SHORTEST_RUN_AT_START = 3 };

// The places on the second stack: the roots, other values that the run reads, and then each new object.
typedef struct Places {
    Map of; // by value, from 1
    uint32_t count;
} Places;

static uint32_t place_of(const Places *places, const Instruction *value) {
    return (uint32_t)map_find(&places->of, map_key(value))->number - 1;
}

static bool give_place(Writer *writer, Places *places, const Instruction *value) {
    MapEntry *entry = map_entry(writer->scratch, &places->of, map_key(value));
    if (entry->number)
        return false;
    entry->number = ++places->count;
    return true;
}

static void save(Writer *writer, Places *places, const Instruction *value) {
    if (value->opcode != IR_CONSTANT && give_place(writer, places, value))
        buffer_printf(writer->out, "top[%u] = v%u; ", places->count - 1, value->id);
}

static void restore(Writer *writer, const Places *places, const Instruction *value) {
    buffer_printf(writer->out, " v%u = top[%u];", value->id, place_of(places, value));
}

static void write_row(Writer *writer, const Places *places, const Instruction *object) {
    ObjectHeader header = ir_header(object);
    buffer_printf(writer->out, "\n        %u, 0x%x, %u,", object->operands.count, header.info,
                  header.tagged_size);
    FOR_EACH (field, &object->operands) {
        buffer_add_byte(writer->out, ' ');
        write_constant(writer, (*field)->opcode == IR_CONSTANT ? (Value)(*field)->immediate
                                                               : PLACE_MARK(place_of(places, *field)));
        buffer_add_byte(writer->out, ',');
    }
}

bool starts_literal_objects(const Instruction *first) {
    uint32_t length = 0;
    for (const Instruction *object = first; object->opcode == IR_NEW; object = object->next)
        length++;
    bool at_start = !first->block->function->index && !first->block->loop;
    return length >= (at_start ? SHORTEST_RUN_AT_START : SHORTEST_RUN);
}

Instruction *write_literal_objects(Writer *writer, Instruction *first, const InstructionVector *roots) {
    Places places = {0};
    FOR_EACH (root, roots)
        save(writer, &places, *root);
    Instruction *end = first;
    for (; end->opcode == IR_NEW; end = end->next) {
        FOR_EACH (field, &end->operands) {
            if ((*field)->block == first->block && (*field)->id >= first->id)
                (*field)->uses--;
            else
                save(writer, &places, *field);
        }
    }
    uint32_t saved = places.count;
    buffer_add_string(writer->out, "{ static const Value table[] = {");
    for (const Instruction *object = first; object != end; object = object->next) {
        write_row(writer, &places, object);
        give_place(writer, &places, object);
    }
    buffer_printf(writer->out, "};\n    executable_make_objects(&self, top, %u, %u, table, %u); }", saved,
                  first->origin, places.count - saved);
    FOR_EACH (root, roots)
        restore(writer, &places, *root);
    for (const Instruction *object = first; object != end; object = object->next)
        if (object->uses)
            restore(writer, &places, object);
    return end;
}
