// Actions as data, and the choice between inlining one and calling it.
#include "action/compile/compiler.h"

// Sizes are in nodes of actions, of which an infix operation of a program takes about seventy.
enum { TINY = 150, SMALL = 700, BUDGET_OF_A_CALL = 3000, MOST_GENERATIONS = 6 };

Abstraction *abstraction_new(Compiler *compiler, const Action *action, const Bindings *bindings) {
    Abstraction *abstraction = ARENA_NEW(compiler->arena, Abstraction);
    *abstraction = (Abstraction){.action = action,
                                 .bindings = bindings,
                                 .span = compiler->code->span,
                                 .size = action ? action->size : 1,

                                 .generation = compiler->generation + (compiler->inlining_depth > 0),
                                 .maker = compiler->writing,
                                 .applies = action && action->applies};
    return abstraction;
}

void abstraction_add_part(Compiler *compiler, Abstraction *whole, const Datum *part) {
    if (part->shape != SHAPE_ABSTRACTION)
        return;
    Abstraction *own = part->abstraction;
    own->is_shared |= own->is_part;
    own->is_part = true;
    if (!own->is_shared) {
        whole->size += own->size;
        VECTOR_PUSH(compiler->arena, &whole->parts, own);
    }
}

static bool mentions_recursion(const Action *action, const Bindings *bindings) {
    if (action->form == ACTION_TOKEN)
        return bindings_recur_at(bindings, action->symbol);
    for (uint32_t i = 0; i < action->count; i++)
        if (mentions_recursion(action->operands[i], bindings))
            return true;
    return false;
}

// Only for small ones, which bounds the depth.
static bool recurs(Abstraction *abstraction) {
    if (abstraction->recurrence == RECURRENCE_UNKNOWN) {
        bool found = abstraction->applies && mentions_recursion(abstraction->action, abstraction->bindings);
        FOR_EACH (part, &abstraction->parts)
            found |= recurs(*part);
        abstraction->recurrence = found ? RECURS : DOES_NOT_RECUR;
    }
    return abstraction->recurrence == RECURS;
}

static bool is_worth_copying(Compiler *compiler, Abstraction *abstraction) {
    uint32_t size = abstraction->size;
    if (!compiler->inlining_depth)
        compiler->call_budget = BUDGET_OF_A_CALL;
    if (size > SMALL || !abstraction->applies)
        return size <= SMALL;
    uint32_t cost = size > TINY ? size : 0;
    if (size > compiler->call_budget || cost > compiler->inlining_budget ||
        compiler->generation > MOST_GENERATIONS || recurs(abstraction))
        return false;
    compiler->call_budget -= size;
    compiler->inlining_budget -= cost;
    return true;
}

Data abstraction_inline(Compiler *compiler, const Abstraction *abstraction, Data given,
                        const Situation *situation) {
    if (!abstraction->action) {
        compiler->undefined = situation->thrown;
        compiler->code->span = abstraction->span;
        return data_of(compiler, tagging_apply(compiler, abstraction, data_single(compiler, given)));
    }
    Span outer_call = compiler->library_call;
    const Source *caller = context_source_of(compiler->context, compiler->code->span);
    if (caller && !caller->is_library)
        compiler->library_call = compiler->code->span;
    Situation inside = {abstraction->bindings,     situation->thrown,
                        situation->failed,         situation->falls_back,
                        .loop = abstraction->loop, .caught_origin = abstraction->caught_origin};
    if (abstraction->loop && abstraction->loop->style == LOOP_CALLS_WITH_BINDINGS) {
        inside.bindings = bindings_of(compiler, data_at(compiler, given, 0));
        given = data_drop(compiler, given, 1);
    }
    Data data = compile_action(compiler, abstraction->action, given, &inside);
    compiler->library_call = outer_call;
    return data;
}

Data abstraction_apply(Compiler *compiler, const Datum *action, Data given, const Situation *situation) {
    if (action->shape != SHAPE_ABSTRACTION)
        return routine_call_closure(compiler, represent_closure(compiler, action), given, situation);
    Abstraction *abstraction = action->abstraction;
    if (!abstraction->is_shared) {
        abstraction->is_shared = !abstraction->is_part;
        return abstraction_inline(compiler, abstraction, given, situation);
    }
    if (!is_worth_copying(compiler, abstraction))
        return routine_call(compiler, abstraction, given, situation);
    compiler->inlining_depth++;
    Data data = abstraction_inline(compiler, abstraction, given, situation);
    compiler->inlining_depth--;
    return data;
}
