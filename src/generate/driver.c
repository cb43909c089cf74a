#include "generate/driver.h"

#include "base/file.h"
#include "term/encode.h"
#include "term/placeholder.h"

#define USAGE "Usage: %s FILE\nRuns the program in FILE, or for `-` the one on standard input.\n"

typedef struct Intake {
    const Interpreter *interpreter;
    const char *path;
    char *program; // from malloc, so that it outlives the tree
} Intake;

static const Tables *find_placeholder_tables(const Parser *parser) {
    return ((const Interpreter *)parser)->placeholder_tables;
}

static void read_program(Context *context, void *data) {
    Intake *intake = data;
    const Interpreter *interpreter = intake->interpreter;
    const Source *source = file_load_source(context, intake->path, STATUS_UNREADABLE, NO_SPAN);
    Parse parse = {context, &interpreter->parser, .tables = interpreter->tables, .source = source};
    Term *tree = source ? parse_run(&parse, context->arena) : NULL;
    if (!tree)
        return;
    Buffer encoded = {.arena = context->arena};
    term_encode(context, &encoded, source, placeholders_admit(context, tree));
    intake->program = strdup(buffer_string(&encoded));
    if (!intake->program)
        report_error(context, STATUS_FAULT, NO_SPAN, "out of memory");
}

static int run_file(const Interpreter *interpreter, const char *path) {
    Context *context = context_create();
    if (!context) {
        source_print_message(stderr, NULL, NO_SPAN, "error", "out of memory");
        return STATUS_FAULT;
    }
    Intake intake = {interpreter, path, NULL};
    context_run(context, read_program, &intake);
    context_print_diagnostics(context, stderr);
    int status = (int)context->status;
    context_destroy(context);
    if (intake.program)
        status = interpreter->interpret(2, (char *[]){"", intake.program, NULL});
    free(intake.program);
    return status;
}

int driver_main(Interpreter interpreter, int count, char **words) {
    interpreter.parser.find_placeholder_tables = find_placeholder_tables;
    if (count == 2 && (!strcmp(words[1], "-h") || !strcmp(words[1], "--help")))
        return printf(USAGE, interpreter.name) < 0 ? STATUS_FAULT : STATUS_OK;
    if (count == 2 && (words[1][0] != '-' || !words[1][1]))
        return run_file(&interpreter, words[1]);
    (void)fprintf(stderr, USAGE, interpreter.name);
    return STATUS_USAGE;
}
