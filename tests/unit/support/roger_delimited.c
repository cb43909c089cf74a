// The Roger generator's delimited continuations. A shift may stand anywhere, and asks whether there is a
// prompt.
#include "roger_writer.h"

static const Function GIVES_ANY = {.result = ANY, .result_count = 1};

// Writes `form(frame, code, back)`, and the code by `write_body`.
static void delimit(Generator *generator, Code form, void (*write_body)(Generator *generator)) {
    Code start = new_label(generator);
    Aside aside =
        begin_aside(generator, &GIVES_ANY, start, affords(generator, CLOSURE_COST) ? CLOSURE_COST : 0);
    write_body(generator);
    long cost = end_aside(generator, aside);
    generator->cost += cost * generator->place.repetitions;
    Code back = new_label(generator);
    LINE("%s(%s, %s, %s)", form, linked_frame(generator, "new()", "getcurrent()"), start, back);
    landing(generator, back);
    LINE("print(rget())");
}

static void reset_body(Generator *generator) {
    generate_statements(generator, 2);
    generate_shift(generator);
    generate_statements(generator, 2);
    generate_return(generator);
}

static void shift_body(Generator *generator) {
    Code captured = in_register(generator, "rget()");
    if (one_in(generator, 2)) {
        Code back = new_label(generator);
        Code otherwise = begin_if_rationed(generator);
        LINE("resume(%s, @v, %s)", captured, back);
        landing(generator, back);
        LINE("print(rget())");
        jump_then(generator, otherwise, otherwise);
    }
    if (one_in(generator, 3))
        generate_return(generator);
    else
        LINE("tailresume(%s, @v)", captured);
}

void generate_reset(Generator *generator) {
    delimit(generator, "reset", reset_body);
}

void generate_shift(Generator *generator) {
    Code otherwise = begin_if(generator, "has-tag(global(\"prompts\"), \"machine-prompt\")");
    delimit(generator, "shift", shift_body);
    jump_then(generator, otherwise, otherwise);
}
