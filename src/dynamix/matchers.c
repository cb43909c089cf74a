// Checks that need no inference: constructors that nothing makes, and rules that an earlier one hides.
#include "dynamix/checker.h"

Constructor *checker_constructor(Checker *checker, const Symbol *name) {
    MapEntry *entry = map_entry(checker->arena, &checker->constructors, map_key(name));
    if (!entry->pointer) {
        Constructor *constructor = entry->pointer = ARENA_NEW(checker->arena, Constructor);
        constructor->name = name;
    }
    return entry->pointer;
}

static void add_builder(Checker *checker, ConstructorUse use) {
    checker_constructor(checker, use.name)->is_built = true;
    VECTOR_PUSH(checker->arena, &checker->made, use);
}

static void add_production(Checker *checker, const TreeType *node) {
    VECTOR_PUSH(checker->arena, &checker_constructor(checker, node->name)->productions, node);
    VECTOR_PUSH(checker->arena, &checker->made, (ConstructorUse){node->name, node->parts.count, node->span});
}

static void survey_body(Checker *checker, const Body *body);

static void survey_expression(Checker *checker, const Expression *expression) {
    if (!expression)
        return;
    context_guard_depth(checker->context, expression->span);
    if (expression->kind == EXPRESSION_CONSTRUCTOR)
        add_builder(checker,
                    (ConstructorUse){expression->name.symbol, expression->operands.count, expression->span});
    else if (expression->kind == EXPRESSION_BLOCK)
        survey_body(checker, &expression->body);
    else if (expression->kind == EXPRESSION_LIST)
        survey_expression(checker, expression->head);
    FOR_EACH (operand, &expression->operands)
        survey_expression(checker, *operand);
}

static void survey_body(Checker *checker, const Body *body) {
    FOR_EACH (statement, body)
        survey_expression(checker, statement->expression);
}

typedef void Visit(Checker *checker, const Pattern *pattern);

static void visit_constructors(Checker *checker, Pattern *const *patterns, uint32_t count, Visit *visit) {
    for (uint32_t i = 0; i < count; i++) {
        const Pattern *pattern = patterns[i];
        context_guard_depth(checker->context, pattern->span);
        if (pattern->kind == PATTERN_SHAPE && pattern->shape->kind == TERM_APPLICATION)
            visit(checker, pattern);
        visit_constructors(checker, pattern->children, pattern->count, visit);
    }
}

static void mark_matched(Checker *checker, const Pattern *pattern) {
    checker_constructor(checker, pattern->shape->symbol)->is_matched = true;
}

void matchers_survey(Checker *checker, const ConstructorUses *of_rules) {
    add_builder(checker, (ConstructorUse){context_symbol(checker->context, LINK_LABEL), 1, NO_SPAN});
    add_builder(checker, (ConstructorUse){context_symbol(checker->context, CONTINUATION_LABEL), 1, NO_SPAN});
    if (checker->prelude)
        add_builder(checker, (ConstructorUse){checker->prelude, 2, NO_SPAN});
    FOR_EACH (use, of_rules)
        add_builder(checker, *use);
    FOR_EACH (rule, &checker->dynamix->rules) {
        survey_body(checker, &(*rule)->body);
        survey_expression(checker, (*rule)->result);
        visit_constructors(checker, (*rule)->matchers.items, (*rule)->matchers.count, mark_matched);
    }
    if (checker->grammar)
        FOR_EACH (node, &checker->grammar->constructors)
            add_production(checker, *node);
}

// Constructors

static void check_constructor(Checker *checker, const Pattern *pattern) {
    constructor_check_match(checker->context, &checker->made,
                            (ConstructorUse){pattern->shape->symbol, pattern->count, pattern->span});
}

// A module from elsewhere may have rules for more than this language uses.
void matchers_check_constructors(Checker *checker) {
    FOR_EACH (rule, &checker->dynamix->rules)
        if (checker->grammar && dynamix_owns(checker->dynamix, *rule))
            visit_constructors(checker, (*rule)->matchers.items, (*rule)->matchers.count, check_constructor);
}

// Order

// Whether a rule matches all that a later one does. Each of its variables stands for a part of the later one.
typedef struct Comparison {
    Context *context;
    const Pattern **parts;
} Comparison;

static bool is_variable(const Pattern *pattern) {
    return pattern->kind == PATTERN_BIND || pattern->kind == PATTERN_SAME;
}

static bool includes_all(Comparison *comparison, Pattern *const *wide, Pattern *const *narrow,
                         uint32_t count);

static bool includes(Comparison *comparison, const Pattern *wide, const Pattern *narrow) {
    context_guard_depth(comparison->context, wide->span);
    const Pattern *bare = pattern_without_names(narrow);
    switch (wide->kind) {
    case PATTERN_ANY: return true;
    case PATTERN_BIND:
        comparison->parts[wide->slot] = narrow;
        return !wide->count || includes(comparison, wide->children[0], narrow);
    case PATTERN_SAME: {
        const Pattern *first = comparison->parts[wide->slot];
        return is_variable(first) && is_variable(narrow) && first->slot == narrow->slot;
    }
    case PATTERN_TYPED:
        return bare->kind == PATTERN_TYPED && includes_all(comparison, wide->children, bare->children, 2);
    case PATTERN_SHAPE: break;
    }
    if (bare->kind == PATTERN_TYPED)
        return includes(comparison, wide, bare->children[0]);
    return bare->kind == PATTERN_SHAPE && term_same_head(wide->shape, bare->shape) &&
           includes_all(comparison, wide->children, bare->children, wide->count);
}

static bool includes_all(Comparison *comparison, Pattern *const *wide, Pattern *const *narrow,
                         uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (!includes(comparison, wide[i], narrow[i]))
            return false;
    return true;
}

// Hiding a rule of another module is how a language overrides it.
static const Rule *find_hider(Checker *checker, const Rule *rule) {
    const Callee *callee = map_get(&checker->dynamix->callees, map_key(rule->name.symbol));
    Comparison comparison = {checker->context,
                             ARENA_ARRAY(checker->arena, const Pattern *, callee->most_slots)};
    for (Rule *const *earlier = callee->rules.items; *earlier != rule; earlier++)
        if ((*earlier)->module == rule->module && (*earlier)->parameter_count == rule->parameter_count &&
            (*earlier)->matchers.count == rule->matchers.count &&
            includes_all(&comparison, (*earlier)->matchers.items, rule->matchers.items, rule->matchers.count))
            return *earlier;
    return NULL;
}

void matchers_check_order(Checker *checker) {
    FOR_EACH (rule, &checker->dynamix->rules) {
        const Rule *hider = find_hider(checker, *rule);
        if (!hider)
            continue;
        report_warning(checker->context, (*rule)->head, "this rule can never match");
        report_note(checker->context, hider->head, "this one comes first, and matches all that it does");
    }
}
