// What the name after `run` means: a semantics, a function of the statics, or one of two built-in names.
#include "spt/judge.h"
#include "term/aterm.h"

#define DEFAULT_SEMANTICS "eval"
#define TYPE_OF_TERM "get-type"

const Semantics *judge_semantics(const Trial *trial, const Symbol *strategy) {
    FOR_EACH (semantics, &trial->language->manifest.semantics)
        if (symbol_is(strategy, semantics->name.text))
            return semantics;
    return symbol_is(strategy, DEFAULT_SEMANTICS) ? trial->language->semantics : NULL;
}

static TermVector terms_at(const Judge *judge, Span span) {
    return sample_terms_at(judge->context, judge->tree, span);
}

// A selection stands for its outermost term.
static Term *call_function(Judge *judge, const Expectation *expectation, Term *subject) {
    Context *context = judge->context;
    TermVector arguments = {0};
    VECTOR_PUSH(context->arena, &arguments, subject);
    FOR_EACH (argument, &expectation->arguments)
        VECTOR_PUSH(context->arena, &arguments,
                    argument->term
                        ? argument->term
                        : terms_at(judge, judge->sample.selections.items[argument->selection]).items[0]);
    return rules_call(context, judge->trial->statics, judge->analysis, expectation->strategy, &arguments);
}

// The result for the outermost term that has one, or NULL.
static Term *apply(Judge *judge, const Expectation *expectation, bool is_function) {
    const Sample *sample = &judge->sample;
    TermVector subjects = terms_at(judge, expectation->selections.count
                                              ? sample->selections.items[expectation->selections.items[0]]
                                              : sample->fragment);
    FOR_EACH (subject, &subjects) {
        Term *result = is_function ? call_function(judge, expectation, *subject)
                                   : analysis_type_of(judge->analysis, *subject);
        if (result || judge->context->status == STATUS_DEFINITION)
            return result;
    }
    return NULL;
}

static void judge_application(Judge *judge, const Expectation *expectation, bool is_function) {
    const char *name = expectation->strategy->string;
    Term *result = apply(judge, expectation, is_function);
    if (judge->context->status == STATUS_DEFINITION) {
        judge_fail(judge, expectation->span, "the statics are at fault");
    } else if (!result && !expectation->must_fail) {
        judge_fail(judge, expectation->span, "`%s` has no value here", name);
    } else if (result && expectation->must_fail) {
        judge_fail(judge, expectation->span, "expected `%s` to fail, but it gives %s", name,
                   aterm_abbreviate(judge->context, result, LONGEST_TERM_SHOWN));
    } else if (result) {
        Term *expected = judge_expected_term(judge, expectation);
        if (expected)
            judge_compare(judge, expectation, "the result", expected, (TermVector){&result, 1, 1});
    }
    judge->context->diagnostics.count = 0;
}

void judge_strategy(Judge *judge, const Expectation *expectation) {
    const Symbol *name = expectation->strategy;
    const Semantics *semantics = judge_semantics(judge->trial, name);
    uint32_t argument_count = expectation->arguments.count + 1;
    judge->context->status = STATUS_OK;
    if (semantics)
        judge_execution(judge, expectation, semantics);
    else if (judge->analysis && rules_has_function(judge->trial->statics, name, argument_count))
        judge_application(judge, expectation, true);
    else if (judge->analysis && symbol_is(name, TYPE_OF_TERM) && argument_count == 1)
        judge_application(judge, expectation, false);
    else if (symbol_is(name, DEFAULT_SEMANTICS))
        judge_fail(judge, expectation->span, "cannot check this: the language has no semantics");
    else
        judge_fail(judge, expectation->span,
                   "cannot check this: `%s` is neither a semantics nor a function of the statics with %u "
                   "argument%s; `" DEFAULT_SEMANTICS "` runs a program",
                   name->string, argument_count, argument_count == 1 ? "" : "s");
}
