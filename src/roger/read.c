// Parses Roger. Every operation is written as a call, so the parser only collects a name and arguments;
// forms.c picks the form that they fit. The headers of all modules are read first, then their blocks, and
// block labels are resolved at the end.
#include <ctype.h>
#include <stdlib.h>

#include "base/file.h"
#include "roger/reader.h"
#include "roger/text.h"

enum { LARGEST_REGISTER = (1 << 24) - 1 };

bool reader_is_block_label(const Symbol *name) {
    return strspn(name->string, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789") == name->length;
}

int64_t reader_number_after(const char *prefix, const Symbol *name) {
    size_t skipped = strlen(prefix);
    if (name->length <= skipped || strncmp(name->string, prefix, skipped) != 0 ||
        strspn(name->string + skipped, "0123456789") != name->length - skipped)
        return -1;
    return strtoll(name->string + skipped, NULL, 10);
}

const RogerNode *reader_block_label(Reader *reader, const Symbol *name, Span span) {
    RogerNode *node = (RogerNode *)ROGER_LEAF(reader->program, ROGER_LABEL, 0, span);
    VECTOR_PUSH(reader->scratch, &reader->label_uses, (LabelUse){node, name, reader->module});
    return node;
}

const Symbol *reader_expect_name(Scanner *scanner, const char *what) {
    const Symbol *name = scanner_name(scanner);
    if (!name)
        scanner_expected(scanner, what);
    return name;
}

int64_t reader_expect_count(Scanner *scanner, int64_t largest) {
    uint32_t start = scanner->offset;
    int64_t count = 0;
    if (!scanner_integer(scanner, &count))
        scanner_expected(scanner, "a number");
    else if (count < 0 || count > largest)
        scanner_error(scanner, scanner_since(scanner, start), "this number must be from 0 to %lld",
                      (long long)largest);
    return scanner->failed ? 0 : count;
}

static int64_t use_register(Reader *reader, int64_t number, Span span) {
    if (number > LARGEST_REGISTER)
        scanner_error(&reader->scanner, span, "the last register is r%d", LARGEST_REGISTER);
    return number;
}

// Registers keep their numbers, so sugar must know from the start where its own can begin.
static uint32_t count_registers(const Source *source) {
    uint32_t count = 0;
    for (const char *at = source->bytes; at < source->bytes + source->length; at++) {
        if (at[0] != 'r' || !isdigit((unsigned char)at[1]) ||
            (at > source->bytes && isalpha((unsigned char)at[-1])))
            continue;
        unsigned long number = strtoul(at + 1, NULL, 10);
        if (number >= count && number <= LARGEST_REGISTER)
            count = (uint32_t)number + 1;
    }
    return count;
}

// step = NUMBER | "&" NAME | CAPITALISED-NAME | "_l" NUMBER
static Argument read_step(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    uint32_t start = scanner->offset;
    char first = scanner_peek(scanner, 0);
    Argument step = {.kind = ARGUMENT_NUMBER};
    if (isdigit((unsigned char)first)) {
        step.number = reader_expect_count(scanner, ROGER_LARGEST_INTEGER);
    } else if (scanner_accept(scanner, "&") || isupper((unsigned char)first) || first == '_') {
        const Symbol *name = reader_expect_name(scanner, "a link label");
        step.kind = ARGUMENT_LINK;
        if (name)
            step.number = labels_named(reader, &reader->links, name, scanner_since(scanner, start));
    } else {
        scanner_expected(scanner, "a slot number or a link label");
    }
    step.span = scanner_since(scanner, start);
    return step;
}

// path = "[" (step ("," step)*)? "]"
static Argument read_path(Reader *reader) {
    Argument path = {.kind = ARGUMENT_PATH};
    if (!scanner_sees(&reader->scanner, "]"))
        do
            VECTOR_PUSH(reader->scratch, &path.steps, read_step(reader));
        while (scanner_accept(&reader->scanner, ","));
    scanner_expect(&reader->scanner, "]");
    return path;
}

// character = "'" (CHARACTER | "\" [ntr\"']) "'"
static Argument read_character(Scanner *scanner) {
    static const char LETTERS[] = "ntr\\\"'";
    static const char MEANINGS[] = "\n\t\r\\\"'";
    const char *quote = scanner->source->bytes + scanner->offset;
    Text rest = {quote + 1, scanner->source->length - scanner->offset - 1};
    uint32_t character = rest.length ? sugar_take_character(&rest) : '\n';
    bool valid = character != '\n' && character <= 0xFFFF;
    if (character == '\\') {
        const char *letter = rest.bytes[0] ? strchr(LETTERS, *rest.bytes++) : NULL;
        valid = letter;
        character = letter ? (uint32_t)MEANINGS[letter - LETTERS] : 0;
    }
    if (valid && rest.bytes[0] == '\'')
        scanner_advance(scanner, (uint32_t)(rest.bytes + 1 - quote));
    else
        scanner_error(scanner, scanner_here(scanner), "expected one UTF-16 character in single quotes");
    return (Argument){.kind = ARGUMENT_CHARACTER, .number = character};
}

static const RogerNode *read_call(Reader *reader, const Symbol *name, uint32_t start, bool as_value);

// named = call | REGISTER | IMPORTED-NAME | BLOCK-LABEL | CAPITALISED-NAME | "_l" NUMBER | "_c" NUMBER
static Argument read_named(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    Span span = scanner_here(scanner);
    const Symbol *name = reader_expect_name(scanner, "an expression");
    if (!name)
        return (Argument){0};
    if (scanner_sees(scanner, "(") || scanner_sees(scanner, "{"))
        return (Argument){ARGUMENT_EXPRESSION, .node = read_call(reader, name, span.start, true)};
    if (reader_number_after("r", name) >= 0) {
        int64_t number = use_register(reader, reader_number_after("r", name), span);
        return (Argument){ARGUMENT_EXPRESSION,
                          .node = ROGER_LEAF(reader->program, ROGER_REGISTER, number, span)};
    }
    if (map_find(&reader->module->imports_by_name, map_key(name)))
        return (Argument){ARGUMENT_EXPRESSION, .node = reader_block_label(reader, name, span)};
    if (reader_is_block_label(name))
        return (Argument){ARGUMENT_CAPITALS, .text = name};
    if (reader_number_after("_c", name) >= 0)
        return (Argument){ARGUMENT_CONTINUATION,
                          .number = labels_named(reader, &reader->continuations, name, span)};
    if (isupper((unsigned char)name->string[0]) || reader_number_after("_l", name) >= 0)
        return (Argument){ARGUMENT_LINK, .number = labels_named(reader, &reader->links, name, span)};
    scanner_error(scanner, span,
                  "`%s` is no register, such as r0, no block label, such as NEXT, and not imported",
                  name->string);
    return (Argument){0};
}

// argument = path | "&" NAME | "$" NAME | NUMBER | STRING | character | named
static Argument read_argument(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    uint32_t start = scanner->offset;
    Argument argument = {0};
    if (scanner_accept(scanner, "[")) {
        argument = read_path(reader);
    } else if (scanner_sees(scanner, "&")) {
        argument = read_step(reader);
    } else if (scanner_accept(scanner, "$")) {
        const Symbol *name = reader_expect_name(scanner, "a continuation label");
        argument.kind = ARGUMENT_CONTINUATION;
        if (name)
            argument.number = labels_named(reader, &reader->continuations, name, NO_SPAN);
    } else if (scanner_integer(scanner, &argument.number)) {
        argument.kind = ARGUMENT_NUMBER;
        if (argument.number < ROGER_SMALLEST_INTEGER || argument.number > ROGER_LARGEST_INTEGER)
            scanner_error(scanner, scanner_since(scanner, start), "this number does not fit in 63 bits");
    } else if (scanner_sees(scanner, "\"")) {
        argument = (Argument){ARGUMENT_STRING, .text = scanner_string(scanner)};
    } else if (scanner_sees(scanner, "'")) {
        argument = read_character(scanner);
    } else {
        argument = read_named(reader);
    }
    argument.span = scanner_since(scanner, start);
    return argument;
}

// call = NAME "(" (argument ("," argument)*)? ")" | "new" "{" argument ("," argument)* "}"
static const RogerNode *read_call(Reader *reader, const Symbol *name, uint32_t start, bool as_value) {
    Scanner *scanner = &reader->scanner;
    context_guard_depth(reader->context, scanner_here(scanner));
    Call call = {.name = name};
    const char *close = ")";
    if (symbol_is(name, "new") && scanner_accept(scanner, "{")) {
        call.name = context_symbol(reader->context, "new{}");
        close = "}";
    } else {
        scanner_expect(scanner, "(");
    }
    if (!scanner_sees(scanner, close))
        do
            VECTOR_PUSH(reader->scratch, &call.arguments, read_argument(reader));
        while (scanner_accept(scanner, ","));
    if (!scanner_accept(scanner, close))
        scanner_expected(scanner, string_format(reader->scratch, "`,` or `%s`", close));
    call.span = scanner_since(scanner, start);
    return scanner->failed ? NULL : forms_expand(reader, &call, as_value);
}

// instruction = REGISTER "<-" argument | call
static const RogerNode *read_instruction(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    Span span = scanner_here(scanner);
    const Symbol *name = reader_expect_name(scanner, "an instruction");
    if (!name)
        return NULL;
    if (reader_is_block_label(name) && !scanner_sees(scanner, "("))
        scanner_expect(scanner, ":");
    if (reader_number_after("r", name) < 0)
        return read_call(reader, name, span.start, false);
    int64_t number = use_register(reader, reader_number_after("r", name), span);
    scanner_expect(scanner, "<-");
    Argument value = read_argument(reader);
    if (value.kind == ARGUMENT_CAPITALS)
        value.node = reader_block_label(reader, value.text, value.span);
    if (!value.node)
        scanner_error(scanner, value.span, "expected an expression, such as iload(1)");
    return ROGER_NODE(reader->program, ROGER_ASSIGN, number, span_join(span, value.span), value.node);
}

static uint32_t next_column(const Scanner *scanner) {
    const char *line_end = memrchr(scanner->source->bytes, '\n', scanner->offset);
    return scanner->offset - (line_end ? (uint32_t)(line_end + 1 - scanner->source->bytes) : 0);
}

static bool sees_block(const Scanner *scanner) {
    Scanner ahead = *scanner;
    return scanner_name(&ahead) && scanner_sees(&ahead, ":");
}

// instructions = instruction+, each on its own line, aligned; only the last is a control instruction
static void read_instructions(Reader *reader, const Symbol *label, Span label_span, uint32_t label_column) {
    Scanner *scanner = &reader->scanner;
    uint32_t column = next_column(scanner);
    bool ended = false;
    for (bool first = true; !scanner_at_end(scanner) && !sees_block(scanner); first = false) {
        Span here = scanner_here(scanner);
        if (!first && !scanner_at_line_start(scanner))
            scanner_expected(scanner, "the end of the line");
        else if (next_column(scanner) <= label_column)
            scanner_error(scanner, here, "expected a block label with its colon, or an indented instruction");
        else if (next_column(scanner) != column)
            scanner_error(scanner, here, "this instruction is not aligned with the others of its block");
        else if (ended)
            scanner_error(scanner, here, "nothing can follow the control instruction that ends a block");
        const RogerNode *instruction = read_instruction(reader);
        if (scanner->failed)
            return;
        roger_add_instruction(reader->program, reader->block, instruction);
        ended = roger_role(instruction) == ROLE_CONTROL;
    }
    if (!ended)
        scanner_error(scanner, label_span,
                      "block %s must end in a control instruction, such as jump or return", label->string);
}

// block = BLOCK-LABEL ":" instructions
static void read_block(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    Span span = scanner_here(scanner);
    uint32_t column = next_column(scanner);
    const Symbol *label = reader_expect_name(scanner, "a block label, such as `MAIN:`");
    if (!label)
        return;
    if (!reader_is_block_label(label))
        scanner_error(scanner, span, "a block label is made of capitals, digits and `_`");
    if (map_find(&reader->module->block_by_name, map_key(label)))
        scanner_error(scanner, span, "there is already a block %s", label->string);
    if (!scanner_expect(scanner, ":"))
        return;
    reader->block = roger_add_block(reader->program, label);
    map_entry(reader->scratch, &reader->module->block_by_name, map_key(label))->number = reader->block;
    VECTOR_PUSH(reader->scratch, &reader->module->labels, label);
    read_instructions(reader, label, span, column);
}

// One that exports something may do without blocks.
static void read_blocks(Reader *reader) {
    if (!reader->module->exports.count)
        read_block(reader);
    while (!scanner_at_end(&reader->scanner))
        read_block(reader);
}

// The list of modules grows while their headers are read.
static bool read_each_module(Reader *reader, void (*read)(Reader *reader)) {
    for (uint32_t i = 0; i < reader->modules.count && !reader->scanner.failed; i++) {
        reader->module = reader->modules.items[i];
        reader->scanner = reader->module->scanner;
        read(reader);
        reader->module->scanner = reader->scanner;
    }
    return !reader->scanner.failed;
}

static void reserve_registers(Reader *reader) {
    uint32_t count = count_registers(reader->scanner.source);
    if (count > reader->program->register_count)
        reader->program->register_count = count;
}

// Blocks that sugar made, and those whose label another module has too, get names that the text left free.
static void name_blocks(Reader *reader) {
    Map first_blocks = {0};
    FOR_EACH (block, &reader->program->blocks)
        if ((*block)->name && !map_find(&first_blocks, map_key((*block)->name)))
            map_put(reader->scratch, &first_blocks, map_key((*block)->name), *block);
    uint32_t serial = 0;
    FOR_EACH (block, &reader->program->blocks) {
        const char *stem = (*block)->name ? (*block)->name->string : "";
        while (map_get(&first_blocks, map_key((*block)->name)) != *block) {
            const char *name = string_format(reader->scratch, "%s_%u", stem, ++serial);
            (*block)->name = context_symbol(reader->context, name);
            if (!map_find(&first_blocks, map_key((*block)->name)))
                map_put(reader->scratch, &first_blocks, map_key((*block)->name), *block);
        }
    }
}

// module = header block*
static bool read_program(Reader *reader) {
    if (!read_each_module(reader, header_read) || !read_each_module(reader, reserve_registers) ||
        !read_each_module(reader, read_blocks) || !modules_link(reader))
        return false;
    delimited_finish(reader);
    computed_labels_expand(reader);
    name_blocks(reader);
    return true;
}

RogerProgram *roger_read(Context *context, Arena *arena, const Source *source,
                         const SearchPath *search_path) {
    Reader reader = {.search_path = search_path,
                     .context = context,
                     .scratch = arena_create(&context->memory),
                     .program = roger_program_new(context, arena)};
    labels_start(&reader);
    forms_define(&reader);
    modules_add(&reader, source, path_folder(reader.scratch, source->path));
    bool succeeded = read_program(&reader);
    arena_destroy(reader.scratch);
    return succeeded ? reader.program : NULL;
}
