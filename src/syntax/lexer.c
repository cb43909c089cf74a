// A deterministic automaton over characters, built as the text asks for it. A thread is a step of a rule with
// a stack of the steps to return to, and a state is a set of threads. Direct left and right recursion are
// loops, and a restriction of one character is decided by the character that a transition reads.
//
// The automaton gives up on a lexeme whose stack grows deep, or that holds a rejection or a longer
// restriction anywhere but at its top. That lexeme is then matched again by the general algorithm.
#include "syntax/lexer.h"

#include <stdlib.h>

enum { DEEPEST_STACK = 64, MOST_THREADS = 4096 };

typedef struct Frame {
    uint32_t root; // the lexeme that is sought
    uint32_t depth;
    uint32_t caller; // a frame
    uint32_t return_step;
} Frame;

typedef uint64_t Thread; // a frame and a step

// What is found before a transition's character is read.
typedef struct Outcome {
    IndexVector matched;
    IndexVector abandoned;
} Outcome;

typedef struct Transition {
    LexerState *target; // NULL until it is needed
    const Outcome *outcome;
} Transition;

struct LexerState {
    const Symbol *threads;
    Transition transitions[]; // by block
};

// What the current transition has learnt of a root.
typedef struct RootMark {
    uint32_t serial;
    uint32_t thread_count;
    bool matched;
    bool abandoned;
} RootMark;

typedef struct LexerAutomaton {
    VECTOR(Frame) frames;
    Map frame_numbers;
    SymbolTable thread_sets;
    VECTOR(LexerState *) states;
    LexerState *dead;
    LexerState **single_starts; // by lexeme
    Map joins;

    uint32_t serial;
    Map visited; // by thread: the serial of the last transition to meet it
    RootMark *marks;
    IndexVector roots;
    VECTOR(Thread) pending;
    VECTOR(Thread) next;
} LexerAutomaton;

static int compare_threads(const void *left, const void *right) {
    Thread a = *(const Thread *)left;
    Thread b = *(const Thread *)right;
    return (a > b) - (a < b);
}

// Takes the threads in `next`.
static LexerState *finish_state(Lexer *lexer) {
    LexerAutomaton *automaton = lexer->automaton;
    Thread *threads = automaton->next.items;
    if (automaton->next.count)
        qsort(threads, automaton->next.count, sizeof(Thread), compare_threads);
    size_t count = 0;
    for (uint32_t i = 0; i < automaton->next.count; i++)
        if (!count || threads[count - 1] != threads[i])
            threads[count++] = threads[i];
    automaton->next.count = 0;
    const Symbol *key =
        symbol_intern(&automaton->thread_sets, (Text){(const char *)threads, count * sizeof(Thread)});
    if (key->id == automaton->states.count) {
        LexerState *state = arena_allocate(
            lexer->arena, sizeof(LexerState) + lexer->tables->header.block_count * sizeof(Transition));
        state->threads = key;
        VECTOR_PUSH(lexer->arena, &automaton->states, state);
    }
    return automaton->states.items[key->id];
}

static uint32_t frame_of(Lexer *lexer, uint64_t key, Frame frame) {
    LexerAutomaton *automaton = lexer->automaton;
    MapEntry *entry = map_entry(lexer->arena, &automaton->frame_numbers, key);
    if (!entry->number) {
        VECTOR_PUSH(lexer->arena, &automaton->frames, frame);
        entry->number = automaton->frames.count;
    }
    return (uint32_t)entry->number - 1;
}

// Starts the rules of a lexeme that begin with the lexeme itself, past that step, or else all its other
// rules.
static void start_rules(Lexer *lexer, uint32_t lexeme, uint32_t frame, bool left_recursive) {
    const Tables *tables = lexer->tables;
    const Lexeme *entry = &tables->lexemes.items[lexeme];
    for (uint32_t rule = entry->first_rule; rule < entry->first_restriction; rule++) {
        uint32_t step = tables->rule_starts.items[rule];
        if ((tables->steps.items[step] == code_of(STEP_LEXEME, lexeme)) == left_recursive)
            VECTOR_PUSH(lexer->arena, &lexer->automaton->pending, map_pair(frame, step + left_recursive));
    }
}

