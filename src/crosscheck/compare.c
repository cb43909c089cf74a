#include "crosscheck/compare.h"

#include "crosscheck/shrink.h"

enum { USUAL_FUEL = 200000, LEAST_FUEL = 2000, SHRINKING_TRIALS = 5000, NATIVE_SHRINKING_TRIALS = 250 };

static bool is_conclusive(const Outcome *outcome) {
    return outcome->ending == ENDING_FINISHED || outcome->ending == ENDING_FAULT;
}

static uint64_t full_fuel(const Subject *subject) {
    return subject->request->limits.fuel ? subject->request->limits.fuel : USUAL_FUEL;
}

// The first engine of a semantics shows whether the program ends. If it does not, the others would prove
// nothing. If it does, Roger's get no fuel, which would change the code that the optimiser sees.
static Outcome run_side(Subject *subject, Arena *arena, Sample sample, uint64_t fuel, const Outcome *outcomes,
                        uint32_t index) {
    const Side *side = &subject->sides.items[index];
    if (outcomes[side->first].ending == ENDING_LIMIT)
        return (Outcome){0};
    return outcome_apart(subject, arena, side, sample,
                         side->is_roger && is_conclusive(&outcomes[side->first]) ? 0 : fuel);
}

Outcome *compare_run_all(Subject *subject, Arena *arena, Sample sample, bool with_native) {
    Outcome *outcomes = ARENA_ARRAY(arena, Outcome, subject->sides.count);
    for (uint32_t i = 0; i < subject->sides.count; i++)
        if (with_native || subject->sides.items[i].engine != ENGINE_NATIVE)
            outcomes[i] = run_side(subject, arena, sample, full_fuel(subject), outcomes, i);
    return outcomes;
}

static bool behave_alike(const Outcome *a, const Outcome *b) {
    return a->ending == b->ending && a->execution.status == b->execution.status &&
           text_equal(a->execution.output, b->execution.output);
}

// `trusted` comes before `other`.
static FindingKind compare_pair(const Subject *subject, const Outcome *outcomes, uint32_t trusted,
                                uint32_t other) {
    const Side *sides = subject->sides.items;
    const Outcome *a = &outcomes[trusted];
    const Outcome *b = &outcomes[other];
    if (trusted == other)
        return a->ending == ENDING_CRASH    ? FINDING_CRASH
               : a->ending == ENDING_BROKEN ? FINDING_DEFINITION
                                            : FINDING_NONE;
    if (!is_conclusive(a) || !is_conclusive(b))
        return FINDING_NONE;
    if (sides[trusted].semantics == sides[other].semantics) {
        // Roger's engines word their faults alike too.
        bool has_same_fault = !sides[other].is_roger || text_equal(a->execution.fault, b->execution.fault);
        return behave_alike(a, b) && has_same_fault ? FINDING_NONE : FINDING_ENGINES;
    }
    bool is_defined = sides[trusted].semantics == sides[0].semantics && a->ending == ENDING_FINISHED;
    return is_defined && !behave_alike(a, b) ? FINDING_SEMANTICS : FINDING_NONE;
}

Finding compare_outcomes(const Subject *subject, const Outcome *outcomes) {
    Finding gravest = {0};
    for (uint32_t other = 0; other < subject->sides.count; other++)
        for (uint32_t trusted = 0; trusted <= other; trusted++) {
            FindingKind kind = compare_pair(subject, outcomes, trusted, other);
            if (kind && (!gravest.kind || kind < gravest.kind))
                gravest = (Finding){kind, {trusted, other}};
        }
    return gravest;
}

// Shrinking

typedef struct Inquiry {
    Subject *subject;
    Progress *progress;
    Finding finding;
    Text input;
    uint64_t fuel;
} Inquiry;

// It runs only on the finding's sides.
static bool shows_finding(void *data, Text text) {
    Inquiry *inquiry = data;
    Subject *subject = inquiry->subject;
    Finding finding = inquiry->finding;
    Sample sample = {text, inquiry->input};
    progress_show(inquiry->progress, "%s: shrinking a disagreement", subject_manifest(subject)->name.text);
    Arena *arena = arena_create(&subject->context->memory);
    Outcome *outcomes = ARENA_ARRAY(arena, Outcome, subject->sides.count);
    const Side *sides = subject->sides.items;
    uint32_t trusted = finding.sides[0];
    uint32_t other = finding.sides[1];
    bool may_show = true;
    for (uint32_t i = 0; may_show && i <= other; i++) {
        if (i != trusted && i != other && i != sides[other].first)
            continue;
        outcomes[i] = run_side(subject, arena, sample, inquiry->fuel, outcomes, i);
        may_show = outcomes[i].ending != ENDING_REJECTED &&
                   (i != trusted || trusted == other || is_conclusive(&outcomes[i]));
    }
    bool shows = compare_pair(subject, outcomes, trusted, other) == finding.kind;
    arena_destroy(arena);
    return shows;
}

Sample compare_shrink(Subject *subject, Progress *progress, Sample sample, Finding finding) {
    bool is_slow = subject->sides.items[finding.sides[1]].engine == ENGINE_NATIVE;
    Inquiry inquiry = {subject, progress, finding, sample.input, LEAST_FUEL};
    // Many smaller programs never end, so they get little more fuel than this one needs.
    while (inquiry.fuel < full_fuel(subject) && !shows_finding(&inquiry, sample.text))
        inquiry.fuel = inquiry.fuel > full_fuel(subject) / 2 ? full_fuel(subject) : 2 * inquiry.fuel;
    inquiry.fuel = inquiry.fuel < full_fuel(subject) ? inquiry.fuel : full_fuel(subject);
    Text text = shrink(
        subject, sample.text,
        (ShrinkGoal){shows_finding, &inquiry, is_slow ? NATIVE_SHRINKING_TRIALS : SHRINKING_TRIALS, true});
    Text *input = &inquiry.input;
    for (input->length = 0; input->length < sample.input.length && !shows_finding(&inquiry, text);) {
        const char *end = memchr(input->bytes + input->length, '\n', sample.input.length - input->length);
        input->length = end ? (size_t)(end + 1 - input->bytes) : sample.input.length;
    }
    return (Sample){text, *input};
}
