// Walks each rule in the order in which values flow through it. Every term is checked against the sort that
// its place wants, and a variable takes the sort of the place where it gets its value. A quotation brings its
// own sorts, so its holes are checked even where nothing is declared.
#include "rules/builtin.h"
#include "rules/sorts/table.h"

typedef struct Variable {
    const Symbol *name;
    TermSort *sort;
    Span span;
    bool is_narrowed; // it is a whole input, so it gets only what the rules before this one left
} Variable;

typedef struct SortChecker {
    Context *context;
    Arena *arena;
    const SortTable *table;
    const SortWorld *world;
    VECTOR(Variable) variables;
    ConstructorUses built;
    ConstructorUses matched;  // by the inputs of conclusions
    ConstructorUses received; // in outputs, which build too if they can meet an unknown
    ConstructorUses *uses;    // one of those three, for the term at hand
    bool has_unknowns;
} SortChecker;

#define FAULT(checker, span, ...) report_error((checker)->context, STATUS_DEFINITION, span, __VA_ARGS__)

// Gives what is then known of the term's sort.
static TermSort *check(SortChecker *checker, const Expression *term, TermSort *wanted);

static TermSort *check_as(SortChecker *checker, ConstructorUses *uses, const Expression *term,
                          TermSort *wanted) {
    ConstructorUses *outer = checker->uses;
    checker->uses = uses;
    TermSort *sort = check(checker, term, wanted);
    checker->uses = outer;
    return sort;
}

static TermSort *check_input(SortChecker *checker, const Expression *term, TermSort *wanted) {
    return check_as(checker, &checker->built, term, wanted);
}

static bool is_any(const SortChecker *checker, TermSort *sort) {
    return sort_alternatives(checker->world, sort)->has_any;
}

static TermSort *list_of(const SortChecker *checker, TermSort *element) {
    return sort_new(checker->arena, SORT_LIST, element, NULL);
}

static TermSort *any_map(const SortChecker *checker) {
    return sort_new(checker->arena, SORT_MAP, checker->world->any, checker->world->any);
}

static TermSort *part_of(const SortChecker *checker, TermSort *whole, TermSortKind kind, uint32_t index) {
    return sort_part(checker->world, sort_select(checker->world, whole, kind), index);
}

// After an error, anything.
static TermSort *expect(SortChecker *checker, Span span, TermSort *found, TermSort *wanted) {
    if (sort_fits(checker->world, found, wanted, false))
        return found;
    FAULT(checker, span, "expected %s, but found %s", sort_show(checker->world, wanted),
          sort_show(checker->world, found));
    return checker->world->any;
}

// Variables

static Variable *find_variable(const SortChecker *checker, const Expression *term) {
    if (term->kind == EXPRESSION_VARIABLE)
        FOR_EACH (variable, &checker->variables)
            if (variable->name == term->name)
                return variable;
    return NULL;
}

static bool is_new_variable(const SortChecker *checker, const Expression *term) {
    return term->kind == EXPRESSION_VARIABLE && !find_variable(checker, term);
}

static TermSort *check_variable(SortChecker *checker, const Expression *term, TermSort *wanted) {
    const Variable *variable = find_variable(checker, term);
    if (!variable) {
        VECTOR_PUSH(checker->arena, &checker->variables, (Variable){term->name, wanted, term->span, false});
        return wanted;
    }
    if (sort_fits(checker->world, variable->sort, wanted, variable->is_narrowed))
        return variable->sort;
    const char *expected = sort_show(checker->world, wanted),
               *found = sort_show(checker->world, variable->sort);
    Text name = context_text_of(checker->context, term->span);
    FAULT(checker, term->span, "expected %s, but `%.*s` is %s%s", expected, (int)name.length, name.bytes,
          found, strcmp(expected, found) ? "" : " of another grammar");
    if (variable->span.start != term->span.start)
        report_note(checker->context, variable->span, "it gets its value here");
    return checker->world->any;
}

// `x@pattern`, or `term@place`
static TermSort *check_both(SortChecker *checker, Expression *const *sides, TermSort *wanted, bool is_place) {
    if (is_new_variable(checker, sides[0]))
        return check(checker, sides[0], check(checker, sides[1], wanted));
    TermSort *sort = check(checker, sides[0], wanted);
    check(checker, sides[1], is_place ? checker->world->any : wanted);
    return sort;
}

// Constructors, tuples and lists

static TermSorts nodes_like(const SortChecker *checker, TermSorts nodes, const Term *head,
                            const Syntax *grammar) {
    TermSorts alike = {0};
    FOR_EACH (node, &nodes)
        if ((*node)->name == head->symbol && (*node)->parts.count == head->count &&
            (!grammar || (*node)->grammar == grammar))
            VECTOR_PUSH(checker->arena, &alike, *node);
    return alike;
}

