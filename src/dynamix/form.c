#include "dynamix/form.h"

#include "base/hash.h"

// A definition that takes more is not inferred at all.
enum { MOST_WORK = 20000000 };

static void spend(Checker *checker) {
    context_guard_depth(checker->context, NO_SPAN);
    if (++checker->work > MOST_WORK)
        longjmp(checker->give_up, 1);
}

static bool same_head(const Form *a, const Form *b) {
    return a->kind == b->kind && a->traits == b->traits && a->identity == b->identity && a->count == b->count;
}

// The one form with this head and these children.
static const Form *intern(Checker *checker, const Form *head, const Form *const *children) {
    spend(checker);
    size_t size = head->count * sizeof(Form *);
    uint64_t key = hash_mix(hash_mix(map_pair(head->kind, head->traits), 0), (uint64_t)head->identity);
    for (uint32_t i = 0; i < head->count; i++)
        key = hash_mix(key, map_key(children[i]));
    for (const Form *known; (known = map_get(&checker->forms, key)); key++)
        if (same_head(known, head) && (!size || !memcmp(known->children, children, size)))
            return known;
    Form *form = arena_allocate(checker->arena, sizeof(Form) + size);
    *form = *head;
    form->depth = 0;
    for (uint32_t i = 0; i < head->count; i++) {
        form->children[i] = children[i];
        if (form->depth <= children[i]->depth)
            form->depth = children[i]->depth + 1;
    }
    map_put(checker->arena, &checker->forms, key, form);
    return form;
}

static const Form **new_children(Checker *checker, uint32_t count) {
    return ARENA_ARRAY(checker->arena, const Form *, count);
}

const Form *form_vague(Checker *checker, Traits traits) {
    return intern(checker, &(Form){FORM_VAGUE, .traits = traits}, NULL);
}

const Form *form_shape(Checker *checker, TermKind kind, const Symbol *symbol, const Form *const *children,
                       uint32_t count) {
    return intern(checker, &(Form){FORM_SHAPE, 1U << kind, count, .symbol = symbol}, children);
}

const Form *form_rule(Checker *checker, const Callee *callee, const Form *const *parameters, uint32_t count) {
    return intern(checker, &(Form){FORM_RULE, 1U << TERM_OPAQUE, count, .callee = callee}, parameters);
}

static const Form *list_of(Checker *checker, const Form *element, const TreeType *type) {
    return intern(checker, &(Form){FORM_LIST, MAY_BE_LIST, 1, .type = type}, &element);
}

static const Form *cons(Checker *checker, const Form *first, const Form *rest) {
    return form_shape(checker, TERM_CONS, NULL, (const Form *[]){first, rest}, 2);
}

static void take_head(Form *head, const Term *term) {
    *head = (Form){FORM_SHAPE, 1U << term->kind, .count = term->count};
    if (term->kind == TERM_INTEGER)
        head->identity = term->integer;
    else if (term->kind == TERM_STRING || term->kind == TERM_APPLICATION)
        head->symbol = term->symbol;
}

const Form *form_of_term(Checker *checker, const Term *term) {
    const Form **children = new_children(checker, term->count);
    for (uint32_t i = 0; i < term->count; i++)
        children[i] = form_of_term(checker, term->children[i]);
    Form head;
    take_head(&head, term);
    return intern(checker, &head, children);
}

// The grammar

// Looks through choices, each once.
static void gather_options(Checker *checker, const TreeType *type, Map *seen, TreeTypes *options) {
    spend(checker);
    if (map_entry(checker->arena, seen, map_key(type))->number++)
        return;
    if (type->kind != TREE_CHOICE)
        VECTOR_PUSH(checker->arena, options, type);
    else
        FOR_EACH (part, &type->parts)
            gather_options(checker, *part, seen, options);
}

static TreeTypes options_of(Checker *checker, const TreeType *choice) {
    TreeTypes options = {0};
    gather_options(checker, choice, &(Map){0}, &options);
    return options;
}

