// `unfolding`. It is taken to be a loop, until an `unfold` shows that it has to be a recursive routine.
#include "action/compile/compiler.h"

static void correct_style(Compiler *compiler, const Loop *loop, LoopStyle style) {
    MapEntry *entry =
        map_entry(compiler->lasting, &compiler->assumptions->loop_styles, map_key(loop->action));
    entry->number = entry->number > style ? entry->number : style;
    compiler->assumptions->were_wrong = true;
}

// What the next round is given.
static Data carried(const Loop *loop, Data given) {
    return loop->action->reads_given ? given : (Data){0};
}

static Data call_round(Compiler *compiler, const Loop *loop, Data given, const Situation *situation) {
    given = carried(loop, given);
    if (loop->style == LOOP_CALLS_WITH_BINDINGS)
        given =
            data_append(compiler, data_of(compiler, datum_of_bindings(compiler, situation->bindings)), given);
    return routine_call(compiler, loop->abstraction, given, situation);
}

static void jump_to_round(Compiler *compiler, const Loop *loop, Data given) {
    Residual *code = compiler->code;
    // One variable's new value may be another's old one.
    NodeVector values = {0};
    for (uint32_t i = 0; i < given.count; i++)
        VECTOR_PUSH(compiler->arena, &values,
                    residual_hold(code, represent_stored(compiler, given.items[i])));
    for (uint32_t i = 0; i < given.count; i++)
        residual_assign(code, loop->variables.items[i], values.items[i]);
    residual_jump(code, loop->header);
}

static Data compile_jumping(Compiler *compiler, Loop *loop, Data given, const Situation *situation) {
    Residual *code = compiler->code;
    const Datum **items = ARENA_ARRAY(compiler->arena, const Datum *, given.count);
    code->loop_depth++;
    for (uint32_t i = 0; i < given.count; i++) {
        VECTOR_PUSH(compiler->arena, &loop->variables, residual_variable(code));
        items[i] = datum_dynamic(compiler, loop->variables.items[i], compiler->assumptions->kinds);
    }
    loop->header = residual_block(code);
    loop->header->is_loop = true;
    jump_to_round(compiler, loop, given);
    code->block = loop->header;
    Situation inside = *situation;
    inside.loop = loop;
    inside.ends_loop = true;
    Data data = compile_action(compiler, loop->action->operands[0],
                               (Data){.items = items, .count = given.count}, &inside);
    code->loop_depth--;
    return data;
}

Data loop_compile(Compiler *compiler, const Action *unfolding, Data given, const Situation *situation) {
    const MapEntry *corrected = map_find(&compiler->assumptions->loop_styles, map_key(unfolding));
    Loop *loop = ARENA_NEW(compiler->arena, Loop);
    *loop = (Loop){unfolding, corrected ? (LoopStyle)corrected->number : LOOP_JUMPS, .outside = *situation};
    if (loop->style == LOOP_JUMPS && !carried(loop, given).rest)
        return compile_jumping(compiler, loop, carried(loop, given), situation);
    loop->style = loop->style == LOOP_JUMPS ? LOOP_CALLS : loop->style;
    loop->abstraction = abstraction_new(compiler, unfolding->operands[0], situation->bindings);
    loop->abstraction->loop = loop;
    loop->abstraction->caught_origin = situation->caught_origin;
    return call_round(compiler, loop, given, situation);
}

// After a jump, a failure goes where the loop's does. That is wrong if an `else` in the loop should have had
// it.
static bool can_jump(const Loop *loop, Data given, const Situation *situation) {
    return situation->ends_loop && !given.rest && given.count == loop->variables.count &&
           (situation->failed == loop->outside.failed || !loop->action->may_fail);
}

Data loop_unfold(Compiler *compiler, Data given, const Situation *situation) {
    const Loop *loop = situation->loop;
    if (loop->style != LOOP_CALLS_WITH_BINDINGS && situation->bindings != loop->outside.bindings)
        correct_style(compiler, loop, LOOP_CALLS_WITH_BINDINGS);
    if (loop->style != LOOP_JUMPS)
        return call_round(compiler, loop, given, situation);
    if (can_jump(loop, carried(loop, given), situation))
        jump_to_round(compiler, loop, carried(loop, given));
    else
        correct_style(compiler, loop, LOOP_CALLS);
    return given;
}
