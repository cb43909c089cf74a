// The performer is a loop of two moves. `begin` takes an action apart, leaving its combinators pending, until
// a basic action ends; `proceed` tells the innermost pending combinator how. One that has nothing left to do
// is not kept, so a tail call takes no room.
#include "action/perform.h"

#include <sys/mman.h>

#include "action/perform/performer.h"

// How a move leaves things. With CONTINUES, the performer's `action` is the one to begin.
typedef enum Ending { GAVE, THREW, FAILED, CONTINUES } Ending;

static bool is_in_prelude(const Performer *performer, const Action *action) {
    uint32_t source = action->span.source;
    return !source || performer->runtime.engine.sources[source - 1]->is_library;
}

static Ending throw_data(Performer *performer, Value data) {
    const Action *action = performer->action;
    const Setting *setting = &performer->setting;
    performer->outcome = data;
    performer->thrower = setting->call && is_in_prelude(performer, action) ? setting->call : action;
    return THREW;
}

static Ending give(Performer *performer, Value data) {
    if (data == UNDEFINED)
        return throw_data(performer, VALUE_EMPTY);
    performer->outcome = data;
    return GAVE;
}

static Ending continue_with(Performer *performer, const Action *action) {
    performer->action = action;
    return CONTINUES;
}

static void burn_fuel(Performer *performer) {
    Runtime *runtime = &performer->runtime;
    if (runtime->options.fuel && (uint64_t)++runtime->fuel_burnt > runtime->options.fuel)
        fault_limit(runtime, FAULT_NO_FUEL);
}

// Basic actions.

static Value tag_with(Performer *performer, const Action *maker, Value key, Value content) {
    bool wants_tuple = maker->form == ACTION_FLAT_CONSTRUCTOR && maker->number >= 2;
    if (wants_tuple ? !datum_is(content, DATUM_TUPLE) || sequence_count(*fields_of(content)) != maker->number
                    : !is_one_datum(content))
        return UNDEFINED;
    return datum_of_two(performer, DATUM_TAGGED, key, content);
}

static Ending apply(Performer *performer, Value data) {
    if (!datum_is(sequence_at(data, 0), DATUM_ACTION))
        return give(performer, UNDEFINED);
    burn_fuel(performer);
    hold(performer, sequence_at(data, 0));
    Value given = sequence_from(performer, data, 1);
    const Value *applied = fields_of(release(performer));
    const Action *maker = (const Action *)applied[ACTION_MAKER];
    if (maker->form != ACTION_ABSTRACT) {
        performer->action = maker; // which is to blame for the wrong data
        return give(performer, tag_with(performer, maker, applied[ACTION_CLOSED_OVER], given));
    }
    const Action *call =
        is_in_prelude(performer, performer->action) ? performer->setting.call : performer->action;
    performer->setting = (Setting){.given = given, .bindings = applied[ACTION_CLOSED_OVER], .call = call};
    return continue_with(performer, maker->operands[0]);
}

static Value new_array(Performer *performer, Value size, Value fill) {
    if (!value_is_integer(size) || value_integer(size) < 0)
        return UNDEFINED;
    Value array = heap_new_frame(&performer->runtime, size, fill, 0);
    value_frame(array)->info |= OBJECT_EXTRA(DATUM_ARRAY);
    return array;
}

// NULL if there is none.
static Value *element_of(Value array, Value index) {
    bool exists =
        datum_is(array, DATUM_ARRAY) && value_is_integer(index) && index < value_from_integer(size_of(array));
    return exists ? frame_slot(array, index) : NULL;
}

static Value store(Performer *performer, Value *place, Value datum) {
    if (!place)
        return UNDEFINED;
    runtime_store(&performer->runtime, place, datum);
    return VALUE_EMPTY;
}

// What an action gives that takes a fixed number of data.
static Value act_on(Performer *performer, ActionForm form, Value data) {
    static const uint8_t WANTED[] = {
        [ACTION_BIND] = 2,     [ACTION_CREATE] = 1, [ACTION_INSPECT] = 1, [ACTION_UPDATE] = 2,
        [ACTION_ALLOCATE] = 2, [ACTION_FETCH] = 2,  [ACTION_STORE] = 3,   [ACTION_UNPACK] = 1,
        [ACTION_FAULT] = 1,    [ACTION_EXIT] = 1};
    if (sequence_count(data) != WANTED[form])
        return UNDEFINED;
    Value first = sequence_at(data, 0);
    Value last = sequence_at(data, WANTED[form] - 1U);
    switch (form) {
    case ACTION_BIND: return binding_list_of_one(performer, first, last);
    case ACTION_CREATE: return datum_of_one(performer, DATUM_CELL, first);
    case ACTION_INSPECT: return datum_is(first, DATUM_CELL) ? *fields_of(first) : UNDEFINED;
    case ACTION_UPDATE: return store(performer, datum_is(first, DATUM_CELL) ? fields_of(first) : NULL, last);
    case ACTION_ALLOCATE: return new_array(performer, first, last);
    case ACTION_FETCH: return element_of(first, last) ? *frame_slot(first, last) : UNDEFINED;
    case ACTION_STORE: return store(performer, element_of(first, sequence_at(data, 1)), last);
    case ACTION_UNPACK:
        return datum_is(first, DATUM_ARRAY) ? sequence_of_fields(performer, first) : UNDEFINED;
    default: break;
    }
    if (form == ACTION_FAULT && datum_kind(first) == DATUM_STRING)
        fault_message(&performer->runtime, first);
    if (form == ACTION_EXIT && value_is_integer(first))
        runtime_exit(&performer->runtime, value_integer(first));
    return UNDEFINED;
}

