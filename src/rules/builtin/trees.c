// Built-ins on pieces of the program, and on what the statics know of them.
#include "rules/builtin.h"
#include "syntax/quotation.h"
#include "term/aterm.h"

static Outcome run_at(Solver *solver, Goal *goal) {
    return builtin_give(goal, term_at(solver->arena, goal->inputs[0], goal->inputs[1]));
}

// An empty tuple that is only a place, for `@`.
static Outcome run_between(Solver *solver, Goal *goal) {
    Term *place = term_tuple(solver->arena, NULL, 0);
    Span last = goal->inputs[1]->span;
    place->span = goal->inputs[0]->span;
    if (last.source == place->span.source && last.end > place->span.end)
        place->span.end = last.end;
    return builtin_give(goal, place);
}

static Outcome run_children(Solver *solver, Goal *goal) {
    Term *term = goal->inputs[0];
    if (term->kind == TERM_CONS)
        return builtin_give(goal, term);
    return builtin_give_list(solver, goal,
                             (TermVector){term->children, term->kind == TERM_MAP ? 0 : term->count, 0}, NULL);
}

// The new node takes the old one's place, and so its type.
static Outcome run_rebuild(Solver *solver, Goal *goal) {
    Term *term = goal->inputs[0];
    Term *list = goal->inputs[1];
    if (list->kind != TERM_CONS && list->kind != TERM_NIL)
        return solver_reject(solver, goal, "a list", list);
    if (term->kind == TERM_CONS || term->kind == TERM_NIL)
        return builtin_give(goal, term_at(solver->arena, list, term));
    TermVector children = builtin_elements(solver, list);
    if (children.count != (term->kind == TERM_MAP ? 0 : term->count))
        return FAILS;
    if (!children.count)
        return builtin_give(goal, term);
    Term *copy = term_at(solver->arena, term, term);
    memcpy(copy->children, children.items, children.count * sizeof(Term *));
    return builtin_give(goal, copy);
}

static bool is_one_of(const Term *term, const Term *constructors) {
    FOR_EACH_ELEMENT (cell, constructors) {
        const Term *name = term_resolve(cell->children[0]);
        if (term->kind == TERM_APPLICATION && name->kind == TERM_STRING && name->symbol == term->symbol)
            return true;
    }
    return false;
}

static Outcome run_outermost(Solver *solver, Goal *goal) {
    TermVector found = {0};
    TermVector unseen = {0};
    Map seen = {0};
    VECTOR_PUSH(solver->arena, &unseen, goal->inputs[1]);
    for (uint64_t visits = 1; unseen.count; visits++) {
        Term *term = term_resolve(VECTOR_POP(&unseen));
        if (visits % VISITS_PER_STEP == 0 && !solver_spend(solver, goal, 1))
            return FAILS;
        if (visits > VISITS_BEFORE_MEMORY && !term->index && term->count &&
            map_entry(solver->arena, &seen, map_key(term))->number++)
            continue;
        if (is_one_of(term, goal->inputs[0]))
            VECTOR_PUSH(solver->arena, &found, term);
        else if (term->kind != TERM_MAP)
            for (uint32_t i = term->count; i--;)
                VECTOR_PUSH(solver->arena, &unseen, term->children[i]);
    }
    return builtin_give_list(solver, goal, found, NULL);
}

static void move_to(Context *context, Term *tree, Span span) {
    context_guard_depth(context, span);
    for (;; tree = tree->children[tree->count - 1]) {
        tree->index = 0;
        tree->span = span;
        if (!tree->count)
            return;
        for (uint32_t i = 0; i + 1 < tree->count; i++)
            move_to(context, tree->children[i], span);
    }
}

static Outcome run_lift(Solver *solver, Goal *goal) {
    Context *context = solver->context;
    const Quoting *quoting = goal->premise->quoting;
    Buffer text = {.arena = solver->arena};
    aterm_print(context, &text, goal->inputs[0]);
    const Source *source = context_add_source(context, "<lifted value>", buffer_text(&text));
    Quotation quotation = {.span = {source->id, 0, source->length}, .sort = quoting->sort};
    Term *tree = syntax_parse_quotation(context, solver->arena, quoting->syntax, &quotation);
    if (tree) {
        move_to(context, tree, goal->frame->subject->span);
    } else {
        report_note(context, goal->premise->span,
                    "it is lifted here; your own equations for `lift` can give any syntax");
        solver->has_halted = true;
    }
    return builtin_give(goal, tree);
}

static Outcome run_name(Solver *solver, Goal *goal) {
    const Scope *scope = scope_graph_as_scope(goal->inputs[0]);
    const Binding *binding = scope_graph_as_binding(goal->inputs[0]);
    if (scope)
        return scope->name ? builtin_give(goal, scope->name) : FAILS;
    return binding ? builtin_give(goal, binding->declaration.name)
                   : solver_reject(solver, goal, "a declaration or a scope", goal->inputs[0]);
}

static Outcome run_scope(Solver *solver, Goal *goal) {
    return builtin_give(
        goal,
        term_opaque(solver->arena, &scope_graph_as_binding(goal->inputs[0])->declaration.scope->opaque));
}

static Outcome run_type(Solver *solver, Goal *goal) {
    const Binding *binding = scope_graph_as_binding(goal->inputs[0]);
    if (binding)
        return binding->declaration.data ? builtin_give(goal, binding->declaration.data) : FAILS;
    if (!goal->inputs[0]->index || goal->inputs[0]->index >= solver->analysis->type_count)
        return solver_reject(solver, goal, "a declaration or a piece of the program", goal->inputs[0]);
    Term **attached = &solver->analysis->types[goal->inputs[0]->index];
    if (!*attached)
        solver_assign(solver, attached, solver_unknown(solver));
    return builtin_give(goal, *attached);
}

const Builtin TREE_BUILTINS[] = {
    {"@", "gk", run_at, 0},
    {"between", "kk", run_between, 0},
    {"children", "k", run_children, TRAIT_WALKS},
    {"rebuild", "kg", run_rebuild, TRAIT_WALKS},
    {"outermost", "g_", run_outermost, TRAIT_WALKS},
    {"lift", "g", run_lift, TRAIT_MAY_STOP},
    {"name", "k", run_name, TRAIT_SOLVES},
    {"scope", "d", run_scope, TRAIT_SOLVES},
    {"type", "k", run_type, TRAIT_SOLVES},
    {0},
};
