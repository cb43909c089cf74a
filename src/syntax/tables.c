// Runs the generator's passes, and moves their result through the cache, or into C. An entry is the header,
// then each array after its length; a loaded table points into the entry.
#include "base/cache.h"
#include "syntax/generator.h"

// clang-format off
#define TABLE_ARRAYS(X) \
    X(range_starts) X(range_blocks) X(class_members) X(lexemes) X(rule_starts) X(steps) \
    X(names) X(terminals) X(rules) X(instance_rules) X(states) X(cells)
// clang-format on

static const char CACHE_KIND[] = "tables";

static size_t padding(size_t size) {
    return -size % sizeof(uint32_t);
}

static void pack_array(Buffer *out, const void *items, uint32_t count, size_t item_size) {
    buffer_add(out, (Text){(const char *)&count, sizeof count});
    buffer_add(out, (Text){items, count * item_size});
    buffer_add(out, (Text){"\0\0\0", padding(count * item_size)});
}

static Text pack(Arena *arena, const Tables *tables) {
    Buffer out = {.arena = arena};
    buffer_add(&out, (Text){(const char *)&tables->header, sizeof tables->header});
#define PACK(array) pack_array(&out, tables->array.items, tables->array.count, sizeof *tables->array.items);
    TABLE_ARRAYS(PACK)
    return buffer_text(&out);
}

static void *unpack_array(const char **next, uint32_t *count, size_t item_size) {
    memcpy(count, *next, sizeof *count);
    const char *items = *next + sizeof *count;
    *next = items + *count * item_size + padding(*count * item_size);
    return (void *)items;
}

static const Tables *unpack(Arena *arena, const char *next) {
    Tables *tables = ARENA_NEW(arena, Tables);
    memcpy(&tables->header, next, sizeof tables->header);
    next += sizeof tables->header;
#define UNPACK(array) \
    tables->array.items = unpack_array(&next, &tables->array.count, sizeof *tables->array.items);
    TABLE_ARRAYS(UNPACK)
    return tables;
}

bool generator_normalise(Generator *generator) {
    lexicon_start(generator);
    phrases_normalise(generator);
    lexicon_finish(generator);
    phrases_finish(generator);
    return priorities_apply(generator);
}

const Tables *tables_load(Arena *arena, uint64_t key) {
    Text entry;
    return cache_load(arena, CACHE_KIND, key, &entry) ? unpack(arena, entry.bytes) : NULL;
}

const Tables *tables_generate(const Grammar *grammar, TablePurpose purpose, const uint64_t *key) {
    Generator generator = {
        .grammar = grammar, .purpose = purpose, .arena = arena_create(&grammar->context->memory)};
    const Tables *tables = NULL;
    uint32_t diagnostics_before = grammar->context->diagnostics.count;
    if (generator_normalise(&generator) && automaton_build(&generator)) {
        Text entry = pack(generator.arena, &generator.tables);
        if (key && grammar->context->diagnostics.count == diagnostics_before)
            cache_store(generator.arena, CACHE_KIND, *key, entry);
        tables = unpack(grammar->arena, arena_copy(grammar->arena, entry.bytes, entry.length));
    } else {
        report_error(grammar->context, STATUS_DEFINITION, grammar->name,
                     "the parse tables of this grammar would be too large");
    }
    arena_destroy(generator.arena);
    return tables;
}

// An item is a byte, a word, or a structure of words.
static void write_item(Buffer *out, const char *item, size_t size) {
    if (size == 1)
        buffer_printf(out, *item & 0x80 ? "'\\%o'" : "%u", (unsigned char)*item);
    for (size_t offset = 0; size > 1 && offset < size; offset += sizeof(uint32_t)) {
        uint32_t word;
        memcpy(&word, item + offset, sizeof word);
        buffer_printf(out, "%s%u", offset ? ", " : size > sizeof word ? "{" : "", word);
    }
    buffer_add_string(out, size > sizeof(uint32_t) ? "}" : "");
}

static void write_array(Buffer *out, const char *field, const void *items, uint32_t count, size_t item_size) {
    enum { LONGEST_LINE = 100 };
    if (!count)
        return;
    buffer_printf(out, "    .%s.count = %u,\n    .%s.items = (__typeof__(*((Tables *)0)->%s.items)[]){",
                  field, count, field, field);
    for (size_t i = 0, line_end = 0; i < count; i++) {
        if (out->length >= line_end) {
            line_end = out->length + LONGEST_LINE;
            buffer_add_string(out, "\n        ");
        }
        write_item(out, (const char *)items + i * item_size, item_size);
        buffer_add_byte(out, ',');
    }
    buffer_add_string(out, "},\n");
}

void tables_write_c(Buffer *out, const Tables *tables, const char *name) {
    buffer_printf(out, "\nconst Tables %s = {\n    .header = ", name);
    write_item(out, (const char *)&tables->header, sizeof tables->header);
    buffer_add_string(out, ",\n");
#define WRITE(array) \
    write_array(out, #array, tables->array.items, tables->array.count, sizeof *tables->array.items);
    TABLE_ARRAYS(WRITE)
    buffer_add_string(out, "};\n");
}
