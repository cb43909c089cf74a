// What the parts of the Roger generator share: its state, and how it writes lines, branches and scopes.
#pragma once

#include "base/hash.h"
#include "base/text.h"
#include "base/vector.h"

typedef const char *Code;

// A record is two integers and any value; an array has four integers or more; a closure is a frame and code.
// A pair is the machine's record of an integer and any value, and a procedure the machine's closure.
typedef enum Type {
    INTEGER = 'i',
    STRING = 's',
    RECORD = 'r',
    ARRAY = 'a',
    CLOSURE = 'c',
    ANY = 'v',
    EXACT = 'z',
    NUMBER = 'n',
    TEXT = 't',
    TABLE = 'h',
    PAIR = 'g',
    PROCEDURE = 'p',
} Type;
#define PLAIN_TYPES "iiiiisrracv"
#define RICH_TYPES "znnthggp"

// A program uses a random subset of these, so that the optimiser also meets programs that are tame
// throughout.
typedef enum Feature {
    EXCEPTIONS = 1,
    GENERATORS = 2,
    COMPUTED_JUMPS = 4,
    ODD_RESULTS = 8,
    FAULTS = 16,
    MULTI_SHOT = 32,
    ESCAPING_CONTROL = 64,
    REWIRING = 128, // can tie returns into a loop, so every continuation burns fuel when it is entered
    RICH_DATA = 256,
    GLOBALS = 512,
    CAUGHT_FAULTS = 1024,
    COPIES = 2048,
    DELIMITED = 4096,
    LAST_FEATURE = DELIMITED,
    WILD = MULTI_SHOT | ESCAPING_CONTROL | REWIRING,
} Feature;

enum {
    MOST_PARAMETERS = 4,
    DEEPEST_RECURSION = 5,
    DEEPEST_NESTING = 8,
    CLOSURE_COST = 150,
    FUNCTION_COST = 600,
    PROGRAM_COST = 20000
};
enum { SLOT_FUEL, SLOT_CONTROL, SLOT_RESUME, SLOT_CONTINUATIONS, CONTINUATION_SLOTS = 2 };

typedef struct Variable {
    Type type;
    bool is_fixed;
    int control; // a register's control frame; 0 for a slot
    int scope;
    int number;
} Variable;

typedef struct Function {
    Code label;
    int scope;
    char parameters[MOST_PARAMETERS + 1];
    Type result;
    int result_count;  // the typed result is on top
    bool is_procedure; // its last argument is its closure, whose value is its parent frame
    bool recurs;       // on its first parameter
    long cost;
} Function;

// Where the text being written stands. Each nested construct works on a copy.
typedef struct Place {
    uint32_t variable_count;
    uint32_t function_count;
    int scope;
    int control;
    int nesting;
    long repetitions;
    long budget;
    const Function *function; // that `return` leaves
    bool can_break;
} Place;

typedef struct Generator {
    Buffer out;
    uint64_t random;
    unsigned features;
    VECTOR(Variable) variables;
    VECTOR(Function) functions;
    Place place;
    long cost; // in instructions run, roughly
    int labels;
    int registers;
    int controls;
    uint64_t globals; // a bit for each type's letter: the global of that name has been set
} Generator;

Code generate_expression(Generator *generator, Type type);
// The caller leaves the scope's variables behind.
Code generate_let(Generator *generator, Type type);
void generate_function(Generator *generator);
void generate_call(Generator *generator);
void generate_return(Generator *generator);
// Of the types in RICH_TYPES but procedures.
Code generate_rich_constant(Generator *generator, Type type);
// Of those too, and of integers, strings and any value.
Code generate_rich_operation(Generator *generator, Type type);
void generate_rich_statement(Generator *generator);
void generate_rich_fault(Generator *generator);
void generate_global_assignment(Generator *generator);
void generate_copy(Generator *generator);
void generate_reset(Generator *generator);
void generate_shift(Generator *generator);
void generate_statements(Generator *generator, int most);

#define FORMAT(...) string_format(generator->out.arena, __VA_ARGS__)
#define LINE(...) line(generator, FORMAT(__VA_ARGS__))
#define PICK(array) (array)[below(generator, COUNT_OF(array))]

static inline int below(Generator *generator, size_t limit) {
    return (int)(hash_mix(hash_mix(0, ++generator->random), 1) % limit);
}

static inline bool one_in(Generator *generator, size_t count) {
    return !below(generator, count);
}

static inline Type any_type(Generator *generator) {
    const char *types = generator->features & RICH_DATA ? PLAIN_TYPES RICH_TYPES : PLAIN_TYPES;
    return (Type)types[below(generator, strlen(types))];
}

static inline uint64_t global_bit(Type type) {
    return 1ULL << (type - 'a');
}

static inline bool affords(const Generator *generator, long cost) {
    return generator->cost + cost * generator->place.repetitions < generator->place.budget;
}

// Text

static inline Code fill(Generator *generator, Code template) {
    Buffer code = {.arena = generator->out.arena};
    for (const char *next = template; *next; next++)
        if (*next == '@')
            buffer_add_string(&code, generate_expression(generator, (Type) * ++next));
        else
            buffer_add_byte(&code, *next);
    return buffer_string(&code);
}

static inline void line(Generator *generator, Code template) {
    buffer_printf(&generator->out, "    %s\n", fill(generator, template));
    generator->cost += generator->place.repetitions;
}

static inline Code new_label(Generator *generator) {
    return FORMAT("L%d", generator->labels++);
}

static inline void block(Generator *generator, Code label) {
    buffer_printf(&generator->out, "%s:\n", label);
}

static inline Code in_register(Generator *generator, Code template) {
    Code name = FORMAT("r%d", generator->registers++);
    LINE("%s <- %s", name, template);
    return name;
}

