// A tree made blindly seldom passes the statics, and less often does anything. So a program starts small, or
// from the hints, and grows by small changes. Each is checked and run; one that goes wrong is repaired where
// the error or the fault points, and is then kept if it reaches a new rule or shows in the output.
#include "crosscheck/grower.h"

#include "base/file.h"
#include "base/process.h"
#include "syntax/print.h"
#include "term/aterm.h"

enum {
    ATTEMPTS_TO_BEGIN = 1500,
    REPAIRS_OF_A_CHANGE = 4,
    REPAIRS_OF_A_BEGINNING = 20,
    ATTEMPTS_AT_A_FAULT = 12,
    MOST_SITES = 600,
    MOST_OUTPUT = 2000,
    ROGER_FUEL = 1000,
    RULES_FUEL = 20000,
    HEAP = 16 << 20,
    STACK = 16 << 20,
};

static void write_draft(Draft *draft, Text text) {
    draft->length = text.length < LONGEST_PROGRAM ? (uint32_t)text.length : LONGEST_PROGRAM;
    memcpy(draft->text, text.bytes, draft->length);
    draft->text[draft->length] = '\0';
}

// Attempts

static Span start_of(const Source *source, Position place) {
    uint32_t offset = 0;
    for (uint32_t line = 1; line < place.line && offset < source->length; offset++)
        line += source->bytes[offset] == '\n';
    for (uint32_t column = 1, character; column < place.column && offset < source->length; column++)
        offset += utf8_decode(source->bytes + offset, &character);
    return place.line ? (Span){source->id, offset, 0} : NO_SPAN;
}

static void note_errors(const Grower *grower, Attempt *attempt, const Source *source) {
    const Context *context = grower->subject->context;
    attempt->outcome.ending = ENDING_REJECTED;
    attempt->error_count = context->error_count;
    FOR_EACH (diagnostic, &context->diagnostics)
        if (diagnostic->severity == SEVERITY_ERROR && !attempt->trouble.source) {
            write_draft(&grower->drafts->complaint, text_of(diagnostic->message));
            attempt->trouble = diagnostic->span.source == source->id ? diagnostic->span : NO_SPAN;
        }
}

static void judge(Grower *grower, Attempt *attempt) {
    Subject *subject = grower->subject;
    Context *context = subject->context;
    const Source *source = outcome_source(subject, attempt->text);
    Term *tree = trial_parse(&subject->trial, source);
    if (tree)
        attempt->sites = sites_of(&subject->catalogue, context->arena, subject->catalogue.start, tree);
    const Analysis *analysis = tree ? trial_analyse(&subject->trial, &tree) : NULL;
    if (context->error_count) {
        note_errors(grower, attempt, source);
        return;
    }
    context->diagnostics.count = 0;
    RuntimeOptions limits = {HEAP, STACK, .fuel = grower->guide->is_roger ? ROGER_FUEL : RULES_FUEL};
    attempt->outcome = outcome_here(subject, grower->guide, tree, analysis, grower->input, limits);
    if (attempt->outcome.execution.output.length > MOST_OUTPUT && attempt->outcome.ending == ENDING_FINISHED)
        attempt->outcome.ending = ENDING_LIMIT;
    attempt->trouble = start_of(source, attempt->outcome.execution.place);
}

// The text is what counts: the tree that it parses to has the places that errors point at.
static Attempt try_tree(Grower *grower, const Term *tree) {
    Subject *subject = grower->subject;
    Context *context = subject->context;
    grower->attempts_left--;
    Buffer text = {.arena = context->arena};
    if (!syntax_print_draft(context, &text, subject->trial.syntax, tree, PRINT_LAID_OUT) ||
        text.length >= LONGEST_PROGRAM)
        return (Attempt){0};
    Attempt attempt = {buffer_text(&text),
                       .reached = ARENA_ARRAY(context->arena, bool, subject_rule_count(subject))};
    if (grower->current.sites.count && text_equal(attempt.text, grower->current.text))
        return (Attempt){0};
    write_draft(&grower->drafts->latest, attempt.text);
    subject->trial.coverage.reached = attempt.reached;
    // The statics take room for every term that there has been.
    uint32_t last_term_index = context->last_term_index;
    judge(grower, &attempt);
    context->last_term_index = last_term_index;
    report_forget_since(context, (ReportMark){0});
    return attempt;
}

static bool is_accepted(const Attempt *attempt) {
    return attempt->outcome.ending != ENDING_NOT_RUN && attempt->outcome.ending != ENDING_REJECTED;
}

// A fault of the definition is as good as an end: it is what crosscheck looks for.
static bool is_complete(const Attempt *attempt) {
    return attempt->outcome.ending == ENDING_FINISHED || attempt->outcome.ending == ENDING_BROKEN;
}

static uint32_t distance_to_go(const Attempt *attempt) {
    if (!attempt->sites.count || attempt->outcome.ending == ENDING_NOT_RUN)
        return UINT32_MAX;
    return is_complete(attempt) ? 0 : 1 + attempt->error_count;
}

static Attempt repaired(Grower *grower, Attempt attempt, uint32_t repairs) {
    while (attempt.sites.count && !is_complete(&attempt) && repairs--) {
        Attempt next = try_tree(grower, change_trouble(grower, &attempt));
        attempt = distance_to_go(&next) <= distance_to_go(&attempt) ? next : attempt;
    }
    return attempt;
}

// Keeping

static bool reaches_new_rule(const Grower *grower, const Attempt *attempt) {
    for (uint32_t rule = 0; rule < subject_rule_count(grower->subject); rule++)
        if (attempt->reached[rule] && !grower->known[rule])
            return true;
    return false;
}

