// Calls that are all but tail calls. Papers write `c ==> (c', v)` above the bar and again below it, or give
// `(c', ⊥)` for `(c', _)`. What such a rule does after its last call has no further effect when it is done
// twice. So the machine skips it whenever the caller is going to do the same, and a loop of such rules stays
// level.
#include "rules/machine/plan.h"
#include "term/aterm.h"

typedef struct Ending {
    Context *context;
    const Action **matched; // by value: how the rest of the row takes it apart
    const Action **made;    // by value: what the rest of the row makes it with
    uint32_t matches_left;
    Buffer name;
} Ending;

static void name_head(Ending *ending, const Term *head) {
    Head whole = head_of(head);
    buffer_printf(&ending->name, "%llx:%llx ", (unsigned long long)whole.shape,
                  (unsigned long long)whole.payload);
}

// Whether `result` is `source` with at most some parts, at which nobody looks, replaced by constants.
static bool is_trimmed(Ending *ending, ValueNumber source, ValueNumber result) {
    context_guard_depth(ending->context, NO_SPAN);
    const Action *match = ending->matched[source];
    const Action *maker = result == source ? NULL : ending->made[result];
    if (!match) {
        bool is_constant = maker && maker->kind == ACTION_CONSTANT;
        if (is_constant)
            aterm_print(ending->context, &ending->name, maker->term);
        buffer_add_byte(&ending->name, ',');
        return result == source || is_constant;
    }
    if (result != source && !(maker && term_same_head(maker->term, match->term) &&
                              (maker->kind == ACTION_BUILD || !match->result_count)))
        return false;
    ending->matches_left--;
    name_head(ending, match->term);
    for (uint32_t i = 0; i < match->result_count; i++) {
        ValueNumber part = match->first_result + i;
        if (!is_trimmed(ending, part, maker ? maker->operands.items[i] : part))
            return false;
    }
    return true;
}

void plan_find_ending(Plan *plan, const Procedure *procedure, Row *row) {
    Ending ending = {plan->context, ARENA_ARRAY(plan->arena, const Action *, procedure->value_count + 1),
                     ARENA_ARRAY(plan->arena, const Action *, procedure->value_count + 1),
                     .name.arena = plan->arena};
    const Action *call = NULL;
    const Move *move = NULL;
    for (uint32_t i = row->moves.count; i-- && !call;) {
        move = &row->moves.items[i];
        const Action *action = move->action;
        if (move->must_fail || move->otherwise)
            return;
        if (action->kind == ACTION_CALL) {
            call = action;
        } else if (action->kind == ACTION_MATCH) {
            ending.matched[action->operands.items[0]] = action;
            ending.matches_left++;
        } else if (action->kind == ACTION_BUILD || action->kind == ACTION_CONSTANT) {
            ending.made[action->first_result] = action;
        } else {
            return;
        }
    }
    bool is_idle = call && call->result_count == row->results.count;
    for (uint32_t i = 0; i < row->results.count && is_idle; i++)
        is_idle = is_trimmed(&ending, call->first_result + i, row->results.items[i]);
    if (is_idle && !ending.matches_left) {
        row->last_call = move;
        row->ending = context_intern(plan->context, buffer_text(&ending.name));
    }
}
