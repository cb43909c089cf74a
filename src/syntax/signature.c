// The trees that a grammar's productions make. This mirrors what phrases.c and forest.c do with a text.
#include "syntax/grammar.h"

typedef struct Survey {
    const Grammar *grammar;
    Arena *arena;
    Signature *signature;
    Map sorts; // their types, by name
} Survey;

static const TreeType TEXT = {.kind = TREE_TEXT};

static const TreeType *type_of(Survey *survey, const Element *element);

static TreeType *new_type(Survey *survey, TreeTypeKind kind, const Symbol *name, Span span) {
    TreeType *type = ARENA_NEW(survey->arena, TreeType);
    *type = (TreeType){.kind = kind, .name = name, .span = span};
    if (kind == TREE_NODE && name)
        VECTOR_PUSH(survey->arena, &survey->signature->constructors, type);
    return type;
}

static TreeType *add_part(Survey *survey, TreeType *whole, const TreeType *part) {
    VECTOR_PUSH(survey->arena, &whole->parts, part);
    return whole;
}

static const TreeType *fields_type(Survey *survey, const Symbol *name, Span span, ElementVector elements) {
    TreeType *node = new_type(survey, TREE_NODE, name, span);
    FOR_EACH (element, &elements)
        if (!grammar_is_literal(*element))
            add_part(survey, node, type_of(survey, *element));
    return !name && node->parts.count == 1 ? node->parts.items[0] : node;
}

static const TreeType *sort_type(Survey *survey, const Sort *sort) {
    if (!sort->has_context_free_syntax && !sort->has_lexical_syntax)
        return &TEXT;
    TreeType *type = map_get(&survey->sorts, map_key(sort->name));
    if (type)
        return type;
    type = new_type(survey, sort->has_context_free_syntax ? TREE_CHOICE : TREE_TEXT, sort->name, NO_SPAN);
    map_put(survey->arena, &survey->sorts, map_key(sort->name), type);
    VECTOR_PUSH(survey->arena, &survey->signature->sorts, type);
    if (type->kind == TREE_TEXT)
        return type;
    if (sort->has_lexical_syntax)
        add_part(survey, type, &TEXT);
    FOR_EACH (entry, &sort->productions) {
        const Production *production = *entry;
        if (!production->is_lexical && !(production->attributes & (ATTRIBUTE_REJECT | ATTRIBUTE_RECOVER)))
            add_part(survey, type,
                     fields_type(survey, production->constructor, production->span, production->elements));
    }
    return type;
}

static const TreeType *optional_type(Survey *survey, const Element *optional) {
    Context *context = survey->grammar->context;
    TreeType *none = new_type(survey, TREE_NODE, context_symbol(context, "None"), optional->span);
    TreeType *some = new_type(survey, TREE_NODE, context_symbol(context, "Some"), optional->span);
    add_part(survey, some, type_of(survey, optional->parts.items[0]));
    TreeType *choice = new_type(survey, TREE_CHOICE, NULL, optional->span);
    return add_part(survey, add_part(survey, choice, none), some);
}

static const TreeType *choice_type(Survey *survey, Span span, ElementVector elements) {
    TreeType *choice = new_type(survey, TREE_CHOICE, NULL, span);
    FOR_EACH (element, &elements)
        add_part(survey, choice, type_of(survey, *element));
    return choice;
}

static const TreeType *type_of(Survey *survey, const Element *element) {
    context_guard_depth(survey->grammar->context, element->span);
    switch (element->kind) {
    case ELEMENT_SORT: return sort_type(survey, grammar_sort(survey->grammar, element));
    case ELEMENT_OPTIONAL: return optional_type(survey, element);
    case ELEMENT_SEQUENCE: return fields_type(survey, NULL, element->span, element->parts);
    case ELEMENT_CHOICE: return choice_type(survey, element->span, element->parts);
    case ELEMENT_STAR:
    case ELEMENT_PLUS: {
        TreeTypeKind kind = element->kind == ELEMENT_STAR ? TREE_STAR : TREE_PLUS;
        return add_part(survey, new_type(survey, kind, NULL, element->span),
                        type_of(survey, element->parts.items[0]));
    }
    default: return &TEXT;
    }
}

const Signature *grammar_signature(const Grammar *grammar) {
    Survey survey = {grammar, grammar->arena, ARENA_NEW(grammar->arena, Signature), {0}};
    survey.signature->start = choice_type(&survey, NO_SPAN, grammar->start_symbols);
    FOR_EACH (sort, &grammar->sorts)
        sort_type(&survey, *sort);
    return survey.signature;
}
