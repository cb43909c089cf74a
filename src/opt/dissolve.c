// Keeps an object's fields in variables until the first place where something else can see the object, and
// makes it only there. If there is no such place, it is never made.
#include "opt/order.h"
#include "opt/passes.h"
#include "opt/uses.h"
#include "opt/variables.h"

typedef struct Dissolver {
    IrProgram *program;
    Arena *scratch;
    Function *function;
    bool has_captures;
    uint32_t stale; // marks the objects that have gained uses since they were listed
    Variables variables;
    uint32_t variable_count;
    BlockVector pending;
} Dissolver;

static bool is_access(const Instruction *object, const Use *use) {
    const Instruction *user = use->user;
    return (user->opcode == IR_LOAD || user->opcode == IR_STORE) && use->index == 0 &&
           user->object == object->object && user->tag == object->tag &&
           field_position(object, user->immediate) >= 0;
}

// The last place that comes before every use that is not an access; NULL if there are none.
static Instruction *find_escape(const Instruction *object) {
    Instruction *escape = NULL;
    FOR_EACH_USE (use, object) {
        if (!use->user->block || is_access(object, use))
            continue;
        Instruction *place = use_place(use);
        Block *block = escape ? block_common_dominator(escape->block, place->block) : place->block;
        if (block != place->block)
            place = block->last;
        if (!escape || escape->block != block || place->id < escape->id)
            escape = place;
    }
    return escape;
}

static bool comes_before(const Instruction *access, const Instruction *escape) {
    return !escape || (access->block == escape->block ? access->id < escape->id
                                                      : access->block->index < escape->block->index);
}

// Walks back from the chosen uses to the object, and gives `mark` to the blocks whose start it passes.
static void mark_paths(Dissolver *dissolver, const Instruction *object, bool only_stores, uint32_t mark,
                       BlockVector *marked) {
    BlockVector *pending = &dissolver->pending;
    FOR_EACH_USE (use, object)
        if (use->user->block && (!only_stores || use->user->opcode == IR_STORE))
            VECTOR_PUSH(dissolver->scratch, pending, use_place(use)->block);
    while (pending->count) {
        Block *block = VECTOR_POP(pending);
        if (block == object->block || block->mark == mark)
            continue;
        block->mark = mark;
        if (marked && block_is_continuation_entry(block))
            VECTOR_PUSH(dissolver->scratch, marked, block);
        FOR_EACH (predecessor, &block->predecessors)
            VECTOR_PUSH(dissolver->scratch, pending, *predecessor);
    }
}

// Resuming a continuation restores variables but shares objects. So an object that a continuation can see
// must be made before it, and cannot be variables if it changes after the continuation is captured.
static bool is_shared_with_continuation(Dissolver *dissolver, const Instruction *object, bool escapes) {
    BlockVector entries = {0};
    mark_paths(dissolver, object, false, program_new_mark(dissolver->program), &entries);
    if (!entries.count || escapes)
        return entries.count;
    uint32_t before_store = program_new_mark(dissolver->program);
    mark_paths(dissolver, object, true, before_store, NULL);
    FOR_EACH (entry, &entries) {
        const Block *capturing = (*entry)->predecessors.items[0];
        if ((*entry)->mark == before_store || capturing->successors[0]->mark == before_store)
            return true;
    }
    return false;
}

static bool can_dissolve(Dissolver *dissolver, const Instruction *object, const Instruction *escape) {
    if (escape) {
        // It has to be made as often as before, and no access may come both before and after that.
        if (dissolver->function->irreducible || escape->block->loop != object->block->loop)
            return false;
        bool gains = escape->block != object->block;
        FOR_EACH_USE (use, object) {
            if (!use->user->block || !is_access(object, use))
                continue;
            if (comes_before(use->user, escape))
                gains = true;
            else if (!block_dominates(escape->block, use->user->block))
                return false;
        }
        if (!gains)
            return false;
    }
    return !dissolver->has_captures || !is_shared_with_continuation(dissolver, object, escape);
}

static void write_field(Dissolver *dissolver, Block *block, uint32_t variable, Instruction *value) {
    ir_resolve(value)->mark = dissolver->stale;
    variables_write(&dissolver->variables, block, variable, value);
}

static void dissolve(Dissolver *dissolver, Instruction *object, Instruction *escape) {
    Variables *variables = &dissolver->variables;
    uint32_t first = dissolver->variable_count;
    dissolver->variable_count += object->operands.count;
    for (uint32_t i = 0; i < object->operands.count; i++)
        write_field(dissolver, object->block, first + i, OPERAND(object, i));
    FOR_EACH_USE (use, object) {
        Instruction *access = use->user;
        if (!access->block || !is_access(object, use) || !comes_before(access, escape))
            continue;
        uint32_t variable = first + (uint32_t)field_position(object, access->immediate);
        if (access->opcode == IR_LOAD) {
            ir_replace(access, variables_read(variables, access->block, variable));
        } else {
            write_field(dissolver, access->block, variable, OPERAND(access, 1));
            ir_remove(access);
        }
    }
    ir_remove(object);
    if (escape) {
        for (uint32_t i = 0; i < object->operands.count; i++)
            OPERAND(object, i) = variables_read(variables, escape->block, first + i);
        ir_insert_before(escape, object)->id = escape->id;
    }
}

static void dissolve_in_function(IrProgram *program, Function *function) {
    Dissolver dissolver = {.program = program,
                           .scratch = program_scratch(program),
                           .function = function,
                           .stale = program_new_mark(program)};
    dissolver.variables = (Variables){.program = program, .scratch = dissolver.scratch};
    InstructionVector objects = {0};
    FOR_EACH_IN_FUNCTION (instruction, function) {
        dissolver.has_captures |= instruction->opcode == IR_CAPTURE;
        if (instruction->opcode == IR_NEW)
            VECTOR_PUSH(dissolver.scratch, &objects, instruction);
    }
    if (objects.count)
        function_find_uses(dissolver.scratch, function);
    while (objects.count) {
        Instruction *object = VECTOR_POP(&objects);
        Instruction *escape = object->mark == dissolver.stale ? NULL : find_escape(object);
        if (object->mark != dissolver.stale && can_dissolve(&dissolver, object, escape))
            dissolve(&dissolver, object, escape);
    }
    variables_finish(&dissolver.variables);
    arena_destroy(dissolver.scratch);
}

void dissolve_objects(IrProgram *program) {
    FOR_EACH (function, &program->functions)
        dissolve_in_function(program, *function);
}
