// The way through this folder: subject.c loads the language, with its catalogue of trees and its hints;
// generate.c has grower.c make each program, compare.c runs it on every side, shrink.c makes a finding small,
// and report.c prints. This file hands the programs out to processes. It takes their results in order, so the
// number of processes makes no difference to them.
#include "crosscheck/crosscheck.h"

#include <errno.h>
#include <inttypes.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"
#include "base/process.h"
#include "crosscheck/crew.h"
#include "crosscheck/generate.h"
#include "crosscheck/report.h"

// So many results may wait for an earlier one, for each process.
enum { JOBS_AHEAD = 8 };

typedef enum Verdict { VERDICT_LOST, VERDICT_AGREED, VERDICT_FINDING, VERDICT_NO_PROGRAM } Verdict;

// What a job leaves in shared memory, besides the text in its file.
typedef struct Result {
    Verdict verdict;
    Finding finding;
    uint8_t marks[]; // the ending on each side, then whether each rule was reached
} Result;

typedef struct Job {
    uint64_t number;
    pid_t process; // 0 once it has ended
    int file;      // for what it has to say
    Result *result;
} Job;

typedef struct Campaign {
    Subject *subject;
    const CrosscheckOptions *options;
    Crew crew;
    Progress progress;
    Tally tally;
    uint64_t total; // of programs
} Campaign;

static size_t result_size(const Subject *subject) {
    return sizeof(Result) + subject->sides.count + subject_rule_count(subject);
}

static uint64_t number_at(const CrosscheckOptions *options, uint64_t index) {
    uint64_t first = options->shard ? options->shard : options->shard_count;
    return options->only ? options->only : first + index * options->shard_count;
}

static uint64_t program_count(const CrosscheckOptions *options) {
    uint64_t first = number_at(options, 0);
    if (options->only)
        return 1;
    return first > options->count ? 0 : (options->count - first) / options->shard_count + 1;
}

// One in each block of numbers, at a place that moves on, so that shards share them.
static bool runs_natively(const CrosscheckOptions *options, uint64_t number) {
    uint64_t every = options->native_every;
    return every && (options->only || (number - 1) % every == (number - 1) / every % every);
}

// In a job's process

typedef struct Work {
    Campaign *campaign;
    const Job *job;
} Work;

static void check_program(void *data) {
    Work *work = data;
    Subject *subject = work->campaign->subject;
    const CrosscheckOptions *options = work->campaign->options;
    Context *context = subject->context;
    Result *result = work->job->result;
    Case program = {.number = work->job->number};
    Buffer out = {.arena = context->arena};
    Text complaint;
    Verdict verdict = VERDICT_NO_PROGRAM;
    if (generate_program(subject, context->arena, program.number, &program.sample, &complaint)) {
        subject->trial.coverage.reached = (bool *)result->marks + subject->sides.count;
        context->coverage = &subject->trial.coverage;
        program.outcomes =
            compare_run_all(subject, context->arena, program.sample, runs_natively(options, program.number));
        context->coverage = NULL;
        for (uint32_t i = 0; i < subject->sides.count; i++)
            result->marks[i] = (uint8_t)program.outcomes[i].ending;
        result->finding = compare_outcomes(subject, program.outcomes);
        verdict = result->finding.kind ? VERDICT_FINDING : VERDICT_AGREED;
        if (options->shows_programs || options->only)
            report_case(&out, subject, &program);
    } else {
        buffer_printf(&out, "the last to be refused got: %s", complaint.bytes);
    }
    if (file_write_all(work->job->file, buffer_text(&out)))
        result->verdict = verdict;
}

// The program is made again here, which is simpler than bringing it over, and then shrunk.
static void explain_finding(void *data) {
    Work *work = data;
    Campaign *campaign = work->campaign;
    Subject *subject = campaign->subject;
    Arena *arena = subject->context->arena;
    Case program = {.number = work->job->number};
    Text complaint;
    generate_program(subject, arena, program.number, &program.sample, &complaint);
    Text original = program.sample.text;
    Finding finding = work->job->result->finding;
    program.sample = compare_shrink(subject, &campaign->progress, program.sample, finding);
    program.outcomes = compare_run_all(subject, arena, program.sample, campaign->options->native_every);
    Buffer out = {.arena = arena};
    report_finding(&out, subject, &program, finding, original);
    progress_clear(&campaign->progress);
    (void)file_write_all(work->job->file, buffer_text(&out));
}

