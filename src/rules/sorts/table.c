// A name is a declared sort, or else that sort of every grammar in sight, or else Int or String.
#include "rules/sorts/table.h"

#define FAULT(table, span, ...) report_error((table)->world.context, STATUS_DEFINITION, span, __VA_ARGS__)

static TermSort *from_grammar(SortTable *table, GrammarSorts *grammar, Map *converted, const TreeType *type) {
    static const TermSortKind KINDS[] = {[TREE_TEXT] = SORT_TOKEN,
                                         [TREE_CHOICE] = SORT_CHOICE,
                                         [TREE_STAR] = SORT_LIST,
                                         [TREE_PLUS] = SORT_LIST,
                                         [TREE_NODE] = SORT_NODE};
    Arena *arena = table->world.arena;
    context_guard_depth(table->world.context, type->span);
    TermSort *sort = map_get(converted, map_key(type));
    if (sort)
        return sort;
    sort = ARENA_NEW(arena, TermSort);
    *sort = (TermSort){KINDS[type->kind], type->name, type->span, .grammar = grammar->syntax};
    map_put(arena, converted, map_key(type), sort);
    FOR_EACH (part, &type->parts)
        VECTOR_PUSH(arena, &sort->parts, from_grammar(table, grammar, converted, *part));
    if (sort->name)
        VECTOR_PUSH(arena, sort->kind == SORT_NODE ? &grammar->nodes : &grammar->named, sort);
    return sort;
}

static void add_constructor(SortTable *table, const TermSort *node) {
    VECTOR_PUSH(table->world.arena, &table->constructors,
                (ConstructorUse){node->name, node->parts.count, node->span});
}

const GrammarSorts *sort_table_grammar(const SortTable *table, const Syntax *syntax) {
    FOR_EACH (grammar, &table->grammars)
        if (grammar->syntax == syntax)
            return grammar;
    return NULL;
}

static void add_grammar(SortTable *table, const Syntax *syntax) {
    if (!syntax || sort_table_grammar(table, syntax))
        return;
    const Signature *signature = syntax_signature(syntax);
    GrammarSorts grammar = {.syntax = syntax};
    Map converted = {0};
    if (signature)
        FOR_EACH (type, &signature->sorts)
            from_grammar(table, &grammar, &converted, *type);
    FOR_EACH (node, &grammar.nodes)
        add_constructor(table, *node);
    VECTOR_PUSH(table->world.arena, &table->grammars, grammar);
}

static void add_earlier_stages(SortTable *table, const ConstructorUses *built) {
    Arena *arena = table->world.arena;
    Map of_grammars = {0};
    FOR_EACH (use, &table->constructors)
        map_entry(arena, &of_grammars, sort_node_key(use->name, use->arity));
    FOR_EACH (use, built) {
        if (map_find(&of_grammars, sort_node_key(use->name, use->arity)))
            continue;
        map_entry(arena, &table->world.newcomers, sort_node_key(use->name, use->arity));
        VECTOR_PUSH(arena, &table->constructors, *use);
    }
}

static void find_among(const SortTable *table, const TermSorts *sorts, const TermSort *name, TermSorts *found,
                       Suggestion *suggestion) {
    FOR_EACH (sort, sorts) {
        suggestion_offer(suggestion, (*sort)->name->string);
        if ((*sort)->name == name->name)
            VECTOR_PUSH(table->world.arena, found, *sort);
    }
}

static TermSorts find_sorts(SortTable *table, const TermSort *name, bool must_exist) {
    TermSorts found = {0}, built_in = {(TermSort *[]){table->world.integer, table->world.string}, 2, 2};
    Suggestion suggestion = {.wanted = name->name->string};
    if (!name->grammar)
        find_among(table, &table->declared, name, &found, &suggestion);
    if (!found.count)
        FOR_EACH (grammar, &table->grammars)
            if (!name->grammar || name->grammar == grammar->syntax)
                find_among(table, &grammar->named, name, &found, &suggestion);
    if (!found.count && !name->grammar)
        find_among(table, &built_in, name, &found, &suggestion);
    if (!found.count && (must_exist || name->grammar))
        FAULT(table, name->span, "unknown sort `%s`%s", suggestion.wanted,
              suggestion_hint(table->world.arena, &suggestion));
    return found;
}

// A copy of what was written, with its names linked. Only in a judgement's form may a name just document.
static TermSort *link_sort(SortTable *table, const TermSort *written, bool must_exist) {
    Arena *arena = table->world.arena;
    context_guard_depth(table->world.context, written->span);
    if (written->kind == SORT_NAME)
        return sort_choice(&table->world, find_sorts(table, written, must_exist));
    TermSort *sort = ARENA_NEW(arena, TermSort);
    *sort = (TermSort){written->kind, written->name, .span = written->span};
    FOR_EACH (part, &written->parts)
        VECTOR_PUSH(arena, &sort->parts, link_sort(table, *part, must_exist));
    if (sort->kind == SORT_NODE && sort->name)
        add_constructor(table, sort);
    return sort;
}

