// Two tables, of commands and of options, drive both the reading of the command line and its help.
// Options may stand anywhere after the command, with their values attached or apart.
#include "cli/arguments.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

#include "base/file.h"

enum { DERIVATION_DEPTH = 64 };

typedef struct CommandInfo {
    const char *name;
    const char *operands;
    const char *summary;
    const char *example;
} CommandInfo;

static const CommandInfo COMMANDS[COMMAND_NONE] = {
    [COMMAND_RUN] = {"run", "FILE", "Run a program; the words after `--` are its own arguments",
                     "run -l my-language program.txt -- input.csv 10"},
    [COMMAND_BUILD] = {"build", "FILE", "Compile a program to a stand-alone executable, by way of $CC",
                       "build program.rgr -o program"},
    [COMMAND_CHECK] = {"check", "PATH...",
                       "Report the errors of a program, a definition file or a language folder",
                       "check my-language"},
    [COMMAND_PARSE] = {"parse", "FILE", "Print a program's tree as an ATerm",
                       "parse --grammar sums.sdf3 --start Exp input.txt"},
    [COMMAND_EMIT] = {"emit", "STAGE FILE", "Print one of a program's intermediate forms",
                      "emit roger -l my-language program.txt"},
    [COMMAND_TEST] = {"test", "PATH...", "Run a language's tests: SPT suites, or folders of them",
                      "test --coverage my-language"},
    [COMMAND_CROSSCHECK] = {"crosscheck", "LANGUAGE",
                            "Run generated programs under every semantics and engine, and compare",
                            "crosscheck my-language --count 1000 --seed 7"},
    [COMMAND_GENERATE] = {"generate", "LANGUAGE",
                          "Write a C project that builds a MELA language's interpreter without Denota",
                          "generate my-language -o my-interpreter"},
    [COMMAND_NEW] = {"new", "NAME", "Make a folder with a small working language to start from",
                     "new my-language"},
};

typedef enum Option {
    OPTION_OUTPUT,
    OPTION_REFERENCE,
    OPTION_NATIVE,
    OPTION_CHECK_FRAMES,
    OPTION_LANGUAGE,
    OPTION_SEMANTICS,
    OPTION_GRAMMAR,
    OPTION_START,
    OPTION_INCLUDE,
    OPTION_MAX_HEAP,
    OPTION_MAX_STACK,
    OPTION_FUEL,
    OPTION_FORMAT,
    OPTION_DEPTH,
    OPTION_FILTER,
    OPTION_TIMEOUT,
    OPTION_COVERAGE,
    OPTION_JUNIT,
    OPTION_PROGRAM_COUNT,
    OPTION_SEED,
    OPTION_SHARD,
    OPTION_JOBS,
    OPTION_NATIVE_EVERY,
    OPTION_PROGRAM,
    OPTION_SHOW,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COUNT
} Option;

typedef struct OptionInfo {
    const char *brief; // "" if it has no short spelling
    const char *name;
    const char *value; // NULL if it takes none
    unsigned commands;
    const char *summary;
} OptionInfo;

#define FOR(command) (1U << COMMAND_##command)
#define FOR_RUNS (FOR(RUN) | FOR(TEST))
#define FOR_ALL (FOR(NONE) - 1)
#define FOR_READERS (FOR_ALL & ~FOR(NEW))

