#include "action/compile.h"

#include "action/compile/compiler.h"

enum { LEAST_BUDGET = 200000 };

static KindSet every_kind_of(const DataSignature *signature) {
    KindSet kinds = {0};
    for (uint32_t kind = 0; kind < signature->constructors.count; kind++)
        kinds = kind_set_union(kinds, kind_set_of(kind));
    return kinds;
}

// NULL if an assumption had to be corrected.
static RogerProgram *attempt(Context *context, Arena *arena, Arena *lasting, const ActionProgram *program,
                             Assumptions *assumptions) {
    Arena *scratch = arena_create(&context->memory);
    Residual residual = {context, scratch, roger_program_new(context, arena), .failed = ACTION_FAILED,
                         .span = program->action->span};
    Residual *code = &residual;
    Compiler compiler = {code,
                         context,
                         scratch,
                         lasting,
                         program->signature,
                         assumptions,
                         .variant_budget = 5 * (uint64_t)program->action->size + LEAST_BUDGET,
                         .inlining_budget = program->action->size + LEAST_BUDGET,
                         .every_kind = every_kind_of(program->signature),
                         .tags = ARENA_ARRAY(scratch, Node, program->signature->constructors.count)};
    compiler.nothing = datum_dynamic(&compiler, LEAF(NULL, 0), (KindSet){0});
    code->main = residual_routine(code, "main", 0);
    code->unknown = residual_routine(code, "unknown", 0);
    support_declare(&compiler);
    assumptions->were_wrong = false;
    routine_write_all(&compiler, program->action);
    if (!assumptions->were_wrong) {
        support_write(&compiler);
        residual_link(code);
        residual_write(code);
    }
    arena_destroy(scratch);
    return assumptions->were_wrong ? NULL : code->roger;
}

RogerProgram *action_compile(Context *context, Arena *arena, const ActionProgram *program) {
    Arena *lasting = arena_create(&context->memory);
    Assumptions assumptions = {
        .kinds = kind_set_intersection(program->signature->expected, every_kind_of(program->signature))};
    assumptions.thrown = assumptions.kinds;
    RogerProgram *roger = NULL;
    // Assumptions only get weaker, so this ends.
    while (!roger)
        roger = attempt(context, arena, lasting, program, &assumptions);
    arena_destroy(lasting);
    return roger;
}
