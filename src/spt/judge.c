// The expectations about trees, messages and names. Every expectation of a test is judged, so that one run
// tells all that is wrong with it.
#include "spt/judge.h"

#include <inttypes.h>
#include <strings.h>

#include "spt/difference.h"
#include "term/aterm.h"
#include "term/pattern.h"

enum { MOST_MESSAGES_SHOWN = 20 };

static const char *const SEVERITY_NOUNS[] = {
    [SEVERITY_ERROR] = "error", [SEVERITY_WARNING] = "warning", [SEVERITY_NOTE] = "note"};

static Diagnostics take_diagnostics(Context *context) {
    Diagnostics taken = {0};
    FOR_EACH (diagnostic, &context->diagnostics)
        VECTOR_PUSH(context->arena, &taken, *diagnostic);
    context->diagnostics.count = 0;
    return taken;
}

static void print_as_notes(const Judge *judge, Diagnostics diagnostics) {
    for (uint32_t i = 0; i < diagnostics.count && i < MOST_MESSAGES_SHOWN; i++) {
        const Diagnostic *each = &diagnostics.items[i];
        const char *message = each->severity == SEVERITY_NOTE
                                  ? each->message
                                  : string_format(judge->context->arena, "found this %s: %s",
                                                  SEVERITY_NOUNS[each->severity], each->message);
        source_print_message(judge->report, context_source_of(judge->context, each->span), each->span, "note",
                             message);
    }
}

void judge_fail(Judge *judge, Span span, const char *format, ...) {
    Buffer message = {.arena = judge->context->arena};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    judge->has_failed = true;
    source_print_message(judge->report, context_source_of(judge->context, span), span, "error",
                         buffer_string(&message));
    print_as_notes(judge, take_diagnostics(judge->context));
}

void judge_show_messages(Judge *judge) {
    print_as_notes(judge, judge->messages);
}

// Trees

static Pattern *pattern_of(Context *context, const Term *term) {
    context_guard_depth(context, term->span);
    bool is_wildcard = term->kind == TERM_VARIABLE;
    Pattern *pattern =
        pattern_new(context->arena, is_wildcard ? PATTERN_ANY : PATTERN_SHAPE, term->count, term->span);
    pattern->shape = term;
    for (uint32_t i = 0; i < term->count; i++)
        pattern->children[i] = pattern_of(context, term->children[i]);
    return pattern;
}

bool judge_matches(const Judge *judge, Term *expected, Term *found) {
    Matcher matcher = {.context = judge->context};
    return pattern_match(&matcher, pattern_of(judge->context, expected), found) == MATCH_YES;
}

void judge_compare(Judge *judge, const Expectation *expectation, const char *what, Term *expected,
                   TermVector found) {
    FOR_EACH (term, &found)
        if (judge_matches(judge, expected, *term))
            return;
    judge_fail(judge, expectation->span, "%s differs", what);
    Buffer difference = {.arena = judge->context->arena};
    difference_of_terms(judge->context, &difference, expected, found.items[0]);
    (void)fputs(buffer_string(&difference), judge->report);
}

Term *judge_expected_term(Judge *judge, const Expectation *expectation) {
    if (!expectation->fragment)
        return expectation->term;
    Sample sample = sample_of_fragment(judge->context, judge->suite, expectation->fragment);
    Term *tree = trial_parse(judge->trial, sample.source);
    if (!tree)
        judge_fail(judge, expectation->span, "the expected fragment does not parse");
    return tree;
}

// A term stands for the test's own fragment, but a fragment for the whole program, fixture and all.
static void judge_tree(Judge *judge, const Expectation *expectation) {
    Term *expected = judge_expected_term(judge, expectation);
    TermVector found = {&judge->tree, 1, 1};
    if (expectation->term && judge->sample.has_surroundings)
        found = sample_terms_at(judge->context, judge->tree, judge->sample.fragment);
    if (expected)
        judge_compare(judge, expectation, "the tree", expected, found);
}

// Messages

