// The command line: what the user asked for, and the help that says what can be asked.
#pragma once

#include "crosscheck/crosscheck.h"
#include "spt/spt.h"

typedef enum Command {
    COMMAND_RUN,
    COMMAND_BUILD,
    COMMAND_CHECK,
    COMMAND_PARSE,
    COMMAND_EMIT,
    COMMAND_TEST,
    COMMAND_CROSSCHECK,
    COMMAND_GENERATE,
    COMMAND_NEW,
    COMMAND_NONE
} Command;

typedef struct Request {
    Command command;
    bool wants_help;
    bool wants_version;
    VECTOR(const char *) files; // exactly one, but for `check` and `test`
    LanguageChoice language;
    EmitRequest emission;
    EngineKind engine;
    const char *output;
    RuntimeOptions limits;
    TestOptions testing;
    CrosscheckOptions crosscheck;
} Request;

// `words` follow the program's name, and end with NULL. False after a usage error.
bool arguments_read(Context *context, char *const *words, Request *request);
// For COMMAND_NONE, the overview.
void arguments_help(Buffer *out, Command command);
