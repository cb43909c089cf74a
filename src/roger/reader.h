// What the parts of Roger's reader share: read*.c parse, forms.c finds the form that a call fits, and
// sugar*.c expand it to core nodes.
#pragma once

#include "base/module.h"
#include "roger/roger.h"

// Link labels or continuation labels. In text a name may stand for a number, and so be an alias.
typedef struct LabelSpace {
    RogerNames *names;
    const char *number_prefix; // `_l3` and `_c3` spell a number
    Map index_by_number;
    IndexVector numbers; // those in use
} LabelSpace;

typedef struct Mention {
    const Symbol *symbol;
    Span span;
} Mention;

// An import or an export: `name` stands for what `module` calls `target`.
typedef struct NameBinding {
    Mention name;
    Mention target;
    const struct RogerModule *module;
    enum { BINDING_NEW, BINDING_SOUGHT, BINDING_FOUND } progress;
    uint32_t block;
} NameBinding;

typedef VECTOR(NameBinding *) NameBindings;

typedef struct RogerModule {
    Module file;
    Scanner scanner; // where it was left, while another module is read
    Mention start;
    Map link_aliases; // numbers, by name
    Map continuation_aliases;
    VECTOR(const Symbol *) labels;
    Map block_by_name;
    NameBindings imports;
    Map imports_by_name;
    NameBindings exports;
    Map exports_by_name;
} RogerModule;

typedef struct LabelUse {
    RogerNode *node;
    const Symbol *name;
    const RogerModule *module;
} LabelUse;

typedef struct Reader {
    Context *context;
    Arena *scratch;
    const SearchPath *search_path;
    VECTOR(RogerModule *) modules; // the first is the program's own
    RogerModule *module;           // being read
    Scanner scanner;
    RogerProgram *program;
    uint32_t block; // where instructions go
    LabelSpace links;
    LabelSpace continuations;
    VECTOR(LabelUse) label_uses;
    Map forms_by_name;
    VECTOR(const char *) form_names;
    bool has_computed_labels;
    bool has_prompts;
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

bool reader_is_block_label(const Symbol *name);
// The number in a name such as `r12`, or -1 if the name is not the prefix and digits.
int64_t reader_number_after(const char *prefix, const Symbol *name);
const Symbol *reader_expect_name(Scanner *scanner, const char *what);
int64_t reader_expect_count(Scanner *scanner, int64_t largest);
// A code pointer, from a block's label or an imported name. modules_link fills it in.
const RogerNode *reader_block_label(Reader *reader, const Symbol *name, Span span);

void header_read(Reader *reader);

// Each gives the label's index in the program.
uint32_t labels_named(Reader *reader, LabelSpace *space, const Symbol *name, Span span);
uint32_t labels_numbered(Reader *reader, LabelSpace *space, uint32_t number);
void labels_declare(Reader *reader, LabelSpace *space, const Symbol *name, uint32_t number, Span span);
void labels_start(Reader *reader);

RogerModule *modules_add(Reader *reader, const Source *source, const char *root);
// The module `a/b`, which is added if it is new. NULL after an error.
const RogerModule *modules_import(Reader *reader, const char *name, Span span);
// Resolves every import, export and block label, and finds where the program starts.
bool modules_link(Reader *reader);

void forms_define(Reader *reader);
// The call as one node, after any instructions that must come before it. NULL after an error.
const RogerNode *forms_expand(Reader *reader, Call *call, bool as_value);

const RogerNode *sugar_string(Reader *reader, Span span, const char *text);
// Takes one character off the text. A byte that starts no UTF-8 sequence stands for itself.
uint32_t sugar_take_character(Text *text);
// Puts the set-up for prompts before the start of a program that has them.
void delimited_finish(Reader *reader);
// The core has only constant continuation labels: this turns each computed one into a chain of tests.
void computed_labels_expand(Reader *reader);
