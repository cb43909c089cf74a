// The engine. Premises run from first to last. One that needs an unknown value is put aside until that value
// is known, and a rule that fails is undone so that the next can be tried.
//
// An error leaves *poison* in the premise's outputs: an unknown that is never bound. It unifies with
// everything, a goal that waits for it is dropped, and a message that mentions it is not shown. So errors do
// not cascade.
#pragma once

#include "rules/definition.h"
#include "rules/graph.h"
#include "rules/run.h"
#include "rules/world.h"

typedef enum Outcome {
    HOLDS,
    FAILS, // the solver's `failure` says why
    WAITS, // for the solver's `awaited`
} Outcome;

typedef struct Setting {
    const Parameter *parameter;
    Term *value;
    const struct Setting *outer;
} Setting;

// A premise that held, for a derivation.
typedef struct Proof {
    const struct Goal *goal;
    const struct Proof *earlier; // of the same rule
} Proof;

// A goal that no rule proves, and how far the nearest of its rules got.
typedef struct Impasse {
    const Relation *relation;
    Term *const *inputs;
    const Term *subject;
    bool is_summary;             // it only stands for its cause, which lies somewhere below
    bool is_ending;              // it was not left unproved, but the run ended inside it
    const Rule *rule;            // NULL if no conclusion matches
    const Premise *premise;      // that failed
    Term *const *slots;          // the rule's variables; NULL for one that has no value
    Term *const *found;          // the premise's outputs, if it was they that did not match
    const struct Impasse *cause; // if the premise is a goal that no rule proves
    const Moment *moment;        // of the world, at the root of it all
    uint64_t revision;
    uint32_t progress; // see solver_progress
    bool is_recorded;
    const Proof *proved;
} Impasse;

// One use of a rule.
typedef struct Frame {
    const Rule *rule;
    const Term *subject; // the nearest piece of the program: where errors go by default
    const Setting *settings;
    Term **slots;
    const Proof **proved; // the last premise that held; NULL unless a derivation is wanted of this rule
    uint32_t depth;       // in that derivation
    bool is_contested;    // another rule matched too, and failed
    bool is_guess;        // poison decided that this rule applies, so its errors mean nothing
    bool is_broken;       // its outputs are poison
} Frame;

// Who deals with a failure.
typedef enum FallbackKind {
    FALLBACK_NONE,    // nobody: it is reported where it happens
    FALLBACK_MESSAGE, // the `else error` of `premise`
    FALLBACK_CHOICE,  // a later rule, or a `not`
} FallbackKind;

typedef struct Fallback {
    FallbackKind kind;
    uint32_t age; // of a choice: it must wait for unknowns that are older
    const Premise *premise;
    Frame *frame;
} Fallback;

// A premise whose inputs have been evaluated.
typedef struct Goal {
    const Premise *premise;
    Frame *frame;
    Fallback fallback;
    uint32_t output_count;
    Term *inputs[MOST_POSITIONS];
    Term *outputs[MOST_POSITIONS];
    const Frame *use; // of the rule that proved it
} Goal;

typedef struct Suspension {
    Goal goal;
    Term *awaited; // NULL once it has been woken
    struct Suspension *next;
} Suspension;

typedef enum FailureKind {
    FAILURE_UNPROVED,
    FAILURE_NO_RULE,
    FAILURE_MISMATCH, // of `expected` and `found`
    FAILURE_UNDECLARED,
    FAILURE_DUPLICATE, // of the declaration `found`
} FailureKind;

typedef struct Failure {
    FailureKind kind;
    Goal goal;
    Term *expected;
    Term *found;
    const Impasse *impasse; // in a run, of a goal that no rule proves
} Failure;

// A diagnostic that is not yet put into words: its terms may still become better known.
typedef struct Remark {
    Span span;
    TermVector pieces;
} Remark;

typedef struct Complaint {
    Status status; // STATUS_OK for a warning
    uint32_t remark_count;
    Remark remarks[3]; // the error, then its notes
    Goal *lookup;      // that found nothing, for suggesting a name
    const struct Complaint *earlier_warning;
} Complaint;

// One change. An entry is made once, so the latest one identifies the solver's whole state.
typedef struct TrailEntry {
    struct TrailEntry *previous;
    void *place; // NULL for a change to the scope graph, or a query of it
    void *old;
    void *value;   // or the query
    bool has_memo; // of a goal that began right after it
} TrailEntry;

