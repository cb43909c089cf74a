#include "asdf/flow.h"

// A sort that is still empty waits for other modules, so it says nothing.
static void add_item(const Asdf *asdf, Flow *flow, KindSet kinds, const ActionType *type) {
    if (!flow->is_open)
        VECTOR_PUSH(asdf->arena, &flow->items,
                    (Item){kind_set_is_empty(kinds) ? kind_set_everything() : kinds, type});
}

static void add_sort(const Asdf *asdf, Flow *flow, const AsdfSort *sort, const ActionType *type) {
    flow->is_open |= sort == asdf->any_data;
    add_item(asdf, flow, sort->data->kinds, type);
}

Flow flow_of_kinds(const Asdf *asdf, KindSet kinds) {
    Flow flow = {0};
    add_item(asdf, &flow, kinds, NULL);
    return flow;
}

Flow flow_of_sort(const Asdf *asdf, const AsdfSort *sort, const ActionType *type) {
    Flow flow = {0};
    add_sort(asdf, &flow, sort, type);
    return flow;
}

Flow flow_of_fields(const Asdf *asdf, const Fields *fields) {
    Flow flow = {0};
    FOR_EACH (field, fields)
        add_sort(asdf, &flow, field->sort, &field->type);
    return flow;
}

Flow flow_of_type(const Asdf *asdf, const DataType *type) {
    Flow flow = {.is_open = !type};
    for (uint32_t i = 0; type && i < type->sorts.count; i++)
        add_sort(asdf, &flow, type->sorts.items[i].sort, NULL);
    return flow;
}

static KindSet kinds_of_letter(char letter) {
    static const char LETTERS[] = "kBACRTF";
    static const DatumKind KINDS[] = {DATUM_TOKEN, DATUM_BINDINGS, DATUM_ACTION, DATUM_CELL,
                                      DATUM_ARRAY, DATUM_TAGGED,   DATUM_FUNC};
    const char *found = strchr(LETTERS, letter);
    return found           ? kind_set_of(KINDS[found - LETTERS])
           : letter == 'b' ? kind_set_union(kind_set_of(DATUM_TRUE), kind_set_of(DATUM_FALSE))
                           : data_kinds_of_result((char[]){letter, 0});
}

Flow flow_of_letters(const Asdf *asdf, const char *letters) {
    Flow flow = {0};
    for (; *letters; letters++) {
        flow.is_open |= *letters == '*';
        add_item(asdf, &flow, kinds_of_letter(*letters), NULL);
    }
    return flow;
}

Flow flow_append(const Asdf *asdf, Flow front, Flow back) {
    if (front.is_never || back.is_never)
        return FLOW_NEVER;
    front.items.capacity = front.items.count;
    FOR_EACH (item, &back.items)
        add_item(asdf, &front, item->kinds, item->type);
    front.is_open |= back.is_open;
    return front;
}

Flow flow_either(const Asdf *asdf, Flow a, Flow b) {
    if (a.is_never || b.is_never)
        return a.is_never ? b : a;
    Flow flow = {0};
    for (uint32_t i = 0; i < a.items.count && i < b.items.count; i++) {
        Item first = a.items.items[i], second = b.items.items[i];
        add_item(asdf, &flow, kind_set_union(first.kinds, second.kinds),
                 first.type == second.type ? first.type : NULL);
    }
    flow.is_open = a.is_open || b.is_open || a.items.count != b.items.count;
    return flow;
}

bool flow_counts_differ(Flow a, Flow b) {
    return (!a.is_open && a.items.count < b.items.count) || (!b.is_open && b.items.count < a.items.count);
}

// The first place where they have no kind in common, or -1.
static int first_clash(Flow a, Flow b) {
    for (uint32_t i = 0; i < a.items.count && i < b.items.count; i++)
        if (kind_set_is_empty(kind_set_intersection(a.items.items[i].kinds, b.items.items[i].kinds)))
            return (int)i;
    return -1;
}

bool flow_can_be(Flow a, Flow b) {
    return !flow_counts_differ(a, b) && first_clash(a, b) < 0;
}

// The first of the smallest that hold them all.
static const AsdfSort *sort_of(const Asdf *asdf, KindSet kinds) {
    const AsdfSort *best = map_get(&asdf->sorts_by_name, map_key(asdf->any_data->data->name));
    FOR_EACH (entry, &asdf->sorts) {
        const DataSort *sort = (*entry)->data;
        if (sort && kind_set_within(kinds, sort->kinds) && kind_set_within(sort->kinds, best->data->kinds) &&
            !kind_set_within(best->data->kinds, sort->kinds))
            best = *entry;
    }
    return best;
}

static const char *name_of(const Asdf *asdf, KindSet kinds) {
    const AsdfSort *sort = sort_of(asdf, kinds);
    if (kind_set_within(sort->data->kinds, kinds) || symbol_is(sort->name, "Boolean"))
        return sort->word->string;
    KindSet numbers = data_kinds_of_result("n");
    if (kind_set_within(kinds, numbers))
        return "number";
    FOR_EACH (construct, &asdf->data)
        if (*construct && kind_set_within(kinds, kind_set_of((*construct)->kind)))
            return (*construct)->name->string;
    return sort->word->string;
}

const char *flow_show(const Asdf *asdf, Flow flow) {
    if (!flow.items.count)
        return flow.is_open ? "any data" : "nothing";
    if (flow.items.count == 1 && !flow.is_open) {
        const char *name = name_of(asdf, flow.items.items[0].kinds);
        const char *article = !strcmp(name, "bindings") ? "" : strchr("aeio", name[0]) ? "an " : "a ";
        return string_format(asdf->arena, "%s%s", article, name);
    }
    Buffer out = {.arena = asdf->arena};
    FOR_EACH (item, &flow.items)
        buffer_printf(&out, "%s%s", out.length ? ", " : "(", name_of(asdf, item->kinds));
    buffer_add_string(&out, flow.is_open ? ", ...)" : ")");
    return buffer_string(&out);
}

const char *flow_hint(const Asdf *asdf, Flow a, Flow b) {
    int clash = first_clash(a, b);
    if (clash < 0)
        return "";
    const AsdfSort *first = sort_of(asdf, a.items.items[clash].kinds);
    const AsdfSort *second = sort_of(asdf, b.items.items[clash].kinds);
    bool is_first_wider = second->is_built_in || (!first->is_built_in && !first->span.source);
    const AsdfSort *wide = is_first_wider ? first : second, *narrow = is_first_wider ? second : first;
    if (wide->is_built_in || asdf_sort_within(asdf, narrow, wide) ||
        kind_set_has(narrow->data->kinds, DATUM_BINDINGS))
        return "";
    return string_format(asdf->arena, "; to make that possible, require `%s ::= %s`", wide->name->string,
                         narrow->data->name->string);
}
