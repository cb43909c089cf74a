// How the machine runs a relation.
//
// lower.c makes each rule a *row* of *moves*: match a head, build a term, call. Actions and values are
// numbered by what they are, not by who asks, so two rules that share a premise share its actions.
//
// decide.c merges the rows into a tree of *nodes*. A route remembers which actions have held or failed, so
// none is done twice, and rules drop out as soon as a fact contradicts them. When only one is left its last
// call is a tail call. A node is worked out when it is first reached, so only routes that are taken cost
// anything.
//
// execute.c runs the nodes. Each result on a route has its own slot in the frame.
#pragma once

#include "rules/builtin.h"

typedef struct Procedure Procedure;

// From 1, within a procedure. The first ones are its inputs.
typedef uint32_t ValueNumber;

typedef enum ActionKind {
    ACTION_CONSTANT,
    ACTION_BUILD,
    ACTION_MATCH, // its results are the children
    ACTION_EQUAL,
    ACTION_BUILTIN,
    ACTION_CALL,
    ACTION_RAISE, // a list of pieces, and perhaps a place
} ActionKind;

typedef struct Action {
    ActionKind kind;
    Term *term;             // a constant, or a head
    const Premise *premise; // of a built-in
    Procedure *callee;
    IndexVector operands;
    uint32_t result_count;
    Trait traits;
    const struct Action *after; // if it acts on the world: the last that did so before it, or NULL
    uint32_t number;
    ValueNumber first_result;
    const struct Action *same_hash;
} Action;

typedef struct Move {
    const Action *action;
    bool must_fail;
    const Premise *premise;      // NULL while the conclusion is matched
    uint32_t progress;           // 0 then, and otherwise which of the rule's premises it belongs to
    const IndexVector *found;    // the premise's outputs, while they are matched
    const struct Row *otherwise; // that takes over if it fails: for `else error`
} Move;

typedef struct Row {
    const Rule *rule;
    uint32_t rank;           // in its procedure
    const struct Row *whole; // itself, or the row that this one reports an error of
    VECTOR(Move) moves;
    IndexVector results;
    const Action *last_act;
    ValueNumber *variables; // by the rule's slots; 0 for none
    // If all that follows its last call only checks and trims that call's results: a name for how it does.
    const Symbol *ending;
    const Move *last_call;
} Row;

typedef enum Operation {
    OPERATION_CONSTANT,
    OPERATION_BUILD,
    OPERATION_BUILD_IN_PLACE, // of the subject
    OPERATION_MATCH,
    OPERATION_SWITCH,
    OPERATION_EQUAL,
    OPERATION_ADD,
    OPERATION_SUBTRACT,
    OPERATION_ARITHMETIC,
    OPERATION_COMPARE,
    OPERATION_IS_INTEGER,
    OPERATION_LOOK_UP,
    OPERATION_PUT,
    OPERATION_CALL,
    OPERATION_TAIL_CALL,
    OPERATION_RETURN,
    OPERATION_BUILTIN, // any other, and those above on unusual operands; from here on they are rare
    OPERATION_DECIDE,
    OPERATION_FAIL,
    OPERATION_RAISE,
    OPERATION_HOLD, // keeps the world's moment in a slot; the first in a frame also holds the world
    OPERATION_REWIND,
    OPERATION_RELEASE,
    OPERATION_COVER,
    OPERATION_FINISH,
} Operation;

// All of a term that a match looks at.
typedef struct Head {
    uint64_t shape;
    int64_t payload;
} Head;

static inline Head head_of(const Term *term) {
    return (Head){(uint64_t)term->count << 32 | term->kind, term->integer};
}

static inline bool head_equal(Head a, Head b) {
    return a.shape == b.shape && a.payload == b.payload;
}

// Where the search of a switch's table starts, before it is masked.
static inline uint32_t head_hash(Head head) {
    return (uint32_t)(((uint64_t)head.payload + head.shape) * 0x9E3779B97F4A7C15U >> 40);
}

typedef struct Case {
    Head head;
    struct Node *node; // NULL in a gap
} Case;

// What is known where a procedure fails. A slot is counted from 1 here, and is 0 for none.
typedef struct DeadEnd {
    const Procedure *procedure;
    const Row *row; // the nearest; NULL if no conclusion matches
    const Move *move;
    uint32_t cause_slot;
    const uint32_t *slots; // by value
} DeadEnd;

enum { NO_SUBJECT = UINT32_MAX };

typedef struct Node {
    Operation operation;
    uint32_t height;        // how many slots are in use; results go in the next ones
    uint32_t first, second; // operands, again
    struct Node *next;
    struct Node *otherwise; // a call that fails leaves the reason as its one result
    uint32_t count;
    union {
        uint32_t subject; // of a call: the slot of what becomes the subject, if it is a piece of the program
        uint32_t mask;    // of a switch's table; of a comparison, a bit each for less, equal and greater
        char symbol;      // of arithmetic
        bool takes_hold;
    };
    const uint32_t *operands;
    union {
        Head head;
        Term *constant;
        const Case *cases;
        const Premise *premise;
        const Rule *rule;
        const DeadEnd *dead_end;
        const struct Route *route;
        struct {
            Procedure *callee;
            const Symbol *ending;
        };
    };
} Node;

// A relation, or a helper that a `for`, a `not` or a split has become.
struct Procedure {
    Node entry;
    const Relation *relation; // NULL for a helper
    Trait traits;
    bool cannot_fail;
    uint32_t input_count; // with the contexts, which come last, if it needs them
    VECTOR(const Row *) rows;
    uint32_t action_count;
    uint32_t value_count;
    Map actions;
    VECTOR(Procedure *) callees;
};

// All the procedures of a run.
typedef struct Plan {
    Context *context;
    Arena *arena;
    Arena *scratch; // for one decision
    const RuleSet *set;
    bool places_nodes;
    Map procedures;        // by their relations
    Map helpers;           // by the text of their premises
    uint32_t most_results; // of any action
    uint32_t most_slots;   // that any node uses
} Plan;

// traits.c
// Makes a procedure, without rows, for each relation that `root` leads to.
Procedure *plan_survey(Plan *plan, const Relation *root);
// The relations in it have been surveyed.
Trait plan_traits_of(const Plan *plan, const Premise *premise);

// lower.c
void plan_lower(Plan *plan, Procedure *procedure);

// ending.c: sets the row's `ending` and `last_call`.
void plan_find_ending(Plan *plan, const Procedure *procedure, Row *row);

// decide.c
void plan_open(Plan *plan, Procedure *procedure);
// Works out a node that is OPERATION_DECIDE, in place.
void plan_decide(Plan *plan, Node *node);
