// A tree made blindly seldom passes the statics, and less often does anything. So a program starts small, or
// from the hints, and grows by small changes. Each is checked and run; one that goes wrong is repaired where
// the error or the fault points, and is then kept if it reaches a new rule or shows in the output.
#include "crosscheck/grower.h"

enum {
    EFFORT_TO_BEGIN = 3000,
    EFFORT_TO_BEGIN_WELL = 200,
    REPAIRS_OF_A_BEGINNING = 20,
    REPAIRS_OF_A_CHANGE = 2,
    MOST_SITES = 600,
    PERCENT_IDLE_CHANGES = 12,
    PERCENT_FAULTY = 12,
};

static void keep(Grower *grower, Attempt attempt) {
    if (attempt_has_finished(&attempt))
        attempt_mark_known(grower, &attempt);
    grower->current = attempt;
    draft_write(&grower->drafts->program, attempt.text);
    grower->drafts->has_program = true;
}

static bool is_better(Grower *grower, const Attempt *attempt) {
    const Attempt *current = &grower->current;
    if (!attempt_has_finished(attempt) || !attempt_has_finished(current))
        return attempt_has_finished(attempt) || attempt->outcome.ending == ENDING_BROKEN;
    Text before = current->outcome.execution.output;
    Text after = attempt->outcome.execution.output;
    bool has_lost_much =
        2 * after.length < before.length || 4 * attempt->sites.count < 3 * current->sites.count;
    if (has_lost_much || (attempt->sites.count > MOST_SITES && attempt->sites.count > current->sites.count))
        return false;
    return attempt_reaches_new_rule(grower, attempt) || !text_equal(before, after) ||
           random_percent(&grower->random, PERCENT_IDLE_CHANGES);
}

// A program that only passes the statics is something, and is soon good enough.
static void begin(Grower *grower) {
    const Hints *hints = &grower->subject->hints;
    uint32_t repairs = hints->programs && !hints->changes ? 0 : REPAIRS_OF_A_BEGINNING;
    int effort = grower->effort;
    for (uint32_t round = 0;
         effort - grower->effort < (grower->current.sites.count ? EFFORT_TO_BEGIN_WELL : EFFORT_TO_BEGIN);
         round++) {
        Attempt attempt = attempt_tree(grower, change_beginning(grower, round), repairs);
        Ending ending = attempt.outcome.ending;
        if (ending != ENDING_NOT_RUN && ending != ENDING_REJECTED)
            keep(grower, attempt);
        if (ending == ENDING_FINISHED || ending == ENDING_BROKEN)
            break;
    }
    grower->effort = effort;
}

void grower_grow(Grower *grower) {
    begin(grower);
    while (grower->effort > 0 && grower->current.sites.count &&
           grower->current.outcome.ending != ENDING_BROKEN) {
        Attempt attempt =
            attempt_tree(grower, change_anywhere(grower, &grower->current), REPAIRS_OF_A_CHANGE);
        if (is_better(grower, &attempt))
            keep(grower, attempt);
    }
    // Engines must agree on faults too, and some rules are only there to report one.
    if (grower->faulty.sites.count && attempt_has_finished(&grower->current) &&
        random_percent(&grower->random, PERCENT_FAULTY))
        keep(grower, grower->faulty);
}
