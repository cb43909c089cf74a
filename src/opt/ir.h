// The optimiser's form of a program: functions of basic blocks, in static single assignment.
//
// It starts in continuation-passing style, where every call is a tail call whose first argument is the
// continuation to return to. Most functions then become direct: they call and return, on a stack.
// What reaches a back end has no CAPTURE, RECEIVE, RESUME or FOLLOW, and no field that is a link.
#pragma once

#include "opt/optimise.h"
#include "runtime/frames.h"

typedef struct Instruction Instruction;
typedef struct Block Block;
typedef struct Function Function;
typedef struct Shape Shape;

typedef VECTOR(Instruction *) InstructionVector;
typedef VECTOR(Block *) BlockVector;

typedef enum Opcode {
#define OPCODE(identifier, ...) IR_##identifier,
#include "opt/opcodes.def"
#undef OPCODE
} Opcode;

enum {
    EFFECT = 1,               // needed even when its result is not
    REPEATABLE = 2,           // the same operands always give the same outcome
    MOVABLE = 4 | REPEATABLE, // and it is safe anywhere that its operands are known
    TEST = 8,                 // gives 0 or 1
    FAULTS = 16,
    COLLECTS = 32 | FAULTS,
    ENDS = 64, // its block
};

struct Instruction {
    Opcode opcode : 8;
    Kind object : 8; // what a NEW makes, or a LOAD or STORE works on
    uint8_t closure_info;
    uint32_t tag;    // the tag_word, when `object` is a record or closure
    Kinds kinds;     // all that the result can be
    uint32_t origin; // in the program's table
    uint32_t id;     // see function_number
    uint32_t mark;   // see program_new_mark
    int64_t immediate;
    InstructionVector operands;
    Block *block; // NULL for a constant, and once removed
    Instruction *previous;
    Instruction *next;
    Instruction *replacement; // for its uses, until they have been rewritten
    union {
        Shape *shape; // of the object made or accessed; NULL when not known
        Function *callee;
    };
    union { // for the running pass
        void *note;
        uint32_t uses;
    };
};

// Two blocks are joined by at most one edge.
struct Block {
    Function *function;
    Instruction *first; // phis come first
    Instruction *last;
    BlockVector predecessors;
    Block *successors[2];
    uint32_t successor_count;
    uint32_t mark;
    void *note;
    // From function_order.
    uint32_t index;
    Block *dominator;
    uint32_t tree_index; // in a preorder of the dominator tree
    uint32_t tree_size;
    Block *loop; // the header of the innermost loop around it, which may be itself
    Block *outer_loop;
    uint32_t loop_depth;
};

struct Function {
    const char *name;
    const char *routine; // see RogerBlock
    uint32_t index;      // the number in its code pointer
    uint32_t origin;     // of the continuation that it resumes, if it is the entry of one
    InstructionVector parameters;
    BlockVector blocks; // the first is the entry, which has no predecessors; none once the function is dead
    bool direct;
    bool address_taken; // it still takes what a call through a code pointer passes
    bool indirect;      // reached by calls that name no callee; all such functions take the same parameters
    bool changed;       // since it was last simplified
    bool irreducible;
    // From find_effects.
    bool collects;
    bool faults;
    bool checks_stack; // it may be part of a recursion
    bool tail_called;
    uint32_t mark;
    void *note;
};

// What flow analysis knows of a field of all objects of one shape.
typedef struct Field {
    bool stored; // after the object was made
    struct FlowNode *contents;
    uint32_t mark;
    void *note;
} Field;

// Frames that may meet in one variable have one shape. So have all records of one tag, and all closures of
// one block, wherever they go.
struct Shape {
    Shape *merged_into;
    Map fields;      // by field number
    Field *elements; // stands for every slot, once any is reached by a computed index
    uint32_t sites;  // instructions that make such objects
    uint32_t smallest_size;
    uint32_t largest_size;
    bool is_unpacked; // for continuations: whether anything reads or changes their control frames
    struct FlowNode *resumed_with;
    struct FlowNode *unpacked;
    uint32_t links; // from lay_out_objects
    uint32_t mark;
    void *note;
};

typedef struct Global {
    Kinds kinds;
    Field field;
} Global;

struct IrProgram {
    Context *context;
    Arena *arena;
    VECTOR(Function *) functions; // the program starts in the first
    VECTOR(Origin) origins;       // the first is nowhere
    VECTOR(Global) globals;
    Map constants;
    const Value *names; // see Engine
    uint32_t name_count;
    uint32_t link_count;
    Instruction **missing_link_messages;
    bool has_paths; // which may read any link
    bool unpacks_continuations;
    uint32_t last_mark;
};

// A field is a slot, from 0, or a link.
static inline int64_t field_of_link(uint32_t link) {
    return -1 - (int64_t)link;
}

// Where a field stands among the operands of a NEW or CAPTURE; -1 when it has no such field.
int64_t field_position(const Instruction *object, int64_t field);
int64_t field_at(const Instruction *object, uint32_t position);
// NULL when flow analysis saw no use of it.
Field *shape_field(const Shape *shape, int64_t field);
// The field that a load or store, global or not, reaches; NULL when not known.
Field *field_accessed(const IrProgram *program, const Instruction *access);

