// The way through this folder: read_*.c make a Suite of a file, isolation.c gives each test a process, where
// sample.c makes a program of it and judge.c decides, and results.c reports.
#include "spt/spt.h"

#include <ctype.h>
#include <errno.h>
#include <fts.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/process.h"
#include "spt/isolation.h"
#include "spt/results.h"

#define SUITE_EXTENSION ".spt"

typedef VECTOR(const char *) Paths;

typedef struct Run {
    Context *context;
    const TestRequest *request;
    VECTOR(Trial *) trials; // one for each language
    SuiteResults results;
    uint32_t passed;
    uint32_t failed;
    bool has_lost_output;
} Run;

static void print(Run *run, const char *text) {
    if (run->has_lost_output || file_write_all(run->request->limits.output, text_of(text)))
        return;
    run->has_lost_output = true;
    report_error(run->context, STATUS_FAULT, NO_SPAN, "cannot write the output: %s", strerror(errno));
}

// Finding suites

static int compare_entries(const FTSENT **a, const FTSENT **b) {
    return strcmp((*a)->fts_name, (*b)->fts_name);
}

// In the order of their names. Hidden files are left out, and links to folders are not followed.
static void find_suites(Context *context, const char *folder, Paths *paths) {
    uint32_t count_before = paths->count;
    char *roots[] = {text_to_string(context->arena, text_of(folder)), NULL};
    FTS *walk = fts_open(roots, FTS_PHYSICAL | FTS_COMFOLLOW | FTS_NOCHDIR, compare_entries);
    for (FTSENT *entry; walk && (entry = fts_read(walk));) {
        if (entry->fts_level && entry->fts_name[0] == '.')
            fts_set(walk, entry, FTS_SKIP);
        else if (entry->fts_info == FTS_DNR || entry->fts_info == FTS_ERR)
            report_error(context, STATUS_UNREADABLE, NO_SPAN, "cannot read %s: %s", entry->fts_path,
                         strerror(entry->fts_errno));
        else if (!strcasecmp(path_extension(entry->fts_name), SUITE_EXTENSION) &&
                 !folder_exists(entry->fts_path))
            VECTOR_PUSH(context->arena, paths, text_to_string(context->arena, text_of(entry->fts_path)));
    }
    if (walk)
        fts_close(walk);
    if (paths->count == count_before)
        report_error(context, STATUS_UNREADABLE, NO_SPAN, "there is no " SUITE_EXTENSION " file in %s",
                     folder);
}

// Finding languages

static Language *choose_by_header(Context *context, LanguageChoice choice, const Suite *suite) {
    if (!suite->language.text) {
        report_error(context, STATUS_USAGE, (Span){suite->source->id, 0, 0},
                     "cannot tell this suite's language; add a line `language NAME`, or use -l");
        return NULL;
    }
    // Spoofax's names have capitals, and those of the bundled languages do not.
    char *name = text_to_string(context->arena, text_of(suite->language.text));
    for (char *letter = manifest_exists(context->arena, name) ? "" : name; *letter; letter++)
        *letter = (char)tolower((unsigned char)*letter);
    choice.name = name;
    uint32_t first = context->diagnostics.count;
    Language *language = language_choose(context, &choice, suite->source->path);
    if (!language && !context->diagnostics.items[first].span.source)
        context->diagnostics.items[first].span = suite->language.span;
    return language;
}

// The command line's, or else that whose folder holds the suite, or else that of its header.
static Language *choose_language(Context *context, const LanguageChoice *choice, const Suite *suite) {
    if (choice->name || choice->grammar)
        return language_choose(context, choice, suite->source->path);
    LanguageChoice plain = *choice;
    plain.semantics = NULL;
    const Language *around = language_around(context, &plain, suite->source->path);
    if (!around)
        return NULL;
    return around->manifest.folder ? language_around(context, choice, suite->source->path)
                                   : choose_by_header(context, *choice, suite);
}

// One more than there are rules, since a mapping cannot be empty.
static size_t coverage_size(const Trial *trial) {
    return (trial->coverage.rules.count + 1) * sizeof(bool);
}

static void start_coverage(Trial *trial) {
    trial->context->coverage = &trial->coverage;
    bool is_whole = trial_load_statics(trial);
    FOR_EACH (semantics, &trial->language->manifest.semantics)
        is_whole &= trial_load_semantics(trial, semantics);
    trial->context->coverage = NULL;
    if (is_whole && !(trial->coverage.reached = process_share(coverage_size(trial))))
        report_error(trial->context, STATUS_FAULT, NO_SPAN, "cannot record coverage: %s", strerror(errno));
}

static Trial *find_trial(Run *run, const Suite *suite) {
    Context *context = run->context;
    const Language *language = choose_language(context, &run->request->language, suite);
    if (language && language_is_built_in(language))
        report_error(context, STATUS_USAGE, suite->language.span, "%s has no definition to test",
                     language->is_roger ? "Roger" : "MELA");
    if (!language || language_is_built_in(language))
        return NULL;
    const char *folder = language->manifest.folder;
    FOR_EACH (trial, &run->trials)
        if (!folder || file_is_same(folder, (*trial)->language->manifest.folder))
            return *trial;
    Trial *trial = ARENA_NEW(context->arena, Trial);
    *trial = (Trial){.context = context,
                     .language = language,
                     .engine = run->request->engine,
                     .limits = run->request->limits};
    VECTOR_PUSH(context->arena, &run->trials, trial);
    if (run->request->options.wants_coverage)
        start_coverage(trial);
    return trial;
}

