// Remembering goals across a choice. When a rule is undone, the next one often asks about the same operands,
// through other judgements; a chain of an overloaded operator would then take exponential time. So the result
// of a goal about the program is kept under the state in which it began, with the piece of trail that it
// made. Doing that piece again gives the same state, so the goals that came next are found too.
#include "base/hash.h"
#include "rules/solver.h"

enum { ENTRIES_PER_STEP = 64 };

typedef struct Question {
    const Relation *relation;
    const Setting *settings;
    const TrailEntry *state;
    uint64_t world_revision;
    uintptr_t follows_error; // a whole word, since questions are compared as bytes
    const Term *inputs[MOST_POSITIONS];
} Question;

typedef struct Memo {
    Question question;
    Outcome outcome;
    TrailEntry *last; // of the `length` entries that the goal made
    uint32_t length;
    uint32_t poison_uses;
    uint32_t complaint_count;
    Complaint **complaints;
    Term *outputs[MOST_POSITIONS];
    const Frame *use;
    const Impasse *impasse;
} Memo;

static Question question_of(const Solver *solver, const Goal *goal, Mark mark) {
    Question question = {goal->premise->relation,
                         goal->frame->settings,
                         mark.trail ? solver->trail.items[mark.trail - 1] : NULL,
                         solver->world->revision,
                         mark.complaints != 0,
                         {0}};
    for (uint32_t i = 0; i < goal->premise->inputs.count; i++)
        question.inputs[i] = goal->inputs[i];
    return question;
}

static uint64_t key_of(const Question *question) {
    return hash_bytes(0, question, sizeof(Question));
}

Onset solver_onset(const Solver *solver) {
    const ScopeGraph *graph = &solver->analysis->graph;
    return (Onset){solver_mark(solver), solver->unknown_count,
                   graph->scopes.count + graph->edges.count + graph->bindings.count};
}

// Whether a memo can tell all that the goal did: no waiting, no new unknown and no new scope.
static bool is_repeatable(const Onset *before, const Onset *after) {
    return after->unknown_count == before->unknown_count && after->graph_size == before->graph_size &&
           after->mark.suspensions == before->mark.suspensions && after->mark.agenda == before->mark.agenda &&
           after->mark.agenda_done == before->mark.agenda_done;
}

void solver_remember(Solver *solver, const Goal *goal, const Onset *onset, Outcome outcome) {
    Onset now = solver_onset(solver);
    if (outcome == WAITS || solver->has_halted || solver->is_wording || !solver_is_about_syntax(goal) ||
        (outcome == HOLDS ? !is_repeatable(onset, &now) : now.mark.complaints != onset->mark.complaints))
        return;
    Memo *memo = ARENA_NEW(solver->arena, Memo);
    *memo = (Memo){.question = question_of(solver, goal, onset->mark),
                   .outcome = outcome,
                   .use = goal->use,
                   .impasse = solver->failure.impasse};
    if (outcome == HOLDS) {
        memo->length = now.mark.trail - onset->mark.trail;
        memo->last = memo->length ? VECTOR_LAST(&solver->trail) : NULL;
        memo->poison_uses = now.mark.poison_uses - onset->mark.poison_uses;
        memo->complaint_count = now.mark.complaints - onset->mark.complaints;
        if (memo->complaint_count)
            memo->complaints = arena_copy(solver->arena, solver->complaints.items + onset->mark.complaints,
                                          memo->complaint_count * sizeof(Complaint *));
        memcpy(memo->outputs, goal->outputs, sizeof(memo->outputs));
    }
    if (onset->mark.trail)
        solver->trail.items[onset->mark.trail - 1]->has_memo = true;
    map_put(solver->arena, &solver->memos, key_of(&memo->question), memo);
}

static void redo(Solver *solver, const Memo *memo) {
    uint32_t first = solver->trail.count;
    for (uint32_t i = 0; i < memo->length; i++)
        VECTOR_PUSH(solver->arena, &solver->trail, memo->last);
    TrailEntry **entries = solver->trail.items;
    for (uint32_t i = solver->trail.count; i > first + 1; i--)
        entries[i - 2] = entries[i - 1]->previous;
    for (uint32_t i = first; i < solver->trail.count; i++) {
        if (entries[i]->place)
            memcpy(entries[i]->place, &entries[i]->value, sizeof(void *));
        else if (entries[i]->value)
            scope_graph_ask_again(&solver->analysis->graph, entries[i]->value);
    }
    for (uint32_t i = 0; i < memo->complaint_count; i++)
        VECTOR_PUSH(solver->arena, &solver->complaints, memo->complaints[i]);
    solver->poison_uses += memo->poison_uses;
}

bool solver_recall(Solver *solver, Goal *goal, Outcome *outcome) {
    if (!solver->memos.count || solver->is_wording ||
        (solver->trail.count && !VECTOR_LAST(&solver->trail)->has_memo))
        return false;
    Question question = question_of(solver, goal, solver_mark(solver));
    const Memo *memo = map_get(&solver->memos, key_of(&question));
    if (!memo || memcmp(&memo->question, &question, sizeof(Question)) != 0)
        return false;
    // Outside a choice, errors are dealt with differently, so they have to happen again.
    bool is_clean = memo->outcome == HOLDS && !memo->complaint_count && !memo->poison_uses;
    if (!is_clean && goal->fallback.kind != FALLBACK_CHOICE)
        return false;
    redo(solver, memo);
    memcpy(goal->outputs, memo->outputs, sizeof(memo->outputs));
    bool holds = solver_spend(solver, goal, (memo->length + memo->complaint_count) / ENTRIES_PER_STEP) &&
                 memo->outcome == HOLDS;
    *outcome = holds ? HOLDS : solver_fail(solver, FAILURE_UNPROVED, goal);
    goal->use = memo->use;
    solver->failure.impasse = memo->impasse;
    return true;
}