static RootMark *mark_of(Lexer *lexer, uint32_t root) {
    LexerAutomaton *automaton = lexer->automaton;
    RootMark *mark = &automaton->marks[root];
    if (mark->serial != automaton->serial) {
        *mark = (RootMark){.serial = automaton->serial};
        VECTOR_PUSH(lexer->arena, &automaton->roots, root);
    }
    return mark;
}

static bool restricts_block(const Tables *tables, const Lexeme *lexeme, uint32_t block) {
    for (uint32_t i = lexeme->first_restriction; i < lexeme->restrictions_end; i++) {
        const uint32_t *steps = tables->steps.items + tables->rule_starts.items[i];
        if (code_kind(steps[1]) == STEP_END && tables_class_has(tables, code_operand(steps[0]), block))
            return true;
    }
    return false;
}

static void follow_end(Lexer *lexer, uint32_t frame_number, uint32_t lexeme, uint32_t block) {
    LexerAutomaton *automaton = lexer->automaton;
    Frame frame = automaton->frames.items[frame_number];
    const Lexeme *entry = &lexer->tables->lexemes.items[lexeme];
    if (restricts_block(lexer->tables, entry, block))
        return;
    uint32_t pending_before = automaton->pending.count;
    start_rules(lexer, lexeme, frame_number, true);
    if (frame.depth)
        VECTOR_PUSH(lexer->arena, &automaton->pending, map_pair(frame.caller, frame.return_step));
    else
        mark_of(lexer, lexeme)->matched = true;
    if (automaton->pending.count > pending_before && (entry->rejected || entry->looks_far_ahead))
        mark_of(lexer, frame.root)->abandoned = true;
}

static void follow_call(Lexer *lexer, uint32_t caller, uint32_t step, uint32_t lexeme) {
    Frame frame = lexer->automaton->frames.items[caller];
    const Tables *tables = lexer->tables;
    if (tables->steps.items[step + 1] == code_of(STEP_END, lexeme) &&
        !tables->lexemes.items[lexeme].rejected) {
        start_rules(lexer, lexeme, caller, false);
    } else if (frame.depth < DEEPEST_STACK) {
        Frame callee = {frame.root, frame.depth + 1, caller, step + 1};
        start_rules(lexer, lexeme, frame_of(lexer, map_pair(caller, step), callee), false);
    } else {
        mark_of(lexer, frame.root)->abandoned = true;
    }
}

static void follow(Lexer *lexer, Thread thread, uint32_t block) {
    LexerAutomaton *automaton = lexer->automaton;
    uint32_t frame = (uint32_t)(thread >> 32);
    uint32_t step = lexer->tables->steps.items[(uint32_t)thread];
    RootMark *mark = mark_of(lexer, automaton->frames.items[frame].root);
    if (code_kind(step) == STEP_CLASS) {
        if (tables_class_has(lexer->tables, code_operand(step), block))
            VECTOR_PUSH(lexer->arena, &automaton->next, thread + 1);
        return;
    }
    MapEntry *visit = map_entry(lexer->arena, &automaton->visited, thread);
    if (mark->abandoned || visit->number == automaton->serial)
        return;
    visit->number = automaton->serial;
    mark->abandoned = ++mark->thread_count > MOST_THREADS;
    if (code_kind(step) == STEP_END)
        follow_end(lexer, frame, code_operand(step), block);
    else
        follow_call(lexer, frame, (uint32_t)thread, code_operand(step));
}

