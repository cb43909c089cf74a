// The compiler works in a temporary folder, and the executable travels on as bytes: to the output file, or
// into the cache, which checksums it. It is run from memory, so that what runs is what was verified.
#include "native/toolchain.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/cache.h"
#include "base/file.h"
#include "base/hash.h"

#define CACHE_KIND "native"

typedef VECTOR(const char *) Words;

static bool fail(Context *context, const char *action, const char *path) {
    report_error(context, STATUS_FAULT, NO_SPAN, "cannot %s %s: %s", action, path, strerror(errno));
    return false;
}

// Splits at spaces outside quotes; there is no other expansion.
static Words compiler_words(Arena *arena) {
    Words words = {0};
    const char *rest = getenv("CC");
    while (rest && *(rest += strspn(rest, " \t"))) {
        Buffer word = {.arena = arena};
        for (char quote = '\0'; *rest && (quote || !strchr(" \t", *rest)); rest++) {
            if (quote ? *rest == quote : *rest == '"' || *rest == '\'')
                quote = quote ? '\0' : *rest;
            else
                buffer_add_byte(&word, *rest);
        }
        VECTOR_PUSH(arena, &words, buffer_string(&word));
    }
    if (!words.count)
        VECTOR_PUSH(arena, &words, "cc");
    return words;
}

// The compiler must not touch the input and output that are the program's.
static bool run_compiler(Context *context, const Words *command) {
    const char *name = command->items[0];
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
    pid_t child;
    int error = posix_spawnp(&child, name, &actions, NULL, (char *const *)command->items, environ);
    posix_spawn_file_actions_destroy(&actions);
    if (error) {
        report_error(context, STATUS_FAULT, NO_SPAN, "cannot start the C compiler `%s`: %s", name,
                     strerror(error));
        report_note(context, NO_SPAN,
                    "install gcc or clang, or name a compiler in CC; plain `denota run` needs none");
        return false;
    }
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    if (status)
        report_error(context, STATUS_FAULT, NO_SPAN, "the C compiler `%s` failed", name);
    return !status;
}

static bool compile_file(Toolchain toolchain, const char *source, const char *output) {
    Arena *arena = toolchain.context->arena;
    // Each library is for a few members of the runtime's archive, and is dropped along with them.
    const char *arguments[] = {
        "-std=gnu11",
        "-O2",
        "-ffp-contract=off", // a fused multiply and add would round otherwise than the VM

        "-w",
        "-fno-stack-protector",
        "-I",
        toolchain.headers,
        source,
        toolchain.runtime,
        "-pthread",
        "-Wl,--gc-sections,--as-needed",
        "-lgmp",
        "-lutf8proc",
        "-lm",
        "-o",
        output,
        NULL};
    Words command = compiler_words(arena);
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        VECTOR_PUSH(arena, &command, arguments[i]);
    return run_compiler(toolchain.context, &command);
}

static bool compile(Toolchain toolchain, Text code, Text *executable) {
    Context *context = toolchain.context;
    if (access(toolchain.runtime, R_OK))
        return fail(context, "read Denota's runtime", toolchain.runtime);
    const char *folder = folder_create_temporary(context->arena);
    if (!folder)
        return fail(context, "make a folder in", "$TMPDIR or /tmp");
    const char *source = path_join(context->arena, folder, "program.c");
    const char *output = path_join(context->arena, folder, "program");
    bool compiled =
        (file_write_atomically(context->arena, source, code) || fail(context, "write", source)) &&
        compile_file(toolchain, source, output) &&
        (file_read(context->arena, output, executable) || fail(context, "read the compiler's", output));
    unlink(source);
    unlink(output);
    rmdir(folder);
    return compiled;
}

void toolchain_build(Toolchain toolchain, Text code, const char *output) {
    Context *context = toolchain.context;
    struct stat status;
    Text executable;
    if (!stat(output, &status) && !S_ISREG(status.st_mode))
        report_error(context, STATUS_USAGE, NO_SPAN, "cannot write the executable to %s: it is %s", output,
                     S_ISDIR(status.st_mode) ? "a folder" : "not a plain file");
    else if (compile(toolchain, code, &executable) &&
             !file_write_executable(context->arena, output, executable))
        fail(context, "write", output);
}

static uint64_t hash_file_version(uint64_t hash, const char *path) {
    struct stat status;
    if (stat(path, &status))
        return hash;
    hash = hash_mix(hash_mix(hash, status.st_ino), (uint64_t)status.st_size);
    return hash_mix(hash_mix(hash, (uint64_t)status.st_mtim.tv_sec), (uint64_t)status.st_mtim.tv_nsec);
}

static const char *find_program(Arena *arena, const char *name) {
    for (const char *rest = getenv("PATH"); rest && *rest && !strchr(name, '/'); rest += *rest == ':') {
        Text folder = {rest, strcspn(rest, ":")};
        const char *path = path_join(arena, text_to_string(arena, folder), name);
        if (!access(path, X_OK))
            return path;
        rest += folder.length;
    }
    return name;
}

static uint64_t cache_key(Toolchain toolchain, Text code) {
    Arena *arena = toolchain.context->arena;
    Words compiler = compiler_words(arena);
    uint64_t key = hash_file_version(hash_bytes(0, code.bytes, code.length), toolchain.runtime);
    FOR_EACH (word, &compiler)
        key = hash_bytes(key, *word, strlen(*word));
    return hash_file_version(key, find_program(arena, compiler.items[0]));
}

static char *const *environment_with(Arena *arena, const RuntimeOptions *limits) {
    static const char PREFIX[] = "DENOTA_MAX_";
    Words variables = {0};
    for (char **variable = environ; *variable; variable++)
        if (strncmp(*variable, PREFIX, strlen(PREFIX)) != 0)
            VECTOR_PUSH(arena, &variables, *variable);
    VECTOR_PUSH(arena, &variables, string_format(arena, "%sHEAP=%zu", PREFIX, limits->max_heap));
    VECTOR_PUSH(arena, &variables, string_format(arena, "%sSTACK=%zu", PREFIX, limits->max_stack));
    VECTOR_PUSH(arena, &variables, NULL);
    return (char *const *)variables.items;
}

static char *const *command_line(Arena *arena, char *const *arguments) {
    Words words = {0};
    VECTOR_PUSH(arena, &words, "denota");
    for (; arguments && *arguments; arguments++)
        VECTOR_PUSH(arena, &words, *arguments);
    VECTOR_PUSH(arena, &words, NULL);
    return (char *const *)words.items;
}

void toolchain_execute(Toolchain toolchain, Text code, const RuntimeOptions *limits) {
    Arena *arena = toolchain.context->arena;
    uint64_t key = cache_key(toolchain, code);
    Text executable;
    if (!cache_load(arena, CACHE_KIND, key, &executable)) {
        if (!compile(toolchain, code, &executable))
            return;
        cache_store(arena, CACHE_KIND, key, executable);
    }
    char *const *environment = environment_with(arena, limits);
    int image = memfd_create("denota", MFD_CLOEXEC);
    if (image >= 0 && file_write_all(image, executable))
        fexecve(image, command_line(arena, limits->arguments), environment);
    fail(toolchain.context, "start", "the compiled program");
    if (image >= 0)
        close(image);
}
