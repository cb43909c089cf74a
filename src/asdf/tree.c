// Admits a tree as a program: it must be made of the constructs, so that the equations cannot get stuck on
// it. The result is a copy in which each literal has one spelling.
#include "asdf/definition.h"
#include "term/integer.h"
#include "term/placeholder.h"

// The first part of the tree that does not fit its place.
typedef struct Misfit {
    const Term *term;
    Field wanted;
    const Construct *parent; // NULL at the root
    uint32_t nodes_before;
} Misfit;

typedef struct Admission {
    const Asdf *asdf;
    uint32_t nodes;
    Misfit misfit;
} Admission;

static bool is_quoted(const Term *term) {
    return term->kind == TERM_APPLICATION && term->count == 1 && term->children[0]->kind == TERM_STRING &&
           symbol_is(term->symbol, QUOTED_TAG);
}

static const Symbol *unquote(const Asdf *asdf, const Symbol *quoted) {
    Source source = {"", quoted->string, .length = quoted->length};
    Scanner scanner = scanner_start(asdf->context, &source, STATUS_DEFINITION, "");
    return scanner_string(&scanner);
}

static const Symbol *integer_text(const Asdf *asdf, const Term *token) {
    if (token->kind == TERM_STRING)
        token = integer_read(asdf->arena, symbol_text(token->symbol));
    if (!token || !term_is_integer(token))
        return NULL;
    Buffer numeral = {.arena = asdf->arena};
    integer_print(&numeral, token);
    return context_intern(asdf->context, buffer_text(&numeral));
}

// NULL unless there is a digit.
static const char *after_digits(const char *text) {
    size_t count = strspn(text, "0123456789");
    return count ? text + count : NULL;
}

static const Symbol *float_text(const Asdf *asdf, const Term *token) {
    const Symbol *numeral = token->kind == TERM_STRING ? token->symbol : integer_text(asdf, token);
    const char *whole = numeral ? after_digits(numeral->string + (numeral->string[0] == '-')) : NULL;
    const char *end = whole && *whole == '.' ? after_digits(whole + 1) : whole;
    if (end && (*end == 'e' || *end == 'E'))
        end = after_digits(end + 1 + (end[1] == '+' || end[1] == '-'));
    if (!end || end != numeral->string + numeral->length)
        return NULL;
    return end == whole ? context_symbol(asdf->context, string_format(asdf->arena, "%s.0", numeral->string))
                        : numeral;
}

static const Symbol *token_text(const Asdf *asdf, const AsdfSort *sort, const Term *token) {
    switch (sort->literal->kind) {
    case DATUM_INTEGER: return integer_text(asdf, token);
    case DATUM_FLOAT: return float_text(asdf, token);
    default:
        return is_quoted(token)             ? unquote(asdf, token->children[0]->symbol)
               : token->kind == TERM_STRING ? token->symbol
                                            : integer_text(asdf, token);
    }
}

static Term *refuse(Admission *admission, const Term *term, Field wanted, const Construct *parent) {
    // The statics may have had to guess what a phrase that depends on a placeholder is.
    if (parent && !wanted.repeat && admission->asdf->context->placeholders.count)
        return placeholder_for(admission->asdf->context, term->span);
    admission->misfit = (Misfit){term, wanted, parent, admission->nodes};
    return NULL;
}

static Term *admit_field(Admission *admission, const Term *term, const Field *field, const Construct *parent);

static const Construct *construct_of(const Asdf *asdf, const AsdfSort *sort, const Term *term) {
    const Symbol *tag = is_quoted(term) ? asdf->lexical[DATUM_STRING]->literal->tag : term->symbol;
    if (term->kind == TERM_APPLICATION)
        FOR_EACH (construct, &sort->constructs)
            if ((*construct)->tag == tag && (*construct)->fields.count == term->count)
                return *construct;
    return NULL;
}

Written asdf_written(const Asdf *asdf, const AsdfSort *sort, const Term *tree) {
    if (sort->literal)
        return (Written){sort->literal, token_text(asdf, sort, tree)};
    const Construct *construct = construct_of(asdf, sort, tree);
    return (Written){construct,
                     construct->is_literal ? token_text(asdf, construct->sort, tree->children[0]) : NULL};
}

// Of an admitted field. NULL if there is none.
static Term *placeholder_among(Term *field) {
    FOR_EACH_ELEMENT (cell, field)
        if (term_is_placeholder(cell->children[0]))
            return cell->children[0];
    return term_is_placeholder(field) ? field : NULL;
}