// Rules that translate or run a program stop at the first error, and take a wrong kind of value for a
// failure.
typedef struct Run {
    const RuntimeOptions *options;
    bool is_translation;
    int status; // given to `exit`
} Run;

// A goal that is trying a more general rule, since a placeholder is in the way of another.
typedef struct Detour {
    const Relation *relation;
    const Term *placeholder;
    const struct Detour *outer;
} Detour;

typedef enum Limit { LIMIT_FUEL, LIMIT_STACK, LIMIT_HEAP } Limit;

typedef struct Solver {
    Context *context;
    Arena *arena;
    const RuleSet *set;
    Analysis *analysis;
    Run *run;                // NULL for statics
    struct Machine *machine; // if there is one, it takes every goal whose derivation is not wanted
    World *world;
    const Moment *moment; // of the world, as the trail has it; NULL if this solver only serves a machine
    uint32_t deepest_proof;
    uint32_t proofs_left;
    Term *poison;
    uint32_t poison_uses;
    uint32_t unknown_count;
    TermVector open_types; // of placeholders
    const Detour *detour;  // the latest
    VECTOR(TrailEntry *) trail;
    Map memos;
    VECTOR(Suspension *) suspensions;
    VECTOR(Suspension *) agenda; // those that have been woken
    uint32_t agenda_done;
    VECTOR(Complaint *) complaints;
    const Complaint *last_warning; // apart from the errors, since a warning changes nothing else
    Map shown_unknowns;
    Failure failure;
    Term *awaited;
    Term **scratch_slots;
    uint64_t depth_left;
    uint64_t steps_left;
    bool places_nodes; // a new node stands where its rule's subject does
    bool is_waking;
    bool is_wording; // messages are being put into words, so nothing waits
    bool has_halted; // by a limit, or a run has ended; everything now fails
} Solver;

// A moment to go back to.
typedef struct Mark {
    uint32_t trail, suspensions, agenda, agenda_done, complaints, poison_uses, time;
} Mark;

// The result of a premise, kept for the next rule that asks the same.
typedef struct Step {
    Goal goal; // without a premise until it has been pursued
    Outcome outcome;
    bool uses_poison;
    Mark after;
} Step;

// Sharing can make a term exponentially larger than its memory, so a long walk remembers where it has been.
enum { VISITS_BEFORE_MEMORY = 256, VISITS_PER_STEP = 16 };

// unify.c
Mark solver_mark(const Solver *solver);
void solver_undo(Solver *solver, Mark mark);
// Sets a pointer in a way that can be undone.
void solver_assign(Solver *solver, void *place, void *value);
// Marks on the trail that the graph is changed or, with a query, asked. The graph undoes these itself.
void solver_touch_graph(Solver *solver, const Query *query);
Term *solver_unknown(Solver *solver);
uint32_t solver_age_of(const Term *unknown);
// A constant that no unknown of a lower level than its age can come to contain.
Term *solver_atom(Solver *solver);
// 0 for any other term.
uint32_t solver_age_of_atom(const Term *term);
// Each once, in the order in which they occur. Poison is never among them.
TermVector solver_unknowns_above(Solver *solver, Term *term, uint32_t level);
// The pairs (key, value) that an unknown keeps, and the value at one key, which starts as an unknown. A term
// that is known keeps nothing.
Term *solver_notes(Solver *solver, const Term *term);
Term *solver_note(Solver *solver, Term *term, Term *key);
// Changes nothing when it fails.
bool solver_unify(Solver *solver, Term *a, Term *b);
// Whether two terms are the same, without binding anything.
Outcome solver_compare(Solver *solver, Term *a, Term *b);
// The first unknown in a term or, with `wanted`, that one. NULL if there is none.
Term *solver_find_unknown(Solver *solver, Term *term, const Term *wanted);
// Waits until the term has no unknowns.
Outcome solver_await_all(Solver *solver, Term *term);
void solver_poison_unknowns(Solver *solver, Term *term);
// Puts a goal aside until `awaited` changes.
void solver_suspend(Solver *solver, const Goal *goal);

// Whether poison may be about, so that an error may only follow from something else.
static inline bool solver_is_poisoned(const Solver *solver, uint32_t own_complaints) {
    return solver->complaints.count > own_complaints || solver->context->placeholders.count;
}

// Poison is not counted until there has been an error.
static inline bool solver_has_unknowns(const Solver *solver) {
    return solver->unknown_count > 1 || solver->poison_uses || solver_is_poisoned(solver, 0);
}

static inline Outcome solver_wait(Solver *solver, Term *unknown) {
    solver->awaited = unknown;
    return WAITS;
}

