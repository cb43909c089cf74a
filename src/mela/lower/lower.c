#include "mela/lower.h"

#include "mela/lower/lowering.h"

Routine *lower_routine(Lowering *lowering, const char *name, uint32_t parameter_count, Writing *write,
                       const void *subject) {
    const Symbol *key = context_symbol(lowering->context, name);
    MapEntry *entry = map_entry(lowering->arena, &lowering->routines, map_key(key));
    if (!entry->pointer) {
        entry->pointer = residual_routine(lowering->code, key->string, parameter_count);
        VECTOR_PUSH(lowering->arena, &lowering->jobs, (Job){entry->pointer, write, subject});
    }
    return entry->pointer;
}

Routine *lower_routine_for(Lowering *lowering, const char *verb, const MelaDomain *domain,
                           uint32_t parameter_count, Writing *write) {
    return lower_routine(lowering, string_format(lowering->arena, "%s %s", verb, domain->name->string),
                         parameter_count, write, domain);
}

Node lower_string(Residual *code, const char *text) {
    return residual_string(code, ROGER_STRING, context_symbol(code->context, text));
}

Node lower_global(Residual *code, const char *name) {
    return NODE(GLOBAL, residual_tag(code, name));
}

Block *lower_begin_loop(Residual *code) {
    Block *loop = residual_block(code);
    loop->is_loop = true;
    residual_jump(code, loop);
    return code->block = loop;
}

static void write_main(Lowering *lowering, const MelaFunction *entry, const Text *encoded) {
    Residual *code = lowering->code;
    Node tree = NULL;
    if (lowering->is_interpreter) {
        Node text = encoded ? residual_string(code, ROGER_STRING, context_intern(code->context, *encoded))
                            : CALL_PRIMITIVE(argument, LEAF(INTEGER, 0));
        residual_emit(code, NODE(SET_GLOBAL, residual_tag(code, GLOBAL_PROGRAM), text));
        tree = decode_program(lowering, entry->parameters.items[0]->domain);
    }
    Node result = residual_call_plainly(code, lower_function(lowering, entry), &tree, tree != NULL);
    if (!mela_is_output(entry->result)) {
        show_value(lowering, entry->result, result);
        residual_emit(code, CALL_PRIMITIVE(write_string, lower_string(code, "\n")));
    }
    residual_end(code, ENDING_STOP, (Node[]){NODE(EXIT, LEAF(INTEGER, 0))}, 1);
}

RogerProgram *mela_lower_interpreter(Context *context, const MelaProgram *program, const MelaFunction *entry,
                                     const Text *encoded) {
    Arena *scratch = arena_create(&context->memory);
    Residual code = {context, scratch, .roger = roger_program_new(context, context->arena)};
    Lowering lowering = {&code, context, scratch, mela_defunctionalise(context, program),
                         .is_interpreter = entry->parameters.count};
    code.main = residual_routine(&code, "run program", 0);
    residual_begin(&code, code.main);
    domain_number_tags(&lowering);
    write_main(&lowering, lowering.program->functions.items[entry->number], encoded);
    for (uint32_t i = 0; i < lowering.jobs.count; i++) {
        Job job = lowering.jobs.items[i];
        residual_begin(&code, job.routine);
        lowering.scope.count = 0;
        job.write(&lowering, job.subject, job.routine->parameters.items);
    }
    residual_link(&code);
    residual_write(&code);
    arena_destroy(scratch);
    return code.roger;
}

RogerProgram *mela_lower(Context *context, const MelaProgram *program, const MelaFunction *entry) {
    return mela_lower_interpreter(context, program, entry, NULL);
}
