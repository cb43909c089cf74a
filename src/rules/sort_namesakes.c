// A grammar's `Type` is the syntax of types, but a judgement's `Type` is often the checker's own kind of
// term. The rules show which is meant. If some position of that name only ever gets constructors that no
// grammar has, the name has a second meaning, and so has each such position that gets none of the sort's own.
#include "rules/sort_table.h"

enum { HAS_OWN = 1, HAS_STRANGERS = 2 };

typedef struct Tally {
    const SortTable *table;
    const Symbol *name;
    TermSorts nodes;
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

static uint64_t classify(const Tally *tally, const Expression *term) {
    context_guard_depth(tally->table->world.context, term->span);
    if (rules_is_shape(term, TERM_APPLICATION))
        return classify_constructor(tally, term->term);
    uint64_t found = 0;
    FOR_EACH (part, rules_is_call_of(term, "@") ? &term->call->inputs : &term->children)
        found |= classify(tally, *part);
    return found;
}

static void tally_premise(const Visitor *visitor, const Premise *premise) {
    Tally *tally = visitor->data;
    if (premise->kind != PREMISE_RELATION)
        return;
    FOR_EACH (part, &premise->relation->form) {
        if (!part->is_position || part->word != tally->name)
            continue;
        uint64_t found =
            classify(tally, (part->is_output ? &premise->outputs : &premise->inputs)->items[part->index]);
        map_entry(tally->table->world.arena, &tally->positions, map_key(part))->number |= found;
    }
}

bool sorts_is_mere_namesake(const SortTable *table, const RuleSet *rules, const FormPart *position,
                            TermSort *sort) {
    Tally tally = {table, position->word, .nodes = sort_select(&table->world, sort, SORT_NODE)};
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