static inline Outcome solver_fail(Solver *solver, FailureKind kind, const Goal *goal) {
    solver->failure.kind = kind;
    solver->failure.goal = *goal;
    solver->failure.impasse = NULL;
    return FAILS;
}

static inline Outcome solver_fail_by_mismatch(Solver *solver, const Goal *goal, Term *expected, Term *found) {
    solver->failure.expected = expected;
    solver->failure.found = found;
    return solver_fail(solver, FAILURE_MISMATCH, goal);
}

static inline Outcome solver_give_poison(Solver *solver, Goal *goal) {
    solver->poison_uses++;
    for (uint32_t i = 0; i < goal->output_count; i++)
        goal->outputs[i] = solver->poison;
    return HOLDS;
}

static inline Fallback solver_new_choice(const Solver *solver) {
    return (Fallback){.kind = FALLBACK_CHOICE, .age = solver->unknown_count};
}

// memo.c
// The moment at which a goal began.
typedef struct Onset {
    Mark mark;
    uint32_t unknown_count;
    uint32_t graph_size;
} Onset;

Onset solver_onset(const Solver *solver);
// Repeats what the goal did when it was last pursued from this very state. False if that is not known.
bool solver_recall(Solver *solver, Goal *goal, Outcome *outcome);
void solver_remember(Solver *solver, const Goal *goal, const Onset *onset, Outcome outcome);

// choose.c: chooses and runs a rule of the goal's relation.
Outcome solver_apply(Solver *solver, Goal *goal);

// incomplete.c
static inline bool solver_lets_placeholders_pass(const Solver *solver) {
    return solver->context->placeholders.count && !solver->is_wording &&
           (!solver->run || solver->run->is_translation);
}

// The placeholder that keeps the rule's conclusion from matching, or NULL. It uses the scratch slots.
Term *solver_placeholder_in_way(Solver *solver, const Rule *rule, Term *const *inputs);
// The same for one pattern that does not match, where placeholders may pass.
Term *solver_placeholder_against(Solver *solver, const Pattern *pattern, Term *term);
// Of a goal that no conclusion matches: ends the run, if a placeholder is the reason.
bool solver_stop_at_placeholder(Solver *solver, const Relation *relation, Term *const *inputs);
// Makes the goal hold without a rule.
Outcome solver_pass_placeholder(Solver *solver, Goal *goal, Term *placeholder);
// No name is unknown any more in those of the goal's scopes that the rule would have declared one in.
void solver_doubt_scopes(Solver *solver, const Goal *goal, const Rule *rule);
// The same for a round of a `for` that is left out.
void solver_doubt_body(Solver *solver, const Goal *goal);
bool solver_gives_type(const Relation *relation, uint32_t output);
// Whether an error there is at a placeholder, or around one that a more general rule is being tried for.
bool solver_is_about_placeholder(const Solver *solver, Span span);
// Whether the term holds a placeholder, or the type of one.
bool solver_rests_on_placeholder(const Solver *solver, const Term *term);

// rules.c
// `analysis` and `world` may be NULL for new ones. The limits are those of statics.
void solver_start(Solver *solver, Context *context, Arena *arena, const RuleSet *rules, Analysis *analysis,
                  World *world);
Goal solver_start_goal(Solver *solver, Term *program);
// Reports what has been left waiting, and all complaints.
void solver_finish(Solver *solver);

// solve.c
Term *solver_parameter(const Frame *frame, const Parameter *parameter);
Frame *solver_copy_frame(Solver *solver, const Frame *frame);
// `step` may be NULL.
Outcome solver_run_premise(Solver *solver, const Premise *premise, Frame *frame, const Fallback *inherited,
                           Step *step);
Outcome solver_run_premises(Solver *solver, const PremiseVector *premises, Frame *frame,
                            const Fallback *fallback);
Outcome solver_evaluate(Solver *solver, const Expression *expression, Frame *frame, const Fallback *fallback,
                        Term **value);
// Proves a goal and all that it puts aside, as far as it can. It complains if that fails and the goal has no
// fallback.
Outcome solver_prove(Solver *solver, Goal *goal);
// Takes up the goals that have been woken.
void solver_run_agenda(Solver *solver);
// The piece of the program that a goal is about.
const Term *solver_subject(const Goal *goal);
// The same where values may be pieces of the program too, so that only one of a relation's inputs counts.
const Term *solver_subject_in_run(const Goal *goal);
static inline bool solver_is_syntax(const Term *term) {
    return term->index && (term->kind == TERM_APPLICATION || term->kind == TERM_CONS);
}

