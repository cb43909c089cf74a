// How a compilation fails: one error, then notes from the rule at fault back to the program.
#include "dynamix/compiler.h"
#include "term/aterm.h"

enum { MOST_SHOWN_BYTES = 60, MOST_SHOWN_CALLERS = 3 };

const char *compiler_show(Compiler *compiler, const Term *value) {
    return aterm_abbreviate(compiler->context, value, MOST_SHOWN_BYTES);
}

// The helper rules between the fault and the rule that took up the subject, each call once.
static void note_callers(Compiler *compiler, const Term *subject) {
    Span shown[MOST_SHOWN_CALLERS];
    uint32_t count = 0;
    for (const Application *helper = compiler->application;
         helper->caller && helper->caller->rule && helper->caller->subject == subject;
         helper = helper->caller) {
        bool skip = helper->caller->rule->name.symbol == helper->rule->name.symbol;
        for (uint32_t i = 0; i < count; i++)
            skip |= !memcmp(&shown[i], &helper->call, sizeof(Span));
        if (skip || count == MOST_SHOWN_CALLERS)
            continue;
        shown[count++] = helper->call;
        report_note(compiler->context, helper->call, "in `%s`, which is applied here",
                    helper->rule->name.symbol->string);
    }
}

// The constructor that a rule wants at a position, or NULL.
static const Pattern *constructor_pattern(const Rule *rule, uint32_t position) {
    const Pattern *pattern = position < rule->matchers.count ? rule->matchers.items[position] : NULL;
    while (pattern && pattern->kind != PATTERN_SHAPE)
        pattern = pattern->count ? pattern->children[0] : NULL;
    return pattern && pattern->shape->kind == TERM_APPLICATION ? pattern : NULL;
}

bool compiler_note_near_rule(Compiler *compiler, const Callee *callee, uint32_t position,
                             const Term *argument) {
    Suggestion suggestion = {.wanted = argument->symbol->string};
    const Pattern *nearest = NULL;
    FOR_EACH (rule, &callee->rules) {
        const Pattern *pattern = constructor_pattern(*rule, position);
        if (!pattern)
            continue;
        if (pattern->shape->symbol == argument->symbol) {
            nearest = pattern;
            break;
        }
        const char *best = suggestion.best;
        suggestion_offer(&suggestion, pattern->shape->symbol->string);
        nearest = suggestion.best == best ? nearest : pattern;
    }
    if (nearest)
        report_note(compiler->context, nearest->span,
                    "the nearest rule is this one, for `%s` with %u argument%s",
                    nearest->shape->symbol->string, nearest->count, nearest->count == 1 ? "" : "s");
    return nearest != NULL;
}

void compiler_give_up(Compiler *compiler, const Term *subject) {
    note_callers(compiler, subject);
    if (subject->span.source)
        report_note(compiler->context, subject->span, "while compiling this");
    longjmp(compiler->escape, 1);
}

void compiler_fail(Compiler *compiler, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_verror(compiler->context, STATUS_DEFINITION, span, format, arguments);
    va_end(arguments);
    compiler_give_up(compiler, compiler->application->subject);
}

void compiler_refuse(Compiler *compiler, const Term *place, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Span span = place && place->span.source ? place->span : compiler->application->subject->span;
    report_verror(compiler->context, STATUS_REFUSED, span, format, arguments);
    compiler->is_refused = true;
    va_end(arguments);
    longjmp(compiler->escape, 1);
}

void compiler_mismatch(Compiler *compiler, Span span, const char *wanted, const Term *value) {
    if (!value)
        compiler_fail(compiler, span, "expected %s, but this gives no value", wanted);
    if (code_operand(value))
        compiler_fail(compiler, span, "expected %s, but this is known only at run time", wanted);
    compiler_fail(compiler, span, "expected %s, but this is the compile-time value `%s`", wanted,
                  compiler_show(compiler, value));
}
