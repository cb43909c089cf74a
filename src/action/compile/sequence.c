// Sequences of data. Only one whose length the compiler does not know is in a frame.
#include "action/compile/compiler.h"

Data data_of(Compiler *compiler, const Datum *datum) {
    return (Data){.items = arena_copy(compiler->arena, &datum, sizeof(const Datum *)), .count = 1};
}

Data data_in_frame(Node frame, const KindSet *kinds) {
    return (Data){.rest = frame, .rest_kinds = kinds};
}

KindSet data_kinds(Data data) {
    KindSet kinds = data.rest ? *data.rest_kinds : (KindSet){0};
    for (uint32_t i = 0; i < data.count; i++)
        kinds = kind_set_union(kinds, data.items[i]->kinds);
    return kinds;
}

Node data_frame(Compiler *compiler, Data data) {
    Residual *code = compiler->code;
    if (data.rest && !data.count && !data.offset)
        return data.rest;
    Node *slots = ARENA_ARRAY(compiler->arena, Node, data.count);
    for (uint32_t i = 0; i < data.count; i++)
        slots[i] = represent(compiler, data.items[i]);
    Node frame = residual_hold(code, residual_frame(code, slots, data.count));
    if (!data.rest)
        return frame;
    return CALL_ROUTINE(compiler->support[SUPPORT_APPEND], frame, data.rest, LEAF(INTEGER, data.offset));
}

Data data_append(Compiler *compiler, Data first, Data second) {
    Residual *code = compiler->code;
    if (!second.count && !second.rest)
        return first;
    if (first.rest) {
        KindSet kinds = kind_set_union(data_kinds(first), data_kinds(second));
        Node front = data_frame(compiler, first);
        Node back = data_frame(compiler, second);
        return data_in_frame(CALL_ROUTINE(compiler->support[SUPPORT_APPEND], front, back, LEAF(INTEGER, 0)),
                             arena_copy(compiler->arena, &kinds, sizeof kinds));
    }
    if (!first.count)
        return second;
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, first.count + second.count);
    for (uint32_t i = 0; i < first.count + second.count; i++)
        items[i] = i < first.count ? first.items[i] : second.items[i - first.count];
    second.items = items;
    second.count += first.count;
    return second;
}

// Where in the frame the datum at this index is, or would be.
static Node slot_of(Compiler *compiler, Data data, uint32_t index) {
    Residual *code = compiler->code;
    return LEAF(INTEGER, (int64_t)data.offset + index - data.count);
}

static const Datum *unchecked_at(Compiler *compiler, Data data, uint32_t index) {
    Residual *code = compiler->code;
    if (index < data.count)
        return data.items[index];
    if (!data.rest)
        return compiler->nothing;
    return datum_computed(compiler, NODE(GET, data.rest, slot_of(compiler, data, index)), *data.rest_kinds);
}

static void require_at(Compiler *compiler, Data data, uint32_t index) {
    Residual *code = compiler->code;
    if (index >= data.count && data.rest)
        undefined_unless(compiler, NODE(GREATER, NODE(SIZE, data.rest), slot_of(compiler, data, index)));
    else if (index >= data.count)
        undefined(compiler);
}

Data data_exactly(Compiler *compiler, Data data, uint32_t count) {
    Residual *code = compiler->code;
    if (!data.rest && data.count == count)
        return data;
    if (data.rest && data.count <= count)
        undefined_unless(compiler, NODE(EQUAL, NODE(SIZE, data.rest), slot_of(compiler, data, count)));
    else
        undefined(compiler);
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, count);
    for (uint32_t i = 0; i < count; i++)
        items[i] = unchecked_at(compiler, data, i);
    return (Data){.items = items, .count = count};
}

const Datum *data_single(Compiler *compiler, Data data) {
    return data_exactly(compiler, data, 1).items[0];
}

const Datum *data_at(Compiler *compiler, Data data, uint32_t index) {
    require_at(compiler, data, index);
    return unchecked_at(compiler, data, index);
}

Data data_drop(Compiler *compiler, Data data, uint32_t count) {
    if (count)
        require_at(compiler, data, count - 1);
    uint32_t known = count < data.count ? count : data.count;
    data.items = known ? data.items + known : data.items;
    data.count -= known;
    data.offset += data.rest ? count - known : 0;
    return data;
}

const Datum *data_count(Compiler *compiler, Data data) {
    Residual *code = compiler->code;
    if (!data.rest)
        return datum_integer(compiler, data.count);
    return datum_computed(compiler, NODE(SUBTRACT, NODE(SIZE, data.rest), slot_of(compiler, data, 0)),
                          kind_set_of(DATUM_INTEGER));
}

Node data_checked_index(Compiler *compiler, Node frame, const Datum *index) {
    Residual *code = compiler->code;
    Node value = represent(compiler, index);
    undefined_unless(compiler, NODE(IS_INTEGER, value));
    undefined_unless(compiler, NODE(GREATER, value, LEAF(INTEGER, -1)));
    undefined_unless(compiler, NODE(LESS, value, NODE(SIZE, frame)));
    return value;
}
