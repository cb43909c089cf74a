// Rules and the placeholders of an incomplete program. No definition has rules for them, so a goal that needs
// to look inside one is given outputs of the shape that its other rules give, with the placeholder in them.
// In the statics a placeholder then acts much as poison does. A run ends at such a goal.
#include "rules/solver.h"
#include "term/placeholder.h"

enum { DEEPEST_CALL = 3, MOST_PARTS_SEARCHED = 1000 };

Term *solver_placeholder_in_way(Solver *solver, const Rule *rule, Term *const *inputs) {
    memset(solver->scratch_slots, 0, rule->slot_count * sizeof(Term *));
    Matcher matcher = {
        .context = solver->context, .bindings = solver->scratch_slots, .awaits_placeholders = true};
    for (uint32_t i = 0; i < rule->conclusion->inputs.count; i++)
        if (pattern_match(&matcher, rule->patterns[i], inputs[i]) == MATCH_NO)
            return NULL;
    return matcher.placeholder;
}

Term *solver_placeholder_against(Solver *solver, const Pattern *pattern, Term *term) {
    if (!solver_lets_placeholders_pass(solver))
        return NULL;
    memset(solver->scratch_slots, 0, solver->set->most_slots * sizeof(Term *));
    Matcher matcher = {
        .context = solver->context, .bindings = solver->scratch_slots, .awaits_placeholders = true};
    return pattern_match(&matcher, pattern, term) == MATCH_NO ? NULL : matcher.placeholder;
}

bool solver_stop_at_placeholder(Solver *solver, const Relation *relation, Term *const *inputs) {
    if (!solver->context->placeholders.count || solver->is_wording)
        return false;
    FOR_EACH (rule, &relation->rules) {
        const Term *placeholder = solver_placeholder_in_way(solver, *rule, inputs);
        if (!placeholder)
            continue;
        report_error(solver->context, STATUS_FAULT, placeholder->span, "%s",
                     placeholder_message(solver->context, placeholder));
        solver->failure = (Failure){0};
        return solver->has_halted = true;
    }
    return false;
}

// The input that a rule gives this name to, or -1.
static int input_named(const Rule *rule, const Expression *expression) {
    for (uint32_t i = 0; expression->kind == EXPRESSION_VARIABLE && i < rule->conclusion->inputs.count; i++)
        if (rule->patterns[i]->kind == PATTERN_BIND && rule->patterns[i]->slot == expression->slot)
            return (int)i;
    return -1;
}

// What the rules of a relation give as one of its outputs.
typedef struct Yield {
    bool is_list;
    bool is_node;
    const Expression *tuple;
    Term *passed_on; // an input that some rule gives back as it is
} Yield;

static void survey_result(Yield *yield, const Expression *result, uint32_t depth) {
    yield->is_node |= rules_is_shape(result, TERM_APPLICATION);
    yield->is_list |= rules_is_shape(result, TERM_CONS) || rules_is_shape(result, TERM_NIL);
    if (rules_is_shape(result, TERM_TUPLE))
        yield->tuple = result;
    if (rules_is_call_of(result, "++"))
        FOR_EACH (operand, &result->call->inputs)
            survey_result(yield, *operand, depth);
    else if (depth && result->kind == EXPRESSION_CALL && result->call->kind == PREMISE_RELATION)
        FOR_EACH (rule, &result->call->relation->rules)
            if (!yield->is_node && !yield->is_list)
                survey_result(yield, (*rule)->conclusion->outputs.items[0], depth - 1);
}

static Term *fill(Solver *solver, const Yield *yield, Term *placeholder) {
    Term *rest = yield->passed_on;
    bool is_list = rest && (rest->kind == TERM_CONS || rest->kind == TERM_NIL);
    if (yield->is_list && !yield->is_node)
        return term_cons(solver->arena, placeholder, is_list ? rest : term_nil(solver->arena));
    if (rest && !yield->is_node)
        return rest;
    if (!yield->tuple || yield->is_node || !solver->run)
        return placeholder;
    Term *tuple = term_new(solver->arena, TERM_TUPLE, yield->tuple->term->count);
    for (uint32_t i = 0; i < tuple->count; i++) {
        Yield part = {0};
        if (i < yield->tuple->children.count)
            survey_result(&part, yield->tuple->children.items[i], DEEPEST_CALL);
        tuple->children[i] = fill(solver, &part, placeholder);
    }
    return tuple;
}

bool solver_gives_type(const Relation *relation, uint32_t output) {
    FOR_EACH (part, &relation->form)
        if (part->is_output && part->index == output)
            return part == relation->attached_type || symbol_is(part->word, "Type");
    return false;
}

// `of_rest` is the output for the rest of the list that the placeholder opens, or NULL.
static Term *output_for(Solver *solver, const Goal *goal, uint32_t output, Term *placeholder, Term *of_rest) {
    const Relation *relation = goal->premise->relation;
    if (!solver->run && solver_gives_type(relation, output)) {
        VECTOR_PUSH(solver->arena, &solver->open_types, solver_unknown(solver));
        return VECTOR_LAST(&solver->open_types);
    }
    Yield yield = {0};
    FOR_EACH (rule, &relation->rules) {
        const Expression *result = (*rule)->conclusion->outputs.items[output];
        int position = input_named(*rule, result);
        Term *input = position < 0 ? NULL : term_resolve(goal->inputs[position]);
        // What the placeholder declares is not known, and so neither is the scope that follows it.
        if (input && !term_is_placeholder(input) && !scope_graph_as_scope(input))
            yield.passed_on = input;
        survey_result(&yield, result, DEEPEST_CALL);
    }
    if (of_rest && !scope_graph_as_scope(term_resolve(of_rest)))
        yield.passed_on = term_resolve(of_rest);
    return fill(solver, &yield, placeholder);
}

