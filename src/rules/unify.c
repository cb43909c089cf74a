// Unknowns, unification, and the trail that undoes it.
//
// Unknowns and atoms are numbered by age. An unknown's *level* is the age of the oldest unknown that it has
// become a part of, or else its own. So what a rule may generalise is found without a look at its
// environment.
#include "rules/solver.h"
#include "term/placeholder.h"

// What the solver keeps in front of the term of an unknown.
typedef struct Unknown {
    Suspension *waiting;
    Term *notes;                  // a list of pairs, or NULL
    const struct Unknown *oldest; // whose age is its level
    uint32_t age;
} Unknown;

typedef struct Atom {
    Opaque opaque;
    uint32_t age;
} Atom;

static Unknown *unknown_of(const Term *term) {
    return (Unknown *)term - 1;
}

Term *solver_unknown(Solver *solver) {
    Unknown *unknown = arena_allocate(solver->arena, sizeof(Unknown) + sizeof(Term));
    unknown->age = solver->unknown_count++;
    unknown->oldest = unknown;
    Term *term = (Term *)(unknown + 1);
    term->kind = TERM_VARIABLE;
    return term;
}

uint32_t solver_age_of(const Term *unknown) {
    return unknown_of(unknown)->age;
}

static void print_atom(Context *context, Buffer *out, const Opaque *object) {
    (void)context;
    buffer_printf(out, "atom#%u", ((const Atom *)object)->age);
}

static const OpaqueClass ATOM_CLASS = {print_atom};

Term *solver_atom(Solver *solver) {
    Atom *atom = ARENA_NEW(solver->arena, Atom);
    *atom = (Atom){{&ATOM_CLASS}, solver->unknown_count++};
    return term_opaque(solver->arena, &atom->opaque);
}

uint32_t solver_age_of_atom(const Term *term) {
    return term->kind == TERM_OPAQUE && term->opaque->class == &ATOM_CLASS ? ((const Atom *)term->opaque)->age
                                                                           : 0;
}

Term *solver_notes(Solver *solver, const Term *term) {
    Term *notes = term->kind == TERM_VARIABLE ? unknown_of(term)->notes : NULL;
    return notes ? notes : term_nil(solver->arena);
}

Term *solver_note(Solver *solver, Term *term, Term *key) {
    if (term == solver->poison)
        return term;
    Term *notes = solver_notes(solver, term);
    FOR_EACH_ELEMENT (cell, notes)
        if (term_equal(solver->context, cell->children[0]->children[0], key))
            return cell->children[0]->children[1];
    Term *pair[] = {key, solver_unknown(solver)};
    if (term->kind == TERM_VARIABLE) {
        unknown_of(pair[1])->oldest = unknown_of(term)->oldest;
        solver_assign(solver, &unknown_of(term)->notes,
                      term_cons(solver->arena, term_tuple(solver->arena, pair, 2), notes));
    }
    return pair[1];
}

Mark solver_mark(const Solver *solver) {
    return (Mark){solver->trail.count,         solver->suspensions.count, solver->agenda.count,
                  solver->agenda_done,         solver->complaints.count,  solver->poison_uses,
                  solver->analysis->graph.time};
}

static TrailEntry *extend_trail(Solver *solver, void *place, void *value) {
    TrailEntry *entry = ARENA_NEW(solver->arena, TrailEntry);
    *entry =
        (TrailEntry){solver->trail.count ? VECTOR_LAST(&solver->trail) : NULL, place, NULL, value, false};
    VECTOR_PUSH(solver->arena, &solver->trail, entry);
    return entry;
}

void solver_assign(Solver *solver, void *place, void *value) {
    memcpy(&extend_trail(solver, place, value)->old, place, sizeof(void *));
    memcpy(place, &value, sizeof(void *));
}

void solver_touch_graph(Solver *solver, const Query *query) {
    extend_trail(solver, NULL, (void *)query);
}

void solver_undo(Solver *solver, Mark mark) {
    while (solver->trail.count > mark.trail) {
        const TrailEntry *entry = VECTOR_POP(&solver->trail);
        if (entry->place)
            memcpy(entry->place, &entry->old, sizeof(void *));
    }
    solver->suspensions.count = mark.suspensions;
    solver->agenda.count = mark.agenda;
    solver->agenda_done = mark.agenda_done;
    solver->complaints.count = mark.complaints;
    solver->poison_uses = mark.poison_uses;
    scope_graph_rewind(&solver->analysis->graph, mark.time);
}