static void declare_sort(SortTable *table, const TermSort *head) {
    FOR_EACH (earlier, &table->declared) {
        if ((*earlier)->name == head->name) {
            FAULT(table, head->span, "there is already a sort `%s`; `+=` adds to it", head->name->string);
            report_note(table->world.context, (*earlier)->span, "it is declared here");
            return;
        }
    }
    TermSort sort = {SORT_CHOICE, head->name, .span = head->span};
    VECTOR_PUSH(table->world.arena, &table->declared, arena_copy(table->world.arena, &sort, sizeof sort));
}

static void add_alternatives(SortTable *table, const SortDeclaration *declaration) {
    TermSorts extended = find_sorts(table, declaration->head, true);
    TermSort *body = link_sort(table, declaration->body, true);
    FOR_EACH (sort, &extended) {
        if ((*sort)->kind == SORT_CHOICE)
            VECTOR_PUSH(table->world.arena, &(*sort)->parts, body);
        else
            FAULT(table, declaration->head->span, "nothing can be added to `%s`", (*sort)->name->string);
    }
}

static void add_signature(SortTable *table, const RuleSet *rules, const SortDeclaration *declaration) {
    const TermSort *head = declaration->head;
    TermSort *positions = link_sort(table, declaration->body, true);
    Suggestion suggestion = {.wanted = head->name->string};
    FOR_EACH (entry, &rules->functions) {
        const Relation *function = *entry;
        suggestion_offer(&suggestion, function->name->string);
        if (function->name != head->name)
            continue;
        if (map_find(&table->positions, map_key(function)))
            FAULT(table, head->span, "`%s` already has a signature", suggestion.wanted);
        else if (function->input_count != positions->parts.count - 1)
            FAULT(table, head->span, "`%s` takes %u argument%s, but this signature has %u", suggestion.wanted,
                  function->input_count, function->input_count == 1 ? "" : "s", positions->parts.count - 1);
        else
            map_put(table->world.arena, &table->positions, map_key(function), &positions->parts);
        return;
    }
    FAULT(table, head->span, "`%s` has no equations%s", suggestion.wanted,
          suggestion_hint(table->world.arena, &suggestion));
}

static TermSort *link_position(SortTable *table, const RuleSet *rules, const FormPart *position) {
    bool is_list = position->sort->kind == SORT_LIST;
    const TermSort *name = is_list ? position->sort->parts.items[0] : position->sort;
    TermSort *sort = link_sort(table, name, false);
    bool is_declared = sort->span.source || name->grammar;
    if (!is_declared && sort_alternatives(&table->world, sort)->has_syntax &&
        sorts_is_mere_namesake(table, rules, position, sort))
        sort = table->world.any;
    return is_list ? sort_new(table->world.arena, SORT_LIST, sort, NULL) : sort;
}

static void add_judgement(SortTable *table, const RuleSet *rules, const Relation *judgement) {
    TermSorts *positions = ARENA_NEW(table->world.arena, TermSorts);
    for (int outputs = 0; outputs <= 1; outputs++)
        FOR_EACH (part, &judgement->form)
            if (part->sort && part->is_output == outputs)
                VECTOR_PUSH(table->world.arena, positions, link_position(table, rules, part));
    map_put(table->world.arena, &table->positions, map_key(judgement), positions);
}

static TermSort *built_in_sort(Context *context, Arena *arena, TermSortKind kind, const char *name) {
    TermSort *sort = sort_new(arena, kind, NULL, NULL);
    sort->name = context_symbol(context, name);
    return sort;
}

SortTable *sort_table_new(Context *context, Arena *arena, const RuleSet *rules, const RulesSetting *setting) {
    SortTable *table = ARENA_NEW(arena, SortTable);
    table->world = (SortWorld){context, arena, sort_new(arena, SORT_ANY, NULL, NULL),
                               .integer = built_in_sort(context, arena, SORT_INTEGER, "Int"),
                               .string = built_in_sort(context, arena, SORT_STRING, "String")};
    add_grammar(table, setting->syntax);
    FOR_EACH (syntax, &rules->grammars)
        add_grammar(table, *syntax);
    add_earlier_stages(table, &setting->built);
    FOR_EACH (declaration, &rules->sorts)
        if (declaration->kind == DECLARES_SORT)
            declare_sort(table, declaration->head);
    FOR_EACH (declaration, &rules->sorts) {
        if (declaration->kind == DECLARES_FUNCTION)
            add_signature(table, rules, declaration);
        else
            add_alternatives(table, declaration);
    }
    FOR_EACH (judgement, &rules->judgements)
        add_judgement(table, rules, *judgement);
    return table;
}

TermSort *sort_table_position(const SortTable *table, const Relation *relation, uint32_t index) {
    const TermSorts *positions = map_get(&table->positions, map_key(relation));
    return positions && index < positions->count ? positions->items[index] : table->world.any;
}
