// The Roger generator's numbers, texts, tables, tagged records and globals, and its copies of frames.
// No operation more than adds to the size of a number or a text, so none grows out of hand.
#include "roger_writer.h"

Code generate_rich_constant(Generator *generator, Type type) {
    static const Code EXACTS[] = {"iload(3)", "iload(-1)", "iload(4611686018427387903)",
                                  "bit-shift(iload(1), iload(62))", "number-power(iload(-7), iload(45))"};
    static const Code NUMBERS[] = {
        "fload(\"1.5\")",        "fload(\"-0.0\")", "fload(\"1e300\")",           "fload(\"0.1\")",
        "float-sqrt(iload(-1))", "iload(2)",        "iload(-4611686018427387904)"};
    switch (type) {
    case EXACT: return PICK(EXACTS);
    case NUMBER: return PICK(NUMBERS);
    case TEXT: return "text-concat(tload(\"aé\"), tload(\"€😀\"))";
    case TABLE: return "table-new()";
    default: return "record(\"Pair\", iload(1), nload())";
    }
}

static Code integer_template(Generator *generator) {
    static const Code KINDS[] = {"float",  "big",     "number", "text",      "table",
                                 "record", "closure", "symbol", "character", "tag"};
    static const Code TEMPLATES[] = {"number-less(@n, @n)",
                                     "number-less-equal(@n, @z)",
                                     "number-equal(@n, @n)",
                                     "number-less(@i, @i)",
                                     "number-remainder(@z, iload(1000))",
                                     "float-is-nan(@n)",
                                     "float-is-finite(@n)",
                                     "bit-count(@z)",
                                     "bit-length(@z)",
                                     "int?(@z)",
                                     "float?(@n)",
                                     "text-length(@t)",
                                     "text-compare(@t, @t)",
                                     "character-to-integer(text-get(@t, andi(@i, iload(3))))",
                                     "character-is-alphabetic(text-get(@t, iload(1)))",
                                     "table-count(@h)",
                                     "same-value(@v, @v)",
                                     "same-value(@n, @n)",
                                     "field(@g, \"Pair\", 0)",
                                     "field(@g, \"Pair\", 0)",
                                     "has-tag(@v, \"Pair\")",
                                     "has-tag(@v, \"Box\")",
                                     "eqr(@g, @g)",
                                     "eqr(@p, @p)",
                                     "eqr(@t, @t)",
                                     "eqr(@n, @n)",
                                     "eqr(string-to-symbol(@s), symbol(\"ab\"))",
                                     "closure-info(@p)"};
    return one_in(generator, 5) ? FORMAT("%s?(@v)", PICK(KINDS)) : PICK(TEMPLATES);
}

Code generate_rich_operation(Generator *generator, Type type) {
    static const Code STRINGS[] = {"number-to-string(@n, iload(10))", "number-to-string(@z, iload(36))",
                                   "text-to-string(@t)", "symbol-to-string(string-to-symbol(@s))"};
    static const Code EXACTS[] = {"@i",
                                  "number-add(@z, @z)",
                                  "number-add(@z, iload(1))",
                                  "number-subtract(@z, @i)",
                                  "number-multiply(@z, @i)",
                                  "number-negate(@z)",
                                  "number-quotient(@z, bit-or(@z, iload(1)))",
                                  "number-remainder(@z, bit-or(@z, iload(2)))",
                                  "number-modulo(@z, iload(-7))",
                                  "number-gcd(@z, @z)",
                                  "bit-and(@z, @z)",
                                  "bit-xor(@z, @z)",
                                  "bit-not(@z)",
                                  "bit-shift(@z, modi(@i, iload(70)))",
                                  "number-power(@i, andi(@i, iload(3)))",
                                  "number-square-root(bit-length(@z))",
                                  "float-to-integer(float-atan(@z))"};
    static const Code NUMBERS[] = {"@z",
                                   "number-add(@n, @n)",
                                   "number-add(@n, fload(\"0.5\"))",
                                   "number-subtract(@n, @n)",
                                   "number-subtract(@n, iload(0))",
                                   "number-add(iload(0), @n)",
                                   "number-multiply(@n, @i)",
                                   "number-multiply(@n, number-to-float(@n))",
                                   "number-negate(@n)",
                                   "float-divide(@n, @n)",
                                   "float-add(float-sqrt(@n), number-to-float(@n))",
                                   "float-negate(float-multiply(fload(\"1.5\"), float-divide(@n, @n)))",
                                   "float-sqrt(@n)",
                                   "float-floor(@n)",
                                   "float-round(@n)",
                                   "float-sin(@n)",
                                   "float-power(@n, @n)",
                                   "number-to-float(@i)"};
    static const Code TEXTS[] = {"text-slice(text-concat(string-to-text(@s), @t), iload(0), iload(4))",
                                 "text-new(iload(5), character-upcase(text-get(@t, iload(1))))"};
    static const Code VALUES[] = {"@z",
                                  "@n",
                                  "@t",
                                  "@h",
                                  "@g",
                                  "@p",
                                  "field(@g, \"Pair\", 1)",
                                  "record(\"Box\", @v)",
                                  "record(\"Unit\")",
                                  "field(record(\"Box\", @v), \"Box\", 0)",
                                  "tag-of(@g)",
                                  "tag(\"Pair\")",
                                  "symbol(\"a\")",
                                  "text-get(@t, iload(2))",
                                  "table-get(@h, @v, @v)",
                                  "table-get(@h, andi(@i, iload(3)), @v)",
                                  "string-to-number(@s, iload(16))",
                                  "closure-code(@p)",
                                  "global(\"any\")"};
    switch (type) {
    case INTEGER: return fill(generator, integer_template(generator));
    case STRING: return fill(generator, PICK(STRINGS));
    case EXACT: return fill(generator, PICK(EXACTS));
    case NUMBER: return fill(generator, PICK(NUMBERS));
    case TEXT: return fill(generator, PICK(TEXTS));
    case TABLE: return generate_rich_constant(generator, TABLE);
    case PAIR: return fill(generator, "record(\"Pair\", @i, @v)");
    default: return fill(generator, PICK(VALUES));
    }
}