// Starts the code that runs if the condition holds, and returns the label of the code that runs if not.
static inline Code begin_if(Generator *generator, Code condition) {
    Code then = new_label(generator);
    Code otherwise = new_label(generator);
    LINE("jumpz(%s, %s, %s)", condition, otherwise, then);
    block(generator, then);
    return otherwise;
}

static inline void jump_then(Generator *generator, Code target, Code next) {
    LINE("jump(%s)", target);
    block(generator, next);
}

static inline Code begin_rarely(Generator *generator) {
    return begin_if(generator, FORMAT("eqi(modi(@i, iload(%d)), iload(1))", 2 + below(generator, 6)));
}

static inline Code begin_if_fuel(Generator *generator) {
    LINE("set([&G, %d], subi(get([&G, %d]), iload(1)))", SLOT_FUEL, SLOT_FUEL);
    return begin_if(generator, FORMAT("gti(get([&G, %d]), iload(0))", SLOT_FUEL));
}

// For what would multiply the work if it were done without limit.
static inline Code begin_if_rationed(Generator *generator) {
    LINE("set-global(\"ration\", subi(global(\"ration\"), iload(1)))");
    return begin_if(generator, "gti(global(\"ration\"), iload(0))");
}

// A block that a continuation leads to.
static inline void landing(Generator *generator, Code label) {
    block(generator, label);
    if (!(generator->features & REWIRING))
        return;
    Code enough = new_label(generator);
    Code empty = begin_if_fuel(generator);
    jump_then(generator, enough, empty);
    LINE("exit(iload(3))");
    block(generator, enough);
}

// Scopes and variables

static inline Place enter(Generator *generator) {
    Place outer = generator->place;
    outer.variable_count = generator->variables.count;
    outer.function_count = generator->functions.count;
    generator->place.nesting++;
    return outer;
}

static inline void leave(Generator *generator, Place outer) {
    generator->place = outer;
    generator->variables.count = outer.variable_count;
    generator->functions.count = outer.function_count;
}

static inline void declare_slot(Generator *generator, Type type, int slot, bool is_fixed) {
    VECTOR_PUSH(generator->out.arena, &generator->variables,
                (Variable){type, is_fixed, 0, generator->place.scope, slot});
}

static inline Code declare_register(Generator *generator, Type type, Code template, bool is_fixed) {
    int number = generator->registers;
    Code name = in_register(generator, template);
    VECTOR_PUSH(generator->out.arena, &generator->variables,
                (Variable){type, is_fixed, generator->place.control, 0, number});
    return name;
}

// `last` may be "".
static inline Code path_to(Generator *generator, int scope, Code last) {
    Code path = last;
    for (int i = scope; i < generator->place.scope; i++)
        path = FORMAT("&P%s%s", *path ? ", " : "", path);
    return FORMAT("[%s]", path);
}

static inline const Variable *find_variable(Generator *generator, Type type, bool to_assign) {
    const Variable *found = NULL;
    size_t seen = 0;
    FOR_EACH (variable, &generator->variables)
        if (variable->type == type && !(to_assign && variable->is_fixed) &&
            (!variable->control || variable->control == generator->place.control) &&
            one_in(generator, ++seen))
            found = variable;
    return found;
}

static inline Code variable_path(Generator *generator, const Variable *variable) {
    return path_to(generator, variable->scope, FORMAT("%d", variable->number));
}

static inline Code linked_frame(Generator *generator, Code template, Code parent) {
    Code frame = in_register(generator, template);
    LINE("link(%s, %s, &P)", frame, parent);
    if (generator->features & WILD)
        LINE("link(%s, [&G], &G)", frame);
    return frame;
}

static inline Code record_template(Generator *generator, Code first, const char *types) {
    for (; *types; types++)
        first = FORMAT("%s%s@%c", first, *first ? ", " : "", *types);
    return *first ? FORMAT("new{%s}", first) : "new()";
}

static inline void random_types(Generator *generator, char *types) {
    for (int count = below(generator, MOST_PARAMETERS + 1); count; count--)
        *types++ = (char)any_type(generator);
    *types = '\0';
}

static inline void open_scope(Generator *generator) {
    char types[MOST_PARAMETERS + 1];
    random_types(generator, types);
    bool at_once = one_in(generator, 2);
    Code frame = at_once ? record_template(generator, "", types) : FORMAT("new(%zu)", strlen(types));
    LINE("mkcurrent(%s)", linked_frame(generator, frame, "getcurrent()"));
    generator->place.scope++;
    for (int slot = 0; types[slot]; slot++) {
        if (!at_once)
            LINE("set([%d], @%c)", slot, types[slot]);
        declare_slot(generator, (Type)types[slot], slot, false);
    }
}

// Code that runs in a control frame of its own, and so may use the same register numbers.
typedef struct Aside {
    Place place;
    Code after;
    long cost;
    int registers;
} Aside;

static inline Aside begin_aside(Generator *generator, const Function *function, Code label, long budget) {
    Aside aside = {enter(generator), new_label(generator), generator->cost, generator->registers};
    jump_then(generator, aside.after, label);
    generator->place = (Place){.scope = aside.place.scope + 1,
                               .control = ++generator->controls,
                               .nesting = aside.place.nesting + 1,
                               .repetitions = 1,
                               .budget = budget,
                               .function = function};
    generator->cost = 0;
    if (one_in(generator, 2))
        generator->registers = 0;
    return aside;
}

// Returns the cost of running it.
static inline long end_aside(Generator *generator, Aside aside) {
    long cost = generator->cost;
    leave(generator, aside.place);
    generator->cost = aside.cost;
    generator->registers = aside.registers;
    block(generator, aside.after);
    return cost;
}
