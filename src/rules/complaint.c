// What to say about a failure, and whom to blame. The program is at fault when a premise does not hold, and
// the definition when it has no answer at all.
#include "rules/solver.h"
#include "term/aterm.h"

enum { LONGEST_ATERM = 60 };

static void add_text(Solver *solver, Remark *remark, Text text) {
    VECTOR_PUSH(solver->arena, &remark->pieces,
                term_string(solver->arena, context_intern(solver->context, text)));
}

static void add_formatted(Solver *solver, Remark *remark, const char *format, va_list arguments) {
    for (const char *mark; (mark = strchr(format, '%')); format = mark + 2) {
        add_text(solver, remark, (Text){format, (size_t)(mark - format)});
        if (mark[1] == 't')
            VECTOR_PUSH(solver->arena, &remark->pieces, va_arg(arguments, Term *));
        else if (mark[1] == 'a')
            add_text(solver, remark,
                     text_of(aterm_abbreviate(solver->context, va_arg(arguments, Term *), LONGEST_ATERM)));
        else
            add_text(solver, remark, text_of(va_arg(arguments, const char *)));
    }
    add_text(solver, remark, text_of(format));
}

static void extend(Solver *solver, Complaint *complaint, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add_formatted(solver, &complaint->remarks[0], format, arguments);
    va_end(arguments);
}

Complaint *solver_complain(Solver *solver, Status status, Span span, const char *format, ...) {
    Complaint *complaint = ARENA_NEW(solver->arena, Complaint);
    *complaint = (Complaint){.status = status, .remark_count = 1, .remarks = {{.span = span}}};
    va_list arguments;
    va_start(arguments, format);
    add_formatted(solver, &complaint->remarks[0], format, arguments);
    va_end(arguments);
    VECTOR_PUSH(solver->arena, &solver->complaints, complaint);
    return complaint;
}

void solver_add_note(Solver *solver, Complaint *complaint, Span span, const char *format, ...) {
    if (!span.source || complaint->remark_count == COUNT_OF(complaint->remarks))
        return;
    Remark *note = &complaint->remarks[complaint->remark_count++];
    note->span = span;
    va_list arguments;
    va_start(arguments, format);
    add_formatted(solver, note, format, arguments);
    va_end(arguments);
}

void solver_note_subject(Solver *solver, Complaint *complaint, const Term *subject) {
    solver_add_note(solver, complaint, subject->span, "while checking this");
}

Outcome solver_reject(Solver *solver, Goal *goal, const char *wanted, Term *found) {
    if (solver->run)
        return solver_fail(solver, FAILURE_UNPROVED, goal);
    if (solver_rests_on_placeholder(solver, found))
        return solver_give_poison(solver, goal);
    Complaint *complaint = solver_complain(solver, STATUS_DEFINITION, goal->premise->span,
                                           "this needs %s, but was given %a", wanted, found);
    solver_note_subject(solver, complaint, goal->frame->subject);
    return solver_give_poison(solver, goal);
}

// The goal as it was written, with its inputs' values in place.
static void add_goal(Solver *solver, Complaint *complaint, const Goal *goal) {
    const Premise *premise = goal->premise;
    bool is_judgement = premise->kind == PREMISE_RELATION && premise->relation->form.count;
    if (is_judgement) {
        const char *space = "";
        FOR_EACH (part, &premise->relation->form) {
            const char *word = part->is_output ? "_" : part->word->string;
            if (part->is_position && !part->is_output)
                extend(solver, complaint, "%s%t", space, goal->inputs[part->index]);
            else
                extend(solver, complaint, "%s%s", strchr(",;()", word[0]) ? "" : space, word);
            space = word[0] == '(' ? "" : " ";
        }
    } else if (premise->name_span.start != premise->span.start && premise->inputs.count == 2) {
        extend(solver, complaint, "%t %s %t", goal->inputs[0], premise->name->string, goal->inputs[1]);
    } else {
        extend(solver, complaint, "%s(", premise->name->string);
        for (uint32_t i = 0; i < premise->inputs.count; i++)
            extend(solver, complaint, "%s%a", i ? ", " : "", goal->inputs[i]);
        extend(solver, complaint, ")");
    }
}

static Complaint *complain_of_no_rule(Solver *solver, const Goal *goal) {
    const Relation *relation = goal->premise->relation;
    const Term *subject = solver_subject(goal);
    Complaint *complaint = solver_complain(solver, STATUS_DEFINITION, relation->span, "");
    if (relation->name) {
        extend(solver, complaint, "no equation matches `");
        add_goal(solver, complaint, goal);
        extend(solver, complaint, "`");
    } else {
        bool is_mentioned = false;
        FOR_EACH (rule, &relation->rules)
            is_mentioned |= (*rule)->key == subject->symbol;
        if (is_mentioned)
            extend(solver, complaint, "no rule of this judgement matches `%a`", subject);
        else
            extend(solver, complaint, "this judgement has no rule for `%s` with %t argument%s",
                   subject->symbol->string, term_integer(solver->arena, subject->count),
                   subject->count == 1 ? "" : "s");
    }
    solver_note_subject(solver, complaint, subject);
    return complaint;
}

static Complaint *complain_of_premise(Solver *solver, const Goal *goal) {
    const Premise *premise = goal->premise;
    Complaint *complaint = solver_complain(solver, STATUS_REFUSED, solver_subject(goal)->span, "");
    if (premise->kind == PREMISE_RELATION || premise->kind == PREMISE_BUILTIN) {
        extend(solver, complaint, "`");
        add_goal(solver, complaint, goal);
        bool is_call = goal->output_count > premise->outputs.count;
        extend(solver, complaint, is_call ? "` has no value" : "` does not hold");
    } else {
        extend(solver, complaint, "this breaks a rule of the language");
    }
    const Symbol *name = goal->frame->rule->name;
    solver_add_note(solver, complaint, premise->span,
                    name ? "rule `%s` requires it here" : "it is required here", name ? name->string : "");
    return complaint;
}