static const Form *form_of_choice(Checker *checker, const TreeType *choice) {
    Traits traits = 0;
    TreeTypes options = options_of(checker, choice);
    FOR_EACH (option, &options)
        traits |= (*option)->kind == TREE_TEXT   ? MAY_BE_STRING
                  : (*option)->kind != TREE_NODE ? MAY_BE_LIST
                  : (*option)->name              ? MAY_BE_APPLICATION
                                                 : MAY_BE_TUPLE;
    return intern(checker, &(Form){FORM_SORT, traits, .type = choice}, NULL);
}

static const Form *make_form_of_type(Checker *checker, const TreeType *type) {
    if (type->kind == TREE_TEXT)
        return form_vague(checker, MAY_BE_STRING);
    if (type->kind == TREE_CHOICE)
        return form_of_choice(checker, type);
    const Form **parts = new_children(checker, type->parts.count);
    for (uint32_t i = 0; i < type->parts.count; i++)
        parts[i] = form_of_type(checker, type->parts.items[i]);
    if (type->kind == TREE_NODE)
        return form_shape(checker, type->name ? TERM_APPLICATION : TERM_TUPLE, type->name, parts,
                          type->parts.count);
    const Form *list = list_of(checker, parts[0], type->parts.items[0]);
    return type->kind == TREE_PLUS ? cons(checker, parts[0], list) : list;
}

const Form *form_of_type(Checker *checker, const TreeType *type) {
    const Form *form = map_get(&checker->type_forms, map_key(type));
    if (!form) {
        form = make_form_of_type(checker, type);
        map_put(checker->arena, &checker->type_forms, map_key(type), (void *)form);
    }
    return form;
}

// Of a sort or a list.
static Forms alternatives_of(Checker *checker, const Form *form) {
    Forms *forms = map_get(&checker->alternatives, map_key(form));
    if (forms)
        return *forms;
    forms = ARENA_NEW(checker->arena, Forms);
    if (form->kind == FORM_LIST) {
        VECTOR_PUSH(checker->arena, forms, form_shape(checker, TERM_NIL, NULL, NULL, 0));
        VECTOR_PUSH(checker->arena, forms, cons(checker, form->children[0], form));
    } else {
        TreeTypes options = options_of(checker, form->type);
        FOR_EACH (option, &options)
            VECTOR_PUSH(checker->arena, forms, form_of_type(checker, *option));
    }
    map_put(checker->arena, &checker->alternatives, map_key(form), forms);
    return *forms;
}

// Generalising

static const Form *element_of(Checker *checker, const Form *list) {
    if (list->kind == FORM_LIST)
        return list->children[0];
    if (list->kind != FORM_SHAPE)
        return form_vague(checker, MAY_BE_KEPT);
    return list->count ? form_join(checker, list->children[0], element_of(checker, list->children[1]))
                       : form_vague(checker, 0);
}

const Form *form_join(Checker *checker, const Form *a, const Form *b) {
    if (a == b || !b->traits)
        return a;
    if (!a->traits)
        return b;
    spend(checker);
    if (same_head(a, b)) {
        const Form **children = new_children(checker, a->count);
        for (uint32_t i = 0; i < a->count; i++)
            children[i] = form_join(checker, a->children[i], b->children[i]);
        return intern(checker, a, children);
    }
    Traits traits = a->traits | b->traits;
    if (traits & ~(Traits)MAY_BE_LIST)
        return form_vague(checker, traits);
    return list_of(checker, form_join(checker, element_of(checker, a), element_of(checker, b)), NULL);
}

const Form *form_prune(Checker *checker, const Form *form, uint32_t depth) {
    if (form->depth <= depth)
        return form;
    if (!depth)
        return form_vague(checker, form->traits);
    const Form **children = new_children(checker, form->count);
    for (uint32_t i = 0; i < form->count; i++)
        children[i] = form_prune(checker, form->children[i], depth - 1);
    return intern(checker, form, children);
}

