// Builds the LALR(1) automaton, and keeps its conflicts for the parser to explore. States are sets of items.
// An item before a variant moves on each of the variant's instances. Lookaheads then flow through a graph
// with a node for each item of each state, and one for each variant that a state predicts.
#include "syntax/generator.h"

enum { MOST_STATES = 100000, MOST_NODES = 20000000 };

typedef struct Flow {
    uint32_t target;
    uint32_t next; // from the same node, or 0
} Flow;

typedef struct Automaton {
    Generator *generator;
    Tables *tables;
    Arena *arena;
    SymbolTable state_numbers;
    VECTOR(const Symbol *) kernels;
    IndexVector closures; // the items of each state, sorted; an index here is a node
    IndexVector closure_starts;
    IndexVector *successors;  // by terminal, then instance: the kernel that the current state moves to
    uint32_t *variant_marks;  // the last state to predict it, plus 1
    uint32_t *instance_marks; // likewise
    uint32_t node_count;
    IndexVector actions;     // by state, then terminal
    IndexVector goto_states; // of the current state
    SymbolTable row_numbers;
    IndexVector row_starts;

    FirstSets first;
    Bits *lookaheads; // by node
    uint32_t *first_flows;
    VECTOR(Flow) flows;
} Automaton;

static uint32_t state_of(Automaton *automaton, IndexVector kernel) {
    const Symbol *key = generator_intern(&automaton->state_numbers, kernel);
    if (key->id == automaton->kernels.count)
        VECTOR_PUSH(automaton->arena, &automaton->kernels, key);
    return key->id;
}

static uint32_t store_row(Automaton *automaton, IndexVector row) {
    uint32_t number = generator_intern(&automaton->row_numbers, row)->id;
    if (number == automaton->row_starts.count) {
        VECTOR_PUSH(automaton->arena, &automaton->row_starts, automaton->tables->cells.count);
        FOR_EACH (cell, &row)
            VECTOR_PUSH(automaton->arena, &automaton->tables->cells, *cell);
    }
    return automaton->row_starts.items[number];
}

static uint32_t *actions_of(const Automaton *automaton, uint32_t state) {
    return automaton->actions.items + (size_t)state * automaton->tables->terminals.count;
}

static void add_closure(Automaton *automaton, uint32_t state) {
    const Generator *generator = automaton->generator;
    IndexVector *closures = &automaton->closures;
    const Symbol *kernel = automaton->kernels.items[state];
    uint32_t start = closures->count;
    for (uint32_t i = 0; i < kernel->length / sizeof(uint32_t); i++)
        VECTOR_PUSH(automaton->arena, closures, ((const uint32_t *)kernel->string)[i]);
    for (uint32_t i = start; i < closures->count; i++) {
        uint32_t variant = generator->items.items[closures->items[i]].variant;
        if (variant == NO_INDEX || automaton->variant_marks[variant] == state + 1)
            continue;
        automaton->variant_marks[variant] = state + 1;
        automaton->node_count++;
        FOR_EACH (instance, &generator->variants.items[variant].instances)
            if (automaton->instance_marks[*instance] != state + 1) {
                automaton->instance_marks[*instance] = state + 1;
                VECTOR_PUSH(automaton->arena, closures, generator->first_items.items[*instance]);
            }
    }
    sort_indices(closures->items + start, closures->count - start);
    automaton->node_count += closures->count - start;
    VECTOR_PUSH(automaton->arena, &automaton->closure_starts, closures->count);
}

static void add_successor(Automaton *automaton, IndexVector *moves, uint32_t move, uint32_t item) {
    if (!automaton->successors[move].count)
        VECTOR_PUSH(automaton->arena, moves, move);
    VECTOR_PUSH(automaton->arena, &automaton->successors[move], item + 1);
}

// A move is a terminal, or an instance after all the terminals.
static void find_moves(Automaton *automaton, uint32_t state, IndexVector *moves) {
    const Generator *generator = automaton->generator;
    uint32_t terminal_count = automaton->tables->terminals.count;
    moves->count = 0;
    for (uint32_t node = automaton->closure_starts.items[state]; node < automaton->closures.count; node++) {
        uint32_t index = automaton->closures.items[node];
        const Item *item = &generator->items.items[index];
        if (item->terminal != NO_INDEX)
            add_successor(automaton, moves, item->terminal, index);
        else if (item->variant != NO_INDEX)
            FOR_EACH (instance, &generator->variants.items[item->variant].instances)
                add_successor(automaton, moves, terminal_count + *instance, index);
    }
    sort_indices(moves->items, moves->count);
}

