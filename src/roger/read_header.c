// What stands before a module's first block.
#include <ctype.h>

#include "roger/reader.h"

enum { LARGEST_INITIAL_SIZE = 1 << 24 };

// alias = ("&" | "$")? NAME "->" NUMBER
static void read_alias(Reader *reader, LabelSpace *space, const char *sigil) {
    Scanner *scanner = &reader->scanner;
    scanner_accept(scanner, sigil);
    Span span = scanner_here(scanner);
    const Symbol *name = reader_expect_name(scanner, "a label");
    scanner_expect(scanner, "->");
    uint32_t number = (uint32_t)reader_expect_count(scanner, UINT32_MAX);
    if (!scanner->failed)
        labels_declare(reader, space, name, number, span);
}

// setting = "init" NUMBER | "registers" NUMBER | "link" alias | "cont" alias | "start" BLOCK-LABEL
static void read_setting(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    if (scanner_accept(scanner, "init")) {
        uint32_t size = (uint32_t)reader_expect_count(scanner, LARGEST_INITIAL_SIZE);
        if (reader->module == reader->modules.items[0])
            reader->program->initial_size = size;
    } else if (scanner_accept(scanner, "registers")) {
        reader_expect_count(scanner, UINT32_MAX);
    } else if (scanner_accept(scanner, "link")) {
        read_alias(reader, &reader->links, "&");
    } else if (scanner_accept(scanner, "cont")) {
        read_alias(reader, &reader->continuations, "$");
    } else if (scanner_accept(scanner, "start")) {
        reader->module->start.span = scanner_here(scanner);
        reader->module->start.symbol = reader_expect_name(scanner, "a block label");
    } else {
        scanner_expected(scanner, "`init`, `registers`, `link`, `cont` or `start`");
    }
}

static Mention read_function_name(Scanner *scanner) {
    static const char WHAT[] = "a name that starts with a small letter, such as `concat`";
    Mention name = {.span = scanner_here(scanner)};
    if (!islower((unsigned char)scanner_peek(scanner, 0)))
        scanner_expected(scanner, WHAT);
    name.symbol = reader_expect_name(scanner, WHAT);
    if (name.symbol && reader_number_after("r", name.symbol) >= 0)
        scanner_error(scanner, name.span, "`%s` is the name of a register", name.symbol->string);
    return name;
}

static void bind(Reader *reader, Map *by_name, NameBindings *bindings, NameBinding binding,
                 const char *verb) {
    if (reader->scanner.failed)
        return;
    const NameBinding *earlier = map_get(by_name, map_key(binding.name.symbol));
    if (earlier && (earlier->module != binding.module || earlier->target.symbol != binding.target.symbol))
        scanner_error(&reader->scanner, binding.name.span,
                      "`%s` is already %s; choose another name with `as`", binding.name.symbol->string, verb);
    NameBinding *kept = arena_copy(reader->scratch, &binding, sizeof binding);
    map_put(reader->scratch, by_name, map_key(binding.name.symbol), kept);
    VECTOR_PUSH(reader->scratch, bindings, kept);
}

// import = "from" NAME ("." NAME)* "import" imported ("," imported)*
// imported = NAME ("as" NAME)?
static void read_import(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    uint32_t start = scanner->offset;
    Buffer path = {.arena = reader->scratch};
    do {
        const Symbol *part = reader_expect_name(scanner, "a module name, such as `stdlib.strings`");
        buffer_printf(&path, "%s%s", path.length ? "/" : "", part ? part->string : "");
    } while (scanner_accept(scanner, "."));
    Span span = scanner_since(scanner, start);
    if (!scanner_expect(scanner, "import"))
        return;
    const RogerModule *from = modules_import(reader, buffer_string(&path), span);
    do {
        NameBinding import = {.target = read_function_name(scanner), .module = from};
        import.name = scanner_accept(scanner, "as") ? read_function_name(scanner) : import.target;
        bind(reader, &reader->module->imports_by_name, &reader->module->imports, import, "imported");
    } while (scanner_accept(scanner, ","));
}

// export = "export" (BLOCK-LABEL | IMPORTED-NAME) "as" NAME
static void read_export(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    NameBinding export = {.target.span = scanner_here(scanner), .module = reader->module};
    export.target.symbol = reader_expect_name(scanner, "a block label or an imported name");
    scanner_expect(scanner, "as");
    export.name = read_function_name(scanner);
    bind(reader, &reader->module->exports_by_name, &reader->module->exports, export, "exported");
}

// pseudo-code = "{" (any text | pseudo-code)* "}"
static void skip_pseudo_code(Scanner *scanner) {
    uint32_t depth = 0;
    for (uint32_t i = scanner->offset; i < scanner->source->length; i++) {
        char byte = scanner->source->bytes[i];
        depth += (byte == '{') - (byte == '}');
        if (!depth) {
            scanner_advance(scanner, i + 1 - scanner->offset);
            return;
        }
    }
    scanner_error(scanner, scanner_here(scanner), "this brace is never closed");
}

// header = ("#" setting | import | export)* pseudo-code?
void header_read(Reader *reader) {
    Scanner *scanner = &reader->scanner;
    for (;;) {
        if (scanner_accept(scanner, "#"))
            read_setting(reader);
        else if (scanner_accept(scanner, "from"))
            read_import(reader);
        else if (scanner_accept(scanner, "export"))
            read_export(reader);
        else
            break;
    }
    if (scanner_sees(scanner, "{"))
        skip_pseudo_code(scanner);
}
