// A judgement that has rules for most constructors of its subject's sort was probably meant to have them all.
#include "rules/sorts/table.h"

static bool has_rule_for(const Relation *judgement, const TermSort *node) {
    FOR_EACH (rule, &judgement->rules) {
        const Pattern *pattern = pattern_without_names((*rule)->patterns[judgement->subject_position]);
        if (pattern->kind != PATTERN_SHAPE ||
            (pattern->shape->kind == TERM_APPLICATION && pattern->shape->symbol == node->name))
            return true;
    }
    return false;
}

void sorts_check_coverage(const SortTable *table, const Relation *judgement, bool is_rewritten) {
    const SortWorld *world = &table->world;
    if (!judgement->input_count)
        return;
    TermSort *sort = sort_table_position(table, judgement, judgement->subject_position);
    TermSorts nodes = sort_select(world, sort, SORT_NODE);
    Buffer missing = {.arena = world->arena};
    Map seen = {0};
    uint32_t missing_count = 0;
    FOR_EACH (entry, &nodes) {
        const TermSort *node = *entry;
        if (!node->name || (node->grammar && is_rewritten) ||
            map_entry(world->arena, &seen, map_key(node->name))->number++)
            continue;
        if (!has_rule_for(judgement, node))
            buffer_printf(&missing, "%s`%s`", missing_count++ ? ", " : "", node->name->string);
    }
    if (missing_count && 2 * missing_count < seen.count)
        report_warning(world->context, judgement->span, "this judgement has no rule for %s of %s",
                       buffer_string(&missing), sort_show(world, sort));
}
