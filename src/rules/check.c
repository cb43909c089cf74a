// Checks a parsed definition and prepares it for running. Values flow through a rule in one order: from the
// conclusion's inputs, through the premises from first to last, to the conclusion's outputs. A variable gets
// its slot where it first receives a value, and may be used only after that.
#include "rules/builtin.h"
#include "rules/expression.h"

typedef struct Checker {
    Context *context;
    Arena *arena;
    RuleSet *set;
    Map functions;
    VECTOR(const Symbol *) variables; // by slot; NULL once out of sight
    bool has_calls;                   // in this rule
} Checker;

typedef enum Role {
    ROLE_INPUT,  // every variable has a value
    ROLE_OUTPUT, // new variables and wildcards receive one
    ROLE_RESULT, // like an input, but a wildcard is a new unknown
} Role;

#define FAULT(checker, span, ...) report_error((checker)->context, STATUS_DEFINITION, span, __VA_ARGS__)

static void report_unknown(Checker *checker, Span span, const char *what, const Suggestion *suggestion) {
    if (suggestion->best)
        FAULT(checker, span, "%s `%s`; did you mean `%s`?", what, suggestion->wanted, suggestion->best);
    else
        FAULT(checker, span, "%s `%s`", what, suggestion->wanted);
}

static const Parameter *find_parameter(const Checker *checker, const Symbol *name) {
    FOR_EACH (parameter, &checker->set->parameters)
        if ((*parameter)->name == name)
            return *parameter;
    return NULL;
}

static const Namespace *find_namespace(const Checker *checker, const Symbol *name) {
    FOR_EACH (namespace, &checker->set->namespaces)
        if ((*namespace)->name == name)
            return *namespace;
    return NULL;
}

static bool find_slot(const Checker *checker, const Symbol *name, uint32_t *slot) {
    for (*slot = 0; *slot < checker->variables.count; ++*slot)
        if (checker->variables.items[*slot] == name)
            return true;
    return false;
}

static uint32_t add_slot(Checker *checker, const Symbol *name) {
    VECTOR_PUSH(checker->arena, &checker->variables, name);
    return checker->variables.count - 1;
}

static void hide_slots_from(Checker *checker, uint32_t first) {
    for (uint32_t slot = first; slot < checker->variables.count; slot++)
        checker->variables.items[slot] = NULL;
}

static bool has_new_variable(const Checker *checker, const Expression *expression) {
    context_guard_depth(checker->context, expression->span);
    uint32_t slot;
    if (expression->kind == EXPRESSION_VARIABLE)
        return !find_slot(checker, expression->name, &slot) && !find_parameter(checker, expression->name);
    bool may_match = rules_is_call_of(expression, "@") ||
                     (expression->kind == EXPRESSION_CALL && expression->call->is_segment);
    FOR_EACH (child, may_match ? &expression->call->inputs : &expression->children)
        if (has_new_variable(checker, *child))
            return true;
    return expression->kind == EXPRESSION_WILDCARD;
}

static void check_variable(Checker *checker, Expression *variable, Role role) {
    const Parameter *parameter = find_parameter(checker, variable->name);
    if (parameter) {
        variable->kind = EXPRESSION_PARAMETER;
        variable->parameter = parameter;
        return;
    }
    if (find_slot(checker, variable->name, &variable->slot))
        return;
    if (role != ROLE_OUTPUT) {
        Suggestion suggestion = {.wanted = variable->name->string};
        FOR_EACH (name, &checker->variables)
            if (*name)
                suggestion_offer(&suggestion, (*name)->string);
        FOR_EACH (other, &checker->set->parameters)
            suggestion_offer(&suggestion, (*other)->name->string);
        report_unknown(checker, variable->span, "unbound variable", &suggestion);
    }
    variable->slot = add_slot(checker, variable->name);
}

static void check_arity(Checker *checker, const Premise *call, uint32_t arity) {
    if (call->inputs.count != arity)
        FAULT(checker, call->span, "`%s` takes %u argument%s, but here it has %u", call->name->string, arity,
              arity == 1 ? "" : "s", call->inputs.count);
}

// `σ(x)`, where σ is no function but a variable.
static void link_lookup(Checker *checker, Premise *call) {
    check_arity(checker, call, 1);
    Expression *map = expression_new(checker->arena, EXPRESSION_VARIABLE, call->name_span);
    map->name = call->name;
    VECTOR_PUSH(checker->arena, &call->inputs, map);
    call->name = context_symbol(checker->context, "lookup");
    call->builtin = rules_find_builtin(call->name);
}

