// Random grammars against oracles that share nothing with the parser: a table that counts derivations, and
// precedence climbing. The seeds are fixed.
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "base/hash.h"
#include "syntax/syntax.h"
#include "term/aterm.h"

enum { GRAMMARS = 300, SORTS = 3, RULES = 7, LONGEST_RULE = 3, LONGEST_TEXT = 5, MANY = 2 };
enum { OPERATORS = 6, EXPRESSIONS = 30 };

typedef struct Experiment {
    Context *context;
    uint64_t seed;
    const char *grammar;
    const Syntax *syntax;
    unsigned outcomes[MANY + 1]; // how often there was no reading, one, and more
    unsigned failures;
} Experiment;

static unsigned random_below(Experiment *experiment, unsigned limit) {
    return (unsigned)(hash_mix(0x5DF3, ++experiment->seed) >> 20) % limit;
}

static void load(Experiment *experiment, Buffer *grammar) {
    Context *context = experiment->context;
    experiment->grammar = buffer_string(grammar);
    const Source *source = context_add_source(context, "random.sdf3", buffer_text(grammar));
    experiment->syntax = syntax_load(context, context->arena, source, NULL, NULL, NO_SPAN);
    if (!experiment->syntax)
        context_abandon(context);
    context->diagnostics.count = 0; // a random grammar may earn warnings
}

// `term` may be NULL when any will do.
static void compare(Experiment *experiment, const char *text, unsigned readings, const char *term) {
    Context *context = experiment->context;
    const Term *found = syntax_parse(context, context->arena, experiment->syntax,
                                     context_add_source(context, "text", text_of(text)));
    const char *result =
        found ? aterm_abbreviate(context, found, 10000) : context->diagnostics.items[0].message;
    unsigned found_readings = found ? 1 : strstr(result, "ambiguous") ? MANY : 0;
    context->diagnostics.count = 0;
    experiment->outcomes[readings]++;
    if ((found_readings != readings || (term && strcmp(term, result) != 0)) && !experiment->failures++)
        (void)fprintf(stderr, "%s\n`%s` has %u readings %s, not: %s\n", experiment->grammar, text, readings,
                      term ? term : "", result);
}

// Sorts are capitals and the only characters are `a` and `b`.
typedef struct Naive {
    char bodies[RULES][LONGEST_RULE + 1]; // rule i is for sort i % SORTS
    char not_before[SORTS];               // a follow restriction, or 0
    const char *text;
    unsigned counts[SORTS][LONGEST_TEXT + 1][LONGEST_TEXT + 1];
} Naive;

static unsigned count_body(const Naive *naive, const char *body, size_t start, size_t end) {
    if (!*body)
        return start == end;
    if (*body >= 'a')
        return start < end && naive->text[start] == *body ? count_body(naive, body + 1, start + 1, end) : 0;
    unsigned count = 0;
    for (size_t middle = start; middle <= end; middle++)
        if (naive->counts[*body - 'A'][start][middle])
            count += naive->counts[*body - 'A'][start][middle] * count_body(naive, body + 1, middle, end);
    return count;
}

static bool recount(Naive *naive, int sort, size_t start, size_t end) {
    unsigned count = 0;
    if (!naive->not_before[sort] || naive->text[end] != naive->not_before[sort])
        for (int rule = sort; rule < RULES; rule += SORTS)
            count += count_body(naive, naive->bodies[rule], start, end);
    unsigned before = naive->counts[sort][start][end];
    naive->counts[sort][start][end] = count < MANY ? count : MANY;
    return naive->counts[sort][start][end] != before;
}

static unsigned count_derivations(Naive *naive, const char *text) {
    size_t length = strlen(text);
    naive->text = text;
    memset(naive->counts, 0, sizeof naive->counts);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t start = length + 1; start--;)
            for (size_t end = start; end <= length; end++)
                for (int sort = 0; sort < SORTS; sort++)
                    changed |= recount(naive, sort, start, end);
    }
    return naive->counts[0][0][length];
}

static Naive load_random_grammar(Experiment *experiment, const char *level) {
    Naive naive = {0};
    Buffer grammar = {.arena = experiment->context->arena};
    buffer_printf(&grammar, "module random %s start-symbols A %s syntax", level, level);
    for (int rule = 0; rule < RULES; rule++) {
        buffer_printf(&grammar, "\n%c.R%d =", 'A' + rule % SORTS, rule);
        for (unsigned i = 0, length = random_below(experiment, LONGEST_RULE + 1); i < length; i++) {
            char symbol = naive.bodies[rule][i] = "ABCabab"[random_below(experiment, 7)];
            buffer_printf(&grammar, symbol >= 'a' ? " \"%c\"" : " %c", symbol);
        }
    }
    buffer_printf(&grammar, "\n%s restrictions", level);
    for (int sort = 0; sort < SORTS; sort++)
        if (!random_below(experiment, 4)) {
            naive.not_before[sort] = "ab"[random_below(experiment, 2)];
            buffer_printf(&grammar, " %c -/- [%c]", 'A' + sort, naive.not_before[sort]);
        }
    load(experiment, &grammar);
    return naive;
}