const Form *form_blur(Checker *checker, const Form *form) {
    if (form->kind == FORM_LIST)
        return list_of(checker, form_blur(checker, form->children[0]), form->type);
    bool stays = form->kind != FORM_SHAPE || (form->traits == MAY_BE_APPLICATION && !form->count);
    return stays ? form : form_vague(checker, form->traits);
}

// Matching

// A constructor that no rule builds can only have the children that the grammar gives it.
static const Form *narrow_vague(Checker *checker, const Form *head) {
    const Constructor *constructor =
        head->traits == MAY_BE_APPLICATION ? checker_constructor(checker, head->symbol) : NULL;
    const Form *form = form_vague(checker, 0);
    if (constructor && !constructor->is_built)
        FOR_EACH (production, &constructor->productions)
            if ((*production)->parts.count == head->count)
                form = form_join(checker, form, form_of_type(checker, *production));
    if (form->traits)
        return form;
    const Form **children = new_children(checker, head->count);
    for (uint32_t i = 0; i < head->count; i++)
        children[i] = form_vague(checker, i && head->traits & MAY_BE_LIST ? MAY_BE_LIST : MAY_BE_KEPT);
    return intern(checker, head, children);
}

// Those of the form's values that have this head: a shape, or NULL if there are none.
static const Form *narrow(Checker *checker, const Form *form, const Form *head) {
    if (!(form->traits & head->traits))
        return NULL;
    if (form->kind == FORM_VAGUE)
        return narrow_vague(checker, head);
    if (form->kind == FORM_SHAPE)
        return same_head(form, head) ? form : NULL;
    const Form *narrowed = NULL;
    Forms alternatives = alternatives_of(checker, form);
    FOR_EACH (alternative, &alternatives) {
        const Form *part = narrow(checker, *alternative, head);
        if (part)
            narrowed = narrowed ? form_join(checker, narrowed, part) : part;
    }
    return narrowed;
}

static MatchResult match_all(Checker *checker, const Form *const *forms, Pattern *const *patterns,
                             uint32_t count, const Form **slots);

// `*form` is narrowed to what the pattern asks for.
static MatchResult match(Checker *checker, const Form **form, const Pattern *pattern, const Form **slots) {
    spend(checker);
    switch (pattern->kind) {
    case PATTERN_ANY: break;
    case PATTERN_BIND: {
        slots[pattern->slot] = *form;
        MatchResult result = pattern->count ? match(checker, form, pattern->children[0], slots) : MATCH_YES;
        slots[pattern->slot] = *form;
        return result;
    }
    case PATTERN_SAME: {
        const Form *first = slots[pattern->slot];
        if (first->kind != FORM_SHAPE || (*form)->kind != FORM_SHAPE)
            return MATCH_UNDECIDED;
        return !same_head(first, *form) ? MATCH_NO : first->count ? MATCH_UNDECIDED : MATCH_YES;
    }
    case PATTERN_TYPED: {
        const Form *type = form_vague(checker, MAY_BE_TERM);
        bool may_match = match(checker, form, pattern->children[0], slots) != MATCH_NO &&
                         match(checker, &type, pattern->children[1], slots) != MATCH_NO;
        return may_match ? MATCH_UNDECIDED : MATCH_NO;
    }
    case PATTERN_SHAPE: {
        Form head;
        take_head(&head, pattern->shape);
        const Form *shape = narrow(checker, *form, &head);
        if (!shape)
            return MATCH_NO;
        MatchResult result = match_all(checker, shape->children, pattern->children, shape->count, slots);
        bool is_sure = shape == *form;
        *form = shape;
        return result == MATCH_YES && !is_sure ? MATCH_UNDECIDED : result;
    }
    }
    return MATCH_YES;
}

static MatchResult match_all(Checker *checker, const Form *const *forms, Pattern *const *patterns,
                             uint32_t count, const Form **slots) {
    MatchResult result = MATCH_YES;
    for (uint32_t i = 0; i < count && result != MATCH_NO; i++) {
        const Form *form = forms[i];
        MatchResult one = match(checker, &form, patterns[i], slots);
        result = one == MATCH_YES ? result : one;
    }
    return result;
}

