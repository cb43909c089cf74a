// Programs are written as a compiler for a small typed language would write them, with wild statements mixed
// in. Text comes from templates, in which `@` and a type's letter is a hole for a random expression.
//
// The tame part ends by construction: loops count, functions call earlier functions or count down, and
// closures call no closures. Each wild transfer of control burns fuel, which is kept with the captured
// continuations in a frame that every scope links to as &G. Copies and second resumptions are rationed.
#include "roger_generator.h"

#include "roger_writer.h"

// Tame statements

static void simple_statement(Generator *generator) {
    static const Code TEMPLATES[] = {"print(@i)",
                                     "print(@i)",
                                     "print(@v)",
                                     "print(@s)",
                                     "set(@r, [0], @i)",
                                     "set(@r, [2], @v)",
                                     "set(@a, andi(@i, iload(3)), @i)"};
    line(generator, PICK(TEMPLATES));
}

static void assignment(Generator *generator) {
    Type type = any_type(generator);
    const Variable *variable = find_variable(generator, type, true);
    if (!variable || one_in(generator, 4))
        declare_register(generator, type, FORMAT("@%c", type), false);
    else if (variable->control)
        LINE("r%d <- @%c", variable->number, type);
    else
        LINE("set(%s, @%c)", variable_path(generator, variable), type);
}

static void let_statement(Generator *generator) {
    Place outer = enter(generator);
    LINE("print(%s)", generate_let(generator, INTEGER));
    leave(generator, outer);
}

static void body(Generator *generator, int most) {
    Place outer = enter(generator);
    generate_statements(generator, most);
    leave(generator, outer);
}

static void branch(Generator *generator) {
    Code value = in_register(generator, "@v");
    Code end = new_label(generator);
    bool tests_kind = one_in(generator, 3);
    Code otherwise = begin_if(generator, tests_kind ? FORMAT("int?(%s)", value) : "gti(@i, @i)");
    if (tests_kind)
        LINE("print(addi(%s, @i))", value);
    body(generator, 3);
    jump_then(generator, end, otherwise);
    body(generator, 2);
    jump_then(generator, end, end);
}

// By plain jumps, with `$break` in the running control frame, or with `$break` in a new one.
static void loop(Generator *generator) {
    int style = below(generator, 3);
    int count = 1 + below(generator, 9);
    Code start = new_label(generator);
    Code test = new_label(generator);
    Code end = new_label(generator);
    Place outer = enter(generator);
    generator->place.can_break |= style > 0;
    if (style == 1)
        LINE("setC($break, curC(%s))", end);
    if (style == 2) {
        Code control = in_register(generator, "newCF(getcurrent())");
        LINE("setC(%s, $break, curC(%s))", control, end);
        LINE("callCF(%s, %s)", control, start);
        block(generator, start);
        generator->place.control = ++generator->controls;
    }
    Code counter = declare_register(generator, INTEGER, "iload(0)", true);
    jump_then(generator, test, test);
    generator->place.repetitions *= count;
    Code done = begin_if(generator, FORMAT("lti(%s, iload(%d))", counter, count));
    generate_statements(generator, 4);
    LINE("%s <- addi(%s, iload(1))", counter, counter);
    jump_then(generator, test, done);
    line(generator, style ? "callC(getC($break))" : FORMAT("jump(%s)", end));
    leave(generator, outer);
    landing(generator, end);
}

static void early_exit(Generator *generator) {
    int choice = below(generator, 3);
    bool throws = !choice && generator->features & EXCEPTIONS;
    bool returns = choice == 1 && generator->place.function;
    if (!throws && !returns && !generator->place.can_break)
        return;
    Code otherwise = begin_rarely(generator);
    if (returns)
        generate_return(generator);
    else
        line(generator, throws ? "throw(@v)" : "callC(getC($break))");
    block(generator, otherwise);
}

