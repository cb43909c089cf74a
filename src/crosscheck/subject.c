#include "crosscheck/subject.h"

#include "base/hash.h"
#include "language/prelude.h"
#include "language/rule_count.h"

enum { LONGEST_WORD = 30, OUTPUT_WEIGHT = 8 };

// A program that prints nothing tests little, so a word that sounds as if it did is offered many times.
static void add_word(Context *context, Words *words, Text word) {
    static const char *const OUTPUT_VERBS[] = {"print", "write", "display", "put", "show", "echo", "say"};
    const Symbol *symbol = context_intern(context, word);
    uint32_t times = word.length && word.length <= LONGEST_WORD;
    for (size_t i = 0; i < COUNT_OF(OUTPUT_VERBS); i++)
        times *= strncasecmp(symbol->string, OUTPUT_VERBS[i], strlen(OUTPUT_VERBS[i])) ? 1 : OUTPUT_WEIGHT;
    while (times--)
        VECTOR_PUSH(context->arena, words, symbol);
}

// A definition names its built-ins, keywords and operators in strings of one word, and in quotations.
static void add_words_of(Context *context, Words *words, const char *text) {
    for (bool is_quoted = false; *text;) {
        size_t length = strcspn(text + (*text == '"'), " \t\n\"()[],;");
        if (!strncmp(text, "[|", 2) || !strncmp(text, "|]", 2)) {
            is_quoted = *text == '[';
            text += 2;
        } else if (*text == '"') {
            if (text[length + 1] == '"')
                add_word(context, words, (Text){text + 1, length});
            text += 1 + strcspn(text + 1, "\"\n");
            text += *text == '"';
        } else {
            if (is_quoted && *text != '$')
                add_word(context, words, (Text){text, length});
            text += length + !length;
        }
    }
}

static Words words_of_definition(const Subject *subject) {
    Context *context = subject->context;
    Words words = {0};
    Map seen = {0};
    FOR_EACH (rule, &subject->trial.coverage.rules) {
        const Source *source = rule_count_source(&subject->trial, rule);
        if (source &&
            !map_entry(context->arena, &seen, hash_bytes(0, source->bytes, source->length))->number++)
            add_words_of(context, &words, source->bytes);
    }
    FOR_EACH_ELEMENT (cell, prelude_names(context, subject->trial.language))
        add_word(context, &words, symbol_text(cell->children[0]->symbol));
    return words;
}

// First comes the engine that gives an answer soonest: Roger's VM waits for the optimiser.
static void add_sides(Subject *subject, const Semantics *semantics) {
    Arena *arena = subject->context->arena;
    bool is_roger = trial_has_engine(&subject->trial, semantics, ENGINE_NATIVE);
    uint32_t first = subject->sides.count;
    VECTOR_PUSH(arena, &subject->sides,
                (Side){semantics, is_roger ? ENGINE_REFERENCE : ENGINE_VM, is_roger, first});
    VECTOR_PUSH(arena, &subject->sides,
                (Side){semantics, is_roger ? ENGINE_VM : ENGINE_REFERENCE, is_roger, first});
    if (is_roger)
        VECTOR_PUSH(arena, &subject->sides, (Side){semantics, ENGINE_NATIVE, is_roger, first});
}

static bool load_definition(Subject *subject) {
    Context *context = subject->context;
    Trial *trial = &subject->trial;
    context->coverage = &trial->coverage;
    bool is_sound =
        trial_load_syntax(trial, (Setting){0}) && syntax_grammar(trial->syntax) && trial_load_statics(trial);
    FOR_EACH (semantics, &trial->language->manifest.semantics) {
        VECTOR_PUSH(context->arena, &subject->first_rules, subject_rule_count(subject));
        is_sound = is_sound && trial_load_semantics(trial, semantics);
        if (is_sound)
            add_sides(subject, semantics);
    }
    VECTOR_PUSH(context->arena, &subject->first_rules, subject_rule_count(subject));
    context->coverage = NULL;
    return is_sound;
}

static bool can_run(Context *context, const Language *language) {
    if (language_is_built_in(language))
        report_error(context, STATUS_USAGE, NO_SPAN, "%s has no grammar to generate programs from",
                     language->is_roger ? "Roger" : "MELA");
    else if (!language->manifest.semantics.count)
        report_error(context, STATUS_DEFINITION, language->manifest.name.span,
                     "this language has no semantics to check; add a line `semantics NAME = FILE`");
    return language->manifest.semantics.count;
}

Subject *subject_load(Context *context, const CrosscheckRequest *request) {
    const Language *language = language_choose(context, &request->language, "");
    if (!language || !can_run(context, language))
        return NULL;
    Subject *subject = ARENA_NEW(context->arena, Subject);
    *subject = (Subject){context, request, .trial = {.context = context, .language = language}};
    if (!load_definition(subject))
        return NULL;
    subject->catalogue = catalogue_open(context, subject->trial.syntax);
    Words words = words_of_definition(subject);
    if (context->error_count || !hints_read(&subject->hints, &subject->catalogue, &language->manifest, words))
        return NULL;
    if (subject->catalogue.start->height == NO_HEIGHT && !subject->hints.programs)
        report_error(context, STATUS_DEFINITION, language->manifest.grammar.span,
                     "this grammar has no program that can be generated");
    return context->error_count ? NULL : subject;
}

void crosscheck_check_hints(Context *context, const LanguageChoice *choice, const char *path) {
    if (context->error_count || !manifest_exists(context->arena, path))
        return;
    // Whatever else there is to say about the language has been said.
    ReportMark mark = report_mark(context);
    const Language *language =
        language_choose(context, &(LanguageChoice){.name = path, .includes = choice->includes}, path);
    const Syntax *syntax =
        language && language->manifest.hints.text ? definition_syntax(context, language) : NULL;
    bool has_hints = syntax && syntax_grammar(syntax);
    report_forget_since(context, mark);
    if (has_hints) {
        Catalogue catalogue = catalogue_open(context, syntax);
        hints_read(&(Hints){0}, &catalogue, &language->manifest, (Words){0});
    }
}
