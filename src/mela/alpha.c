#include "mela/alpha.h"

// A name as the text binds it. The variables of one letcase have one between them.
typedef struct Binder {
    const Symbol *name;
    struct Binder *hidden;
    const MelaVariables *group;
    bool is_renamed; // and so no longer visible under `name`
} Binder;

typedef struct Namer {
    Context *context;
    NameSupply *taken;
    Binder **binders; // by the number of a variable
    Map visible;      // by name
} Namer;

static void enter(Namer *namer, const MelaVariables *group, uint32_t count) {
    Arena *arena = namer->context->arena;
    for (uint32_t i = 0; i < count; i++) {
        const MelaVariable *variable = group->items[i];
        name_supply_take(arena, namer->taken, variable->name);
        MapEntry *entry = map_entry(arena, &namer->visible, variable->name->id);
        Binder *hidden = entry->pointer;
        Binder *binder = namer->binders[variable->number] = ARENA_NEW(arena, Binder);
        *binder = (Binder){variable->name, hidden, group, hidden && hidden->group == group};
        if (!binder->is_renamed)
            entry->pointer = binder;
    }
}

static void leave(Namer *namer, const MelaVariables *group, uint32_t count) {
    while (count--) {
        Binder *binder = namer->binders[group->items[count]->number];
        if (!binder->is_renamed)
            map_put(namer->context->arena, &namer->visible, binder->name->id, binder->hidden);
    }
}

// Renames whatever stands between the name and its binder, which is NULL for a function or an operation.
static void uncover(Namer *namer, const Symbol *name, const Binder *wanted) {
    MapEntry *entry = map_find(&namer->visible, name->id);
    while (entry && entry->pointer != wanted) {
        Binder *binder = entry->pointer;
        binder->is_renamed = true;
        entry->pointer = binder->hidden;
    }
}

static void visit(Namer *namer, const MelaExpression *expression) {
    context_guard_depth(namer->context, expression->span);
    MelaForm form = expression->form;
    const Binder *used = form == MELA_VARIABLE ? namer->binders[expression->variable->number] : NULL;
    if (used && !used->is_renamed)
        uncover(namer, used->name, used);
    if (form == MELA_CALL)
        uncover(namer, expression->function->name, NULL);
    if (form == MELA_OPERATION && MELA_OPERATIONS[expression->operation].notation == NOTATION_CALLED)
        uncover(namer, context_symbol(namer->context, MELA_OPERATIONS[expression->operation].spelling), NULL);

    const MelaVariables *group = &expression->variables;
    uint32_t name_count = form == MELA_LETCASE ? 1 : group->count;
    uint32_t first_in_scope = form == MELA_LET || form == MELA_LETCASE ? name_count : 0;
    for (uint32_t i = 0; i < first_in_scope; i++)
        visit(namer, expression->operands.items[i]);
    enter(namer, group, name_count);
    for (uint32_t i = name_count; i < group->count; i++)
        namer->binders[group->items[i]->number] = namer->binders[group->items[0]->number];
    for (uint32_t i = first_in_scope; i < expression->operands.count; i++)
        visit(namer, expression->operands.items[i]);
    leave(namer, group, name_count);
}

const Symbol **mela_choose_names(Context *context, NameSupply *taken, const MelaFunction *function) {
    Namer namer = {context, taken,
                   .binders = ARENA_ARRAY(context->arena, Binder *, function->variable_count)};
    enter(&namer, &function->parameters, function->parameters.count);
    visit(&namer, function->body);
    const Symbol **names = ARENA_ARRAY(context->arena, const Symbol *, function->variable_count);
    for (uint32_t i = 0; i < function->variable_count; i++) {
        Binder *binder = namer.binders[i];
        if (binder->is_renamed)
            *binder = (Binder){.name = name_supply_fresh(context, taken, binder->name->string)};
        names[i] = binder->name;
    }
    return names;
}