bool judge_analyse(Judge *judge, const Expectation *expectation) {
    Context *context = judge->context;
    if (judge->is_analysed)
        return true;
    context->status = STATUS_OK;
    judge->program = judge->tree;
    judge->analysis = trial_analyse(judge->trial, &judge->program);
    if (context->status != STATUS_REFUSED && (!judge->program || context->status != STATUS_OK)) {
        judge_fail(judge, expectation->span, "the definition cannot analyse this program");
        return false;
    }
    judge->messages = take_diagnostics(context);
    return judge->is_analysed = true;
}

static bool is_in_fragment(const Judge *judge, Span span) {
    return span_contains(judge->sample.fragment, span);
}

// The messages that the expectation is about.
static Diagnostics select_messages(const Judge *judge, const Expectation *expectation) {
    Diagnostics selected = {0};
    FOR_EACH (message, &judge->messages)
        if ((expectation->of_any_severity || message->severity == expectation->severity) &&
            (!expectation->wording || strstr(message->message, expectation->wording->string)) &&
            is_in_fragment(judge, message->span))
            VECTOR_PUSH(judge->context->arena, &selected, *message);
    return selected;
}

static bool strays_from_fragment(const Judge *judge, const Expectation *expectation) {
    FOR_EACH (message, &judge->messages)
        if (message->severity == expectation->severity && message->severity != SEVERITY_NOTE &&
            !is_in_fragment(judge, message->span))
            return true;
    return false;
}

// Each mention of a selection takes a message of its own. Inner selections have higher numbers, and choose
// first. Returns the number of one that is left without, or 0.
static uint32_t find_empty_selection(const Judge *judge, const Expectation *expectation,
                                     Diagnostics messages) {
    for (uint32_t number = judge->sample.selections.count; number; number--)
        FOR_EACH (mention, &expectation->selections) {
            if (*mention != number - 1)
                continue;
            uint32_t i = 0;
            while (i < messages.count &&
                   !span_contains(judge->sample.selections.items[*mention], messages.items[i].span))
                i++;
            if (i == messages.count)
                return number;
            messages.items[i].span = NO_SPAN;
        }
    return 0;
}

static bool allows_count(const Expectation *expectation, int64_t count) {
    return expectation->comparison & (count < expectation->count    ? ALLOWS_FEWER
                                      : count == expectation->count ? ALLOWS_EQUAL
                                                                    : ALLOWS_MORE);
}

static void judge_messages(Judge *judge, const Expectation *expectation) {
    static const char *const BOUNDS[] = {[ALLOWS_FEWER] = "fewer than ",
                                         [ALLOWS_FEWER | ALLOWS_EQUAL] = "at most ",
                                         [ALLOWS_EQUAL] = "",
                                         [ALLOWS_MORE | ALLOWS_EQUAL] = "at least ",
                                         [ALLOWS_MORE] = "more than "};
    const char *noun = expectation->of_any_severity ? "message" : SEVERITY_NOUNS[expectation->severity];
    Diagnostics messages = select_messages(judge, expectation);
    uint32_t empty_selection = find_empty_selection(judge, expectation, messages);
    if (strays_from_fragment(judge, expectation))
        judge_fail(judge, expectation->span, "the %ss must lie within the test's fragment, but one does not",
                   noun);
    else if (expectation->wording && !messages.count)
        judge_fail(judge, expectation->span, "no %s says `%s`", noun, expectation->wording->string);
    else if (!expectation->wording && !allows_count(expectation, messages.count))
        judge_fail(judge, expectation->span, "expected %s%" PRId64 " %s%s, but found %u",
                   BOUNDS[expectation->comparison], expectation->count, noun,
                   expectation->count == 1 ? "" : "s", messages.count);
    else if (empty_selection)
        judge_fail(judge, expectation->span, "the %s is missing at #%u", noun, empty_selection);
    else
        return;
    judge_show_messages(judge);
}

// Names

static void judge_resolution(Judge *judge, const Expectation *expectation) {
    const uint32_t *indices = expectation->selections.items;
    const Span *selections = judge->sample.selections.items;
    const Term *reference = NULL;
    const Declaration *declaration =
        judge->analysis ? analysis_resolve_at(judge->analysis, selections[indices[0]], &reference) : NULL;
    if (!reference) {
        judge_fail(judge, expectation->span, "the statics look up no name at #%u", indices[0] + 1);
    } else if (!declaration) {
        judge_fail(judge, expectation->span, "`%s` at #%u does not resolve",
                   term_resolve(reference)->symbol->string, indices[0] + 1);
        judge_show_messages(judge);
    } else if (expectation->selections.count > 1 &&
               !span_overlaps(declaration->name->span, selections[indices[1]])) {
        Span place = declaration->name->span;
        report_note(judge->context, place, place.source ? "it resolves to this" : "it is built in");
        judge_fail(judge, expectation->span, "`%s` at #%u does not resolve to #%u",
                   declaration->name->symbol->string, indices[0] + 1, indices[1] + 1);
    }
}

