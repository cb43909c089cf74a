// Roger as text: what the sugar expands to, and what the reader refuses.
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "base/file.h"
#include "roger/text.h"

typedef struct Reading {
    const char *text;
    const char *result; // the program printed, or `line:column: message`
} Reading;

static void read_and_print(Context *context, void *data) {
    Reading *reading = data;
    const Source *source = context_add_source(context, "test.rgr", text_of(reading->text));
    const RogerProgram *program = roger_read(context, context->arena, source, &(SearchPath){0});
    Buffer result = {.arena = context->arena};
    if (program)
        roger_print(context, &result, program);
    FOR_EACH (diagnostic, &context->diagnostics) {
        Position position = source_position(source, diagnostic->span.start);
        buffer_printf(&result, "%u:%u: %s", position.line, position.column, diagnostic->message);
    }
    reading->result = buffer_string(&result);
}

static void expect(const char *text, const char *result, Status status) {
    Context *context = context_create();
    Reading reading = {.text = text};
    assert_true(context_run(context, read_and_print, &reading));
    assert_string_equal(reading.result, result);
    assert_int_equal(context->status, status);
    context_destroy(context);
}

static void expect_core(const char *text, const char *core) {
    expect(text, core, STATUS_OK);
    expect(core, core, STATUS_OK);
}

static void test_expands_data_sugar(void **state) {
    (void)state;
    expect_core("MAIN:\n"
                "\tr0 <- get(get(getcurrent(), iload(1)), [P, 2])\n"
                "\tset([Up], new{NULL?(new(3)), cload('\\''), sload(\"a\\n\")})\n"
                "\tset([], get(r0, []))\n"
                "\tset(r0, bload(\"\\x00\\\"\"))\n"
                "\tnewscope(iload(2), &P)\n"
                "\texitscope([_l0], MAIN)\n",
                "#link &P -> 0\n"
                "#link &Up -> 1\n"
                "\n"
                "MAIN:\n"
                "    r0 <- get([1, &P, 2])\n"
                "    link(getcurrent(), new{null?(new(iload(3))), iload(39), "
                "new{iload(2), iload(97), iload(10)}}, &Up)\n"
                "    mkcurrent(get(r0, []))\n"
                "    set(getcurrent(), r0, bload(\"\\x00\\\"\"))\n"
                "    r1 <- new(iload(2))\n"
                "    link(r1, getcurrent(), &P)\n"
                "    mkcurrent(r1)\n"
                "    mkcurrent(get([&P]))\n"
                "    jump(MAIN)\n");
}

static void test_sugar_evaluates_once_and_takes_free_names(void **state) {
    (void)state;
    expect_core("MAIN:\n  call(rget(), _1)\n_1:\n  callCz(r4, getC($c), getC(iload(1)), r4)\n",
                "MAIN:\n"
                "    r5 <- rget()\n"
                "    setC(unpackC(r5), $ret, curC(_1))\n"
                "    callC(r5)\n"
                "\n_1:\n    jumpz(r4, _2, _3)\n"
                "\n_2:\n    callC(getC($ret), r4)\n"
                "\n_3:\n    callC(getC($ex), r4)\n");
}

// Each call is built from the operation's own line in the table, so a new one is covered too.
static void add_call(Buffer *out, const RogerOperationInfo *info) {
    static const char *const IMMEDIATES[] = {[IMMEDIATE_INTEGER] = "-1",
                                             [IMMEDIATE_STRING] = "\"1.5\"",
                                             [IMMEDIATE_NAME] = "\"a\\\"b\"",
                                             [IMMEDIATE_LINK] = ", &P"};
    buffer_printf(out, "%s%s(", info->role == ROLE_VALUE ? "r0 <- " : "", info->name);
    for (const char *kind = info->operands; *kind; kind++) {
        const char *operand = *kind == 'T' ? "\"t\"" : *kind == 'N' ? "255" : *kind == 'L' ? "MAIN" : "r1";
        buffer_printf(out, "%s%s", kind == info->operands ? "" : ", ", operand);
        if (kind == info->operands && info->immediate == IMMEDIATE_CONTINUATION)
            buffer_add_string(out, ", $ex");
    }
    bool is_written = info->immediate < COUNT_OF(IMMEDIATES) && IMMEDIATES[info->immediate];
    buffer_printf(out, "%s)\n", is_written ? IMMEDIATES[info->immediate] : "");
}

static void write_every_operation(Context *context, void *data) {
    Buffer text = {.arena = context->arena};
    buffer_add_string(&text, "#link &P -> 0\n\nMAIN:\n    jump(MAIN)\n");
    for (size_t i = 0; i < ROGER_OPERATION_COUNT; i++) {
        if (!ROGER_OPERATIONS[i].name)
            continue;
        buffer_printf(&text, "\nB%zu:\n    ", i);
        add_call(&text, &ROGER_OPERATIONS[i]);
        if (ROGER_OPERATIONS[i].role != ROLE_CONTROL)
            buffer_add_string(&text, "    jump(MAIN)\n");
    }
    *(const char **)data = buffer_string(&text);
}

