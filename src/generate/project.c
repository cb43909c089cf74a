#include "generate/project.h"

#include <ctype.h>
#include <errno.h>

#include "base/file.h"
#include "generate/destination.h"
#include "generate/interpreter.h"

#define NAME_MARK "@NAME@"
#define INCLUDE "#include \""
#define SOURCE_FOLDER "src/"

typedef struct Writer {
    Destination destination;
    const Project *project;
    const char *command; // the interpreter's name
    Map copied;          // by the symbols of paths
} Writer;

// A name that make and the shell take as it is, and that nothing else in the project has.
static const char *command_name(Arena *arena, const char *language) {
    static const char *const TAKEN[] = {"",         "src",      "build",       "clean",
                                        "Makefile", "makefile", "GNUmakefile", "LICENSE"};
    char *name = text_to_string(arena, text_of(language));
    for (char *letter = name; *letter; letter++)
        if (!isalnum((unsigned char)*letter) && (*letter != '-' || letter == name))
            *letter = '_';
    for (size_t i = 0; i < COUNT_OF(TAKEN); i++)
        if (!strcmp(name, TAKEN[i]))
            return string_format(arena, "run%s", name);
    return name;
}

// Empty after an error.
static Text read_installed(const Writer *writer, const char *folder, const char *name) {
    Context *context = writer->destination.context;
    const char *path = path_join(context->arena, folder, name);
    Text text;
    if (file_read(context->arena, path, &text))
        return text;
    if (!context->error_count)
        report_error(context, STATUS_UNREADABLE, NO_SPAN, "cannot read %s: %s", path, strerror(errno));
    return text_of("");
}

// Copies one of Denota's sources, with all that it includes.
static void copy_source(Writer *writer, Text name) {
    Context *context = writer->destination.context;
    const Symbol *path = context_intern(context, name);
    if (map_entry(context->arena, &writer->copied, map_key(path))->number++)
        return;
    Text text = read_installed(writer, writer->project->sources, path->string);
    destination_write(&writer->destination, string_format(context->arena, SOURCE_FOLDER "%s", path->string),
                      text);
    for (const char *next = text.bytes; (next = strstr(next, INCLUDE));) {
        next += strlen(INCLUDE);
        copy_source(writer, (Text){next, strcspn(next, "\"")});
    }
}

static const char *copy_template(const Writer *writer, const char *name) {
    Arena *arena = writer->destination.context->arena;
    const char *rest =
        read_installed(writer, path_join(arena, writer->project->library, "project"), name).bytes;
    Buffer text = {.arena = arena};
    for (const char *mark; (mark = strstr(rest, NAME_MARK)); rest = mark + strlen(NAME_MARK))
        buffer_printf(&text, "%.*s%s", (int)(mark - rest), rest, writer->command);
    buffer_add_string(&text, rest);
    destination_write(&writer->destination, name, buffer_text(&text));
    return buffer_string(&text);
}

// The Makefile is the one list of them.
static void copy_sources(Writer *writer, const char *makefile) {
    for (const char *next = makefile; (next = strstr(next, SOURCE_FOLDER));) {
        next += strlen(SOURCE_FOLDER);
        copy_source(writer, (Text){next, strcspn(next, " \n")});
    }
}

static void write_tables(const Writer *writer) {
    Buffer text = {.arena = writer->destination.context->arena};
    buffer_add_string(&text, "// The parse tables, for complete programs and for those with placeholders.\n"
                             "#include \"syntax/tables.h\"\n");
    tables_write_c(&text, writer->project->tables, "program_tables");
    tables_write_c(&text, writer->project->placeholder_tables, "placeholder_tables");
    destination_write(&writer->destination, "parser_tables.c", buffer_text(&text));
}

static void write_interpreter(const Writer *writer) {
    Context *context = writer->destination.context;
    Buffer text = {.arena = context->arena};
    interpreter_write_c(context, &text, writer->project->interpreter);
    destination_write(&writer->destination, "interpreter.c", buffer_text(&text));
}

void project_write(Context *context, const Project *project, const char *folder, Buffer *advice) {
    Writer writer = {.project = project, .command = command_name(context->arena, project->name)};
    if (!destination_open(&writer.destination, context, folder))
        return;
    copy_sources(&writer, copy_template(&writer, "Makefile"));
    copy_template(&writer, "README.md");
    copy_template(&writer, "main.c");
    destination_write(&writer.destination, "LICENSE",
                      read_installed(&writer, project->sources, "../LICENSE"));
    write_tables(&writer);
    write_interpreter(&writer);
    destination_close(&writer.destination);
    if (!context->error_count)
        buffer_printf(advice,
                      "Wrote %s. There, `make` builds the interpreter, and `./%s FILE` runs a program.\n",
                      writer.destination.folder, writer.command);
}
