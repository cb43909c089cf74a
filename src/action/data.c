#include "action/data.h"

#define FOR_EACH_WORD(i) for (size_t i = 0; i < DATUM_MOST_KINDS / 64; i++)

KindSet kind_set_of(uint32_t kind) {
    KindSet set = {0};
    set.words[kind / 64] = UINT64_C(1) << kind % 64;
    return set;
}

KindSet kind_set_everything(void) {
    KindSet set;
    memset(&set, 0xFF, sizeof set);
    return set;
}

KindSet kind_set_union(KindSet a, KindSet b) {
    FOR_EACH_WORD (i)
        a.words[i] |= b.words[i];
    return a;
}

KindSet kind_set_intersection(KindSet a, KindSet b) {
    FOR_EACH_WORD (i)
        a.words[i] &= b.words[i];
    return a;
}

KindSet kind_set_difference(KindSet a, KindSet b) {
    FOR_EACH_WORD (i)
        a.words[i] &= ~b.words[i];
    return a;
}

bool kind_set_is_empty(KindSet set) {
    uint64_t any = 0;
    FOR_EACH_WORD (i)
        any |= set.words[i];
    return !any;
}

bool kind_set_within(KindSet inner, KindSet outer) {
    return kind_set_is_empty(kind_set_difference(inner, outer));
}

static DataSort *add_sort(Context *context, Arena *arena, DataSignature *signature, const char *name,
                          KindSet kinds) {
    DataSort *sort = ARENA_NEW(arena, DataSort);
    *sort = (DataSort){context_symbol(context, name), kinds};
    VECTOR_PUSH(arena, &signature->sorts, sort);
    return sort;
}

static DataConstructor *add_constructor(Context *context, Arena *arena, DataSignature *signature,
                                        const char *name) {
    DataConstructor *constructor = ARENA_NEW(arena, DataConstructor);
    constructor->name = context_symbol(context, name);
    VECTOR_PUSH(arena, &signature->constructors, constructor);
    return constructor;
}

DataSignature *data_signature_new(Context *context, Arena *arena) {
    static const char *const SORT_NAMES[DATUM_TRUE] = {"Integer", "Float", "String", "Token",  "Bindings",
                                                       "Action",  "Cell",  "Array",  "Tagged", "Foreign"};
    DataSignature *signature = ARENA_NEW(arena, DataSignature);
    for (uint32_t kind = 0; kind < DATUM_TRUE; kind++) {
        add_sort(context, arena, signature, SORT_NAMES[kind], kind_set_of(kind));
        VECTOR_PUSH(arena, &signature->constructors, NULL);
    }
    const DataSort *datum = add_sort(context, arena, signature, "Datum", kind_set_everything());
    add_sort(context, arena, signature, "Boolean",
             kind_set_union(kind_set_of(DATUM_TRUE), kind_set_of(DATUM_FALSE)));
    add_sort(context, arena, signature, "Tuple", kind_set_of(DATUM_TUPLE));
    add_sort(context, arena, signature, "Func", kind_set_of(DATUM_FUNC));
    add_constructor(context, arena, signature, "true");
    add_constructor(context, arena, signature, "false");
    DataConstructor *tuple = add_constructor(context, arena, signature, "tuple");
    tuple->is_variadic = true;
    VECTOR_PUSH(arena, &tuple->fields, (DataField){context_symbol(context, "components"), datum});
    VECTOR_PUSH(arena, &add_constructor(context, arena, signature, "func")->fields,
                (DataField){context_symbol(context, "action"), signature->sorts.items[DATUM_ACTION]});
    return signature;
}

DataSort *data_sort_named(const DataSignature *signature, const Symbol *name) {
    FOR_EACH (sort, &signature->sorts)
        if ((*sort)->name == name)
            return *sort;
    return NULL;
}

int data_field_index(const DataConstructor *constructor, const Symbol *selector) {
    for (uint32_t i = 0; constructor && i < constructor->fields.count; i++)
        if (constructor->fields.items[i].selector == selector)
            return (int)i;
    return -1;
}

KindSet data_kinds_of_result(const char *letters) {
    KindSet kinds = {0};
    for (; *letters; letters++) {
        if (*letters == 'v')
            return kind_set_everything();
        if (strchr("izn", *letters))
            kinds = kind_set_union(kinds, kind_set_of(DATUM_INTEGER));
        if (strchr("dn", *letters))
            kinds = kind_set_union(kinds, kind_set_of(DATUM_FLOAT));
        if (*letters == 's')
            kinds = kind_set_union(kinds, kind_set_of(DATUM_STRING));
        if (*letters == 'y')
            kinds = kind_set_union(kinds, kind_set_of(DATUM_TOKEN));
        if (strchr("tch", *letters))
            kinds = kind_set_union(kinds, kind_set_of(DATUM_FOREIGN));
    }
    return kinds;
}
