// An SDF3 grammar as its author wrote it: every module's productions, restrictions and priorities, with the
// white space of its templates. Nothing here depends on how it is parsed.
#pragma once

#include "base/module.h"
#include "syntax/charset.h"
#include "term/signature.h"

typedef enum ElementKind {
    ELEMENT_SORT,     // text
    ELEMENT_LITERAL,  // text
    ELEMENT_CASELESS, // text: a literal in any mixture of cases
    ELEMENT_CLASS,    // characters
    ELEMENT_OPTIONAL, // parts: one
    ELEMENT_STAR,     // parts: the item, then what separates two items
    ELEMENT_PLUS,     // likewise
    ELEMENT_SEQUENCE, // parts
    ELEMENT_CHOICE,   // parts
} ElementKind;

typedef VECTOR(struct Element *) ElementVector;

// What SDF3 calls a symbol.
typedef struct Element {
    ElementKind kind;
    Span span;
    const Symbol *key; // how it is written plainly: equal elements have the same key
    const Symbol *text;
    CharSet characters;
    ElementVector parts;
    const Symbol *label;
    Text space_before;   // in a template
    Text full_separator; // of a list in a template, with its white space
} Element;

typedef enum Associativity {
    ASSOCIATIVITY_UNSAID,
    ASSOCIATES_LEFT,
    ASSOCIATES_RIGHT,
    ASSOCIATES_NOT
} Associativity;

typedef enum Attribute {
    ATTRIBUTE_BRACKET = 1,
    ATTRIBUTE_REJECT = 2,
    ATTRIBUTE_PREFER = 4,
    ATTRIBUTE_AVOID = 8,
    ATTRIBUTE_LONGEST_MATCH = 16,
    ATTRIBUTE_CASE_INSENSITIVE = 32,
    ATTRIBUTE_RECOVER = 64, // only for error recovery, so not part of the language
} Attribute;

typedef struct Production {
    Span span;
    uint32_t index; // in the grammar
    Element *result;
    const Symbol *constructor; // or NULL
    ElementVector elements;
    bool is_lexical;
    bool is_template;
    unsigned attributes;
    Associativity associativity;
} Production;

typedef VECTOR(Production *) ProductionVector;

// `subject -/- lookahead`
typedef struct Restriction {
    const Element *subject;
    ElementVector lookahead; // a class for each character
    bool is_lexical;
} Restriction;

// `Sort.Constructor`, or a whole production.
typedef struct ProductionReference {
    Production *pattern;
    bool is_spelled_out;
} ProductionReference;

typedef struct PriorityGroup {
    VECTOR(ProductionReference) members;
    Associativity associativity;
    IndexVector arguments; // when given, the only positions at which it outranks the next group
    bool is_transitive;    // of its link to the next group
} PriorityGroup;

// From the group that binds tightest.
typedef VECTOR(PriorityGroup) PriorityChain;

// All that is said of one sort, or of a literal that has productions.
typedef struct Sort {
    const Symbol *name;
    ProductionVector productions;
    bool is_declared;
    bool has_lexical_syntax; // rejections do not count
    bool has_context_free_syntax;
} Sort;

typedef struct Grammar {
    Context *context;
    Arena *arena;
    Span name;     // of the root module
    uint64_t hash; // of the text of every module
    ModuleSet modules;
    VECTOR(Scanner) unread; // of each module, where its imports end
    bool is_read;

    ProductionVector productions;
    VECTOR(Restriction) restrictions;
    VECTOR(PriorityChain) priorities;
    ElementVector start_symbols;
    bool has_context_free_start;
    VECTOR(Sort *) sorts;
    Map sorts_by_name;
} Grammar;

// Finds the module in `source` and all that it imports, and reads no further: tables that are in the cache
// need only the hash. NULL after an error.
Grammar *grammar_open(Context *context, Arena *arena, const Source *source, const SearchPath *search_path);
// Reads the rest, unless that is done. False after an error.
bool grammar_read(Grammar *grammar);
// Reports what is named but not defined, and returns whether all is well.
bool grammar_check(const Grammar *grammar);
// Of a grammar that is read.
const Signature *grammar_signature(const Grammar *grammar);

// Completes an element by giving it its key.
Element *grammar_element(const Grammar *grammar, Element element);
Sort *grammar_add_sort(Grammar *grammar, const Symbol *name);
void grammar_add_production(Grammar *grammar, Production *production);

// An empty Sort when nothing is said of it.
const Sort *grammar_sort(const Grammar *grammar, const Element *element);
bool grammar_refers_to(const ProductionReference *reference, const Production *production);
// The characters that the list at the end of a lexical production could go on with. False when it ends in no
// list of single characters.
bool grammar_final_repetition(const Grammar *grammar, const Production *production, CharSet *characters);
// `Sort.Constructor`, or `Sort = elements` when it has no constructor.
const char *grammar_production_name(Arena *arena, const Production *production);

static inline bool grammar_is_literal(const Element *element) {
    return element->kind == ELEMENT_LITERAL || element->kind == ELEMENT_CASELESS;
}

static inline bool grammar_is_list(const Element *element) {
    return element->kind == ELEMENT_STAR || element->kind == ELEMENT_PLUS;
}
