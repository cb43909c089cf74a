// Bindings at compile time: layers, of which the upper hide the lower. Only bindings that a program keeps in
// data, or whose tokens depend on the run, are left as a layer to be searched at run time.
#include "action/compile/compiler.h"

// A persistent digital search tree on the bits of the tokens' ids.
typedef struct Entry {
    const Symbol *token;
    const Datum *datum;
    const struct Entry *children[2];
    uint32_t size;
} Entry;

typedef struct Recursion {
    struct Recursion *outer;
    const Bindings *given; // once the action has ended
    // Whether code that sees it may run before that. Such code finds the bindings in `cell`, which starts
    // empty.
    bool is_exposed;
    Node cell;
} Recursion;

// Each layer has one of `entries`, `recursion` and `frame`.
struct Bindings {
    const Entry *entries;
    Recursion *recursion;
    Node frame;
    const Bindings *below;
};

// The tree.

static const Datum *find(const Entry *entry, const Symbol *token) {
    for (uint32_t bits = token->id; entry && entry->token != token; bits >>= 1)
        entry = entry->children[bits & 1];
    return entry ? entry->datum : NULL;
}

static uint32_t size_of(const Entry *entry) {
    return entry ? entry->size : 0;
}

static const Entry *put(Arena *arena, const Entry *entry, const Symbol *token, const Datum *datum,
                        uint32_t bits) {
    Entry *copy = ARENA_NEW(arena, Entry);
    *copy = entry ? *entry : (Entry){.token = token};
    if (copy->token == token)
        copy->datum = datum;
    else
        copy->children[bits & 1] = put(arena, copy->children[bits & 1], token, datum, bits >> 1);
    copy->size = 1 + size_of(copy->children[0]) + size_of(copy->children[1]);
    return copy;
}

static const Entry *put_all(Arena *arena, const Entry *into, const Entry *from, bool hides) {
    if (!from)
        return into;
    if (hides || !find(into, from->token))
        into = put(arena, into, from->token, from->datum, from->token->id);
    return put_all(arena, put_all(arena, into, from->children[0], hides), from->children[1], hides);
}

typedef VECTOR(const Entry *) EntryVector;

static EntryVector list_entries(Arena *arena, const Entry *root) {
    EntryVector entries = {0};
    if (root)
        VECTOR_PUSH(arena, &entries, root);
    for (uint32_t i = 0; i < entries.count; i++)
        for (uint32_t side = 0; side < 2; side++)
            if (entries.items[i]->children[side])
                VECTOR_PUSH(arena, &entries, entries.items[i]->children[side]);
    return entries;
}

// Layers.

static const Bindings *new_layer(Compiler *compiler, Bindings layer) {
    return arena_copy(compiler->arena, &layer, sizeof layer);
}

static bool is_plain(const Bindings *bindings) {
    return !bindings || (bindings->entries && !bindings->below);
}

const Bindings *bindings_of(Compiler *compiler, const Datum *datum) {
    Residual *code = compiler->code;
    datum = datum_require_kind(compiler, datum, DATUM_BINDINGS);
    if (datum->shape == SHAPE_BINDINGS)
        return datum->bindings;
    Node frame =
        residual_hold(code, residual_field(code, datum->node, represent_tag(compiler, DATUM_BINDINGS), 0));
    return new_layer(compiler, (Bindings){.frame = frame});
}

static bool holds_bindings(Compiler *compiler, const Datum *datum) {
    context_guard_depth(compiler->context, compiler->code->span);
    for (uint32_t i = 0; compiler->unfinished && datum->shape == SHAPE_BUILT && i < datum->fields.count; i++)
        if (holds_bindings(compiler, datum->fields.items[i]))
            return true;
    return datum->shape == SHAPE_BINDINGS;
}

const Bindings *bindings_single(Compiler *compiler, const Datum *token, const Datum *datum) {
    Residual *code = compiler->code;
    token = datum_require_kind(compiler, token, DATUM_TOKEN);
    // Bindings that a recursion binds may hold that recursion, and then only its cell can stand for it.
    if (holds_bindings(compiler, datum))
        bindings_expose_recursions(compiler);
    if (token->shape == SHAPE_LITERAL)
        return new_layer(compiler,
                         (Bindings){.entries = put(compiler->arena, NULL, token->symbol, datum, 0)});
    Node bound = represent_stored(compiler, datum);
    return new_layer(compiler,
                     (Bindings){.frame = residual_hold(code, NODE(NEW_RECORD, token->node, bound))});
}

