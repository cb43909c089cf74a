// The code that stands for a placeholder, and for whatever cannot be compiled because of one.
#include "dynamix/builtin.h"
#include "term/placeholder.h"

static void stop(Compiler *compiler, const Term *subject) {
    Code *code = &compiler->code;
    const Term *placeholder =
        term_is_placeholder(subject) ? subject : placeholder_for(compiler->context, subject->span);
    code->span = placeholder->span;
    const Symbol *words =
        context_symbol(compiler->context, placeholder_message(compiler->context, placeholder));
    const RogerNode *message = code_take(code, machine_string(compiler, words));
    code_add(code, COMPILER_NODE(compiler, ROGER_PRIMITIVE, PRIMITIVE_stop, message));
    // A block must end in a control instruction, though this one is never reached.
    code_add(code, COMPILER_NODE(compiler, ROGER_FAULT, 0, message));
}

Term *compiler_stop_at_placeholder(Compiler *compiler, const Term *subject, uint32_t diversions) {
    Code *code = &compiler->code;
    for (stop(compiler, subject); code->set_aside.count > diversions; stop(compiler, subject))
        code_resume(code);
    return code_add(code, COMPILER_LEAF(compiler, ROGER_NULL, 0));
}

void compiler_close_blocks(Compiler *compiler, const Term *subject) {
    Code *code = &compiler->code;
    for (uint32_t i = 0; i < code->program->blocks.count; i++) {
        const RogerBlock *block = code->program->blocks.items[i];
        if (block->instructions.count)
            continue;
        code->cursor = (Cursor){i, code->pending.count};
        stop(compiler, subject);
    }
}
