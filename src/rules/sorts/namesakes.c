// A grammar's `Type` is the syntax of types, but a judgement's `Type` is often the checker's own kind of
// term, and its `Program` may be a list of instructions. The rules show which is meant. If some position of
// that name gets terms of no grammar and none of the sort's own, the name has a second meaning, and so has
// each such position that gets none of the sort's own.
#include "rules/sorts/table.h"

enum { HAS_OWN = 1, HAS_STRANGERS = 2 };

typedef struct Tally {
    const SortTable *table;
    const Symbol *name;
    TermSorts nodes;
    bool has_only_constructors;
    Map positions; // what each FormPart gets
} Tally;

static uint64_t classify_constructor(const Tally *tally, const Term *head) {
    Suggestion misspelling = {.wanted = head->symbol->string};
    FOR_EACH (node, &tally->nodes) {
        if ((*node)->name == head->symbol)
            return HAS_OWN;
        if ((*node)->name)
            suggestion_offer(&misspelling, (*node)->name->string);
    }
    FOR_EACH (grammar, &tally->table->grammars)
        FOR_EACH (node, &grammar->nodes)
            if ((*node)->name == head->symbol)
                return 0;
    return misspelling.best ? 0 : HAS_STRANGERS;
}

static uint64_t classify(const Tally *tally, const Expression *term, bool is_list) {
    context_guard_depth(tally->table->world.context, term->span);
    if (rules_is_call_of(term, "@") || term->kind == EXPRESSION_BOTH) {
        Expression *const *sides =
            term->kind == EXPRESSION_BOTH ? term->children.items : term->call->inputs.items;
        return classify(tally, sides[0], is_list) | classify(tally, sides[1], is_list);
    }
    if (term->kind != EXPRESSION_CONSTANT && term->kind != EXPRESSION_SHAPE)
        return 0;
    if (term->term->kind == TERM_APPLICATION)
        return classify_constructor(tally, term->term);
    if (!is_list)
        return tally->has_only_constructors ? HAS_STRANGERS : 0;
    return term->term->kind == TERM_CONS ? classify(tally, term->children.items[0], false) |
                                               classify(tally, term->children.items[1], true)
                                         : 0;
}

static void tally_premise(const Visitor *visitor, const Premise *premise) {
    Tally *tally = visitor->data;
    if (premise->kind != PREMISE_RELATION)
        return;
    FOR_EACH (part, &premise->relation->form) {
        if (!part->is_position || part->word != tally->name)
            continue;
        uint64_t found =
            classify(tally, (part->is_output ? &premise->outputs : &premise->inputs)->items[part->index],
                     part->sort->kind == SORT_LIST);
        map_entry(tally->table->world.arena, &tally->positions, map_key(part))->number |= found;
    }
}

bool sorts_is_mere_namesake(const SortTable *table, const RuleSet *rules, const FormPart *position,
                            TermSort *sort) {
    Tally tally = {table, position->word, .nodes = sort_select(&table->world, sort, SORT_NODE)};
    tally.has_only_constructors = tally.nodes.count == sort_alternatives(&table->world, sort)->sorts.count;
    FOR_EACH (node, &tally.nodes)
        tally.has_only_constructors &= (*node)->name != NULL;
    Visitor visitor = {table->world.context, tally_premise, .data = &tally};
    FOR_EACH (rule, &rules->rules) {
        tally_premise(&visitor, (*rule)->conclusion);
        rules_visit_rule(&visitor, *rule);
    }
    if (map_entry(table->world.arena, &tally.positions, map_key(position))->number & HAS_OWN)
        return false;
    for (uint32_t i = 0; i < tally.positions.capacity; i++)
        if (tally.positions.entries[i].used && tally.positions.entries[i].number == HAS_STRANGERS)
            return true;
    return false;
}
