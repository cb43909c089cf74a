// The finished analysis, as later stages see it.
#include "rules/graph.h"
#include "term/aterm.h"

static void add_occurrence(Analysis *analysis, const Term *term, const Name *name, Answer *answer) {
    if (term->index)
        map_put(analysis->graph.arena, &analysis->occurrences, map_pair(term->index, name->id), answer);
}

void analysis_finish(Analysis *analysis) {
    ScopeGraph *graph = &analysis->graph;
    FOR_EACH (query, &graph->standing_queries)
        if ((*query)->answer.count == 1)
            add_occurrence(analysis, (*query)->reference, (*query)->name, &(*query)->answer);
    FOR_EACH (binding, &graph->bindings) {
        Declaration *declaration = &(*binding)->declaration;
        declaration->data = declaration->data ? term_resolve(declaration->data) : NULL;
        Answer itself = {.count = 1, .bindings = {*binding}};
        add_occurrence(analysis, declaration->name, (*binding)->name,
                       arena_copy(graph->arena, &itself, sizeof(Answer)));
    }
    FOR_EACH (scope, &graph->scopes) {
        BindingVector members = scope_graph_members(graph, *scope, NULL);
        (*scope)->sorted = ARENA_ARRAY(graph->arena, const Declaration *, members.count);
        for (uint32_t i = 0; i < members.count; i++)
            (*scope)->sorted[i] = &members.items[i]->declaration;
    }
}

Term *analysis_program(const Analysis *analysis) {
    return analysis->program;
}

bool analysis_resolve(const Analysis *analysis, Arena *arena, const Term *name, const Symbol *namespace,
                      Resolution *resolution) {
    name = term_resolve(name);
    if (name->kind != TERM_STRING)
        return false;
    const Name *known = map_get(&analysis->graph.names_by_symbols, map_pair(namespace->id, name->symbol->id));
    const Answer *answer = known ? map_get(&analysis->occurrences, map_pair(name->index, known->id)) : NULL;
    if (!answer)
        return false;
    uint32_t length = 0;
    for (const Path *path = answer->paths[0]; path; path = path->rest)
        length += path->count;
    const Symbol **labels = ARENA_ARRAY(arena, const Symbol *, length);
    *resolution = (Resolution){&answer->bindings[0]->declaration, labels, length};
    for (const Path *path = answer->paths[0]; path; path = path->rest)
        for (uint32_t i = 0; i < path->count; i++)
            *labels++ = path->edge->label;
    return true;
}

const Declaration *analysis_resolve_at(const Analysis *analysis, Span span, const Term **reference) {
    const Declaration *declaration = NULL;
    *reference = NULL;
    FOR_EACH (each, &analysis->graph.standing_queries) {
        const Query *query = *each;
        Span place = query->reference->span;
        if (!query->name || !span_overlaps(place, span))
            continue;
        // A name may be looked up several times, in one namespace after another.
        if (*reference && place.start + (declaration != NULL) > (*reference)->span.start)
            continue;
        *reference = query->reference;
        declaration = query->answer.count == 1 ? &query->answer.bindings[0]->declaration : NULL;
    }
    return declaration;
}

const Declaration *const *analysis_declarations(const Scope *scope, uint32_t *count) {
    *count = scope->bindings.count;
    return scope->sorted;
}

Scope *analysis_as_scope(const Term *term) {
    return scope_graph_as_scope(term);
}

Term *analysis_type_of(const Analysis *analysis, const Term *term) {
    uint32_t index = term_resolve(term)->index;
    return index < analysis->type_count && analysis->types[index] ? term_resolve(analysis->types[index])
                                                                  : NULL;
}

// Where each line of a source starts, so that a position costs only its own line.
typedef struct Printer {
    Context *context;
    Buffer *out;
    Map line_starts; // by source, an IndexVector
} Printer;

static void print_place(Printer *printer, Span span) {
    const Source *source = context_source_of(printer->context, span);
    if (!source)
        return;
    Arena *arena = printer->out->arena;
    IndexVector *starts = map_get(&printer->line_starts, source->id);
    if (!starts) {
        map_put(arena, &printer->line_starts, source->id, starts = ARENA_NEW(arena, IndexVector));
        for (uint32_t i = 0; i <= source->length; i++)
            if (!i || source->bytes[i - 1] == '\n')
                VECTOR_PUSH(arena, starts, i);
    }
    uint32_t line = 0;
    for (uint32_t step = 1U << 31; step; step /= 2)
        if (line + step < starts->count && starts->items[line + step] <= span.start)
            line += step;
    uint32_t start = line ? starts->items[line] : 0;
    Source rest = {.bytes = source->bytes + start, .length = source->length - start};
    buffer_printf(printer->out, " at %u:%u", line + 1, source_position(&rest, span.start - start).column);
}

static void print_scope(Printer *printer, const Scope *scope) {
    Buffer *out = printer->out;
    buffer_printf(out, "scope #%u", scope->id);
    print_place(printer, scope->place);
    FOR_EACH (edge, &scope->edges)
        buffer_printf(out, " -%s-> #%u", (*edge)->label->string, (*edge)->target->id);
    for (uint32_t i = 0; i < scope->bindings.count; i++) {
        const Declaration *declaration = scope->sorted[i];
        buffer_printf(out, "\n  declares %s %s", declaration->namespace->string,
                      declaration->name->symbol->string);
        print_place(printer, declaration->name->span);
        if (declaration->data) {
            buffer_add_string(out, " : ");
            aterm_print(printer->context, out, declaration->data);
        }
    }
    buffer_add_byte(out, '\n');
}

static void print_reference(Printer *printer, const Query *query) {
    Buffer *out = printer->out;
    buffer_printf(out, "reference %s %s", query->namespace->string, query->name->symbol->string);
    print_place(printer, query->reference->span);
    buffer_printf(out, " from #%u", query->scope->id);
    for (const Path *path = query->answer.paths[0]; path; path = path->rest) {
        buffer_printf(out, "%s %s", path == query->answer.paths[0] ? " via" : "", path->edge->label->string);
        if (path->count > 1)
            buffer_printf(out, "^%u", path->count);
    }
    buffer_printf(out, " to #%u\n", query->answer.bindings[0]->declaration.scope->id);
}

void analysis_print(Context *context, Buffer *out, const Analysis *analysis) {
    Printer printer = {.context = context, .out = out};
    FOR_EACH (scope, &analysis->graph.scopes)
        print_scope(&printer, *scope);
    FOR_EACH (query, &analysis->graph.standing_queries)
        if ((*query)->answer.count == 1)
            print_reference(&printer, *query);
}