static void report_constructor(SortChecker *checker, const Expression *term, TermSort *wanted) {
    const Term *head = term->term;
    TermSorts nodes = sort_select(checker->world, wanted, SORT_NODE);
    Suggestion suggestion = {.wanted = head->symbol->string};
    FOR_EACH (entry, &nodes) {
        const TermSort *node = *entry;
        if (node->name == head->symbol) {
            FAULT(checker, term->span, "`%s` takes %u argument%s, but here it has %u", suggestion.wanted,
                  node->parts.count, node->parts.count == 1 ? "" : "s", head->count);
            if (node->span.source)
                report_note(checker->context, node->span, "it is declared here");
            return;
        }
        if (node->name)
            suggestion_offer(&suggestion, node->name->string);
    }
    const char *sort = sort_show(checker->world, wanted);
    const char *hint = suggestion_hint(checker->arena, &suggestion);
    if (!*hint && !term->quoted_in && wanted->grammar && wanted->kind == SORT_CHOICE && wanted->name)
        hint = string_format(checker->arena, "; `sort %s += ...` adds to the grammar's", sort);
    FAULT(checker, term->span, "%s has no constructor `%s`%s", sort, suggestion.wanted, hint);
}

// Those that the term may be. A quotation's own grammar says most, where the place allows or knows nothing.
static TermSorts candidates_for(const SortChecker *checker, const Expression *term, TermSort *wanted) {
    TermSorts nodes = is_any(checker, wanted) && term->quoted_in
                          ? sort_table_grammar(checker->table, term->quoted_in)->nodes
                          : sort_select(checker->world, wanted, SORT_NODE);
    TermSorts own = nodes_like(checker, nodes, term->term, term->quoted_in);
    return own.count ? own : nodes_like(checker, nodes, term->term, NULL);
}

static TermSort *check_node(SortChecker *checker, const Expression *term, TermSort *wanted) {
    TermSorts candidates = candidates_for(checker, term, wanted);
    TermSort *node = sort_new(checker->arena, SORT_NODE, NULL, NULL);
    node->name = term->term->symbol;
    for (uint32_t i = 0; i < term->children.count; i++)
        VECTOR_PUSH(checker->arena, &node->parts,
                    check(checker, term->children.items[i], sort_part(checker->world, candidates, i)));
    if (!node->name)
        return candidates.count ? node : expect(checker, term->span, node, wanted);
    if (!candidates.count && !sort_fits(checker->world, node, wanted, false)) {
        report_constructor(checker, term, wanted);
        return checker->world->any;
    }
    VECTOR_PUSH(checker->arena, checker->uses, (ConstructorUse){node->name, node->parts.count, term->span});
    return node;
}

static TermSort *check_list(SortChecker *checker, const Expression *term, TermSort *wanted) {
    expect(checker, term->span, list_of(checker, checker->world->any), wanted);
    TermSort *element = part_of(checker, wanted, SORT_LIST, 0);
    TermSorts found = {0};
    for (; rules_is_shape(term, TERM_CONS); term = term->children.items[1])
        VECTOR_PUSH(checker->arena, &found, check(checker, term->children.items[0], element));
    if (!rules_is_shape(term, TERM_NIL))
        VECTOR_PUSH(checker->arena, &found,
                    part_of(checker, check(checker, term, list_of(checker, element)), SORT_LIST, 0));
    return list_of(checker, sort_choice(checker->world, found));
}

static TermSort *check_shape(SortChecker *checker, const Expression *term, TermSort *wanted) {
    switch (term->term->kind) {
    case TERM_APPLICATION:
    case TERM_TUPLE: return check_node(checker, term, wanted);
    case TERM_NIL:
    case TERM_CONS: return check_list(checker, term, wanted);
    case TERM_STRING: return expect(checker, term->span, checker->world->string, wanted);
    case TERM_MAP: return expect(checker, term->span, any_map(checker), wanted);
    default: return expect(checker, term->span, checker->world->integer, wanted);
    }
}

// Calls

// By the letters of a built-in's signature.
static TermSort *sort_of_letter(const SortChecker *checker, char letter) {
    switch (letter) {
    case 'i': return checker->world->integer;
    case 's': return checker->world->string;
    case 'l': return list_of(checker, checker->world->any);
    case 'm': return any_map(checker);
    default: return checker->world->any;
    }
}

static char result_letter(const Premise *call) {
    static const struct {
        char letter;
        const char *names;
    } RESULTS[] = {{'i', " + - * / % min max length integer read-integer read-character fresh-number "},
                   {'s', " {} substring characters read-line fresh-name "},
                   {'l', " children codes "}};
    for (size_t i = 0; i < COUNT_OF(RESULTS); i++)
        for (const char *at = RESULTS[i].names; (at = strstr(at + 1, call->name->string));)
            if (at[-1] == ' ' && at[call->name->length] == ' ')
                return RESULTS[i].letter;
    return '_';
}

