#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

// Spans hold 32-bit offsets.
static const size_t LARGEST_FILE = (size_t)1 << 30;

static bool read_all(int descriptor, Buffer *buffer) {
    char block[1 << 16];
    for (;;) {
        ssize_t count = read(descriptor, block, sizeof block);
        if (count == 0)
            return true;
        if (count < 0 && errno != EINTR)
            return false;
        if (count > 0)
            buffer_add(buffer, (Text){block, (size_t)count});
        if (buffer->length > LARGEST_FILE) {
            errno = EFBIG;
            return false;
        }
    }
}

bool file_read(Arena *arena, const char *path, Text *contents) {
    bool standard_input = !strcmp(path, "-");
    int descriptor = standard_input ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    Buffer buffer = {.arena = arena};
    bool complete = read_all(descriptor, &buffer);
    int reason = errno;
    if (!standard_input)
        close(descriptor);
    *contents = buffer_text(&buffer);
    errno = reason;
    return complete;
}

static bool write_all(int descriptor, Text contents) {
    while (contents.length) {
        ssize_t count = write(descriptor, contents.bytes, contents.length);
        if (count < 0 && errno != EINTR)
            return false;
        if (count > 0)
            contents = (Text){contents.bytes + count, contents.length - (size_t)count};
    }
    return true;
}

bool file_write_atomically(Arena *arena, const char *path, Text contents) {
    const char *draft = string_format(arena, "%s.%d.tmp", path, (int)gettid());
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0)
        return false;
    bool written = write_all(descriptor, contents);
    if (!close(descriptor) && written && !rename(draft, path))
        return true;
    int reason = errno;
    unlink(draft);
    errno = reason;
    return false;
}

bool file_exists(const char *path) {
    struct stat status;
    return !stat(path, &status) && !S_ISDIR(status.st_mode);
}

bool folder_exists(const char *path) {
    struct stat status;
    return !stat(path, &status) && S_ISDIR(status.st_mode);
}

bool folder_create(Arena *arena, const char *path) {
    char *prefix = string_format(arena, "%s/", path);
    for (char *slash = strchr(prefix + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (!folder_exists(prefix) && mkdir(prefix, 0777) && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

const char *path_join(Arena *arena, const char *folder, const char *name) {
    if (name[0] == '/' || !folder[0] || !strcmp(folder, "."))
        return string_format(arena, "%s", name);
    return string_format(arena, "%s%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/", name);
}

const char *path_folder(Arena *arena, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return ".";
    return text_to_string(arena, (Text){path, slash == path ? 1 : (size_t)(slash - path)});
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot : "";
}

const Source *file_load_source(Context *context, const char *path, Status status, Span wanted_at) {
    Arena *scratch = arena_create(&context->memory);
    const Source *source = NULL;
    Text contents;
    if (file_read(scratch, path, &contents))
        source = context_add_source(context, strcmp(path, "-") ? path : "<stdin>", contents);
    else
        report_error(context, status, wanted_at, "cannot read %s: %s", path, strerror(errno));
    arena_destroy(scratch);
    return source;
}
