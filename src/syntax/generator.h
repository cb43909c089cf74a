// The passes that turn a Grammar into Tables, and what they hand each other.
#pragma once

#include "syntax/bits.h"
#include "syntax/tables.h"

typedef struct LexemeDraft {
    IndexVector rules; // runs of steps
    IndexVector restrictions;
    uint32_t rejected;
    bool is_nullable;
} LexemeDraft;

// A symbol of the context-free grammar over terminals.
typedef struct Phrase {
    const Element *element; // NULL for those of our own making
    uint32_t terminal;      // or NO_INDEX
    uint32_t guard;
    IndexVector rules;
} Phrase;

typedef struct PhraseRule {
    uint32_t result;
    IndexVector phrases;
    const Production *production; // or NULL
    Shape shape;
    uint32_t guard;
    const char *constructor; // or NULL
} PhraseRule;

// A phrase, less the trees that priorities forbid in some place.
typedef struct Variant {
    uint32_t phrase;
    IndexVector instances;
} Variant;

// A place in an instance: before a terminal, before a variant, or at its end.
typedef struct Item {
    uint32_t instance;
    uint32_t terminal; // or NO_INDEX
    uint32_t variant;  // or NO_INDEX
} Item;

typedef struct Generator {
    const Grammar *grammar;
    TablePurpose purpose;
    Arena *arena; // of everything here, the tables included
    Tables tables;

    VECTOR(LexemeDraft) lexemes;
    Map lexemes_by_key;
    VECTOR(CharSet) classes;
    SymbolTable class_numbers;
    Map restrictions_by_key;

    VECTOR(Phrase) phrases; // the first is the whole text
    VECTOR(PhraseRule) rules;
    Map phrases_by_key;
    Map marks; // the phrases of holes and openers, by role and name

    VECTOR(Variant) variants; // the first is the whole text, with the first instance
    VECTOR(Item) items;
    IndexVector first_items; // by instance
} Generator;

// tables.c: every pass but the automaton. False when the result would be too large.
bool generator_normalise(Generator *generator);

// lexicon.c
void lexicon_start(Generator *generator);
uint32_t lexicon_token(Generator *generator, const Element *element);
// NO_LEXEME when the context-free element has no restriction and no rejection.
uint32_t lexicon_guard(Generator *generator, const Element *element);
void lexicon_finish(Generator *generator);

// phrases.c
void phrases_normalise(Generator *generator);
// After the lexicon is finished, since that tells which tokens can be empty.
void phrases_finish(Generator *generator);

// priorities.c and automaton.c: false when the result would be too large.
bool priorities_apply(Generator *generator);
bool automaton_build(Generator *generator);

// lookahead.c
typedef struct FirstSets {
    uint32_t words;
    Bits *terminals; // by item: those that the rest of its instance can start with
    bool *nullable;  // by item: whether that rest can be empty
} FirstSets;

// As if the rule `ignored`, which may be NO_INDEX, could start with nothing.
FirstSets lookahead_first_sets(const Generator *generator, uint32_t ignored);
// The terminals before which a `longest-match` rule may end. NULL when any will do.
const Bits *lookahead_after_longest_match(const Generator *generator, uint32_t rule);

// Numbers a run of indices: equal runs get the same `id`, counted from 0.
static inline const Symbol *generator_intern(SymbolTable *table, IndexVector indices) {
    return symbol_intern(table, (Text){(const char *)indices.items, indices.count * sizeof(uint32_t)});
}
