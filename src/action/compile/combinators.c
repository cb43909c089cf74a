// The flow of control, data and bindings between actions.
#include "action/compile/compiler.h"

enum { LARGEST_COPIED_HANDLER = 100, MOST_HANDLER_COPIES = 6 };

// For an operand after which more is left to do.
static Situation inner(const Situation *situation) {
    Situation copy = *situation;
    copy.ends_loop = false;
    return copy;
}

static void stand_at(Compiler *compiler, const Action *action, const Situation *situation) {
    const Source *source =
        compiler->library_call.source ? context_source_of(compiler->context, action->span) : NULL;
    compiler->code->span = source && source->is_library ? compiler->library_call : action->span;
    compiler->undefined = situation->thrown;
}

// The bindings that an operand of `whole` gives.
static const Bindings *declared_by(Compiler *compiler, const Action *whole, uint32_t operand, Data given,
                                   const Situation *situation) {
    Situation inside = inner(situation);
    Data data = compile_action(compiler, whole->operands[operand], given, &inside);
    stand_at(compiler, whole, situation);
    return compiler->code->block ? bindings_of(compiler, data_single(compiler, data)) : NULL;
}

static Data giving(Compiler *compiler, const Bindings *bindings) {
    return data_of(compiler, datum_of_bindings(compiler, bindings));
}

static Data compile_then(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    Situation first = inner(situation);
    Data passed = compile_action(compiler, action->operands[0], given, &first);
    return compile_action(compiler, action->operands[1], passed, situation);
}

static Data compile_and_then(Compiler *compiler, const Action *action, Data given,
                             const Situation *situation) {
    Situation inside = inner(situation);
    Data first = compile_action(compiler, action->operands[0], given, &inside);
    Data second =
        compile_action(compiler, action->operands[1], given, first.count || first.rest ? &inside : situation);
    return data_append(compiler, first, second);
}

// The constant that the action only throws, or the message that it only faults with. NULL for any other.
static Node constant_outcome(Compiler *compiler, const Action *action) {
    const Action *operand = action->count ? action->operands[0] : action;
    if (action->form == ACTION_FAULT && operand->form == ACTION_STRING)
        return residual_string(compiler->code, ROGER_STRING, operand->symbol);
    bool is_constant = action->form == ACTION_THROW && operand->form == ACTION_CONSTRUCT &&
                       !compiler->signature->constructors.items[operand->kind]->fields.count &&
                       operand->operands[0]->form == ACTION_SEQUENCE && !operand->operands[0]->count;
    return is_constant ? represent_tag(compiler, operand->kind) : NULL;
}

// Whether a callee could do this in place of failing. One such action is chosen for the whole program: the
// first.
static bool is_usual_fallback(Compiler *compiler, const Action *action) {
    Residual *code = compiler->code;
    Node outcome = constant_outcome(compiler, action);
    code->fallback = code->fallback ? code->fallback : outcome;
    return outcome && outcome->operation == code->fallback->operation &&
           outcome->immediate == code->fallback->immediate;
}

static Data compile_else(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    Join done = {0};
    Situation first = *situation;
    first.failed = residual_block(compiler->code);
    first.falls_back = action->operands[0]->applies && is_usual_fallback(compiler, action->operands[1]);
    join_add(compiler, &done, compile_action(compiler, action->operands[0], given, &first), NULL);
    residual_enter(compiler->code, first.failed);
    join_add(compiler, &done, compile_action(compiler, action->operands[1], given, situation), NULL);
    return join_finish(compiler, &done).data;
}

static Data compile_guarded(Compiler *compiler, const Action *action, Data given, const Situation *situation,
                            Join *thrown) {
    Situation guarded = inner(situation);
    guarded.thrown = thrown;
    guarded.falls_back = false;
    return compile_action(compiler, action, given, &guarded);
}

static Data compile_catch(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    Join done = {0};
    Join thrown = {0};
    join_add(compiler, &done, compile_guarded(compiler, action->operands[0], given, situation, &thrown),
             NULL);
    // A small handler is compiled for each form of data, so a throw that it knows, such as a `return`, is a
    // jump.
    for (uint32_t copy = 1; thrown.edges.count; copy++) {
        bool splits = action->operands[1]->size <= LARGEST_COPIED_HANDLER && copy < MOST_HANDLER_COPIES;
        Join some = join_take(compiler, &thrown, splits);
        Edge caught = join_finish(compiler, &some);
        Situation handler = *situation;
        handler.caught_origin = caught.origin;
        join_add(compiler, &done, compile_action(compiler, action->operands[1], caught.data, &handler), NULL);
        join_skip_handler(compiler, situation->thrown, caught);
    }
    return join_finish(compiler, &done).data;
}

static Data compile_scope(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    Situation inside = *situation;
    inside.bindings = declared_by(compiler, action, 0, given, situation);
    return compile_action(compiler, action->operands[1], given, &inside);
}

static Data compile_before(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    const Bindings *first = declared_by(compiler, action, 0, given, situation);
    Situation after = *situation;
    after.bindings = bindings_over(compiler, first, situation->bindings);
    return giving(compiler, bindings_over(compiler, declared_by(compiler, action, 1, given, &after), first));
}

static Data compile_recursively(Compiler *compiler, const Action *action, Data given,
                                const Situation *situation) {
    Situation inside = *situation;
    inside.bindings = bindings_begin_recursion(compiler, situation->bindings);
    const Bindings *declared = declared_by(compiler, action, 0, given, &inside);
    bindings_end_recursion(compiler, declared);
    return giving(compiler, declared);
}

Data compile_action(Compiler *compiler, const Action *action, Data given, const Situation *situation) {
    if (!compiler->code->block)
        return (Data){0};
    context_guard_depth(compiler->context, action->span);
    stand_at(compiler, action, situation);
    switch (action->form) {
    case ACTION_THEN: return compile_then(compiler, action, given, situation);
    case ACTION_AND_THEN: return compile_and_then(compiler, action, given, situation);
    case ACTION_ELSE: return compile_else(compiler, action, given, situation);
    case ACTION_CATCH: return compile_catch(compiler, action, given, situation);
    case ACTION_SCOPE: return compile_scope(compiler, action, given, situation);
    case ACTION_BEFORE: return compile_before(compiler, action, given, situation);
    case ACTION_RECURSIVELY: return compile_recursively(compiler, action, given, situation);
    case ACTION_UNFOLDING: return loop_compile(compiler, action, given, situation);
    case ACTION_UNFOLD: return loop_unfold(compiler, given, situation);
    case ACTION_MAYBE:
        return compile_guarded(compiler, action->operands[0], given, situation,
                               &(Join){.sink = situation->failed});
    case ACTION_FURTHERMORE:
        return giving(compiler, bindings_over(compiler, declared_by(compiler, action, 0, given, situation),
                                              situation->bindings));
    default: return compile_basic_action(compiler, action, given, situation);
    }
}
