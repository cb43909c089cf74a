#include "action/action.h"

static bool shares_given(ActionForm form, uint32_t operand) {
    return form == ACTION_ABSTRACT ? operand == 1
                                   : operand == 0 || (form != ACTION_THEN && form != ACTION_CATCH);
}

static bool reads_given(const Action *action) {
    ActionForm form = action->form;
    bool reads = form == ACTION_IT || form == ACTION_CHECK || form == ACTION_GIVEN || form == ACTION_UNFOLD;
    for (uint32_t i = 0; i < action->count; i++)
        reads |= shares_given(form, i) && action->operands[i]->reads_given;
    return reads;
}

static bool may_fail(const Action *action) {
    uint32_t failing = 0;
    for (uint32_t i = 0; i < action->count; i++)
        failing += action->operands[i]->may_fail;
    switch (action->form) {
    case ACTION_FAIL:
    case ACTION_MAYBE:
    case ACTION_GIVEN:
    case ACTION_APPLY: return true;
    case ACTION_ELSE: return failing == action->count;
    case ACTION_ABSTRACT: return false;
    default: return failing;
    }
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
