#include "crosscheck/report.h"

#include <inttypes.h>

#include "language/rule_count.h"

enum { OUTPUT_SHOWN = 200, OUTPUT_BEFORE_DIFFERENCE = 40, ERRORS_SHOWN = 2000 };

static const char *const ENGINE_NAMES[] = {
    [ENGINE_VM] = "vm", [ENGINE_REFERENCE] = "reference", [ENGINE_NATIVE] = "native"};

static const char *plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

static int name_width(const Subject *subject) {
    size_t width = strlen("semantics");
    FOR_EACH (side, &subject->sides)
        width = strlen(side->semantics->name.text) > width ? strlen(side->semantics->name.text) : width;
    return (int)width;
}

static void add_side(Buffer *out, const Subject *subject, const Side *side) {
    buffer_printf(out, "  %-*s  %-9s", name_width(subject), side->semantics->name.text,
                  ENGINE_NAMES[side->engine]);
}

static void add_indented(Buffer *out, Text text) {
    buffer_add_byte(out, '\n');
    for (size_t i = 0; i < text.length; i++) {
        buffer_add_string(out, !i || text.bytes[i - 1] == '\n' ? "    " : "");
        buffer_add_byte(out, text.bytes[i]);
    }
    buffer_add_string(out, text.length && text.bytes[text.length - 1] == '\n' ? "\n" : "\n\n");
}

// One program

static void add_output(Buffer *out, Text output, size_t start) {
    start = start < output.length ? start : output.length;
    size_t length = output.length - start < OUTPUT_SHOWN ? output.length - start : OUTPUT_SHOWN;
    buffer_add_string(out, !output.length ? "prints nothing" : start ? "prints ..." : "prints ");
    if (output.length)
        buffer_add_quoted(out, (Text){output.bytes + start, length});
    buffer_add_string(out, start + length < output.length ? "..." : "");
}

// Output is shown from `start` on.
static void add_outcome(Buffer *out, const Outcome *outcome, size_t start) {
    const Execution *execution = &outcome->execution;
    Text fault = execution->fault.bytes ? execution->fault : text_of("it takes too much time or memory");
    add_output(out, execution->output, start);
    if (outcome->ending == ENDING_FINISHED)
        buffer_printf(out, ", and exits with %d\n", execution->status);
    else if (outcome->ending == ENDING_CRASH || outcome->ending == ENDING_LIMIT)
        buffer_printf(out, ", and %s: %.*s\n", outcome->ending == ENDING_CRASH ? "crashes" : "meets a limit",
                      (int)fault.length, fault.bytes);
    else
        buffer_printf(out, ", and fails with %d: %.*s\n", execution->status, (int)fault.length, fault.bytes);
}

static void add_case(Buffer *out, const Subject *subject, const Case *program, size_t start) {
    add_indented(out, program->sample.text);
    if (program->sample.input.length) {
        buffer_add_string(out, "  with the input ");
        buffer_add_quoted(out, program->sample.input);
        buffer_add_byte(out, '\n');
    }
    for (uint32_t i = 0; i < subject->sides.count; i++)
        if (program->outcomes[i].ending != ENDING_NOT_RUN) {
            add_side(out, subject, &subject->sides.items[i]);
            buffer_add_string(out, "  ");
            add_outcome(out, &program->outcomes[i], start);
        }
}

void report_case(Buffer *out, const Subject *subject, const Case *program) {
    buffer_printf(out, "Program %" PRIu64 ":\n", program->number);
    add_case(out, subject, program, 0);
    buffer_add_byte(out, '\n');
}

// Findings

static void add_verdict(Buffer *out, const Subject *subject, Finding finding) {
    const Side *trusted = &subject->sides.items[finding.sides[0]];
    const Side *other = &subject->sides.items[finding.sides[1]];
    const char *name = other->semantics->name.text;
    if (finding.kind == FINDING_SEMANTICS)
        buffer_printf(out, "`%s` disagrees with `%s`", name, trusted->semantics->name.text);
    else if (finding.kind == FINDING_ENGINES)
        buffer_printf(out, "the engines %s and %s disagree on `%s`", ENGINE_NAMES[trusted->engine],
                      ENGINE_NAMES[other->engine], name);
    else if (finding.kind == FINDING_DEFINITION)
        buffer_printf(out, "the statics accept it, but the definition of `%s` is at fault", name);
    else
        buffer_printf(out, "Denota crashes, with `%s` on the engine %s", name, ENGINE_NAMES[other->engine]);
}

