// The Roger generator's functions and expressions. An expression may write instructions before it is used.
#include "roger_writer.h"

// Functions

static void call_code(Generator *generator, Code frame, Code code) {
    Code back = new_label(generator);
    if (one_in(generator, 2)) {
        LINE("call(%s, %s, %s)", frame, code, back);
    } else {
        Code continuation = in_register(generator, FORMAT("curC(%s)", back));
        Code control = in_register(generator, FORMAT("newCF(%s)", frame));
        LINE("setC(%s, $ret, %s)", control, continuation);
        LINE("callCF(%s, %s)", control, code);
    }
    landing(generator, back);
}

// `depth` is for a function that recurs.
static Code argument_frame(Generator *generator, const Function *function, Code depth) {
    Code arguments = record_template(generator, function->recurs ? depth : "", function->parameters);
    generator->cost += function->cost * generator->place.repetitions;
    return linked_frame(generator, arguments, FORMAT("get(%s)", path_to(generator, function->scope, "")));
}

static Code some_depth(Generator *generator) {
    return FORMAT("iload(%d)", below(generator, DEEPEST_RECURSION));
}

// Results beneath the first are printed, or left on the return stack.
static Code call_function(Generator *generator, Function function, Code depth) {
    call_code(generator, argument_frame(generator, &function, depth), function.label);
    Code result = function.result_count ? in_register(generator, "rget()") : "nload()";
    for (int i = 1; i < function.result_count && !one_in(generator, 3); i++)
        LINE("print(rget())");
    return result;
}

static const Function *find_function(Generator *generator, Type result) {
    const Function *found = NULL;
    size_t seen = 0;
    FOR_EACH (function, &generator->functions)
        if ((result == ANY || (function->result == result && function->result_count)) &&
            affords(generator, function->cost) && one_in(generator, ++seen))
            found = function;
    return found;
}

void generate_return(Generator *generator) {
    const Function *function = generator->place.function;
    const Function *found = one_in(generator, 3) ? find_function(generator, function->result) : NULL;
    if (found && found->result_count == function->result_count) {
        Function callee = *found;
        LINE("tailcall(%s, %s)", argument_frame(generator, &callee, some_depth(generator)), callee.label);
    } else if (function->result_count) {
        LINE("return(%s@%c)", &"@v, @v, "[4 * (3 - function->result_count)], function -> result);
    } else {
        LINE("return()");
    }
}

static void recur(Generator *generator, const Function *function) {
    static const char LESS_DEEP[] = "subi(get([0]), iload(1))";
    Code bottom = begin_if(generator, "gti(get([0]), iload(0))");
    Place outer = enter(generator);
    if (one_in(generator, 3)) {
        LINE("tailcall(%s, %s)", argument_frame(generator, function, LESS_DEEP), function->label);
    } else {
        Code result = call_function(generator, *function, LESS_DEEP);
        declare_register(generator, function->result_count ? function->result : ANY, result, false);
        generate_statements(generator, 2);
        generate_return(generator);
    }
    leave(generator, outer);
    block(generator, bottom);
}

static void write_random_function(Generator *generator, Function *function, long budget) {
    function->label = new_label(generator);
    function->scope = generator->place.scope;
    Aside aside = begin_aside(generator, function, function->label, budget);
    if (function->is_procedure)
        LINE("link(getcurrent(), closure-value(get([1]), %s), &P)", function->label);
    if (function->recurs)
        declare_slot(generator, INTEGER, 0, true);
    for (int i = 0; function->parameters[i]; i++)
        declare_slot(generator, (Type)function->parameters[i], i + function->recurs, false);
    generate_statements(generator, 4);
    if (function->recurs)
        recur(generator, function);
    if (budget)
        generate_return(generator);
    else
        LINE("return(get([0]))");
    function->cost = end_aside(generator, aside) * (function->recurs ? DEEPEST_RECURSION : 1);
}

void generate_function(Generator *generator) {
    Function function = {.result = any_type(generator), .result_count = 1};
    function.recurs = one_in(generator, 3);
    random_types(generator, function.parameters);
    if (one_in(generator, 2))
        function.result_count = below(generator, generator->features & ODD_RESULTS ? 4 : 2);
    write_random_function(generator, &function, FUNCTION_COST);
    VECTOR_PUSH(generator->out.arena, &generator->functions, function);
}

void generate_call(Generator *generator) {
    const Function *function = find_function(generator, ANY);
    if (!function)
        return;
    Code depth = some_depth(generator);
    LINE("print(%s)", call_function(generator, *function, depth));
}

// Expressions

// Its budget is below the cost of calling a closure, or any function that calls one. One with none gives
// back its argument, or closures could nest without end.
static Code closure(Generator *generator, Type type) {
    Function function = {
        .parameters = "i", .result = INTEGER, .result_count = 1, .is_procedure = type == PROCEDURE};
    bool has_body = affords(generator, 1) && generator->place.nesting < DEEPEST_NESTING;
    write_random_function(generator, &function, has_body ? CLOSURE_COST / 2 : 0);
    if (function.is_procedure)
        return FORMAT("closure(%s, %d, getcurrent())", function.label, below(generator, 256));
    return FORMAT("new{getcurrent(), %s}", function.label);
}