static void link_call(Checker *checker, Premise *call) {
    Relation *function = call->is_fixed ? NULL : map_get(&checker->functions, map_key(call->name));
    uint32_t slot;
    if (function) {
        call->kind = PREMISE_RELATION;
        call->relation = function;
        check_arity(checker, call, function->input_count);
    } else if ((call->builtin = rules_find_builtin(call->name))) {
        check_arity(checker, call, (uint32_t)strlen(call->builtin->signature));
        if (symbol_is(call->name, "lift") && !call->quoting)
            FAULT(checker, call->span, "`lift` must fill a hole of a quotation, as in `[| ${lift(x)} |]`");
    } else if (find_slot(checker, call->name, &slot) || find_parameter(checker, call->name)) {
        link_lookup(checker, call);
    } else {
        Suggestion suggestion = {.wanted = call->name->string};
        FOR_EACH (other, &checker->set->functions)
            suggestion_offer(&suggestion, (*other)->name->string);
        rules_offer_builtins(&suggestion);
        report_unknown(checker, call->name_span, "unknown function", &suggestion);
    }
}

static void check_expressions(Checker *checker, const ExpressionVector *expressions, Role role);

static void check_expression(Checker *checker, Expression *expression, Role role) {
    context_guard_depth(checker->context, expression->span);
    if (role == ROLE_OUTPUT && rules_is_call_of(expression, "@") && has_new_variable(checker, expression)) {
        expression->kind = EXPRESSION_BOTH;
        expression->children = expression->call->inputs;
    }
    switch (expression->kind) {
    case EXPRESSION_CONSTANT:
    case EXPRESSION_PARAMETER: break;
    case EXPRESSION_BOTH:
    case EXPRESSION_SHAPE: check_expressions(checker, &expression->children, role); break;
    case EXPRESSION_VARIABLE: check_variable(checker, expression, role); break;
    case EXPRESSION_WILDCARD:
        if (role == ROLE_INPUT)
            FAULT(checker, expression->span, "`_` has no value to give here; `fresh` makes an unknown");
        break;
    case EXPRESSION_CALL:
        checker->has_calls = true;
        link_call(checker, expression->call);
        check_expressions(checker, &expression->call->inputs, ROLE_INPUT);
        break;
    }
}

static void check_expressions(Checker *checker, const ExpressionVector *expressions, Role role) {
    FOR_EACH (expression, expressions)
        check_expression(checker, *expression, role);
}

static Pattern *to_pattern(Checker *checker, const Expression *expression);

// `inner` is the pattern after an `@`, or NULL.
static Pattern *variable_pattern(Checker *checker, const Expression *variable, const Expression *inner) {
    uint32_t slot;
    bool is_bound = find_slot(checker, variable->name, &slot);
    if (find_parameter(checker, variable->name))
        FAULT(checker, variable->span, "`%s` is a context, so it cannot stand in a pattern",
              variable->name->string);
    else if (is_bound && inner)
        FAULT(checker, variable->span, "`%s` already has a value", variable->name->string);
    Pattern *pattern =
        pattern_new(checker->arena, is_bound ? PATTERN_SAME : PATTERN_BIND, inner != NULL, variable->span);
    pattern->slot = is_bound ? slot : add_slot(checker, variable->name);
    if (inner)
        pattern->children[0] = to_pattern(checker, inner);
    return pattern;
}

static Pattern *to_pattern(Checker *checker, const Expression *expression) {
    context_guard_depth(checker->context, expression->span);
    if (expression->kind == EXPRESSION_VARIABLE)
        return variable_pattern(checker, expression, NULL);
    if (expression->kind == EXPRESSION_CONSTANT || expression->kind == EXPRESSION_SHAPE) {
        Pattern *pattern =
            pattern_new(checker->arena, PATTERN_SHAPE, expression->children.count, expression->span);
        pattern->shape = expression->term;
        for (uint32_t i = 0; i < pattern->count; i++)
            pattern->children[i] = to_pattern(checker, expression->children.items[i]);
        return pattern;
    }
    if (expression->kind == EXPRESSION_CALL) {
        Expression *const *operands = expression->call->inputs.items;
        if (symbol_is(expression->call->name, "@") && operands[0]->kind == EXPRESSION_VARIABLE)
            return variable_pattern(checker, operands[0], operands[1]);
        FAULT(checker, expression->span,
              "a pattern cannot compute; bind a variable here, and test it in a premise");
    }
    return pattern_new(checker->arena, PATTERN_ANY, 0, expression->span);
}