void solver_suspend(Solver *solver, const Goal *goal) {
    Unknown *unknown = unknown_of(solver->awaited);
    Suspension *suspension = ARENA_NEW(solver->arena, Suspension);
    *suspension = (Suspension){*goal, solver->awaited, unknown->waiting};
    // Whatever choice there was will have been made.
    suspension->goal.fallback.age = 0;
    solver_assign(solver, &unknown->waiting, suspension);
    VECTOR_PUSH(solver->arena, &solver->suspensions, suspension);
}

// Goals are woken in the order in which they began to wait.
static void wake(Solver *solver, const Term *term) {
    Unknown *unknown = unknown_of(term);
    if (!unknown->waiting)
        return;
    for (Suspension *suspension = unknown->waiting; suspension; suspension = suspension->next) {
        solver_assign(solver, &suspension->awaited, NULL);
        VECTOR_PUSH(solver->arena, &solver->agenda, suspension);
    }
    uint32_t position = solver->agenda.count;
    for (Suspension *suspension = unknown->waiting; suspension; suspension = suspension->next)
        solver->agenda.items[--position] = suspension;
    solver_assign(solver, &unknown->waiting, NULL);
}

static void bind(Solver *solver, Term *unknown, Term *value) {
    solver_assign(solver, &unknown->binding, value);
    wake(solver, unknown);
    // A goal that compares two unknowns waits for only one of them.
    if (value->kind == TERM_VARIABLE && unknown->is_compared) {
        value->is_compared = true;
        wake(solver, value);
    }
}

typedef enum Purpose {
    FIND, // `wanted`, or any unknown
    POISON,
    ENCLOSE, // makes the term a part of `wanted`, and finds what forbids that
    COLLECT, // those whose level is above `level`
} Purpose;

// A walk over the unknowns of a term, and of their notes.
typedef struct Walk {
    Solver *solver;
    Purpose purpose;
    const Term *wanted;
    uint32_t level;
    TermVector *collected;
    Map members; // of `collected`
    uint32_t visits;
    Arena *arena;
    Map seen;
} Walk;

static bool has_seen(Walk *walk, const Term *term) {
    if (++walk->visits < VISITS_BEFORE_MEMORY)
        return false;
    if (!walk->arena)
        walk->arena = arena_create(&walk->solver->context->memory);
    return map_entry(walk->arena, &walk->seen, map_key(term))->number++ != 0;
}

static bool is_collected(Walk *walk, const Term *unknown) {
    return map_entry(walk->solver->arena, &walk->members, map_key(unknown))->number++ != 0;
}

static Term *walk_term(Walk *walk, Term *term);

static Term *meet_unknown(Walk *walk, Term *term) {
    Solver *solver = walk->solver;
    Unknown *unknown = unknown_of(term);
    if (term == walk->wanted || (walk->purpose == FIND && !walk->wanted))
        return term;
    bool is_above = unknown->oldest->age > walk->level;
    if (walk->purpose == POISON && term != solver->poison) {
        bind(solver, term, solver->poison);
    } else if (walk->purpose == ENCLOSE && is_above) {
        solver_assign(solver, &unknown->oldest, (void *)unknown_of(walk->wanted)->oldest);
    } else if (walk->purpose == COLLECT) {
        if (!is_above || is_collected(walk, term))
            return NULL;
        VECTOR_PUSH(solver->arena, walk->collected, term);
    }
    return unknown->notes ? walk_term(walk, unknown->notes) : NULL;
}

static Term *walk_term(Walk *walk, Term *term) {
    context_guard_depth(walk->solver->context, term->span);
    // The program has no unknowns.
    for (term = term_resolve(term); term->count && !term->index && !has_seen(walk, term);
         term = term_resolve(term->children[term->count - 1])) {
        for (uint32_t i = 0; i + 1 < term->count; i++) {
            Term *found = walk_term(walk, term->children[i]);
            if (found)
                return found;
        }
    }
    if (term->kind == TERM_VARIABLE)
        return meet_unknown(walk, term);
    return walk->purpose == ENCLOSE && solver_age_of_atom(term) > walk->level ? term : NULL;
}

static Term *run_walk(Walk walk, Term *term) {
    Term *found = walk_term(&walk, term);
    if (walk.arena)
        arena_destroy(walk.arena);
    return found;
}

