// Puts the declarations of all the modules together: which sorts are syntax and which are data, what each
// holds, and the signature of the data.
#include "asdf/reader.h"

static void report_unknown_sort(const Asdf *asdf, const AsdfSort *sort) {
    Suggestion suggestion = {.wanted = sort->name->string};
    FOR_EACH (other, &asdf->sorts)
        if ((*other)->is_declared)
            suggestion_offer(&suggestion, (*other)->name->string);
    ASDF_FAULT(asdf, sort->span, "unknown sort `%s`%s", suggestion.wanted,
               suggestion_hint(asdf->arena, &suggestion));
}

// A sort is syntax if a `syntax` section adds to it, or if all that is known is that it has a meaning.
static void classify_sorts(Asdf *asdf, const Declarations *declarations) {
    Map extended = {0};
    FOR_EACH (alternative, &declarations->alternatives)
        map_entry(asdf->arena, &extended, map_key(alternative->sort));
    FOR_EACH (function, &asdf->functions) {
        AsdfSort *sort = (*function)->parameters.items[0].sort;
        sort->is_syntax |= !map_find(&extended, map_key(sort));
    }
    FOR_EACH (entry, &asdf->sorts) {
        AsdfSort *sort = *entry;
        bool has_module = map_find(&declarations->module_names, map_key(sort->name));
        if (!sort->is_declared && !has_module)
            report_unknown_sort(asdf, sort);
        sort->is_syntax &= sort->span.source != 0;
        if (sort->is_syntax || sort->data)
            continue;
        sort->data = ARENA_NEW(asdf->arena, DataSort);
        sort->data->name = sort->name;
        // The paper takes the literals for granted.
        if (symbol_is(sort->name, "Val") && !has_module)
            sort->data->kinds = data_kinds_of_result("ns");
        VECTOR_PUSH(asdf->arena, &asdf->signature->sorts, sort->data);
    }
}

static bool same_fields(const Construct *a, const Construct *b) {
    bool is_same = a->fields.count == b->fields.count;
    for (uint32_t i = 0; is_same && i < a->fields.count; i++) {
        const Field *first = &a->fields.items[i], *second = &b->fields.items[i];
        is_same = first->sort == second->sort && first->repeat == second->repeat &&
                  (first->selector == second->selector || !second->selector);
    }
    return is_same;
}

static void report_redeclared(const Asdf *asdf, const Construct *again, const Construct *first) {
    ASDF_FAULT(asdf, again->span, "there is already `%s`, with other fields",
               asdf_show_construct(asdf, first));
    if (first->span.source)
        report_note(asdf->context, first->span, "it is declared here");
}

static const Construct *namesake_in(const AsdfSort *sort, const Construct *construct) {
    FOR_EACH (other, &sort->constructs)
        if ((*other)->tag == construct->tag && (*other)->fields.count == construct->fields.count)
            return *other;
    return NULL;
}

// Whether a program can write something of this sort.
static void check_written(const Asdf *asdf, const AsdfSort *sort, Span span) {
    if (sort->is_built_in && !sort->literal && !symbol_is(sort->name, "Boolean"))
        ASDF_FAULT(asdf, span, "data of the sort %s cannot be written in a program", sort->name->string);
}

static void declare_syntax(Asdf *asdf, const Alternative *alternative) {
    AsdfSort *sort = alternative->sort;
    if (alternative->injected) {
        check_written(asdf, alternative->injected, alternative->span);
        VECTOR_PUSH(asdf->arena, &sort->injections, (Injection){alternative->injected, alternative->span});
        return;
    }
    Construct *construct = alternative->construct;
    FOR_EACH (field, &construct->fields)
        check_written(asdf, field->sort, field->span);
    const Construct *earlier = namesake_in(sort, construct);
    if (earlier && !same_fields(earlier, construct))
        report_redeclared(asdf, construct, earlier);
    if (earlier)
        return;
    VECTOR_PUSH(asdf->arena, &sort->constructs, construct);
    VECTOR_PUSH(asdf->arena, &asdf->constructs, construct);
}

