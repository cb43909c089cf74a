// Values and goals as rules would write them, for derivations and for reports of stuck programs. The function
// `show` has the first say, and a tree of a grammar in sight is quoted.
#include "rules/solver.h"
#include "term/aterm.h"
#include "term/finite_map.h"

enum { LONGEST_VALUE = 72, LONGEST_QUOTATION = 56, LARGEST_TREE_PRINTED = 400, STEPS_PER_VALUE = 100000 };

typedef struct Display {
    Solver *solver;
    Buffer out;
} Display;

static void add_term(Display *display, Term *term);

void solver_add_on_one_line(Buffer *out, Text text, size_t most) {
    size_t start = out->length;
    for (size_t i = 0; i < text.length; i++) {
        bool is_space = (unsigned char)text.bytes[i] <= ' ';
        if (out->length - start >= most && (text.bytes[i] & 0xC0) != 0x80) {
            buffer_add_string(out, "...");
            return;
        }
        if (!is_space || (out->length > start && out->bytes[out->length - 1] != ' '))
            buffer_add_byte(out, is_space ? ' ' : text.bytes[i]);
    }
}

static bool is_small(const Term *term, uint32_t *budget) {
    term = term_resolve(term);
    bool fits = *budget && term->kind != TERM_VARIABLE;
    *budget -= fits;
    for (uint32_t i = 0; i < term->count && fits; i++)
        fits = is_small(term->children[i], budget);
    return fits;
}

// A tree that is too large to print stands for its source text.
static bool add_quotation(Display *display, const Term *term) {
    Solver *solver = display->solver;
    Buffer text = {.arena = solver->arena};
    bool is_printable = is_small(term, &(uint32_t){LARGEST_TREE_PRINTED});
    bool is_printed = is_printable && solver_print_tree(solver, &text, term);
    bool is_quoted_source =
        !is_printed && term->index && term->span.end > term->span.start &&
        (is_printable ? !solver->run && !solver->set->grammars.count : term->kind == TERM_APPLICATION);
    if (!is_printed && !is_quoted_source)
        return false;
    buffer_add_string(&display->out, "[| ");
    solver_add_on_one_line(&display->out,
                           is_printed ? buffer_text(&text) : context_text_of(solver->context, term->span),
                           LONGEST_QUOTATION);
    buffer_add_string(&display->out, " |]");
    return true;
}

// `step` is 2 for keys and values in turn.
static void add_parts(Display *display, const char *brackets, TermVector parts, uint32_t step) {
    Buffer *out = &display->out;
    buffer_add_byte(out, brackets[0]);
    for (uint32_t i = 0; i < parts.count; i++) {
        buffer_add_string(out, !i ? "" : i % step ? " |-> " : ", ");
        if (out->length > LONGEST_VALUE) {
            buffer_add_string(out, "...");
            break;
        }
        add_term(display, parts.items[i]);
    }
    buffer_add_byte(out, brackets[1]);
}

static void add_list(Display *display, const Term *list) {
    TermVector elements = {0};
    for (; list->kind == TERM_CONS && elements.count < LONGEST_VALUE; list = term_resolve(list->children[1]))
        VECTOR_PUSH(display->solver->arena, &elements, list->children[0]);
    add_parts(display, "[]", elements, 1);
}

static void add_map(Display *display, const Term *map) {
    Solver *solver = display->solver;
    if (map->integer > LARGEST_TREE_PRINTED) {
        buffer_printf(&display->out, "{... %lld entries}", (long long)map->integer);
        return;
    }
    TermVector entries = finite_map_entries(solver->context, solver->arena, map);
    TermVector parts = {0};
    FOR_EACH (entry, &entries) {
        VECTOR_PUSH(solver->arena, &parts, (*entry)->children[ENTRY_KEY]);
        VECTOR_PUSH(solver->arena, &parts, (*entry)->children[ENTRY_VALUE]);
    }
    add_parts(display, "{}", parts, 2);
}

static void add_term(Display *display, Term *term) {
    Solver *solver = display->solver;
    term = term_resolve(term);
    Buffer shown = {.arena = solver->arena};
    Frame frame = {.subject = term};
    if (term->kind == TERM_VARIABLE) {
        solver_show(solver, &display->out, term, &frame);
    } else if (term->kind != TERM_STRING && solver_show_by_definition(solver, &shown, term, &frame)) {
        solver_add_on_one_line(&display->out, buffer_text(&shown), LONGEST_VALUE);
    } else if (term->kind == TERM_CONS || term->kind == TERM_NIL) {
        add_list(display, term);
    } else if (term->kind == TERM_MAP) {
        add_map(display, term);
    } else if (term->kind != TERM_APPLICATION && term->kind != TERM_TUPLE) {
        buffer_add_string(&display->out, aterm_abbreviate(solver->context, term, LONGEST_VALUE));
    } else if (term->kind == TERM_TUPLE || !add_quotation(display, term)) {
        buffer_add_string(&display->out, term->kind == TERM_APPLICATION ? term->symbol->string : "");
        add_parts(display, "()", (TermVector){term->children, term->count, 0}, 1);
    }
}

// Whatever goes wrong in `show` is forgotten: this only explains something else.
const char *solver_display(Solver *solver, Term *term) {
    ReportMark mark = report_mark(solver->context);
    solver->is_wording = true;
    solver->has_halted = false;
    solver->steps_left = STEPS_PER_VALUE;
    Display display = {solver, {.arena = solver->arena}};
    add_term(&display, term);
    report_forget_since(solver->context, mark);
    return buffer_string(&display.out);
}

const char *solver_display_goal(Solver *solver, const Relation *relation, Term *const *inputs,
                                Term *const *outputs) {
    Buffer out = {.arena = solver->arena};
    if (relation->name) {
        buffer_printf(&out, "%s(", relation->name->string);
        for (uint32_t i = 0; i < relation->input_count; i++)
            buffer_printf(&out, "%s%s", i ? ", " : "", solver_display(solver, inputs[i]));
        buffer_printf(&out, ")%s%s", outputs ? " = " : "", outputs ? solver_display(solver, outputs[0]) : "");
    }
    // Spaced as the form is declared.
    uint32_t previous_end = relation->span.start;
    FOR_EACH (part, &relation->form) {
        Term *const *values = part->is_output ? outputs : inputs;
        buffer_printf(&out, "%s%s", part->span.start > previous_end ? " " : "",
                      !part->is_position ? part->word->string
                      : values           ? solver_display(solver, values[part->index])
                                         : "?");
        previous_end = part->span.end;
    }
    return buffer_string(&out);
}

ExpressionVector solver_variables_in(Solver *solver, const Premise *premise, Term *const *slots) {
    ExpressionVector variables = rules_variables_in(solver->context, solver->arena, premise);
    uint32_t count = 0;
    FOR_EACH (variable, &variables)
        if (slots[(*variable)->slot] && (*variable)->name->string[0] != ' ')
            variables.items[count++] = *variable;
    variables.count = count;
    return variables;
}
