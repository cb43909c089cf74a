// Trees of constructs and actions, as the paper prints them.
#include <ctype.h>

#include "asdf/definition.h"
#include "asdf/layout.h"
#include "term/placeholder.h"

typedef struct Printer {
    const Asdf *asdf;
    Layout layout;
} Printer;

static void add(Printer *printer, const char *text) {
    buffer_add_string(&printer->layout.text, text);
}

static void add_text(Printer *printer, const Symbol *text, bool is_quoted) {
    (is_quoted ? buffer_add_quoted : buffer_add)(&printer->layout.text, symbol_text(text));
}

static void add_comma_unless_first(Printer *printer, uint32_t index) {
    if (!index)
        return;
    add(printer, ",");
    layout_space(&printer->layout);
}

static bool is_bare_identifier(const Symbol *name) {
    for (uint32_t i = 0; i < name->length; i++)
        if ((unsigned char)name->string[i] <= ' ' || strchr("(),\"", name->string[i]))
            return false;
    return name->length && strncmp(name->string, "%%", 2) != 0;
}

static void print_tree(Printer *printer, const AsdfSort *sort, const Term *tree) {
    Layout *layout = &printer->layout;
    context_guard_depth(printer->asdf->context, tree->span);
    if (term_is_placeholder(tree)) {
        add(printer, placeholder_name(printer->asdf->context, tree));
        return;
    }
    Written written = asdf_written(printer->asdf, sort, tree);
    const Construct *construct = written.construct;
    if (written.text) {
        add_text(printer, written.text,
                 construct->kind == DATUM_STRING ||
                     (construct->kind == DATUM_TOKEN && !is_bare_identifier(written.text)));
        return;
    }
    add(printer, construct->name->string);
    if (!tree->count)
        return;
    layout_open(layout, 2);
    add(printer, "(");
    layout_gap(layout);
    for (uint32_t i = 0; i < tree->count; i++) {
        const Field *field = &construct->fields.items[i];
        add_comma_unless_first(printer, i);
        if (!field->repeat)
            print_tree(printer, field->sort, tree->children[i]);
        FOR_EACH_ELEMENT (cell, tree->children[i]) {
            if (cell != tree->children[i])
                layout_space(layout);
            print_tree(printer, field->sort, cell->children[0]);
        }
    }
    add(printer, ")");
    layout_close(layout);
}

void asdf_print_tree(Buffer *out, const AsdfProgram *program) {
    const Asdf *asdf = program->asdf;
    const SemanticFunction *function = map_get(&asdf->functions_by_name, map_key(program->function));
    Printer printer = {asdf, .layout.text.arena = asdf->arena};
    print_tree(&printer, function->parameters.items[0].sort, program->tree);
    layout_write(out, &printer.layout);
}

static void print_phrase(Printer *printer, const Term *phrase);

static Word word_of(const Printer *printer, const Term *phrase) {
    // A placeholder is laid out as any one word is.
    return term_is_placeholder(phrase) ? WORD_FAIL : asdf_word_of(printer->asdf, phrase);
}

// A sequence has no other parentheses.
static void print_enclosed(Printer *printer, const Term *phrase, bool is_after_name) {
    bool is_sequence = word_of(printer, phrase) == WORD_SEQUENCE;
    layout_open(&printer->layout, is_after_name ? 2 : 1);
    add(printer, "(");
    if (is_after_name)
        layout_gap(&printer->layout);
    for (uint32_t i = 0; i < (is_sequence ? phrase->count : 1); i++) {
        add_comma_unless_first(printer, i);
        print_phrase(printer, is_sequence ? phrase->children[i] : phrase);
    }
    add(printer, ")");
    layout_close(&printer->layout);
}

static void print_in_parentheses(Printer *printer, const Term *phrase) {
    print_enclosed(printer, phrase, false);
}

static bool is_binary(Word word) {
    WordClass class = WORDS[word].class;
    return class == CLASS_INFIX || (class >= CLASS_COMPARISON && class <= CLASS_PRODUCT);
}

static void print_operand(Printer *printer, const Term *operand) {
    Word word = word_of(printer, operand);
    if (is_binary(word) || word == WORD_AS_DATUM || word == WORD_COMBINED)
        print_in_parentheses(printer, operand);
    else
        print_phrase(printer, operand);
}

// A chain of one combinator or operator to the left needs no parentheses, and breaks as a whole.
static void print_chain(Printer *printer, const Term *phrase) {
    context_guard_depth(printer->asdf->context, phrase->span);
    Word word = word_of(printer, phrase);
    (word_of(printer, phrase->children[0]) == word ? print_chain : print_operand)(printer,
                                                                                  phrase->children[0]);
    layout_space(&printer->layout);
    add(printer, WORDS[word].spelling);
    layout_open(&printer->layout, 2);
    layout_space(&printer->layout);
    print_operand(printer, phrase->children[1]);
    layout_close(&printer->layout);
}