// Each text is the binary digits of a number, after its leading 1.
static void compare_all_texts(Experiment *experiment, const char *level, unsigned most_readings) {
    for (int grammar = 0; grammar < GRAMMARS; grammar++) {
        Naive naive = load_random_grammar(experiment, level);
        for (unsigned number = 1; number < 2U << LONGEST_TEXT; number++) {
            char text[LONGEST_TEXT + 1] = {0};
            for (unsigned i = 0; number >> (i + 1); i++)
                text[i] = "ab"[number >> i & 1];
            unsigned readings = count_derivations(&naive, text);
            compare(experiment, text, readings < most_readings ? readings : most_readings, NULL);
        }
    }
}

static void context_free_grammars(Context *context, void *experiment) {
    (void)context;
    compare_all_texts(experiment, "context-free", MANY);
}

// A token is its text, so it has at most one reading.
static void lexical_grammars(Context *context, void *experiment) {
    (void)context;
    compare_all_texts(experiment, "lexical", 1);
}

typedef enum Fixity { PREFIX, POSTFIX, INFIX_LEFT, INFIX_RIGHT, FIXITIES } Fixity;

// The operators are the digits, and a larger one binds tighter.
typedef struct Climber {
    Arena *arena;
    Fixity fixities[OPERATORS];
    const char *next;
} Climber;

static const char *climb(Climber *climber, int weakest) {
    const char *term = "X()";
    int first = (unsigned char)*climber->next++;
    if (first != 'x')
        term = string_format(climber->arena, "O%c(%s)", first, climb(climber, first));
    while (*climber->next >= weakest) {
        int mark = (unsigned char)*climber->next++;
        Fixity fixity = climber->fixities[mark - '0'];
        term = fixity == POSTFIX ? string_format(climber->arena, "O%c(%s)", mark, term)
                                 : string_format(climber->arena, "O%c(%s,%s)", mark, term,
                                                 climb(climber, mark + (fixity == INFIX_LEFT)));
    }
    return term;
}

static void load_random_operators(Experiment *experiment, Climber *climber) {
    static const char *const FORMS[][2] = {{"", " E"}, {"E ", ""}, {"E ", " E {left}"}, {"E ", " E {right}"}};
    Buffer grammar = {.arena = climber->arena};
    buffer_add_string(&grammar, "module random context-free start-symbols E context-free syntax E.X = <x>");
    for (int i = 0; i < OPERATORS; i++) {
        Fixity fixity = climber->fixities[i] = random_below(experiment, FIXITIES);
        buffer_printf(&grammar, "\nE.O%d = %s\"%d\"%s", i, FORMS[fixity][0], i, FORMS[fixity][1]);
    }
    buffer_add_string(&grammar, "\ncontext-free priorities");
    for (int i = OPERATORS; i--;)
        buffer_printf(&grammar, " E.O%d%s", i, i ? " >" : "");
    load(experiment, &grammar);
}

static const char *random_expression(Experiment *experiment, const Climber *climber) {
    Buffer text = {.arena = climber->arena};
    bool wants_operand = true;
    for (int tries = 0; tries < 12; tries++) {
        unsigned mark = random_below(experiment, OPERATORS);
        Fixity fixity = climber->fixities[mark];
        if (fixity == PREFIX && !wants_operand)
            continue;
        buffer_printf(&text, "%s%u", wants_operand && fixity != PREFIX ? "x" : "", mark);
        wants_operand = fixity != POSTFIX;
    }
    buffer_add_string(&text, wants_operand ? "x" : "");
    return buffer_string(&text);
}

static void operator_grammars(Context *context, void *experiment) {
    Climber climber = {.arena = context->arena};
    for (int grammar = 0; grammar < GRAMMARS; grammar++) {
        load_random_operators(experiment, &climber);
        for (int i = 0; i < EXPRESSIONS; i++) {
            const char *text = climber.next = random_expression(experiment, &climber);
            compare(experiment, text, 1, climb(&climber, '0'));
        }
    }
}

static Experiment run(void (*work)(Context *, void *)) {
    Experiment experiment = {.context = context_create()};
    bool finished = context_run(experiment.context, work, &experiment);
    context_print_diagnostics(experiment.context, stderr);
    context_destroy(experiment.context);
    assert_true(finished);
    assert_int_equal(experiment.failures, 0);
    assert_true(experiment.outcomes[1] > GRAMMARS);
    return experiment;
}

static void any_context_free_grammar_parses_as_it_derives(void **state) {
    (void)state;
    assert_true(run(context_free_grammars).outcomes[MANY] > GRAMMARS);
}

static void any_lexical_grammar_matches_as_it_derives(void **state) {
    (void)state;
    assert_true(run(lexical_grammars).outcomes[0] > GRAMMARS);
}

static void priorities_leave_exactly_the_tree_of_precedence_climbing(void **state) {
    (void)state;
    run(operator_grammars);
}

int main(void) {
    // With neither there is no cache, which these grammars would only litter.
    unsetenv("XDG_CACHE_HOME");
    unsetenv("HOME");
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_context_free_grammar_parses_as_it_derives),
        cmocka_unit_test(any_lexical_grammar_matches_as_it_derives),
        cmocka_unit_test(priorities_leave_exactly_the_tree_of_precedence_climbing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
