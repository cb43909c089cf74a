// Asks the definition about a program: its grammar, its statics, and a short run under one semantics.
#include "crosscheck/grower.h"

#include "syntax/print.h"

enum {
    MOST_OUTPUT = 2000,
    ROGER_FUEL = 1000,
    RULES_FUEL = 6000,
    HEAP = 16 << 20,
    STACK = 16 << 20,
    DRAWS_FOR_A_REPAIR = 4,
    SITES_OF_AN_IDLE_REPAIR = 4,
    TERMS_FOR_AN_EFFORT = 250,
};

void draft_write(Draft *draft, Text text) {
    draft->length = text.length < LONGEST_PROGRAM ? (uint32_t)text.length : LONGEST_PROGRAM;
    memcpy(draft->text, text.bytes, draft->length);
}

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
            draft_write(&grower->drafts->complaint, text_of(diagnostic->message));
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
    if (attempt->outcome.execution.output.length > MOST_OUTPUT)
        attempt->outcome.ending = ENDING_LIMIT;
    attempt->trouble = start_of(source, attempt->outcome.execution.place);
}

Attempt attempt_text(Grower *grower, Text text) {
    Subject *subject = grower->subject;
    Context *context = subject->context;
    Attempt attempt = {text, .reached = ARENA_ARRAY(context->arena, bool, subject_rule_count(subject))};
    draft_write(&grower->drafts->latest, text);
    subject->trial.coverage.reached = attempt.reached;
    context->coverage = &subject->trial.coverage;
    uint32_t last_term_index = context->last_term_index;
    judge(grower, &attempt);
    grower->effort -= 1 + (int)((context->last_term_index - last_term_index) / TERMS_FOR_AN_EFFORT);
    // The statics take room for every term that there has been.
    context->last_term_index = last_term_index;
    report_forget_since(context, (ReportMark){0});
    if (attempt.outcome.ending == ENDING_FAULT)
        grower->faulty = attempt;
    return attempt;
}

// The text is what counts: the tree that it parses to has the places that errors point at.
static Attempt attempt_once(Grower *grower, const Term *tree) {
    const Subject *subject = grower->subject;
    Buffer text = {.arena = subject->context->arena};
    if (syntax_print_draft(subject->context, &text, subject->trial.syntax, tree, PRINT_LAID_OUT) &&
        text.length <= LONGEST_PROGRAM &&
        !(grower->current.sites.count && text_equal(buffer_text(&text), grower->current.text)))
        return attempt_text(grower, buffer_text(&text));
    grower->effort--;
    return (Attempt){0};
}

// A fault of the definition needs no repair: it is what crosscheck looks for.
static uint32_t distance_to_go(const Attempt *attempt) {
    if (!attempt->sites.count || attempt->outcome.ending == ENDING_NOT_RUN)
        return UINT32_MAX;
    return attempt_has_finished(attempt) || attempt->outcome.ending == ENDING_BROKEN
               ? 0
               : 1 + attempt->error_count;
}

static uint32_t occurrences(Sites sites, const Symbol *symbol) {
    uint32_t count = 0;
    FOR_EACH (site, &sites)
        count += symbol && sites_symbol(site) == symbol;
    return count;
}

static bool is_nearer(const Attempt *next, const Attempt *best) {
    bool is_bloated = next->sites.count > best->sites.count + SITES_OF_AN_IDLE_REPAIR;
    return distance_to_go(next) < distance_to_go(best) + !is_bloated;
}

// The easiest repair of a change is to undo it, which is why it has a point.
Attempt attempt_tree(Grower *grower, const Term *tree, uint32_t repairs) {
    const Subject *subject = grower->subject;
    const Symbol *point = grower->point;
    Attempt best = attempt_once(grower, tree);
    uint32_t wanted = occurrences(best.sites, point);
    for (uint32_t draws = repairs * DRAWS_FOR_A_REPAIR;
         draws && repairs && best.sites.count && distance_to_go(&best); draws--) {
        Term *repair = change_trouble(grower, &best);
        if (occurrences(
                sites_of(&subject->catalogue, subject->context->arena, subject->catalogue.start, repair),
                point) < wanted)
            continue;
        repairs--;
        Attempt next = attempt_once(grower, repair);
        best = is_nearer(&next, &best) ? next : best;
    }
    return best;
}

// Rules that run show what a program really does. The statics' would only reward code that is never executed.
bool attempt_reaches_new_rule(const Grower *grower, const Attempt *attempt) {
    for (uint32_t rule = grower->guide->is_roger ? 0 : grower->subject->first_rules.items[0];
         rule < subject_rule_count(grower->subject); rule++)
        if (attempt->reached[rule] && !grower->known[rule])
            return true;
    return false;
}

void attempt_mark_known(Grower *grower, const Attempt *attempt) {
    for (uint32_t rule = 0; rule < subject_rule_count(grower->subject); rule++)
        grower->known[rule] |= attempt->reached[rule];
}