static TermSort *check_plain_built_in(SortChecker *checker, const Premise *call) {
    TermSort *first = checker->world->any;
    for (uint32_t i = call->inputs.count; i--;)
        first =
            check_input(checker, call->inputs.items[i], sort_of_letter(checker, call->builtin->signature[i]));
    if (symbol_is(call->name, "reverse") || symbol_is(call->name, "remove"))
        return first;
    if (symbol_is(call->name, "nth") || symbol_is(call->name, "last"))
        return part_of(checker, first, SORT_LIST, 0);
    if (symbol_is(call->name, "keys"))
        return list_of(checker, part_of(checker, first, SORT_MAP, 0));
    return sort_of_letter(checker, result_letter(call));
}

static TermSort *check_lookup(SortChecker *checker, const Premise *call) {
    const Expression *key = call->inputs.items[0], *collection = call->inputs.items[1];
    if (rules_is_shape(collection, TERM_CONS) && symbol_is(call->name, "in"))
        return check_input(checker, collection,
                           list_of(checker, check_input(checker, key, checker->world->any)));
    TermSort *sort = check_input(checker, collection, checker->world->any);
    if (sort_select(checker->world, sort, SORT_LIST).count)
        sort = checker->world->any;
    check_input(checker, key, part_of(checker, sort, SORT_MAP, 0));
    return part_of(checker, sort, SORT_MAP, 1);
}

static TermSort *check_update(SortChecker *checker, Expression *const *operands, TermSort *wanted) {
    TermSort *map = check_input(checker, operands[0], is_any(checker, wanted) ? any_map(checker) : wanted);
    TermSort *result = is_any(checker, wanted) ? map : wanted;
    check_input(checker, operands[1], part_of(checker, result, SORT_MAP, 0));
    check_input(checker, operands[2], part_of(checker, result, SORT_MAP, 1));
    return result;
}

static TermSort *check_built_in(SortChecker *checker, const Premise *call, TermSort *wanted) {
    Expression *const *operands = call->inputs.items;
    if (symbol_is(call->name, "@"))
        return check_both(checker, operands, wanted, true);
    if (symbol_is(call->name, "[<-]"))
        return check_update(checker, operands, wanted);
    if (symbol_is(call->name, "++")) {
        TermSort *front = check_input(checker, operands[0], wanted);
        return sort_new(checker->arena, SORT_CHOICE, front, check_input(checker, operands[1], wanted));
    }
    bool is_lookup = symbol_is(call->name, "lookup") || symbol_is(call->name, "in");
    TermSort *result = is_lookup ? check_lookup(checker, call) : check_plain_built_in(checker, call);
    return expect(checker, call->span, result, wanted);
}

static void check_inputs(SortChecker *checker, const Premise *premise, const Relation *relation) {
    for (uint32_t i = 0; i < premise->inputs.count; i++)
        check_input(checker, premise->inputs.items[i], sort_table_position(checker->table, relation, i));
}

static TermSort *check_call(SortChecker *checker, const Premise *call, TermSort *wanted) {
    // In a conclusion's input, `@` has not been linked.
    if (call->kind == PREMISE_BUILTIN)
        return check_built_in(checker, call, wanted);
    check_inputs(checker, call, call->relation);
    return expect(checker, call->span,
                  sort_table_position(checker->table, call->relation, call->inputs.count), wanted);
}

static TermSort *check(SortChecker *checker, const Expression *term, TermSort *wanted) {
    context_guard_depth(checker->context, term->span);
    switch (term->kind) {
    case EXPRESSION_CONSTANT:
    case EXPRESSION_SHAPE: return check_shape(checker, term, wanted);
    case EXPRESSION_VARIABLE: return check_variable(checker, term, wanted);
    case EXPRESSION_BOTH: return check_both(checker, term->children.items, wanted, false);
    case EXPRESSION_CALL: return check_call(checker, term->call, wanted);
    case EXPRESSION_WILDCARD: checker->has_unknowns |= checker->uses == &checker->built; break;
    case EXPRESSION_PARAMETER: break;
    }
    return wanted;
}

// Premises

static void check_premises(SortChecker *checker, const PremiseVector *premises);

