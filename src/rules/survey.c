#include "rules/survey.h"

#include "rules/definition.h"
#include "rules/graph.h"

typedef struct Survey {
    Context *context;
    Arena *arena;
    ConstructorUses uses;
} Survey;

static void survey_premise(Survey *survey, const Premise *premise);

static void survey_term(Survey *survey, const Term *term, Span span, bool with_children) {
    context_guard_depth(survey->context, span);
    if (term->kind == TERM_APPLICATION)
        VECTOR_PUSH(survey->arena, &survey->uses, (ConstructorUse){term->symbol, term->count, span});
    for (uint32_t i = 0; with_children && i < term->count; i++)
        survey_term(survey, term->children[i], span, true);
}

static void survey_expression(Survey *survey, const Expression *expression) {
    if (!expression)
        return;
    context_guard_depth(survey->context, expression->span);
    if (expression->kind == EXPRESSION_CONSTANT || expression->kind == EXPRESSION_SHAPE)
        survey_term(survey, expression->term, expression->span, expression->kind == EXPRESSION_CONSTANT);
    if (expression->kind == EXPRESSION_CALL)
        survey_premise(survey, expression->call);
    FOR_EACH (child, &expression->children)
        survey_expression(survey, *child);
}

static void survey_premise(Survey *survey, const Premise *premise) {
    context_guard_depth(survey->context, premise->span);
    FOR_EACH (input, &premise->inputs)
        survey_expression(survey, *input);
    FOR_EACH (output, &premise->outputs)
        survey_expression(survey, *output);
    FOR_EACH (iterator, &premise->iterators) {
        survey_expression(survey, iterator->pattern ? NULL : iterator->element);
        survey_expression(survey, iterator->list);
    }
    FOR_EACH (inner, &premise->body)
        survey_premise(survey, *inner);
}

// A conclusion's inputs only match; anything else may be unified with an unknown.
ConstructorUses rules_built_constructors(Context *context, Arena *arena, const RuleSet *rules) {
    Survey survey = {.context = context, .arena = arena};
    FOR_EACH (parameter, &rules->parameters)
        survey_expression(&survey, (*parameter)->initial);
    FOR_EACH (rule, &rules->rules) {
        FOR_EACH (premise, &(*rule)->premises)
            survey_premise(&survey, *premise);
        FOR_EACH (output, &(*rule)->conclusion->outputs)
            survey_expression(&survey, *output);
    }
    return survey.uses;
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
