// A program numbers its registers globally, and a control frame holds few of them: so its registers are a
// hash table in the collected heap. The first field counts them; pairs of a number and a value follow.
#include "roger/reference_registers.h"

#include <stdlib.h>

enum { SPARE_REGISTERS = 4 };

static uint32_t capacity_of(Value table) {
    return table == VALUE_EMPTY ? 0 : object_size(value_object(table)) / 2;
}

static Value *pair_at(Value table, uint32_t index) {
    return &value_object(table)->fields[1 + 2 * index];
}

// The register's pair, else the free one where it belongs, else NULL.
static Value *find_pair(Value table, uint32_t number) {
    uint32_t capacity = capacity_of(table);
    uint32_t index = (uint32_t)((uint64_t)(number * 0x9E3779B9U) * capacity >> 32);
    for (uint32_t tried = 0; tried < capacity; tried++) {
        Value *pair = pair_at(table, index);
        if (pair[0] == value_from_integer(number) || pair[0] == VALUE_ABSENT)
            return pair;
        index = index + 1 == capacity ? 0 : index + 1;
    }
    return NULL;
}

Value registers_get(Value table, uint32_t number) {
    const Value *pair = find_pair(table, number);
    return pair ? pair[1] : VALUE_ABSENT;
}

static uint32_t count_of(Value table) {
    return table == VALUE_EMPTY ? 0 : (uint32_t)value_integer(value_object(table)->fields[0]);
}

bool registers_set(Runtime *runtime, Value table, uint32_t number, Value value) {
    Value *pair = find_pair(table, number);
    if (!pair)
        return false;
    if (pair[0] == VALUE_ABSENT) {
        uint32_t count = count_of(table);
        if (count + count / 4 >= capacity_of(table))
            return false;
        value_object(table)->fields[0] = value_from_integer(count + 1);
        pair[0] = value_from_integer(number);
    }
    runtime_store(runtime, &pair[1], value);
    return true;
}

static Value new_table(Runtime *runtime, uint32_t room) {
    Object *table = heap_allocate(runtime, KIND_CELL, 1 + 2 * (size_t)(room + room / 4), 0);
    table->fields[0] = value_from_integer(0);
    for (uint32_t i = 1; i < object_size(table); i++)
        table->fields[i] = VALUE_ABSENT;
    return value_from_object(table);
}

Value registers_copy(Runtime *runtime, const Value *table) {
    Value copy = new_table(runtime, 2 * count_of(*table) + SPARE_REGISTERS);
    for (uint32_t i = 0; i < capacity_of(*table); i++) {
        const Value *pair = pair_at(*table, i);
        if (pair[0] != VALUE_ABSENT)
            registers_set(runtime, copy, (uint32_t)value_integer(pair[0]), pair[1]);
    }
    return copy;
}

Value registers_copy_only(Runtime *runtime, const Value *table, const IndexVector *numbers) {
    uint32_t most = numbers->count < count_of(*table) ? numbers->count : count_of(*table);
    if (!most)
        return VALUE_EMPTY;
    Value copy = new_table(runtime, most);
    FOR_EACH (number, numbers) {
        Value value = registers_get(*table, *number);
        if (value != VALUE_ABSENT)
            registers_set(runtime, copy, *number, value);
    }
    return copy;
}

static int compare_numbers(const void *a, const void *b) {
    return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

IndexVector registers_assigned(Arena *arena, Value table) {
    IndexVector numbers = {0};
    for (uint32_t i = 0; i < capacity_of(table); i++)
        if (pair_at(table, i)[0] != VALUE_ABSENT)
            VECTOR_PUSH(arena, &numbers, (uint32_t)value_integer(pair_at(table, i)[0]));
    if (numbers.count)
        qsort(numbers.items, numbers.count, sizeof *numbers.items, compare_numbers);
    return numbers;
}
