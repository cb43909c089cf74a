#include "rules/policy.h"

#include <stdlib.h>

Policy *policy_new(Arena *arena) {
    Policy *policy = ARENA_NEW(arena, Policy);
    VECTOR_PUSH(arena, &policy->followers, 0);
    VECTOR_PUSH(arena, &policy->directions, (Direction){.bit = 1});
    return policy;
}

Direction *policy_direction(const Policy *policy, const Symbol *label) {
    FOR_EACH (direction, &policy->directions)
        if (direction->label == label)
            return direction;
    return NULL;
}

PathPiece policy_label(Arena *arena, Policy *policy, const Symbol *label) {
    PathState position = (PathState)1 << policy->followers.count;
    VECTOR_PUSH(arena, &policy->followers, 0);
    Direction *direction = policy_direction(policy, label);
    if (direction)
        direction->positions |= position;
    else
        VECTOR_PUSH(arena, &policy->directions,
                    (Direction){label, position, (uint64_t)1 << policy->directions.count, 0});
    return (PathPiece){position, position, false};
}

static void connect(Policy *policy, PathState from, PathState to) {
    for (; from; from &= from - 1)
        policy->followers.items[__builtin_ctzll(from)] |= to;
}

PathPiece policy_sequence(Policy *policy, PathPiece before, PathPiece after) {
    connect(policy, before.last, after.first);
    return (PathPiece){before.first | (before.may_be_empty ? after.first : 0),
                       after.last | (after.may_be_empty ? before.last : 0),
                       before.may_be_empty && after.may_be_empty};
}

PathPiece policy_either(PathPiece one, PathPiece other) {
    return (PathPiece){one.first | other.first, one.last | other.last,
                       one.may_be_empty || other.may_be_empty};
}

void policy_repeat(Policy *policy, PathPiece piece) {
    connect(policy, piece.last, piece.first);
}

bool policy_prefer(Policy *policy, const Direction *better, const Direction *worse) {
    uint64_t above = better->bit | better->hidden_by;
    if (above & worse->bit)
        return false;
    FOR_EACH (direction, &policy->directions)
        if ((direction->bit | direction->hidden_by) & worse->bit)
            direction->hidden_by |= above;
    policy->orders_stopping |= !better->label || !worse->label;
    return true;
}

// The order is transitive, so whatever hides a direction is hidden by fewer.
static int compare_directions(const void *one, const void *other) {
    const Direction *a = one;
    const Direction *b = other;
    int difference = __builtin_popcountll(a->hidden_by) - __builtin_popcountll(b->hidden_by);
    return difference ? difference : (a->bit > b->bit) - (a->bit < b->bit);
}

void policy_finish(Policy *policy, PathPiece whole) {
    policy->accepting = policy_sequence(policy, (PathPiece){PATH_START, PATH_START, false}, whole).last;
    for (uint32_t i = 1; i < policy->directions.count && !policy->orders_stopping; i++)
        policy->directions.items[i].hidden_by |= policy->directions.items[0].bit;
    qsort(policy->directions.items, policy->directions.count, sizeof(Direction), compare_directions);
}

PathState policy_step(const Policy *policy, PathState state, const Direction *direction) {
    PathState next = 0;
    for (; state; state &= state - 1)
        next |= policy->followers.items[__builtin_ctzll(state)];
    return next & direction->positions;
}