static const OptionInfo OPTIONS[OPTION_COUNT] = {
    [OPTION_OUTPUT] = {"-o", "--output", "PATH", FOR(BUILD) | FOR(GENERATE),
                       "where to write (default for build: FILE's name, less its extension)"},
    [OPTION_REFERENCE] = {"-O0", "--reference", NULL, FOR_RUNS, "run on the reference machine, not the VM"},
    [OPTION_NATIVE] = {"", "--native", NULL, FOR(RUN), "run as native code, compiled by $CC and cached"},
    [OPTION_CHECK_FRAMES] = {"", "--check-frames", NULL, FOR_RUNS,
                             "verify that frames have the shape of their scopes; implies -O0"},
    [OPTION_LANGUAGE] = {"-l", "--language", "NAME|FOLDER", FOR_READERS & ~FOR(CROSSCHECK) & ~FOR(GENERATE),
                         "the language (default: by the file's extension)"},
    [OPTION_SEMANTICS] = {"", "--semantics", "NAME", FOR_RUNS | FOR(BUILD) | FOR(EMIT) | FOR(GENERATE),
                          "one of the language's semantics (default: as its manifest says)"},
    [OPTION_GRAMMAR] = {"", "--grammar", "FILE.sdf3", FOR(PARSE) | FOR(CHECK) | FOR(TEST),
                        "use this grammar and no language"},
    [OPTION_START] = {"", "--start", "SORT", FOR(PARSE) | FOR(CHECK), "the sort to parse the file as"},
    [OPTION_INCLUDE] = {"-I", "--include", "DIR", FOR_READERS,
                        "also look for imported modules here; may be repeated"},
    [OPTION_MAX_HEAP] = {"", "--max-heap", "SIZE", FOR_RUNS, "the most live data, such as 64M (default: 2G)"},
    [OPTION_MAX_STACK] = {"", "--max-stack", "SIZE", FOR_RUNS, "the most stack, such as 8M (default: 1G)"},
    [OPTION_FUEL] = {"", "--fuel", "N", FOR_RUNS | FOR(CROSSCHECK) | FOR(EMIT),
                     "end a run with a fault after this many steps"},
    [OPTION_FORMAT] = {"", "--format", "text|latex|svg", FOR(EMIT),
                       "how to write a derivation (default: text)"},
    [OPTION_DEPTH] = {"", "--depth", "N", FOR(EMIT), "how many levels of a derivation to show (default: 64)"},
    [OPTION_FILTER] = {"", "--filter", "TEXT", FOR(TEST), "run only the tests whose names hold this"},
    [OPTION_TIMEOUT] = {"", "--timeout", "SECONDS", FOR(TEST) | FOR(CROSSCHECK),
                        "the most time for one test or run (default: 10)"},
    [OPTION_COVERAGE] = {"", "--coverage", NULL, FOR(TEST), "list the rules that no test reaches"},
    [OPTION_JUNIT] = {"", "--junit", "FILE", FOR(TEST), "also write the results there, as JUnit XML"},
    [OPTION_PROGRAM_COUNT] = {"", "--count", "N", FOR(CROSSCHECK), "how many programs (default: 200)"},
    [OPTION_SEED] = {"", "--seed", "S", FOR(CROSSCHECK), "another seed gives other programs (default: 1)"},
    [OPTION_SHARD] = {"", "--shard", "I/N", FOR(CROSSCHECK), "check only every Nth of them, from the Ith on"},
    [OPTION_JOBS] = {"-j", "--jobs", "N", FOR(CROSSCHECK),
                     "how many at a time (default: one for each processor)"},
    [OPTION_NATIVE_EVERY] = {"", "--native-every", "N", FOR(CROSSCHECK),
                             "run one in N as native code too; 0 for none (default: 10)"},
    [OPTION_PROGRAM] = {"", "--program", "K", FOR(CROSSCHECK), "check and show only the Kth"},
    [OPTION_SHOW] = {"", "--show", NULL, FOR(CROSSCHECK), "print each program, and what it did"},
    [OPTION_HELP] = {"-h", "--help", NULL, FOR_ALL | FOR(NONE), "print this help"},
    [OPTION_VERSION] = {"", "--version", NULL, FOR_ALL | FOR(NONE), "print Denota's version"},
};

typedef struct Parser {
    Context *context;
    char *const *next;
    Request *request;
} Parser;

PRINTF_LIKE(2) static bool refuse(const Parser *parser, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report_verror(parser->context, STATUS_USAGE, NO_SPAN, format, arguments);
    va_end(arguments);
    Command command = parser->request->command;
    report_note(parser->context, NO_SPAN, "see `denota %s%s--help`",
                command == COMMAND_NONE ? "" : COMMANDS[command].name, command == COMMAND_NONE ? "" : " ");
    return false;
}

static bool refuse_unknown(const Parser *parser, const char *what, const Suggestion *suggestion) {
    if (suggestion->best)
        return refuse(parser, "unknown %s `%s`; did you mean `%s`?", what, suggestion->wanted,
                      suggestion->best);
    return refuse(parser, "unknown %s `%s`", what, suggestion->wanted);
}