static void add_moves(Automaton *automaton, uint32_t state, IndexVector moves) {
    uint32_t terminal_count = automaton->tables->terminals.count;
    for (uint32_t i = 0; i < terminal_count; i++)
        VECTOR_PUSH(automaton->arena, &automaton->actions, ACTION_NONE);
    IndexVector *targets = &automaton->goto_states;
    targets->count = 0;
    for (uint32_t i = 0; i < moves.count; i++) {
        uint32_t move = moves.items[i];
        uint32_t target = state_of(automaton, automaton->successors[move]);
        automaton->successors[move].count = 0;
        if (move < terminal_count) {
            actions_of(automaton, state)[move] = code_of(ACTION_SHIFT, target);
        } else {
            moves.items[targets->count] = move - terminal_count;
            VECTOR_PUSH(automaton->arena, targets, target);
        }
    }
    moves.count = targets->count;
    ParseState rows = {.goto_instances = store_row(automaton, moves), .goto_count = moves.count};
    rows.goto_states = store_row(automaton, *targets);
    VECTOR_PUSH(automaton->arena, &automaton->tables->states, rows);
}

static bool build_states(Automaton *automaton) {
    IndexVector moves = {0};
    state_of(automaton, (IndexVector){(uint32_t[]){0}, 1, 1});
    VECTOR_PUSH(automaton->arena, &automaton->closure_starts, 0);

    for (uint32_t state = 0; state < automaton->kernels.count; state++) {
        if (state >= MOST_STATES || automaton->node_count >= MOST_NODES)
            return false;
        add_closure(automaton, state);
        find_moves(automaton, state, &moves);
        add_moves(automaton, state, moves);
    }
    return true;
}

static uint32_t node_of(const Automaton *automaton, uint32_t state, uint32_t item) {
    uint32_t start = automaton->closure_starts.items[state];
    uint32_t count = automaton->closure_starts.items[state + 1] - start;
    return start + sorted_rank(automaton->closures.items + start, count, item) - 1;
}

static Bits *lookahead_of(const Automaton *automaton, uint32_t node) {
    return automaton->lookaheads + (size_t)node * automaton->first.words;
}

static void add_flow(Automaton *automaton, uint32_t source, uint32_t target) {
    VECTOR_PUSH(automaton->arena, &automaton->flows, (Flow){target, automaton->first_flows[source]});
    automaton->first_flows[source] = automaton->flows.count - 1;
}

// What a state does with a variant: the node of the prediction, and the states that its instances lead to.
typedef struct Prediction {
    uint32_t state; // plus 1
    uint32_t node;
    IndexVector targets;
} Prediction;

static void predict(Automaton *automaton, uint32_t state, uint32_t variant, Prediction *prediction) {
    const Generator *generator = automaton->generator;
    prediction->state = state + 1;
    prediction->node = --automaton->node_count;
    prediction->targets.count = 0;
    FOR_EACH (instance, &generator->variants.items[variant].instances) {
        add_flow(automaton, prediction->node,
                 node_of(automaton, state, generator->first_items.items[*instance]));
        uint32_t target = tables_goto(automaton->tables, state, *instance);
        bool is_new = true;
        FOR_EACH (known, &prediction->targets)
            is_new &= *known != target;
        if (is_new)
            VECTOR_PUSH(automaton->arena, &prediction->targets, target);
    }
}

static void add_flows(Automaton *automaton, uint32_t state, Prediction *predictions) {
    const FirstSets *first = &automaton->first;
    const uint32_t *bounds = &automaton->closure_starts.items[state];
    for (uint32_t node = bounds[0]; node < bounds[1]; node++) {
        uint32_t index = automaton->closures.items[node];
        const Item *item = &automaton->generator->items.items[index];
        if (item->terminal != NO_INDEX) {
            uint32_t target = code_operand(actions_of(automaton, state)[item->terminal]);
            add_flow(automaton, node, node_of(automaton, target, index + 1));
        }
        if (item->variant == NO_INDEX)
            continue;
        Prediction *prediction = &predictions[item->variant];
        if (prediction->state != state + 1)
            predict(automaton, state, item->variant, prediction);
        bits_add_all(lookahead_of(automaton, prediction->node), first->terminals + (index + 1) * first->words,
                     first->words);
        if (first->nullable[index + 1])
            add_flow(automaton, node, prediction->node);
        FOR_EACH (target, &prediction->targets)
            add_flow(automaton, node, node_of(automaton, *target, index + 1));
    }
}

