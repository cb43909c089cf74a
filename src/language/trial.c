#include "language/trial.h"

#include "language/program.h"
#include "language/soundness.h"

bool trial_load_syntax(Trial *trial, Setting start) {
    Language language = *trial->language;
    if (start.text)
        language.manifest.start = start;
    trial->syntax = definition_syntax(trial->context, &language);
    return trial->syntax;
}

// Desugaring is no part of what tests cover by rule.
static bool load_desugaring(const Trial *trial) {
    Context *context = trial->context;
    Setting root = trial->language->manifest.desugar;
    Coverage *coverage = context->coverage;
    context->coverage = NULL;
    bool is_loaded = !root.text || definition_rules(context, trial->language, root);
    context->coverage = coverage;
    return is_loaded;
}

bool trial_load_statics(Trial *trial) {
    Setting root = trial->language->manifest.statics;
    if (root.text)
        trial->statics = definition_rules(trial->context, trial->language, root);
    return load_desugaring(trial) && (trial->statics || !root.text);
}

bool trial_load_semantics(Trial *trial, const Semantics *semantics) {
    Context *context = trial->context;
    Coverage *coverage = context->coverage;
    const Language *language = trial->language;
    bool is_sound = trial_load_statics(trial);
    // Only the first language's rules count as covered.
    for (; is_sound; semantics = language->semantics, context->coverage = NULL) {
        is_sound = soundness_load(context, language, semantics) &&
                   soundness_check_before_use(context, language, semantics);
        const ChainLink *last = &VECTOR_LAST(&semantics->chain);
        if (!is_sound || last->kind != LINK_LANGUAGE)
            break;
        language = definition_target(context, language, last->target);
    }
    context->coverage = coverage;
    return is_sound;
}

bool trial_has_engine(const Trial *trial, const Semantics *semantics, EngineKind engine) {
    return engine != ENGINE_NATIVE ||
           link_compiles(definition_last_link(trial->context, trial->language, semantics));
}

Term *trial_parse(const Trial *trial, const Source *source) {
    return syntax_parse(trial->context, trial->context->arena, trial->syntax, source);
}

// The parser tells an ambiguity from other errors only by its words.
bool trial_found_ambiguity(const Context *context) {
    static const char *const OPENINGS[] = {"this text is ambiguous", "the empty text here is ambiguous"};
    FOR_EACH (diagnostic, &context->diagnostics)
        for (size_t i = 0; i < COUNT_OF(OPENINGS); i++)
            if (!strncmp(diagnostic->message, OPENINGS[i], strlen(OPENINGS[i])))
                return true;
    return false;
}

Analysis *trial_analyse(const Trial *trial, Term **tree) {
    Context *context = trial->context;
    Program program = {context, .language = trial->language, .tree = *tree};
    Analysis *analysis = program_desugar(&program) && trial->statics
                             ? rules_survey(context, context->arena, trial->statics, program.tree)
                             : NULL;
    *tree = analysis ? analysis_program(analysis) : program.tree;
    return analysis;
}

bool trial_run(const Trial *trial, const Semantics *semantics, Term *tree, const Analysis *analysis,
               const RuntimeOptions *options, int *status) {
    Language language = *trial->language;
    language.semantics = semantics;
    Program program = {trial->context,
                       .language = &language,
                       .tree = tree,
                       .is_analysed = true,
                       .analysis = (Analysis *)analysis,
                       .c.arena = trial->context->arena};
    return program_run(&program, trial->engine, options, status);
}
