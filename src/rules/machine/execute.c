// Runs a plan's nodes. Fuel and the heap are looked at only once in so many calls.
#include "base/coverage.h"
#include "rules/machine/state.h"
#include "term/finite_map.h"
#include "term/integer.h"

enum { CALLS_AT_A_TIME = 256 };

// What the running procedure has at hand.
typedef struct Registers {
    const Node *node;
    Term **base;
} Registers;

static const Node HALT = {.operation = OPERATION_FINISH};
static const Registers HALTED = {&HALT, NULL};

static inline Registers branch(Registers now, bool holds) {
    return (Registers){holds ? now.node->next : now.node->otherwise, now.base};
}

static inline Registers give(Registers now, Term *result) {
    now.base[now.node->height] = result;
    return branch(now, result);
}

static inline Term *new_integer(Arena *heap, int64_t value) {
    Term *term = term_new(heap, TERM_INTEGER, 0);
    term->integer = value;
    return term;
}

// Terms have few children. The empty assembly keeps the compiler from making this a call of memcpy.
static inline void copy_terms(Term **target, Term *const *source, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        target[i] = source[i];
        __asm__("");
    }
}

static inline void gather(Term **target, Registers now) {
    const uint32_t *operands = now.node->operands;
    for (uint32_t i = 0, count = now.node->count; i < count; i++)
        target[i] = now.base[operands[i]];
}

static inline Term *build(Arena *heap, Registers now) {
    Term *term = term_new(heap, (TermKind)(uint32_t)now.node->head.shape, now.node->count);
    term->integer = now.node->head.payload;
    gather(term->children, now);
    return term;
}

static inline Term *build_in_place(Arena *heap, Registers now) {
    Term *term = build(heap, now);
    term->span = now.base[FRAME_SUBJECT]->span;
    return term;
}

static inline Registers unpack(Registers now, const Term *term, const Node *next) {
    copy_terms(now.base + now.node->height, term->children, term->count);
    return (Registers){next, now.base};
}

static inline Registers match(Registers now) {
    const Term *term = now.base[now.node->first];
    return head_equal(head_of(term), now.node->head) ? unpack(now, term, now.node->next) : branch(now, false);
}

static inline Registers choose_case(Registers now) {
    const Term *term = now.base[now.node->first];
    Head head = head_of(term);
    for (uint32_t place = head_hash(head);; place++) {
        const Case *each = &now.node->cases[place & now.node->mask];
        if (!each->node)
            return branch(now, false);
        if (head_equal(each->head, head))
            return unpack(now, term, each->node);
    }
}

static inline bool are_equal(Context *context, const Term *a, const Term *b) {
    if (a->kind == TERM_STRING || a->kind == TERM_INTEGER)
        return head_equal(head_of(a), head_of(b));
    return term_equal(context, a, b);
}

static Registers collect_if_due(Machine *machine, Registers now) {
    if (arena_size(machine->helper.arena) > machine->nursery_limit &&
        !machine_collect(machine, now.base, now.node->height))
        return HALTED;
    return now;
}

__attribute__((noinline)) static Registers run_builtin(Machine *machine, Registers now) {
    Goal goal = {.premise = now.node->premise, .frame = &machine->frame};
    machine->frame.subject = now.base[FRAME_SUBJECT];
    gather(goal.inputs, now);
    bool holds = solver_run_builtin(&machine->helper, &goal) == HOLDS;
    if (machine->helper.has_halted)
        return HALTED;
    now.base[now.node->height] = goal.outputs[0];
    return collect_if_due(machine, branch(now, holds));
}

static inline bool are_small(Registers now) {
    return now.base[now.node->first]->kind == TERM_INTEGER &&
           now.base[now.node->second]->kind == TERM_INTEGER;
}

__attribute__((always_inline)) static inline Registers compute(Machine *machine, Registers now, char symbol) {
    int64_t result;
    if (!are_small(now) || !integer_compute_small(symbol, now.base[now.node->first]->integer,
                                                  now.base[now.node->second]->integer, &result))
        return run_builtin(machine, now);
    return give(now, new_integer(machine->helper.arena, result));
}