Term *solver_find_unknown(Solver *solver, Term *term, const Term *wanted) {
    return solver_has_unknowns(solver) ? run_walk((Walk){.solver = solver, .wanted = wanted}, term) : NULL;
}

Outcome solver_await_all(Solver *solver, Term *term) {
    Term *unknown = solver_find_unknown(solver, term, NULL);
    return unknown ? solver_wait(solver, unknown) : HOLDS;
}

void solver_poison_unknowns(Solver *solver, Term *term) {
    run_walk((Walk){.solver = solver, .purpose = POISON}, term);
}

TermVector solver_unknowns_above(Solver *solver, Term *term, uint32_t level) {
    TermVector collected = {0};
    run_walk((Walk){.solver = solver, .purpose = COLLECT, .level = level, .collected = &collected}, term);
    return collected;
}

typedef struct Unifier {
    Solver *solver;
    uint32_t visits;
    Map partners; // of the terms that a long unification has met
} Unifier;

static bool unify(Unifier *unifier, Term *a, Term *b);

// An unknown that has become another hands its notes on.
static bool pass_notes(Unifier *unifier, Term *notes, Term *heir) {
    FOR_EACH_ELEMENT (cell, notes) {
        Term *const *pair = cell->children[0]->children;
        if (!unify(unifier, solver_note(unifier->solver, term_resolve(heir), pair[0]), pair[1]))
            return false;
    }
    return true;
}

static bool unify_unknown(Unifier *unifier, Term *unknown, Term *other) {
    Solver *solver = unifier->solver;
    if (unknown == solver->poison) {
        solver->poison_uses++;
        solver_poison_unknowns(solver, other);
        return true;
    }
    const Unknown *own = unknown_of(unknown);
    if (run_walk((Walk){.solver = solver, .purpose = ENCLOSE, .wanted = unknown, .level = own->oldest->age},
                 other))
        return false;
    bind(solver, unknown, other);
    return !own->notes || other->kind != TERM_VARIABLE || pass_notes(unifier, own->notes, other);
}

static bool have_met(Unifier *unifier, const Term *a, Term *b) {
    if (++unifier->visits < VISITS_BEFORE_MEMORY)
        return false;
    MapEntry *entry = map_entry(unifier->solver->arena, &unifier->partners, map_key(a));
    bool is_partner = entry->pointer == b;
    entry->pointer = b;
    return is_partner;
}

// In the statics, a placeholder may stand for anything.
static bool unify_placeholder(Solver *solver, Term *a, Term *b) {
    if (!solver->context->placeholders.count || solver->run ||
        !(term_is_placeholder(a) || term_is_placeholder(b)))
        return false;
    solver->poison_uses++;
    solver_poison_unknowns(solver, term_is_placeholder(a) ? b : a);
    return true;
}

static bool unify(Unifier *unifier, Term *a, Term *b) {
    context_guard_depth(unifier->solver->context, a->span);
    for (;;) {
        a = term_resolve(a);
        b = term_resolve(b);
        if (a == b)
            return true;
        // The younger of two unknowns is bound, which keeps chains short. Poison is the oldest of all.
        if (a->kind == TERM_VARIABLE && (b->kind != TERM_VARIABLE || solver_age_of(a) > solver_age_of(b)))
            return unify_unknown(unifier, a, b);
        if (b->kind == TERM_VARIABLE)
            return unify_unknown(unifier, b, a);
        if (!term_same_head(a, b))
            return unify_placeholder(unifier->solver, a, b);
        if (!a->count || have_met(unifier, a, b))
            return true;
        uint32_t last = a->count - 1;
        for (uint32_t i = 0; i < last; i++)
            if (!unify(unifier, a->children[i], b->children[i]))
                return false;
        a = a->children[last];
        b = b->children[last];
    }
}

bool solver_unify(Solver *solver, Term *a, Term *b) {
    Mark mark = solver_mark(solver);
    if (unify(&(Unifier){.solver = solver}, a, b))
        return true;
    solver_undo(solver, mark);
    return false;
}

Outcome solver_compare(Solver *solver, Term *a, Term *b) {
    Pattern same = {.kind = PATTERN_SAME};
    Matcher matcher = {.context = solver->context, .bindings = &a};
    MatchResult result = pattern_match(&matcher, &same, b);
    return result == MATCH_UNDECIDED ? solver_wait(solver, matcher.waiting_for)
           : result == MATCH_YES     ? HOLDS
                                     : FAILS;
}
