#include "generate/interpreter.h"

#include "native/emit.h"
#include "opt/ir.h"

static void list_inlined(Buffer *out, const RogerProgram *roger, const IrProgram *optimised) {
    Map kept = {0};
    FOR_EACH (function, &optimised->functions)
        if ((*function)->blocks.count)
            map_entry(out->arena, &kept, map_key((*function)->routine));
    const char *heading = "// These have become parts of their callers:\n";
    FOR_EACH (block, &roger->blocks) {
        const char *name = (*block)->routine;
        // Those with a space in their names are Denota's own.
        if (name && !strchr(name, ' ') && !map_find(&kept, map_key(name))) {
            buffer_printf(out, "%s//   %s\n", heading, name);
            heading = "";
        }
    }
}

void interpreter_write_c(Context *context, Buffer *out, const RogerProgram *roger) {
    buffer_add_string(out, "// The semantic functions, defunctionalised and optimised.\n");
    IrProgram *optimised = optimise(context, context->arena, roger);
    list_inlined(out, roger, optimised);
    static const char *const NEEDLESS[] = {"variable", "but-set-variable", "parameter", "label", "function"};
    for (size_t i = 0; i < COUNT_OF(NEEDLESS); i++)
        buffer_printf(out, "#pragma GCC diagnostic ignored \"-Wunused-%s\"\n", NEEDLESS[i]);
    buffer_add_string(out, "#pragma GCC diagnostic ignored \"-Wmissing-field-initializers\"\n");
    native_emit(context, out, optimised, "interpret");
}
