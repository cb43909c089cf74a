// Calls: which rules they may reach, and which constructors reach none.
#include "dynamix/infer.h"

#include "base/hash.h"

// Beyond these numbers the inference gets vaguer, and so quieter.
enum { MOST_EXACT_INSTANCES = 64, MOST_EXACT_RULES = 8192, MOST_SPLITS = 1000 };

typedef struct Instance {
    Outcome outcome;
    uint32_t round; // in which it was last begun
} Instance;

typedef struct Dispatch {
    Checker *checker;
    Span call;
    const Form *rule;
    const Form **slots;
    uint32_t splits;
} Dispatch;

static Outcome no_outcome(Checker *checker) {
    return (Outcome){.value = form_vague(checker, 0)};
}

static void keep_first(const Rule **kept, const Rule *other) {
    if (!*kept)
        *kept = other;
}

// A fault stays only if every case has one.
static void merge(Checker *checker, Outcome *all, Outcome one) {
    if (!one.may_match)
        return;
    all->value = form_join(checker, all->value, one.value);
    all->endings |= one.endings;
    if (!all->may_match || !one.fault)
        all->fault = one.fault;
    all->may_match = true;
    keep_first(&all->givers.of_term, one.givers.of_term);
    keep_first(&all->givers.of_computed, one.givers.of_computed);
    keep_first(&all->leaves_open, one.leaves_open);
}

static bool is_constructed(const Form *form) {
    return form->kind == FORM_SHAPE && form->traits == MAY_BE_APPLICATION;
}

// The statics may keep a constructor away from a rule. So one that is matched elsewhere is missed only by a
// rule that takes most of its sort.
static void doubt_coverage(const Dispatch *dispatch, const Form *arguments, const Form *part,
                           bool covers_most) {
    Checker *checker = dispatch->checker;
    if (!checker->follows_the_program || !is_constructed(part))
        return;
    const Constructor *constructor = checker_constructor(checker, part->symbol);
    if (!constructor->productions.count || (constructor->is_matched && !covers_most))
        return;
    const Symbol *name = dispatch->rule->callee->name;
    checker_doubt(
        checker, hash_mix(map_key(name), map_key(constructor)),
        (Doubt){dispatch->call,
                string_format(checker->arena, "no rule covers `%s%s`", name->string,
                              form_show(checker, arguments)),
                constructor->productions.items[0]->span,
                string_format(checker->arena, "the grammar makes `%s` here", part->symbol->string)});
}

static Outcome try_rules(Dispatch *dispatch, const Form *arguments, uint32_t first, bool is_sure);

static Outcome try_cases(Dispatch *dispatch, const Split *split, uint32_t first, bool is_sure) {
    Checker *checker = dispatch->checker;
    Outcome all = no_outcome(checker);
    IndexVector missed = {0};
    const Fault *fault = NULL;
    for (uint32_t i = 0; i < split->wholes.count; i++) {
        Outcome one = try_rules(dispatch, split->wholes.items[i], first, is_sure);
        merge(checker, &all, one);
        fault = fault ? fault : one.fault;
        if (!one.may_match)
            VECTOR_PUSH(checker->arena, &missed, i);
        // What fails on every list of the grammar but the empty one is as good as certain.
        if (split->divided->kind == FORM_LIST && split->divided->type && split->parts.items[i]->count &&
            one.fault)
            all.fault = one.fault;
    }
    if (fault && !all.fault && is_sure && checker->follows_the_program)
        VECTOR_PUSH(checker->arena, &checker->partial_faults, fault);
    if (all.may_match && is_sure)
        FOR_EACH (index, &missed)
            doubt_coverage(dispatch, split->wholes.items[*index], split->parts.items[*index],
                           2 * missed.count < split->parts.count);
    return all;
}

static Outcome try_rule(Dispatch *dispatch, const Rule *rule, bool is_sure) {
    for (uint32_t i = 0; i < rule->parameter_count; i++)
        dispatch->slots[i] = dispatch->rule->children[i];
    Outcome outcome = infer_rule(dispatch->checker, rule, dispatch->slots, false);
    Traits traits = outcome.value->traits;
    if (!is_sure) {
        outcome.givers = (Givers){0};
        outcome.leaves_open = NULL;
        return outcome;
    }
    if (traits && !(traits & ~(Traits)MAY_BE_TERM))
        outcome.givers.of_term = rule;
    if (traits == MAY_BE_COMPUTED)
        outcome.givers.of_computed = rule;
    if (outcome.endings && !(outcome.endings & ENDS_IN_CONTROL))
        outcome.leaves_open = rule;
    return outcome;
}

static bool matches_a_type(const Rule *rule) {
    FOR_EACH (matcher, &rule->matchers)
        if ((*matcher)->kind == PATTERN_TYPED)
            return true;
    return false;
}

