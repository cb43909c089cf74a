#include "language/trial.h"

#include "base/file.h"
#include "dynamix/dynamix.h"
#include "language/prelude.h"
#include "roger/fuel.h"
#include "roger/reference.h"
#include "vm/vm.h"

// Parts are known by an address: that of their setting in the manifest, or of their start sort's name.
static bool is_new_part(Trial *trial, const void *key) {
    bool is_new = !map_find(&trial->parts, map_key(key));
    map_entry(trial->context->arena, &trial->parts, map_key(key));
    return is_new;
}

static void keep_part(Trial *trial, const void *key, void *part) {
    map_put(trial->context->arena, &trial->parts, map_key(key), part);
}

bool trial_load_syntax(Trial *trial, Setting start) {
    Language language = *trial->language;
    if (start.text)
        language.manifest.start = start;
    const char *sort = language.manifest.start.text;
    const Symbol *key = context_symbol(trial->context, sort ? sort : "");
    if (is_new_part(trial, key))
        keep_part(trial, key, definition_syntax(trial->context, &language));
    trial->syntax = map_get(&trial->parts, map_key(key));
    return trial->syntax;
}

bool trial_load_statics(Trial *trial) {
    const Setting *root = &trial->language->manifest.statics;
    if (root->text && is_new_part(trial, root))
        trial->statics = definition_statics(trial->context, trial->language);
    return trial->statics || !root->text;
}

// As `run` does before a first use: only errors count.
static bool is_sound(const Trial *trial, const Semantics *semantics) {
    Context *context = trial->context;
    Language language = *trial->language;
    language.manifest.semantics.items = (Semantics *)semantics;
    language.manifest.semantics.count = 1;
    uint32_t diagnostic_count = context->diagnostics.count;
    uint32_t error_count = context->error_count;
    Coverage *coverage = context->coverage;
    context->coverage = NULL;
    definition_check(context, &language, NULL);
    context->coverage = coverage;
    if (context->error_count == error_count)
        context->diagnostics.count = diagnostic_count;
    return context->error_count == error_count;
}

bool trial_load_semantics(Trial *trial, const Semantics *semantics) {
    Context *context = trial->context;
    if (is_new_part(trial, semantics) && is_sound(trial, semantics)) {
        const Source *root =
            file_load_source(context, semantics->root.text, STATUS_DEFINITION, semantics->root.span);
        if (root)
            keep_part(trial, semantics,
                      dynamix_load(context, context->arena, root, &trial->language->search_path));
    }
    return map_get(&trial->parts, map_key(semantics));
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
    *tree = prelude_attach(context, trial->language, *tree);
    return *tree && trial->statics ? rules_survey(context, context->arena, trial->statics, *tree) : NULL;
}

bool trial_run(const Trial *trial, const Semantics *semantics, Term *tree, const Analysis *analysis,
               const RuntimeOptions *options, int *status) {
    Context *context = trial->context;
    Arena *arena = context->arena;
    RogerProgram *roger = dynamix_compile(context, arena, map_get(&trial->parts, map_key(semantics)), tree,
                                          analysis, trial->language->check_frames);
    if (!roger)
        return false;
    roger = roger_with_fuel(context, roger, options->fuel);
    *status =
        trial->engine == ENGINE_REFERENCE
            ? reference_run(context, roger, options)
            : vm_run(context, bytecode_compile(context, arena, optimise(context, arena, roger)), options);
    return true;
}
