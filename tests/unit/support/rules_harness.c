#include "rules_harness.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "base/file.h"
#include "syntax/syntax.h"
#include "term/aterm.h"

typedef struct Trial {
    RulesSetup setup;
    const RulesCase *subject;
    const char *outcome;
    bool is_accepted;
} Trial;

static const Source *rules_source(Context *context, const char *rules) {
    if (!strcmp(path_extension(rules), ".rules"))
        return file_load_source(context, rules, STATUS_DEFINITION, NO_SPAN);
    return context_add_source(context, "test.rules",
                              text_of(string_format(context->arena, "module test %s", rules)));
}

static Term *read_program(Context *context, const char *grammar, const Source *source) {
    if (!grammar)
        return aterm_read(context, context->arena, source);
    const Source *module = file_load_source(context, grammar, STATUS_DEFINITION, NO_SPAN);
    const Syntax *syntax =
        syntax_load(context, context->arena, module, NULL, context_symbol(context, "Program"), NO_SPAN);
    return syntax ? syntax_parse(context, context->arena, syntax, source) : NULL;
}

static void run_trial(Context *context, void *data) {
    Trial *trial = data;
    const Source *source = context_add_source(context, "program", text_of(trial->subject->program));
    const RuleSet *rules =
        rules_load(context, context->arena, rules_source(context, trial->subject->rules), NULL, NULL);
    Term *program = rules ? read_program(context, trial->setup.grammar, source) : NULL;
    const Analysis *analysis = program ? rules_analyse(context, context->arena, rules, program) : NULL;
    Buffer out = {.arena = context->arena};
    FOR_EACH (diagnostic, &context->diagnostics) {
        const Source *place = context_source_of(context, diagnostic->span);
        Position position = place ? source_position(place, diagnostic->span.start) : (Position){0};
        buffer_printf(&out, "%c%u:%u %s%s\n", place == source ? 'p' : 'r', position.line, position.column,
                      diagnostic->severity == SEVERITY_NOTE ? "note: " : "", diagnostic->message);
    }
    if (analysis && trial->setup.inspect)
        trial->setup.inspect(context, &out, analysis, program);
    trial->outcome = buffer_string(&out);
    trial->is_accepted = analysis != NULL;
}

static bool passes(RulesSetup setup, const RulesCase *subject) {
    Context *context = context_create();
    assert_non_null(context);
    Trial trial = {setup, subject, "(abandoned)", false};
    context_run(context, run_trial, &trial);
    bool passed = !strcmp(trial.outcome, subject->diagnostics) &&
                  context->status == (trial.is_accepted ? STATUS_OK : setup.status);
    if (!passed)
        print_error("%.200s\n-- wanted:\n%s-- found, with status %d:\n%s\n", subject->program,
                    subject->diagnostics, context->status, trial.outcome);
    context_destroy(context);
    return passed;
}

void rules_assert_cases(RulesSetup setup, const RulesCase *cases, size_t count) {
    size_t failures = 0;
    for (size_t i = 0; i < count; i++)
        failures += !passes(setup, &cases[i]);
    assert_int_equal(failures, 0);
}
