// Resolving a name. The search tries a scope's directions in the policy's order, skips those that an answer
// already hides, and enters a scope once for each state of the path pattern, so cycles end.
//
// Most of a deep graph is chains: scopes whose only edge leads to an older scope. Far along a chain, a scope
// gets a shortcut: a persistent tree of the nearest scope for each name, which shares all but its own names
// with the next scope's tree. A lookup therefore takes logarithmic time, however far away its declaration is.
#include "rules/graph.h"

enum { STEPS_BEFORE_SHORTCUT = 12 };

typedef struct Visit {
    uint32_t search;
    PathState state;
    Answer answer; // empty while the search is still inside
    struct Visit *next;
} Visit;

// A digital search tree on the bits of a name's id.
typedef struct NameTree {
    const Name *name;
    Scope *scope;
    const struct NameTree *branches[2];
} NameTree;

typedef struct Shortcut {
    uint32_t epoch;
    uint32_t length; // in edges, to `end`
    Scope *end;      // the first scope that is no link of this chain
    const NameTree *names;
} Shortcut;

typedef struct Search {
    ScopeGraph *graph;
    const Name *name;
    const Policy *policy;
} Search;

static bool is_link(const Scope *scope, const Symbol *label) {
    return scope->edges.count == 1 && scope->edges.items[0]->label == label &&
           scope->edges.items[0]->target->time < scope->time && !scope->lost_edge;
}

static const NameTree *tree_with(Arena *arena, const NameTree *tree, uint32_t bits, const Name *name,
                                 Scope *scope) {
    NameTree *copy = tree ? arena_copy(arena, tree, sizeof(NameTree)) : ARENA_NEW(arena, NameTree);
    if (!tree || tree->name == name) {
        copy->name = name;
        copy->scope = scope;
    } else {
        copy->branches[bits & 1] = tree_with(arena, tree->branches[bits & 1], bits >> 1, name, scope);
    }
    return copy;
}

static Scope *tree_find(const NameTree *tree, const Name *name) {
    for (uint32_t bits = name->id; tree && tree->name != name; bits >>= 1)
        tree = tree->branches[bits & 1];
    return tree ? tree->scope : NULL;
}

static const Shortcut *shortcut_of(ScopeGraph *graph, Scope *link) {
    if (link->shortcut && link->shortcut->epoch == graph->shortcut_epoch)
        return link->shortcut;
    context_guard_depth(graph->context, link->place);
    const Edge *edge = link->edges.items[0];
    Shortcut shortcut = {.epoch = graph->shortcut_epoch, .end = edge->target};
    if (is_link(edge->target, edge->label))
        shortcut = *shortcut_of(graph, edge->target);
    shortcut.length++;
    FOR_EACH (binding, &link->bindings)
        shortcut.names =
            tree_with(graph->arena, shortcut.names, (*binding)->name->id, (*binding)->name, link);
    return link->shortcut = arena_copy(graph->arena, &shortcut, sizeof(Shortcut));
}

// Passes the links that do not declare the name, and counts them.
static Scope *skip_chain(const Search *search, Scope *scope, const Symbol *label, uint32_t *count) {
    for (uint32_t steps = 0; is_link(scope, label) && !scope_graph_local(search->graph, scope, search->name);
         steps++) {
        if (steps == STEPS_BEFORE_SHORTCUT && !search->name->escapes_shortcuts) {
            const Shortcut *shortcut = shortcut_of(search->graph, scope);
            Scope *nearest = tree_find(shortcut->names, search->name);
            *count += shortcut->length - (nearest ? nearest->shortcut->length : 0);
            return nearest ? nearest : shortcut->end;
        }
        scope = scope->edges.items[0]->target;
        ++*count;
    }
    return scope;
}

static void add_answer(Answer *answer, Binding *binding, const Path *path) {
    if (answer->count == COUNT_OF(answer->bindings) || (answer->count && answer->bindings[0] == binding))
        return;
    answer->bindings[answer->count] = binding;
    answer->paths[answer->count++] = path;
}

static Answer search_from(const Search *search, Scope *scope, PathState state);

