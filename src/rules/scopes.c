// The premises that build and query the scope graph, and attach types to terms.
#include "rules/solver.h"
#include "term/placeholder.h"

Outcome solver_attach(Solver *solver, Goal *goal, Term *type, Term *term) {
    term = term_resolve(term);
    if (term->kind == TERM_VARIABLE)
        return solver_wait(solver, term);
    // A term that the rules made up has no place to keep a type.
    if (!term->index || term->index >= solver->analysis->type_count)
        return HOLDS;
    Term **attached = &solver->analysis->types[term->index];
    if (*attached && !solver_unify(solver, *attached, type))
        return solver_fail_by_mismatch(solver, goal, *attached, type);
    solver_assign(solver, attached, type);
    return HOLDS;
}

static void lose_edge(Solver *solver, Scope *scope, Term *target) {
    solver_assign(solver, &scope->lost_edge, target);
    solver->analysis->graph.shortcut_epoch += scope->shortcut != NULL;
}

void solver_doubt_scope(Solver *solver, Scope *scope) {
    if (!scope->lost_edge)
        lose_edge(solver, scope, term_nil(solver->arena));
}

static Outcome add_edge(Solver *solver, Goal *goal, Scope *source) {
    ScopeGraph *graph = &solver->analysis->graph;
    Term *target = term_resolve(goal->inputs[1]);
    if (target == solver->poison || term_is_placeholder(target))
        lose_edge(solver, source, solver->poison);
    if (target->kind == TERM_VARIABLE)
        return solver_wait(solver, target);
    if (!scope_graph_as_scope(target))
        return solver_reject(solver, goal, "a scope", target);
    scope_graph_add_edge(graph, source, goal->premise->name, scope_graph_as_scope(target),
                         goal->premise->span);
    return HOLDS;
}

static const Query *ask(Solver *solver, const Goal *goal, Query question) {
    const Query *query = scope_graph_ask(&solver->analysis->graph, question, goal->premise->span);
    solver_touch_graph(solver, query);
    return query;
}

static Outcome list_members(Solver *solver, Goal *goal, Scope *scope) {
    ScopeGraph *graph = &solver->analysis->graph;
    const Symbol *namespace = goal->premise->name;
    ask(solver, goal, (Query){.scope = scope, .namespace = namespace, .reference = goal->frame->subject});
    BindingVector members = scope_graph_members(graph, scope, namespace);
    goal->outputs[0] = term_nil(solver->arena);
    while (members.count) {
        const Binding *member = VECTOR_POP(&members);
        if (member->rival)
            return solver_give_poison(solver, goal);
        goal->outputs[0] = term_cons(solver->arena, member->term, goal->outputs[0]);
    }
    return HOLDS;
}

static Outcome declare(Solver *solver, Goal *goal, Scope *scope, Term *occurrence, Name *name) {
    ScopeGraph *graph = &solver->analysis->graph;
    const Binding *first = scope_graph_local(graph, scope, name);
    if (first) {
        solver_fail(solver, FAILURE_DUPLICATE, goal);
        solver->failure.found = first->term;
        return FAILS;
    }
    Term *data = goal->premise->inputs.count > 2 ? goal->inputs[2] : NULL;
    goal->outputs[0] = scope_graph_declare(graph, scope, name, occurrence, data, goal->premise->span)->term;
    return HOLDS;
}

static Outcome resolve(Solver *solver, Goal *goal, Scope *scope, Term *reference, Name *name) {
    Query question = {.scope = scope,
                      .namespace = name->namespace,
                      .name = name,
                      .policy = goal->premise->policy,
                      .reference = reference};
    const Answer *answer = &ask(solver, goal, question)->answer;
    // That a placeholder might declare the name excuses an error, but does not decide between rules.
    bool is_excused = answer->is_cut_off || (answer->is_doubtful && goal->fallback.kind != FALLBACK_CHOICE);
    if (!answer->count)
        return is_excused ? solver_give_poison(solver, goal) : solver_fail(solver, FAILURE_UNDECLARED, goal);
    if (answer->count > 1) {
        Complaint *complaint =
            solver_complain(solver, STATUS_REFUSED, solver_subject(goal)->span, "the %s `%t` is ambiguous",
                            goal->premise->namespace->noun, reference);
        solver_add_note(solver, complaint, answer->bindings[0]->declaration.name->span,
                        "it could be this one");
        solver_add_note(solver, complaint, answer->bindings[1]->declaration.name->span, "or this one");
    }
    const Binding *binding = answer->bindings[0];
    if (answer->count > 1 || binding->rival)
        return solver_give_poison(solver, goal);
    goal->outputs[0] =
        binding->declaration.data ? binding->declaration.data : term_tuple(solver->arena, NULL, 0);
    goal->outputs[1] = binding->term;
    return HOLDS;
}

Outcome solver_run_scope_premise(Solver *solver, Goal *goal) {
    ScopeGraph *graph = &solver->analysis->graph;
    PremiseKind kind = goal->premise->kind;
    if (kind == PREMISE_NEW || kind == PREMISE_EDGE || kind == PREMISE_DECLARE)
        solver_touch_graph(solver, NULL);
    if (kind == PREMISE_NEW) {
        Scope *scope = scope_graph_add_scope(graph, goal->inputs[0], goal->frame->subject->span);
        goal->outputs[0] = term_opaque(solver->arena, &scope->opaque);
        return HOLDS;
    }
    bool has_name = kind == PREMISE_DECLARE || kind == PREMISE_RESOLVE;
    Term *where = term_resolve(goal->inputs[has_name]);
    if (where->kind == TERM_VARIABLE)
        return solver_wait(solver, where);
    Scope *scope = scope_graph_as_scope(where);
    if (!scope)
        return solver_reject(solver, goal, "a scope", where);
    if (!has_name)
        return kind == PREMISE_EDGE ? add_edge(solver, goal, scope) : list_members(solver, goal, scope);
    Term *occurrence = term_resolve(goal->inputs[0]);
    if (kind == PREMISE_DECLARE && solver->context->placeholders.count &&
        (occurrence == solver->poison || term_is_placeholder(occurrence)))
        solver_doubt_scope(solver, scope);
    if (occurrence->kind == TERM_VARIABLE)
        return solver_wait(solver, occurrence);
    if (occurrence->kind != TERM_STRING)
        return solver_reject(solver, goal, "a string for the name", occurrence);
    Name *name = scope_graph_name(graph, goal->premise->name, occurrence->symbol);
    return (kind == PREMISE_DECLARE ? declare : resolve)(solver, goal, scope, occurrence, name);
}