// The smallest node of `new` that holds all that `old` lacks.
static const Term *novelty(Context *context, const Term *old, const Term *new) {
    for (const Term *node = new;;) {
        node = new->kind == TERM_APPLICATION ? new : node;
        if (new->kind == TERM_CONS && term_equal(context, old, new->children[1]))
            return new->children[0];
        uint32_t differences = 0;
        uint32_t last = 0;
        for (uint32_t i = 0; term_same_head(old, new) && i < new->count; i++)
            if (!term_equal(context, old->children[i], new->children[i])) {
                differences++;
                last = i;
            }
        if (differences != 1)
            return node;
        old = old->children[last];
        new = new->children[last];
    }
}

// A study's notebook is a list of pairs, which its reader closes: a program, and what was new in it.
static void note_discovery(const Grower *grower, const Attempt *attempt) {
    Context *context = grower->subject->context;
    Term *program = attempt->sites.items[0].term;
    const Term *phrase = grower->current.sites.count
                             ? novelty(context, grower->current.sites.items[0].term, program)
                             : program;
    Buffer entry = {.arena = context->arena};
    aterm_print(context, &entry, term_tuple(context->arena, (Term *[]){program, (Term *)phrase}, 2));
    buffer_add_byte(&entry, ',');
    (void)file_write_all(grower->notebook, buffer_text(&entry));
}

static void keep(Grower *grower, Attempt attempt) {
    if (grower->notebook >= 0 && attempt.outcome.ending == ENDING_FINISHED &&
        reaches_new_rule(grower, &attempt))
        note_discovery(grower, &attempt);
    for (uint32_t rule = 0; is_complete(&attempt) && rule < subject_rule_count(grower->subject); rule++)
        grower->known[rule] |= attempt.reached[rule];
    grower->current = attempt;
    write_draft(&grower->drafts->program, attempt.text);
    grower->drafts->has_program = true;
}

static bool is_better(Grower *grower, const Attempt *attempt) {
    const Attempt *current = &grower->current;
    if (attempt->outcome.ending != ENDING_FINISHED)
        return attempt->outcome.ending == ENDING_BROKEN && grower->notebook < 0;
    Text before = current->outcome.execution.output;
    Text after = attempt->outcome.execution.output;
    bool is_new = reaches_new_rule(grower, attempt);
    if (current->outcome.ending != ENDING_FINISHED || (is_new && grower->notebook >= 0))
        return true;
    bool has_lost_much =
        2 * after.length < before.length || 4 * attempt->sites.count < 3 * current->sites.count;
    if (has_lost_much || (attempt->sites.count > MOST_SITES && attempt->sites.count > current->sites.count))
        return false;
    return is_new || !text_equal(before, after) || random_percent(&grower->random, 30);
}

// Growing

static Term *beginning(Grower *grower, uint32_t round) {
    Subject *subject = grower->subject;
    Builder builder = change_builder(grower, (Sites){0});
    const Category *start = subject->catalogue.start;
    if (subject->hints.programs) {
        uint32_t size = (uint32_t)subject->hints.size / (1 + round / 2);
        return build_tree(&builder, subject->hints.programs,
                          size / 4 + random_below(builder.random, size - size / 4 + 1));
    }
    if (subject->lessons.programs.count && random_percent(builder.random, round ? 100 : 80))
        return RANDOM_ITEM(builder.random, &subject->lessons.programs);
    return build_tree(&builder, start, 1 + random_below(builder.random, 10 + round / 4));
}

static void begin(Grower *grower) {
    bool has_hints = grower->subject->hints.programs;
    int attempts_left = grower->attempts_left;
    grower->attempts_left = ATTEMPTS_TO_BEGIN;
    // A program that only passes the statics is something, and is soon good enough.
    for (uint32_t round = 0; grower->attempts_left > 0 && !is_complete(&grower->current); round++) {
        uint32_t repairs = has_hints && !grower->subject->hints.changes ? 0 : REPAIRS_OF_A_BEGINNING;
        Attempt attempt = repaired(grower, try_tree(grower, beginning(grower, round)), repairs);
        if (is_accepted(&attempt))
            keep(grower, attempt);
        if (grower->current.sites.count && grower->attempts_left < ATTEMPTS_TO_BEGIN * 9 / 10)
            break;
    }
    grower->attempts_left = attempts_left;
}

// Engines must agree on faults too, and some rules are only there to report one.
static void add_fault(Grower *grower) {
    for (uint32_t i = 0; i < ATTEMPTS_AT_A_FAULT && grower->current.outcome.ending == ENDING_FINISHED; i++) {
        Attempt attempt = try_tree(grower, change_anywhere(grower, &grower->current));
        if (attempt.outcome.ending == ENDING_FAULT)
            keep(grower, attempt);
    }
}

void grower_grow(Grower *grower) {
    Subject *subject = grower->subject;
    subject->context->coverage = &subject->trial.coverage;
    begin(grower);
    if (!grower->current.sites.count)
        return;
    while (grower->attempts_left > 0 && grower->current.outcome.ending != ENDING_BROKEN) {
        Attempt attempt = repaired(grower, try_tree(grower, change_anywhere(grower, &grower->current)),
                                   REPAIRS_OF_A_CHANGE);
        if (is_better(grower, &attempt))
            keep(grower, attempt);
    }
    if (grower->notebook < 0 && subject->hints.changes && random_percent(&grower->random, 12))
        add_fault(grower);
}
