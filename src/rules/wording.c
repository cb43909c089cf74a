// Puts terms and complaints into words. The definition's function `show` has the first say about every term.
#include <stdlib.h>

#include "rules/solver.h"
#include "syntax/print.h"
#include "term/aterm.h"
#include "term/integer.h"

enum { LONGEST_EXCERPT = 40, LONGEST_TERM = 2000, MOST_SUGGESTIONS = 20, LETTER_COUNT = 26 };

bool solver_show_by_definition(Solver *solver, Buffer *out, Term *term, Frame *frame) {
    if (!solver->set->show)
        return false;
    Goal goal = {.premise = solver->set->show->rules.items[0]->conclusion,
                 .frame = frame,
                 .fallback = {.kind = FALLBACK_CHOICE, .age = solver->unknown_count},
                 .output_count = 1,
                 .inputs = {term}};
    if (solver_apply(solver, &goal) != HOLDS || term_resolve(goal.outputs[0])->kind != TERM_STRING)
        return false;
    buffer_add(out, symbol_text(term_resolve(goal.outputs[0])->symbol));
    return true;
}

static void show_excerpt(Solver *solver, Buffer *out, Span span) {
    Text text = context_text_of(solver->context, span);
    size_t length = 0;
    while (length < text.length && text.bytes[length] != '\n' &&
           (length < LONGEST_EXCERPT || (text.bytes[length] & 0xC0) == 0x80))
        length++;
    buffer_add(out, (Text){text.bytes, length});
    buffer_add_string(out, length < text.length ? " ..." : "");
}

static bool is_program_output(const Solver *solver) {
    return solver->run && !solver->run->is_translation && !solver->is_wording;
}

// What a program prints is never cut short.
static bool is_long_enough(const Solver *solver, const Buffer *out) {
    return out->length > (solver->run && !solver->is_wording ? solver->run->options->max_heap : LONGEST_TERM);
}

static void show_list(Solver *solver, Buffer *out, Term *list, Frame *frame) {
    const char *separator = "";
    for (; list->kind == TERM_CONS && !is_long_enough(solver, out); list = term_resolve(list->children[1])) {
        buffer_add_string(out, separator);
        solver_show(solver, out, list->children[0], frame);
        separator = ", ";
    }
    buffer_add_string(out, list->kind == TERM_NIL ? "" : ", ...");
}

static void show_structure(Solver *solver, Buffer *out, Term *term, Frame *frame) {
    buffer_printf(out, "%s(", term->kind == TERM_APPLICATION ? term->symbol->string : "");
    for (uint32_t i = 0; i < term->count; i++) {
        Term *child = term_resolve(term->children[i]);
        bool is_list = child->kind == TERM_CONS || child->kind == TERM_NIL;
        buffer_printf(out, "%s%s", i ? ", " : "", is_list ? "[" : "");
        if (is_long_enough(solver, out)) {
            buffer_add_string(out, "...");
            break;
        }
        solver_show(solver, out, child, frame);
        buffer_add_string(out, is_list ? "]" : "");
    }
    buffer_add_byte(out, ')');
}

// Within one message, unknowns are called 'a, 'b and so on.
static void show_unknown(Solver *solver, Buffer *out, const Term *unknown) {
    MapEntry *entry = map_entry(solver->arena, &solver->shown_unknowns, map_key(unknown));
    if (!entry->number)
        entry->number = solver->shown_unknowns.count;
    uint32_t index = (uint32_t)entry->number - 1;
    buffer_printf(out, "'%c", 'a' + index % LETTER_COUNT);
    if (index >= LETTER_COUNT)
        buffer_printf(out, "%u", index / LETTER_COUNT);
}

bool solver_print_tree(Solver *solver, Buffer *out, const Term *term) {
    FOR_EACH (grammar, &solver->set->grammars)
        if (syntax_print_draft(solver->context, out, *grammar, term, PRINT_ONE_LINE))
            return true;
    return false;
}

// A run may have rewritten a piece of the program, so that its source text no longer says what it is.
static bool show_syntax(Solver *solver, Buffer *out, const Term *term) {
    if (is_program_output(solver))
        return term->kind == TERM_APPLICATION && solver_print_tree(solver, out, term);
    bool has_text = term->index && term->span.end > term->span.start && !term_is_integer(term);
    if (has_text)
        show_excerpt(solver, out, term->span);
    return has_text;
}

