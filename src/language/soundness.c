// Each part is checked against what comes before it: the grammar, and the rules that the tree has been
// through.
#include "language/soundness.h"

#include "base/cache.h"
#include "base/file.h"
#include "base/hash.h"
#include "mela/signature.h"
#include "rules/run.h"
#include "rules/sorts/check.h"
#include "rules/survey.h"

// Only `check` warns, so that the programs of an unfinished language run undisturbed.
typedef enum Scrutiny { CHECK_BEFORE_USE, CHECK_SEMANTICS, CHECK_MODULE } Scrutiny;

typedef struct Upstream {
    Context *context;
    const Language *language;
    Scrutiny scrutiny;
    const Syntax *syntax; // NULL if anything upstream is broken, since constructors would seem to be missing
    ConstructorUses built;
    bool is_rewritten; // so the tree need not be the grammar's
} Upstream;

typedef struct Sharing {
    const Upstream *upstream;
    const RuleSet *rules;
} Sharing;

static bool shares_and_builds(const Sharing *sharing, Setting root, ConstructorUse pattern) {
    Context *context = sharing->upstream->context;
    const RuleSet *other = root.text ? definition_rules(context, sharing->upstream->language, root) : NULL;
    ConstructorUses built = {0};
    if (other && other != sharing->rules &&
        rules_come_from(context, other, context_source_of(context, pattern.span)->path))
        rules_add_built_constructors(context, context->arena, other, &built);
    return constructor_is_among(&built, pattern);
}

// The other semantics are loaded only for a pattern that would otherwise be an error.
static bool is_built_for_module(const void *data, ConstructorUse pattern) {
    const Sharing *sharing = data;
    const Manifest *manifest = &sharing->upstream->language->manifest;
    FOR_EACH (semantics, &manifest->semantics)
        FOR_EACH (link, &semantics->chain)
            if (link->kind == LINK_RULES && shares_and_builds(sharing, link->target, pattern))
                return true;
    return shares_and_builds(sharing, manifest->statics, pattern) ||
           shares_and_builds(sharing, manifest->desugar, pattern);
}

static void check_sorts(const Upstream *upstream, const RuleSet *rules) {
    RulesSetting setting = {.syntax = upstream->syntax,
                            .built = upstream->built,
                            .is_rewritten = upstream->is_rewritten,
                            .is_whole = upstream->scrutiny != CHECK_MODULE,
                            .warns = upstream->scrutiny != CHECK_BEFORE_USE,
                            .is_built_for_module = is_built_for_module,
                            .data = &(Sharing){upstream, rules}};
    if (upstream->syntax || !upstream->language->manifest.grammar.text)
        rules_check_sorts(upstream->context, rules, &setting);
}

static void check_rules(Upstream *upstream, Setting root, RulesPurpose purpose) {
    Context *context = upstream->context;
    const RuleSet *rules = definition_rules(context, upstream->language, root);
    if (!rules || (upstream->scrutiny != CHECK_MODULE && !rules_can_start(context, rules, purpose))) {
        upstream->syntax = NULL;
        return;
    }
    check_sorts(upstream, rules);
    // A copy, since several semantics may go on from the same parts.
    upstream->built.capacity = upstream->built.count;
    rules_add_built_constructors(context, context->arena, rules, &upstream->built);
    upstream->is_rewritten |= purpose == RULES_TRANSLATE || rules_elaborate(rules);
}

static bool check_dynamix(const Upstream *upstream, Setting root) {
    Context *context = upstream->context;
    const Dynamix *dynamix = definition_dynamix(context, upstream->language, root);
    const Signature *grammar = upstream->syntax ? syntax_signature(upstream->syntax) : NULL;
    DynamixSetting setting = {.grammar = grammar,
                              .built_by_rules = upstream->built,
                              .prelude = context_symbol(context, "WithPrelude"),
                              .is_semantics = upstream->scrutiny != CHECK_MODULE};
    Signature rewritten;
    if (grammar && upstream->is_rewritten) {
        rewritten = (Signature){NULL, grammar->constructors, grammar->sorts};
        setting.grammar = &rewritten;
    }
    return dynamix && dynamix_check(context, dynamix, &setting, upstream->scrutiny != CHECK_BEFORE_USE);
}

// A tree that has been rewritten is checked only as the interpreter takes it in.
static bool check_mela(const Upstream *upstream, Setting root) {
    Context *context = upstream->context;
    const MelaProgram *mela = definition_mela(context, upstream->language, root);
    const MelaFunction *entry = mela ? mela_semantic_entry(context, mela, root.span) : NULL;
    if (entry && upstream->syntax && !upstream->is_rewritten && !upstream->language->manifest.preludes.count)
        mela_check_signature(context, mela, entry, syntax_signature(upstream->syntax),
                             upstream->scrutiny != CHECK_BEFORE_USE);
    return entry;
}

static Upstream check_front_end(Context *context, const Language *language, Scrutiny scrutiny) {
    const Manifest *manifest = &language->manifest;
    Upstream upstream = {context, language, scrutiny,
                         .syntax = manifest->grammar.text ? definition_syntax(context, language) : NULL};
    if (manifest->preludes.count)
        VECTOR_PUSH(context->arena, &upstream.built,
                    (ConstructorUse){context_symbol(context, "WithPrelude"), 2, NO_SPAN});
    if (manifest->desugar.text)
        check_rules(&upstream, manifest->desugar, RULES_TRANSLATE);
    if (manifest->statics.text)
        check_rules(&upstream, manifest->statics, RULES_CHECK);
    return upstream;
}