static void try_around(Generator *generator, void (*write_body)(Generator *generator)) {
    Code parts[] = {new_label(generator), NULL};
    parts[1] = new_label(generator);
    Code next = new_label(generator);
    LINE("try(getcurrent(), %s, getcurrent(), %s, %s)", parts[0], parts[1], next);
    for (int is_handler = 0; is_handler < 2; is_handler++) {
        Place outer = enter(generator);
        generator->place.control = ++generator->controls;
        landing(generator, parts[is_handler]);
        if (is_handler)
            LINE("print(%s)", declare_register(generator, ANY, "rget()", false));
        else
            write_body(generator);
        if (is_handler && outer.nesting)
            generate_statements(generator, 2);
        LINE("callC(getC($next))");
        leave(generator, outer);
    }
    landing(generator, next);
}

static void try_body(Generator *generator) {
    generate_statements(generator, 4);
    early_exit(generator);
}

static void try_statement(Generator *generator) {
    try_around(generator, try_body);
}

static void generator_loop(Generator *generator) {
    int count = 1 + below(generator, 3);
    Code start = new_label(generator);
    Aside aside = begin_aside(generator, NULL, start, affords(generator, FUNCTION_COST) ? FUNCTION_COST : 0);
    for (int i = 0; i < count; i++) {
        Code resumed = new_label(generator);
        generate_statements(generator, 2);
        LINE("yield(@i, %s)", resumed);
        landing(generator, resumed);
    }
    LINE("return(nload())");
    long cost = end_aside(generator, aside);
    generator->cost += cost * generator->place.repetitions;
    Code state =
        in_register(generator, FORMAT("newC(newCF(%s), %s)", linked_frame(generator, "new()", "[]"), start));
    Code resume = new_label(generator);
    Code back = new_label(generator);
    jump_then(generator, resume, resume);
    LINE("call(%s, %s)", state, back);
    landing(generator, back);
    LINE("%s <- rget()", state);
    Code done = begin_if(generator, FORMAT("cont?(%s)", state));
    Place outer = enter(generator);
    generator->place.repetitions *= count;
    declare_register(generator, INTEGER, "rget()", false);
    generate_statements(generator, 2);
    leave(generator, outer);
    jump_then(generator, resume, done);
}

static void computed_jump(Generator *generator) {
    Code first = new_label(generator);
    Code second = new_label(generator);
    Code end = new_label(generator);
    Code target = FORMAT("get(new{%s, %s}, andi(@i, iload(1)))", first, second);
    int style = below(generator, 3);
    line(generator, style == 0   ? FORMAT("jump(%s)", target)
                    : style == 1 ? FORMAT("jumpz(@i, %s, %s)", target, end)
                                 : FORMAT("callC(curC(%s))", target));
    block(generator, first);
    body(generator, 2);
    jump_then(generator, end, second);
    body(generator, 2);
    jump_then(generator, end, end);
}

// Values wait on the return stack while other code runs.
static void pending_results(Generator *generator) {
    Code next = new_label(generator);
    LINE("callC(curC(%s), @v, @v)", next);
    block(generator, next);
    body(generator, 2);
    for (int count = below(generator, 3); count; count--)
        LINE("print(rget())");
}

// Wild statements

static void faulty_statement(Generator *generator) {
    static const Code TEMPLATES[] = {"print(addi(@v, @v))",
                                     "print(size(@v))",
                                     "print(get(@a, @i))",
                                     "set(@a, @i, @i)",
                                     "print(divi(@i, @i))",
                                     "print(modi(@i, andi(@i, iload(1))))",
                                     "print(get(@r, [&P]))",
                                     "print(get(@r, [2, 0]))",
                                     "print(rget())",
                                     "print(r3)",
                                     "print(getC($break))",
                                     "print(getC($next))",
                                     "print(unpackC(@v))",
                                     "print(newCF(@v))",
                                     "print(newC(curCF(), @v))",
                                     "print(string-byte(@s, @i))",
                                     "print(string-length(@v))",
                                     "assert(@i, @s)",
                                     "print(size(new(modi(@i, iload(5)))))",
                                     "link(@r, @v, &P)",
                                     "set(@r, [1], @v)",
                                     "print(get(new(2), [0, 0]))"};
    if (!one_in(generator, 3))
        return;
    Code otherwise = begin_rarely(generator);
    if (generator->features & RICH_DATA && one_in(generator, 2))
        generate_rich_fault(generator);
    else
        line(generator, PICK(TEMPLATES));
    jump_then(generator, otherwise, otherwise);
}

