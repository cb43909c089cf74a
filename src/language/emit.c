// `emit`: a program's intermediate forms as text. Besides the fixed stages, a manifest may name its own.
#include "language/program.h"
#include "mela/signature.h"
#include "roger/text.h"
#include "rules/run.h"
#include "syntax/print.h"
#include "term/aterm.h"

const StageInfo STAGES[STAGE_COUNT] = {
    [STAGE_TREE] = {"tree", "the syntax tree, as an ATerm"},
    [STAGE_SCOPES] = {"scopes", "the scope graph"},
    [STAGE_CORE] = {"core", "the tree after desugaring, statics and the semantics' translations"},
    [STAGE_ACTION] = {"action", "the action that the equations of the constructs give"},
    [STAGE_DERIVATION] = {"derivation", "the proof tree of a run by rules, or else of the statics"},
    [STAGE_SIGNATURE] = {"signature", "the abstract syntax that MELA's syntactic domains give"},
    [STAGE_FIRST_ORDER] = {"first-order", "MELA without functions as values"},
    [STAGE_ROGER] = {"roger", "the Frame VM code that the semantics gives"},
    [STAGE_OPTIMISED] = {"optimised", "that code after the optimiser"},
    [STAGE_BYTECODE] = {"bytecode", "what `run` runs"},
    [STAGE_C] = {"c", "what `build` compiles"},
};

// The translation whose result has that name, or NULL.
static const ChainLink *find_stage(const Semantics *semantics, const char *name, Suggestion *suggestion) {
    FOR_EACH (link, &semantics->chain) {
        if (link->stage.text && !strcmp(link->stage.text, name))
            return link;
        if (link->stage.text)
            suggestion_offer(suggestion, link->stage.text);
    }
    return NULL;
}

static void switch_semantics(Program *program, const Semantics *semantics) {
    Language *language = arena_copy(program->context->arena, program->language, sizeof(Language));
    language->semantics = semantics;
    program->language = language;
}

// In the words of the language that it is for, or of the rules that made it, or else as an ATerm.
static void print_tree_for(Program *program, const ChainLink *link, Buffer *out) {
    if (link_has_constructs(link)) {
        AsdfProgram constructs;
        if (program_reach_constructs(program, &constructs))
            asdf_print_tree(out, &constructs);
        return;
    }
    Context *context = program->context;
    const Language *language = program->language;
    const Language *target =
        link->kind == LINK_LANGUAGE ? definition_target(context, language, link->target) : NULL;
    const Syntax *syntax = target ? definition_syntax(context, target) : NULL;
    const ChainLink *maker = link != language->semantics->chain.items ? link - 1 : NULL;
    if (!(syntax && syntax_print(context, out, syntax, program->tree, PRINT_LAID_OUT)) &&
        !(maker &&
          rules_show(context, out, definition_rules(context, language, maker->target), program->tree)))
        aterm_print(context, out, program->tree);
}

static void emit_named_stage(Program *program, const char *name, bool may_switch, Buffer *out) {
    const Language *language = program->language;
    Suggestion suggestion = {.wanted = name};
    const ChainLink *link = language->semantics ? find_stage(language->semantics, name, &suggestion) : NULL;
    FOR_EACH (semantics, &language->manifest.semantics)
        if (!link && may_switch && (link = find_stage(semantics, name, &suggestion)))
            switch_semantics(program, semantics);
    for (Stage stage = 0; stage < STAGE_COUNT; stage++)
        suggestion_offer(&suggestion, STAGES[stage].name);
    if (link && program_translate(program, link + 1))
        print_tree_for(program, link + 1, out);
    if (link)
        return;
    report_error(program->context, STATUS_USAGE, NO_SPAN, "unknown stage `%s`%s", name,
                 suggestion_hint(out->arena, &suggestion));
    report_note(program->context, NO_SPAN, "see `denota emit --help`");
}

static void emit_core(Program *program, Buffer *out) {
    const Semantics *semantics = program->language->semantics;
    if (semantics && program_advance(program, STAGE_CORE))
        print_tree_for(program, &VECTOR_LAST(&semantics->chain), out);
    else if (!semantics && program_advance(program, STAGE_SCOPES))
        aterm_print(program->context, out, program->tree);
}

static bool ends_in_constructs(const Program *program, const Semantics *semantics) {
    const ChainLink *last = definition_last_link(program->context, program->language, semantics);
    return last && link_has_constructs(last);
}

static void emit_action(Program *program, bool may_switch, Buffer *out) {
    Context *context = program->context;
    uint32_t errors_before = context->error_count;
    bool has_action = ends_in_constructs(program, program->language->semantics);
    FOR_EACH (semantics, &program->language->manifest.semantics)
        if (may_switch && !has_action && (has_action = ends_in_constructs(program, semantics)))
            switch_semantics(program, semantics);
    if (!has_action && context->error_count == errors_before)
        report_error(context, STATUS_USAGE, NO_SPAN,
                     "there is no action: this semantics does not end in the constructs of an .asdf file");
    AsdfProgram constructs;
    const Term *action =
        has_action && program_reach_constructs(program, &constructs) ? asdf_action_term(&constructs) : NULL;
    if (action)
        asdf_print_action(out, constructs.asdf, action);
}

