// Passes the fields of a frame in place of the frame.
#include "opt/calls.h"
#include "opt/memory.h"
#include "opt/passes.h"
#include "opt/uses.h"

enum { MOST_PARAMETERS = 64, MOST_PARAMETERS_FROM_READS = 10 };

static void remove_at(InstructionVector *vector, uint32_t index) {
    vector->count--;
    memmove(vector->items + index, vector->items + index + 1,
            (vector->count - index) * sizeof(Instruction *));
}

// Whether every call passes a frame of one size that it has just made for the purpose.
static bool is_always_fresh(const InstructionVector *calls, uint32_t index) {
    const Instruction *model = OPERAND(calls->items[0], index);
    FOR_EACH (call, calls) {
        const Instruction *frame = OPERAND(*call, index);
        if (frame->opcode != IR_NEW || frame->object != KIND_FRAME || frame->uses != 1 ||
            frame->block != (*call)->block || frame->immediate != model->immediate ||
            frame->shape != model->shape)
            return false;
    }
    return calls->items[0]->operands.count + model->operands.count <= MOST_PARAMETERS;
}

// The callee makes the frame instead, and will most often dissolve it.
static void take_fields(IrProgram *program, Function *function, uint32_t index, const Instruction *model) {
    Instruction *frame = ir_prepend(function->blocks.items[0], function->parameters.items[index]);
    remove_at(&function->parameters, index);
    ir_become(program, frame, IR_NEW, NULL, NULL);
    frame->immediate = model->immediate;
    frame->origin = model->origin;
    frame->shape = model->shape;
    frame->kinds = model->kinds;
    frame->uses = 0; // so that it does not pass for fresh before it has been counted
    for (uint32_t i = 0; i < model->operands.count; i++)
        VECTOR_PUSH(program->arena, &frame->operands, function_add_parameter(program, function, KINDS_ALL));
}

static void give_fields(IrProgram *program, Instruction *call, uint32_t index) {
    Instruction *frame = OPERAND(call, index);
    Instruction *code = call->callee ? NULL : VECTOR_POP(&call->operands);
    remove_at(&call->operands, index);
    FOR_EACH (field, &frame->operands)
        VECTOR_PUSH(program->arena, &call->operands, *field);
    if (code)
        VECTOR_PUSH(program->arena, &call->operands, code);
    ir_remove(frame);
}

// The continuation to return to stays first.
static uint32_t first_plain_parameter(const Function *function) {
    return !function->direct;
}

// The functions take the same parameters, and these are all their calls.
static void unpack_fresh(IrProgram *program, Function *const *functions, uint32_t count,
                         const InstructionVector *calls) {
    if (!count || !calls->count)
        return;
    for (uint32_t index = functions[0]->parameters.count; index-- > first_plain_parameter(functions[0]);) {
        if (!is_always_fresh(calls, index))
            continue;
        for (uint32_t i = 0; i < count; i++)
            take_fields(program, functions[i], index, OPERAND(calls->items[0], index));
        FOR_EACH (call, calls)
            give_fields(program, *call, index);
    }
}

void unpack_fresh_arguments(IrProgram *program) {
    Arena *scratch = program_scratch(program);
    CallGraph graph = call_graph(program, scratch);
    VECTOR(Function *) indirect = {0};
    FOR_EACH (function, &program->functions)
        function_count_uses(*function);
    FOR_EACH (function, &program->functions) {
        const InstructionVector *calls = &graph.calls_of[(*function)->index];
        if (function_has_known_callers(*function)) {
            unpack_fresh(program, function, 1, calls);
        } else if ((*function)->indirect) {
            VECTOR_PUSH(scratch, &indirect, *function);
            FOR_EACH (call, calls)
                VECTOR_PUSH(scratch, &graph.unknown_calls, *call);
        }
    }
    unpack_fresh(program, indirect.items, indirect.count, &graph.unknown_calls);
    arena_destroy(scratch);
}

// Parameters that are only read: this is what lifts a nested function out of the scopes around it.
// They come in groups, joined by the calls that pass one as another, and a group is unpacked as a whole.

typedef struct Group {
    struct Group *joined_to;
    bool refused;
    InstructionVector loads; // one for each field
} Group;

typedef struct Reader {
    IrProgram *program;
    Arena *scratch;
    Map groups; // by parameter
} Reader;

static Group *group_of(Reader *reader, const Instruction *parameter) {
    MapEntry *entry = map_entry(reader->scratch, &reader->groups, map_key(parameter));
    if (!entry->pointer)
        entry->pointer = ARENA_NEW(reader->scratch, Group);
    Group *group = entry->pointer;
    while (group->joined_to)
        group = group->joined_to;
    return entry->pointer = group;
}

