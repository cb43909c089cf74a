// A table keeps its entries side by side in the order that they came, so no address shows in what a program
// prints. An index of chains finds them, and remembers the hash that each entry is filed under.
//
// Most objects hash by address, which a collection changes. An entry under a stale hash harms nothing until
// its key is sought and missed; only then are entries filed anew, and only those whose keys can have moved.
#include "runtime/tables.h"

#include <math.h>
#include <string.h>

enum { FIRST_CAPACITY = 4, NO_ENTRY = INT32_MAX };
enum { KINDS_BY_CONTENTS = KINDS(KIND_STRING) | KINDS(KIND_FLOAT) | KINDS(KIND_BIG) };

// The fields of a table. All but the first two are integers.
typedef struct Table {
    Value entries; // a frame of keys and values by turns, with room for one more pair at least
    Value index;   // a string of Links, as many as the entries have room for
    Value count;
    // As things stood when the hashes were last known to be right.
    Value collections;
    Value address;     // of the table itself
    Value first_young; // no entry before it has a key that hashes by an address in the nursery
} Table;

// Link i serves both the chain i and the entry i.
typedef struct Link {
    uint32_t first_of_chain;
    uint32_t next;
    uint32_t hash;
} Link;

static Table *table_of(Value table) {
    return (Table *)value_object(table)->fields;
}

static Value *entry_at(const Table *table, size_t entry) {
    return &value_frame(table->entries)->fields[2 * entry];
}

static Link *links_of(const Table *table) {
    return (Link *)string_bytes(table->index);
}

static uint32_t count_of(const Table *table) {
    return (uint32_t)value_integer(table->count);
}

static uint32_t capacity_of(const Table *table) {
    return object_size(value_frame(table->entries)) / 2;
}

// Keys.

static bool is_nan(Value value) {
    return value_is(value, KINDS(KIND_FLOAT)) && isnan(float_value(value));
}

bool same_contents(Value a, Value b) {
    if (value_kind(a) != value_kind(b) || string_length(a) != string_length(b) ||
        object_extra(value_object(a)) != object_extra(value_object(b)))
        return false;
    return !memcmp(string_bytes(a), string_bytes(b), string_length(a)) || (is_nan(a) && is_nan(b));
}

static bool hashes_by_address(Value key) {
    return value_is_pointer(key) && !value_is(key, KINDS_BY_CONTENTS);
}

static inline uint32_t hash_of(Value key) {
    if (!value_is(key, KINDS_BY_CONTENTS))
        return (uint32_t)hash_of_word(key);
    return is_nan(key) ? 0 : (uint32_t)bytes_hash(key);
}

// The index.

static uint32_t *chain_of(const Table *table, uint32_t hash) {
    return &links_of(table)[hash & (capacity_of(table) - 1)].first_of_chain;
}

static void file_entry(const Table *table, uint32_t entry, uint32_t hash) {
    Link *link = &links_of(table)[entry];
    link->hash = hash;
    link->next = *chain_of(table, hash);
    *chain_of(table, hash) = entry;
}

static void unfile_entry(const Table *table, uint32_t entry) {
    Link *links = links_of(table);
    uint32_t *mention = chain_of(table, links[entry].hash);
    while (*mention != entry)
        mention = &links[*mention].next;
    *mention = links[entry].next;
}

static inline uint32_t search(const Table *table, Value key, uint32_t hash) {
    const Link *links = links_of(table);
    uint32_t entry = *chain_of(table, hash);
    for (; entry != NO_ENTRY; entry = links[entry].next) {
        if (links[entry].hash != hash)
            continue;
        Value other = *entry_at(table, entry);
        if (other == key || (value_is(key, KINDS_BY_CONTENTS) && same_contents(key, other)))
            break;
    }
    return entry;
}

// A collection of old space moves the table too; but a second one might move it back.
static void file_moved_keys(const Heap *heap, Table *table) {
    bool only_young_moved =
        table->address == (Value)table && (size_t)value_integer(table->collections) + 1 == heap->collections;
    uint32_t entry = only_young_moved ? (uint32_t)value_integer(table->first_young) : 0;
    for (; entry < count_of(table); entry++) {
        Value key = *entry_at(table, entry);
        if (links_of(table)[entry].hash != (uint32_t)hash_of_word(key) && hashes_by_address(key)) {
            unfile_entry(table, entry);
            file_entry(table, entry, hash_of(key));
        }
    }
    table->collections = value_from_integer((int64_t)heap->collections);
    table->address = (Value)table;
    table->first_young = value_from_integer(NO_ENTRY);
}