static Term *admit(Admission *admission, const Term *term, AsdfSort *sort, const Construct *parent) {
    const Asdf *asdf = admission->asdf;
    context_guard_depth(asdf->context, term->span);
    if (term_is_placeholder(term))
        return (Term *)term;
    if (sort->literal) {
        const Symbol *text = token_text(asdf, sort, term);
        return text ? term_at(asdf->arena, term_string(asdf->arena, text), term)
                    : refuse(admission, term, (Field){.sort = sort}, parent);
    }
    const Construct *construct = construct_of(asdf, sort, term);
    if (!construct)
        return refuse(admission, term, (Field){.sort = sort}, parent);
    admission->nodes++;
    Term *copy = term_at(asdf->arena, term, term);
    copy->symbol = construct->tag;
    for (uint32_t i = 0; i < term->count; i++) {
        const Term *child = is_quoted(term) ? term : term->children[i];
        if (!(copy->children[i] = admit_field(admission, child, &construct->fields.items[i], construct)))
            return NULL;
        // Equations take data as it is, so the construct is what is incomplete.
        if (!construct->fields.items[i].sort->is_syntax && placeholder_among(copy->children[i]))
            return placeholder_among(copy->children[i]);
    }
    return copy;
}

static Term *admit_field(Admission *admission, const Term *term, const Field *field,
                         const Construct *parent) {
    if (!field->repeat)
        return admit(admission, term, field->sort, parent);
    if (field->repeat == REPEAT_PLUS && term->kind == TERM_NIL)
        return refuse(admission, term, *field, parent);
    Term *list;
    for (Term **place = &list;; term = term->children[1]) {
        if (term_is_placeholder(term))
            term = term_list(admission->asdf->arena, (Term *const *)&term, 1, NULL);
        if (term->kind != TERM_CONS && term->kind != TERM_NIL)
            return refuse(admission, term, *field, parent);
        Term *cell = *place = term_at(admission->asdf->arena, term, term);
        if (term->kind == TERM_NIL)
            return list;
        if (!(cell->children[0] = admit(admission, term->children[0], field->sort, parent)))
            return NULL;
        place = &cell->children[1];
    }
}

static const char *describe(const Asdf *asdf, const Term *term) {
    Buffer out = {.arena = asdf->arena};
    FOR_EACH (sort, &asdf->sorts) {
        const Construct *construct = construct_of(asdf, *sort, term);
        if (construct && construct->is_literal)
            return asdf_a_sort(asdf, construct->sort);
        if (construct && (construct->sort == *sort || !construct->sort))
            return string_format(asdf->arena, "the %s `%s`", (*sort)->name->string, construct->name->string);
    }
    switch (term->kind) {
    case TERM_APPLICATION:
        return string_format(asdf->arena, "a node `%s` with %u argument%s, which no imported module declares",
                             term->symbol->string, term->count, plural(term->count));
    case TERM_STRING:
        buffer_add_string(&out, "the text ");
        buffer_add_quoted(&out, symbol_text(term->symbol));
        return buffer_string(&out);
    case TERM_NIL: return "an empty list";
    case TERM_CONS: return "a list";
    case TERM_TUPLE: return "a tuple";
    default: return term_is_integer(term) ? "a bare integer" : "something that is no tree";
    }
}

static void report_misfit(const Asdf *asdf, const Misfit *misfit, Status blame) {
    const Term *term = misfit->term;
    const Field *wanted = &misfit->wanted;
    const char *found = describe(asdf, term);
    if (!misfit->parent) {
        report_error(asdf->context, blame, term->span, "this becomes %s, and no semantic function takes that",
                     found);
        report_note(asdf->context, asdf->header, "these are the constructs");
        return;
    }
    report_error(asdf->context, blame, term->span, "this becomes %s, where %s%s belongs", found,
                 asdf_a_sort(asdf, wanted->sort), repeat_mark(wanted->repeat));
    if (misfit->parent->span.source)
        report_note(asdf->context, misfit->parent->span, "as an argument of this construct");
    if (!wanted->repeat && !wanted->sort->literal && (term->kind == TERM_STRING || term_is_integer(term)))
        report_note(asdf->context, NO_SPAN,
                    "in a quotation, the hole for a literal names its sort: `$n:Integer`, `$x:Float` or "
                    "`$s:String`");
}

bool asdf_can_start(const SemanticFunction *function) {
    const Field *first = function->parameters.items;
    return function->parameters.count == 1 && !first->repeat && first->sort->is_syntax;
}

// A tree may have several sorts, and a sort several functions. The best needs no data, and is its sort's own.
static uint32_t rank_of(const SemanticFunction *function) {
    const DataType *using = function->type.using;
    return (using && using->sorts.count ? 2 : 0) + !function->is_principal;
}

bool asdf_admit(AsdfProgram *program, const Asdf *asdf, const Term *tree, Status blame) {
    Misfit furthest = {.term = tree};
    for (uint32_t rank = 0; rank < 4; rank++)
        FOR_EACH (entry, &asdf->functions) {
            const SemanticFunction *function = *entry;
            if (!asdf_can_start(function) || rank_of(function) != rank)
                continue;
            Admission admission = {.asdf = asdf};
            Term *copy = admit(&admission, tree, function->parameters.items[0].sort, NULL);
            *program = (AsdfProgram){asdf, blame, copy, function->name};
            if (copy)
                return true;
            if (admission.misfit.nodes_before > furthest.nodes_before)
                furthest = admission.misfit;
        }
    report_misfit(asdf, &furthest, blame);
    return false;
}