static inline Registers compare(Machine *machine, Registers now) {
    if (!are_small(now))
        return run_builtin(machine, now);
    int64_t a = now.base[now.node->first]->integer;
    int64_t b = now.base[now.node->second]->integer;
    return branch(now, now.node->mask >> ((a >= b) + (a > b)) & 1);
}

static inline Registers look_up(Machine *machine, Registers now) {
    const Term *map = now.base[now.node->second];
    return map->kind == TERM_MAP
               ? give(now, finite_map_get(machine->plan.context, map, now.base[now.node->first]))
               : run_builtin(machine, now);
}

static inline Registers put(Machine *machine, Registers now) {
    Term *map = now.base[now.node->first];
    return map->kind == TERM_MAP
               ? give(now, finite_map_put(machine->plan.context, machine->helper.arena, map,
                                          now.base[now.node->second], now.base[now.node->operands[2]]))
               : branch(now, false);
}

// Calls

static inline Term *subject_of_call(Registers now) {
    Term *argument = now.node->subject != NO_SUBJECT ? now.base[now.node->subject] : NULL;
    return argument && argument->index ? argument : now.base[FRAME_SUBJECT];
}

static inline Registers tail_call(Registers now) {
    Term **spare = now.base + now.node->height;
    now.base[FRAME_SUBJECT] = subject_of_call(now);
    gather(spare, now);
    copy_terms(now.base, spare, now.node->count);
    return (Registers){&now.node->callee->entry, now.base};
}

static inline Registers call(Registers now) {
    if (now.node->ending && now.node->ending == frame_caller(now.base)->ending)
        return tail_call(now);
    Term **base = now.base + now.node->height + FRAME_HEADER;
    base[FRAME_CALLER] = (Term *)now.node;
    base[FRAME_SUBJECT] = subject_of_call(now);
    gather(base, now);
    return (Registers){&now.node->callee->entry, base};
}

// On entering a procedure. It takes the fuel for the calls up to the next time.
__attribute__((noinline)) static Registers take_stock(Machine *machine, Registers now) {
    Solver *helper = &machine->helper;
    uint64_t calls = machine->nursery_limit ? CALLS_AT_A_TIME : 1;
    if (machine->calls_left <= 0) {
        machine->calls_left = (int64_t)(helper->steps_left < calls ? helper->steps_left : calls);
        helper->steps_left -= (uint64_t)machine->calls_left;
    }
    if (!machine->calls_left)
        solver_exceed(helper, now.base[FRAME_SUBJECT], LIMIT_FUEL);
    now.base = helper->has_halted ? NULL : machine_make_room(machine, now.base, now.node->height);
    return now.base ? collect_if_due(machine, now) : HALTED;
}

static inline Registers enter(Machine *machine, Registers now) {
    return --machine->calls_left <= 0 || now.base > machine->stack_limit ? take_stock(machine, now) : now;
}

static inline Registers leave(Registers now, bool holds) {
    const Node *caller = frame_caller(now.base);
    return (Registers){holds ? caller->next : caller->otherwise, now.base - FRAME_HEADER - caller->height};
}

// The results overwrite the frame's header.
static inline Registers give_results(Registers now) {
    Registers back = leave(now, true);
    Term **results = now.base - FRAME_HEADER;
    if (now.node->count <= FRAME_HEADER) {
        gather(results, now);
    } else {
        gather(now.base + now.node->height, now);
        copy_terms(results, now.base + now.node->height, now.node->count);
    }
    return back;
}

static Registers fail(Machine *machine, Registers now) {
    const DeadEnd *end = now.node->dead_end;
    if (!end->row && end->procedure->relation &&
        solver_stop_at_placeholder(&machine->helper, end->procedure->relation, now.base))
        return HALTED;
    Registers back = leave(now, false);
    now.base[-FRAME_HEADER] = machine_record_failure(machine->helper.arena, now.node, now.base);
    return back;
}

// The rest

static Registers decide(Machine *machine, Registers now) {
    uint32_t height = now.node->height;
    plan_decide(&machine->plan, (Node *)now.node);
    now.base = machine_make_room(machine, now.base, height);
    return now.base ? now : HALTED;
}

static Registers raise_error(Machine *machine, Registers now) {
    const Term *subject = now.base[FRAME_SUBJECT];
    solver_raise(&machine->helper, now.base[now.node->first],
                 now.node->count > 1 ? now.base[now.node->second] : subject, subject);
    return HALTED;
}

