// What is known on the way to a node of a procedure's tree: shared by route.c, which says what follows from
// it, and decide.c, which makes the node.
//
// The world is taken back lazily. Each action on it names the one before, so a row says in which world it
// goes on. Before the world moves away from one that a later row needs, the frame keeps that moment.
#pragma once

#include "rules/machine/plan.h"

typedef struct Fact {
    const Action *action;
    bool has_held;
    uint32_t slot; // of its results
    const struct Fact *earlier;
} Fact;

typedef struct KeptMoment {
    const Action *after; // NULL for the moment of entry
    uint32_t slot;
    const struct KeptMoment *earlier;
} KeptMoment;

typedef struct Route {
    Procedure *procedure;
    VECTOR(const Row *) rows; // that may still apply; all of them at the entry
    const Fact *facts;
    const Action *last_act;
    const KeptMoment *moments; // while there are any, the frame holds the world
    const Row *nearest;        // of the rows that have failed
    const Move *nearest_move;
    bool is_covered;
    uint32_t height;
} Route;

// A route's facts, laid out for looking up.
typedef struct Knowledge {
    Route route;
    const Fact **facts;   // by action
    const Action **heads; // by value: the match that has held
    uint32_t *slots;      // by value, counted from 1; 0 if it has none yet
} Knowledge;

// Drops the rows that the facts rule out, and those that can never be reached.
Knowledge route_survey(Plan *plan, const Route *route);
bool route_has_decided(const Knowledge *known, const Action *action);
// The first move that a surviving row has still to make; NULL if there is none.
const Move *route_next_move(const Knowledge *known, const Row *row);
// Whether nothing can make the row give way to a later one.
bool route_is_sure(const Knowledge *known, const Row *row);
// The last action on the world that the row and the route have in common.
const Action *route_common_act(const Route *route, const Row *row);
// Whether `act` is `last`, or came before it. NULL comes before all.
bool route_leads_through(const Action *last, const Action *act);
