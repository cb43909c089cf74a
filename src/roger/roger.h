// Roger, the Frame VM's language and the one IR that every style of semantics compiles to.
// A program is blocks of instructions over expression trees; operations.def says what each node does.
#pragma once

#include "base/context.h"
#include "runtime/primitive.h"
#include "runtime/value.h"

typedef enum RogerOperation {
#define OPERATION(identifier, ...) ROGER_##identifier,
#include "roger/operations.def"
#undef OPERATION
    ROGER_OPERATION_COUNT
} RogerOperation;

typedef enum RogerRole { ROLE_VALUE, ROLE_INSTRUCTION, ROLE_CONTROL } RogerRole;

// What a node's `immediate` is: a number, or an index into the program's table of such things.
typedef enum RogerImmediate {
    IMMEDIATE_NONE,
    IMMEDIATE_INTEGER,
    IMMEDIATE_REGISTER,
    IMMEDIATE_BLOCK,
    IMMEDIATE_STRING,
    IMMEDIATE_NAME,
    IMMEDIATE_LINK,
    IMMEDIATE_CONTINUATION,
    IMMEDIATE_PRIMITIVE,
} RogerImmediate;

typedef struct RogerOperationInfo {
    const char *name;         // NULL where Roger has special syntax
    const char *dynamix_name; // likewise
    RogerRole role;
    const char *operands;
    RogerImmediate immediate;
    const char *documentation;
} RogerOperationInfo;

extern const RogerOperationInfo ROGER_OPERATIONS[ROGER_OPERATION_COUNT];

#define ROGER_LARGEST_INTEGER (INT64_MAX / 2)
#define ROGER_SMALLEST_INTEGER (INT64_MIN / 2)
enum { ROGER_MOST_LINKS = 255, ROGER_MOST_FIELDS = 255 };

// The continuation labels that the machine itself fills in. A call stack is a chain of `$ret`.
enum { ROGER_RETURN = 0, ROGER_EXCEPTION = 1 };

// Nodes do not change, so they may be shared; a shared node is evaluated at each use.
typedef struct RogerNode {
    RogerOperation operation;
    uint32_t count; // of operands
    int64_t immediate;
    Span span; // in the user's program: where a fault here is reported
    const struct RogerNode *operands[];
} RogerNode;

typedef struct RogerBlock {
    const Symbol *name;                     // unique, and a valid Roger label
    const char *routine;                    // what a compiler calls the routine that starts here, or NULL
    VECTOR(const RogerNode *) instructions; // exactly one is a control instruction: the last
} RogerBlock;

// Names for the indices of one kind of immediate.
typedef struct RogerNames {
    VECTOR(const Symbol *) symbols;
    Map indices;
} RogerNames;

typedef struct RogerProgram {
    Arena *arena;
    VECTOR(RogerBlock *) blocks;
    uint32_t start;
    uint32_t register_count;
    uint32_t initial_size; // of the first data frame
    RogerNames strings;
    RogerNames names;         // of symbols, tags and globals
    Map record_sizes;         // by the index of the tag's name
    RogerNames links;         // without `&`; at most ROGER_MOST_LINKS
    RogerNames continuations; // without `$`
} RogerProgram;

RogerProgram *roger_program_new(Context *context, Arena *arena);
uint32_t roger_add_block(RogerProgram *program, const Symbol *name);
void roger_add_instruction(RogerProgram *program, uint32_t block, const RogerNode *instruction);
// The name's index in `names`, a table of this program, which gains it if it is new.
uint32_t roger_name_index(RogerProgram *program, RogerNames *names, const Symbol *name);

const RogerNode *roger_node(RogerProgram *program, RogerOperation operation, int64_t immediate, Span span,
                            const RogerNode *const *operands, uint32_t count);

#define ROGER_LEAF(program, operation, immediate, span) \
    roger_node(program, operation, immediate, span, NULL, 0)
#define ROGER_NODE(program, operation, immediate, span, ...)                            \
    roger_node(program, operation, immediate, span, (const RogerNode *[]){__VA_ARGS__}, \
               sizeof((const RogerNode *[]){__VA_ARGS__}) / sizeof(const RogerNode *))

// For the maker of a node whose operands or text have to be written out: what is wrong with them, or NULL.
// It also notes the size of a record.
const char *roger_admit(RogerProgram *program, const RogerNode *node);
// 0 if the program makes no such record.
uint32_t roger_record_size(const RogerProgram *program, uint32_t tag);
// The index of `$fault`, or -1 if the program never mentions it.
int64_t roger_fault_label(const RogerProgram *program);
// The first debug() or debug!(), or NULL. A program that has one is for the reference machine alone, since no
// other engine keeps the state that they draw.
const RogerNode *roger_find_debug(const RogerProgram *program);
// The kinds that an operation such as `int?` tests for; 0 for any other.
Kinds roger_tested_kinds(RogerOperation operation);

RogerRole roger_role(const RogerNode *node);
// The letter, as in operations.def, for the kind that the operand must have.
char roger_operand_kind(const RogerNode *node, uint32_t index);