// size = NUMBER ([kMGT] "i"?)? "B"?
static bool read_size(const Parser *parser, Option option, const char *text, size_t *size) {
    static const char UNITS[] = "KMGT";
    static const double LARGEST = 0x1p60;
    size_t digits = strspn(text, "0123456789.");
    char *end;
    double bytes = strtod(text, &end);
    const char *rest = text + digits;
    const char *unit = *rest ? strchr(UNITS, toupper((unsigned char)*rest)) : NULL;
    if (unit) {
        bytes *= (double)((size_t)1024 << 10 * (unit - UNITS));
        rest += rest[1] == 'i' ? 2 : 1;
    }
    rest += *rest == 'B' || *rest == 'b';
    if (end != text + digits || *rest || bytes < 1 || bytes > LARGEST)
        return refuse(parser, "%s takes a size such as 500K, 64M or 2G, not `%s`", OPTIONS[option].name,
                      text);
    *size = (size_t)bytes;
    return true;
}

// Moves `*text` past the digits. False if there are none, or too many.
static bool take_number(const char **text, uint64_t *number) {
    if (!isdigit((unsigned char)**text))
        return false;
    errno = 0;
    *number = strtoull(*text, (char **)text, 10);
    return !errno;
}

static bool read_number(const Parser *parser, Option option, const char *text, uint64_t least, uint64_t most,
                        uint64_t *number) {
    const char *rest = text;
    return (take_number(&rest, number) && !*rest && *number >= least && *number <= most) ||
           refuse(parser, "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not `%s`",
                  OPTIONS[option].name, least, most, text);
}

// 0/N is N/N, so that shards may be counted from 0 or from 1.
static bool read_shard(const Parser *parser, const char *text, CrosscheckOptions *options) {
    const char *rest = text;
    return (take_number(&rest, &options->shard) && *rest++ == '/' &&
            take_number(&rest, &options->shard_count) && !*rest && options->shard_count &&
            options->shard <= options->shard_count) ||
           refuse(parser, "--shard takes I/N, such as 2/4 for the second of four, not `%s`", text);
}

static bool read_seconds(const Parser *parser, const char *text, double *seconds) {
    char *end;
    *seconds = strtod(text, &end);
    return (!*end && *seconds >= 0.001 && *seconds <= 1e6) ||
           refuse(parser, "--timeout takes a number of seconds from 0.001 to 1000000, not `%s`", text);
}

static bool read_format(const Parser *parser, const char *text, DerivationFormat *format) {
    static const char *const NAMES[] = {
        [DERIVATION_TEXT] = "text", [DERIVATION_LATEX] = "latex", [DERIVATION_SVG] = "svg"};
    for (*format = 0; *format < COUNT_OF(NAMES); ++*format)
        if (!strcasecmp(text, NAMES[*format]))
            return true;
    return refuse(parser, "--format takes text, latex or svg, not `%s`", text);
}

static bool read_depth(const Parser *parser, const char *text, uint32_t *depth) {
    uint64_t number = 0;
    bool is_read = read_number(parser, OPTION_DEPTH, text, 1, UINT32_MAX, &number);
    *depth = (uint32_t)number;
    return is_read;
}

static bool choose_engine(const Parser *parser, EngineKind engine) {
    if (parser->request->engine != ENGINE_VM && parser->request->engine != engine)
        return refuse(parser, "-O0 and --native are different engines; choose one");
    parser->request->engine = engine;
    return true;
}

static bool apply_option(const Parser *parser, Option option, const char *value) {
    Request *request = parser->request;
    CrosscheckOptions *crosscheck = &request->crosscheck;
    switch (option) {
    case OPTION_OUTPUT: request->output = value; break;
    case OPTION_REFERENCE: return choose_engine(parser, ENGINE_REFERENCE);
    case OPTION_NATIVE: return choose_engine(parser, ENGINE_NATIVE);
    case OPTION_CHECK_FRAMES: request->language.check_frames = true; break;
    case OPTION_LANGUAGE: request->language.name = value; break;
    case OPTION_SEMANTICS: request->language.semantics = value; break;
    case OPTION_GRAMMAR: request->language.grammar = value; break;
    case OPTION_START: request->language.start = value; break;
    case OPTION_INCLUDE: VECTOR_PUSH(parser->context->arena, &request->language.includes, value); break;
    case OPTION_MAX_HEAP: return read_size(parser, option, value, &request->limits.max_heap);
    case OPTION_MAX_STACK: return read_size(parser, option, value, &request->limits.max_stack);
    case OPTION_FUEL: return read_number(parser, option, value, 1, UINT64_MAX, &request->limits.fuel);
    case OPTION_FORMAT: return read_format(parser, value, &request->emission.format);
    case OPTION_DEPTH: return read_depth(parser, value, &request->emission.depth);
    case OPTION_FILTER: request->testing.filter = value; break;
    case OPTION_TIMEOUT: return read_seconds(parser, value, &request->testing.seconds_allowed);
    case OPTION_COVERAGE: request->testing.wants_coverage = true; break;
    case OPTION_JUNIT: request->testing.junit = value; break;
    case OPTION_PROGRAM_COUNT: return read_number(parser, option, value, 1, UINT32_MAX, &crosscheck->count);
    case OPTION_SEED: return read_number(parser, option, value, 0, UINT64_MAX, &crosscheck->seed);
    case OPTION_SHARD: return read_shard(parser, value, crosscheck);
    case OPTION_JOBS: return read_number(parser, option, value, 1, CROSSCHECK_MOST_JOBS, &crosscheck->jobs);
    case OPTION_NATIVE_EVERY:
        return read_number(parser, option, value, 0, UINT32_MAX, &crosscheck->native_every);
    case OPTION_PROGRAM: return read_number(parser, option, value, 1, UINT32_MAX, &crosscheck->only);
    case OPTION_SHOW: crosscheck->shows_programs = true; break;
    case OPTION_HELP: request->wants_help = true; break;
    default: request->wants_version = true; break;
    }
    return true;
}

