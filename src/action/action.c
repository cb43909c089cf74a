#include "action/action.h"

static bool reads_given(const Action *action) {
    switch (action->form) {
    case ACTION_IT:
    case ACTION_CHECK:
    case ACTION_GIVEN:
    case ACTION_UNFOLD: return true;
    case ACTION_THEN:
    case ACTION_CATCH: return action->operands[0]->reads_given;
    case ACTION_ABSTRACT: return action->operands[1]->reads_given;
    default: break;
    }
    for (uint32_t i = 0; i < action->count; i++)
        if (action->operands[i]->reads_given)
            return true;
    return false;
}

static bool may_fail(const Action *action) {
    switch (action->form) {
    case ACTION_FAIL:
    case ACTION_MAYBE:
    case ACTION_GIVEN:
    case ACTION_APPLY: return true;
    case ACTION_ELSE: return action->operands[0]->may_fail && action->operands[1]->may_fail;
    case ACTION_ABSTRACT: return false;
    default: break;
    }
    for (uint32_t i = 0; i < action->count; i++)
        if (action->operands[i]->may_fail)
            return true;
    return false;
}

Action *action_new(Arena *arena, ActionForm form, Span span, const Action *const *operands, uint32_t count) {
    Action *action = arena_allocate(arena, sizeof(Action) + count * sizeof(const Action *));
    *action =
        (Action){.form = form, .count = count, .span = span, .size = 1, .applies = form == ACTION_APPLY};
    for (uint32_t i = 0; i < count; i++) {
        action->operands[i] = operands[i];
        action->size += operands[i]->size;
        action->applies |= operands[i]->applies;
    }
    action->reads_given = reads_given(action);
    action->may_fail = may_fail(action);
    return action;
}