static Registers hold(Machine *machine, Registers now) {
    World *world = machine->helper.world;
    Arena *heap = machine->helper.arena;
    Term *counts[] = {new_integer(heap, (int64_t)world->now.printed),
                      new_integer(heap, (int64_t)world->now.read),
                      new_integer(heap, (int64_t)world->now.fresh)};
    if (now.node->takes_hold)
        world_hold(world);
    return give(now, term_tuple(heap, counts, COUNT_OF(counts)));
}

static Registers rewind_world(Machine *machine, Registers now) {
    Term *const *counts = now.base[now.node->first]->children;
    machine->helper.world->now =
        (Moment){(uint64_t)counts[0]->integer, (uint64_t)counts[1]->integer, (uint64_t)counts[2]->integer};
    return branch(now, true);
}

__attribute__((noinline)) static Registers run_rare(Machine *machine, Registers now) {
    switch (now.node->operation) {
    case OPERATION_DECIDE: return decide(machine, now);
    case OPERATION_FAIL: return fail(machine, now);
    case OPERATION_RAISE: return raise_error(machine, now);
    case OPERATION_HOLD: return hold(machine, now);
    case OPERATION_REWIND: return rewind_world(machine, now);
    case OPERATION_RELEASE: world_release(machine->helper.world); return branch(now, true);
    case OPERATION_COVER:
        coverage_reach(machine->plan.context, now.node->rule->span);
        return branch(now, true);
    default: return run_builtin(machine, now);
    }
}

// Each operation ends in its own jump to the next, which a processor predicts far better than a shared one.
#define OPERATION(name, ...) \
    name:                    \
    now = __VA_ARGS__;       \
    goto *LABELS[now.node->operation]

const Node *machine_run(Machine *machine, const Procedure *procedure, Term **base) {
    static const void *const LABELS[] = {[OPERATION_CONSTANT] = &&constant,
                                         [OPERATION_BUILD] = &&build,
                                         [OPERATION_BUILD_IN_PLACE] = &&build_in_place,
                                         [OPERATION_MATCH] = &&match,
                                         [OPERATION_SWITCH] = &&choose_case,
                                         [OPERATION_EQUAL] = &&equal,
                                         [OPERATION_ADD] = &&add,
                                         [OPERATION_SUBTRACT] = &&subtract,
                                         [OPERATION_ARITHMETIC] = &&arithmetic,
                                         [OPERATION_COMPARE] = &&compare,
                                         [OPERATION_IS_INTEGER] = &&is_integer,
                                         [OPERATION_LOOK_UP] = &&look_up,
                                         [OPERATION_PUT] = &&put,
                                         [OPERATION_CALL] = &&call,
                                         [OPERATION_TAIL_CALL] = &&tail_call,
                                         [OPERATION_RETURN] = &&give_results,
                                         [OPERATION_BUILTIN... OPERATION_COVER] = &&rare,
                                         [OPERATION_FINISH] = &&finish};
    Context *context = machine->plan.context;
    Registers now = enter(machine, (Registers){&procedure->entry, base});
    goto *LABELS[now.node->operation];
    OPERATION(constant, give(now, now.node->constant));
    OPERATION(build, give(now, build(machine->helper.arena, now)));
    OPERATION(build_in_place, give(now, build_in_place(machine->helper.arena, now)));
    OPERATION(match, match(now));
    OPERATION(choose_case, choose_case(now));
    OPERATION(equal, branch(now, are_equal(context, now.base[now.node->first], now.base[now.node->second])));
    OPERATION(add, compute(machine, now, '+'));
    OPERATION(subtract, compute(machine, now, '-'));
    OPERATION(arithmetic, compute(machine, now, now.node->symbol));
    OPERATION(compare, compare(machine, now));
    OPERATION(is_integer, branch(now, term_is_integer(now.base[now.node->first])));
    OPERATION(look_up, look_up(machine, now));
    OPERATION(put, put(machine, now));
    OPERATION(call, enter(machine, call(now)));
    OPERATION(tail_call, enter(machine, tail_call(now)));
    OPERATION(give_results, give_results(now));
    OPERATION(rare, run_rare(machine, now));
finish:
    return now.node == &HALT ? NULL : now.node;
}
