// A fragment as a program: its text inside the fixture's, with no markers.
#pragma once

#include "spt/suite.h"

// The spans lie in `source`, whose positions are those of the suite.
typedef struct Sample {
    const Source *source;
    Span fragment;
    SpanVector selections;
    bool has_surroundings;
} Sample;

Sample sample_of_test(Context *context, const Suite *suite, const Test *test);
// With no fixture around it.
Sample sample_of_fragment(Context *context, const Suite *suite, const Fragment *fragment);

// The terms that a part of the text may stand for, outermost first: a node and those inside it that are as
// wide, or the list of the nodes that stand side by side there.
TermVector sample_terms_at(Context *context, Term *tree, Span span);