static const Outcome *collect_outcome(Lexer *lexer) {
    LexerAutomaton *automaton = lexer->automaton;
    Outcome outcome = {0};
    for (uint32_t i = 0; i < automaton->roots.count; i++) {
        uint32_t root = automaton->roots.items[i];
        RootMark *mark = &automaton->marks[root];
        const RootMark *rejection = mark_of(lexer, lexer->tables->lexemes.items[root].rejected);
        mark->abandoned |= rejection->abandoned;
        if (mark->abandoned)
            VECTOR_PUSH(lexer->arena, &outcome.abandoned, root);
        else if (mark->matched && !rejection->matched)
            VECTOR_PUSH(lexer->arena, &outcome.matched, root);
    }
    return outcome.matched.count || outcome.abandoned.count
               ? arena_copy(lexer->arena, &outcome, sizeof outcome)
               : NULL;
}

static Transition find_transition(Lexer *lexer, const LexerState *state, uint32_t block) {
    LexerAutomaton *automaton = lexer->automaton;
    automaton->serial++;
    automaton->roots.count = 0;
    for (uint32_t i = 0; i < state->threads->length / sizeof(Thread); i++)
        follow(lexer, ((const Thread *)state->threads->string)[i], block);
    while (automaton->pending.count)
        follow(lexer, VECTOR_POP(&automaton->pending), block);
    const Outcome *outcome = collect_outcome(lexer);
    uint32_t kept = 0;
    FOR_EACH (thread, &automaton->next)
        if (!automaton->marks[automaton->frames.items[*thread >> 32].root].abandoned)
            automaton->next.items[kept++] = *thread;
    automaton->next.count = kept;
    return (Transition){finish_state(lexer), outcome};
}

static const Transition *transition_of(Lexer *lexer, LexerState *state, uint32_t block) {
    if (!state->transitions[block].target)
        state->transitions[block] = find_transition(lexer, state, block);
    return &state->transitions[block];
}

// A lexeme's rejections run beside it, as a root of their own.
LexerState *lexer_state_for_all(Lexer *lexer, const IndexVector *lexemes) {
    LexerAutomaton *automaton = lexer->automaton;
    FOR_EACH (lexeme, lexemes)
        for (uint32_t root = *lexeme; root; root = lexer->tables->lexemes.items[root].rejected)
            start_rules(lexer, root, frame_of(lexer, map_pair(NO_INDEX, root), (Frame){.root = root}), false);
    while (automaton->pending.count)
        VECTOR_PUSH(lexer->arena, &automaton->next, VECTOR_POP(&automaton->pending));
    return finish_state(lexer);
}

LexerState *lexer_state_for(Lexer *lexer, uint32_t lexeme) {
    LexerState **known = &lexer->automaton->single_starts[lexeme];
    if (!*known)
        *known = lexer_state_for_all(lexer, &(IndexVector){&lexeme, 1, 1});
    return *known;
}

LexerState *lexer_join(Lexer *lexer, LexerState *first, LexerState *second) {
    LexerAutomaton *automaton = lexer->automaton;
    MapEntry *entry =
        map_entry(lexer->arena, &automaton->joins, map_pair(first->threads->id, second->threads->id));
    if (entry->pointer)
        return entry->pointer;
    const Symbol *sets[] = {first->threads, second->threads};
    for (size_t set = 0; set < COUNT_OF(sets); set++)
        for (uint32_t i = 0; i < sets[set]->length / sizeof(Thread); i++)
            VECTOR_PUSH(lexer->arena, &automaton->next, ((const Thread *)sets[set]->string)[i]);
    return entry->pointer = finish_state(lexer);
}

Lexer *lexer_create(Context *context, Arena *arena, const Tables *tables, const Source *source) {
    Lexer *lexer = ARENA_NEW(arena, Lexer);
    *lexer = (Lexer){context, arena, tables, source, .automaton = ARENA_NEW(arena, LexerAutomaton)};
    for (uint32_t character = 0; character < COUNT_OF(lexer->ascii_blocks); character++)
        lexer->ascii_blocks[character] = tables_block_of(tables, character);
    lexer->by_parser_state = ARENA_ARRAY(arena, LexerState *, tables->states.count);
    lexer->automaton->thread_sets.arena = arena;
    lexer->automaton->marks = ARENA_ARRAY(arena, RootMark, tables->lexemes.count);
    lexer->automaton->single_starts = ARENA_ARRAY(arena, LexerState *, tables->lexemes.count);
    lexer->automaton->dead = finish_state(lexer);
    return lexer;
}

