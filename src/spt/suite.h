// An SPT suite in memory. Every span lies in the suite's source.
#pragma once

#include "term/term.h"

typedef VECTOR(Span) SpanVector;

// The text between a pair of markers.
typedef struct Fragment {
    Span span;
    SpanVector pieces;     // that text, less the markers of its selections
    SpanVector selections; // each between its markers, in the order in which they open
} Fragment;

typedef enum ExpectationKind {
    EXPECT_PARSE,           // parse succeeds, or parse to a result
    EXPECT_SYNTAX_ERROR,    // parse fails
    EXPECT_AMBIGUITY,       // parse ambiguous
    EXPECT_MESSAGE_COUNT,   // comparison count severity, at selections
    EXPECT_MESSAGE_WORDING, // severity like wording, at selections
    EXPECT_RESOLUTION,      // of the first selection, to the second if there is one
    EXPECT_RUN,             // strategy(|arguments), on a selection, to a result
} ExpectationKind;

// A set of the ways in which what is found may compare with what is expected.
enum { ALLOWS_FEWER = 1, ALLOWS_EQUAL = 2, ALLOWS_MORE = 4 };

// A term, or `#selection`.
typedef struct Argument {
    Term *term;
    uint32_t selection;
} Argument;

typedef struct Expectation {
    ExpectationKind kind;
    Span span;
    const char *obstacle;   // why it cannot be checked, or NULL
    IndexVector selections; // from 0
    Severity severity;
    bool of_any_severity;
    unsigned comparison;
    int64_t count;
    const Symbol *wording;
    const Symbol *strategy;
    VECTOR(Argument) arguments;
    bool must_fail;
    // The result is either a term, whose wildcards are variables, or a fragment, perhaps of a named language.
    Term *term;
    const Fragment *fragment;
    const Symbol *language;
} Expectation;

typedef struct Test {
    const char *name;
    Span span; // of its name
    Fragment fragment;
    VECTOR(Expectation) expectations;
} Test;

// A header's word. `text` is NULL if the suite has no such header.
typedef struct Header {
    const char *text;
    Span span;
} Header;

typedef struct Suite {
    const Source *source;
    Header module;
    Header language;
    Header start;
    Span before; // the fixture's two halves, or NO_SPAN
    Span after;
    SpanVector setups; // each goes before the tests under it, and after those above it
    VECTOR(Test) tests;
} Suite;

// NULL after an error. The result is in the context's arena.
Suite *suite_read(Context *context, const Source *source);