// False also for an error that was reported earlier.
static bool check_chain(Upstream upstream, const Semantics *semantics) {
    const ChainLink *last = &VECTOR_LAST(&semantics->chain);
    FOR_EACH (link, &semantics->chain)
        if (link->kind == LINK_RULES)
            check_rules(&upstream, link->target, link == last ? RULES_RUN : RULES_TRANSLATE);
    if (last->kind == LINK_DYNAMIX)
        return check_dynamix(&upstream, last->target);
    if (last->kind == LINK_MELA)
        return check_mela(&upstream, last->target);
    if (link_has_constructs(last))
        return definition_constructs(upstream.context, upstream.language, last->target);
    return definition_last_link(upstream.context, upstream.language, semantics);
}

static bool load_link(Context *context, const Language *language, const ChainLink *link) {
    switch (link->kind) {
    case LINK_RULES: return definition_rules(context, language, link->target);
    case LINK_DYNAMIX: return definition_dynamix(context, language, link->target);
    case LINK_MELA: return definition_mela(context, language, link->target);
    case LINK_LANGUAGE: return true;
    default: return definition_constructs(context, language, link->target);
    }
}

bool soundness_load(Context *context, const Language *language, const Semantics *semantics) {
    const Manifest *manifest = &language->manifest;
    bool is_whole = definition_last_link(context, language, semantics) &&
                    definition_syntax(context, language) &&
                    (!manifest->desugar.text || definition_rules(context, language, manifest->desugar)) &&
                    (!manifest->statics.text || definition_rules(context, language, manifest->statics));
    if (is_whole)
        FOR_EACH (link, &semantics->chain)
            is_whole &= load_link(context, language, link);
    return is_whole;
}

static uint64_t hash_setting(uint64_t hash, Setting setting) {
    return hash_bytes(hash, setting.text ? setting.text : "", setting.text ? strlen(setting.text) : 0);
}

// Of every module that has been read, each once, and of the part that the manifest gives it.
static uint64_t hash_of(Context *context, const Manifest *manifest, const Semantics *semantics) {
    const Setting settings[] = {manifest->grammar, manifest->start, manifest->desugar, manifest->statics};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        hash = hash_setting(hash, settings[i]);
    FOR_EACH (link, &semantics->chain)
        hash = hash_setting(hash, link->target);
    Map seen = {0};
    FOR_EACH (entry, &context->sources) {
        const Source *source = *entry;
        uint64_t contents = definition_notation(source->path) != NOTATION_NONE
                                ? hash_bytes(0, source->bytes, source->length)
                                : 0;
        if (contents && !map_entry(context->arena, &seen, contents)->number++)
            hash = hash_mix(hash, contents);
    }
    return hash;
}

bool soundness_check_before_use(Context *context, const Language *language, const Semantics *semantics) {
    static const char CACHE_KIND[] = "checked";
    const MapEntry *known = map_find(language->parts, map_key(semantics));
    if (known)
        return known->number;
    uint64_t key = hash_of(context, &language->manifest, semantics);
    bool is_sound = cache_load(context->arena, CACHE_KIND, key, &(Text){0});
    if (!is_sound) {
        ReportMark mark = report_mark(context);
        is_sound = check_chain(check_front_end(context, language, CHECK_BEFORE_USE), semantics) &&
                   context->error_count == mark.error_count;
        if (is_sound) {
            report_forget_since(context, mark);
            cache_store(context->arena, CACHE_KIND, key, text_of(""));
        }
    }
    map_entry(context->arena, language->parts, map_key(semantics))->number = is_sound;
    return is_sound;
}

static bool was_read(const Context *context, const char *path) {
    FOR_EACH (source, &context->sources)
        if (file_is_same((*source)->path, path))
            return true;
    return false;
}

static void check_module(Upstream upstream, Setting module) {
    Language apart = *upstream.language;
    upstream.scrutiny = CHECK_MODULE;
    switch (definition_notation(module.text)) {
    case NOTATION_GRAMMAR:
        apart.manifest.grammar = module;
        if (apart.manifest.start.span.source)
            apart.manifest.start = (Setting){0};
        definition_syntax(upstream.context, &apart);
        break;
    case NOTATION_RULES: check_rules(&upstream, module, RULES_RUN); break;
    case NOTATION_CONSTRUCTS: definition_constructs(upstream.context, upstream.language, module); break;
    case NOTATION_MELA: definition_mela(upstream.context, upstream.language, module); break;
    default: check_dynamix(&upstream, module); break;
    }
}

void soundness_check_all(Context *context, const Language *language, const char *module) {
    Upstream upstream = check_front_end(context, language, CHECK_SEMANTICS);
    FOR_EACH (semantics, &language->manifest.semantics)
        check_chain(upstream, semantics);
    if (module && !was_read(context, module))
        check_module(upstream, (Setting){module, NO_SPAN});
}