static void catching_body(Generator *generator) {
    Code start = new_label(generator);
    Code caught = new_label(generator);
    LINE("setC($fault, curC(%s))", caught);
    LINE("jump(%s)", start);
    landing(generator, caught);
    LINE("print(rget())");
    LINE("print(rget())");
    LINE("print(@v)");
    LINE("callC(getC($next))");
    block(generator, start);
    unsigned features = generator->features;
    generator->features |= FAULTS;
    generate_statements(generator, 3);
    for (int i = 0; i < 8; i++)
        faulty_statement(generator);
    generator->features = features;
}

static void catch_faults(Generator *generator) {
    try_around(generator, catching_body);
}

static Code continuation_path(Generator *generator) {
    return FORMAT("[&G, %d]", SLOT_CONTINUATIONS + below(generator, CONTINUATION_SLOTS));
}

static void capture(Generator *generator) {
    const Function *function = generator->place.function;
    Code path = continuation_path(generator);
    if (function && function->result == INTEGER && function->result_count == 1 && one_in(generator, 2)) {
        LINE("set(%s, getC($ret))", path);
        return;
    }
    Code again = new_label(generator);
    LINE("set(%s, curC(%s))", path, again);
    LINE("callC(%s, iload(0))", one_in(generator, 2) ? FORMAT("get(%s)", path) : FORMAT("curC(%s)", again));
    landing(generator, again);
    LINE("print(%s)", declare_register(generator, INTEGER, "rget()", false));
}

// Does `action` now and then, while there is fuel and the global slot at `path` is filled.
static void wild_transfer(Generator *generator, Code path, Code action) {
    Code skips[] = {begin_rarely(generator), NULL, NULL};
    Code filled = new_label(generator);
    skips[1] = new_label(generator);
    LINE("jumpz(null?(get(%s)), %s, %s)", path, filled, skips[1]);
    block(generator, filled);
    // The operands come first: they may capture a continuation, which must not get past the toll.
    Code filled_action = fill(generator, action);
    skips[2] = begin_if_fuel(generator);
    line(generator, filled_action);
    block(generator, skips[2]);
    jump_then(generator, skips[0], skips[1]);
    jump_then(generator, skips[0], skips[0]);
}

static void reenter(Generator *generator) {
    Code path = continuation_path(generator);
    wild_transfer(generator, path, FORMAT("callC(get(%s), %s@i)", path, one_in(generator, 4) ? "@v, " : ""));
}

// Stores a control frame with a label to resume it at, where its registers are read once more.
static void let_control_escape(Generator *generator) {
    Code resume = new_label(generator);
    Code next = new_label(generator);
    Code probe = declare_register(generator, INTEGER, "@i", false);
    Code frame = in_register(generator, "getcurrent()");
    LINE("set([&G, %d], %s)", SLOT_CONTROL,
         one_in(generator, 3) ? FORMAT("unpackC(curC(%s))", next) : "curCF()");
    LINE("set([&G, %d], %s)", SLOT_RESUME, resume);
    LINE("%s <- addi(%s, iload(1))", probe, probe);
    jump_then(generator, next, resume);
    LINE("print(%s)", probe);
    // The control frame may have moved on to another scope since.
    LINE("print(eqr(%s, getcurrent()))", frame);
    LINE("mkcurrent(%s)", frame);
    jump_then(generator, next, next);
}

static void resume_escaped(Generator *generator) {
    wild_transfer(generator, FORMAT("[&G, %d]", SLOT_CONTROL),
                  FORMAT("callCF(get([&G, %d]), get([&G, %d]))", SLOT_CONTROL, SLOT_RESUME));
}

static void rewire(Generator *generator) {
    static const Code LABELS[] = {"$ret", "$ex", "$break", "$other"};
    Code path = continuation_path(generator);
    Code stored = FORMAT("get(%s)", path);
    Code controls[] = {FORMAT("unpackC(%s)", stored), FORMAT("unpackC(%s)", stored), "unpackC(getC($ret))",
                       "curCF()"};
    Code continuations[] = {stored, "getC($ret)", "getC($ex)"};
    Code control = PICK(controls);
    Code label = PICK(LABELS);
    Code continuation = PICK(continuations);
    Code otherwise = begin_if(generator, FORMAT("andi(cont?(%s), @i)", stored));
    LINE("setC(%s, %s, %s)", control, label, continuation);
    LINE("print(eqr(getC(%s, %s), getC($ret)))", control, label);
    jump_then(generator, otherwise, otherwise);
}

