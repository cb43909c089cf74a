// Explores a language by short random walks from what is known of it. A program that reaches a rule for the
// first time is shrunk until it does little else, and becomes a lesson: later programs are built out of
// those.
#include "base/file.h"
#include "crosscheck/grower.h"
#include "crosscheck/shrink.h"

enum { STEPS_OF_A_WALK = 6, REPAIRS = 12, MOST_SITES = 80, SHRINKING_TRIALS = 25 };

// In the notebook a lesson is one of these marks, its text, and a zero byte.
enum { MARK_PRINTS = 'p', MARK_SILENT = 's' };

typedef struct Discovery {
    Grower *grower;
    Attempt smallest;
} Discovery;

static bool prints(const Attempt *attempt) {
    return attempt->outcome.execution.output.length;
}

static bool still_discovers(void *data, Text text) {
    Discovery *discovery = data;
    Grower *grower = discovery->grower;
    // The shrinker frees its texts.
    Attempt attempt =
        attempt_text(grower, (Text){text_to_string(grower->subject->context->arena, text), text.length});
    if (!attempt_has_finished(&attempt) || !attempt_reaches_new_rule(grower, &attempt) ||
        (prints(&discovery->smallest) && !prints(&attempt)))
        return false;
    discovery->smallest = attempt;
    return true;
}

static void note_lesson(Grower *grower, Attempt attempt) {
    Discovery discovery = {grower, attempt};
    shrink(grower->subject, attempt.text, (ShrinkGoal){still_discovers, &discovery, SHRINKING_TRIALS, false});
    attempt_mark_known(grower, &discovery.smallest);
    Buffer note = {.arena = grower->subject->context->arena};
    buffer_add_byte(&note, prints(&discovery.smallest) ? MARK_PRINTS : MARK_SILENT);
    buffer_add(&note, discovery.smallest.text);
    buffer_add_byte(&note, '\0');
    (void)file_write_all(grower->notebook, buffer_text(&note));
    study_learn(grower->subject, buffer_text(&note));
}

static void consider(Grower *grower, Attempt attempt) {
    if (!attempt_has_finished(&attempt))
        return;
    // One program may hold several lessons.
    while (attempt_reaches_new_rule(grower, &attempt))
        note_lesson(grower, attempt);
    if (attempt.sites.count <= MOST_SITES)
        grower->current = attempt;
}

void study_chapter(Grower *grower) {
    for (uint32_t round = 0; grower->effort > 0; round++) {
        grower->current = (Attempt){0};
        consider(grower, attempt_tree(grower, change_beginning(grower, round), REPAIRS));
        for (uint32_t step = 0; step < STEPS_OF_A_WALK && grower->current.sites.count && grower->effort > 0;
             step++)
            consider(grower, attempt_tree(grower, change_anywhere(grower, &grower->current), REPAIRS));
    }
}

void study_learn(Subject *subject, Text notes) {
    Context *context = subject->context;
    for (const char *note = notes.bytes; note < notes.bytes + notes.length; note += strlen(note) + 1) {
        Term *tree = *note ? syntax_parse_quietly(context, context->arena, subject->trial.syntax,
                                                  text_of(note + 1), NULL)
                           : NULL;
        if (!tree)
            continue;
        Sites lesson = sites_of(&subject->catalogue, context->arena, subject->catalogue.start, tree);
        VECTOR_PUSH(context->arena, &subject->lessons, lesson);
        FOR_EACH (site, &lesson)
            map_entry(context->arena, &subject->learnt, map_key(sites_symbol(site)));
        if (*note == MARK_PRINTS)
            VECTOR_PUSH(context->arena, &subject->printing_lessons, lesson);
    }
}
