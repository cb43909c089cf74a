// Where paths meet, what they agree on stays known, and the rest goes into variables.
#include "action/compile/compiler.h"

enum { LOADS_FROM_CALLS = 2 };

static void add_edge(Compiler *compiler, Join *join, Edge edge) {
    VECTOR_PUSH(compiler->arena, &join->edges, edge);
}

void join_add(Compiler *compiler, Join *join, Data data, Node origin) {
    Residual *code = compiler->code;
    if (join->sink)
        residual_jump(code, join->sink);
    else if (code->block)
        add_edge(compiler, join, (Edge){code->block, data, origin, false});
    code->block = NULL;
}

Block *join_undefined(Compiler *compiler, Join *join) {
    Residual *code = compiler->code;
    if (join->sink)
        return join->sink;
    Block *block = residual_block(code);
    add_edge(compiler, join, (Edge){block, {0}, LEAF(ORIGIN, 0), true});
    return block;
}

Block *join_from_calls(Compiler *compiler, Join *join) {
    Residual *code = compiler->code;
    if (join->sink)
        return join->sink;
    if (!join->from_calls) {
        Block *here = code->block;
        code->block = join->from_calls = residual_block(code);
        Node thrown = residual_hold(code, NODE(GLOBAL, residual_tag(code, GLOBAL_THROWN)));
        Node origin = residual_hold(code, NODE(GLOBAL, residual_tag(code, GLOBAL_ORIGIN)));
        add_edge(compiler, join,
                 (Edge){code->block, data_in_frame(thrown, &compiler->assumptions->thrown), origin, true});
        code->block = here;
    }
    return join->from_calls;
}

void undefined_unless(Compiler *compiler, Node condition) {
    residual_require(compiler->code, condition, join_undefined(compiler, compiler->undefined));
}

const Datum *undefined(Compiler *compiler) {
    residual_jump(compiler->code, join_undefined(compiler, compiler->undefined));
    return compiler->nothing;
}

void join_skip_handler(Compiler *compiler, Join *join, Edge caught) {
    const Edge *last = join->edges.count ? &VECTOR_LAST(&join->edges) : NULL;
    if (!last || !caught.is_provisional || last->block != caught.block || last->origin != caught.origin ||
        last->data.count || last->data.offset || !last->data.rest || last->data.rest != caught.data.rest ||
        caught.block->instructions.count > LOADS_FROM_CALLS)
        return;
    join->edges.count--;
    caught.block->instructions.count = 0;
    compiler->code->block = caught.block;
    residual_jump(compiler->code, join_from_calls(compiler, join));
}

static bool have_same_form(Data a, Data b) {
    if (a.rest || b.rest || a.count != b.count)
        return a.rest && a.rest == b.rest;
    return !a.count || !memcmp(&a.items[0]->kinds, &b.items[0]->kinds, sizeof(KindSet));
}

Join join_take(Compiler *compiler, Join *join, bool only_alike) {
    Join taken = {0};
    Data model = join->edges.items[0].data;
    uint32_t left = 0;
    FOR_EACH (edge, &join->edges) {
        if (!only_alike || have_same_form(model, edge->data))
            add_edge(compiler, &taken, *edge);
        else
            join->edges.items[left++] = *edge;
    }
    join->edges.count = left;
    return taken;
}

typedef struct Merger {
    Compiler *compiler;
    Edge *edges;
    uint32_t count;
} Merger;

// Declares `i`. The body adds code to the end of that edge.
#define FOR_EACH_EDGE(i, merger)                                                                    \
    for (uint32_t i = 0;                                                                            \
         i < (merger)->count && ((merger)->compiler->code->block = (merger)->edges[i].block, true); \
         (merger)->edges[i++].block = (merger)->compiler->code->block)

static bool are_same(const Datum *a, const Datum *b) {
    if (a == b || a->shape != b->shape)
        return a == b;
    if (a->shape == SHAPE_LITERAL && a->kind == b->kind)
        return a->node ? a->node->immediate == b->node->immediate : a->symbol == b->symbol;
    return a->shape == SHAPE_DYNAMIC && a->node == b->node && !memcmp(&a->kinds, &b->kinds, sizeof a->kinds);
}

static bool is_known_boolean(const Datum *datum) {
    return datum->shape == SHAPE_TEST ||
           (datum->shape == SHAPE_BUILT && (datum->kind == DATUM_TRUE || datum->kind == DATUM_FALSE));
}

