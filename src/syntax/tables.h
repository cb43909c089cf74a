// All that parsing needs, as flat arrays that go in and out of the cache unchanged.
//
// A grammar is split in two. Its literals and lexical sorts are the terminals of an LALR(1) automaton over
// its context-free productions, and the lexicon is a grammar over characters that says what each terminal
// matches. The parser tries every terminal that it can use, at every length, so the split changes no
// language.
#pragma once

#include "syntax/grammar.h"

enum { NO_LEXEME = 0, END_OF_TEXT = 0 };
#define NO_INDEX UINT32_MAX

// A rule of the lexicon is a run of steps. Each is a kind, and above its two bits an operand.
typedef enum StepKind {
    STEP_END,    // of a rule for this lexeme
    STEP_CLASS,  // one character of this class
    STEP_LEXEME, // a whole lexeme
} StepKind;

// An action is a kind, and above its two bits an operand.
typedef enum ActionKind {
    ACTION_NONE,
    ACTION_SHIFT,   // to this state
    ACTION_REDUCE,  // this instance
    ACTION_SEVERAL, // those from this index of `cells`, up to ACTION_NONE
} ActionKind;

static inline uint32_t code_of(uint32_t kind, uint32_t operand) {
    return operand << 2 | kind;
}

static inline uint32_t code_kind(uint32_t code) {
    return code & 3;
}

static inline uint32_t code_operand(uint32_t code) {
    return code >> 2;
}

// A nonterminal of the lexicon. A restriction is a run of classes, stored like a rule.
typedef struct Lexeme {
    uint32_t first_rule; // in `rule_starts`: its rules, then its restrictions
    uint32_t first_restriction;
    uint32_t restrictions_end;
    uint32_t rejected;        // the lexeme whose texts are not this one's, or NO_LEXEME
    uint32_t looks_far_ahead; // whether a restriction has several characters
    uint32_t terminal;        // or END_OF_TEXT when it is none
} Lexeme;

// The tables for quotations and for placeholders have terminals that no text matches.
typedef enum TerminalRole {
    ROLE_TOKEN,
    ROLE_TREE_HOLE,
    ROLE_RUN_HOLE,
    ROLE_OPTION_HOLE,
    ROLE_OPENER, // comes before a quotation of the sort that it names; without a name, of any sort
} TerminalRole;

typedef struct Terminal {
    TerminalRole role;
    uint32_t lexeme;
    uint32_t name; // in `names`
    uint32_t is_literal;
    uint32_t is_lowered; // its text goes into the tree in lower case
} Terminal;

// How a rule makes a term of its children.
typedef enum Shape {
    SHAPE_FIELDS, // all but the literals: under the constructor, or else alone or in a tuple
    SHAPE_FIRST,
    SHAPE_SOME, // the child under the constructor, even if it is a literal
    SHAPE_EMPTY_LIST,
    SHAPE_FIRST_ITEM,
    SHAPE_NEXT_ITEM, // the list so far, the separator, and an item
    SHAPE_EMPTY_TOKEN,
} Shape;

typedef struct ParseRule {
    Shape shape;
    uint32_t length;
    uint32_t constructor; // in `names`, or NO_INDEX
    uint32_t attributes;
    uint32_t production; // in the grammar, or NO_INDEX
    // A lexeme whose restrictions and rejections the text must pass; for SHAPE_EMPTY_TOKEN, the token's own.
    uint32_t guard;
} ParseRule;

// Where the rows of a state are in `cells`. Equal rows are stored once.
typedef struct ParseState {
    uint32_t actions;        // by terminal
    uint32_t goto_instances; // sorted
    uint32_t goto_states;    // for each of those
    uint32_t goto_count;
} ParseState;

typedef struct TableHeader {
    uint32_t layout;      // the lexeme for all the layout between two tokens
    uint32_t layout_item; // for one space or comment; NO_LEXEME when the start symbols are lexical
    uint32_t attributes;  // all that any rule has
    uint32_t block_count;
} TableHeader;

typedef struct Tables {
    TableHeader header;
    // Characters that no class tells apart form a block. Block 0 is the end of the text.
    IndexVector range_starts;
    IndexVector range_blocks;
    VECTOR(uint8_t) class_members; // by class, then block
    VECTOR(Lexeme) lexemes;
    IndexVector rule_starts; // in `steps`
    IndexVector steps;

    VECTOR(char) names;
    VECTOR(Terminal) terminals;
    VECTOR(ParseRule) rules;
    // An instance is a rule whose children are narrowed by priorities. The automaton moves on instances.
    IndexVector instance_rules;
    VECTOR(ParseState) states;
    IndexVector cells;
} Tables;

typedef enum TablePurpose { FOR_PROGRAMS, FOR_QUOTATIONS, FOR_PLACEHOLDERS } TablePurpose;

// NULL when the cache has none.
const Tables *tables_load(Arena *arena, uint64_t key);
// Of a grammar that is read and checked; they go into the cache if there is a key and no warning. NULL after
// an error.
const Tables *tables_generate(const Grammar *grammar, TablePurpose purpose, const uint64_t *key);
// Adds C that defines the tables as a constant of this name.
void tables_write_c(Buffer *out, const Tables *tables, const char *name);

static inline const char *tables_terminal_name(const Tables *tables, uint32_t terminal) {
    return tables->names.items + tables->terminals.items[terminal].name;
}

static inline uint32_t tables_action(const Tables *tables, uint32_t state, uint32_t terminal) {
    return tables->cells.items[tables->states.items[state].actions + terminal];
}

static inline uint32_t tables_goto(const Tables *tables, uint32_t state, uint32_t instance) {
    const ParseState *rows = &tables->states.items[state];
    uint32_t rank = sorted_rank(tables->cells.items + rows->goto_instances, rows->goto_count, instance);
    return tables->cells.items[rows->goto_states + rank - 1];
}

static inline bool tables_class_has(const Tables *tables, uint32_t class, uint32_t block) {
    return tables->class_members.items[(size_t) class * tables->header.block_count + block];
}

static inline uint32_t tables_block_of(const Tables *tables, uint32_t character) {
    uint32_t range = sorted_rank(tables->range_starts.items, tables->range_starts.count, character) - 1;
    return tables->range_blocks.items[range];
}