static void find_lookaheads(Automaton *automaton) {
    Arena *arena = automaton->arena;
    uint32_t count = automaton->node_count;
    automaton->first = lookahead_first_sets(automaton->generator, NO_INDEX);
    automaton->lookaheads = ARENA_ARRAY(arena, Bits, (size_t)count * automaton->first.words);
    automaton->first_flows = ARENA_ARRAY(arena, uint32_t, count);
    VECTOR_PUSH(arena, &automaton->flows, (Flow){0});
    Prediction *predictions = ARENA_ARRAY(arena, Prediction, automaton->generator->variants.count);
    for (uint32_t state = 0; state < automaton->kernels.count; state++)
        add_flows(automaton, state, predictions);

    // A ring of the nodes whose lookahead grew. Only predictions have any at first.
    uint32_t *queue = ARENA_ARRAY(arena, uint32_t, count);
    bool *is_queued = ARENA_ARRAY(arena, bool, count);
    uint64_t end = 0;
    for (uint32_t node = count; node-- > automaton->closures.count;)
        is_queued[queue[end++] = node] = true;
    for (uint64_t next = 0; next < end; next++) {
        uint32_t node = queue[next % count];
        is_queued[node] = false;
        for (uint32_t flow = automaton->first_flows[node]; flow; flow = automaton->flows.items[flow].next) {
            uint32_t target = automaton->flows.items[flow].target;
            if (bits_add_all(lookahead_of(automaton, target), lookahead_of(automaton, node),
                             automaton->first.words) &&
                !is_queued[target])
                is_queued[queue[end++ % count] = target] = true;
        }
    }
}

static void store_actions(Automaton *automaton, uint32_t *cell, IndexVector *reductions) {

    if (*cell && reductions->count)
        VECTOR_PUSH(automaton->arena, reductions, *cell);
    if (reductions->count == 1) {
        *cell = reductions->items[0];
    } else if (reductions->count) {
        VECTOR_PUSH(automaton->arena, reductions, ACTION_NONE);
        *cell = code_of(ACTION_SEVERAL, store_row(automaton, *reductions));
    }
    reductions->count = 0;
}

static void add_reductions(Automaton *automaton) {
    const Generator *generator = automaton->generator;
    Tables *tables = automaton->tables;
    const Bits **allowed = ARENA_ARRAY(automaton->arena, const Bits *, tables->rules.count);
    for (uint32_t rule = 0; rule < tables->rules.count; rule++)
        allowed[rule] = lookahead_after_longest_match(generator, rule);
    IndexVector *reductions = ARENA_ARRAY(automaton->arena, IndexVector, tables->terminals.count);
    for (uint32_t state = 0; state < automaton->kernels.count; state++) {
        const uint32_t *bounds = &automaton->closure_starts.items[state];
        for (uint32_t node = bounds[0]; node < bounds[1]; node++) {
            const Item *item = &generator->items.items[automaton->closures.items[node]];
            if (item->terminal != NO_INDEX || item->variant != NO_INDEX)
                continue;
            const Bits *only = allowed[tables->instance_rules.items[item->instance]];
            FOR_EACH_BIT (terminal, lookahead_of(automaton, node), automaton->first.words)
                if (!only || bits_has(only, terminal))
                    VECTOR_PUSH(automaton->arena, &reductions[terminal],
                                code_of(ACTION_REDUCE, item->instance));
        }
        IndexVector row = {actions_of(automaton, state), .count = tables->terminals.count};
        for (uint32_t terminal = 0; terminal < row.count; terminal++)
            store_actions(automaton, &row.items[terminal], &reductions[terminal]);
        tables->states.items[state].actions = store_row(automaton, row);
    }
}

bool automaton_build(Generator *generator) {
    Arena *arena = generator->arena;
    uint32_t instance_count = generator->first_items.count;
    Automaton automaton = {
        .generator = generator,
        .tables = &generator->tables,
        .arena = arena,
        .state_numbers.arena = arena,
        .row_numbers.arena = arena,
        .successors = ARENA_ARRAY(arena, IndexVector, generator->tables.terminals.count + instance_count),
        .variant_marks = ARENA_ARRAY(arena, uint32_t, generator->variants.count),
        .instance_marks = ARENA_ARRAY(arena, uint32_t, instance_count)};
    if (!build_states(&automaton))
        return false;
    find_lookaheads(&automaton);
    add_reductions(&automaton);
    return true;
}
