// The part of a syntax error that needs the grammar itself, and not only its tables.
#include "syntax/parser.h"

// The literal after the first operand of a production, or NULL.
static const Symbol *operator_of(const Production *production) {
    const ElementVector *elements = &production->elements;
    bool is_operator = !production->is_lexical && elements->count > 1 &&
                       elements->items[0]->kind == ELEMENT_SORT &&
                       elements->items[1]->kind == ELEMENT_LITERAL;
    return is_operator ? elements->items[1]->text : NULL;
}

static bool is_non_associative(const Grammar *grammar, const Production *production) {
    bool found = production->associativity == ASSOCIATES_NOT;
    FOR_EACH (chain, &grammar->priorities)
        FOR_EACH (group, chain)
            FOR_EACH (member, &group->members)
                found |= group->associativity == ASSOCIATES_NOT && grammar_refers_to(member, production);
    return found;
}

// Whether the text so far ends in an operand of this production, judging by the other operators that fit.
static bool follows_operand(const Parse *parse, const Grammar *grammar, const Production *production,
                            IndexVector expected) {
    FOR_EACH (other, &grammar_sort(grammar, production->result)->productions) {
        const Symbol *mark = operator_of(*other);
        if (!mark || (*other)->elements.items[0]->key != production->elements.items[0]->key)
            continue;
        const char *name = string_format(parse->scratch, "`%s`", mark->string);
        FOR_EACH (terminal, &expected)
            if (!strcmp(tables_terminal_name(parse->tables, *terminal), name))
                return true;
    }
    return false;
}

// The list of tokens does not say why the second `<` of `a < b < c` is not on it.
void parse_note_non_associative(const Parse *parse, const Grammar *grammar, IndexVector expected,
                                Span found) {
    FOR_EACH (production, &grammar->productions) {
        const Symbol *mark = operator_of(*production);
        if (mark && text_equal(symbol_text(mark), context_text_of(parse->context, found)) &&
            is_non_associative(grammar, *production) &&
            follows_operand(parse, grammar, *production, expected)) {
            report_note(parse->context, (*production)->span,
                        "`%s` is non-associative, so a chain of such operators needs brackets", mark->string);
            return;
        }
    }
}