// Running suites

static void record(Run *run, TestResult result) {
    VECTOR_PUSH(run->context->arena, &VECTOR_LAST(&run->results).tests, result);
    ++*(result.failure ? &run->failed : &run->passed);
}

static void run_test(Run *run, Trial *trial, const Suite *suite, const Test *test, TestResult *result) {
    Context *context = run->context;
    double start = process_seconds();
    context->coverage = trial->coverage.reached ? &trial->coverage : NULL;
    result->failure =
        isolation_judge((Judge){.context = context, .trial = trial, .suite = suite, .test = test},
                        run->request->options.seconds_allowed);
    context->coverage = NULL;
    result->seconds = process_seconds() - start;
    if (result->failure)
        print(run, string_format(context->arena, "FAIL %s: %s\n%s\n", VECTOR_LAST(&run->results).name,
                                 test->name, result->failure));
}

// Prints the diagnostics so far, and returns the first error among them.
static const char *flush_diagnostics(Run *run) {
    Context *context = run->context;
    const char *error = NULL;
    FOR_EACH (diagnostic, &context->diagnostics)
        if (!error && diagnostic->severity == SEVERITY_ERROR)
            error = diagnostic->message;
    context_print_diagnostics(context, run->request->limits.errors);
    return error ? error : "the language's definition has errors";
}

static void run_tests(Run *run, const Suite *suite) {
    const char *filter = run->request->options.filter;
    Trial *trial = find_trial(run, suite);
    bool is_ready = trial && judge_prepare(trial, suite);
    const char *error = flush_diagnostics(run);
    if (!is_ready)
        print(run,
              string_format(run->context->arena, "FAIL %s: its tests cannot run\n\n", suite->source->path));
    uint32_t line = 1;
    uint32_t counted = 0;
    FOR_EACH (test, &suite->tests) {
        for (; counted < test->span.start; counted++)
            line += suite->source->bytes[counted] == '\n';
        if (filter && !strstr(test->name, filter))
            continue;
        TestResult result = {.name = test->name, .line = line, .failure = error, .was_judged = is_ready};
        if (is_ready)
            run_test(run, trial, suite, test, &result);
        flush_diagnostics(run);
        record(run, result);
    }
}

// A suite that cannot be read counts as one failed test.
static void run_suite(Run *run, const char *path) {
    Context *context = run->context;
    const Source *source = file_load_source(context, path, STATUS_UNREADABLE, NO_SPAN);
    const Suite *suite = source ? suite_read(context, source) : NULL;
    VECTOR_PUSH(context->arena, &run->results,
                (SuiteResult){.name = suite && suite->module.text ? suite->module.text : path, .path = path});
    if (suite) {
        run_tests(run, suite);
        return;
    }
    record(run, (TestResult){.name = path, .line = 1, .failure = flush_diagnostics(run)});
    print(run, string_format(context->arena, "FAIL %s: it cannot be read as a suite\n\n", path));
}

// Reporting

static void report_coverage(Run *run) {
    FOR_EACH (trial, &run->trials) {
        if (!(*trial)->coverage.reached)
            continue;
        Buffer report = {.arena = run->context->arena};
        results_of_coverage(&report, *trial);
        print(run, buffer_string(&report));
        munmap((*trial)->coverage.reached, coverage_size(*trial));
    }
}

// The file is replaced, which must not happen to a device, a link or a source.
static void write_junit(Run *run, const char *path) {
    Context *context = run->context;
    struct stat existing;
    bool is_precious = !lstat(path, &existing) && !S_ISREG(existing.st_mode);
    FOR_EACH (source, &context->sources)
        is_precious |= file_is_same((*source)->path, path);
    Buffer xml = {.arena = context->arena};
    results_as_junit(&xml, &run->results);
    if (is_precious || !strcasecmp(path_extension(path), SUITE_EXTENSION))
        report_error(context, STATUS_USAGE, NO_SPAN,
                     "the report cannot replace %s; name a file such as report.xml", path);
    else if (!file_write_atomically(context->arena, path, buffer_text(&xml)))
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot write %s: %s", path, strerror(errno));
}

bool spt_run(Context *context, const TestRequest *request) {
    Run run = {.context = context, .request = request};
    Paths paths = {0};
    for (uint32_t i = 0; i < request->path_count; i++)
        if (folder_exists(request->paths[i]))
            find_suites(context, request->paths[i], &paths);
        else
            VECTOR_PUSH(context->arena, &paths, request->paths[i]);
    flush_diagnostics(&run);
    FOR_EACH (path, &paths)
        run_suite(&run, *path);
    if (request->options.filter && !run.passed && !run.failed)
        report_error(context, STATUS_USAGE, NO_SPAN, "no test's name holds `%s`", request->options.filter);
    report_coverage(&run);
    if (request->options.junit)
        write_junit(&run, request->options.junit);
    flush_diagnostics(&run);
    print(&run, string_format(context->arena, "%u passed, %u failed\n", run.passed, run.failed));
    return !run.failed;
}
