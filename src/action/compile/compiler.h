// The action compiler is a partial evaluator. It performs the action on what is known at compile time, which
// is always the number of data and the tokens that are bound, and often more, and leaves code for the rest.
//
// Where the code cannot be reached, it goes on with a datum of no kind, so few places need to ask.
#pragma once

#include "action/action.h"
#include "roger/residual.h"

typedef struct Datum Datum;
typedef struct Bindings Bindings;
typedef struct Abstraction Abstraction;
typedef VECTOR(const Datum *) DatumVector;

// Some data, and perhaps after them the slots of a frame from `offset` on, whose number only the run knows.
typedef struct Data {
    const Datum *const *items;
    uint32_t count;
    uint32_t offset;
    Node rest;
    const KindSet *rest_kinds;
} Data;

// The key of `constructor(token, n)`. What it makes is one record with this tag.
typedef struct FlatKey {
    const Symbol *token;
    uint32_t width; // the `n`
    uint32_t field_count;
    Node tag;
} FlatKey;

typedef enum Shape {
    SHAPE_DYNAMIC, // only `node` is known
    SHAPE_LITERAL, // `node` is a constant
    SHAPE_TEST,    // a boolean; `node` is 1 or 0
    SHAPE_BUILT,   // `fields` are known; it has a `node` only if it has been allocated
    SHAPE_ABSTRACTION,
    SHAPE_CODE, // an action; `node` is its closure
    SHAPE_BINDINGS,
} Shape;

struct Datum {
    Shape shape;
    uint32_t kind; // unless it is dynamic or a test
    KindSet kinds;
    Node node;
    Data fields;
    union {
        const Symbol *symbol; // of a literal
        const FlatKey *flat;  // of a tagged datum; without one, its fields are its key and its content
        Abstraction *abstraction;
        const Bindings *bindings;
    };
};

// The edges that meet at one place, each with its data.
typedef struct Edge {
    Block *block;
    Data data;
    Node origin;         // of thrown data
    bool is_provisional; // it counts only if something goes to its block
} Edge;

typedef struct Join {
    VECTOR(Edge) edges;
    Block *sink;       // if it has one, edges drop their data and go straight there
    Block *from_calls; // where calls go that throw to it
} Join;

typedef struct Loop Loop;

// Everything about an action's surroundings but its given data.
typedef struct Situation {
    const Bindings *bindings;
    Join *thrown;
    Block *failed;
    bool falls_back; // as in Call
    bool ends_loop;  // what the action gives, the `unfolding` around it gives
    Loop *loop;
    Node caught_origin;
} Situation;

struct Abstraction {
    const Action *action; // NULL for a constructor, which has `key` or `flat`
    const Bindings *bindings;
    const Datum *key;
    const FlatKey *flat;
    const Symbol *name;
    Span span;
    Loop *loop;               // if it is the body of an `unfolding`
    Node caught_origin;       // likewise
    uint32_t size;            // with its parts
    uint32_t generation;      // how many times the code that made it is a copy of a copy
    const Abstraction *maker; // whose routine made it
    bool applies;
    bool is_shared; // bound to a token, or applied before
    bool is_part;   // of one combination of abstractions, and of nothing else
    enum { RECURRENCE_UNKNOWN, RECURS, DOES_NOT_RECUR } recurrence;
    VECTOR(Abstraction *) parts;
    VECTOR(struct Variant *) variants;
    uint32_t general_variants; // those that are for no particular func
    Routine *entry;
};

typedef struct Variant {
    Abstraction *abstraction;
    Routine *routine;
    Data pattern;        // see variants.c
    uint32_t generation; // of the abstractions that it makes
} Variant;

typedef enum LoopStyle { LOOP_JUMPS, LOOP_CALLS, LOOP_CALLS_WITH_BINDINGS } LoopStyle;

struct Loop {
    const Action *action;
    LoopStyle style;
    Situation outside;
    Abstraction *abstraction; // if it calls
    Block *header;            // the rest if it jumps
    NodeVector variables;
};

// What the compiler takes for granted. Where one turns out to be wrong it is corrected, and all is compiled
// again.
typedef struct Assumptions {
    KindSet kinds;     // of all data in parameters, results, cells, arrays, tuples and tagged data
    KindSet thrown;    // of all data that are thrown out of a routine
    bool passes_many;  // unless so, every closure is given one datum
    bool returns_many; // unless so, every routine but a loop's gives one
    Map loop_styles;   // by action
    bool were_wrong;
} Assumptions;

