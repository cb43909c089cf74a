#include "twin.h"

enum { ROUNDS = 1500000 };

typedef struct Entry {
    long key, count;
    struct Entry *next;
} Entry;

typedef struct {
    Entry **buckets;
    long capacity, size;
} Table;

static Entry **empty_buckets(long capacity) {
    return memset(allocate(capacity * sizeof(Entry *)), 0, capacity * sizeof(Entry *));
}

static Entry **bucket(const Table *table, long key) {
    return &table->buckets[key * 40503 % table->capacity];
}

static void link_entry(Table *table, Entry *entry) {
    Entry **first = bucket(table, entry->key);
    entry->next = *first;
    *first = entry;
}

static void grow(Table *table) {
    Table old = *table;
    table->capacity = 2 * old.capacity + 1;
    table->buckets = empty_buckets(table->capacity);
    for (long i = 0; i < old.capacity; i++)
        for (Entry *entry = old.buckets[i], *next; entry; entry = next) {
            next = entry->next;
            link_entry(table, entry);
        }
    free(old.buckets);
}

static Entry **find(const Table *table, long key) {
    Entry **place = bucket(table, key);
    while (*place && (*place)->key != key)
        place = &(*place)->next;
    return place;
}

static void add_key(Table *table, long key) {
    Entry *entry = *find(table, key);
    if (entry) {
        entry->count++;
        return;
    }
    if (table->size == table->capacity)
        grow(table);
    entry = allocate(sizeof *entry);
    *entry = (Entry){.key = key, .count = 1};
    link_entry(table, entry);
    table->size++;
}

static long remove_key(Table *table, long key) {
    Entry **place = find(table, key), *entry = *place;
    if (!entry)
        return 0;
    long count = entry->count;
    *place = entry->next;
    table->size--;
    free(entry);
    return count;
}

int main(void) {
    static Table table;
    table = (Table){.buckets = empty_buckets(7), .capacity = 7};
    long removed = 0;
    for (long round = 0; round < ROUNDS; round++) {
        add_key(&table, random_below(100000));
        removed += remove_key(&table, random_below(100000));
    }
    printf("%ld %ld\n", table.size, removed);
}