static uint32_t position_of_field(const Group *group, int64_t field) {
    uint32_t position = 0;
    while (position < group->loads.count && group->loads.items[position]->immediate != field)
        position++;
    return position;
}

// Whether the caller may do the load, even on a path where the callee would not have.
static bool is_safe_read(const IrProgram *program, const Instruction *load) {
    return load->opcode == IR_LOAD && load->object == KIND_FRAME && memory_reads_fixed_field(program, load) &&
           load->immediate < (int64_t)load->shape->smallest_size;
}

static bool is_passed_on(const Use *use) {
    return ir_is_call(use->user) && use->user->callee;
}

static void join_groups(Reader *reader, Function *function) {
    FOR_EACH (parameter, &function->parameters) {
        FOR_EACH_USE (use, *parameter) {
            if (!is_passed_on(use))
                continue;
            Group *own = group_of(reader, *parameter);
            Group *other = group_of(reader, use->user->callee->parameters.items[use->index]);
            if (own != other)
                own->joined_to = other;
        }
    }
}

static void gather_reads(Reader *reader, Function *function) {
    FOR_EACH (parameter, &function->parameters) {
        Group *group = group_of(reader, *parameter);
        group->refused |= !function_has_known_callers(function) || (*parameter)->kinds != KINDS(KIND_FRAME) ||
                          (*parameter)->id < first_plain_parameter(function);
        FOR_EACH_USE (use, *parameter) {
            if (!is_safe_read(reader->program, use->user))
                group->refused |= !is_passed_on(use);
            else if (!group->refused && position_of_field(group, use->user->immediate) == group->loads.count)
                VECTOR_PUSH(reader->scratch, &group->loads, use->user);
            group->refused |= group->loads.count > MOST_PARAMETERS_FROM_READS;
        }
    }
}

static void refuse_if_too_many(Reader *reader, Function *function) {
    uint32_t count = function->parameters.count;
    FOR_EACH (parameter, &function->parameters) {
        Group *group = group_of(reader, *parameter);
        if (group->refused || group->loads.count <= 1)
            continue;
        group->refused = count + group->loads.count - 1 > MOST_PARAMETERS_FROM_READS;
        count += group->refused ? 0 : group->loads.count - 1;
    }
}

// Every call gets loads, even of a parameter that is itself unpacked; replace_reads then removes those.
static void pass_fields(Reader *reader, Function *function, const InstructionVector *calls) {
    IrProgram *program = reader->program;
    for (uint32_t i = function->parameters.count; i--;) {
        Instruction *parameter = function->parameters.items[i];
        Group *group = group_of(reader, parameter);
        if (group->refused)
            continue;
        remove_at(&function->parameters, i);
        parameter->block = NULL;
        FOR_EACH (load, &group->loads)
            VECTOR_PUSH(program->arena, &parameter->operands,
                        function_add_parameter(program, function, (*load)->kinds));
        FOR_EACH (call, calls) {
            Instruction *frame = OPERAND(*call, i);
            remove_at(&(*call)->operands, i);
            FOR_EACH (model, &group->loads) {
                Instruction *load =
                    ir_insert_before(*call, IR_NEW(program, IR_LOAD, (*model)->immediate, frame));
                load->shape = (*model)->shape;
                load->kinds = (*model)->kinds;
                VECTOR_PUSH(program->arena, &(*call)->operands, load);
            }
        }
    }
}

// An unpacked parameter has no block, and its fields as operands.
static bool replace_reads(Reader *reader) {
    bool any = false;
    FOR_EACH_IN_PROGRAM (load, reader->program) {
        const Instruction *frame = load->opcode == IR_LOAD ? OPERAND(load, 0) : NULL;
        if (frame && frame->opcode == IR_PARAMETER && !frame->block) {
            ir_replace(load, OPERAND(frame, position_of_field(group_of(reader, frame), load->immediate)));
            any = true;
        }
    }
    return any;
}

bool unpack_read_arguments(IrProgram *program) {
    Reader reader = {.program = program, .scratch = program_scratch(program)};
    CallGraph graph = call_graph(program, reader.scratch);
    FOR_EACH (function, &program->functions) {
        if ((*function)->parameters.count)
            function_find_uses(reader.scratch, *function);
        join_groups(&reader, *function);
    }
    FOR_EACH (function, &program->functions)
        gather_reads(&reader, *function);
    FOR_EACH (function, &program->functions)
        refuse_if_too_many(&reader, *function);
    FOR_EACH (function, &program->functions)
        pass_fields(&reader, *function, &graph.calls_of[(*function)->index]);
    bool changed = replace_reads(&reader);
    arena_destroy(reader.scratch);
    return changed;
}
