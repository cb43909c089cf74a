#include "rules/survey.h"

#include "base/file.h"
#include "rules/definition.h"
#include "rules/graph.h"

typedef struct Survey {
    Arena *arena;
    ConstructorUses *uses;
} Survey;

static void survey_expression(const Visitor *visitor, const Expression *expression) {
    const Survey *survey = visitor->data;
    if ((expression->kind == EXPRESSION_CONSTANT || expression->kind == EXPRESSION_SHAPE) &&
        expression->term->kind == TERM_APPLICATION)
        VECTOR_PUSH(survey->arena, survey->uses,
                    (ConstructorUse){expression->term->symbol, expression->term->count, expression->span});
}

// A conclusion's inputs only match; anything else may be unified with an unknown.
void rules_add_built_constructors(Context *context, Arena *arena, const RuleSet *rules,
                                  ConstructorUses *uses) {
    Visitor visitor = {context, .expression = survey_expression, .data = &(Survey){arena, uses}};
    FOR_EACH (parameter, &rules->parameters)
        rules_visit_expression(&visitor, (*parameter)->initial);
    FOR_EACH (rule, &rules->rules)
        rules_visit_rule(&visitor, *rule);
}

bool rules_come_from(const Context *context, const RuleSet *rules, const char *path) {
    uint32_t last_source = 0;
    FOR_EACH (rule, &rules->rules) {
        Span span = (*rule)->span;
        if (span.source != last_source && file_is_same(context_source_of(context, span)->path, path))
            return true;
        last_source = span.source;
    }
    return false;
}

const Scope *const *analysis_scopes_on_path(const Analysis *analysis, Arena *arena, const Term *name,
                                            const Symbol *namespace) {
    name = term_resolve(name);
    const Name *known = map_get(&analysis->graph.names_by_symbols, map_pair(namespace->id, name->symbol->id));
    const Answer *answer = map_get(&analysis->occurrences, map_pair(name->index, known->id));
    VECTOR(const Scope *) scopes = {0};
    for (const Path *path = answer->paths[0]; path; path = path->rest) {
        const Edge *edge = path->edge;
        VECTOR_PUSH(arena, &scopes, edge->source);
        for (uint32_t i = 1; i < path->count; i++) {
            edge = edge->target->edges.items[0];
            VECTOR_PUSH(arena, &scopes, edge->source);
        }
    }
    VECTOR_PUSH(arena, &scopes, answer->bindings[0]->declaration.scope);
    return scopes.items;
}

const Symbol *analysis_edge_label(const Scope *scope, uint32_t index) {
    return index < scope->edges.count ? scope->edges.items[index]->label : NULL;
}

uint32_t analysis_scope_number(const Scope *scope) {
    return scope->id;
}
