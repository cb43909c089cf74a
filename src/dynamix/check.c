// Checks a definition with no program at hand. An error is what goes wrong whenever a rule is applied,
// whatever it is given; what only some programs would meet is a warning.
#include "dynamix/infer.h"

enum { MOST_ROUNDS = 100 };

#define MISAPPLIED "`%s` cannot be applied to what it is given"

typedef VECTOR(const Fault *) Faults;

void checker_doubt(Checker *checker, uint64_t subject, Doubt doubt) {
    if (!map_entry(checker->arena, &checker->doubted, subject)->number++)
        VECTOR_PUSH(checker->arena, &checker->doubts, doubt);
}

static void follow_the_program(Checker *checker, const Callee *eval, Faults *faults) {
    const Form *program = checker->grammar && checker->grammar->start
                              ? form_of_type(checker, checker->grammar->start)
                              : form_vague(checker, MAY_BE_TERM);
    if (checker->prelude && checker_constructor(checker, checker->prelude)->is_matched)
        program = form_shape(checker, TERM_APPLICATION, checker->prelude,
                             (const Form *[]){form_vague(checker, MAY_BE_LIST), program}, 2);
    Span head = eval->rules.items[0]->head;
    checker->follows_the_program = true;
    Outcome outcome = infer_call(checker, head, form_rule(checker, eval, NULL, 0),
                                 form_shape(checker, TERM_TUPLE, NULL, &program, 1));
    Fault fault = {.span = head, .message = dynamix_arity_problem(checker->arena, eval, 0, 1)};
    if (!fault.message && !outcome.may_match && !checker->has_bad_matchers)
        checker_doubt(
            checker, map_key(eval),
            (Doubt){head, .message = "no rule `eval` matches a tree of the grammar's start symbol"});
    if (infer_lacks_final_jump(checker, head, outcome.endings, outcome.leaves_open))
        fault = (Fault){outcome.leaves_open ? outcome.leaves_open->head : head, .message = NO_LAST_JUMP};
    checker->follows_the_program = false;
    if (fault.message)
        VECTOR_PUSH(checker->arena, faults, arena_copy(checker->arena, &fault, sizeof fault));
    else if (outcome.fault)
        VECTOR_PUSH(checker->arena, faults, outcome.fault);
}

// Only the last round's findings hold. False if there is no last round within the limits.
static bool infer(Checker *checker, const Callee *eval, Faults *faults) {
    if (setjmp(checker->give_up))
        return false;
    do {
        checker->round++;
        checker->has_changed = false;
        checker->doubts.count = checker->partial_faults.count = faults->count = 0;
        checker->doubted = (Map){0};
        if (eval)
            follow_the_program(checker, eval, faults);
        FOR_EACH (rule, &checker->dynamix->rules) {
            const Fault *fault = infer_rule_alone(checker, *rule).fault;
            if (fault)
                VECTOR_PUSH(checker->arena, faults, fault);
        }
    } while (checker->has_changed && checker->round < MOST_ROUNDS);
    return !checker->has_changed;
}

static uint64_t length_of(const Fault *fault) {
    uint64_t length = 0;
    for (; fault; fault = fault->cause)
        length++;
    return length;
}

// Whether the fault is only that it leads to another, or to one that has been reported.
static bool is_consequence(const Fault *fault, const Map *shortest) {
    uint64_t length = length_of(fault);
    for (; fault; fault = fault->cause) {
        const MapEntry *other = map_find(shortest, checker_span_key(fault->span));
        if (other && other->number < length)
            return true;
    }
    return false;
}

static const Fault *origin_of(const Fault *fault) {
    while (fault->cause)
        fault = fault->cause;
    return fault;
}

static void report_fault(Checker *checker, const Fault *fault) {
    if (!fault->cause) {
        report_error(checker->context, STATUS_DEFINITION, fault->span, "%s", fault->message);
        return;
    }
    report_error(checker->context, STATUS_DEFINITION, fault->span, MISAPPLIED, fault->callee->name->string);
    report_note(checker->context, origin_of(fault)->span, "%s", origin_of(fault)->message);
}

static void report_faults(Checker *checker, const Faults *faults) {
    Map shortest = {0}; // by span, the length of the fault that starts there; 0 once it is reported
    FOR_EACH (diagnostic, &checker->context->diagnostics)
        if (diagnostic->severity == SEVERITY_ERROR)
            map_entry(checker->arena, &shortest, checker_span_key(diagnostic->span));
    FOR_EACH (fault, faults) {
        uint64_t key = checker_span_key((*fault)->span);
        const MapEntry *other = map_find(&shortest, key);
        if (!other || other->number > length_of(*fault))
            map_entry(checker->arena, &shortest, key)->number = length_of(*fault);
    }
    Map reported = {0};
    FOR_EACH (fault, faults)
        if (!is_consequence(*fault, &shortest) &&
            !map_entry(checker->arena, &reported, checker_span_key((*fault)->span))->number++)
            report_fault(checker, *fault);
}

static void doubt_partial_faults(Checker *checker) {
    FOR_EACH (entry, &checker->partial_faults) {
        const Fault *fault = *entry;
        const Fault *origin = origin_of(fault);
        checker_doubt(checker, checker_span_key(fault->span),
                      fault == origin
                          ? (Doubt){fault->span, .message = string_format(
                                                     checker->arena, "for some programs: %s", fault->message)}
                          : (Doubt){fault->span,
                                    string_format(checker->arena, "for some programs: " MISAPPLIED,
                                                  fault->callee->name->string),
                                    origin->span, origin->message});
    }
}

static void report_doubts(Checker *checker) {
    FOR_EACH (doubt, &checker->doubts) {
        report_warning(checker->context, doubt->span, "%s", doubt->message);
        if (doubt->note)
            report_note(checker->context, doubt->note_span, "%s", doubt->note);
    }
}

bool dynamix_check(Context *context, const Dynamix *dynamix, const DynamixSetting *setting, bool warns) {
    uint32_t errors_before = context->error_count;
    const Callee *eval = map_get(&dynamix->callees, map_key(context_symbol(context, "eval")));
    Checker checker = {.context = context,
                       .arena = arena_create(&context->memory),
                       .dynamix = dynamix,
                       .grammar = eval ? setting->grammar : NULL,
                       .prelude = setting->prelude};
    Faults faults = {0};
    matchers_survey(&checker, &setting->built_by_rules);
    matchers_check_constructors(&checker);
    checker.has_bad_matchers = context->error_count != errors_before;
    bool is_inferred = infer(&checker, eval, &faults);
    if (!is_inferred)
        faults.count = checker.partial_faults.count = checker.doubts.count = 0;
    if (!eval && setting->is_semantics)
        VECTOR_PUSH(checker.arena, &faults,
                    arena_copy(checker.arena, &(Fault){dynamix->header, .message = NO_EVAL}, sizeof(Fault)));
    bool is_sound = !faults.count && !checker.has_bad_matchers;
    report_faults(&checker, &faults);
    if (warns) {
        matchers_check_order(&checker);
        if (is_sound)
            doubt_partial_faults(&checker);
        report_doubts(&checker);
        if (!is_inferred)
            report_warning(context, dynamix->header, "these rules are too intricate to infer what they give");
    }
    arena_destroy(checker.arena);
    return is_sound;
}