#define OPERAND(instruction, index) ((instruction)->operands.items[index])

// The body may remove the instruction.
#define FOR_EACH_INSTRUCTION(instruction, in_block)                          \
    for (Instruction *instruction = (in_block)->first, *instruction##_next_; \
         instruction && (instruction##_next_ = instruction->next, true); instruction = instruction##_next_)

// Every instruction of a function; `break` leaves only its block.
#define FOR_EACH_IN_FUNCTION(instruction, function)      \
    FOR_EACH (instruction##_block_, &(function)->blocks) \
        FOR_EACH_INSTRUCTION (instruction, *instruction##_block_)

#define FOR_EACH_IN_PROGRAM(instruction, program)             \
    FOR_EACH (instruction##_function_, &(program)->functions) \
        FOR_EACH_IN_FUNCTION (instruction, *instruction##_function_)

// A value that no `mark` has yet, so that a pass need not clear them.
static inline uint32_t program_new_mark(IrProgram *program) {
    return ++program->last_mark;
}

static inline Arena *program_scratch(const IrProgram *program) {
    return arena_create(&program->context->memory);
}

Instruction *ir_constant(IrProgram *program, Value value);
Instruction *ir_integer(IrProgram *program, int64_t integer);
Instruction *ir_string(IrProgram *program, Text text);
uint32_t ir_origin(IrProgram *program, Span span);
// In no block yet.
Instruction *ir_new(IrProgram *program, Opcode opcode, int64_t immediate, Instruction *const *operands,
                    uint32_t count);

Instruction *ir_copy(IrProgram *program, const Instruction *original);

#define IR_LEAF(program, opcode, immediate) ir_new(program, opcode, immediate, NULL, 0)
#define IR_NEW(program, opcode, immediate, ...)                        \
    ir_new(program, opcode, immediate, (Instruction *[]){__VA_ARGS__}, \
           sizeof((Instruction *[]){__VA_ARGS__}) / sizeof(Instruction *))

unsigned ir_properties(const Instruction *instruction);
const char *ir_name(const Instruction *instruction);

static inline bool ir_has(const Instruction *instruction, unsigned properties) {
    return (ir_properties(instruction) & properties) == properties;
}

// What a NEW writes before the fields.
typedef struct ObjectHeader {
    uint32_t info;
    uint32_t tagged_size;
} ObjectHeader;
ObjectHeader ir_header(const Instruction *object);

// The engines themselves read the fields of the others.
static inline bool ir_object_is_data(const Instruction *instruction) {
    return instruction->object == KIND_FRAME || KINDS(instruction->object) & KINDS_TAGGED;
}

bool ir_has_result(const Instruction *instruction);

static inline bool ir_is_call(const Instruction *instruction) {
    return instruction->opcode == IR_CALL || instruction->opcode == IR_TAIL_CALL;
}

static inline uint32_t ir_argument_count(const Instruction *call) {
    return call->operands.count - !call->callee;
}

static inline bool ir_is_constant(const Instruction *instruction, Value value) {
    return instruction->opcode == IR_CONSTANT && (Value)instruction->immediate == value;
}

static inline bool ir_is_integer(const Instruction *instruction) {
    return instruction->opcode == IR_CONSTANT && value_is_integer((Value)instruction->immediate);
}

// Whether the collector has to know of it.
static inline bool ir_may_move(const Instruction *value) {
    return value->opcode != IR_CONSTANT && (value->kinds & KINDS_POINTER);
}

Instruction *ir_resolve(Instruction *instruction);
void ir_resolve_operands(Instruction *instruction);

// Each returns the instruction.
Instruction *ir_append(Block *block, Instruction *instruction);
Instruction *ir_prepend(Block *block, Instruction *instruction);
Instruction *ir_insert_before(Instruction *place, Instruction *instruction);
void ir_remove(Instruction *instruction);
void ir_replace(Instruction *instruction, Instruction *replacement);
// Turns it into another instruction with the same result.
void ir_become(IrProgram *program, Instruction *instruction, Opcode opcode, Instruction *first,
               Instruction *second);

Function *function_new(IrProgram *program, const char *name);
void function_delete(Function *function);
Instruction *function_add_parameter(IrProgram *program, Function *function, Kinds kinds);
// Gives the parameters and instructions ids from 0, and returns how many there are.
uint32_t function_number(Function *function);
// Sets `uses` of the parameters and instructions.
void function_count_uses(Function *function);

Block *block_new(IrProgram *program, Function *function);
// The caller gives the successor's phis their operands.
void block_add_successor(IrProgram *program, Block *block, Block *successor);
void block_end_with_jump(IrProgram *program, Block *block, Block *successor);
void block_remove_successor(Block *block, uint32_t index);
Instruction *block_first_after_phis(const Block *block);
uint32_t block_predecessor_index(const Block *block, const Block *predecessor);
// Moves `from`'s edges to `to`, which has none.
void block_move_successors(Block *from, Block *to);
// Moves `first`, all after it, and the edges, to a new block.
Block *block_split(IrProgram *program, Instruction *first);