// `attached` is what followed the option in its word, or NULL.
static bool take_option(Parser *parser, Option option, const char *spelling, const char *attached) {
    const OptionInfo *info = &OPTIONS[option];
    Command command = parser->request->command;
    if (!(info->commands & 1U << command))
        return command == COMMAND_NONE
                   ? refuse(parser, "%s must come after a command", spelling)
                   : refuse(parser, "`%s` has no option %s", COMMANDS[command].name, spelling);
    if (!info->value)
        return attached ? refuse(parser, "%s takes no value", spelling) : apply_option(parser, option, "");
    const char *value = attached || !*parser->next ? attached : *parser->next++;
    if (!value || !value[0])
        return refuse(parser, "%s needs a value: %s %s", spelling, spelling, info->value);
    return apply_option(parser, option, value);
}

static bool read_option(Parser *parser, const char *word) {
    const char *equals = strchr(word, '=');
    const char *name = text_to_string(parser->context->arena, (Text){word, strcspn(word, "=")});
    Suggestion suggestion = {.wanted = name};
    for (Option option = 0; option < OPTION_COUNT; option++) {
        const OptionInfo *info = &OPTIONS[option];
        if (!strcmp(name, info->name) || !strcmp(name, info->brief))
            return take_option(parser, option, name, equals ? equals + 1 : NULL);
        if (info->value && info->brief[0] && !strncmp(word, info->brief, 2))
            return take_option(parser, option, info->brief, word + 2);
        if (info->commands & 1U << parser->request->command) {
            suggestion_offer(&suggestion, info->name);
            if (strlen(info->brief) > 2)
                suggestion_offer(&suggestion, info->brief);
        }
    }
    return refuse_unknown(parser, "option", &suggestion);
}

static bool read_command(const Parser *parser, const char *word) {
    Request *request = parser->request;
    if (!strcmp(word, "help"))
        return request->wants_help = true;
    Suggestion suggestion = {.wanted = word};
    for (Command command = 0; command < COMMAND_NONE; command++) {
        if (!strcmp(word, COMMANDS[command].name)) {
            request->command = command;
            return true;
        }
        suggestion_offer(&suggestion, COMMANDS[command].name);
    }
    if (file_exists(word))
        suggestion.best = string_format(parser->context->arena, "denota run %s", word);
    return refuse_unknown(parser, "command", &suggestion);
}

static bool read_operand(const Parser *parser, const char *word) {
    Request *request = parser->request;
    if (request->command == COMMAND_NONE)
        return read_command(parser, word);
    if (request->command == COMMAND_EMIT && !request->emission.stage)
        return (request->emission.stage = word);
    if (request->files.count && request->command != COMMAND_CHECK && request->command != COMMAND_TEST)
        return refuse(parser, "`%s` takes one %s, but `%s` is a second%s", COMMANDS[request->command].name,
                      request->command >= COMMAND_CROSSCHECK ? "language" : "file", word,
                      request->command == COMMAND_RUN ? "; put `--` before the program's arguments" : "");
    VECTOR_PUSH(parser->context->arena, &request->files, word);
    return true;
}

