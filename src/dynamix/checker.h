// The state of one check of a definition. check.c runs it; matchers.c looks at each matcher by itself, and
// infer.c and infer_body.c apply the rules to forms (form.h) as evaluate.c applies them to terms.
#pragma once

#include "dynamix/definition.h"

// All that is known of a constructor's name.
typedef struct Constructor {
    const Symbol *name;
    TreeTypes productions;
    bool is_built;   // by the definition or the statics
    bool is_matched; // by some rule
} Constructor;

// A warning, with a note if `note` is not NULL.
typedef struct Doubt {
    Span span;
    const char *message;
    Span note_span;
    const char *note;
} Doubt;

typedef struct Checker {
    Context *context;
    Arena *arena;
    const Dynamix *dynamix;
    const Signature *grammar; // or NULL
    const Symbol *prelude;    // as in DynamixSetting
    Map constructors;         // by name
    ConstructorUses made;     // by rules, and then by the grammar
    bool has_bad_matchers;

    Map forms;        // by a hash of their contents
    Map type_forms;   // by TreeType
    Map alternatives; // a Forms, by form
    uint64_t work;    // done so far; too much of it ends the inference by `give_up`
    jmp_buf give_up;

    Map instances;       // by the form of their call
    Map instance_counts; // by callee
    uint32_t round;
    bool has_changed;         // some instance's outcome, in this round
    bool follows_the_program; // the forms come from `eval` and the start symbol, so programs can have them
    VECTOR(Doubt) doubts;     // of this round
    Map doubted;
    VECTOR(const struct Fault *) partial_faults; // that only some trees of a sort meet
} Checker;

// Never NULL.
Constructor *checker_constructor(Checker *checker, const Symbol *name);
// Only the first with each `subject` counts.
void checker_doubt(Checker *checker, uint64_t subject, Doubt doubt);

// Learns the constructors that the grammar has and that rules build and match.
void matchers_survey(Checker *checker, const ConstructorUses *of_rules);
// Reports matchers for constructors that nothing makes.
void matchers_check_constructors(Checker *checker);
// Warns of rules that an earlier one hides.
void matchers_check_order(Checker *checker);

static inline uint64_t checker_span_key(Span span) {
    return map_pair(span.source, span.start) ^ (uint64_t)span.end << 44;
}