// In the parent

static void print(Campaign *campaign, Text text) {
    Context *context = campaign->subject->context;
    progress_clear(&campaign->progress);
    if (!context->error_count && !file_write_all(campaign->subject->request->limits.output, text))
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot write the output: %s", strerror(errno));
}

static void start_job(Campaign *campaign, Job *job, void (*task)(void *)) {
    Context *context = campaign->subject->context;
    job->file = memfd_create("job", MFD_CLOEXEC);
    job->process = job->file >= 0 && job->result ? crew_fork(&campaign->crew) : -1;
    if (!job->process)
        _exit(process_attempt(context, task, &(Work){campaign, job}));
    if (job->process < 0)
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot start a process: %s", strerror(errno));
}

static void count_result(Campaign *campaign, const Job *job) {
    const Subject *subject = campaign->subject;
    const uint8_t *marks = job->result->marks;
    Tally *tally = &campaign->tally;
    bool has_finished = false;
    for (uint32_t i = 0; i < subject->sides.count; i++) {
        const Side *side = &subject->sides.items[i];
        tally->endings[i][marks[i]]++;
        has_finished |= marks[i] == ENDING_FINISHED && side->semantics == subject->sides.items[0].semantics;
        tally->without_compiler += marks[i] == ENDING_NOT_RUN && marks[side->first] != ENDING_LIMIT &&
                                   side->engine == ENGINE_NATIVE &&
                                   runs_natively(campaign->options, job->number);
    }
    for (uint32_t rule = 0; rule < subject_rule_count(subject); rule++)
        tally->reached[rule] |= marks[subject->sides.count + rule];
    for (uint32_t i = 0; has_finished && i < subject->sides.count; i++)
        if (marks[i] == ENDING_LIMIT && !tally->first_cut_short[i])
            tally->first_cut_short[i] = job->number;
    tally->programs++;
    tally->finished += has_finished;
}

// Prints or reports what an ended job has to say.
static void hear_job(Campaign *campaign, const Job *job) {
    Context *context = campaign->subject->context;
    Arena *arena = arena_create(&context->memory);
    Text text;
    if (!file_reread(arena, job->file, &text) || job->result->verdict == VERDICT_LOST) {
        report_error(context, STATUS_FAULT, NO_SPAN, "the process for program %" PRIu64 " ended early",
                     job->number);
    } else if (job->result->verdict == VERDICT_NO_PROGRAM) {
        report_error(context, STATUS_DEFINITION, subject_manifest(campaign->subject)->name.span,
                     "cannot find a program that the grammar and the statics accept");
        report_note(context, NO_SPAN, "%s", text.bytes);
        report_note(context, NO_SPAN, "a manifest's `hints FILE` can give programs to start from");
    } else if (text.length) {
        print(campaign, text);
    }
    arena_destroy(arena);
    close(job->file);
}

static void await_any(Job *jobs, uint64_t count) {
    pid_t ended = wait(NULL);
    for (uint64_t i = 0; i < count; i++)
        if (jobs[i].process == ended || (ended < 0 && errno != EINTR))
            jobs[i].process = 0;
}

static uint64_t count_running(const Job *jobs, uint64_t count) {
    uint64_t running = 0;
    for (uint64_t i = 0; i < count; i++)
        running += jobs[i].process > 0;
    return running;
}

static uint64_t processor_count(void) {
    cpu_set_t processors;
    return sched_getaffinity(0, sizeof processors, &processors) ? 1 : (uint64_t)CPU_COUNT(&processors);
}

