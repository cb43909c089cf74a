// Finds the names in a grammar that stand for nothing, and warns of what cannot work as it is meant.
#include "syntax/grammar.h"

typedef struct Checker {
    const Grammar *grammar;
    Map reported; // by name: one message for each
} Checker;

static bool has_syntax(const Sort *sort) {
    return sort->has_lexical_syntax || sort->has_context_free_syntax;
}

static void report_undefined(const Grammar *grammar, const Element *element, const char *role) {
    Suggestion suggestion = {.wanted = element->key->string};
    FOR_EACH (sort, &grammar->sorts)
        if (has_syntax(*sort))
            suggestion_offer(&suggestion, (*sort)->name->string);
    report_error(grammar->context, STATUS_DEFINITION, element->span.source ? element->span : grammar->name,
                 "no production defines the %s `%s`%s", role, element->key->string,
                 suggestion_hint(grammar->arena, &suggestion));
}

static void check_element(Checker *checker, const Element *element, bool is_lexical) {
    const Grammar *grammar = checker->grammar;
    FOR_EACH (part, &element->parts)
        check_element(checker, *part, is_lexical);
    if (element->kind != ELEMENT_SORT || symbol_is(element->key, "LAYOUT"))
        return;
    const Sort *sort = grammar_sort(grammar, element);
    bool undefined = !has_syntax(sort) && !sort->is_declared;
    bool misplaced = is_lexical && sort->has_context_free_syntax && !sort->has_lexical_syntax;
    if ((!undefined && !misplaced) ||
        map_entry(grammar->arena, &checker->reported, map_key(element->key))->number++)
        return;
    if (undefined)
        report_undefined(grammar, element, "sort");
    else
        report_error(grammar->context, STATUS_DEFINITION, element->span,
                     "`%s` is a context-free sort, so lexical syntax cannot use it", element->key->string);
}

static void check_arguments(const Grammar *grammar, const PriorityGroup *group, const Production *production,
                            Span span) {
    FOR_EACH (argument, &group->arguments)
        if (*argument >= production->elements.count)
            report_error(grammar->context, STATUS_DEFINITION, span,
                         "`%s` has no symbol at position %u; positions count from 0",
                         grammar_production_name(grammar->arena, production), *argument);
}

static void check_reference(const Grammar *grammar, const PriorityGroup *group,
                            const ProductionReference *reference) {
    const Production *pattern = reference->pattern;
    const char *name = grammar_production_name(grammar->arena, pattern);
    Suggestion suggestion = {.wanted = name};
    FOR_EACH (production, &grammar_sort(grammar, pattern->result)->productions)
        if (grammar_refers_to(reference, *production)) {
            check_arguments(grammar, group, *production, pattern->span);
            return;
        }
    if (!reference->is_spelled_out)
        FOR_EACH (production, &grammar->productions)
            suggestion_offer(&suggestion, grammar_production_name(grammar->arena, *production));
    report_error(grammar->context, STATUS_DEFINITION, pattern->span, "there is no production `%s`%s%s", name,
                 reference->is_spelled_out && pattern->constructor ? " with these symbols" : "",
                 suggestion_hint(grammar->arena, &suggestion));
}

static void check_start_symbols(Checker *checker) {
    const Grammar *grammar = checker->grammar;
    if (!grammar->start_symbols.count)
        report_error(grammar->context, STATUS_DEFINITION, grammar->name,
                     "this grammar has no start symbol; add `context-free start-symbols` and a sort");
    FOR_EACH (start, &grammar->start_symbols) {
        if ((*start)->kind == ELEMENT_SORT && !has_syntax(grammar_sort(grammar, *start)))
            report_undefined(grammar, *start, "start symbol");
        else
            check_element(checker, *start, false);
    }
}

static void check_longest_match(const Grammar *grammar, const Production *production) {
    if (production->is_lexical && production->attributes & ATTRIBUTE_LONGEST_MATCH &&
        !grammar_final_repetition(grammar, production, &(CharSet){0}))
        report_warning(grammar->context, production->span,
                       "`longest-match` has no effect here, since this does not end in a list of single "
                       "characters; use a restriction, `%s -/- [...]`",
                       production->result->key->string);
}

// A sort that the element cannot do without and that is not yet known to end, or NULL.
static const Sort *endless_part(const Grammar *grammar, const Map *ending, const Element *element) {
    if (element->kind == ELEMENT_SORT) {
        const Sort *sort = grammar_sort(grammar, element);
        return has_syntax(sort) && !map_find(ending, map_key(sort)) ? sort : NULL;
    }
    if (element->kind == ELEMENT_OPTIONAL || element->kind == ELEMENT_STAR)
        return NULL;
    if (element->kind == ELEMENT_PLUS)
        return endless_part(grammar, ending, element->parts.items[0]);
    const Sort *found = NULL;
    FOR_EACH (part, &element->parts) {
        found = endless_part(grammar, ending, *part);
        if (element->kind == ELEMENT_CHOICE ? !found : found != NULL)
            break;
    }
    return found;
}

static const Sort *endless_need(const Grammar *grammar, const Map *ending, const Production *production) {
    return endless_part(grammar, ending, &(Element){ELEMENT_SEQUENCE, .parts = production->elements});
}

static const Production *first_production(const Sort *sort) {
    Production **production = sort->productions.items;
    while ((*production)->attributes & ATTRIBUTE_REJECT)
        production++;
    return *production;
}

// Finds a recursion with no base case. The sorts that merely depend on it are not blamed.
static void check_recursion_ends(const Grammar *grammar) {
    Map ending = {0};
    const Sort *endless = NULL;
    for (uint32_t before = UINT32_MAX; before != ending.count;) {
        before = ending.count;
        for (uint32_t i = grammar->productions.count; i--;) {
            const Production *production = grammar->productions.items[i];
            if (!(production->attributes & ATTRIBUTE_REJECT) && !endless_need(grammar, &ending, production))
                map_entry(grammar->arena, &ending, map_key(grammar_sort(grammar, production->result)));
        }
    }
    FOR_EACH (production, &grammar->productions)
        endless = endless ? endless : endless_part(grammar, &ending, (*production)->result);
    for (Map seen = {0}; endless && !map_entry(grammar->arena, &seen, map_key(endless))->number++;)
        endless = endless_need(grammar, &ending, first_production(endless));
    if (endless)
        report_warning(grammar->context, first_production(endless)->span,
                       "`%s` matches no text: its recursion has no production to end with",
                       endless->name->string);
}

bool grammar_check(const Grammar *grammar) {
    Checker checker = {.grammar = grammar};
    uint32_t errors_before = grammar->context->error_count;
    check_start_symbols(&checker);
    FOR_EACH (production, &grammar->productions) {
        check_element(&checker, (*production)->result, false);
        check_longest_match(grammar, *production);
        FOR_EACH (element, &(*production)->elements)
            check_element(&checker, *element, (*production)->is_lexical);
    }
    FOR_EACH (restriction, &grammar->restrictions)
        check_element(&checker, restriction->subject, false);
    FOR_EACH (chain, &grammar->priorities)
        FOR_EACH (group, chain)
            FOR_EACH (reference, &group->members)
                check_reference(grammar, group, reference);
    check_recursion_ends(grammar);
    return grammar->context->error_count == errors_before;
}
