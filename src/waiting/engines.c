// Temporary: weak stand-ins, so that the command links before the fast engines exist, and `run` uses the
// reference machine. This folder comes last in the archive, so the real functions win. Delete it then.
#include "native/emit.h"
#include "roger/reference.h"
#include "vm/vm.h"

#define WEAK __attribute__((weak))
#define UNUSED __attribute__((unused))

WEAK IrProgram *optimise(UNUSED Context *context, UNUSED Arena *arena, const RogerProgram *roger) {
    return (IrProgram *)roger;
}

WEAK Bytecode *bytecode_compile(UNUSED Context *context, UNUSED Arena *arena, IrProgram *program) {
    return (Bytecode *)program;
}

WEAK int vm_run(Context *context, const Bytecode *bytecode, const RuntimeOptions *options) {
    return reference_run(context, (const RogerProgram *)bytecode, options);
}

WEAK void native_emit(Context *context, UNUSED Buffer *out, UNUSED IrProgram *program) {
    report_error(context, STATUS_FAULT, NO_SPAN, "the C back end is not written yet");
    context_abandon(context);
}

WEAK void ir_print(Buffer *out, UNUSED const IrProgram *program) {
    buffer_add_string(out, "the optimiser is not written yet");
}

WEAK void bytecode_print(Buffer *out, UNUSED const Bytecode *bytecode) {
    buffer_add_string(out, "the VM is not written yet");
}
