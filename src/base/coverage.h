// Which rules of a definition are used. A notation declares each rule as it loads it, and says when it
// applies one. Both do nothing while the context has no coverage.
#pragma once

#include "base/context.h"

typedef struct CoveredRule {
    Span span;
    const Symbol *name; // NULL if the span's text is the best name for it
} CoveredRule;

typedef struct Coverage {
    VECTOR(CoveredRule) rules;
    Map indices;   // by where a rule starts
    Map by_path;   // the same for a file's path, since each definition that imports a module reads it anew
    bool *reached; // one for each rule: its owner provides this once all are declared
} Coverage;

static inline void coverage_declare(Context *context, Span span, const Symbol *name) {
    Coverage *coverage = context->coverage;
    Span origin = coverage && !coverage->reached ? context_origin_of(context, span) : NO_SPAN;
    if (!origin.source)
        return;
    const Symbol *path = context_symbol(context, context_source_of(context, origin)->path);
    MapEntry *known = map_entry(context->arena, &coverage->by_path, map_pair(path->id, origin.start));
    if (!known->number) {
        VECTOR_PUSH(context->arena, &coverage->rules, (CoveredRule){origin, name});
        known->number = coverage->rules.count;
    }
    map_entry(context->arena, &coverage->indices, map_pair(span.source, span.start))->number =
        known->number - 1;
}

static inline void coverage_reach(const Context *context, Span span) {
    const Coverage *coverage = context->coverage;
    const MapEntry *entry = coverage ? map_find(&coverage->indices, map_pair(span.source, span.start)) : NULL;
    if (entry)
        coverage->reached[entry->number] = true;
}