MatchResult form_match(Checker *checker, const Form *arguments, const Patterns *matchers,
                       const Form **slots) {
    return match_all(checker, arguments->children, matchers->items, matchers->count, slots);
}

static bool split_children(Checker *checker, const Form *shape, Pattern *const *patterns, Split *split);

// The pattern is known not to fail on the form.
static bool split_one(Checker *checker, const Form *form, const Pattern *pattern, Split *split) {
    spend(checker);
    if (pattern->kind != PATTERN_SHAPE)
        return pattern->count && split_one(checker, form, pattern->children[0], split);
    if (form->kind == FORM_SHAPE)
        return split_children(checker, form, pattern->children, split);
    if (form->kind == FORM_VAGUE)
        return false;
    *split = (Split){form, .parts = alternatives_of(checker, form)};
    FOR_EACH (part, &split->parts)
        VECTOR_PUSH(checker->arena, &split->wholes, *part);
    return true;
}

static bool split_children(Checker *checker, const Form *shape, Pattern *const *patterns, Split *split) {
    for (uint32_t i = 0; i < shape->count; i++) {
        if (!split_one(checker, shape->children[i], patterns[i], split))
            continue;
        const Form **children = arena_copy(checker->arena, shape->children, shape->count * sizeof(Form *));
        FOR_EACH (whole, &split->wholes) {
            children[i] = *whole;
            *whole = intern(checker, shape, children);
        }
        return true;
    }
    return false;
}

bool form_split(Checker *checker, const Form *arguments, const Patterns *matchers, Split *split) {
    return split_children(checker, arguments, matchers->items, split);
}

// Messages

static void show(Buffer *out, const Form *form) {
    if (form->kind != FORM_SHAPE) {
        buffer_add_byte(out, '_');
    } else if (form->traits == MAY_BE_INTEGER) {
        buffer_printf(out, "%lld", (long long)form->identity);
    } else if (form->traits == MAY_BE_STRING) {
        buffer_add_quoted(out, symbol_text(form->symbol));
    } else if (form->traits & MAY_BE_LIST) {
        buffer_add_byte(out, '[');
        for (const char *separator = ""; form->kind == FORM_SHAPE && form->count; separator = ", ") {
            buffer_add_string(out, separator);
            show(out, form->children[0]);
            form = form->children[1];
        }
        buffer_add_string(out, form->kind == FORM_SHAPE ? "]" : " | _]");
    } else {
        buffer_printf(out, "%s(", form->symbol ? form->symbol->string : "");
        for (uint32_t i = 0; i < form->count; i++) {
            buffer_add_string(out, i ? ", " : "");
            show(out, form->children[i]);
        }
        buffer_add_byte(out, ')');
    }
}

const char *form_show(Checker *checker, const Form *form) {
    Buffer out = {.arena = checker->arena};
    show(&out, form);
    return buffer_string(&out);
}

const char *form_describe(Checker *checker, const Form *form) {
    Traits traits = form->traits & MAY_BE_VALUE;
    if (!traits)
        return "gives no value";
    if (!(traits & MAY_BE_TERM))
        return "is known only at run time";
    if (form->kind == FORM_SHAPE)
        return string_format(checker->arena, "is the compile-time value `%s`", form_show(checker, form));
    if (form->kind == FORM_SORT && form->type->name)
        return string_format(checker->arena, "is a program term of the sort `%s`", form->type->name->string);
    return traits == MAY_BE_INTEGER           ? "is a compile-time integer"
           : traits == MAY_BE_STRING          ? "is a compile-time string"
           : !(traits & ~(Traits)MAY_BE_LIST) ? "is a compile-time list"
           : traits & MAY_BE_RUN_TIME         ? "is something else"
                                              : "is a compile-time term";
}