static void test_every_operation_prints_as_it_reads(void **state) {
    (void)state;
    Context *context = context_create();
    const char *text = NULL;
    assert_true(context_run(context, write_every_operation, (void *)&text));
    expect(text, text, STATUS_OK);
    context_destroy(context);
}

static void test_header(void **state) {
    (void)state;
    expect_core("#registers 9\n#start B\n#init 3\n#link Q -> 7\n#link R -> 7\n#cont $c -> 9\n{ a { b } }\n"
                "B:\n  setC(_c9, get([Q, R]))\n  callC(getC($c))\n",
                "#start B\n#init 3\n#link &Q -> 0\n#cont $c -> 2\n\n"
                "B:\n    setC($c, get([&Q, &Q]))\n    callC(getC($c))\n");
}

static void test_refusals(void **state) {
    (void)state;
    static const Reading REFUSALS[] = {
        {"", "1:1: expected a block label, such as `MAIN:`, but the file ends here"},
        {"A:\n return()", "1:1: there is no block MAIN"},
        {"MAIN:\n jump(MIAN)", "2:7: there is no block MIAN; did you mean MAIN?"},
        {"MAIN:\n return()\nMAIN:\n return()", "3:1: there is already a block MAIN"},
        {"Main:\n return()", "1:1: a block label is made of capitals, digits and `_`"},
        {"MAIN:\n tick()", "1:1: block MAIN must end in a control instruction, such as jump or return"},
        {"MAIN:\n return()\n tick()", "3:2: nothing can follow the control instruction that ends a block"},
        {"MAIN:\n tick()\n  return()", "3:3: this instruction is not aligned with the others of its block"},
        {"MAIN:\n tick() return()", "2:9: expected the end of the line, but found `return`"},
        {"MAIN:\n return(0)", "2:9: a bare number is no expression; write iload(0)"},
        {"MAIN:\n return(tick())", "2:9: `tick` is an instruction: it has no value"},
        {"MAIN:\n nload()", "2:2: this is an expression; assign it to a register: r0 <- ..."},
        {"MAIN:\n call(MAIN)", "2:2: wrong operands: expected call(e, e) or call(e, e, e)"},
        {"MAIN:\n retrun()", "2:2: unknown operation `retrun`; did you mean `return`?"},
        {"MAIN:\n exit(iload(4611686018427387904))", "2:13: this number does not fit in 63 bits"},
        {"MAIN:\n exit(r99999999999999999999)", "2:7: the last register is r16777215"},
        {"MAIN:\n exit(cload('\\", "2:13: expected one UTF-16 character in single quotes"},
        {"MAIN:\n jump(f)",
         "2:7: `f` is no register, such as r0, no block label, such as NEXT, and not imported"},
        {"MAIN:\n shift(new(), MAIN)", "2:2: wrong operands: expected shift(e, e, e)"},
        {"export MAIN as f", "1:8: there is no block MAIN"},
        {"export g as f", "1:8: there is no imported name g"},
        {"export A as r1", "1:13: `r1` is the name of a register"},
        {"export A as F",
         "1:13: expected a name that starts with a small letter, such as `concat`, but found `F`"},
        {"export A as f\nexport B as f", "2:13: `f` is already exported; choose another name with `as`"},
        {"from a.b import c", "1:6: cannot find this module: there is no a/b.rgr in ."},
        {"from a. 1", "1:9: expected a module name, such as `stdlib.strings`, but found `1`"},
        {"#link Q -> 1\n#link Q -> 2", "2:7: `Q` already stands for 1"},
        {"#cont $ret -> 4", "1:8: `ret` already stands for 0"},
        {"{ {}", "1:1: this brace is never closed"},
    };
    for (size_t i = 0; i < COUNT_OF(REFUSALS); i++)
        expect(REFUSALS[i].text, REFUSALS[i].result, STATUS_REFUSED);
}

static void find_undocumented(Context *context, void *data) {
    const char **missing = data;
    Text manual;
    if (!file_read(context->arena, "docs/roger.md", &manual))
        context_abandon(context);
    for (size_t i = 0; i < ROGER_OPERATION_COUNT; i++) {
        const char *name = ROGER_OPERATIONS[i].name;
        if (name && !strstr(manual.bytes, string_format(context->arena, "| `%s(", name)))
            *missing = name;
    }
}

static void test_manual_has_every_operation(void **state) {
    (void)state;
    Context *context = context_create();
    const char *missing = "";
    assert_true(context_run(context, find_undocumented, &missing));
    context_destroy(context);
    assert_string_equal(missing, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_expands_data_sugar),
        cmocka_unit_test(test_sugar_evaluates_once_and_takes_free_names),
        cmocka_unit_test(test_every_operation_prints_as_it_reads),
        cmocka_unit_test(test_header),
        cmocka_unit_test(test_refusals),
        cmocka_unit_test(test_manual_has_every_operation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