static Code call_closure(Generator *generator) {
    generator->cost += CLOSURE_COST * generator->place.repetitions;
    bool is_procedure = generator->features & RICH_DATA && one_in(generator, 2);
    Code callee = in_register(generator, is_procedure ? "@p" : "@c");
    if (is_procedure)
        call_code(generator, linked_frame(generator, FORMAT("new{@i, %s}", callee), "getcurrent()"),
                  FORMAT("closure-code(%s)", callee));
    else
        call_code(generator, linked_frame(generator, "new{@i}", FORMAT("get(%s, [0])", callee)),
                  FORMAT("get(%s, [1])", callee));
    return in_register(generator, "rget()");
}

static Code leaf(Generator *generator, Type type) {
    static const Code EXTREMES[] = {"4611686018427387903", "-4611686018427387904", "2147483648", "-32769"};
    static const Code STRINGS[] = {"bload(\"\")", "bload(\"a\")", "bload(\"ab\")", "bload(\"frame\")"};
    if (generator->globals & global_bit(type) && one_in(generator, 4))
        return FORMAT("global(\"%c\")", type);
    const Variable *variable = one_in(generator, 6) ? NULL : find_variable(generator, type, false);
    if (variable)
        return variable->control ? FORMAT("r%d", variable->number)
                                 : FORMAT("get(%s)", variable_path(generator, variable));
    switch (type) {
    case INTEGER:
        return one_in(generator, 12) ? FORMAT("iload(%s)", PICK(EXTREMES))
                                     : FORMAT("iload(%d)", below(generator, 20) - 3);
    case STRING: return PICK(STRINGS);
    case RECORD: return "new{iload(1), iload(2), nload()}";
    case ARRAY: return FORMAT("newfill(iload(%d), iload(1))", 4 + below(generator, 4));
    case CLOSURE:
    case PROCEDURE: return closure(generator, type);
    case ANY: return one_in(generator, 3) ? "nload()" : leaf(generator, any_type(generator));
    default: return generate_rich_constant(generator, type);
    }
}

static Code operation(Generator *generator, Type type) {
    static const Code INTEGERS[] = {"addi(@i, @i)",
                                    "addi(@i, iload(1))",
                                    "subi(@i, @i)",
                                    "muli(@i, @i)",
                                    "divi(@i, ori(@i, iload(1)))",
                                    "modi(@i, iload(7))",
                                    "divi(@i, iload(-4))",
                                    "modi(@i, ori(@i, iload(2)))",
                                    "negi(@i)",
                                    "andi(@i, @i)",
                                    "xori(@i, @i)",
                                    "eqi(@i, @i)",
                                    "lti(@i, @i)",
                                    "gti(@i, @i)",
                                    "eqr(@v, @v)",
                                    "eqr(@r, @r)",
                                    "null?(@v)",
                                    "int?(@v)",
                                    "frame?(@v)",
                                    "string?(@v)",
                                    "cont?(@v)",
                                    "code?(@v)",
                                    "CF?(@v)",
                                    "get(@r, [0])",
                                    "get(@r, [1])",
                                    "get(@a, andi(@i, iload(3)))",
                                    "size(@a)",
                                    "string-length(@s)",
                                    "string-compare(@s, @s)",
                                    "string-equal(@s, @s)"};
    static const Code STRINGS[] = {
        "int-to-string(@i)", "byte-to-string(addi(iload(97), andi(@i, iload(15))))",
        "string-slice(string-concat(@s, bload(\"wxyz\")), andi(@i, iload(1)), iload(3))"};
    static const Code ARRAYS[] = {"newfill(addi(iload(4), andi(@i, iload(7))), @i)", "new{@i, @i, @i, @i}",
                                  "get(@a, [])"};
    static const Code VALUES[] = {"@i", "@s", "@r", "@r", "@a", "get(@r, [2])", "get(@c, [1])"};
    if (type == CLOSURE || type == PROCEDURE)
        return closure(generator, type);
    if (strchr(RICH_TYPES, (int)type) ||
        (generator->features & RICH_DATA && strchr("isv", (int)type) && one_in(generator, 2)))
        return generate_rich_operation(generator, type);
    switch (type) {
    case INTEGER: return fill(generator, PICK(INTEGERS));
    case STRING: return fill(generator, PICK(STRINGS));
    case RECORD: return fill(generator, "new{@i, @i, @v}");
    case ARRAY: return fill(generator, PICK(ARRAYS));
    default: return fill(generator, PICK(VALUES));
    }
}

static Code conditional(Generator *generator, Type type) {
    Code end = new_label(generator);
    Code otherwise = begin_if(generator, "lti(@i, @i)");
    Code result = in_register(generator, FORMAT("@%c", type));
    jump_then(generator, end, otherwise);
    LINE("%s <- @%c", result, type);
    jump_then(generator, end, end);
    return result;
}

Code generate_let(Generator *generator, Type type) {
    open_scope(generator);
    generate_statements(generator, 3);
    Code result = in_register(generator, FORMAT("@%c", type));
    LINE("exitscope([&P])");
    return result;
}

static Code compound(Generator *generator, Type type) {
    int choice = below(generator, 12);
    const Function *function = choice < 3 ? find_function(generator, type) : NULL;
    if (function)
        return call_function(generator, *function, some_depth(generator));
    if (choice == 3 && type == INTEGER && affords(generator, CLOSURE_COST))
        return call_closure(generator);
    return choice == 4   ? conditional(generator, type)
           : choice == 5 ? generate_let(generator, type)
                         : operation(generator, type);
}

Code generate_expression(Generator *generator, Type type) {
    if (!affords(generator, 4) || below(generator, 9) < generator->place.nesting + 1)
        return leaf(generator, type);
    Place outer = enter(generator);
    generator->place.nesting++;
    Code code = compound(generator, type);
    leave(generator, outer);
    return code;
}
