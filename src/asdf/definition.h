// A loaded set of ASDF modules. All that any of them declares is visible in all of them.
#pragma once

#include "asdf/asdf.h"
#include "rules/rules.h"

typedef enum Word {
#define WORD(identifier, ...) WORD_##identifier,
#include "asdf/words.def"
#undef WORD
    NO_WORD
} Word;

// Those up to CLASS_BARE_VERB make actions, and the three from CLASS_COMPARISON on bind ever tighter.
typedef enum WordClass {
    CLASS_INFIX,
    CLASS_PREFIX,
    CLASS_VERB,
    CLASS_BARE_VERB,
    CLASS_NOUN,
    CLASS_OPERATION,
    CLASS_COMPARISON,
    CLASS_SUM,
    CLASS_PRODUCT,
    CLASS_NAMED,
    CLASS_UNSPELT,
} WordClass;

typedef struct WordInfo {
    const char *tag;
    const char *spelling;
    WordClass class;
    ActionForm form;
} WordInfo;

extern const WordInfo WORDS[NO_WORD];

typedef struct AsdfSort AsdfSort;
typedef struct Construct Construct;
typedef struct Equation Equation;
typedef VECTOR(const Construct *) Constructs;

// The trees of these are bare tokens. An `Ide` is a DATUM_TOKEN.
enum { LEXICAL_SORT_COUNT = DATUM_TOKEN + 1 };

// The constructor around text that still has its quotes and escapes.
#define QUOTED_TAG "QUOTED"

typedef struct Injection {
    AsdfSort *sort;
    Span span;
} Injection;

struct AsdfSort {
    const Symbol *name;
    const Symbol *word; // in small letters, as in `the val`
    Span span;          // where it is first mentioned
    bool is_declared;
    bool is_built_in;
    bool is_syntax;
    DataSort *data;           // unless it is syntax
    const Construct *literal; // of a lexical sort: what wraps its tokens where they stand among trees
    VECTOR(Injection) injections;
    Constructs constructs; // all that its trees can start with, its own first
};

// `val` in `giving val`.
typedef struct SortWord {
    const Symbol *word;
    Span span;
    const AsdfSort *sort;
} SortWord;

typedef struct DataType {
    Span span;
    VECTOR(SortWord) sorts;
} DataType;

// `Action & using ... & giving ...`. What is not said is NULL.
typedef struct ActionType {
    const DataType *using;
    const DataType *giving;
} ActionType;

typedef enum Repeat { REPEAT_NOT, REPEAT_STAR, REPEAT_PLUS } Repeat;

typedef struct Field {
    AsdfSort *sort;
    Repeat repeat;
    Span span;
    const Symbol *selector; // may be NULL
    ActionType type;
} Field;

typedef VECTOR(Field) Fields;

// A constructor of syntax or of data, or the wrapper of a literal.
struct Construct {
    const Symbol *name;
    const Symbol *tag; // its constructor in terms, which overloaded constructs share
    Span span;
    AsdfSort *sort;
    Fields fields;
    uint32_t kind; // of data
    bool is_literal;
};

typedef struct SemanticFunction {
    const Symbol *name;
    Span span;
    Fields parameters;
    ActionType type;
    bool is_principal; // the module that declares it is named after its sort
    VECTOR(Equation *) equations;
} SemanticFunction;

typedef enum PieceKind { PIECE_VARIABLE, PIECE_CONSTRUCT, PIECE_LIST, PIECE_TOKEN } PieceKind;
typedef VECTOR(const struct Piece *) Pieces;

// Abstract syntax in an equation: a pattern on the left, or what is built on the right.
typedef struct Piece {
    PieceKind kind;
    Span span;
    const Symbol *text;    // of a token; a variable's name, with its `*` or `+`
    const AsdfSort *sort;  // of a variable or a token
    const AsdfSort *place; // the sort that is wanted where it stands
    Repeat repeat;         // of a variable
    const Construct *construct;
    Pieces parts;
} Piece;