// Up to the first finding, whose job it returns; NULL if there is none.
static Job *check_programs(Campaign *campaign, Job *jobs, uint64_t window, uint64_t most_running) {
    Subject *subject = campaign->subject;
    for (uint64_t started = 0, done = 0; done < campaign->total && !subject->context->error_count;) {
        Job *first = &jobs[done % window];
        progress_show(&campaign->progress, "%s: %" PRIu64 " of %" PRIu64 " programs",
                      subject_manifest(subject)->name.text, done, campaign->total);
        if (done < started && !first->process) {
            hear_job(campaign, first);
            count_result(campaign, first);
            if (first->result->verdict == VERDICT_FINDING)
                return first;
            memset(first->result, 0, result_size(subject));
            done++;
        } else if (started < campaign->total && started < done + window &&
                   count_running(jobs, window) < most_running) {
            Job *job = &jobs[started % window];
            job->number = number_at(campaign->options, started++);
            job->result = job->result ? job->result : process_share(result_size(subject));
            start_job(campaign, job, check_program);
        } else {
            await_any(jobs, window);
        }
    }
    return NULL;
}

// Other jobs may still be running, so they are ended with their crew.
static void end_jobs(Campaign *campaign, Job *jobs, uint64_t count) {
    crew_close(&campaign->crew);
    for (uint64_t i = 0; i < count; i++)
        if (jobs[i].process > 0) {
            process_wait(jobs[i].process);
            jobs[i].process = 0;
        }
}

static void conclude(Campaign *campaign, bool has_finding) {
    const Subject *subject = campaign->subject;
    const Tally *tally = &campaign->tally;
    Buffer out = {.arena = subject->context->arena};
    if (!has_finding && !campaign->options->only && tally->programs)
        report_coverage(&out, subject, tally);
    report_totals(&out, subject, tally, has_finding);
    print(campaign, buffer_text(&out));
    if (tally->without_compiler)
        report_warning(subject->context, NO_SPAN,
                       "native code was left out, since it cannot be built; `denota run --native` says why");
    if (tally->programs > 1 && !tally->finished && !subject->context->error_count)
        report_warning(subject->context, NO_SPAN,
                       "no program ran to the end under the first semantics, so the others were not compared "
                       "with it; hints can help");
}

static bool run_campaign(Campaign *campaign) {
    Subject *subject = campaign->subject;
    Context *context = subject->context;
    uint64_t most_running = campaign->options->jobs ? campaign->options->jobs : processor_count();
    uint64_t window =
        most_running * JOBS_AHEAD < CROSSCHECK_MOST_JOBS ? most_running * JOBS_AHEAD : CROSSCHECK_MOST_JOBS;
    Job *jobs = ARENA_ARRAY(context->arena, Job, window);
    generate_study(subject, &campaign->crew, &campaign->progress);
    Job *finder = check_programs(campaign, jobs, window, most_running);
    end_jobs(campaign, jobs, window);
    if (finder && crew_open(context, &campaign->crew)) {
        progress_clear(&campaign->progress);
        start_job(campaign, finder, explain_finding);
        process_wait(finder->process);
        crew_close(&campaign->crew);
        hear_job(campaign, finder);
    }
    for (uint64_t i = 0; i < window && jobs[i].result; i++)
        munmap(jobs[i].result, result_size(subject));
    conclude(campaign, finder);
    return !finder;
}

bool crosscheck_run(Context *context, const CrosscheckRequest *request) {
    Subject *subject = subject_load(context, request);
    if (!subject)
        return true;
    context_print_diagnostics(context, request->limits.errors);
    const CrosscheckOptions *options = &request->options;
    Campaign campaign = {subject, options, .progress = progress_start(request->limits.errors),
                         .total = program_count(options)};
    campaign.tally.endings =
        arena_allocate_array(context->arena, subject->sides.count, sizeof *campaign.tally.endings);
    campaign.tally.first_cut_short = ARENA_ARRAY(context->arena, uint64_t, subject->sides.count);
    campaign.tally.reached = ARENA_ARRAY(context->arena, bool, subject_rule_count(subject));
    return !crew_open(context, &campaign.crew) || run_campaign(&campaign);
}
