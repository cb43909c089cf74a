// Writes a whole program as C: its constants, globals and functions, and the tables for its faults.
#include "native/emit.h"

#include "native/writer.h"

// For the runtime's own calls, and a generous guess at what a C compiler takes for each variable.
enum { RUNTIME_HEADROOM = 256 << 10, BYTES_FOR_EACH_VALUE = 64, LONGEST_LINE = 100 };

// Octal escapes have a fixed length, and a question mark might start a trigraph.
static void write_literal(Buffer *out, Text text) {
    buffer_add_byte(out, '"');
    for (size_t i = 0, column = 0; i < text.length; i++) {
        unsigned char byte = (unsigned char)text.bytes[i];
        if (byte == '\n')
            buffer_add_string(out, "\\n");
        else if (byte < ' ' || byte > '~' || strchr("\"\\?", byte))
            buffer_printf(out, "\\%03o", byte);
        else
            buffer_add_byte(out, (char)byte);
        if (i + 1 < text.length && (byte == '\n' || ++column == LONGEST_LINE)) {
            buffer_add_string(out, "\"\n    \"");
            column = 0;
        }
    }
    buffer_add_byte(out, '"');
}

static void write_objects(const Writer *writer) {
    for (uint32_t i = 0; i < writer->objects.count; i++) {
        Value object = writer->objects.items[i];
        uint32_t length = string_length(object);
        buffer_printf(writer->out, "BYTES_CONSTANT(s%u, %d, %u, ", i + 1, value_kind(object), length);
        write_literal(writer->out, (Text){(const char *)string_bytes(object), length});
        buffer_add_string(writer->out, ");\n");
    }
}

static void write_names(Writer *writer) {
    buffer_add_string(writer->out, "\nstatic const Value names[] = {");
    for (uint32_t i = 0; i < writer->program->name_count; i++) {
        buffer_add_string(writer->out, i ? ",\n    " : "\n    ");
        write_constant(writer, writer->program->names[i]);
    }
    buffer_add_string(writer->out, "};\n");
}

static void write_globals(const Writer *writer) {
    const IrProgram *program = writer->program;
    bool *used = ARENA_ARRAY(writer->scratch, bool, program->globals.count);
    FOR_EACH_IN_PROGRAM (access, program) {
        if ((access->opcode == IR_LOAD_GLOBAL || access->opcode == IR_STORE_GLOBAL) &&
            !used[access->immediate]) {
            used[access->immediate] = true;
            buffer_printf(writer->out, "static Value g%u;\n", (uint32_t)access->immediate);
        }
    }
    buffer_add_string(writer->out, "\nstatic void visit_globals(Runtime *runtime) {\n");
    for (uint32_t i = 0; i < program->globals.count; i++)
        if (used[i] && program->globals.items[i].kinds & KINDS_POINTER)
            buffer_printf(writer->out, "    g%u = heap_visit(runtime, g%u);\n", i, i);
    buffer_add_string(writer->out, "}\n\n");
}

static void write_function_table(Writer *writer) {
    Buffer *out = writer->out;
    FOR_EACH (function, &writer->program->functions) {
        if ((*function)->blocks.count) {
            write_signature(writer, *function);
            buffer_add_string(out, ";\n");
        }
    }
    buffer_printf(out, "static void *const functions[%u] = {", writer->program->functions.count);
    FOR_EACH (function, &writer->program->functions) {
        if (!(*function)->indirect)
            continue;
        buffer_printf(out, "\n    [%u] = ", (*function)->index);
        write_function_name(out, *function);
        buffer_add_byte(out, ',');
    }
    buffer_add_string(out,
                      "};\n\n"
                      "static Value resume(Value *top, Value continuation, Value results, Value code) {\n"
                      "    Value (*entry)(Value *, Value, Value) = functions[value_number(code)];\n"
                      "    return entry(top, continuation, results);\n"
                      "}\n");
}

static void mark_origin(const IrProgram *program, bool *used, uint32_t origin) {
    for (; origin && !used[origin]; origin = program->origins.items[origin].caller)
        used[origin] = true;
}

// Only the origins that are still in use, and only the sources that they lie in.
static void write_origins(const Writer *writer, bool *source_used) {
    const IrProgram *program = writer->program;
    bool *used = ARENA_ARRAY(writer->scratch, bool, program->origins.count);
    FOR_EACH_IN_PROGRAM (instruction, program)
        mark_origin(program, used, instruction->origin);
    buffer_printf(writer->out, "\nstatic const uint32_t code_origins[%u] = {", program->functions.count);
    FOR_EACH (function, &program->functions) {
        mark_origin(program, used, (*function)->origin);
        if ((*function)->origin)
            buffer_printf(writer->out, "\n    [%u] = %u,", (*function)->index, (*function)->origin);
    }
    buffer_add_string(writer->out, "};\nstatic const Origin origins[] = {\n    {{0}},");
    for (uint32_t i = 0; i < program->origins.count; i++) {
        Origin origin = program->origins.items[i];
        if (!used[i])
            continue;
        source_used[origin.span.source] = true;
        buffer_printf(writer->out, "\n    [%u] = {{%u, %u, %u}, %u},", i, origin.span.source,
                      origin.span.start, origin.span.end, origin.caller);
    }
    buffer_add_string(writer->out, "};\n");
}

static void write_sources(const Writer *writer, const bool *used) {
    const Context *context = writer->program->context;
    Buffer *out = writer->out;
    buffer_printf(out, "static const Source *const sources[%u] = {", context->sources.count);
    FOR_EACH (each, &context->sources) {
        const Source *source = *each;
        if (!used[source->id])
            continue;
        buffer_printf(out, "\n    [%u] = &(const Source){", source->id - 1);
        write_literal(out, text_of(source->path));
        buffer_add_string(out, ",\n    ");
        write_literal(out, (Text){source->bytes, source->length});
        buffer_printf(out, ", %u, %u, %d},", source->length, source->id, source->is_library);
    }
    buffer_add_string(out, "};\n");
}

void native_emit(Context *context, Buffer *out, IrProgram *program, const char *entry) {
    Arena *scratch = arena_create(&context->memory);
    Buffer functions = {.arena = scratch};
    Writer writer = {.program = program, .scratch = scratch, .out = &functions};
    FOR_EACH (function, &program->functions)
        if ((*function)->blocks.count)
            write_function(&writer, *function);
    write_names(&writer);

    writer.out = out;
    buffer_printf(out,
                  "#include \"runtime/executable.h\"\n\n"
                  "#define HEADROOM %zu\n\n"
                  "static Executable self;\n"
                  "static Value passed[%u];\n",
                  RUNTIME_HEADROOM + writer.value_count * BYTES_FOR_EACH_VALUE, writer.most_passed + 1);
    write_objects(&writer);
    write_globals(&writer);
    write_function_table(&writer);
    buffer_add(out, buffer_text(&functions));
    bool *source_used = ARENA_ARRAY(scratch, bool, context->sources.count + 1);
    write_origins(&writer, source_used);
    write_sources(&writer, source_used);
    buffer_printf(out,
                  "\nint %s(int count, char **words) {\n"
                  "    static const ExecutableImage IMAGE = {f0, resume, visit_globals, sources, names, %u,\n"
                  "                                          origins, code_origins, HEADROOM};\n"
                  "    return executable_main(&self, &IMAGE, words + (count > 0));\n"
                  "}\n",
                  entry, program->name_count);
    arena_destroy(scratch);
}