static Ending perform_basic(Performer *performer, const Action *action) {
    Value data = performer_yield(performer, action->operands[0]);
    const Setting *setting = &performer->setting;
    if (action->form == ACTION_GIVEN)
        return data_are_equal(performer, setting->given, data) ? give(performer, setting->given) : FAILED;
    if (action->form == ACTION_GIVE || data == UNDEFINED)
        return give(performer, data);
    switch (action->form) {
    case ACTION_CHECK: return give(performer, datum_is(data, DATUM_TRUE) ? setting->given : UNDEFINED);
    case ACTION_THROW: return throw_data(performer, data);
    case ACTION_RETHROW:
        throw_data(performer, data);
        if (setting->caught)
            performer->thrower = setting->caught;
        return THREW;
    case ACTION_APPLY: return apply(performer, data);
    case ACTION_CALL: return give(performer, performer_call(performer, action->primitive, data));
    default: return give(performer, act_on(performer, action->form, data));
    }
}

// Combinators.

static inline Ending await(Performer *performer, const Action *combinator, uint32_t operand, Value kept) {
    if ((performer->depth + 1) * sizeof(Pending) > performer->runtime.options.max_stack)
        fault_limit(&performer->runtime, FAULT_STACK);
    Pending *pending = &performer->stack[performer->depth++];
    *pending = (Pending){combinator, operand, performer->setting};
    pending->setting.given = kept;
    return continue_with(performer, combinator->operands[operand]);
}

// An `else` that waits for nothing but an action that cannot fail will never be needed.
static void drop_alternatives(Performer *performer, const Action *action) {
    const Action *unfolding = performer->setting.unfolding;
    if (action->may_fail || (unfolding && unfolding->may_fail))
        return;
    while (performer->depth && performer->stack[performer->depth - 1].action->form == ACTION_ELSE)
        performer->depth--;
}

static Ending begin(Performer *performer, const Action *action) {
    Setting *setting = &performer->setting;
    drop_alternatives(performer, action);
    switch (action->form) {
    case ACTION_FAIL: return FAILED;
    case ACTION_UNFOLDING: setting->unfolding = action; return continue_with(performer, action->operands[0]);
    case ACTION_UNFOLD: burn_fuel(performer); return continue_with(performer, setting->unfolding);
    case ACTION_RECURSIVELY:
        setting->bindings = binding_list_knot(performer, setting->bindings);
        return await(performer, action, 0, VALUE_EMPTY);
    case ACTION_MAYBE:
    case ACTION_FURTHERMORE:
    case ACTION_THEN:
    case ACTION_CATCH: return await(performer, action, 0, VALUE_EMPTY);
    case ACTION_AND_THEN:
    case ACTION_ELSE:
    case ACTION_SCOPE:
    case ACTION_BEFORE: return await(performer, action, 0, setting->given);
    default: return perform_basic(performer, action);
    }
}

// For the combinators whose operands give bindings.
static Ending proceed_with_bindings(Performer *performer, const Action *action, uint32_t operand) {
    Setting *setting = &performer->setting;
    Value bindings = performer->outcome;
    if (!datum_is(bindings, DATUM_BINDINGS))
        return give(performer, UNDEFINED);
    switch (action->form) {
    case ACTION_FURTHERMORE:
        return give(performer, binding_list_over(performer, bindings, setting->bindings));
    case ACTION_RECURSIVELY: binding_list_tie(performer, setting->bindings, bindings); return GAVE;
    case ACTION_SCOPE: setting->bindings = bindings; return continue_with(performer, action->operands[1]);
    default: break;
    }
    if (operand)
        return give(performer, binding_list_over(performer, bindings, setting->given));
    setting->bindings = binding_list_over(performer, bindings, setting->bindings);
    return await(performer, action, 1, performer->outcome);
}