// As a shell needs it.
static void add_word(Buffer *out, const char *option, const char *word) {
    bool is_plain =
        !word[strspn(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./")];
    buffer_printf(out, "%s %s", option, is_plain ? "" : "'");
    for (; *word; word++)
        buffer_add(out, *word == '\'' ? text_of("'\\''") : (Text){word, 1});
    buffer_add_string(out, is_plain ? "" : "'");
}

static void add_language(Buffer *out, const Subject *subject, const char *command) {
    add_word(out, command, subject->request->language.name);
    FOR_EACH (folder, &subject->request->language.includes)
        add_word(out, " -I", *folder);
}

static void add_commands(Buffer *out, const Subject *subject, uint64_t number, Finding finding) {
    static const char *const ENGINE_OPTIONS[] = {
        [ENGINE_VM] = "", [ENGINE_REFERENCE] = " -O0", [ENGINE_NATIVE] = " --native"};
    buffer_add_string(out, "\nTo run it, save it as FILE:\n");
    for (size_t i = finding.sides[0] == finding.sides[1]; i < COUNT_OF(finding.sides); i++) {
        const Side *side = &subject->sides.items[finding.sides[i]];
        add_language(out, subject, "  denota run -l");
        add_word(out, " --semantics", side->semantics->name.text);
        buffer_printf(out, "%s FILE\n", ENGINE_OPTIONS[side->engine]);
    }
    buffer_add_string(out, "To find it again:\n");
    add_language(out, subject, "  denota crosscheck");
    buffer_printf(out, " --seed %" PRIu64 " --program %" PRIu64 "\n\n", subject->request->options.seed,
                  number);
}

void report_finding(Buffer *out, const Subject *subject, const Case *program, Finding finding,
                    Text original) {
    buffer_printf(out, "Disagreement in program %" PRIu64 ": ", program->number);
    add_verdict(out, subject, finding);
    buffer_printf(out, ". Shrunk from %zu bytes to %zu:\n", original.length, program->sample.text.length);
    Text trusted = program->outcomes[finding.sides[0]].execution.output;
    const Outcome *other = &program->outcomes[finding.sides[1]];
    size_t same = 0;
    while (same < trusted.length && same < other->execution.output.length &&
           trusted.bytes[same] == other->execution.output.bytes[same])
        same++;
    add_case(out, subject, program, same < OUTPUT_SHOWN ? 0 : same - OUTPUT_BEFORE_DIFFERENCE);
    Text errors = other->execution.errors;
    if (other->ending != ENDING_FINISHED && errors.length) {
        buffer_printf(out, "\n`%s` says:\n", subject->sides.items[finding.sides[1]].semantics->name.text);
        add_indented(out, (Text){errors.bytes, errors.length < ERRORS_SHOWN ? errors.length : ERRORS_SHOWN});
        out->length--;
    }
    add_commands(out, subject, program->number, finding);
}

// Totals

typedef struct Share {
    uint32_t reached;
    uint32_t count;
} Share;

// Of the language's own rules from `first` up to `end`. Those that were not reached go to `unreached`.
static Share share_of(Buffer *unreached, const Subject *subject, const Tally *tally, uint32_t first,
                      uint32_t end) {
    Share share = {0};
    for (uint32_t i = first; i < end; i++) {
        const CoveredRule *rule = &subject->trial.coverage.rules.items[i];
        const Source *source = rule_count_source(&subject->trial, rule);
        share.count += source != NULL;
        share.reached += source && tally->reached[i];
        if (source && !tally->reached[i])
            rule_count_add_unreached(unreached, source, rule, "program");
    }
    return share;
}

static void add_share(Buffer *out, Share share, const char *rules) {
    buffer_printf(out, "%u of %u %s reached (%u%%)\n", share.reached, share.count, rules,
                  share.count ? 100 * share.reached / share.count : 100);
}

void report_coverage(Buffer *out, const Subject *subject, const Tally *tally) {
    const Manifest *manifest = subject_manifest(subject);
    const uint32_t *firsts = subject->first_rules.items;
    Buffer lines = {.arena = out->arena};
    Share total = {0};
    size_t length_before = out->length;
    for (uint32_t i = 0; i < manifest->semantics.count; i++) {
        Share share = share_of(out, subject, tally, firsts[i], firsts[i + 1]);
        total = (Share){total.reached + share.reached, total.count + share.count};
        buffer_printf(&lines, "  %-*s  ", name_width(subject), manifest->semantics.items[i].name.text);
        add_share(&lines, share, "rules");
    }
    buffer_printf(out, "%sRule coverage: ", out->length > length_before ? "\n" : "");
    add_share(out, total, "dynamic rules");
    buffer_printf(out, "%s\n", buffer_string(&lines));
}

void report_totals(Buffer *out, const Subject *subject, const Tally *tally, bool has_finding) {
    buffer_printf(out, "  %-*s  engine     programs  ran to the end  failed  met a limit\n",
                  name_width(subject), "semantics");
    for (uint32_t i = 0; i < subject->sides.count; i++) {
        const uint64_t *endings = tally->endings[i];
        uint64_t runs = tally->programs - endings[ENDING_NOT_RUN];
        add_side(out, subject, &subject->sides.items[i]);
        buffer_printf(out, "  %8" PRIu64 "  %14" PRIu64 "  %6" PRIu64 "  %11" PRIu64 "\n", runs,
                      endings[ENDING_FINISHED], runs - endings[ENDING_FINISHED] - endings[ENDING_LIMIT],
                      endings[ENDING_LIMIT]);
    }
    // A loop that ends under one semantics and not under another looks like this.
    for (uint32_t i = 0; i < subject->sides.count; i++)
        if (tally->first_cut_short[i])
            buffer_printf(
                out, "  Program %" PRIu64 " ran to the end, but met a limit under `%s` on the engine %s.\n",
                tally->first_cut_short[i], subject->sides.items[i].semantics->name.text,
                ENGINE_NAMES[subject->sides.items[i].engine]);
    buffer_printf(out, "\n%s: %" PRIu64 " program%s from seed %" PRIu64 ", %" PRIu64 " ran to the end, %s\n",
                  subject_manifest(subject)->name.text, tally->programs, plural(tally->programs),
                  subject->request->options.seed, tally->finished,
                  has_finding ? "1 disagreement" : "no disagreement");
}