// `is_sure` says that none of the rules before `first` can match.
static Outcome try_rules(Dispatch *dispatch, const Form *arguments, uint32_t first, bool is_sure) {
    Checker *checker = dispatch->checker;
    const Rules *rules = &dispatch->rule->callee->rules;
    Outcome all = no_outcome(checker);
    bool is_plausible = is_sure; // only types decide between the rules so far
    for (uint32_t i = first; i < rules->count; i++) {
        const Rule *rule = rules->items[i];
        if (rule->parameter_count != dispatch->rule->count || rule->matchers.count != arguments->count)
            continue;
        MatchResult result = form_match(checker, arguments, &rule->matchers, dispatch->slots);
        if (result == MATCH_NO)
            continue;
        Split split;
        if (result == MATCH_UNDECIDED && dispatch->splits < MOST_SPLITS &&
            form_split(checker, arguments, &rule->matchers, &split)) {
            dispatch->splits++;
            merge(checker, &all, try_cases(dispatch, &split, i, is_sure));
            break;
        }
        is_sure &= result == MATCH_YES;
        is_plausible &= result == MATCH_YES || matches_a_type(rule);
        Outcome one = try_rule(dispatch, rule, is_sure);
        if (one.fault && is_plausible && !is_sure && checker->follows_the_program)
            VECTOR_PUSH(checker->arena, &checker->partial_faults, one.fault);
        merge(checker, &all, one);
        if (result == MATCH_YES)
            break;
    }
    return all;
}

static uint64_t key_of(Checker *checker, const Form *rule, const Form *arguments) {
    return map_key(form_shape(checker, TERM_TUPLE, NULL, (const Form *[]){rule, arguments}, 2));
}

// A rule that is applied to ever new terms, such as an environment, is told less about them.
static Instance *find_instance(Checker *checker, const Form *rule, const Form **arguments) {
    Instance *instance = map_get(&checker->instances, key_of(checker, rule, *arguments));
    if (instance)
        return instance;
    uint64_t wanted = ++map_entry(checker->arena, &checker->instance_counts, map_key(rule->callee))->number;
    if (wanted > MOST_EXACT_INSTANCES || wanted * rule->callee->rules.count > MOST_EXACT_RULES) {
        uint32_t count = (*arguments)->count;
        const Form **blurred = ARENA_ARRAY(checker->arena, const Form *, count);
        for (uint32_t i = 0; i < count; i++)
            blurred[i] = form_blur(checker, (*arguments)->children[i]);
        *arguments = form_shape(checker, TERM_TUPLE, NULL, blurred, count);
    }
    uint64_t key = key_of(checker, rule, *arguments);
    instance = map_get(&checker->instances, key);
    if (!instance) {
        instance = ARENA_NEW(checker->arena, Instance);
        instance->outcome = no_outcome(checker);
        map_put(checker->arena, &checker->instances, key, instance);
    }
    return instance;
}

Outcome infer_call(Checker *checker, Span call, const Form *rule, const Form *arguments) {
    rule = form_prune(checker, rule, DEEPEST_FORM);
    arguments = form_prune(checker, arguments, DEEPEST_FORM);
    Instance *instance = find_instance(checker, rule, &arguments);
    if (instance->round == checker->round)
        return instance->outcome;
    // A call that meets itself is given the benefit of the doubt.
    instance->round = checker->round;
    instance->outcome.may_match = true;
    instance->outcome.fault = NULL;

    Dispatch dispatch = {checker, call, rule,
                         .slots = ARENA_ARRAY(checker->arena, const Form *, rule->callee->most_slots)};
    Outcome outcome = try_rules(&dispatch, arguments, 0, true);
    for (uint32_t i = 0; i < arguments->count && !outcome.may_match; i++)
        doubt_coverage(&dispatch, arguments, arguments->children[i], false);

    const Outcome *before = &instance->outcome;
    outcome.value = form_prune(checker, form_join(checker, before->value, outcome.value), DEEPEST_FORM);
    outcome.endings |= before->endings;
    checker->has_changed |= outcome.value != before->value || outcome.endings != before->endings;
    return instance->outcome = outcome;
}

Outcome infer_rule_alone(Checker *checker, const Rule *rule) {
    const Form **slots = ARENA_ARRAY(checker->arena, const Form *, rule->slot_count + rule->matchers.count);
    for (uint32_t i = 0; i < rule->slot_count + rule->matchers.count; i++)
        slots[i] = form_vague(checker, MAY_BE_KEPT);
    const Form *arguments = form_shape(checker, TERM_TUPLE, NULL, slots, rule->matchers.count);
    if (form_match(checker, arguments, &rule->matchers, slots) != MATCH_NO)
        return infer_rule(checker, rule, slots, true);
    if (dynamix_owns(checker->dynamix, rule) && !checker->has_bad_matchers)
        checker_doubt(
            checker, map_key(rule),
            (Doubt){rule->head, .message = "this rule can never match: the grammar has no such tree"});
    return no_outcome(checker);
}

bool infer_lacks_final_jump(Checker *checker, Span block, unsigned endings, const Rule *leaves_open) {
    if (endings & ENDS_IN_CONTROL && leaves_open && checker->follows_the_program)
        checker_doubt(checker, checker_span_key(block),
                      (Doubt){block, "for some programs this has no final jump", leaves_open->head,
                              "this rule, for one, does not end with a control instruction"});
    return endings && !(endings & ENDS_IN_CONTROL);
}