static Ending proceed(Performer *performer, Ending ending) {
    const Pending *pending = &performer->stack[--performer->depth];
    const Action *action = pending->action;
    if (action->form == ACTION_MAYBE)
        return ending == THREW ? FAILED : ending;
    if (ending != (action->form == ACTION_ELSE ? FAILED : action->form == ACTION_CATCH ? THREW : GAVE))
        return ending;
    Setting *setting = &performer->setting;
    *setting = pending->setting;
    performer->action = action;
    switch (action->form) {
    case ACTION_CATCH: setting->caught = performer->thrower; __attribute__((fallthrough));
    case ACTION_THEN: setting->given = performer->outcome; __attribute__((fallthrough));
    case ACTION_ELSE: return continue_with(performer, action->operands[1]);
    case ACTION_AND_THEN:
        if (pending->operand)
            return give(performer, sequence_join(performer, setting->given, performer->outcome));
        return performer->outcome == VALUE_EMPTY ? continue_with(performer, action->operands[1])
                                                 : await(performer, action, 1, performer->outcome);
    default: return proceed_with_bindings(performer, action, pending->operand);
    }
}

// Inlined into a function that never returns, this would be compiled as cold code.
__attribute__((noinline)) static Ending perform_all(Performer *performer) {
    for (;;) {
        Ending ending;
        do
            ending = begin(performer, performer->action);
        while (ending == CONTINUES);
        while (ending != CONTINUES && performer->depth)
            ending = proceed(performer, ending);
        if (ending != CONTINUES)
            return ending;
    }
}

// The engine.

static _Noreturn void finish(Performer *performer, Ending ending) {
    Runtime *runtime = &performer->runtime;
    if (ending == GAVE)
        runtime_exit(runtime, 0);
    if (ending == FAILED)
        fault_nowhere(runtime, STATUS_FAULT, ACTION_FAILED);
    performer->action = performer->thrower;
    performer->setting.call = NULL;
    if (performer->outcome == VALUE_EMPTY)
        fault(runtime, ACTION_UNDEFINED);
    Value description = datum_describe(performer, sequence_at(performer->outcome, 0));
    fault(runtime, ACTION_UNCAUGHT "%.*s", (int)string_length(description), string_bytes(description));
}

static void run(Runtime *runtime) {
    Performer *performer = runtime->engine.state;
    if (performer->stack == MAP_FAILED)
        fault_nowhere(runtime, STATUS_FAULT, FAULT_NO_MEMORY);
    finish(performer, perform_all(performer));
}

static void visit_setting(Runtime *runtime, Setting *setting) {
    setting->given = heap_visit(runtime, setting->given);
    setting->bindings = heap_visit(runtime, setting->bindings);
}

static void visit_roots(Runtime *runtime) {
    Performer *performer = runtime->engine.state;
    performer->era += runtime->heap.collecting_old;
    performer->outcome = heap_visit(runtime, performer->outcome);
    visit_setting(runtime, &performer->setting);
    for (size_t i = 0; i < performer->depth; i++)
        visit_setting(runtime, &performer->stack[i].setting);
    FOR_EACH (value, &performer->held)
        *value = heap_visit(runtime, *value);
}

// A call that repeats is listed once.
static void trace_calls(Runtime *runtime) {
    const Performer *performer = runtime->engine.state;
    fault_add_position(runtime, performer->action->span);
    const Action *listed = NULL;
    for (size_t i = performer->depth + 1; i--;) {
        const Action *call = (i == performer->depth ? performer->setting : performer->stack[i].setting).call;
        if (call && call != listed)
            fault_add_position(runtime, call->span);
        listed = call;
    }
}

int action_perform(Context *context, const ActionProgram *program, const RuntimeOptions *options) {
    Arena *arena = arena_create(&context->memory);
    Performer *performer = ARENA_NEW(arena, Performer);
    performer->context = context;
    performer->arena = arena;
    performer->signature = program->signature;
    performer->constants = ARENA_ARRAY(arena, Object, DATUM_MOST_KINDS);
    for (uint32_t kind = 0; kind < DATUM_MOST_KINDS; kind++)
        performer->constants[kind].info = OBJECT_INFO(KIND_FRAME, 0) | OBJECT_STATIC | OBJECT_EXTRA(kind);
    performer->action = program->action;
    performer->setting =
        (Setting){.given = VALUE_EMPTY, .bindings = datum_constant(performer, DATUM_BINDINGS)};
    performer->stack = mmap(NULL, options->max_stack, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    Engine engine = {.run = run,
                     .visit_roots = visit_roots,
                     .trace_calls = trace_calls,
                     .state = performer,
                     .sources = context->sources.items,
                     .names = performer_token_names(performer),
                     .name_count = context->symbols.count};
    int status = runtime_run(&performer->runtime, engine, options);
    if (performer->stack != MAP_FAILED)
        munmap(performer->stack, options->max_stack);
    arena_destroy(arena);
    return status;
}