// Constructors, selectors, semantic functions and the notation's own words all stand where an action does.
static void check_name_is_free(const Asdf *asdf, const Symbol *name, Span span, const Map *own_kind) {
    const Map *kinds[] = {&asdf->words_by_spelling, &asdf->functions_by_name, &asdf->data_by_name,
                          &asdf->selectors};
    static const char *const NOUNS[] = {"a word of Action Notation", "a semantic function",
                                        "a constructor of data", "a selector"};
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (kinds[i] != own_kind && map_find(kinds[i], map_key(name)))
            ASDF_FAULT(asdf, span, "`%s` is already %s; choose another name", name->string, NOUNS[i]);
}

static bool check_is_data(const Asdf *asdf, const AsdfSort *sort, Span span) {
    if (sort->is_syntax)
        ASDF_FAULT(asdf, span, "%s is a sort of syntax, not of data", sort->name->string);
    return !sort->is_syntax;
}

static void add_data_field(Asdf *asdf, Construct *construct, const Field *field,
                           DataConstructor *constructor) {
    constructor->is_variadic = field->sort == asdf->any_data;
    if (field->repeat || (constructor->is_variadic && construct->fields.count > 1))
        ASDF_FAULT(asdf, field->span,
                   "a constructor holds any number of data only if it has one field, of the sort `Data`");
    check_is_data(asdf, field->sort, field->span);
    if (field->selector && data_field_index(constructor, field->selector) >= 0)
        ASDF_FAULT(asdf, field->span, "an earlier field already has the selector `%s`",
                   field->selector->string);
    VECTOR_PUSH(asdf->arena, &constructor->fields, (DataField){field->selector, field->sort->data});
    if (!field->selector)
        return;
    check_name_is_free(asdf, field->selector, field->span, &asdf->selectors);
    map_put(asdf->arena, &asdf->selectors, map_key(field->selector), construct);
}

// The constructor of that name, which may have been declared before. NULL after an error.
static const Construct *declare_constructor(Asdf *asdf, Construct *construct) {
    Construct *earlier = map_get(&asdf->data_by_name, map_key(construct->name));
    if (earlier && !same_fields(earlier, construct)) {
        report_redeclared(asdf, construct, earlier);
        return NULL;
    }
    for (uint32_t i = 0; earlier && i < earlier->fields.count; i++) {
        ActionType *type = &earlier->fields.items[i].type;
        if (!type->using && !type->giving)
            *type = construct->fields.items[i].type;
    }
    if (earlier)
        return earlier;
    if (asdf->data.count == DATUM_MOST_KINDS) {
        ASDF_FAULT(asdf, construct->span, "the modules can declare at most %d constructors of data",
                   DATUM_MOST_KINDS - DATUM_FIRST_DECLARED);
        return NULL;
    }
    check_name_is_free(asdf, construct->name, construct->span, &asdf->data_by_name);
    map_put(asdf->arena, &asdf->data_by_name, map_key(construct->name), construct);
    DataConstructor *constructor = ARENA_NEW(asdf->arena, DataConstructor);
    constructor->name = construct->name;
    FOR_EACH (field, &construct->fields)
        add_data_field(asdf, construct, field, constructor);
    construct->kind = asdf->data.count;
    VECTOR_PUSH(asdf->arena, &asdf->data, construct);
    VECTOR_PUSH(asdf->arena, &asdf->signature->constructors, constructor);
    return construct;
}

// Whether that added anything.
static bool add_kinds(Asdf *asdf, const Alternative *alternative, KindSet kinds) {
    const AsdfSort *sort = alternative->sort;
    bool is_datum = sort->data == asdf->any_data->data;
    KindSet *set = is_datum ? &asdf->signature->expected : &sort->data->kinds;
    if (kind_set_within(kinds, *set))
        return false;
    if (sort->is_built_in && !is_datum) {
        ASDF_FAULT(asdf, alternative->span, "nothing can be added to %s, which is built in",
                   sort->data->name->string);
        return false;
    }
    *set = kind_set_union(*set, kinds);
    return true;
}

static void declare_data(Asdf *asdf, const Alternative *alternative) {
    if (alternative->injected == asdf->any_data) {
        ASDF_FAULT(asdf, alternative->span, "`Data` is any number of data; for any one, write `Datum`");
    } else if (alternative->injected) {
        check_is_data(asdf, alternative->injected, alternative->span);
    } else {
        const Construct *construct = declare_constructor(asdf, alternative->construct);
        if (construct)
            add_kinds(asdf, alternative, kind_set_of(construct->kind));
    }
}

