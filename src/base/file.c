#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/utf8.h"

// Spans hold 32-bit offsets.
static const size_t LARGEST_FILE = (size_t)1 << 30;

// A regular file is read in one piece into its final place: at start-up, each page that is touched counts.
static bool read_all(int descriptor, Buffer *buffer) {
    struct stat file;
    if (!fstat(descriptor, &file) && S_ISREG(file.st_mode) && (size_t)file.st_size <= LARGEST_FILE)
        buffer_reserve(buffer, (size_t)file.st_size + 1);
    for (;;) {
        char *end = buffer_reserve(buffer, 1);
        ssize_t count = read(descriptor, end, buffer->capacity - buffer->length - 1);
        if (count == 0)
            return true;
        if (count < 0 && errno != EINTR)
            return false;
        if (count > 0)
            buffer->length += (size_t)count;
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

bool file_reread(Arena *arena, int descriptor, Text *contents) {
    Buffer buffer = {.arena = arena};
    bool complete = !lseek(descriptor, 0, SEEK_SET) && read_all(descriptor, &buffer);
    *contents = buffer_text(&buffer);
    return complete;
}

bool file_write_all(int descriptor, Text contents) {
    while (contents.length) {
        ssize_t count = write(descriptor, contents.bytes, contents.length);
        if (count < 0 && errno != EINTR)
            return false;
        if (count > 0)
            contents = (Text){contents.bytes + count, contents.length - (size_t)count};
    }
    return true;
}

static bool replace_file(Arena *arena, const char *path, Text contents, mode_t mode) {
    const char *draft = string_format(arena, "%s.%d.tmp", path, (int)gettid());
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, mode);
    if (descriptor < 0)
        return false;
    bool written = file_write_all(descriptor, contents);
    if (!close(descriptor) && written && !rename(draft, path))
        return true;
    int reason = errno;
    unlink(draft);
    errno = reason;
    return false;
}

bool file_write_atomically(Arena *arena, const char *path, Text contents) {
    return replace_file(arena, path, contents, 0666);
}

bool file_write_executable(Arena *arena, const char *path, Text contents) {
    return replace_file(arena, path, contents, 0777);
}

bool file_is_same(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return !stat(a, &first) && !stat(b, &second) && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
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

const char *folder_create_temporary(Arena *arena) {
    const char *parent = getenv("TMPDIR");
    return mkdtemp(
        string_format(arena, "%s/denota-XXXXXX", parent && folder_exists(parent) ? parent : "/tmp"));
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

typedef struct Encoding {
    const char *name;
    Text mark;
} Encoding;

// By the byte-order mark, which is taken off, or by the zeros that UTF-16 gives ASCII. NULL means UTF-8.
static const char *take_encoding(Text *text) {
    static const Encoding MARKED[] = {{NULL, {"\xEF\xBB\xBF", 3}},
                                      {"UTF-32LE", {"\xFF\xFE\0\0", 4}},
                                      {"UTF-32BE", {"\0\0\xFE\xFF", 4}},
                                      {"UTF-16LE", {"\xFF\xFE", 2}},
                                      {"UTF-16BE", {"\xFE\xFF", 2}}};
    for (size_t i = 0; i < COUNT_OF(MARKED); i++) {
        Text mark = MARKED[i].mark;
        if (text->length >= mark.length && text_equal(mark, (Text){text->bytes, mark.length})) {
            *text = (Text){text->bytes + mark.length, text->length - mark.length};
            return MARKED[i].name;
        }
    }
    const char *bytes = text->bytes;
    if (text->length < 4 || text->length % 2 || !bytes[0] == !bytes[1] || !bytes[0] != !bytes[2] ||
        !bytes[1] != !bytes[3])
        return NULL;
    return bytes[0] ? "UTF-16LE" : "UTF-16BE";
}

static bool convert_to_utf8(Arena *arena, const char *encoding, Text *text) {
    size_t capacity = text->length * 3;
    char *converted = arena_allocate(arena, capacity + 1);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (converter == (iconv_t)-1)
        return false;
    char *in = (char *)text->bytes;
    char *out = converted;
    bool valid = iconv(converter, &in, &text->length, &out, &capacity) != (size_t)-1;
    iconv_close(converter);
    *text = (Text){converted, (size_t)(out - converted)};
    return valid;
}

static Text with_line_feeds(Arena *arena, Text text) {
    if (!memchr(text.bytes, '\r', text.length))
        return text;
    char *bytes = arena_allocate(arena, text.length);
    size_t length = 0;
    for (size_t i = 0; i < text.length; i++)
        if (text.bytes[i] != '\n' || !i || text.bytes[i - 1] != '\r')
            bytes[length++] = text.bytes[i] == '\r' ? '\n' : text.bytes[i];
    return (Text){bytes, length};
}

// The offset of the first byte that is not UTF-8, or else the length.
static uint32_t find_stray_byte(const Source *source, bool *has_wide_characters) {
    uint32_t stray = source->length;
    for (uint32_t at = 0, length; at < source->length; at += length) {
        bool is_ascii = (unsigned char)source->bytes[at] < 0x80;
        length = is_ascii ? 1 : utf8_decode(source->bytes + at, &(uint32_t){0});
        *has_wide_characters |= length > 1;
        if (!is_ascii && length == 1 && at < stray)
            stray = at;
    }
    return stray;
}

// Nothing marks a code page, so the commonest is a guess, and the user is told of it.
static const Source *mend_code_page(Context *context, Arena *scratch, const Source *source) {
    bool has_wide_characters = false;
    uint32_t stray = find_stray_byte(source, &has_wide_characters);
    if (stray == source->length)
        return source;
    unsigned char byte = (unsigned char)source->bytes[stray];
    Text text = {source->bytes, source->length};
    bool is_converted = !has_wide_characters && convert_to_utf8(scratch, "WINDOWS-1252", &text);
    if (is_converted)
        source = context_add_source(context, source->path, text);
    report_warning(context, (Span){source->id, stray, stray + 1},
                   "the byte 0x%02X is not UTF-8, %s; save the file as UTF-8", byte,
                   is_converted ? "so this is read as Windows-1252" : "and is left as it is");
    return source;
}

static const Source *decode_source(Context *context, Arena *scratch, const char *path, Text text,
                                   Status status) {
    const char *encoding = take_encoding(&text);
    bool valid = !encoding || convert_to_utf8(scratch, encoding, &text);
    const Source *source = context_add_source(context, path, with_line_feeds(scratch, text));
    if (!valid)
        report_error(context, status, (Span){source->id, source->length, source->length},
                     "this file starts as %s, but is not valid from here on; save it as UTF-8", encoding);
    return valid ? mend_code_page(context, scratch, source) : NULL;
}

const Source *file_load_source(Context *context, const char *path, Status status, Span wanted_at) {
    Arena *scratch = arena_create(&context->memory);
    const Source *source = NULL;
    Text contents;
    if (file_read(scratch, path, &contents))
        source = decode_source(context, scratch, strcmp(path, "-") ? path : "<stdin>", contents, status);
    else
        report_error(context, status, wanted_at, "cannot read %s: %s", path, strerror(errno));
    arena_destroy(scratch);
    return source;
}
