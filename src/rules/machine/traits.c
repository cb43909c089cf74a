// What each relation may do, itself or through those that it asks.
#include "rules/machine/plan.h"

typedef VECTOR(Procedure *) Procedures;

typedef struct Survey {
    Plan *plan;
    Trait traits;
    Procedure *caller; // NULL once all are surveyed
    Procedures *found;
} Survey;

static Procedure *procedure_of(Survey *survey, const Relation *relation) {
    Arena *arena = survey->plan->arena;
    MapEntry *entry = map_entry(arena, &survey->plan->procedures, map_key(relation));
    if (!entry->pointer) {
        Procedure *procedure = entry->pointer = ARENA_NEW(arena, Procedure);
        procedure->relation = relation;
        VECTOR_PUSH(arena, survey->found, procedure);
    }
    return entry->pointer;
}

static void survey_premise(const Visitor *visitor, const Premise *premise) {
    Survey *survey = visitor->data;
    survey->traits |= premise->otherwise ? TRAIT_MAY_STOP : 0;
    switch (premise->kind) {
    case PREMISE_RELATION:
        if (survey->caller)
            VECTOR_PUSH(survey->plan->arena, &survey->caller->callees,
                        procedure_of(survey, premise->relation));
        else
            survey->traits |=
                ((const Procedure *)map_get(&survey->plan->procedures, map_key(premise->relation)))->traits;
        break;
    case PREMISE_BUILTIN: survey->traits |= premise->builtin->traits; break;
    case PREMISE_FOR:
    case PREMISE_SPLIT: survey->traits |= TRAIT_WALKS; break;
    case PREMISE_WITH: survey->traits |= TRAIT_NEEDS_CONTEXTS; break;
    case PREMISE_UNIFY:
    case PREMISE_ERROR:
    case PREMISE_NOT:
    case PREMISE_GROUP: break;
    default: survey->traits |= TRAIT_SOLVES;
    }
}

static void survey_expression(const Visitor *visitor, const Expression *expression) {
    ((Survey *)visitor->data)->traits |= expression->kind == EXPRESSION_PARAMETER ? TRAIT_NEEDS_CONTEXTS : 0;
}

// In a conclusion's output, a wildcard is a new unknown.
static void survey_result(const Visitor *visitor, const Expression *expression) {
    ((Survey *)visitor->data)->traits |= expression->kind == EXPRESSION_WILDCARD ? TRAIT_SOLVES : 0;
}

static bool always_applies(const Rule *rule) {
    bool applies = rule->cannot_fail;
    for (uint32_t i = 0; i < rule->conclusion->inputs.count; i++)
        applies &= rule->patterns[i]->kind == PATTERN_ANY ||
                   (rule->patterns[i]->kind == PATTERN_BIND && !rule->patterns[i]->count);
    return applies;
}

static void survey_relation(Survey *survey, Procedure *procedure) {
    Context *context = survey->plan->context;
    survey->caller = procedure;
    survey->traits = procedure->relation->attached_type ? TRAIT_SOLVES : 0;
    FOR_EACH (rule, &procedure->relation->rules) {
        rules_visit_rule(&(Visitor){context, survey_premise, survey_expression, survey}, *rule);
        FOR_EACH (output, &(*rule)->conclusion->outputs)
            rules_visit_expression(&(Visitor){context, NULL, survey_result, survey}, *output);
        procedure->cannot_fail |= always_applies(*rule);
    }
    procedure->traits = survey->traits | TRAIT_RECURS;
}

// A procedure takes on the traits of its callees, but recurs only until none of them does.
static bool inherit_traits(Procedure *procedure) {
    Trait before = procedure->traits;
    Trait traits = before & ~TRAIT_RECURS;
    FOR_EACH (callee, &procedure->callees)
        traits |= (*callee)->traits;
    procedure->traits = traits;
    return traits != before;
}

Procedure *plan_survey(Plan *plan, const Relation *root) {
    Procedures found = {0};
    Survey survey = {.plan = plan, .found = &found};
    Procedure *first = procedure_of(&survey, root);
    for (uint32_t i = 0; i < found.count; i++)
        survey_relation(&survey, found.items[i]);
    for (bool has_changed = true; has_changed;) {
        has_changed = false;
        for (uint32_t i = found.count; i--;)
            has_changed |= inherit_traits(found.items[i]);
    }
    FOR_EACH (each, &found) {
        Procedure *procedure = *each;
        procedure->input_count = procedure->relation->input_count +
                                 (procedure->traits & TRAIT_NEEDS_CONTEXTS ? plan->set->parameters.count : 0);
        plan_open(plan, procedure);
    }
    return first;
}

Trait plan_traits_of(const Plan *plan, const Premise *premise) {
    Survey survey = {.plan = (Plan *)plan};
    rules_visit_premise(&(Visitor){plan->context, survey_premise, survey_expression, &survey}, premise);
    return survey.traits;
}