void solver_show(Solver *solver, Buffer *out, Term *term, Frame *frame) {
    context_guard_depth(solver->context, frame->subject->span);
    term = term_resolve(term);
    const Scope *scope = scope_graph_as_scope(term);
    const Binding *binding = scope_graph_as_binding(term);
    if (term->kind == TERM_STRING)
        buffer_add(out, symbol_text(term->symbol));
    else if (term->kind == TERM_VARIABLE)
        show_unknown(solver, out, term);
    else if (solver_show_by_definition(solver, out, term, frame))
        return;
    else if (binding)
        solver_show(solver, out, binding->declaration.name, frame);
    else if (scope && scope->name)
        solver_show(solver, out, scope->name, frame);
    else if (term->kind == TERM_CONS || term->kind == TERM_NIL)
        show_list(solver, out, term, frame);
    else if (show_syntax(solver, out, term))
        return;
    else if (term->kind == TERM_APPLICATION || term->kind == TERM_TUPLE)
        show_structure(solver, out, term, frame);
    else
        aterm_print(solver->context, out, term);
}

// A name that the failed lookup would have found, and that is spelt much like the one that it wanted.
static const char *suggest_name(Solver *solver, const Goal *lookup) {
    ScopeGraph *graph = &solver->analysis->graph;
    const Symbol *wanted = term_resolve(lookup->inputs[0])->symbol;
    Scope *scope = scope_graph_as_scope(lookup->inputs[1]);
    Suggestion best = {.wanted = wanted->string};
    FOR_EACH (name, &graph->names) {
        Suggestion trial = best;
        if ((*name)->namespace == lookup->premise->name && (*name)->symbol != wanted)
            suggestion_offer(&trial, (*name)->symbol->string);
        if (trial.best != best.best && scope_graph_search(graph, scope, *name, lookup->premise->policy).count)
            best = trial;
    }
    return best.best;
}

static char *word_remark(Solver *solver, const Remark *remark) {
    const Relation *show = solver->set->show;
    Term *place = term_nil(solver->arena);
    place->span = remark->span;
    Frame frame = {.rule = show ? show->rules.items[0] : NULL, .subject = place};
    Buffer out = {.arena = solver->arena};
    solver->shown_unknowns = (Map){0};
    FOR_EACH (piece, &remark->pieces)
        solver_show(solver, &out, *piece, &frame);
    return buffer_string(&out);
}

typedef struct Report {
    const Complaint *complaint;
    uint32_t serial;
    const char *message;
} Report;

static int compare_reports(const void *one, const void *other) {
    const Report *a = one;
    const Report *b = other;
    Span a_span = a->complaint->remarks[0].span;
    Span b_span = b->complaint->remarks[0].span;
    if ((a->complaint->status == STATUS_DEFINITION) != (b->complaint->status == STATUS_DEFINITION))
        return a->complaint->status == STATUS_DEFINITION ? -1 : 1;
    if (a_span.source != b_span.source)
        return a_span.source < b_span.source ? -1 : 1;
    if (a_span.start != b_span.start)
        return a_span.start < b_span.start ? -1 : 1;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

// Whether the same has been said of the same place; `said` holds all that has.
static bool is_repeated(Solver *solver, Map *said, const Report *report) {
    Span span = report->complaint->remarks[0].span;
    const char *text = string_format(solver->arena, "%u %u %s", span.source, span.start, report->message);
    return map_entry(solver->arena, said, map_key(context_symbol(solver->context, text)))->number++ != 0;
}

void solver_report_complaints(Solver *solver) {
    solver->is_wording = true;
    for (const Complaint *warning = solver->last_warning; warning; warning = warning->earlier_warning)
        VECTOR_PUSH(solver->arena, &solver->complaints, (Complaint *)warning);
    // Wording runs `show`, whose faults add complaints of their own.
    VECTOR(Report) worded = {0};
    for (uint32_t i = 0, original = solver->complaints.count; i < solver->complaints.count; i++) {
        const Complaint *complaint = solver->complaints.items[i];
        if (i < original || complaint->status == STATUS_DEFINITION)
            VECTOR_PUSH(solver->arena, &worded,
                        (Report){complaint, i, word_remark(solver, &complaint->remarks[0])});
    }
    if (solver->has_halted || !worded.count)
        return;
    Report *reports = worded.items;
    uint32_t count = worded.count;
    qsort(reports, count, sizeof(Report), compare_reports);
    Map said = {0};
    for (uint32_t i = 0; i < count; i++) {
        const Complaint *complaint = reports[i].complaint;
        if (is_repeated(solver, &said, &reports[i]))
            continue;
        if (complaint->status == STATUS_OK) {
            report_warning(solver->context, complaint->remarks[0].span, "%s", reports[i].message);
            continue;
        }
        const char *meant =
            complaint->lookup && i < MOST_SUGGESTIONS ? suggest_name(solver, complaint->lookup) : NULL;
        report_error(solver->context, complaint->status, complaint->remarks[0].span, "%s%s",
                     reports[i].message,
                     meant ? string_format(solver->arena, "; did you mean `%s`?", meant) : "");
        for (uint32_t j = 1; j < complaint->remark_count; j++)
            report_note(solver->context, complaint->remarks[j].span, "%s",
                        word_remark(solver, &complaint->remarks[j]));
    }
}