static void check_for(SortChecker *checker, const Premise *premise) {
    uint32_t first_local = checker->variables.count, count = premise->iterators.count;
    const Iterator *iterators = premise->iterators.items;
    TermSort *lists[MOST_POSITIONS] = {0};
    for (uint32_t i = 0; i < count; i++)
        if (iterators[i].pattern)
            lists[i] = check_input(checker, iterators[i].list, list_of(checker, checker->world->any));
    for (uint32_t i = 0; i < count; i++)
        if (iterators[i].pattern)
            check_as(checker, &checker->matched, iterators[i].element,
                     part_of(checker, lists[i], SORT_LIST, 0));
    check_premises(checker, &premise->body);
    for (uint32_t i = 0; i < count; i++)
        if (!iterators[i].pattern)
            lists[i] = list_of(checker, check_input(checker, iterators[i].element, checker->world->any));
    checker->variables.count = first_local;
    for (uint32_t i = 0; i < count; i++)
        if (!iterators[i].pattern)
            check_variable(checker, iterators[i].list, lists[i]);
}

static void check_split(SortChecker *checker, const Premise *premise) {
    TermSort *list = check_input(checker, premise->inputs.items[0], list_of(checker, checker->world->any));
    FOR_EACH (half, &premise->iterators)
        check_variable(checker, half->element, list);
    check_premises(checker, &premise->body);
}

static void check_plain_premise(SortChecker *checker, const Premise *premise) {
    const Relation *relation = premise->kind == PREMISE_RELATION ? premise->relation : NULL;
    uint32_t first_local = checker->variables.count;
    check_inputs(checker, premise, relation);
    check_premises(checker, &premise->body);
    if (premise->kind == PREMISE_NOT)
        checker->variables.count = first_local;
    for (uint32_t i = 0; i < premise->outputs.count; i++)
        check_as(checker, &checker->received, premise->outputs.items[i],
                 sort_table_position(checker->table, relation, premise->inputs.count + i));
}

static void check_premise(SortChecker *checker, const Premise *premise) {
    TermSort *any = checker->world->any;
    context_guard_depth(checker->context, premise->span);
    checker->has_unknowns |= premise->kind == PREMISE_FRESH;
    if (premise->otherwise)
        FOR_EACH (piece, &premise->otherwise->pieces)
            check_input(checker, *piece, any);
    switch (premise->kind) {
    case PREMISE_FOR: check_for(checker, premise); break;
    case PREMISE_SPLIT: check_split(checker, premise); break;
    case PREMISE_BUILTIN: check_built_in(checker, premise, any); break;
    case PREMISE_UNIFY:
        check_as(checker, &checker->received, premise->outputs.items[0],
                 check_input(checker, premise->inputs.items[0], any));
        break;
    default: check_plain_premise(checker, premise);
    }
}

static void check_premises(SortChecker *checker, const PremiseVector *premises) {
    FOR_EACH (premise, premises)
        check_premise(checker, *premise);
}

static void check_rule(SortChecker *checker, const Rule *rule) {
    const Premise *conclusion = rule->conclusion;
    uint32_t position = 0;
    checker->variables.count = 0;
    FOR_EACH (input, &conclusion->inputs) {
        check_as(checker, &checker->matched, *input,
                 sort_table_position(checker->table, conclusion->relation, position++));
        Variable *whole = find_variable(checker, *input);
        if (whole)
            whole->is_narrowed = rule != conclusion->relation->rules.items[0];
    }
    check_premises(checker, &rule->premises);
    FOR_EACH (output, &conclusion->outputs)
        check_input(checker, *output, sort_table_position(checker->table, conclusion->relation, position++));
}

static void check_matches(SortChecker *checker, const RulesSetting *setting) {
    ConstructorUses *made = &checker->built;
    FOR_EACH (use, &checker->received)
        VECTOR_PUSH(checker->arena, checker->has_unknowns ? made : &checker->matched, *use);
    FOR_EACH (use, &checker->table->constructors)
        VECTOR_PUSH(checker->arena, made, *use);
    FOR_EACH (use, &checker->matched)
        if (!constructor_is_among(made, *use) && !setting->is_built_for_module(setting->data, *use))
            constructor_check_match(checker->context, made, *use);
}

void rules_check_sorts(Context *context, const RuleSet *rules, const RulesSetting *setting) {
    Arena *arena = arena_create(&context->memory);
    uint32_t errors_before = context->error_count;
    const SortTable *table = sort_table_new(context, arena, rules, setting);
    SortChecker checker = {context, arena, table, .world = &table->world};
    FOR_EACH (parameter, &rules->parameters)
        check_input(&checker, (*parameter)->initial, table->world.any);
    FOR_EACH (rule, &rules->rules)
        check_rule(&checker, *rule);
    // A builder that was refused would seem to be missing.
    if (setting->is_whole && setting->syntax && context->error_count == errors_before)
        check_matches(&checker, setting);
    if (setting->is_whole && setting->warns && context->error_count == errors_before)
        FOR_EACH (judgement, &rules->judgements)
            sorts_check_coverage(table, *judgement, setting->is_rewritten);
    arena_destroy(arena);
}