// An action or a yielder in an equation.
typedef struct Phrase {
    Word word;
    Span span;
    bool is_action;
    VECTOR(struct Phrase *) operands;
    const Symbol *name; // of a CLASS_NAMED word, or its numeral
    union {
        const AsdfSort *sort;       // WORD_THE
        const Construct *construct; // WORD_CONSTRUCT
        Primitive primitive;        // WORD_OPERATE; WORD_CALL, or PRIMITIVE_COUNT if the program names it
        uint32_t number;            // WORD_INDEX and WORD_DROP
        const SemanticFunction *function; // WORD_MEANING
    };
    Pieces pieces; // the arguments of WORD_MEANING, or the one thing that is WORD_WRITTEN
} Phrase;

struct Equation {
    const SemanticFunction *function;
    Span span; // of its left side
    Pieces patterns;
    Pieces variables;
    const Phrase *action;
};

typedef struct SortVariable {
    const Symbol *name;
    Span span;
    const AsdfSort *sort;
} SortVariable;

struct Asdf {
    Context *context;
    Arena *arena;
    const Source *root;
    Span header; // of the root module
    VECTOR(AsdfSort *) sorts;
    VECTOR(Construct *) constructs; // of syntax
    VECTOR(Construct *) data;       // by kind: constructors, or the wrappers of literals, or NULL
    VECTOR(SemanticFunction *) functions;
    VECTOR(SortVariable) variables;
    Map sorts_by_name, sorts_by_word, functions_by_name, data_by_name, selectors;
    Map words_by_spelling, words_by_tag, primitives;
    AsdfSort *lexical[LEXICAL_SORT_COUNT];
    AsdfSort *any_data; // `Data`
    DataSignature *signature;
    const RuleSet *rules;
};

#define ASDF_FAULT(asdf, span, ...) report_error((asdf)->context, STATUS_DEFINITION, span, __VA_ARGS__)

// vocabulary.c
Asdf *asdf_new(Context *context, const Source *root);
// The sort is made when it is first mentioned.
AsdfSort *asdf_mention_sort(Asdf *asdf, const Symbol *name, Span span);
// NULL after an error.
const AsdfSort *asdf_data_sort(const Asdf *asdf, const Symbol *word, Span span);
Construct *asdf_new_construct(const Asdf *asdf, const Symbol *name, Span span, AsdfSort *sort);
// Whether every tree of the one is a tree of the other.
bool asdf_sort_within(const Asdf *asdf, const AsdfSort *inner, const AsdfSort *outer);
bool asdf_sort_has(const AsdfSort *sort, const Construct *construct);
// Each gives NO_WORD or PRIMITIVE_COUNT if there is none.
Word asdf_word_spelt(const Asdf *asdf, const Symbol *spelling);
Word asdf_word_of(const Asdf *asdf, const Term *action);
Primitive asdf_primitive(const Asdf *asdf, const Symbol *name);
// The same, but where there is none that is reported.
Primitive asdf_expect_primitive(const Asdf *asdf, const Symbol *name, Status blame, Span span);
bool asdf_is_section(Text word);
// Whether the word after `the token` means something other than a token.
bool asdf_is_reserved(const Asdf *asdf, const Symbol *name);
// With each word's first letter, or just the very first, as a capital.
const Symbol *asdf_capitalise(const Asdf *asdf, const Symbol *name, bool each_word);
const Symbol *asdf_in_small_letters(const Asdf *asdf, const Symbol *name);
// `cond(Exp, Exp, Exp)`
const char *asdf_show_construct(const Asdf *asdf, const Construct *construct);
// "a Dec", "an Exp"
const char *asdf_a_sort(const Asdf *asdf, const AsdfSort *sort);

static inline const char *repeat_mark(Repeat repeat) {
    return repeat == REPEAT_STAR ? "*" : repeat == REPEAT_PLUS ? "+" : "";
}

static inline const char *plural(uint32_t count) {
    return count == 1 ? "" : "s";
}

// What a tree that has been admitted, or built by an equation, starts with.
typedef struct Written {
    const Construct *construct;
    const Symbol *text; // if it is a token or a literal
} Written;

// tree.c
Written asdf_written(const Asdf *asdf, const AsdfSort *sort, const Term *tree);
// Whether a whole program may be given to it.
bool asdf_can_start(const SemanticFunction *function);

// A text that is made from the modules, with the place that each line comes from.
typedef struct Translation {
    const Asdf *asdf;
    Buffer text;
    VECTOR(SourceOrigin) origins;
} Translation;

// vocabulary.c: what is added from now on comes from there.
void translation_mark(Translation *translation, Span origin);
const Source *translation_finish(Translation *translation, const char *what);