typedef struct Statement {
    void (*write)(Generator *generator);
    unsigned needs; // any one of these features
    bool nests;
} Statement;

void generate_statements(Generator *generator, int most) {
    static const Statement STATEMENTS[] = {{simple_statement, 0, false},
                                           {simple_statement, 0, false},
                                           {assignment, 0, false},
                                           {assignment, 0, false},
                                           {generate_call, 0, false},
                                           {generate_call, 0, false},
                                           {early_exit, 0, false},
                                           {generate_function, 0, true},
                                           {let_statement, 0, true},
                                           {branch, 0, true},
                                           {loop, 0, true},
                                           {loop, 0, true},
                                           {try_statement, EXCEPTIONS, true},
                                           {generator_loop, GENERATORS, true},
                                           {computed_jump, COMPUTED_JUMPS, true},
                                           {pending_results, ODD_RESULTS, true},
                                           {generate_rich_statement, RICH_DATA, false},
                                           {generate_rich_statement, RICH_DATA, false},
                                           {generate_global_assignment, GLOBALS, false},
                                           {generate_copy, COPIES, false},
                                           {generate_reset, DELIMITED, true},
                                           {generate_shift, DELIMITED, false},
                                           {catch_faults, CAUGHT_FAULTS, true},
                                           {faulty_statement, FAULTS, false},
                                           {capture, MULTI_SHOT | REWIRING, false},
                                           {reenter, MULTI_SHOT, false},
                                           {let_control_escape, ESCAPING_CONTROL, false},
                                           {resume_escaped, ESCAPING_CONTROL, false},
                                           {rewire, REWIRING, false}};
    for (int left = 1 + below(generator, (size_t)most); left && affords(generator, 4);) {
        const Statement *statement = &PICK(STATEMENTS);
        if ((statement->needs && !(statement->needs & generator->features)) ||
            (statement->nests && below(generator, 5) < generator->place.nesting))
            continue;
        if (generator->place.nesting < 8)
            statement->write(generator);
        left--;
    }
}

static void main_part(Generator *generator) {
    generate_statements(generator, 4);
    loop(generator);
}

Text roger_generate(Arena *arena, uint64_t seed) {
    Generator state = {.out.arena = arena,
                       .random = hash_mix(0, seed),
                       .controls = 1,
                       .place = {.control = 1, .repetitions = 1, .budget = PROGRAM_COST}};
    Generator *generator = &state;
    for (unsigned feature = 1; feature <= LAST_FEATURE; feature <<= 1)
        generator->features |=
            one_in(generator, feature & (WILD | CAUGHT_FAULTS | COPIES | DELIMITED) ? 4 : 2) ? feature : 0;
    buffer_printf(&generator->out, "// Seed %llu\nMAIN:\n", (unsigned long long)seed);
    if (generator->features & WILD) {
        LINE("link(getcurrent(), new(%d), &G)", SLOT_CONTINUATIONS + CONTINUATION_SLOTS);
        LINE("set([&G, %d], iload(%d))", SLOT_FUEL, generator->features & REWIRING ? 1000 : 12);
    }
    if (generator->features & (COPIES | DELIMITED))
        LINE("set-global(\"ration\", iload(7))");
    for (int count = generator->features & GLOBALS ? 4 : 0; count; count--) {
        Type type = any_type(generator);
        LINE("set-global(\"%c\", @%c)", type, type);
        generator->globals |= global_bit(type);
    }
    for (int parts = 1 + below(generator, 4); parts; parts--) {
        open_scope(generator);
        generate_function(generator);
        if (generator->features & EXCEPTIONS)
            try_around(generator, main_part);
        else
            main_part(generator);
    }
    LINE("return(andi(@i, iload(31)))");
    return buffer_text(&generator->out);
}