// The whole test

static bool is_about_parsing(const Expectation *expectation) {
    return expectation->kind == EXPECT_PARSE || expectation->kind == EXPECT_SYNTAX_ERROR ||
           expectation->kind == EXPECT_AMBIGUITY;
}

static bool is_language_under_test(const Judge *judge, const Symbol *name) {
    const char *header = judge->suite->language.text;
    return !strcasecmp(name->string, judge->trial->language->manifest.name.text) ||
           (header && !strcasecmp(name->string, header));
}

static const char *obstacle_to(const Judge *judge, const Expectation *expectation) {
    if (expectation->language && !is_language_under_test(judge, expectation->language))
        return "the result must be in the language under test";
    return expectation->obstacle;
}

static void judge_parsed(Judge *judge, const Expectation *expectation) {
    if (!is_about_parsing(expectation) && !judge_analyse(judge, expectation))
        return;
    switch (expectation->kind) {
    case EXPECT_PARSE: judge_tree(judge, expectation); break;
    case EXPECT_SYNTAX_ERROR:
    case EXPECT_AMBIGUITY:
        judge_fail(judge, expectation->span, "expected %s, but this parses as %s",
                   expectation->kind == EXPECT_AMBIGUITY ? "an ambiguity" : "a syntax error",
                   aterm_abbreviate(judge->context, judge->tree, LONGEST_TERM_SHOWN));
        break;
    case EXPECT_MESSAGE_COUNT:
    case EXPECT_MESSAGE_WORDING: judge_messages(judge, expectation); break;
    case EXPECT_RESOLUTION: judge_resolution(judge, expectation); break;
    case EXPECT_RUN: judge_strategy(judge, expectation); break;
    }
}

static void judge_unparsed(Judge *judge, ExpectationKind kind, Span span) {
    bool is_ambiguous = trial_found_ambiguity(judge->context);
    if (judge->context->status != STATUS_REFUSED)
        judge_fail(judge, span, "the parser gave up");
    else if (kind == (is_ambiguous ? EXPECT_AMBIGUITY : EXPECT_SYNTAX_ERROR))
        return;
    else if (kind == EXPECT_SYNTAX_ERROR)
        judge_fail(judge, span, "expected a syntax error, but the fragment is ambiguous");
    else
        judge_fail(judge, span, is_ambiguous ? "the fragment is ambiguous" : "the fragment does not parse");
}

void judge_test(Judge *judge) {
    const Test *test = judge->test;
    judge->context->status = STATUS_OK;
    judge->sample = sample_of_test(judge->context, judge->suite, test);
    judge->tree = trial_parse(judge->trial, judge->sample.source);
    if (!judge->tree && !test->expectations.count)
        judge_unparsed(judge, EXPECT_PARSE, test->span);
    FOR_EACH (expectation, &test->expectations) {
        const char *obstacle = obstacle_to(judge, expectation);
        if (obstacle)
            judge_fail(judge, expectation->span, "cannot check this: %s", obstacle);
        else if (judge->tree)
            judge_parsed(judge, expectation);
        else
            judge_unparsed(judge, expectation->kind, expectation->span);
        if (!judge->tree && judge->has_failed)
            break;
    }
}

bool judge_prepare(Trial *trial, const Suite *suite) {
    if (!trial_load_syntax(trial, (Setting){suite->start.text, suite->start.span}))
        return false;
    FOR_EACH (test, &suite->tests)
        FOR_EACH (expectation, &test->expectations) {
            const Semantics *semantics =
                expectation->strategy ? judge_semantics(trial, expectation->strategy) : NULL;
            if ((!is_about_parsing(expectation) && !trial_load_statics(trial)) ||
                (semantics && !trial_load_semantics(trial, semantics)))
                return false;
        }
    return true;
}