typedef enum Support {
    SUPPORT_APPEND,
    SUPPORT_LOOK_UP,
    SUPPORT_DISJOINT,
    SUPPORT_EQUAL,
    SUPPORT_DESCRIBE,
    SUPPORT_UNCAUGHT,
    SUPPORT_COUNT,
} Support;

typedef struct Compiler {
    Residual *code;
    Context *context;
    Arena *arena;
    Arena *lasting; // outlives an attempt
    const DataSignature *signature;
    Assumptions *assumptions;
    KindSet every_kind;
    const Datum *nothing; // of no kind
    Node *tags;           // by kind
    Map flat_keys;
    VECTOR(FlatKey *) flat_key_list;
    Routine *support[SUPPORT_COUNT];
    VECTOR(Variant *) unwritten;
    // What may yet be compiled a second time, in nodes of actions. They keep the work linear in the program's
    // size.
    uint64_t variant_budget;
    uint64_t inlining_budget;

    // About the code that is being written.
    Join *undefined;              // where a yielder goes that is
    struct Recursion *unfinished; // the innermost `recursively`
    Span library_call;            // the program's own call that led to the library code being inlined
    const Abstraction *writing;   // NULL in the main routine
    uint32_t generation;
    uint32_t inlining_depth;
    uint32_t call_budget; // for all that is inlined for the sake of one call
} Compiler;

// datum.c

const Datum *datum_dynamic(Compiler *compiler, Node variable, KindSet kinds);
// The value that the node has now.
const Datum *datum_computed(Compiler *compiler, Node value, KindSet kinds);
const Datum *datum_literal(Compiler *compiler, DatumKind kind, const Symbol *text);
const Datum *datum_integer(Compiler *compiler, int64_t value);
const Datum *datum_boolean(Compiler *compiler, bool value);
const Datum *datum_test(Compiler *compiler, Node condition);
const Datum *datum_built(Compiler *compiler, uint32_t kind, const FlatKey *flat, Data fields);
const Datum *datum_of_abstraction(Compiler *compiler, Abstraction *abstraction);
const Datum *datum_of_bindings(Compiler *compiler, const Bindings *bindings);
// Goes on only if the datum has one of the kinds.
const Datum *datum_narrow(Compiler *compiler, const Datum *datum, KindSet kinds, Block *otherwise);
// Undefined unless it has.
const Datum *datum_require(Compiler *compiler, const Datum *datum, KindSet kinds);
const Datum *datum_require_kind(Compiler *compiler, const Datum *datum, uint32_t kind);
void datum_require_true(Compiler *compiler, const Datum *datum, Block *otherwise);

// represent.c: data at run time.

Node represent(Compiler *compiler, const Datum *datum);
// For a place from which it is read back as any of the assumed kinds.
Node represent_stored(Compiler *compiler, const Datum *datum);
// Adds to one of the assumed sets of kinds.
void represent_assume(Compiler *compiler, KindSet *assumed, KindSet kinds);
// The same datum, allocated here and now rather than at each use.
const Datum *represent_once(Compiler *compiler, const Datum *datum, const Symbol *name);
Node represent_closure(Compiler *compiler, const Datum *action);
Node represent_tag(Compiler *compiler, uint32_t kind);
// Whether the value has the kind, which is not DATUM_TAGGED.
Node represent_has_kind(Compiler *compiler, Node value, uint32_t kind);
// Of a datum that has this kind.
Data represent_fields(Compiler *compiler, const Datum *datum, uint32_t kind);

// sequence.c

Data data_of(Compiler *compiler, const Datum *datum);
Data data_in_frame(Node frame, const KindSet *kinds);
Data data_append(Compiler *compiler, Data first, Data second);
// These are undefined if there are too few data, or for the first two, too many.
Data data_exactly(Compiler *compiler, Data data, uint32_t count);
const Datum *data_single(Compiler *compiler, Data data);
const Datum *data_at(Compiler *compiler, Data data, uint32_t index);
Data data_drop(Compiler *compiler, Data data, uint32_t count);
const Datum *data_count(Compiler *compiler, Data data);
KindSet data_kinds(Data data);
Node data_frame(Compiler *compiler, Data data);
// The variable with the index if it is in the frame's range, and otherwise undefined.
Node data_checked_index(Compiler *compiler, Node frame, const Datum *index);

// join.c

