// Runs a test's program, with files in memory for its streams, and compares how it ended and what it printed.
#include <ctype.h>
#include <errno.h>

#include "base/process.h"
#include "language/capture.h"
#include "spt/difference.h"
#include "spt/judge.h"
#include "term/aterm.h"

enum { LONGEST_COMPLAINT_SHOWN = 4000 };

// The first argument is the program's input, and the others are its own arguments.
static bool open_streams(Arena *arena, const Expectation *expectation, RuntimeOptions *options) {
    uint32_t count = expectation->arguments.count;
    char **words = ARENA_ARRAY(arena, char *, count + 1);
    for (uint32_t i = 1; i < count; i++)
        words[i - 1] = text_to_string(arena, symbol_text(expectation->arguments.items[i].term->symbol));
    options->arguments = words;
    return capture_open(options,
                        count ? symbol_text(expectation->arguments.items[0].term->symbol) : text_of(""));
}

static bool execute(Judge *judge, const Expectation *expectation, const Semantics *semantics,
                    Execution *execution) {
    Arena *arena = judge->context->arena;
    RuntimeOptions options = judge->trial->limits;
    bool is_open = open_streams(arena, expectation, &options);
    if (is_open &&
        !trial_run(judge->trial, semantics, judge->program, judge->analysis, &options, &execution->status)) {
        judge_fail(judge, expectation->span, "the program does not compile");
        return false;
    }
    if (!is_open || !capture_close(arena, &options, execution)) {
        judge_fail(judge, expectation->span, "cannot capture the program's output: %s", strerror(errno));
        return false;
    }
    judge->context->diagnostics.count = 0;
    if (execution->output.length >= LARGEST_OUTPUT) {
        judge_fail(judge, expectation->span, "the program printed %d MiB, and was stopped",
                   LARGEST_OUTPUT >> 20);
        return false;
    }
    return true;
}

static Text trimmed(Text text) {
    while (text.length && isspace((unsigned char)text.bytes[text.length - 1]))
        text.length--;
    return text;
}

// A block cannot show the white space at the ends of its lines, nor its blank lines at either end.
static Text visible_part(Arena *arena, Text text) {
    Buffer visible = {.arena = arena};
    text = trimmed(text);
    for (size_t i = 0; i < text.length; i++) {
        while (text.bytes[i] == '\n' && visible.length &&
               isblank((unsigned char)visible.bytes[visible.length - 1]))
            visible.length--;
        if (visible.length || text.bytes[i] != '\n')
            buffer_add_byte(&visible, text.bytes[i]);
    }
    return buffer_text(&visible);
}

// Less the indentation that all of its lines share.
static Text text_of_block(Arena *arena, const Source *source) {
    const char *text = visible_part(arena, (Text){source->bytes, source->length}).bytes;
    size_t indent = SIZE_MAX;
    for (const char *line = text; *line; line += *line == '\n') {
        size_t blanks = strspn(line, " \t");
        indent = line[blanks] != '\n' && blanks < indent ? blanks : indent;
        line += strcspn(line, "\n");
    }
    Buffer block = {.arena = arena};
    for (const char *line = text; *line;) {
        size_t length = strcspn(line, "\n");
        size_t skipped = length < indent ? length : indent;
        length += line[length] == '\n';
        buffer_add(&block, (Text){line + skipped, length - skipped});
        line += length;
    }
    return buffer_text(&block);
}

static void compare_texts(Judge *judge, const Expectation *expectation, const char *what, Text expected,
                          Text found) {
    if (text_equal(expected, found))
        return;
    judge_fail(judge, expectation->span, "%s differs", what);
    Buffer difference = {.arena = judge->context->arena};
    difference_of_texts(&difference, expected, found);
    (void)fputs(buffer_string(&difference), judge->report);
}