static bool complete(const Parser *parser) {
    Request *request = parser->request;
    if (request->command == COMMAND_NONE)
        return refuse(
            parser, "expected a command: run, build, check, parse, emit, test, crosscheck, generate or new");
    const CommandInfo *command = &COMMANDS[request->command];
    if (!request->files.count)
        return refuse(parser, "expected `denota %s %s`", command->name, command->operands);
    if (request->language.name && request->language.grammar)
        return refuse(parser, "-l and --grammar both say how to parse; choose one");
    if (request->language.check_frames && request->engine == ENGINE_NATIVE)
        return refuse(parser, "--check-frames needs the reference machine, so it excludes --native");
    if (request->language.check_frames)
        request->engine = ENGINE_REFERENCE;
    if (request->command == COMMAND_GENERATE && !request->output)
        return refuse(parser, "name the project's folder with -o DIR");
    if (request->command == COMMAND_BUILD && !request->output) {
        const char *name = basename(request->files.items[0]);
        const char *dot = strrchr(name, '.');
        if (!dot || dot == name)
            return refuse(parser, "name the executable with -o EXE");
        request->output = text_to_string(parser->context->arena, (Text){name, (size_t)(dot - name)});
    }
    return true;
}

bool arguments_read(Context *context, char *const *words, Request *request) {
    *request = (Request){.command = COMMAND_NONE,
                         .emission = {.depth = DERIVATION_DEPTH, .limits = &request->limits},
                         .limits = runtime_default_options(),
                         .testing.seconds_allowed = 10,
                         .crosscheck = CROSSCHECK_DEFAULTS};
    Parser parser = {context, words, request};
    bool options_ended = false;
    while (*parser.next) {
        if (options_ended && request->command == COMMAND_RUN && request->files.count) {
            request->limits.arguments = parser.next;
            break;
        }
        const char *word = *parser.next++;
        bool is_option = !options_ended && word[0] == '-' && word[1];
        if (is_option && !strcmp(word, "--"))
            options_ended = true;
        else if (!(is_option ? read_option(&parser, word) : read_operand(&parser, word)))
            return false;
    }
    return request->wants_help || request->wants_version || complete(&parser);
}

static void add_overview(Buffer *out) {
    buffer_add_string(
        out, "Denota turns a language's definition into a parser, a checker and a fast implementation.\n\n"
             "Usage: denota COMMAND [OPTIONS] FILE\n\nCommands:\n");
    for (Command command = 0; command < COMMAND_NONE; command++)
        buffer_printf(out, "  %-10s %-10s %s\n", COMMANDS[command].name, COMMANDS[command].operands,
                      COMMANDS[command].summary);
    buffer_add_string(
        out,
        "\n`denota COMMAND --help` lists a command's options, and `denota --version` prints the version.\n"
        "A file's extension picks its language, unless -l names one. The file `-` is standard input.\n\n"
        "Exit status: the program's own, or\n"
        "   1  a test failed, or crosscheck found a disagreement\n"
        "  64  the command line is wrong\n"
        "  65  the program was refused\n"
        "  66  a file cannot be read\n"
        "  70  a fault at run time, or an exceeded limit\n"
        "  78  the language's definition is at fault\n");
}

void arguments_help(Buffer *out, Command command) {
    if (command == COMMAND_NONE) {
        add_overview(out);
        return;
    }
    const CommandInfo *info = &COMMANDS[command];
    buffer_printf(out, "%s.\n\nUsage: denota %s [OPTIONS] %s\n", info->summary, info->name, info->operands);
    if (command == COMMAND_EMIT) {
        buffer_add_string(out, "\nStages:\n");
        for (Stage stage = 0; stage < STAGE_COUNT; stage++)
            buffer_printf(out, "  %-11s %s\n", STAGES[stage].name, STAGES[stage].description);
        buffer_printf(out, "  %-11s %s\n", "NAME",
                      "the result of a translation that the manifest calls so, with `as NAME`");
        buffer_add_string(out, "\nOf an .asdf file, `grammar` and `rules` print what it is translated to.\n");
    }
    buffer_add_string(out, "\nOptions:\n");
    for (const OptionInfo *option = OPTIONS; option <= &OPTIONS[OPTION_HELP]; option++)
        if (option->commands & 1U << command)
            buffer_printf(
                out, "  %3s%c %-23s %s\n", option->brief, option->brief[0] ? ',' : ' ',
                string_format(out->arena, "%s %s", option->name, option->value ? option->value : ""),
                option->summary);
    buffer_printf(out, "\nExample: denota %s\n", info->example);
}