// Whether an input of the goal is a node of the program.
bool solver_is_about_syntax(const Goal *goal);
// Blames the goal's rule for not ending.
void solver_halt(Solver *solver, const Goal *goal, const char *symptom);
// Counts work. False when there has been too much, which halts the solver.
bool solver_spend(Solver *solver, const Goal *goal, uint64_t steps);

// compound.c
Outcome solver_run_not(Solver *solver, Goal *goal);
Outcome solver_run_split(Solver *solver, Goal *goal);
Outcome solver_run_for(Solver *solver, Goal *goal);
Outcome solver_run_with(Solver *solver, Goal *goal);

// run.c: each of these ends a run.
void solver_exceed(Solver *solver, const Term *subject, Limit limit);
// An `error`. `place` may stand nowhere.
void solver_raise(Solver *solver, const Term *pieces, const Term *place, const Term *subject);

// stuck.c
// How far a rule got. To get into a premise is further than to fail its test.
static inline uint32_t solver_progress(uint32_t premise, bool is_entered) {
    return 2 * premise + is_entered;
}

// Of the rule that has just failed at that premise, by the solver's `failure`. `frame` is NULL for no rule.
Impasse *solver_note_impasse(Solver *solver, const Goal *goal, const Frame *frame, uint32_t reached);
// `earlier` may be NULL.
const Impasse *solver_nearer(const Impasse *earlier, const Impasse *later);
void solver_report_impasse(Solver *solver, const Impasse *impasse);

// record.c
// Whether the goal's own proof belongs to the derivation.
bool solver_wants_proof(const Solver *solver, const Goal *goal);
void solver_record(Solver *solver, const Goal *goal);
const Derivation *solver_derivation_of(Solver *solver, const Goal *goal);
const Derivation *solver_derivation_up_to(Solver *solver, const Impasse *impasse);

// display.c
// Cut short between characters, after about `most` bytes.
void solver_add_on_one_line(Buffer *out, Text text, size_t most);
// In the notation of rules, and cut short. `outputs` may be NULL.
const char *solver_display(Solver *solver, Term *term);
const char *solver_display_goal(Solver *solver, const Relation *relation, Term *const *inputs,
                                Term *const *outputs);
// The variables of a premise that have a value, in the order of their places in it.
ExpressionVector solver_variables_in(Solver *solver, const Premise *premise, Term *const *slots);

// builtin/ and scopes.c
// Puts the world as the trail has it, and then what was done to it on the trail.
void solver_enter_world(Solver *solver);
void solver_leave_world(Solver *solver);
Outcome solver_act(Solver *solver, Goal *goal);
Outcome solver_run_builtin(Solver *solver, Goal *goal);
Outcome solver_run_scope_premise(Solver *solver, Goal *goal);
// A placeholder may declare any name in the scope.
void solver_doubt_scope(Solver *solver, Scope *scope);
Outcome solver_attach(Solver *solver, Goal *goal, Term *type, Term *term);
// Waits until a list's length is known; fails if it is no list.
Outcome solver_measure(Solver *solver, Term *list, uint32_t *length);

// complaint.c
// In a format, `%t` stands for a term in the object language's words, `%a` for one as an ATerm, `%s` for a
// string.
Complaint *solver_complain(Solver *solver, Status status, Span span, const char *format, ...);
void solver_add_note(Solver *solver, Complaint *complaint, Span span, const char *format, ...);
// Blames the definition for giving a goal the wrong kind of value, and leaves poison.
Outcome solver_reject(Solver *solver, Goal *goal, const char *wanted, Term *found);
// Complains of the solver's `failure`, in the words of `fallback` if it has any.
void solver_report_failure(Solver *solver, const Fallback *fallback);
void solver_warn(Solver *solver, const Goal *goal);
// Adds a note at the piece of the program that was being checked.
void solver_note_subject(Solver *solver, Complaint *complaint, const Term *subject);

// wording.c
// On one line, by a grammar that the rules quote. False if it is no tree of one.
bool solver_print_tree(Solver *solver, Buffer *out, const Term *term);
// By the function `show`. False when it gives no string.
bool solver_show_by_definition(Solver *solver, Buffer *out, Term *term, Frame *frame);
void solver_show(Solver *solver, Buffer *out, Term *term, Frame *frame);
// Reports the complaints, in source order.
void solver_report_complaints(Solver *solver);