// Runs `use` on a value of which only `test` tells the kind. `%s` in both stands for the value.
static void inspect(Generator *generator, Code template, Code test, Code use) {
    Code value = in_register(generator, template);
    Code otherwise = begin_if(generator, FORMAT(test, value));
    LINE(use, value);
    jump_then(generator, otherwise, otherwise);
}

void generate_rich_statement(Generator *generator) {
    static const Code TEMPLATES[] = {"print(@n)",
                                     "print(@z)",
                                     "print(@t)",
                                     "set-field(@g, \"Pair\", 0, @i)",
                                     "set-field(@g, \"Pair\", 1, @v)",
                                     "table-set(@h, @v, @v)",
                                     "table-set(@h, andi(@i, iload(3)), @v)",
                                     "table-remove(@h, @v)",
                                     "text-set(@t, andi(@i, iload(3)), text-get(@t, iload(0)))",
                                     "set-global(\"any\", @v)"};
    static const Code INSPECTIONS[][3] = {
        {"@v", "number?(%s)", "print(number-add(%s, @n))"},
        {"@v", "has-tag(%s, \"Pair\")", "print(field(%s, \"Pair\", 1))"},
        {"@v", "has-tag(%s, \"Box\")", "set-field(%s, \"Box\", 0, @v)"},
        {"@v", "record?(%s)", "print(tag-of(%s))"},
        {"@v", "closure?(%s)", "print(closure-info(%s))"},
        {"table-get(@h, andi(@i, iload(3)), @v)", "frame?(%s)", "print(size(%s))"},
        {"@h", "table-count(%s)", "print(table-key(%s, iload(0)))"},
        {"@h", "table-count(%s)", "print(table-value(%s, iload(0)))"}};
    const Code *inspection = PICK(INSPECTIONS);
    if (one_in(generator, 3))
        inspect(generator, inspection[0], inspection[1], inspection[2]);
    else
        line(generator, PICK(TEMPLATES));
}

void generate_rich_fault(Generator *generator) {
    static const Code TEMPLATES[] = {"print(number-add(@v, @v))",
                                     "print(number-less(@n, @v))",
                                     "print(number-quotient(@n, @z))",
                                     "print(number-modulo(@z, andi(@i, iload(1))))",
                                     "print(addi(@z, @n))",
                                     "print(float-to-integer(@n))",
                                     "print(field(@v, \"Pair\", 1))",
                                     "print(field(@g, \"Pair\", 2))",
                                     "set-field(@v, \"Box\", 0, @v)",
                                     "print(tag-of(@v))",
                                     "print(closure-code(@v))",
                                     "print(closure-value(@v, MAIN))",
                                     "print(text-get(@t, @i))",
                                     "print(text-slice(@t, @i, @i))",
                                     "print(integer-to-character(@i))",
                                     "print(table-key(@h, @i))",
                                     "print(table-count(@v))",
                                     "print(symbol-to-string(@v))"};
    line(generator, PICK(TEMPLATES));
}

void generate_global_assignment(Generator *generator) {
    Type type = any_type(generator);
    if (generator->globals & global_bit(type))
        LINE("set-global(\"%c\", @%c)", type, type);
}

// The fuel is never copied.
void generate_copy(Generator *generator) {
    Code otherwise = begin_if_rationed(generator);
    if (one_in(generator, 2)) {
        LINE("mkcurrent(copy-frames(getcurrent(), %s))", generator->features & WILD ? "get([&G])"
                                                         : one_in(generator, 2)     ? "get([&P])"
                                                                                    : "@v");
    } else {
        Place outer = enter(generator);
        declare_register(generator, RECORD, "copy-frames(@r, @v)", false);
        generate_statements(generator, 2);
        leave(generator, outer);
    }
    jump_then(generator, otherwise, otherwise);
}