// A frame that is laid over itself would double in size at each round of a loop.
static const Bindings *without_frame(Compiler *compiler, const Bindings *bindings, Node frame) {
    if (!bindings || !frame)
        return bindings;
    context_guard_depth(compiler->context, compiler->code->span);
    Bindings layer = *bindings;
    layer.below = without_frame(compiler, bindings->below, frame);
    if (layer.frame == frame)
        return layer.below;
    return layer.below == bindings->below ? bindings : new_layer(compiler, layer);
}

const Bindings *bindings_over(Compiler *compiler, const Bindings *top, const Bindings *bottom) {
    if (!top || !bottom)
        return top ? top : bottom;
    context_guard_depth(compiler->context, compiler->code->span);
    Bindings layer = *top;
    layer.below = bindings_over(compiler, top->below, without_frame(compiler, bottom, top->frame));
    const Entry *lower = layer.below ? layer.below->entries : NULL;
    if (layer.entries && lower) {
        layer.entries = layer.entries->size <= lower->size
                            ? put_all(compiler->arena, lower, layer.entries, true)
                            : put_all(compiler->arena, layer.entries, lower, false);
        layer.below = layer.below->below;
    }
    return new_layer(compiler, layer);
}

static Node frame_of_entries(Compiler *compiler, const Entry *root) {
    Residual *code = compiler->code;
    EntryVector entries = list_entries(compiler->arena, root);
    NodeVector slots = {0};
    FOR_EACH (entry, &entries) {
        VECTOR_PUSH(compiler->arena, &slots, residual_string(code, ROGER_SYMBOL, (*entry)->token));
        VECTOR_PUSH(compiler->arena, &slots, represent_stored(compiler, (*entry)->datum));
    }
    return residual_hold(code, residual_frame(code, slots.items, slots.count));
}

static Node frame_of_layer(Compiler *compiler, const Bindings *layer) {
    Residual *code = compiler->code;
    if (!layer->recursion)
        return layer->frame ? layer->frame : frame_of_entries(compiler, layer->entries);
    bindings_expose_recursions(compiler);
    if (!layer->recursion->is_exposed)
        return bindings_frame(compiler, layer->recursion->given);
    return residual_hold(code, NODE(NEW_RECORD, LEAF(NULL, 0), layer->recursion->cell));
}

Node bindings_frame(Compiler *compiler, const Bindings *bindings) {
    Residual *code = compiler->code;
    context_guard_depth(compiler->context, code->span);
    Node frame = bindings ? frame_of_layer(compiler, bindings) : frame_of_entries(compiler, NULL);
    for (const Bindings *layer = bindings ? bindings->below : NULL; layer; layer = layer->below) {
        Node lower = frame_of_layer(compiler, layer);
        frame = CALL_ROUTINE(compiler->support[SUPPORT_APPEND], frame, lower, LEAF(INTEGER, 0));
    }
    return frame;
}

static const Bindings *union_at_run_time(Compiler *compiler, Data data) {
    Residual *code = compiler->code;
    Node all = data_frame(compiler, data);
    Node frame = CALL_ROUTINE(compiler->support[SUPPORT_DISJOINT], all);
    undefined_unless(compiler, NODE(IS_FRAME, frame));
    return new_layer(compiler, (Bindings){.frame = frame});
}

const Bindings *bindings_disjoint_union(Compiler *compiler, Data data) {
    const Bindings *all = NULL;
    uint32_t size = 0;
    for (uint32_t i = 0; i < data.count; i++) {
        const Datum *datum = data.items[i];
        if (datum->shape != SHAPE_BINDINGS || !is_plain(datum->bindings))
            return union_at_run_time(compiler, data);
        all = bindings_over(compiler, datum->bindings, all);
        size += datum->bindings ? datum->bindings->entries->size : 0;
    }
    if (data.rest)
        return union_at_run_time(compiler, data);
    if (all && all->entries->size != size)
        undefined(compiler);
    return all;
}

// Looking up.

static void search_frame(Compiler *compiler, Node frame, const Datum *token, Join *found) {
    Residual *code = compiler->code;
    Node bound = CALL_ROUTINE(compiler->support[SUPPORT_LOOK_UP], frame, represent(compiler, token));
    Block *present = residual_branch(code, NODE(IS_NULL, bound));
    Block *absent = code->block;
    residual_enter(code, present);
    join_add(compiler, found, data_of(compiler, datum_dynamic(compiler, bound, compiler->assumptions->kinds)),
             NULL);
    code->block = absent;
}

static bool may_bind(const Bindings *bindings, const Symbol *token) {
    return bindings && (!is_plain(bindings) || find(bindings->entries, token));
}

