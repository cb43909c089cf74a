// The trees that programs can be made of: a grammar, and a language's hints, as forms with slots to fill.
#pragma once

#include "syntax/grammar.h"
#include "syntax/syntax.h"

typedef VECTOR(const Symbol *) Words;
typedef VECTOR(struct Category *) Categories;

// In a form's pattern it is an opaque term.
typedef struct Slot {
    Opaque opaque;
    struct Category *category;
    bool is_run; // of one or more items, in a list
} Slot;

// One way to make a tree.
typedef struct Form {
    Term *pattern;
    VECTOR(const Slot *) slots;
    const Production *production; // or NULL
    bool is_hinted;
    const char *semantics; // the only one that it is for, or NULL
    uint32_t weight;
    uint32_t height; // of its lowest tree
} Form;

typedef enum CategoryKind { CATEGORY_TOKEN, CATEGORY_LIST, CATEGORY_CHOICE } CategoryKind;

#define NO_HEIGHT UINT32_MAX

// What may stand in some place: a symbol of the grammar, or a class of phrases that hints define.
typedef struct Category {
    CategoryKind kind;
    const Symbol *name;
    const Element *element;
    struct Category *sort; // of a class, the grammar's category for its trees; otherwise NULL
    uint32_t height;       // of its lowest tree, or NO_HEIGHT if it has none

    VECTOR(Form *) forms; // with those of the choices that it injects
    Categories included;  // those choices, and itself

    struct Category *item;

    Words pool;       // a few tokens, which therefore meet again; the plainest come first
    Words vocabulary; // the tokens that the definition mentions
    bool is_name;
    bool is_number;
    bool is_closed; // to all but its pool
} Category;

typedef struct Catalogue {
    Context *context;
    const Syntax *syntax;
    const Grammar *grammar;
    Category *start;
    Categories categories;
    Map by_name;
    Map avoided_tokens;
} Catalogue;

// With every category that the start symbols lead to.
Catalogue catalogue_open(Context *context, const Syntax *syntax);
Category *catalogue_add_class(Catalogue *catalogue, const Symbol *name, Category *sort);
// Gives the form a slot, and returns the term that stands for it.
Term *catalogue_add_slot(const Catalogue *catalogue, Form *form, Category *category, bool is_run);
// Once the hints are in. `words` are those of the definition.
void catalogue_finish(Catalogue *catalogue, Words words);

// NULL for any other term.
static inline const Slot *catalogue_slot(const Term *term) {
    return term->kind == TERM_OPAQUE ? (const Slot *)term->opaque : NULL;
}

// The production's form that made a tree of a choice, or NULL. It looks only at the top of the tree.
const Form *catalogue_form_of(const Catalogue *catalogue, const Category *choice, const Term *tree);
// Likewise.
bool catalogue_fits(const Catalogue *catalogue, const Category *category, const Term *tree);
// Whether the text is a token of the category, and not one to avoid.
bool catalogue_allows(const Catalogue *catalogue, const Category *token, const Symbol *text);
