// Delimited continuations, in the core. library/dynamix/delimited.dnx is the same construction as rules.
//
// One global holds the stack of prompts, each a record of where a value goes, where an exception goes, and
// the rest of the stack. Another holds the control frame that all delimited code starts in, whose `$ret` and
// `$ex` pop a prompt. So an ordinary continuation made there reaches up to its prompt and no further, and
// resuming it is pushing a prompt and calling it.
#include "roger/sugar.h"

enum { PROMPT_REST = ROGER_EXCEPTION + 1 }; // the fields before it are numbered as the labels are

#define STACK tag(reader, span, "prompts")
#define CONTROL tag(reader, span, "prompt-control")
#define PROMPT tag(reader, span, "machine-prompt")

static Node tag(Reader *reader, Span span, const char *name) {
    RogerProgram *program = reader->program;
    return LEAF(TAG, roger_name_index(program, &program->names, context_symbol(reader->context, name)));
}

static void push_prompt(Reader *reader, Span span, Node back) {
    Node handler = own_continuation(reader, span, ROGER_EXCEPTION);
    Node prompt = forms_admit(reader, NODE(RECORD, PROMPT, back, handler, NODE(GLOBAL, STACK)));
    emit(reader, NODE(SET_GLOBAL, STACK, prompt));
    reader->has_prompts = true;
}

// The frame, and the code if it is computed, travel on the return stack, above `captured` if there is one.
static Node enter(Reader *reader, Span span, Node frame, Node code, Node captured) {
    bool is_computed = code->operation != ROGER_LABEL;
    Node entry = new_block(reader, span);
    const Argument values[] = {{.node = captured}, {.node = is_computed ? code : NULL}, {.node = frame}};
    Node start = NODE(NEW_CONTINUATION, NODE(GLOBAL, CONTROL), entry);
    end_and_enter(reader, with_arguments(reader, ROGER_CALL, 0, span, start, values, COUNT_OF(values), NULL),
                  entry);
    emit(reader, NODE(MAKE_CURRENT, LEAF(RESULT, 0)));
    return NODE(JUMP, is_computed ? LEAF(RESULT, 0) : code);
}

EXPANSION(expand_reset) {
    Node frame = hold(reader, arguments[0].node);
    Node code = hold(reader, arguments[1].node);
    push_prompt(reader, span, continuation_here(reader, span, arguments[count - 1].node));
    return enter(reader, span, frame, code, NULL);
}

EXPANSION(expand_shift) {
    Node frame = hold(reader, arguments[0].node);
    Node code = hold(reader, arguments[1].node);
    Node captured = hold(reader, continuation_here(reader, span, arguments[count - 1].node));
    Node message = sugar_string(reader, span, "there is no reset around this shift");
    emit(reader, NODE(ASSERT, NODE(HAS_TAG, NODE(GLOBAL, STACK), PROMPT), message));
    return enter(reader, span, frame, code, captured);
}

// Evaluates the arguments now, for a callC that comes later.
static Node held_call(Reader *reader, Span span, const Argument *arguments, uint32_t count) {
    Node *operands = ARENA_ARRAY(reader->scratch, Node, count);
    for (uint32_t i = 0; i < count; i++)
        operands[i] = hold(reader, arguments[i].node);
    return roger_node(reader->program, ROGER_CALL, 0, span, operands, count);
}

EXPANSION(expand_resume) {
    Node call = held_call(reader, span, arguments, count - 1);
    push_prompt(reader, span, continuation_here(reader, span, arguments[count - 1].node));
    return call;
}

static Node pops_prompt(Reader *reader, Span span, uint32_t label) {
    return NODE(SAME, own_continuation(reader, span, label),
                LABELLED(GET_CONTINUATION, label, NODE(GLOBAL, CONTROL)));
}

// A prompt that would only pop the next one is left out, so a loop of these runs in constant space.
EXPANSION(expand_tail_resume) {
    Node call = held_call(reader, span, arguments, count);
    Node push = new_block(reader, span);
    Node go = new_block(reader, span);
    Node is_idle =
        NODE(AND, pops_prompt(reader, span, ROGER_RETURN), pops_prompt(reader, span, ROGER_EXCEPTION));
    end_and_enter(reader, NODE(JUMP_ZERO, is_idle, push, go), push);
    push_prompt(reader, span, own_continuation(reader, span, ROGER_RETURN));
    end_and_enter(reader, NODE(JUMP, go), go);
    return call;
}

const Form FORMS_DELIMITED[] = {
    SUGAR("reset", "eee", expand_reset),
    SUGAR("shift", "eee", expand_shift),
    SUGAR("resume", "ee*", expand_resume),
    SUGAR("tailresume", "e*", expand_tail_resume),
    {0},
};

// A block that pops a prompt and passes one value on. Delimited code that gives none gives null.
static Node popping_block(Reader *reader, uint32_t label) {
    Span span = NO_SPAN;
    Node block = new_block(reader, span);
    reader->block = (uint32_t)block->immediate;
    Node prompt = hold(reader, NODE(GLOBAL, STACK));
    emit(reader, NODE(SET_GLOBAL, STACK, NODE(FIELD, prompt, PROMPT, LEAF(INTEGER, PROMPT_REST))));
    emit(reader, NODE(CALL, NODE(FIELD, prompt, PROMPT, LEAF(INTEGER, label)), LEAF(RESULT, 0)));
    return block;
}

void delimited_finish(Reader *reader) {
    if (!reader->has_prompts)
        return;
    Span span = NO_SPAN;
    Node returned = popping_block(reader, ROGER_RETURN);
    Node thrown = popping_block(reader, ROGER_EXCEPTION);
    Node set_up = new_block(reader, span);
    Node start = new_block(reader, span);
    reader->block = (uint32_t)set_up->immediate;
    // The null lies beneath whatever the two continuations are given.
    Node make = new_block(reader, span);
    Node back = continuation_here(reader, span, start);
    end_and_enter(reader, NODE(CALL, continuation_here(reader, span, make), LEAF(NULL, 0), back), make);
    back = hold(reader, LEAF(RESULT, 0));
    Node control = hold(reader, NODE(NEW_CONTROL, LEAF(CURRENT, 0)));
    emit(reader,
         LABELLED(SET_CONTINUATION, ROGER_RETURN, control, continuation_here(reader, span, returned)));
    emit(reader,
         LABELLED(SET_CONTINUATION, ROGER_EXCEPTION, control, continuation_here(reader, span, thrown)));
    emit(reader, NODE(SET_GLOBAL, CONTROL, control));
    end_and_enter(reader, NODE(CALL, back), start);
    emit(reader, NODE(JUMP, LEAF(LABEL, reader->program->start)));
    reader->program->start = (uint32_t)set_up->immediate;
}
