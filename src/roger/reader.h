// What the parts of Roger's reader share: read.c parses, and sugar.c turns each call into core nodes.
#pragma once

#include "base/module.h"
#include "roger/roger.h"

// Link labels or continuation labels. In text a name may stand for a number, and so be an alias.
typedef struct LabelSpace {
    RogerNames *names;
    const char *number_prefix; // `_l3` and `_c3` spell a number
    Map number_by_name;
    Map index_by_number;
    IndexVector numbers; // those in use
} LabelSpace;

typedef struct LabelUse {
    RogerNode *node;
    const Symbol *name;
} LabelUse;

typedef struct Reader {
    Context *context;
    Arena *scratch;
    const SearchPath *search_path;
    Scanner scanner;
    RogerProgram *program;
    uint32_t block; // where instructions go
    LabelSpace links;
    LabelSpace continuations;
    Map block_by_name;
    VECTOR(LabelUse) label_uses;
    Map forms_by_name;
    VECTOR(const char *) form_names;
    bool has_computed_labels;
} Reader;

// The letters are those that the shapes of forms are written in.
typedef enum ArgumentKind {
    ARGUMENT_EXPRESSION = 'e',
    ARGUMENT_PATH = 'p',
    ARGUMENT_LINK = 'k',
    ARGUMENT_CONTINUATION = 'c',
    ARGUMENT_NUMBER = 'n',
    ARGUMENT_STRING = 's',
    ARGUMENT_CHARACTER = 'h',
    ARGUMENT_CAPITALS = 'A', // a block label or a link label: the form decides
} ArgumentKind;

typedef struct Argument Argument;
typedef VECTOR(Argument) Arguments;

struct Argument {
    ArgumentKind kind;
    Span span;
    const RogerNode *node;
    const Symbol *text;
    int64_t number;  // also a label's index, or a character
    Arguments steps; // of a path: numbers and links
};

typedef struct Call {
    const Symbol *name;
    Span span;
    Arguments arguments;
} Call;

uint32_t reader_named_label(Reader *reader, LabelSpace *space, const Symbol *name, Span span);
uint32_t reader_numbered_label(Reader *reader, LabelSpace *space, uint32_t number);
const RogerNode *reader_block_label(Reader *reader, const Symbol *name, Span span);

void sugar_define_forms(Reader *reader);
// The call as one node, after any instructions that must come before it. NULL after an error.
const RogerNode *sugar_expand(Reader *reader, Call *call, bool as_value);
// The core has only constant continuation labels: this turns each computed one into a chain of tests.
void sugar_expand_computed_labels(Reader *reader);
// Takes one character off the text. A byte that starts no UTF-8 sequence stands for itself.
uint32_t sugar_take_character(Text *text);