// Replaces what the automaton found of the abandoned lexemes, from index `first` of the matches on.
static uint32_t scan_abandoned(Lexer *lexer, IndexVector abandoned, uint32_t start, MatchVector *matches,
                               uint32_t first) {
    uint32_t reach = start;
    FOR_EACH (lexeme, &abandoned) {
        uint32_t kept = first;
        for (uint32_t i = first; i < matches->count; i++)
            if (matches->items[i].lexeme != *lexeme)
                matches->items[kept++] = matches->items[i];
        matches->count = kept;
        uint32_t reached = lexer_scan_generally(lexer, *lexeme, start, matches);
        reach = reached > reach ? reached : reach;
    }
    return reach;
}

uint32_t lexer_scan(Lexer *lexer, LexerState *state, uint32_t start, MatchVector *matches) {
    const LexerState *dead = lexer->automaton->dead;
    uint32_t first = matches->count;
    IndexVector abandoned = {0};
    uint32_t position = start;
    for (uint32_t next = start; state != dead;) {
        position = next;
        uint32_t block = lexer_next_block(lexer, &next);
        const Transition *transition = transition_of(lexer, state, block);
        state = transition->target;
        if (!transition->outcome)
            continue;
        FOR_EACH (lexeme, &transition->outcome->matched)
            if (!lexer->tables->lexemes.items[*lexeme].looks_far_ahead ||
                !lexer_is_restricted(lexer, *lexeme, position))
                VECTOR_PUSH(lexer->arena, matches, (Match){*lexeme, start, position});
        FOR_EACH (lexeme, &transition->outcome->abandoned)
            VECTOR_PUSH(lexer->arena, &abandoned, *lexeme);
    }
    uint32_t reach = abandoned.count ? scan_abandoned(lexer, abandoned, start, matches, first) : start;
    return reach > position ? reach : position;
}

bool lexer_may_start(Lexer *lexer, uint32_t lexeme, uint32_t block) {
    const Transition *transition = transition_of(lexer, lexer_state_for(lexer, lexeme), block);
    return transition->outcome || transition->target != lexer->automaton->dead;
}

bool lexer_is_restricted(const Lexer *lexer, uint32_t lexeme, uint32_t end) {
    const Tables *tables = lexer->tables;
    const Lexeme *entry = &tables->lexemes.items[lexeme];
    for (uint32_t i = entry->first_restriction; i < entry->restrictions_end; i++) {
        const uint32_t *step = tables->steps.items + tables->rule_starts.items[i];
        uint32_t position = end;
        while (code_kind(*step) == STEP_CLASS &&
               tables_class_has(tables, code_operand(*step), lexer_next_block(lexer, &position)))
            step++;
        if (code_kind(*step) == STEP_END)
            return true;
    }
    return false;
}

bool lexer_is_rejected(Lexer *lexer, uint32_t lexeme, uint32_t start, uint32_t end) {
    uint32_t rejected = lexer->tables->lexemes.items[lexeme].rejected;
    if (!rejected)
        return false;
    IndexVector *ends = map_get(&lexer->rejections, map_pair(rejected, start));
    if (!ends) {
        // A rejection that depends on itself finds this entry still empty.
        ends = ARENA_NEW(lexer->arena, IndexVector);
        map_put(lexer->arena, &lexer->rejections, map_pair(rejected, start), ends);
        MatchVector matches = {0};
        lexer_scan(lexer, lexer_state_for(lexer, rejected), start, &matches);
        FOR_EACH (match, &matches)
            VECTOR_PUSH(lexer->arena, ends, match->end);
    }
    uint32_t rank = sorted_rank(ends->items, ends->count, end);
    return rank && ends->items[rank - 1] == end;
}