static void close_data_sorts(Asdf *asdf, const Declarations *declarations) {
    uint32_t errors_before = asdf->context->error_count;
    for (bool has_grown = true; has_grown && asdf->context->error_count == errors_before;) {
        has_grown = false;
        FOR_EACH (alternative, &declarations->alternatives)
            if (alternative->injected && alternative->sort->data)
                has_grown |= add_kinds(asdf, alternative, alternative->injected->data->kinds);
    }
}

// As syntax, a sort of data has its literals and its constants.
static void add_written_data(Asdf *asdf, AsdfSort *sort) {
    FOR_EACH (entry, &asdf->data) {
        const Construct *construct = *entry;
        if (construct && kind_set_has(sort->data->kinds, construct->kind) &&
            (construct->kind == DATUM_TOKEN ? sort->literal != NULL
                                            : construct->is_literal || !construct->fields.count))
            VECTOR_PUSH(asdf->arena, &sort->constructs, construct);
    }
}

// A sort's own construct hides one of the same name and arity that is injected.
static void close_syntax_sorts(Asdf *asdf) {
    for (bool has_grown = true; has_grown;) {
        has_grown = false;
        FOR_EACH (entry, &asdf->sorts)
            FOR_EACH (injection, &(*entry)->injections)
                for (uint32_t i = 0; i < injection->sort->constructs.count; i++) {
                    const Construct *construct = injection->sort->constructs.items[i];
                    if (namesake_in(*entry, construct))
                        continue;
                    VECTOR_PUSH(asdf->arena, &(*entry)->constructs, construct);
                    has_grown = true;
                }
    }
}

static bool takes_all_of(const Asdf *asdf, const Construct *wide, const Construct *narrow) {
    bool takes_all = true;
    for (uint32_t i = 0; takes_all && i < wide->fields.count; i++) {
        const Field *outer = &wide->fields.items[i], *inner = &narrow->fields.items[i];
        takes_all = asdf_sort_within(asdf, inner->sort, outer->sort) &&
                    !inner->sort->literal == !outer->sort->literal &&
                    (inner->repeat == outer->repeat || (inner->repeat && outer->repeat == REPEAT_STAR));
    }
    return takes_all;
}

// The two have the same trees, so the one that hides has to stand for both.
static void check_hiding(const Asdf *asdf, const AsdfSort *sort, const Injection *injection) {
    FOR_EACH (hidden, &injection->sort->constructs) {
        const Construct *hider = namesake_in(sort, *hidden);
        if (hider == *hidden || takes_all_of(asdf, hider, *hidden))
            continue;
        ASDF_FAULT(asdf, injection->span, "this gives %s both `%s` and `%s`, which cannot be told apart",
                   sort->name->string, asdf_show_construct(asdf, hider), asdf_show_construct(asdf, *hidden));
        report_note(asdf->context, hider->span, "one is declared here");
    }
}

void asdf_declare(Asdf *asdf, const Declarations *declarations) {
    uint32_t errors_before = asdf->context->error_count;
    classify_sorts(asdf, declarations);
    if (asdf->context->error_count != errors_before)
        return;
    FOR_EACH (function, &asdf->functions) {
        check_name_is_free(asdf, (*function)->name, (*function)->span, &asdf->functions_by_name);
        FOR_EACH (parameter, &(*function)->parameters)
            check_written(asdf, parameter->sort, parameter->span);
    }
    FOR_EACH (alternative, &declarations->alternatives)
        (alternative->sort->is_syntax ? declare_syntax : declare_data)(asdf, alternative);
    FOR_EACH (type, &declarations->types)
        FOR_EACH (word, &(*type)->sorts)
            word->sort = asdf_data_sort(asdf, word->word, word->span);
    if (asdf->context->error_count != errors_before)
        return;
    close_data_sorts(asdf, declarations);
    FOR_EACH (sort, &asdf->sorts)
        if ((*sort)->data)
            add_written_data(asdf, *sort);
    close_syntax_sorts(asdf);
    FOR_EACH (sort, &asdf->sorts)
        FOR_EACH (injection, &(*sort)->injections)
            check_hiding(asdf, *sort, injection);
}
