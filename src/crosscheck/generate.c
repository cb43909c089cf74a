#include "crosscheck/generate.h"

#include <sys/mman.h>
#include <unistd.h>

#include "base/file.h"
#include "base/process.h"
#include "crosscheck/grower.h"

enum {
    EFFORT_WITHOUT_HINTS = 300,
    EFFORT_WITH_HINTS = 80,
    EFFORT_OF_A_CHAPTER = 300,
    MOST_CHAPTERS = 45,
    IDLE_CHAPTERS = 6,
    INPUT_NUMBERS = 24,
    SECONDS_TO_GROW = 60,
};

// Programs are grown for the first semantics, but every third for one of the others, which may define more.
static const Side *guide_for(const Subject *subject, uint64_t number) {
    const Manifest *manifest = subject_manifest(subject);
    uint32_t others = manifest->semantics.count - 1;
    const Semantics *semantics =
        &manifest->semantics.items[others && number % 3 == 0 ? 1 + number / 3 % others : 0];
    const Side *side = subject->sides.items;
    while (side->semantics != semantics)
        side++;
    return side;
}

static Text choose_input(const Subject *subject, Arena *arena, Random *random) {
    if (subject->hints.inputs.count)
        return symbol_text(RANDOM_ITEM(random, &subject->hints.inputs));
    Buffer input = {.arena = arena};
    for (uint32_t i = 0; i < INPUT_NUMBERS; i++)
        buffer_printf(&input, "%u\n", random_below(random, 10));
    return buffer_text(&input);
}

static Grower grower_for(Subject *subject, Arena *arena, uint64_t number, Random random) {
    Grower grower = {subject, random, guide_for(subject, number), .drafts = process_share(sizeof(Drafts))};
    grower.input = choose_input(subject, arena, &grower.random);
    return grower;
}

static void grow(void *data) {
    Grower *grower = data;
    (grower->is_studying ? study_chapter : grower_grow)(grower);
}

static ProcessEnd grow_apart(Grower *grower) {
    pid_t child = grower->drafts ? process_fork(SECONDS_TO_GROW) : -1;
    if (!child) {
        // If it crashes, so will the comparison, which says so.
        dup2(memfd_create("errors", 0), STDERR_FILENO);
        _exit(process_attempt(grower->subject->context, grow, grower));
    }
    return process_wait(child);
}

static Text text_of_draft(Arena *arena, const Draft *draft) {
    return (Text){text_to_string(arena, (Text){draft->text, draft->length}), draft->length};
}

bool generate_program(Subject *subject, Arena *arena, uint64_t number, Sample *sample, Text *complaint) {
    const Hints *hints = &subject->hints;
    Grower grower = grower_for(subject, arena, number, random_stream(subject->request->options.seed, number));
    uint32_t most = hints->changes >= 0 ? (uint32_t)hints->changes
                    : hints->programs   ? EFFORT_WITH_HINTS
                                        : EFFORT_WITHOUT_HINTS;
    grower.effort = (int)(most / 4 + random_below(&grower.random, most - most / 4 + 1));
    grower.known = ARENA_ARRAY(arena, bool, subject_rule_count(subject));
    ProcessEnd end = grow_apart(&grower);
    *sample = (Sample){text_of(""), grower.input};
    *complaint = text_of(strerror(end.error));
    if (end.error)
        return false;
    const Drafts *drafts = grower.drafts;
    bool has_crashed = end.signal && !end.timed_out;
    bool is_found = has_crashed || drafts->has_program;
    sample->text = text_of_draft(arena, has_crashed ? &drafts->latest : &drafts->program);
    *complaint = text_of_draft(arena, &drafts->complaint);
    munmap(grower.drafts, sizeof(Drafts));
    return is_found;
}

// Each chapter has a process of its own, so that memory comes back and a crash costs little.
void generate_study(Subject *subject, const Crew *crew, Progress *progress) {
    Arena *arena = subject->context->arena;
    size_t size = subject_rule_count(subject) + 1;
    bool *known = subject->hints.programs ? NULL : process_share(size);
    for (uint32_t chapter = 1, idle = 0; known && chapter <= MOST_CHAPTERS && idle < IDLE_CHAPTERS;
         chapter++) {
        progress_show(progress, "%s: studying the language, %u lessons so far",
                      subject_manifest(subject)->name.text, subject->lessons.count);
        Grower grower =
            grower_for(subject, arena, 1, random_stream(~subject->request->options.seed, chapter));
        grower.effort = EFFORT_OF_A_CHAPTER;
        grower.known = known;
        grower.is_studying = true;
        grower.notebook = memfd_create("notebook", 0);
        pid_t member = grower.notebook >= 0 ? crew_fork(crew) : -1;
        if (!member)
            _exit(grow_apart(&grower).status);
        process_wait(member);
        Text notes = {0};
        if (file_reread(arena, grower.notebook, &notes))
            study_learn(subject, notes);
        idle = notes.length ? 0 : idle + 1;
        close(grower.notebook);
        munmap(grower.drafts, sizeof(Drafts));
    }
    if (known)
        munmap(known, size);
}