// Ends the code here with an edge to the join.
void join_add(Compiler *compiler, Join *join, Data data, Node origin);
// A block that throws no data to the join.
Block *join_undefined(Compiler *compiler, Join *join);
Block *join_from_calls(Compiler *compiler, Join *join);
// Takes all the edges away, or those whose data have the form of the first's.
Join join_take(Compiler *compiler, Join *join, bool only_alike);
// If a handler did nothing with what calls threw but pass it on to the join, the calls go there themselves.
void join_skip_handler(Compiler *compiler, Join *join, Edge caught);
// Goes on where the edges meet.
Edge join_finish(Compiler *compiler, Join *join);
const Datum *join_finish_single(Compiler *compiler, Join *join);
void undefined_unless(Compiler *compiler, Node condition);
const Datum *undefined(Compiler *compiler);

// bindings.c. NULL is no bindings.

const Bindings *bindings_of(Compiler *compiler, const Datum *datum);
const Bindings *bindings_single(Compiler *compiler, const Datum *token, const Datum *datum);
const Bindings *bindings_over(Compiler *compiler, const Bindings *top, const Bindings *bottom);
const Bindings *bindings_disjoint_union(Compiler *compiler, Data data);
const Datum *bindings_look_up(Compiler *compiler, const Bindings *bindings, const Datum *token);
// Whether the token is one that the innermost `recursively` binds.
bool bindings_recur_at(const Bindings *bindings, const Symbol *token);
// A frame of tokens and data in turn, those that hide others first. After a null comes a recursion's cell.
Node bindings_frame(Compiler *compiler, const Bindings *bindings);
// If all differ only in the data of the same tokens: those data for each, in one order.
bool bindings_align(Compiler *compiler, const Datum *const *all, uint32_t count, Data *data);
// `model` with other data, in that order.
const Bindings *bindings_refill(Compiler *compiler, const Bindings *model, Data data);
const Bindings *bindings_begin_recursion(Compiler *compiler, const Bindings *outer);
// `given` is what the action gave, if it ended normally.
void bindings_end_recursion(Compiler *compiler, const Bindings *given);
// Code is about to get out of the compiler's sight, and so may run before the unfinished recursions end.
void bindings_expose_recursions(Compiler *compiler);

// combinators.c, basic.c, yielders.c, equality.c and tagging.c

Data compile_action(Compiler *compiler, const Action *action, Data given, const Situation *situation);
Data compile_basic_action(Compiler *compiler, const Action *action, Data given, const Situation *situation);
Data compile_yielder(Compiler *compiler, const Action *yielder, Data given, const Situation *situation);
Data compile_primitive(Compiler *compiler, Primitive primitive, Data operands);
const Datum *compile_equality(Compiler *compiler, const Datum *a, const Datum *b);
void compile_equal_data(Compiler *compiler, Data a, Data b, Block *otherwise);
const FlatKey *tagging_flat_key(Compiler *compiler, const Symbol *token, uint32_t width);
const Datum *tagging_constructor(Compiler *compiler, Span span, const Datum *key, const FlatKey *flat);
const Datum *tagging_apply(Compiler *compiler, const Abstraction *constructor, const Datum *content);
const Datum *tagging_invert(Compiler *compiler, const Datum *func, const Datum *tagged,
                            const Situation *situation);
// What the closure of a constructor does.
const Datum *tagging_serve(Compiler *compiler, const Abstraction *constructor, const Datum *request);

// abstraction.c, variants.c, routines.c and loops.c

enum { CLOSURE_IS_CONSTRUCTOR = 1 };

Abstraction *abstraction_new(Compiler *compiler, const Action *action, const Bindings *bindings);
void abstraction_add_part(Compiler *compiler, Abstraction *whole, const Datum *part);
Data abstraction_apply(Compiler *compiler, const Datum *action, Data given, const Situation *situation);
Data abstraction_inline(Compiler *compiler, const Abstraction *abstraction, Data given,
                        const Situation *situation);
Variant *variant_new(Compiler *compiler, Abstraction *abstraction, uint32_t parameter_count);
// Also finds the data that are left to be passed, but for the rest of `given`.
const Variant *variant_for(Compiler *compiler, Abstraction *abstraction, Data given, DatumVector *arguments);
Data variant_given(Compiler *compiler, const Variant *variant);
Data routine_call(Compiler *compiler, Abstraction *abstraction, Data given, const Situation *situation);
Data routine_call_closure(Compiler *compiler, Node closure, Data given, const Situation *situation);
Node routine_closure(Compiler *compiler, Abstraction *abstraction);
// The main routine, and all that it leads to.
void routine_write_all(Compiler *compiler, const Action *action);
Data loop_compile(Compiler *compiler, const Action *unfolding, Data given, const Situation *situation);
Data loop_unfold(Compiler *compiler, Data given, const Situation *situation);

// support.c: the routines that compiled code may call.

void support_declare(Compiler *compiler);
void support_write(Compiler *compiler);