// A string is the exact text, and any other term what the text reads as.
static void compare_output(Judge *judge, const Expectation *expectation, Term *expected, Text output) {
    Context *context = judge->context;
    if (expected->kind == TERM_STRING) {
        compare_texts(judge, expectation, "the output", symbol_text(expected->symbol), output);
    } else if (expected->kind != TERM_VARIABLE) {
        Term *found = aterm_read(context, context->arena, context_add_source(context, "<output>", output));
        context->diagnostics.count = 0;
        found = found ? found : term_string(context->arena, context_intern(context, output));
        judge_compare(judge, expectation, "the output", expected, (TermVector){&found, 1, 1});
    }
}

static bool is_ending(const Term *term, const char *name) {
    return term && term->kind == TERM_APPLICATION && symbol_is(term->symbol, name) &&
           (term->count == 1 || term->count == 2);
}

static bool ends_as_expected(const Judge *judge, const Expectation *expectation, const Execution *execution) {
    Context *context = judge->context;
    const Term *term = expectation->term;
    bool has_faulted = execution->fault.bytes;
    if (has_faulted && execution->status == STATUS_DEFINITION)
        return false;
    if (is_ending(term, "Exit"))
        return !has_faulted &&
               judge_matches(judge, term->children[0], term_integer(context->arena, execution->status));
    if (!is_ending(term, "Fault"))
        return expectation->must_fail == (execution->status != 0);
    const Term *wording = term->children[0];
    return has_faulted &&
           (wording->kind == TERM_VARIABLE ||
            (wording->kind == TERM_STRING && memmem(execution->fault.bytes, execution->fault.length,
                                                    wording->symbol->string, wording->symbol->length)));
}

static void judge_ending(Judge *judge, const Expectation *expectation, const Execution *execution) {
    if (execution->fault.bytes)
        judge_fail(judge, expectation->span, "the program ended with the fault `%.*s`",
                   (int)execution->fault.length, execution->fault.bytes);
    else
        judge_fail(judge, expectation->span, "the program ended with status %d", execution->status);
    Text errors = trimmed(execution->errors);
    size_t skipped = errors.length > LONGEST_COMPLAINT_SHOWN ? errors.length - LONGEST_COMPLAINT_SHOWN : 0;
    if (errors.length)
        (void)fprintf(judge->report, "%.*s\n", (int)(errors.length - skipped), errors.bytes + skipped);
}

static bool can_run(Judge *judge, const Expectation *expectation) {
    bool takes_strings = true;
    FOR_EACH (argument, &expectation->arguments)
        takes_strings &= argument->term && argument->term->kind == TERM_STRING;
    bool is_refused = false;
    FOR_EACH (message, &judge->messages)
        is_refused |= message->severity == SEVERITY_ERROR;
    if (expectation->selections.count) {
        judge_fail(judge, expectation->span, "cannot check this: a semantics runs only whole programs");
    } else if (!takes_strings) {
        judge_fail(judge, expectation->span,
                   "cannot check this: a program's input and arguments are strings");
    } else if (is_refused) {
        judge_fail(judge, expectation->span, "the program has static errors, so it cannot run");
        judge_show_messages(judge);
    }
    return !expectation->selections.count && takes_strings && !is_refused;
}

void judge_execution(Judge *judge, const Expectation *expectation, const Semantics *semantics) {
    Context *context = judge->context;
    Execution execution = {0};
    if (!can_run(judge, expectation) || !execute(judge, expectation, semantics, &execution))
        return;
    if (!ends_as_expected(judge, expectation, &execution))
        judge_ending(judge, expectation, &execution);
    Term *output = expectation->term;
    if (is_ending(output, "Exit") || is_ending(output, "Fault"))
        output = output->count == 2 ? output->children[1] : NULL;
    if (output)
        compare_output(judge, expectation, output, execution.output);
    if (expectation->fragment) {
        const Source *block = sample_of_fragment(context, judge->suite, expectation->fragment).source;
        compare_texts(judge, expectation, "the output", text_of_block(context->arena, block),
                      visible_part(context->arena, execution.output));
    }
}