static void link_namespace(Checker *checker, Premise *premise) {
    premise->namespace = find_namespace(checker, premise->name);
    if (premise->namespace) {
        premise->policy = premise->policy ? premise->policy : premise->namespace->policy;
        return;
    }
    Suggestion suggestion = {.wanted = premise->name->string};
    FOR_EACH (namespace, &checker->set->namespaces)
        suggestion_offer(&suggestion, (*namespace)->name->string);
    report_unknown(checker, premise->name_span, "undeclared namespace", &suggestion);
}

static void link_parameter(Checker *checker, Premise *premise) {
    premise->parameter = find_parameter(checker, premise->name);
    if (premise->parameter)
        return;
    Suggestion suggestion = {.wanted = premise->name->string};
    FOR_EACH (parameter, &checker->set->parameters)
        suggestion_offer(&suggestion, (*parameter)->name->string);
    report_unknown(checker, premise->name_span, "undeclared context", &suggestion);
}

// One side of `a = b` is the input. The other is the output, and may have new variables.
static void orient_equation(Checker *checker, Premise *premise) {
    Expression **sides = premise->inputs.items;
    bool left_receives = has_new_variable(checker, sides[0]);
    VECTOR_PUSH(checker->arena, &premise->outputs, sides[!left_receives]);
    sides[0] = sides[left_receives];
    premise->inputs.count = 1;
}

static void check_premises(Checker *checker, PremiseVector *premises);

static bool collects(const Checker *checker, const Iterator *iterator) {
    return iterator->list->kind == EXPRESSION_VARIABLE && has_new_variable(checker, iterator->list);
}

static void check_for(Checker *checker, Premise *premise) {
    uint32_t first_local = checker->variables.count;
    uint32_t walked = 0;
    for (uint32_t i = 0; i < premise->iterators.count; i++) {
        const Iterator *iterator = &premise->iterators.items[i];
        // The first list is always walked: it is what says how long the others are.
        bool is_walked = !i || !collects(checker, iterator);
        walked |= (uint32_t)is_walked << i;
        VECTOR_PUSH(checker->arena, is_walked ? &premise->inputs : &premise->outputs, iterator->list);
    }
    check_expressions(checker, &premise->inputs, ROLE_INPUT);
    for (uint32_t i = 0; i < premise->iterators.count; i++)
        if (walked >> i & 1)
            premise->iterators.items[i].pattern = to_pattern(checker, premise->iterators.items[i].element);
    check_premises(checker, &premise->body);
    FOR_EACH (iterator, &premise->iterators)
        if (!iterator->pattern)
            check_expression(checker, iterator->element, ROLE_INPUT);
    hide_slots_from(checker, first_local);
}

static void check_is_new(Checker *checker, const Expression *variable) {
    if (!has_new_variable(checker, variable))
        FAULT(checker, variable->span, "`%s` already has a value", variable->name->string);
}

static void check_premise(Checker *checker, Premise *premise) {
    context_guard_depth(checker->context, premise->span);
    // A message comes first, since a premise that fails gives its variables no values.
    if (premise->otherwise) {
        check_expressions(checker, &premise->otherwise->pieces, ROLE_INPUT);
        if (premise->otherwise->place)
            check_expression(checker, premise->otherwise->place, ROLE_INPUT);
    }
    premise->first_slot = checker->variables.count;
    switch (premise->kind) {
    case PREMISE_FRESH:
    case PREMISE_NEW: check_is_new(checker, premise->outputs.items[0]); break;
    case PREMISE_DECLARE:
    case PREMISE_RESOLVE:
    case PREMISE_MEMBERS: link_namespace(checker, premise); break;
    case PREMISE_WITH: link_parameter(checker, premise); break;
    default: break;
    }
    if (premise->kind == PREMISE_FOR) {
        check_for(checker, premise);
    } else {
        check_expressions(checker, &premise->inputs, ROLE_INPUT);
        FOR_EACH (part, &premise->iterators)
            add_slot(checker, part->element->name);
        check_premises(checker, &premise->body);
    }
    if (premise->kind == PREMISE_NOT)
        hide_slots_from(checker, premise->first_slot);
    check_expressions(checker, &premise->outputs, ROLE_OUTPUT);
    premise->end_slot = checker->variables.count;
}

static void check_premises(Checker *checker, PremiseVector *premises) {
    for (uint32_t i = 0; i < premises->count; i++) {
        Premise *premise = premises->items[i];
        if (premise->kind == PREMISE_UNIFY && !premise->outputs.count)
            orient_equation(checker, premise);
        rules_split_outputs(checker->context, checker->arena, premises, i);
        check_premise(checker, premises->items[i]);
    }
}