static bool is_bare_token(const Asdf *asdf, const Symbol *name) {
    for (uint32_t i = 0; i < name->length; i++) {
        unsigned char byte = (unsigned char)name->string[i];
        if (!isalnum(byte) && byte != '_' && (byte != '-' || !isalnum((unsigned char)name->string[i + 1])))
            return false;
    }
    return islower((unsigned char)name->string[0]) && !asdf_is_section(symbol_text(name)) &&
           !asdf_is_reserved(asdf, name);
}

static void print_datum(Printer *printer, const AsdfSort *sort, const Term *datum) {
    Written written = asdf_written(printer->asdf, sort, datum);
    bool is_token = written.text && written.construct->kind == DATUM_TOKEN;
    add(printer, is_token ? "the token " : "");
    add_text(printer, written.text ? written.text : written.construct->name,
             is_token ? !is_bare_token(printer->asdf, written.text)
                      : written.construct->kind == DATUM_STRING);
}

static void print_written(Printer *printer, const Term *phrase) {
    const AsdfSort *sort = map_get(&printer->asdf->sorts_by_name, map_key(phrase->children[0]->symbol));
    const Term *data = phrase->children[1];
    if (data->kind != TERM_CONS && data->kind != TERM_NIL) {
        print_datum(printer, sort, data);
        return;
    }
    add(printer, "(");
    FOR_EACH_ELEMENT (cell, data) {
        add(printer, cell == data ? "" : ", ");
        print_datum(printer, sort, cell->children[0]);
    }
    add(printer, ")");
}

// `give Y`, or just `give`.
static void print_after_word(Printer *printer, const Term *operand) {
    if (word_of(printer, operand) == WORD_OMITTED)
        return;
    layout_open(&printer->layout, 2);
    if (is_binary(word_of(printer, operand)))
        layout_space(&printer->layout);
    else
        add(printer, " ");
    print_operand(printer, operand);
    layout_close(&printer->layout);
}

// `name(Y, ...)`, or just `name`.
static void print_after_name(Printer *printer, const Term *operand) {
    if (word_of(printer, operand) != WORD_OMITTED)
        print_enclosed(printer, operand, true);
}

static void print_the(Printer *printer, const Symbol *sort, const Term *operand) {
    Word word = word_of(printer, operand);
    bool is_token = symbol_is(sort, "token");
    if (is_token && word == WORD_WRITTEN && symbol_is(operand->children[0]->symbol, "Ide") &&
        operand->children[1]->kind != TERM_CONS && operand->children[1]->kind != TERM_NIL) {
        print_written(printer, operand);
        return;
    }
    add(printer, "the ");
    add(printer, sort->string);
    if (word == WORD_INDEX) {
        print_phrase(printer, operand);
    } else if (is_token && (word == WORD_WRITTEN || word == WORD_CONSTRUCT || word == WORD_OPERATE)) {
        add(printer, " ");
        print_in_parentheses(printer, operand);
    } else {
        print_after_word(printer, operand);
    }
}

static void print_named(Printer *printer, Word word, const Symbol *name, const Term *operand) {
    if (word == WORD_THE) {
        print_the(printer, name, operand);
        return;
    }
    add(printer, WORDS[word].spelling);
    add(printer, name->string);
    const Construct *construct = map_get(&printer->asdf->data_by_name, map_key(name));
    if (!construct || construct->fields.count)
        print_after_name(printer, operand);
}

static void print_phrase(Printer *printer, const Term *phrase) {
    context_guard_depth(printer->asdf->context, phrase->span);
    Word word = word_of(printer, phrase);
    WordClass class = WORDS[word].class;
    if (term_is_placeholder(phrase)) {
        add(printer, placeholder_name(printer->asdf->context, phrase));
    } else if (is_binary(word)) {
        layout_open(&printer->layout, 0);
        print_chain(printer, phrase);
        layout_close(&printer->layout);
    } else if (class == CLASS_NAMED) {
        print_named(printer, word, phrase->children[0]->symbol, phrase->children[1]);
    } else if (word == WORD_SEQUENCE) {
        print_in_parentheses(printer, phrase);
    } else if (word == WORD_WRITTEN) {
        print_written(printer, phrase);
    } else if (word == WORD_AS_DATUM || word == WORD_COMBINED) {
        print_phrase(printer, phrase->children[0]);
    } else {
        add(printer, WORDS[word].spelling);
        bool is_name = class == CLASS_OPERATION && word != WORD_NOT && word != WORD_BOUND_TO;
        if (phrase->count)
            (is_name ? print_after_name : print_after_word)(printer, phrase->children[0]);
    }
}

void asdf_print_action(Buffer *out, const Asdf *asdf, const Term *action) {
    Printer printer = {asdf, .layout.text.arena = asdf->arena};
    print_phrase(&printer, action);
    layout_write(out, &printer.layout);
}