static Complaint *complain_in_our_words(Solver *solver, const Failure *failure) {
    const Goal *goal = &failure->goal;
    Span span = solver_subject(goal)->span;
    switch (failure->kind) {
    case FAILURE_MISMATCH:
        return solver_complain(solver, STATUS_REFUSED, span, "expected %t, but found %t", failure->expected,
                               failure->found);
    case FAILURE_UNDECLARED:
        return solver_complain(solver, STATUS_REFUSED, span, "unknown %s `%t`",
                               goal->premise->namespace->noun, goal->inputs[0]);
    case FAILURE_DUPLICATE:
        return solver_complain(solver, STATUS_REFUSED, span, "the %s `%t` is declared twice",
                               goal->premise->namespace->noun, goal->inputs[0]);
    case FAILURE_NO_RULE:
        if (goal->premise->relation->name || solver_is_about_syntax(goal))
            return complain_of_no_rule(solver, goal);
        break;
    case FAILURE_UNPROVED: break;
    }
    return complain_of_premise(solver, goal);
}

static Term *evaluate_for_message(Solver *solver, const Expression *expression, Frame *frame) {
    Term *value = NULL;
    Fallback none = {0};
    if (solver_evaluate(solver, expression, frame, &none, &value) == HOLDS)
        return value;
    if (!solver->has_halted)
        solver_report_failure(solver, &none);
    return solver->poison;
}

// A declaration stands where its name does.
static Span place_of(const Term *term, Span otherwise) {
    const Binding *binding = scope_graph_as_binding(term);
    Span span = binding ? binding->declaration.name->span : term_resolve(term)->span;
    return span.source ? span : otherwise;
}

static Remark evaluate_message(Solver *solver, const Message *message, Frame *frame, const Term *subject) {
    Remark remark = {.span = subject->span};
    FOR_EACH (piece, &message->pieces)
        VECTOR_PUSH(solver->arena, &remark.pieces, evaluate_for_message(solver, *piece, frame));
    if (message->place)
        remark.span = place_of(evaluate_for_message(solver, message->place, frame), remark.span);
    return remark;
}

static Complaint *complain_in_their_words(Solver *solver, const Failure *failure, const Fallback *fallback) {
    bool is_own = failure->goal.premise == fallback->premise && fallback->premise->kind != PREMISE_FOR;
    Remark remark = evaluate_message(solver, fallback->premise->otherwise, fallback->frame,
                                     is_own ? solver_subject(&failure->goal) : fallback->frame->subject);
    Complaint *complaint = solver_complain(solver, STATUS_REFUSED, NO_SPAN, "");
    complaint->remarks[0] = remark;
    return complaint;
}

static bool mentions_poison(Solver *solver, const Complaint *complaint) {
    FOR_EACH (piece, &complaint->remarks[0].pieces)
        if (solver_find_unknown(solver, *piece, solver->poison) ||
            solver_rests_on_placeholder(solver, *piece))
            return true;
    return false;
}

void solver_warn(Solver *solver, const Goal *goal) {
    Complaint *warning = ARENA_NEW(solver->arena, Complaint);
    warning->remarks[warning->remark_count++] =
        evaluate_message(solver, goal->premise->otherwise, goal->frame, goal->frame->subject);
    warning->earlier_warning = solver->last_warning;
    if (!goal->frame->is_guess && !mentions_poison(solver, warning))
        solver_assign(solver, &solver->last_warning, warning);
}

// Keeps what failed from causing further errors.
static void contain(Solver *solver, const Failure *failure, Complaint *complaint) {
    if (failure->kind == FAILURE_DUPLICATE) {
        Binding *first = scope_graph_as_binding(failure->found);
        solver_assign(solver, &first->rival, failure->goal.inputs[0]);
        solver_add_note(solver, complaint, first->declaration.name->span, "it was first declared here");
    } else if (failure->kind == FAILURE_UNDECLARED) {
        complaint->lookup = arena_copy(solver->arena, &failure->goal, sizeof(Goal));
    } else if (failure->goal.premise->kind == PREMISE_KNOWN) {
        solver_poison_unknowns(solver, failure->goal.inputs[0]);
    }
}

void solver_report_failure(Solver *solver, const Fallback *fallback) {
    Failure failure = solver->failure;
    if (fallback->kind == FALLBACK_CHOICE) {
        Complaint *complaint = solver_complain(
            solver, STATUS_DEFINITION, failure.goal.premise->span,
            "this premise had to wait for an unknown, and failed when it was too late to try another rule");
        solver_note_subject(solver, complaint, solver_subject(&failure.goal));
        return;
    }
    bool has_message = fallback->kind == FALLBACK_MESSAGE;
    Complaint *complaint = has_message ? complain_in_their_words(solver, &failure, fallback)
                                       : complain_in_our_words(solver, &failure);
    bool is_guess = (has_message ? fallback->frame : failure.goal.frame)->is_guess;
    is_guess |= solver_is_about_placeholder(solver, complaint->remarks[0].span);
    if (solver_is_poisoned(solver, 1) && (is_guess || mentions_poison(solver, complaint)))
        solver->complaints.count--;
    contain(solver, &failure, complaint);
}