static bool follow(const Search *search, const Edge *edge, const Direction *direction, PathState state,
                   Answer *answer) {
    Path path = {edge, 1, NULL};
    Scope *target = edge->target;
    if (policy_step(search->policy, state, direction) == state)
        target = skip_chain(search, target, edge->label, &path.count);
    Answer beyond = search_from(search, target, state);
    answer->is_doubtful |= beyond.is_doubtful;
    answer->is_cut_off |= beyond.is_cut_off;
    for (uint32_t i = 0; i < beyond.count; i++) {
        path.rest = beyond.paths[i];
        add_answer(answer, beyond.bindings[i], arena_copy(search->graph->arena, &path, sizeof(Path)));
    }
    return beyond.count != 0;
}

static bool try_direction(const Search *search, Scope *scope, PathState state, const Direction *direction,
                          Answer *answer) {
    if (!direction->label) {
        Binding *binding =
            state & search->policy->accepting ? scope_graph_local(search->graph, scope, search->name) : NULL;
        if (binding)
            add_answer(answer, binding, NULL);
        return binding != NULL;
    }
    PathState next = policy_step(search->policy, state, direction);
    if (!next)
        return false;
    bool found = false;
    answer->is_doubtful |= scope->lost_edge != NULL;
    answer->is_cut_off |= scope->lost_edge && scope->lost_edge->kind == TERM_VARIABLE;
    FOR_EACH (edge, &scope->edges)
        if ((*edge)->label == direction->label)
            found |= follow(search, *edge, direction, next, answer);
    return found;
}

static Answer search_from(const Search *search, Scope *scope, PathState state) {
    ScopeGraph *graph = search->graph;
    context_guard_depth(graph->context, scope->place);
    // The visits of this search come first, so the first of an older one is free to use again.
    Visit **link = &scope->visits;
    for (; *link && (*link)->search == graph->search_count; link = &(*link)->next)
        if ((*link)->state == state)
            return (*link)->answer;
    Visit *visit = *link ? *link : (*link = ARENA_NEW(graph->arena, Visit));
    *visit = (Visit){.search = graph->search_count, .state = state, .next = visit->next};
    Answer answer = {0};
    uint64_t fruitful = 0;
    FOR_EACH (direction, &search->policy->directions)
        if (!(direction->hidden_by & fruitful) && try_direction(search, scope, state, direction, &answer))
            fruitful |= direction->bit;
    return visit->answer = answer;
}

Answer scope_graph_search(ScopeGraph *graph, Scope *scope, const Name *name, const Policy *policy) {
    graph->search_count++;
    return search_from(&(Search){graph, name, policy}, scope, PATH_START);
}

static const Stamp *latecomer_on(const Path *path, const Binding *binding, uint32_t time) {
    for (; path; path = path->rest) {
        const Edge *edge = path->edge;
        for (uint32_t i = 0; i < path->count; i++) {
            edge = i ? edge->target->edges.items[0] : edge;
            if (edge->stamp.time > time)
                return &edge->stamp;
        }
    }
    return binding->stamp.time > time ? &binding->stamp : NULL;
}

const Stamp *scope_graph_find_latecomer(ScopeGraph *graph, Query *query) {
    if (query->is_void)
        return NULL;
    if (!query->name) {
        const Stamp *first = NULL;
        const BindingVector *bindings = &query->scope->bindings;
        for (uint32_t i = bindings->count; i-- && bindings->items[i]->stamp.time > query->stamp.time;)
            if (bindings->items[i]->name->namespace == query->namespace)
                first = &bindings->items[i]->stamp;
        return first;
    }
    Answer then = query->answer;
    Answer now = query->answer = scope_graph_search(graph, query->scope, query->name, query->policy);
    if (then.count == now.count && (now.count != 1 || then.bindings[0] == now.bindings[0]))
        return NULL;
    for (uint32_t i = 0; i < now.count; i++) {
        const Stamp *stamp = latecomer_on(now.paths[i], now.bindings[i], query->stamp.time);
        if (stamp)
            return stamp;
    }
    return NULL;
}