// False if this is no request for what an ASDF module is translated to.
static bool emit_translation(Context *context, const LanguageChoice *choice, const char *path,
                             const char *stage, Buffer *out) {
    bool is_grammar = !strcmp(stage, "grammar");
    if (definition_notation(path) != NOTATION_CONSTRUCTS || (!is_grammar && strcmp(stage, "rules") != 0))
        return false;
    const Language *language =
        choice->name ? language_choose(context, choice, path) : language_around(context, choice, path);
    const Asdf *asdf = language ? definition_constructs(context, language, (Setting){path, NO_SPAN}) : NULL;
    const Source *source = !asdf ? NULL : is_grammar ? asdf_grammar_source(asdf) : asdf_rules_source(asdf);
    if (source)
        buffer_add(out, (Text){source->bytes, source->length});
    return true;
}

static bool ends_in_rules(const Semantics *semantics) {
    return semantics && VECTOR_LAST(&semantics->chain).kind == LINK_RULES;
}

static const Derivation *derive_statics(Program *program, const EmitRequest *request) {
    Context *context = program->context;
    const Language *language = program->language;
    if (!language->manifest.statics.text) {
        report_error(context, STATUS_USAGE, NO_SPAN,
                     "there is no derivation: neither statics nor this semantics are given as rules");
        return NULL;
    }
    const RuleSet *rules = program_advance(program, STAGE_TREE) && program_desugar(program)
                               ? definition_rules(context, language, language->manifest.statics)
                               : NULL;
    return rules && rules_analyse(context, context->arena, rules, program->tree)
               ? rules_derive(context, rules, RULES_CHECK, program->tree, NULL, request->limits,
                              request->depth)
               : NULL;
}

static const Derivation *derive(Program *program, const EmitRequest *request, bool may_switch) {
    FOR_EACH (semantics, &program->language->manifest.semantics)
        if (may_switch && !ends_in_rules(program->language->semantics) && ends_in_rules(semantics))
            switch_semantics(program, semantics);
    if (!ends_in_rules(program->language->semantics))
        return derive_statics(program, request);
    const ChainLink *last = program_reach_last_link(program);
    return last ? rules_derive(program->context,
                               definition_rules(program->context, program->language, last->target), RULES_RUN,
                               program->tree, program->analysis, request->limits, request->depth)
                : NULL;
}

static bool has_stage(const Program *program, Stage stage) {
    const Language *language = program->language;
    if (language->is_roger && stage < STAGE_ROGER)
        report_error(program->context, STATUS_USAGE, NO_SPAN,
                     "a Roger program has no %s; try `denota emit roger`", STAGES[stage].name);
    else if (language->is_mela && stage < STAGE_SIGNATURE)
        report_error(program->context, STATUS_USAGE, NO_SPAN,
                     "a MELA file has no %s; try `denota emit first-order`", STAGES[stage].name);
    else if (stage == STAGE_SCOPES && !language->manifest.statics.text)
        report_error(program->context, STATUS_USAGE, NO_SPAN,
                     "this language has no statics, and so no scopes");
    else
        return true;
    return false;
}

static void emit_mela(Program *program, Stage stage, Buffer *out) {
    const MelaProgram *mela = program_mela(program);
    if (mela && stage == STAGE_SIGNATURE)
        mela_print_signature(program->context, out, mela);
    else if (mela)
        mela_print(program->context, out, mela_defunctionalise(program->context, mela));
}

static void emit_stage(Program *program, Stage stage, Buffer *out) {
    Context *context = program->context;
    if (!program_advance(program, stage))
        return;
    switch (stage) {
    case STAGE_TREE: aterm_print(context, out, program->tree); break;
    case STAGE_SCOPES: analysis_print(context, out, program->analysis); break;
    case STAGE_ROGER: roger_print(context, out, program->roger); break;
    case STAGE_OPTIMISED: ir_print(out, program->optimised); break;
    case STAGE_BYTECODE: bytecode_print(out, program->bytecode); break;
    default: buffer_add(out, buffer_text(&program->c)); break;
    }
}

void pipeline_emit(Context *context, const LanguageChoice *choice, const char *path,
                   const EmitRequest *request, Buffer *out) {
    if (emit_translation(context, choice, path, request->stage, out))
        return;
    Stage stage = 0;
    while (stage < STAGE_COUNT && strcmp(request->stage, STAGES[stage].name) != 0)
        stage++;
    Program program;
    if (!program_open(&program, context, choice, path) || !has_stage(&program, stage))
        return;
    if (stage == STAGE_COUNT) {
        emit_named_stage(&program, request->stage, !choice->semantics, out);
    } else if (stage == STAGE_CORE) {
        emit_core(&program, out);
    } else if (stage == STAGE_ACTION) {
        emit_action(&program, !choice->semantics, out);
    } else if (stage == STAGE_SIGNATURE || stage == STAGE_FIRST_ORDER) {
        emit_mela(&program, stage, out);
    } else if (stage == STAGE_DERIVATION) {
        const Derivation *derivation = derive(&program, request, !choice->semantics);
        if (derivation)
            derivation_write(context, out, derivation, request->format);
    } else {
        emit_stage(&program, stage, out);
    }
    if (out->length && out->bytes[out->length - 1] != '\n')
        buffer_add_byte(out, '\n');
}
