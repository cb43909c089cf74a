// Temporary: weak stand-ins, so that the command links before every stage exists. This folder comes last in
// the archive, so a real stage wins as soon as it is there. Delete it with src/cli/waiting.c.
#include "dynamix/dynamix.h"
#include "native/emit.h"
#include "roger/reference.h"
#include "rules/rules.h"
#include "syntax/syntax.h"
#include "vm/vm.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
#define WEAK __attribute__((weak))
#define MISSING                                                                          \
    {                                                                                    \
        report_error(context, STATUS_FAULT, NO_SPAN, "%s is not written yet", __func__); \
        context_abandon(context);                                                        \
    }

WEAK void native_emit(Context *context, Buffer *out, IrProgram *program) MISSING

    // Until the optimiser and the VM arrive, together, `run` uses the reference machine.
    WEAK IrProgram *optimise(Context *context, Arena *arena, const RogerProgram *roger) {
    return (IrProgram *)roger;
}
WEAK Bytecode *bytecode_compile(Context *context, Arena *arena, IrProgram *program) {
    return (Bytecode *)program;
}
WEAK int vm_run(Context *context, const Bytecode *bytecode, const RuntimeOptions *options) {
    return reference_run(context, (const RogerProgram *)bytecode, options);
}
WEAK void ir_print(Buffer *out, const IrProgram *program) {
    buffer_add_string(out, "the optimiser is not written yet");
}
WEAK void bytecode_print(Buffer *out, const Bytecode *bytecode) {
    buffer_add_string(out, "the VM is not written yet");
}
