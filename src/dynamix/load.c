// Loads a definition: reads every module, files the rules by name in the order in which they are tried,
// and binds their names.
#include "base/coverage.h"
#include "dynamix/definition.h"

static void file_rule(Arena *arena, Dynamix *dynamix, Rule *rule) {
    MapEntry *entry = map_entry(arena, &dynamix->callees, map_key(rule->name.symbol));
    if (!entry->pointer)
        entry->pointer = ARENA_NEW(arena, Callee);
    Callee *callee = entry->pointer;
    callee->name = rule->name.symbol;
    VECTOR_PUSH(arena, &callee->rules, rule);
}

Dynamix *dynamix_load(Context *context, Arena *arena, const Source *source, const SearchPath *search_path) {
    uint32_t errors_before = context->error_count;
    ModuleSet set = {.context = context, .extension = ".dnx", .search_path = search_path};
    if (!module_set_start(&set, source))
        return NULL;
    Dynamix *dynamix = ARENA_NEW(arena, Dynamix);
    Map rules_by_module = {0};
    for (uint32_t i = 0; i < set.modules.count; i++) {
        Rules *rules = ARENA_NEW(arena, Rules);
        map_put(arena, &rules_by_module, map_key(set.modules.items[i]), rules);
        dynamix_read_module(&set, set.modules.items[i], arena, dynamix, rules);
    }
    if (context->error_count != errors_before)
        return NULL;

    dynamix->root = set.modules.items[0]->root;
    ModuleOrder order = module_set_order(&set, arena);
    FOR_EACH (module, &order) {
        const Rules *rules = map_get(&rules_by_module, map_key(*module));
        FOR_EACH (rule, rules) {
            file_rule(arena, dynamix, *rule);
            coverage_declare(context, (*rule)->head, NULL);
            VECTOR_PUSH(arena, &dynamix->rules, *rule);
        }
    }
    dynamix_bind(context, arena, dynamix, &dynamix->rules);
    return context->error_count == errors_before ? dynamix : NULL;
}
