// Scope graphs. Every change is stamped with the graph's clock, so that it can be taken back, and so that a
// query can be blamed on what came after it.
#pragma once

#include "rules/analysis.h"
#include "rules/policy.h"

// A symbol in a namespace.
typedef struct Name {
    uint32_t id;
    const Symbol *namespace;
    const Symbol *symbol;
    bool escapes_shortcuts; // it was declared in a scope that already had one
} Name;

typedef struct Stamp {
    uint32_t time;
    Span premise; // that made the change
} Stamp;

typedef struct Edge {
    const Symbol *label;
    Scope *source;
    Scope *target;
    Stamp stamp;
} Edge;

typedef struct Binding {
    Opaque opaque;
    Declaration declaration;
    Term *term; // itself, as a value
    Name *name;
    Stamp stamp;
    Term *rival; // the name of a second declaration that was refused
} Binding;

typedef VECTOR(Binding *) BindingVector;

struct Scope {
    Opaque opaque;
    uint32_t id;
    uint32_t time;
    Term *name; // what messages call it; may be NULL
    Span place;
    VECTOR(Edge *) edges;
    BindingVector bindings;
    Term *lost_edge; // poison for an edge that is not known; another term if a placeholder may declare
    const Declaration **sorted; // once the analysis is finished
    struct Visit *visits;
    struct Shortcut *shortcut;
};

// `count` edges with one label. Each but the first is the only one that leaves its scope.
typedef struct Path {
    const Edge *edge;
    uint32_t count;
    const struct Path *rest;
} Path;

// Only none, one and several differ, so two declarations are enough to keep.
typedef struct Answer {
    uint32_t count;
    bool is_doubtful; // the search met a lost edge
    bool is_cut_off;  // the reason is an edge to a scope that is not known, so even known names may be missed
    Binding *bindings[2];
    const Path *paths[2];
} Answer;

typedef struct Query {
    Scope *scope;
    const Symbol *namespace;
    Name *name; // NULL when it listed the scope's declarations
    const Policy *policy;
    const Term *reference;
    Stamp stamp;
    Answer answer;
    bool is_void; // what it found may have been taken back since
} Query;

typedef struct ScopeGraph {
    Context *context;
    Arena *arena;
    uint32_t time;
    VECTOR(Scope *) scopes;
    VECTOR(Edge *) edges;
    BindingVector bindings;
    VECTOR(Query *) queries;
    VECTOR(Query *) standing_queries; // without those of rules that were given up
    VECTOR(Name *) names;
    Map names_by_symbols;
    Map bindings_by_scope_and_name;
    uint32_t search_count;
    uint32_t shortcut_epoch;
} ScopeGraph;

struct Analysis {
    ScopeGraph graph;
    Term **types; // by a term's index
    uint32_t type_count;
    Term *program;
    Map occurrences; // by a term's index and a name, an Answer
};

// NULL when the term is something else.
Scope *scope_graph_as_scope(const Term *term);
Binding *scope_graph_as_binding(const Term *term);

Name *scope_graph_name(ScopeGraph *graph, const Symbol *namespace, const Symbol *symbol);
// NULL when the scope itself does not declare the name.
Binding *scope_graph_local(const ScopeGraph *graph, const Scope *scope, const Name *name);
// In the order of their names in the source. With no namespace, all of them.
BindingVector scope_graph_members(const ScopeGraph *graph, const Scope *scope, const Symbol *namespace);

Scope *scope_graph_add_scope(ScopeGraph *graph, Term *name, Span place);
void scope_graph_add_edge(ScopeGraph *graph, Scope *source, const Symbol *label, Scope *target, Span premise);
// The scope must not have the name yet.
Binding *scope_graph_declare(ScopeGraph *graph, Scope *scope, Name *name, Term *occurrence, Term *data,
                             Span premise);
// Answers a query, and remembers it.
const Query *scope_graph_ask(ScopeGraph *graph, Query question, Span premise);
// Makes a query that was taken back stand again. The graph must be as it was when the query was asked.
void scope_graph_ask_again(ScopeGraph *graph, Query *query);
// Takes back all that was done after `time`.
void scope_graph_rewind(ScopeGraph *graph, uint32_t time);

Answer scope_graph_search(ScopeGraph *graph, Scope *scope, const Name *name, const Policy *policy);
// The first change after a query that gives it another answer, or NULL if there is none.
const Stamp *scope_graph_find_latecomer(ScopeGraph *graph, Query *query);

// Indexes the references and declarations, once the graph is complete.
void analysis_finish(Analysis *analysis);
