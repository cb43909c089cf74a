// The command `denota`: it reads the request, hands it to the pipeline, and prints what comes back.
#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "base/file.h"
#include "cli/arguments.h"
#include "language/template.h"

#define VERSION "0.1.0"

typedef struct Invocation {
    char *const *words;
    int program_status;
} Invocation;

static bool passes_tests(Context *context, const Request *request) {
    return spt_run(context, &(TestRequest){request->files.items, request->files.count, request->language,
                                           request->engine, request->limits, request->testing});
}

static bool passes_crosscheck(Context *context, const Request *request) {
    LanguageChoice language = request->language;
    language.name = request->files.items[0];
    return crosscheck_run(context,
                          &(CrosscheckRequest){language, request->limits, request->testing.seconds_allowed,
                                               request->crosscheck});
}

static void perform(Context *context, const Request *request, Buffer *out, int *program_status) {
    const LanguageChoice *language = &request->language;
    const char *file = request->files.items[0];
    switch (request->command) {
    case COMMAND_RUN:
        *program_status = pipeline_run(context, language, file, request->engine, &request->limits);
        break;
    case COMMAND_BUILD: pipeline_build(context, language, file, request->output); break;
    case COMMAND_PARSE:
        pipeline_emit(context, language, file, &(EmitRequest){.stage = STAGES[STAGE_TREE].name}, out);
        break;
    case COMMAND_EMIT: pipeline_emit(context, language, file, &request->emission, out); break;
    case COMMAND_TEST: *program_status = !passes_tests(context, request); break;
    case COMMAND_CROSSCHECK: *program_status = !passes_crosscheck(context, request); break;
    case COMMAND_GENERATE: pipeline_generate(context, language, file, request->output, out); break;
    case COMMAND_NEW: template_copy(context, file, out); break;
    default:
        FOR_EACH (path, &request->files) {
            pipeline_check(context, language, *path);
            crosscheck_check_hints(context, language, *path);
        }
    }
}

static void serve(Context *context, void *data) {
    Invocation *invocation = data;
    Request request;
    if (!arguments_read(context, invocation->words, &request))
        return;
    Buffer out = {.arena = context->arena};
    if (request.wants_help)
        arguments_help(&out, request.command);
    else if (request.wants_version)
        buffer_add_string(&out, "denota " VERSION "\n");
    else
        perform(context, &request, &out, &invocation->program_status);
    if (!file_write_all(STDOUT_FILENO, buffer_text(&out)))
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot write the output: %s", strerror(errno));
}

int main(int count, char **words) {
    // A closed pipe or a limit on file size then fails a write, which is reported like a full disk.
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
    // If this were inherited as ignored, the C compiler's exit status would be lost.
    (void)signal(SIGCHLD, SIG_DFL);
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    Context *context = context_create();
    if (!context) {
        source_print_message(stderr, NULL, NO_SPAN, "error", "out of memory");
        return STATUS_FAULT;
    }
    Invocation invocation = {.words = words + (count > 0)};
    context_run(context, serve, &invocation);
    context_print_diagnostics(context, stderr);
    int status = context->status == STATUS_OK ? invocation.program_status : (int)context->status;
    context_destroy(context);
    return status;
}