// Proves the goal again without the placeholder, if that opens the one input that the rules take apart.
static bool prove_for_rest(Solver *solver, Goal *goal, const Term *placeholder) {
    const Relation *relation = goal->premise->relation;
    Term **list = NULL;
    for (uint32_t i = 0; i < relation->input_count; i++) {
        const Term *input = term_resolve(goal->inputs[i]);
        if (input->kind == TERM_CONS && term_resolve(input->children[0]) == placeholder)
            list = &goal->inputs[i];
        else if (input->kind == TERM_CONS)
            FOR_EACH (rule, &relation->rules)
                if (pattern_without_names((*rule)->patterns[i])->kind == PATTERN_SHAPE)
                    return false;
    }
    if (!list)
        return false;
    *list = term_resolve(*list)->children[1];
    return solver_apply(solver, goal) == HOLDS;
}

Outcome solver_pass_placeholder(Solver *solver, Goal *goal, Term *placeholder) {
    Goal rest = *goal;
    bool has_rest = prove_for_rest(solver, &rest, placeholder);
    // As a scope or a type it is no piece of the program, and errors are not to stand there.
    if (!solver->run)
        placeholder = term_at(solver->arena, placeholder, &(Term){.span = placeholder->span});
    for (uint32_t i = 0; i < goal->output_count; i++)
        goal->outputs[i] = output_for(solver, goal, i, placeholder, has_rest ? rest.outputs[i] : NULL);
    return solver->has_halted ? FAILS : HOLDS;
}

// What is known of a rule that is not run: its inputs, and the contexts of `frame`.
typedef struct Sketch {
    const Rule *rule;
    Term *const *inputs; // NULL for a rule that is being run, whose variables are in `frame`
    const Frame *frame;
} Sketch;

// NULL if it is not known.
static Term *sketch_value(const Sketch *sketch, const Expression *expression) {
    if (expression->kind == EXPRESSION_PARAMETER)
        return solver_parameter(sketch->frame, expression->parameter);
    if (!sketch->inputs)
        return expression->kind == EXPRESSION_VARIABLE ? sketch->frame->slots[expression->slot] : NULL;
    int position = input_named(sketch->rule, expression);
    return position < 0 ? NULL : sketch->inputs[position];
}

static void doubt_scopes(Solver *solver, const Sketch *sketch, const PremiseVector *premises,
                         uint32_t depth) {
    FOR_EACH (entry, premises) {
        const Premise *premise = *entry;
        Term *inputs[MOST_POSITIONS] = {0};
        for (uint32_t i = 0; i < premise->inputs.count; i++)
            inputs[i] = sketch_value(sketch, premise->inputs.items[i]);
        Scope *scope = premise->kind == PREMISE_DECLARE && inputs[1]
                           ? scope_graph_as_scope(term_resolve(inputs[1]))
                           : NULL;
        if (scope)
            solver_doubt_scope(solver, scope);
        if (depth && premise->kind == PREMISE_RELATION)
            FOR_EACH (rule, &premise->relation->rules)
                doubt_scopes(solver, &(Sketch){*rule, inputs, sketch->frame}, &(*rule)->premises, depth - 1);
        if (premise->kind != PREMISE_WITH)
            doubt_scopes(solver, sketch, &premise->body, depth);
    }
}

void solver_doubt_scopes(Solver *solver, const Goal *goal, const Rule *rule) {
    if (!solver->run)
        doubt_scopes(solver, &(Sketch){rule, goal->inputs, goal->frame}, &rule->premises, 1);
}

void solver_doubt_body(Solver *solver, const Goal *goal) {
    if (!solver->run)
        doubt_scopes(solver, &(Sketch){.frame = goal->frame}, &goal->premise->body, 1);
}

static bool is_open_type(const Solver *solver, const Term *unknown) {
    FOR_EACH (type, &solver->open_types)
        if (solver_find_unknown((Solver *)solver, *type, unknown))
            return true;
    return false;
}

// The program's own pieces are shown as their text, so a placeholder inside one does not count.
static bool search_parts(const Solver *solver, const Term *term, uint32_t *budget) {
    term = term_resolve(term);
    bool is_found = term->kind == TERM_VARIABLE ? is_open_type(solver, term) : term_is_placeholder(term);
    for (uint32_t i = 0; !is_found && !term->index && i < term->count && *budget; i++) {
        --*budget;
        is_found = search_parts(solver, term->children[i], budget);
    }
    return is_found;
}

bool solver_rests_on_placeholder(const Solver *solver, const Term *term) {
    return solver->context->placeholders.count &&
           search_parts(solver, term, &(uint32_t){MOST_PARTS_SEARCHED});
}

bool solver_is_about_placeholder(const Solver *solver, Span span) {
    const Context *context = solver->context;
    return (context->placeholders.count && span_contains(placeholder_for(context, span)->span, span)) ||
           (solver->detour && span_contains(span, solver->detour->placeholder->span));
}
