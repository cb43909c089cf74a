// The residual program: what a compiler leaves for run time, as Roger's instructions in blocks and routines.
// How routines get the variables that they do not own, and how they throw and fail, is settled only when the
// whole program is there: see residual/link.c.
#pragma once

#include "roger/roger.h"

typedef const RogerNode *Node;
typedef VECTOR(Node) NodeVector;
typedef struct Block Block;
typedef struct Routine Routine;

typedef enum Ending {
    ENDING_OPEN,
    ENDING_JUMP,
    ENDING_BRANCH, // on `operands[0]`: to `next` unless it is 0, else to `otherwise`
    ENDING_CALL,
    ENDING_RETURN,
    ENDING_STOP,     // `operands[0]` is a control instruction that ends the program
    ENDING_THROW,    // out of the routine: a frame of data, and their origin
    ENDING_PASS_ON,  // what a callee threw
    ENDING_FAIL,     // out of the routine
    ENDING_FAULT_AT, // a message, and an origin
} Ending;

typedef struct Call {
    Routine *callee; // the residual program's `unknown` if the first operand is a closure
    Node result;
    Block *thrown; // NULL if the callee can neither throw nor fail
    Block *failed;
    bool falls_back; // all that `failed` does is the program's `fallback`
} Call;

struct Block {
    Routine *routine;
    NodeVector instructions;
    Ending ending;
    Span span;
    NodeVector operands;
    Block *next;
    Block *otherwise;
    Call *call;
    uint32_t entries;
    Block *jumped_from;
    bool is_loop; // whether jumps come back to it
    bool is_reached;
    uint32_t label; // in Roger, from 1
};

typedef VECTOR(Block *) BlockVector;
typedef VECTOR(Routine *) RoutineVector;

struct Routine {
    const char *name;
    uint32_t index;
    Span span;
    NodeVector parameters;
    Block *start;
    Block *passes_on;
    Block *fails;
    bool is_entry; // of a closure, which is its first parameter
    uint8_t closure_info;
    BlockVector calls;

    // What linking finds.
    BlockVector reached;
    BlockVector called_from;
    RoutineVector users;   // those that call it or make its closure
    IndexVector free;      // the variables of other routines that it needs
    Map is_free;           // the same, as a set
    bool reports_failure;  // to its caller; otherwise it does the `fallback` itself
    bool is_under_handler; // so a throw returns null to its caller; otherwise it ends the program
    bool may_throw;
    bool may_fail;
};

// A variable is the Roger register of its number, in every routine that has it.
typedef struct Variable {
    Routine *owner;
    bool is_set_once; // in a whole run
    bool is_global;
} Variable;

typedef struct Residual {
    Context *context;
    Arena *arena;
    RogerProgram *roger; // has the names and the strings, and gets the blocks in the end
    RoutineVector routines;
    VECTOR(Variable) variables;
    Routine *main;
    Routine *unknown; // stands for every entry
    // The next three may be NULL if nothing throws or fails.
    Routine *uncaught;  // ends the program with what ENDING_THROW has, or a message and its origin
    Node fallback;      // the constant of `apply ... else throw constant`, or the string of `else fault`
    const char *failed; // the message for a failure of `main`

    // Where code is being added. Without a block that place cannot be reached, and adding does nothing.
    Routine *routine;
    Block *block;
    Span span;
    uint32_t loop_depth;
} Residual;

// These name their residual program `code`.
#define LEAF(operation, immediate) ROGER_LEAF(code->roger, ROGER_##operation, immediate, code->span)
#define NODE(operation, ...) ROGER_NODE(code->roger, ROGER_##operation, 0, code->span, __VA_ARGS__)
#define CALL_PRIMITIVE(name, ...) \
    ROGER_NODE(code->roger, ROGER_PRIMITIVE, PRIMITIVE_##name, code->span, __VA_ARGS__)
#define CALL_ROUTINE(callee, ...) \
    residual_call_plainly(code, callee, (Node[]){__VA_ARGS__}, sizeof((Node[]){__VA_ARGS__}) / sizeof(Node))

// Two of Roger's leaves stand in for what only linking can spell out.
#define ROGER_CLOSURE_OF ROGER_CLOSURE // the immediate is a routine's index
#define ROGER_ORIGIN ROGER_LABEL       // the number of the node's span

#define GLOBAL_THROWN "thrown"
#define GLOBAL_ORIGIN "thrown at"

Routine *residual_routine(Residual *code, const char *name, uint32_t parameter_count);
Node residual_parameter(Residual *code, Routine *routine);
void residual_begin(Residual *code, Routine *routine);
Block *residual_block(Residual *code);
// Goes on in a block whose entries are all there; nowhere if it has none.
void residual_enter(Residual *code, Block *block);

Node residual_tag(Residual *code, const char *name);
Node residual_string(Residual *code, RogerOperation operation, const Symbol *text);
Node residual_field(Residual *code, Node record, Node tag, uint32_t index);
Node residual_record(Residual *code, Node tag, const Node *fields, uint32_t count);
Node residual_frame(Residual *code, const Node *slots, uint32_t count);

void residual_emit(Residual *code, Node instruction);
Node residual_variable(Residual *code);
void residual_assign(Residual *code, Node variable, Node value);
// A new variable with this value.
Node residual_hold(Residual *code, Node value);

void residual_end(Residual *code, Ending ending, const Node *operands, uint32_t count);
void residual_return(Residual *code, Node value);
void residual_jump(Residual *code, Block *target);
// Goes on only if the integer is not 0.
void residual_require(Residual *code, Node condition, Block *otherwise);
// The same, and returns a new block for when it is 0.
Block *residual_branch(Residual *code, Node condition);
// Both return the result's variable.
Node residual_call(Residual *code, Call call, const Node *arguments, uint32_t count);
Node residual_call_plainly(Residual *code, Routine *callee, const Node *arguments, uint32_t count);

// Finds what is reached, and what each routine needs and may do.
void residual_link(Residual *code);
// Writes the linked program into `roger`.
void residual_write(Residual *code);

static inline bool routine_returns_thrown(const Routine *routine) {
    return routine->may_throw && routine->is_under_handler;
}

static inline bool routine_returns_failure(const Routine *routine) {
    return routine->may_fail && routine->reports_failure;
}
