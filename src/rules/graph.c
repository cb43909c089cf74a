// Building a scope graph, and taking changes back.
#include "rules/graph.h"

#include <stdlib.h>

static void print_scope(Context *context, Buffer *out, const Opaque *object) {
    (void)context;
    buffer_printf(out, "#%u", ((const Scope *)object)->id);
}

static void print_binding(Context *context, Buffer *out, const Opaque *object) {
    const Binding *binding = (const Binding *)object;
    print_scope(context, out, &binding->declaration.scope->opaque);
    buffer_printf(out, ".%s", binding->name->symbol->string);
}

static const OpaqueClass SCOPE_CLASS = {print_scope};
static const OpaqueClass BINDING_CLASS = {print_binding};

static void *as_object(const Term *term, const OpaqueClass *class) {
    term = term_resolve(term);
    return term->kind == TERM_OPAQUE && term->opaque->class == class ? term->opaque : NULL;
}

Scope *scope_graph_as_scope(const Term *term) {
    return as_object(term, &SCOPE_CLASS);
}

Binding *scope_graph_as_binding(const Term *term) {
    return as_object(term, &BINDING_CLASS);
}

Name *scope_graph_name(ScopeGraph *graph, const Symbol *namespace, const Symbol *symbol) {
    MapEntry *entry = map_entry(graph->arena, &graph->names_by_symbols, map_pair(namespace->id, symbol->id));
    if (!entry->pointer) {
        Name *name = entry->pointer = ARENA_NEW(graph->arena, Name);
        *name = (Name){graph->names.count, namespace, symbol, false};
        VECTOR_PUSH(graph->arena, &graph->names, name);
    }
    return entry->pointer;
}

Binding *scope_graph_local(const ScopeGraph *graph, const Scope *scope, const Name *name) {
    return map_get(&graph->bindings_by_scope_and_name, map_pair(scope->time, name->id));
}

static int compare_places(const void *one, const void *other) {
    const Binding *a = *(Binding *const *)one;
    const Binding *b = *(Binding *const *)other;
    uint64_t a_place = map_pair(a->declaration.name->span.source, a->declaration.name->span.start);
    uint64_t b_place = map_pair(b->declaration.name->span.source, b->declaration.name->span.start);
    if (a_place != b_place)
        return a_place < b_place ? -1 : 1;
    return (a->stamp.time > b->stamp.time) - (a->stamp.time < b->stamp.time);
}

BindingVector scope_graph_members(const ScopeGraph *graph, const Scope *scope, const Symbol *namespace) {
    BindingVector members = {0};
    FOR_EACH (binding, &scope->bindings)
        if (!namespace || (*binding)->name->namespace == namespace)
            VECTOR_PUSH(graph->arena, &members, *binding);
    if (members.count > 1)
        qsort(members.items, members.count, sizeof(Binding *), compare_places);
    return members;
}

Scope *scope_graph_add_scope(ScopeGraph *graph, Term *name, Span place) {
    Scope *scope = ARENA_NEW(graph->arena, Scope);
    *scope = (Scope){.opaque = {&SCOPE_CLASS},
                     .id = graph->scopes.count,
                     .time = ++graph->time,
                     .name = name,
                     .place = place};
    VECTOR_PUSH(graph->arena, &graph->scopes, scope);
    return scope;
}

void scope_graph_add_edge(ScopeGraph *graph, Scope *source, const Symbol *label, Scope *target,
                          Span premise) {
    Edge *edge = ARENA_NEW(graph->arena, Edge);
    *edge = (Edge){label, source, target, {++graph->time, premise}};
    VECTOR_PUSH(graph->arena, &source->edges, edge);
    VECTOR_PUSH(graph->arena, &graph->edges, edge);
    graph->shortcut_epoch += source->shortcut != NULL;
}

Binding *scope_graph_declare(ScopeGraph *graph, Scope *scope, Name *name, Term *occurrence, Term *data,
                             Span premise) {
    Binding *binding = ARENA_NEW(graph->arena, Binding);
    *binding = (Binding){.opaque = {&BINDING_CLASS},
                         .declaration = {graph->bindings.count, name->namespace, occurrence, data, scope},
                         .term = term_opaque(graph->arena, &binding->opaque),
                         .name = name,
                         .stamp = {++graph->time, premise}};
    VECTOR_PUSH(graph->arena, &scope->bindings, binding);
    VECTOR_PUSH(graph->arena, &graph->bindings, binding);
    map_put(graph->arena, &graph->bindings_by_scope_and_name, map_pair(scope->time, name->id), binding);
    name->escapes_shortcuts |= scope->shortcut != NULL;
    return binding;
}

const Query *scope_graph_ask(ScopeGraph *graph, Query question, Span premise) {
    Query *query = arena_copy(graph->arena, &question, sizeof(Query));
    query->stamp = (Stamp){++graph->time, premise};
    if (query->name)
        query->answer = scope_graph_search(graph, query->scope, query->name, query->policy);
    VECTOR_PUSH(graph->arena, &graph->queries, query);
    VECTOR_PUSH(graph->arena, &graph->standing_queries, query);
    return query;
}

void scope_graph_ask_again(ScopeGraph *graph, Query *query) {
    query->stamp.time = ++graph->time;
    query->is_void = false;
    VECTOR_PUSH(graph->arena, &graph->standing_queries, query);
}

// A scope that is taken back keeps its contents: nothing leads to it, and its queries must still be checked,
// since their answers may be why a rule was given up.
void scope_graph_rewind(ScopeGraph *graph, uint32_t time) {
    uint32_t first_removal = UINT32_MAX;
    while (graph->scopes.count && VECTOR_LAST(&graph->scopes)->time > time)
        graph->scopes.count--;
    while (graph->edges.count && VECTOR_LAST(&graph->edges)->stamp.time > time) {
        const Edge *edge = VECTOR_POP(&graph->edges);
        if (edge->source->time <= time) {
            edge->source->edges.count--;
            graph->shortcut_epoch += edge->source->shortcut != NULL;
            first_removal = edge->stamp.time;
        }
    }
    while (graph->bindings.count && VECTOR_LAST(&graph->bindings)->stamp.time > time) {
        const Binding *binding = VECTOR_POP(&graph->bindings);
        Scope *scope = binding->declaration.scope;
        if (scope->time <= time) {
            scope->bindings.count--;
            map_put(graph->arena, &graph->bindings_by_scope_and_name,
                    map_pair(scope->time, binding->name->id), NULL);
            first_removal = binding->stamp.time < first_removal ? binding->stamp.time : first_removal;
        }
    }
    while (graph->standing_queries.count && VECTOR_LAST(&graph->standing_queries)->stamp.time > time) {
        Query *query = VECTOR_POP(&graph->standing_queries);
        query->is_void = query->stamp.time > first_removal && (query->answer.count || !query->name);
    }
}
