// Which paths a name may be resolved along, and which of them hide others.
// The path pattern is a position automaton: a state is the set of the pattern's labels that may have come
// last.
#pragma once

#include "base/context.h"

enum { MOST_PATH_LABELS = 62 };

typedef uint64_t PathState; // 0 is the dead state
enum { PATH_START = 1 };

// A way to go on from a scope: along a label or, when that is NULL, by stopping there.
typedef struct Direction {
    const Symbol *label;
    PathState positions; // where the pattern has this label
    uint64_t bit;
    uint64_t hidden_by; // the bits of the directions that are preferred to it
} Direction;

typedef struct Policy {
    VECTOR(PathState) followers; // by position
    PathState accepting;
    VECTOR(Direction) directions; // the preferred ones first
    bool orders_stopping;
} Policy;

// A piece of a pattern.
typedef struct PathPiece {
    PathState first;
    PathState last;
    bool may_be_empty;
} PathPiece;

#define EMPTY_PATH ((PathPiece){.may_be_empty = true})

Policy *policy_new(Arena *arena);
// At most MOST_PATH_LABELS times.
PathPiece policy_label(Arena *arena, Policy *policy, const Symbol *label);
PathPiece policy_sequence(Policy *policy, PathPiece before, PathPiece after);
PathPiece policy_either(PathPiece one, PathPiece other);
void policy_repeat(Policy *policy, PathPiece piece);
// NULL when the pattern lacks the label.
Direction *policy_direction(const Policy *policy, const Symbol *label);
// False when that would make the order cyclic.
bool policy_prefer(Policy *policy, const Direction *better, const Direction *worse);
// Unless the order says otherwise, stopping is preferred to every label.
void policy_finish(Policy *policy, PathPiece whole);

PathState policy_step(const Policy *policy, PathState state, const Direction *direction);