static inline uint32_t find(const Heap *heap, Table *table, Value key, uint32_t hash) {
    uint32_t entry = search(table, key, hash);
    if (entry != NO_ENTRY || (size_t)value_integer(table->collections) == heap->collections ||
        !hashes_by_address(key))
        return entry;
    file_moved_keys(heap, table);
    return search(table, key, hash);
}

// Gives the table new entries and a new index. Returns the table, which may have moved.
static Value resize(Runtime *runtime, Value object, size_t capacity) {
    runtime->held[1] = object;
    Value entries = heap_new_frame(runtime, value_from_integer((int64_t)(2 * capacity)), VALUE_NULL, 0);
    object = runtime->held[1];
    Value index = bytes_new(runtime, KIND_STRING, capacity * sizeof(Link), &object, &entries);
    Table *table = table_of(object);
    const Table old = *table;
    runtime_store(runtime, &table->entries, entries);
    runtime_store(runtime, &table->index, index);
    for (size_t i = 0; i < capacity; i++)
        links_of(table)[i].first_of_chain = NO_ENTRY;
    for (uint32_t entry = 0; entry < count_of(table); entry++) {
        runtime_store(runtime, entry_at(table, entry), entry_at(&old, entry)[0]);
        runtime_store(runtime, entry_at(table, entry) + 1, entry_at(&old, entry)[1]);
        file_entry(table, entry, links_of(&old)[entry].hash);
    }
    return object;
}

// The primitives.

PRIMITIVE_FUNCTION(table_new) {
    Value table = value_from_object(heap_allocate(runtime, KIND_TABLE, sizeof(Table) / sizeof(Value), 0));
    *table_of(table) = (Table){0};
    return resize(runtime, table, FIRST_CAPACITY);
}

PRIMITIVE_FUNCTION(table_get) {
    Table *table = table_of(first);
    uint32_t entry = find(&runtime->heap, table, second, hash_of(second));
    return entry == NO_ENTRY ? third : entry_at(table, entry)[1];
}

// It grows after the store, when the key and the value need no roots.
PRIMITIVE_FUNCTION(table_set) {
    Table *table = table_of(first);
    uint32_t hash = hash_of(second);
    uint32_t entry = find(&runtime->heap, table, second, hash);
    if (entry == NO_ENTRY) {
        entry = count_of(table);
        table->count += value_from_integer(1);
        runtime_store(runtime, entry_at(table, entry), second);
        file_entry(table, entry, hash);
        if (entry < value_integer(table->first_young) && heap_is_young(&runtime->heap, second) &&
            hashes_by_address(second))
            table->first_young = value_from_integer(entry);
    }
    runtime_store(runtime, entry_at(table, entry) + 1, third);
    if (count_of(table) == capacity_of(table))
        resize(runtime, first, 2 * (size_t)capacity_of(table));
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(table_remove) {
    Table *table = table_of(first);
    uint32_t entry = find(&runtime->heap, table, second, hash_of(second));
    if (entry == NO_ENTRY)
        return VALUE_NULL;
    table->count -= value_from_integer(1);
    uint32_t last = count_of(table);
    unfile_entry(table, entry);
    if (entry != last) {
        unfile_entry(table, last);
        file_entry(table, entry, links_of(table)[last].hash);
        for (size_t i = 0; i < 2; i++)
            runtime_store(runtime, entry_at(table, entry) + i, entry_at(table, last)[i]);
        if (entry < value_integer(table->first_young) && last >= value_integer(table->first_young))
            table->first_young = value_from_integer(entry);
    }
    entry_at(table, last)[0] = entry_at(table, last)[1] = VALUE_NULL;
    return VALUE_NULL;
}

PRIMITIVE_FUNCTION(table_count) {
    return table_of(first)->count;
}

PRIMITIVE_FUNCTION(table_key) {
    const Table *table = table_of(first);
    return entry_at(table, checked_index(runtime, second, count_of(table)))[0];
}

PRIMITIVE_FUNCTION(table_value) {
    const Table *table = table_of(first);
    return entry_at(table, checked_index(runtime, second, count_of(table)))[1];
}
