// Matches a lexeme whatever its rules, by Earley's algorithm. Each lexeme that is sought at a position is one
// call, which lists the threads that wait for it; all threads read the text together, a character at a time.
#include "syntax/lexer.h"

typedef struct Thread {
    struct Call *call;
    uint32_t step;
} Thread;

typedef VECTOR(Thread) ThreadVector;

typedef struct Caller {
    Thread thread;
    struct Caller *next;
} Caller;

typedef struct Call {
    uint32_t start;
    uint32_t last_end;    // or NO_INDEX
    uint32_t resumed_at;  // the last position at which a thread of it resumed, or NO_INDEX
    uint32_t resumptions; // the last of those there
    Caller *callers;
} Call;

typedef struct Resumption {
    uint32_t step;
    uint32_t previous; // of the same call, or NO_INDEX
} Resumption;

typedef struct Earley {
    Lexer *lexer;
    Arena *arena;
    uint32_t position;
    uint32_t block; // of the character there
    uint64_t work;
    Map calls; // by lexeme: its latest call
    VECTOR(Resumption) resumptions;
    ThreadVector current;
    ThreadVector next;
} Earley;

static Call *call_of(Earley *earley, uint32_t lexeme) {
    MapEntry *entry = map_entry(earley->arena, &earley->calls, lexeme);
    Call *call = entry->pointer;
    if (call && call->start == earley->position)
        return call;
    entry->pointer = call = ARENA_NEW(earley->arena, Call);
    *call = (Call){.start = earley->position, .last_end = NO_INDEX, .resumed_at = NO_INDEX};
    const Tables *tables = earley->lexer->tables;
    const Lexeme *sought = &tables->lexemes.items[lexeme];
    for (uint32_t rule = sought->first_rule; rule < sought->first_restriction; rule++)
        VECTOR_PUSH(earley->arena, &earley->current, (Thread){call, tables->rule_starts.items[rule]});
    return call;
}

static void resume(Earley *earley, Thread thread) {
    Call *call = thread.call;
    uint32_t last = call->resumed_at == earley->position ? call->resumptions : NO_INDEX;
    earley->work++;
    for (uint32_t i = last; i < earley->resumptions.count; i = earley->resumptions.items[i].previous)
        if (earley->resumptions.items[i].step == thread.step)
            return;
    call->resumed_at = earley->position;
    call->resumptions = earley->resumptions.count;
    VECTOR_PUSH(earley->arena, &earley->resumptions, (Resumption){thread.step, last});
    VECTOR_PUSH(earley->arena, &earley->current, (Thread){call, thread.step + 1});
}

static void complete(Earley *earley, Call *call, uint32_t lexeme) {
    if (call->last_end == earley->position || lexer_is_restricted(earley->lexer, lexeme, earley->position) ||
        lexer_is_rejected(earley->lexer, lexeme, call->start, earley->position))
        return;
    call->last_end = earley->position;
    for (const Caller *caller = call->callers; caller; caller = caller->next)
        resume(earley, caller->thread);
}

static void wait_for(Earley *earley, Thread thread, uint32_t lexeme) {
    if (!lexer_may_start(earley->lexer, lexeme, earley->block))
        return;
    Call *callee = call_of(earley, lexeme);
    callee->callers = arena_copy(earley->arena, &(Caller){thread, callee->callers}, sizeof(Caller));
    if (callee->last_end == earley->position)
        resume(earley, thread);
}

static void run_thread(Earley *earley, Thread thread) {
    const Tables *tables = earley->lexer->tables;
    uint32_t step = tables->steps.items[thread.step];
    if (code_kind(step) == STEP_END)
        complete(earley, thread.call, code_operand(step));
    else if (code_kind(step) == STEP_LEXEME)
        wait_for(earley, thread, code_operand(step));
    else if (tables_class_has(tables, code_operand(step), earley->block))
        VECTOR_PUSH(earley->arena, &earley->next, (Thread){thread.call, thread.step + 1});
}

uint32_t lexer_scan_generally(Lexer *lexer, uint32_t lexeme, uint32_t start, MatchVector *matches) {
    Span beginning = {lexer->source->id, start, start + 1};
    context_guard_depth(lexer->context, beginning);
    Earley earley = {lexer, arena_create(&lexer->context->memory), .position = start};
    const Call *root = call_of(&earley, lexeme);
    for (uint32_t next = start;; earley.position = next) {
        earley.block = lexer_next_block(lexer, &next);
        earley.resumptions.count = 0;
        while (earley.current.count)
            run_thread(&earley, VECTOR_POP(&earley.current));
        if (root->last_end == earley.position)
            VECTOR_PUSH(lexer->arena, matches, (Match){lexeme, start, earley.position});
        if (!earley.next.count)
            break;
        if (earley.work > WORK_ALLOWANCE + (uint64_t)WORK_PER_BYTE * (next - start)) {
            report_error(lexer->context, STATUS_FAULT, beginning,
                         "the lexical syntax allows too many ways to read the text that starts here");
            context_abandon(lexer->context);
        }
        ThreadVector emptied = earley.current;
        earley.current = earley.next;
        earley.next = emptied;
    }
    arena_destroy(earley.arena);
    return earley.position;
}