static void check_rule(Checker *checker, Rule *rule) {
    checker->variables.count = 0;
    const Premise *conclusion = rule->conclusion;
    rules_split_segments(checker->context, checker->arena, &conclusion->inputs, &rule->premises, 0);
    rule->patterns = ARENA_ARRAY(checker->arena, Pattern *, conclusion->inputs.count);
    for (uint32_t i = 0; i < conclusion->inputs.count; i++)
        rule->patterns[i] = to_pattern(checker, conclusion->inputs.items[i]);
    checker->has_calls = false;
    check_premises(checker, &rule->premises);
    check_expressions(checker, &conclusion->outputs, ROLE_RESULT);
    rule->cannot_fail = !rule->premises.count && !checker->has_calls && !conclusion->relation->attached_type;
    rule->slot_count = checker->variables.count;
    if (rule->slot_count > checker->set->most_slots)
        checker->set->most_slots = rule->slot_count;
}

// A function is declared by its first equation.
static void link_equation(Checker *checker, Premise *call) {
    MapEntry *entry = map_entry(checker->arena, &checker->functions, map_key(call->name));
    if (!entry->pointer) {
        Relation *function = entry->pointer = ARENA_NEW(checker->arena, Relation);
        *function = (Relation){.name = call->name,
                               .span = call->name_span,
                               .input_count = call->inputs.count,
                               .output_count = 1};
        VECTOR_PUSH(checker->arena, &checker->set->functions, function);
        if (function->input_count >= MOST_POSITIONS)
            FAULT(checker, call->span, "a function may have at most %d arguments", MOST_POSITIONS - 1);
        if (symbol_is(call->name, "show")) {
            checker->set->show = function;
            function->input_count = 1;
        }
    }
    link_call(checker, call);
}

static void link_start(Checker *checker, const NameUse *use) {
    Relation *function = checker->set->start = map_get(&checker->functions, map_key(use->name));
    Suggestion suggestion = {.wanted = use->name->string};
    FOR_EACH (other, &checker->set->functions)
        suggestion_offer(&suggestion, (*other)->name->string);
    if (!function)
        report_unknown(checker, use->span, "unknown function", &suggestion);
    else if (function->input_count != 1)
        FAULT(checker, use->span, "a start function has one argument: the program");
}

static void check_label(Checker *checker, const NameUse *use) {
    FOR_EACH (label, &checker->set->labels)
        if (*label == use->name)
            return;
    Suggestion suggestion = {.wanted = use->name->string};
    FOR_EACH (label, &checker->set->labels)
        suggestion_offer(&suggestion, (*label)->string);
    report_unknown(checker, use->span, "undeclared label", &suggestion);
}

static void report_twice(Checker *checker, const char *what, const Symbol *name, Span span, Span other) {
    FAULT(checker, span, "there is already a %s `%s`", what, name->string);
    report_note(checker->context, other, "it is declared here");
}

static void check_declarations(Checker *checker) {
    RuleSet *set = checker->set;
    FOR_EACH (use, &set->label_uses)
        check_label(checker, use);
    FOR_EACH (namespace, &set->namespaces) {
        const Namespace *first = find_namespace(checker, (*namespace)->name);
        if (first && first != *namespace)
            report_twice(checker, "namespace", first->name, (*namespace)->span, first->span);
    }
    FOR_EACH (parameter, &set->parameters) {
        const Parameter *first = find_parameter(checker, (*parameter)->name);
        if (first && first != *parameter)
            report_twice(checker, "context", first->name, (*parameter)->span, first->span);
        if ((*parameter)->initial->kind != EXPRESSION_CONSTANT)
            FAULT(checker, (*parameter)->initial->span,
                  "a context starts as a constant, without variables or calls");
    }
}

void rules_check(Context *context, Arena *arena, RuleSet *set) {
    uint32_t errors_before = context->error_count;
    Checker checker = {.context = context, .arena = arena, .set = set};
    check_declarations(&checker);
    FOR_EACH (rule, &set->rules)
        if ((*rule)->conclusion->kind != PREMISE_RELATION)
            link_equation(&checker, (*rule)->conclusion);
    for (int defaults = 0; defaults <= 1; defaults++)
        FOR_EACH (rule, &set->rules)
            if ((*rule)->is_default == defaults)
                VECTOR_PUSH(arena, &(*rule)->conclusion->relation->rules, *rule);
    if (set->start_function.name)
        link_start(&checker, &set->start_function);
    FOR_EACH (rule, &set->rules)
        check_rule(&checker, *rule);
    if (context->error_count != errors_before)
        return;
    FOR_EACH (judgement, &set->judgements)
        relation_choose_positions(context, arena, *judgement);
    FOR_EACH (function, &set->functions)
        relation_choose_positions(context, arena, *function);
}
