#include "runtime/symbols.h"

#include <stdlib.h>

#include "runtime/byte_strings.h"
#include "runtime/constants.h"

enum { FEWEST_SLOTS = 256, MOST_SYMBOLS = 1 << 30 };
// Its place among the names and the slots, and malloc's header.
enum { BYTES_BESIDE_A_NAME = 32 };

void symbols_close(Symbols *symbols) {
    for (uint32_t i = 0; i < symbols->count; i++)
        free(value_object(symbols->names[i]));
    free(symbols->names);
    free(symbols->slots);
}

static Value name_of(const Runtime *runtime, uint32_t number) {
    const Engine *engine = &runtime->engine;
    return number < engine->name_count ? engine->names[number]
                                       : runtime->symbols.names[number - engine->name_count];
}

// Where the name is, or belongs.
static uint32_t *slot_for(Runtime *runtime, Value name) {
    const Symbols *symbols = &runtime->symbols;
    for (size_t i = bytes_hash(name);; i++) {
        uint32_t *slot = &symbols->slots[i & (symbols->slot_count - 1)];
        if (!*slot || primitive_string_equal(runtime, name_of(runtime, *slot - 1), name, 0))
            return slot;
    }
}

static void *or_fault(Runtime *runtime, void *memory) {
    if (!memory)
        fault_limit(runtime, FAULT_NO_MEMORY);
    return memory;
}

static void grow(Runtime *runtime, uint32_t total) {
    Symbols *symbols = &runtime->symbols;
    size_t slot_count = FEWEST_SLOTS;
    while (slot_count / 2 <= total)
        slot_count *= 2;
    symbols->names = or_fault(runtime, realloc(symbols->names, slot_count / 2 * sizeof(Value)));
    uint32_t *slots = or_fault(runtime, calloc(slot_count, sizeof *slots));
    free(symbols->slots);
    symbols->slots = slots;
    symbols->slot_count = slot_count;
    for (uint32_t number = 0; number < total; number++)
        *slot_for(runtime, name_of(runtime, number)) = number + 1;
}

PRIMITIVE_FUNCTION(string_to_symbol) {
    Symbols *symbols = &runtime->symbols;
    uint32_t total = runtime->engine.name_count + symbols->count;
    if (total >= symbols->slot_count / 2)
        grow(runtime, total);
    uint32_t *slot = slot_for(runtime, first);
    if (!*slot) {
        size_t size = constant_size(string_length(first));
        symbols->bytes += size + BYTES_BESIDE_A_NAME;
        if (symbols->bytes > runtime->options.max_heap || total == MOST_SYMBOLS)
            fault_limit(runtime, "the heap has no room for more symbols");
        void *storage = or_fault(runtime, calloc(1, size));
        symbols->names[symbols->count++] =
            constant_from_bytes(storage, KIND_STRING, string_bytes(first), string_length(first));
        *slot = total + 1;
    }
    return VALUE_IMMEDIATE(KIND_SYMBOL, *slot - 1);
}

PRIMITIVE_FUNCTION(symbol_to_string) {
    return name_of(runtime, value_number(first));
}