// Goes on only if the token is not bound.
static void search(Compiler *compiler, const Bindings *layer, const Datum *token, Join *found) {
    context_guard_depth(compiler->context, compiler->code->span);
    for (; layer && compiler->code->block; layer = layer->below) {
        const Recursion *recursion = layer->recursion;
        const Datum *datum = find(layer->entries, token->symbol);
        if (datum)
            join_add(compiler, found, data_of(compiler, datum), NULL);
        else if (layer->frame)
            search_frame(compiler, layer->frame, token, found);
        else if (recursion && !recursion->is_exposed)
            search(compiler, recursion->given, token, found);
        else if (recursion && may_bind(recursion->given, token->symbol))
            search_frame(compiler, frame_of_layer(compiler, layer), token, found);
    }
}

const Datum *bindings_look_up(Compiler *compiler, const Bindings *bindings, const Datum *token) {
    Join found = {0};
    token = datum_require_kind(compiler, token, DATUM_TOKEN);
    const Datum *datum =
        token->shape == SHAPE_LITERAL && bindings ? find(bindings->entries, token->symbol) : NULL;
    if (datum)
        return datum;
    if (token->shape == SHAPE_LITERAL)
        search(compiler, bindings, token, &found);
    else
        search_frame(compiler, bindings_frame(compiler, bindings), token, &found);
    undefined(compiler);
    return join_finish_single(compiler, &found);
}

bool bindings_recur_at(const Bindings *bindings, const Symbol *token) {
    while (bindings && !bindings->recursion && !find(bindings->entries, token))
        bindings = bindings->below;
    return bindings && bindings->recursion && may_bind(bindings->recursion->given, token);
}

// Merging.

bool bindings_align(Compiler *compiler, const Datum *const *all, uint32_t count, Data *data) {
    for (uint32_t i = 0; i < count; i++)
        if (all[i]->shape != SHAPE_BINDINGS)
            return false;
    Bindings first = all[0]->bindings ? *all[0]->bindings : (Bindings){0};
    EntryVector entries = list_entries(compiler->arena, first.entries);
    for (uint32_t i = 0; i < count; i++) {
        Bindings other = all[i]->bindings ? *all[i]->bindings : (Bindings){0};
        if (other.frame || other.recursion || other.below != first.below ||
            size_of(other.entries) != entries.count)
            return false;
        const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, entries.count);
        for (uint32_t place = 0; place < entries.count; place++) {
            items[place] = find(other.entries, entries.items[place]->token);
            if (!items[place])
                return false;
        }
        data[i] = (Data){.items = items, .count = entries.count};
    }
    return true;
}

const Bindings *bindings_refill(Compiler *compiler, const Bindings *model, Data data) {
    if (!model)
        return NULL;
    Bindings layer = *model;
    EntryVector entries = list_entries(compiler->arena, model->entries);
    for (uint32_t i = 0; i < entries.count; i++)
        if (entries.items[i]->datum != data.items[i])
            layer.entries = put(compiler->arena, layer.entries, entries.items[i]->token, data.items[i],
                                entries.items[i]->token->id);
    return new_layer(compiler, layer);
}

// Recursion.

const Bindings *bindings_begin_recursion(Compiler *compiler, const Bindings *outer) {
    Residual *code = compiler->code;
    Recursion *recursion = ARENA_NEW(compiler->arena, Recursion);
    *recursion = (Recursion){.outer = compiler->unfinished,
                             .cell = residual_hold(code, NODE(NEW_RECORD, residual_frame(code, NULL, 0)))};
    compiler->unfinished = recursion;
    return new_layer(compiler, (Bindings){.recursion = recursion, .below = outer});
}

// `recursively furthermore A` gives the recursion's own layer, which must not come to contain itself.
static const Bindings *without(Compiler *compiler, const Bindings *bindings, const Recursion *recursion) {
    if (is_plain(bindings))
        return bindings;
    context_guard_depth(compiler->context, compiler->code->span);
    Bindings layer = *bindings;
    layer.below = without(compiler, bindings->below, recursion);
    if (layer.recursion && !layer.recursion->is_exposed && layer.recursion->given)
        return bindings_over(compiler, without(compiler, layer.recursion->given, recursion), layer.below);
    return layer.recursion == recursion ? layer.below : new_layer(compiler, layer);
}

void bindings_end_recursion(Compiler *compiler, const Bindings *given) {
    Residual *code = compiler->code;
    Recursion *recursion = compiler->unfinished;
    compiler->unfinished = recursion->outer;
    given = without(compiler, given, recursion);
    if (recursion->is_exposed) {
        Node frame = bindings_frame(compiler, given);
        residual_emit(code, NODE(SET, recursion->cell, LEAF(INTEGER, 0), frame));
    }
    recursion->given = given;
}

void bindings_expose_recursions(Compiler *compiler) {
    for (Recursion *recursion = compiler->unfinished; recursion && !recursion->is_exposed;
         recursion = recursion->outer)
        recursion->is_exposed = true;
}