static bool are_built_alike(const Datum *a, const Datum *b) {
    return a->shape == SHAPE_BUILT && b->shape == SHAPE_BUILT && a->kind == b->kind &&
           a->kind != DATUM_FUNC && a->flat == b->flat && !a->node && !b->node && !a->fields.rest &&
           !b->fields.rest && a->fields.count == b->fields.count;
}

static Data merge_data(Merger *merger, const Data *all);

static const Datum *merge_datum(Merger *merger, const Datum *const *all) {
    Compiler *compiler = merger->compiler;
    Residual *code = compiler->code;
    bool same = true;
    bool boolean = true;
    bool alike = true;
    KindSet kinds = {0};
    Data *fields = ARENA_ARRAY(compiler->arena, Data, merger->count);
    for (uint32_t i = 0; i < merger->count; i++) {
        same &= are_same(all[0], all[i]);
        boolean &= is_known_boolean(all[i]);
        alike &= are_built_alike(all[0], all[i]);
        kinds = kind_set_union(kinds, all[i]->kinds);
        fields[i] = all[i]->fields;
    }
    if (same)
        return all[0];
    if (alike)
        return datum_built(compiler, all[0]->kind, all[0]->flat, merge_data(merger, fields));
    if (bindings_align(compiler, all, merger->count, fields))
        return datum_of_bindings(compiler,
                                 bindings_refill(compiler, all[0]->bindings, merge_data(merger, fields)));
    Node variable = residual_variable(code);
    FOR_EACH_EDGE (i, merger) {
        Node value = !boolean                      ? represent(compiler, all[i])
                     : all[i]->shape == SHAPE_TEST ? all[i]->node
                                                   : LEAF(INTEGER, all[i]->kind == DATUM_TRUE);
        residual_assign(code, variable, value);
    }
    return boolean ? datum_test(compiler, variable) : datum_dynamic(compiler, variable, kinds);
}

static Data merge_in_frame(Merger *merger, const Data *all) {
    Compiler *compiler = merger->compiler;
    Node frame = residual_variable(compiler->code);
    KindSet *kinds = ARENA_NEW(compiler->arena, KindSet);
    FOR_EACH_EDGE (i, merger) {
        residual_assign(compiler->code, frame, data_frame(compiler, all[i]));
        *kinds = kind_set_union(*kinds, data_kinds(all[i]));
    }
    return data_in_frame(frame, kinds);
}

static Data merge_data(Merger *merger, const Data *all) {
    Compiler *compiler = merger->compiler;
    context_guard_depth(compiler->context, compiler->code->span);
    for (uint32_t i = 0; i < merger->count; i++)
        if (all[i].rest || all[i].count != all[0].count)
            return merge_in_frame(merger, all);
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, all[0].count);
    const Datum **column = ARENA_ARRAY(compiler->arena, const Datum *, merger->count);
    for (uint32_t place = 0; place < all[0].count; place++) {
        for (uint32_t i = 0; i < merger->count; i++)
            column[i] = all[i].items[place];
        items[place] = merge_datum(merger, column);
    }
    return (Data){.items = items, .count = all[0].count};
}

Edge join_finish(Compiler *compiler, Join *join) {
    Residual *code = compiler->code;
    Merger merger = {compiler, join->edges.items, 0};
    FOR_EACH (edge, &join->edges)
        if (!edge->is_provisional || edge->block->entries)
            merger.edges[merger.count++] = *edge;
    if (merger.count <= 1) {
        Edge only = merger.count ? merger.edges[0] : (Edge){0};
        code->block = only.block;
        return only;
    }
    Data *all = ARENA_ARRAY(compiler->arena, Data, merger.count);
    for (uint32_t i = 0; i < merger.count; i++)
        all[i] = merger.edges[i].data;
    Edge met = {.block = residual_block(code), .data = merge_data(&merger, all)};
    met.origin = merger.edges[0].origin ? residual_variable(code) : NULL;
    FOR_EACH_EDGE (i, &merger) {
        if (met.origin)
            residual_assign(code, met.origin, merger.edges[i].origin);
        residual_jump(code, met.block);
    }
    code->block = met.block;
    return met;
}

const Datum *join_finish_single(Compiler *compiler, Join *join) {
    Data data = join_finish(compiler, join).data;
    return data.count ? data.items[0] : compiler->nothing;
}
